//! A map keeps all that the editor doesn't know of.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::*;

const TILESET: &str = r#"<?xml version="1.0"?>
<tileset name="t" tilewidth="16" tileheight="16" tilecount="2" columns="2" mine="yes">
 <image source="t.png" width="32" height="16"/>
 <tile id="1" type="spike"/>
</tileset>
"#;

/// It is 4 by 4, so at its first zoom the cell at 0, 0 is at 64, 31 on the screen, and each is 32 across.
const MAP: &str = r#"<?xml version='1.0' encoding='UTF-8'?>
<!-- Made by hand -->
<map orientation='orthogonal' width='4' height='4' tilewidth='16' tileheight='16' nextlayerid='9' nextobjectid='7' x:y='&amp;'>
 <editorsettings><export target="a.json" format="json"/></editorsettings>
 <tileset firstgid="1" source="t.tsx"/>
 <imagelayer id="5" name="sky" visible="0"><image source="t.png"/></imagelayer>
 <group id="4" name="world" mine="1">
  <layer id="1" name="ground" width="4" height="4" opacity="1">
   <properties><property name="note">A &lt; B<![CDATA[ <raw> ]]></property></properties>
   <data encoding="csv">
0,0,0,0,
0,0,0,0,
0,0,0,0,
2147483650,0,0,0
</data>
  </layer>
 </group>
 <objectgroup id="2" name="things" offsetx="0.1">
  <object id="6" class="foe" gid="2" x="48.25" y="16" width="16" height="16" rotation="0"><mine/></object>
 </objectgroup>
 <unknown>text</unknown>
</map>
"#;

fn with_map(map: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.tmx", map)
        .write("t.tsx", TILESET)
        .write("t.png", png(RgbaImage::from_pixel(32, 16, GOLD)));
    sandbox
}

fn in_game(sandbox: &Sandbox, code: &str) -> String {
    sandbox.run(&["eval", &format!("m: \"a.tmx\" tilemap val {code}")]).ok().replace('\n', " ")
}

#[test]
fn only_the_cell_that_was_painted_changes() {
    for line_end in ["\n", "\r\n"] {
        let sandbox = with_map(&MAP.replace('\n', line_end));
        edit(&sandbox, "a.tmx", "128,120 ctrl+s");
        let expected = MAP.replace("0,0,0,0,\n2147", "0,0,1,0,\n2147").replace('\n', line_end);
        assert_eq!((text(&sandbox, "a.tmx"), text(&sandbox, "t.tsx")), (expected, TILESET.into()));
    }
}

#[test]
fn each_encoding_is_kept() {
    let csv = &MAP[MAP.find("<data").unwrap()..MAP.find("</data>").unwrap()];
    let zeroes = [0; 64];
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    std::io::Write::write_all(&mut zlib, &zeroes).unwrap();
    let forms = [
        ("<data>", "<tile/>".repeat(16)),
        (r#"<data encoding="base64">"#, BASE64_STANDARD.encode(zeroes)),
        (r#"<data encoding="base64" compression="zlib">"#, BASE64_STANDARD.encode(zlib.finish().unwrap())),
    ];
    for (tag, cells) in forms {
        let sandbox = with_map(&MAP.replace(csv, &format!("{tag}{cells}")));
        edit(&sandbox, "a.tmx", "128,120 ctrl+s");
        assert!(text(&sandbox, "a.tmx").contains(tag));
        assert_eq!(in_game(&sandbox, "m 2 2 mget .  m 1 2 mget ."), "0.0 -1.0 ");
    }
}

#[test]
fn an_infinite_map_keeps_its_place() {
    let chunk = r#"<chunk x="-2" y="0" width="1" height="1">2</chunk>"#;
    let cells = &MAP[MAP.find("\n0,0").unwrap()..MAP.find("</data>").unwrap()];
    let sandbox = with_map(&MAP.replace(cells, chunk).replace("<map ", "<map infinite='1' "));
    edit(&sandbox, "a.tmx", "128,120 ctrl+s");
    assert_eq!(in_game(&sandbox, "m -2 0 mget .  m 1 2 mget ."), "1.0 0.0 ");
}

#[test]
fn objects_are_moved_named_and_added() {
    let sandbox = with_map(MAP);
    edit(&sandbox, "a.tmx", r#"o 170,50>138,82 enter "Al&\tbat" enter 70,100 "door" enter ctrl+s"#);
    let saved = text(&sandbox, "a.tmx");
    let moved = r#"<object id="6" class="bat" gid="2" x="32.25" y="32" width="16" height="16" rotation="0" name="Al&amp;"><mine/>"#;
    let added = "\n  <object id=\"7\" name=\"door\" x=\"-0.1\" y=\"32\" width=\"16\" height=\"16\"/>\n </objectgroup>";
    assert!(
        saved.contains(moved) && saved.contains(added) && saved.contains(r#"nextobjectid="8""#),
        "{saved}"
    );
}

#[test]
fn layers_are_added_and_reordered_and_the_map_is_resized() {
    let sandbox = with_map(MAP);
    edit(&sandbox, "a.tmx", r#"n 128,120 shift+u shift+r "top" enter ctrl+e "6\t5\t1" enter ctrl+s"#);
    let code = r#"m map-size . .  m 1 3 mget .  m "top" layer 3 2 mget .  m objects 0 at y: get ."#;
    assert_eq!(in_game(&sandbox, code), "5.0 6.0 1.0 0.0 0.0 ");
    let saved = text(&sandbox, "a.tmx");
    assert!(saved.find(r#"<layer id="9" name="top""#).unwrap() < saved.find("<objectgroup").unwrap());
    assert!(saved.contains("<![CDATA[ <raw> ]]>") && saved.contains("<unknown>text"));
}

#[test]
fn solid_tiles_go_into_the_tileset() {
    let sandbox = with_map(MAP);
    edit(&sandbox, "a.tmx", "d 8,170 24,170 ctrl+s");
    assert_eq!(in_game(&sandbox, "m 0 solid: tile-get .  m 1 solid: tile-get ."), "True True ");
    edit(&sandbox, "a.tmx", "d 8,170 24,170 ctrl+s");
    assert_eq!(in_game(&sandbox, "m 0 solid: tile-get .  m 1 type: tile-get ."), "Undefined spike ");
    assert_eq!(text(&sandbox, "a.tmx"), MAP);
}

#[test]
fn a_terrain_is_kept_as_a_wang_set_in_a_new_tileset() {
    let sandbox = with_map(MAP);
    sandbox.write("more.png", png(RgbaImage::from_pixel(48, 48, GOLD)));
    edit(&sandbox, "a.tmx", r#"shift+k "more.png" enter 8,170>40,202 shift+t ctrl+s"#);
    assert!(text(&sandbox, "a.tmx").contains(r#"<wangtile tileid="4" wangid="1,0,1,0,1,0,1,0"/>"#));
    edit(&sandbox, "a.tmx", "t 100,70>130,70 100,100>130,100 ctrl+s");
    assert_eq!(in_game(&sandbox, "m 1 1 mget .  m 2 1 mget .  m 2 2 mget ."), "2.0 4.0 10.0 ");
}

#[test]
fn a_tilesets_picture_is_read_as_a_build_reads_it() {
    let sandbox = with_map(MAP);
    sandbox.write("t.png", "RIFF\0\0\0\0WEBPVP8 ");
    try_to_edit(&sandbox, "a.tmx", "").fails(1, &["t.tsx: t.png: it is a WebP image"]);
    sandbox.write(
        "t.png",
        std::fs::read(crate::support::project("carts/examples/animation/frog.aseprite")).unwrap(),
    );
    edit(&sandbox, "a.tmx", "");
}

#[test]
fn a_small_map_cannot_ask_for_endless_pixels() {
    let huge =
        r#"<tileset firstgid="3" tilewidth="4096" tileheight="4096"><image source="t.png"/></tileset>"#;
    let with_huge = |count| with_map(&MAP.replace("<unknown>", &(huge.repeat(count) + "<unknown>")));
    try_to_edit(&with_huge(70), "a.tmx", "").fails(1, &["134217728 pixels in all its tilesets"]);
    try_to_edit(&with_huge(7), "a.tmx", "").fails(1, &["pixels and cells in all the files that are open"]);
}
