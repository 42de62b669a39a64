//! The less plain things in Tiled's maps.

use std::process::Command;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use image::{Rgba, RgbaImage};

use super::{
    assert_as_tiled, data, drawn, folder, layer, mangled, png, printed, printed_in_forth, rasterized,
    real_files, refusal, tmx, warnings,
};
use crate::support::Sandbox;

/// With `post.png`, 5 by 11, and `bush.png` and `bare.png`, 12 by 6.
fn with_props() -> Sandbox {
    let sandbox = folder();
    let tiles = image::load_from_memory(&sandbox.read("tiles.png")).unwrap();
    sandbox
        .write("post.png", png(tiles.crop_imm(3, 0, 5, 11)))
        .write("bush.png", png(tiles.crop_imm(9, 9, 12, 6)));
    sandbox.write("bare.png", png(tiles.crop_imm(0, 20, 12, 6)));
    sandbox
}

/// A collection with a gap in its ids, an image layer, a group, and every kind of object and property.
fn busy_map() -> String {
    let props = r#"<tileset firstgid="17" name="props" tilewidth="12" tileheight="11" tilecount="3" columns="0">
        <tile id="0" type="post"><image source="post.png" width="5" height="11"/>
        <objectgroup><object id="1" x="1" y="2" width="3" height="4"><ellipse/></object></objectgroup></tile>
        <tile id="3"><image source="bush.png" width="12" height="6"/>
        <animation><frame tileid="3" duration="50"/><frame tileid="2" duration="50"/></animation></tile>
        <tile id="2"><image source="bare.png" width="12" height="6"/></tile></tileset>"#;
    let sky = r#"<imagelayer name="sky" offsetx="2" offsety="3"><image source="bush.png" trans="000000"/></imagelayer>"#;
    let cells = [1, 0, 0, 0, 17, 0x8000_0014, 0, 0x6000_0011, 0, 2, 20, 0];
    let objects = r##"<objectgroup name="things"><properties><property name="depth" type="float" value="0.5"/></properties>
        <object id="1" gid="20" x="4" y="20" width="12" height="6"><properties><property name="on" type="bool" value="true"/>
        <property name="hue" type="color" value="#ff102030"/><property name="note">a
b &amp; c</property></properties></object>
        <object id="2" name="way" type="path" x="1" y="2" visible="0"><polygon points="0,0 4.5,8"/></object>
        <object id="3" x="1" y="2" width="9" height="9"><text>Hi</text></object><object id="4" x="7" y="7"><point/></object>
        </objectgroup>"##;
    tmx(
        "",
        &format!("{props}{sky}<group>{}</group>{objects}", layer(r#"name="ground""#, &data("zlib", &cells))),
    )
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's tiled")]
fn collections_and_image_layers_draw_as_in_tiled() {
    let sandbox = with_props();
    sandbox.write("m.tmx", busy_map());
    let code = r#"m: "m.tmx" tilemap val  m 2 2 mget .  m 16 type: tile-get .  m objects 0 at tile: get ."#;
    assert_eq!(printed(&sandbox, code), "19.0 | post | 19.0");
    // Tiled's own renderer would draw the objects.
    let map = busy_map().replace(r#"<objectgroup name="things">"#, r#"<objectgroup visible="0">"#);
    for frame in [1, 5] {
        assert_as_tiled(sandbox.write("m.tmx", map.replace(r#"offsetx="2" offsety="3""#, "")), frame);
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's tiled")]
fn json_gives_what_xml_does() {
    let sandbox = with_props();
    let code = r#"m: "m.tmx" tilemap val  m 0 0 draw-map  m objects .  m 16 tile-shapes .  m 16 type: tile-get .
        m "things" layer depth: layer-get ."#;
    for map in [busy_map(), busy_map().replace("orientation", "infinite=\"1\" orientation")] {
        sandbox.write("m.tmx", map);
        let mut tiled = Command::new("tiled");
        tiled.args(["--export-map", "json", "m.tmx", "m.tmj"]).current_dir(sandbox.path(""));
        assert!(
            tiled
                .env("QT_QPA_PLATFORM", "offscreen")
                .env("HOME", sandbox.path(""))
                .output()
                .unwrap()
                .status
                .success()
        );
        assert_eq!(printed(&sandbox, &code.replace("tmx", "tmj")), printed(&sandbox, code));
        assert_eq!(drawn(&sandbox, &code.replace("tmx", "tmj")), drawn(&sandbox, code));
    }
    assert!(!mangled("tilemap", &sandbox.read("m.tmj")).is_empty());
    assert!(!mangled("tilemap", busy_map().as_bytes()).is_empty());

    let set = r#"{"tilewidth":8,"tileheight":8,"image":"tiles.png","tileproperties":{"1":{"solid":true}}}"#;
    let template =
        r#"{"type":"template","tileset":{"firstgid":1,"source":"a.tsj"},"object":{"gid":2,"name":"key"}}"#;
    let map = r#"{"width":1,"height":1,"tilewidth":8,"tileheight":8,"properties":{"story":"a\r\nb"},
        "tilesets":[{"firstgid":5,"source":"a.tsj"}],"layers":[{"type":"tilelayer","width":1,"height":1,"data":[6]},
        {"type":"objectgroup","objects":[{"template":"key.tj","x":3,"y":9}]}]}"#;
    sandbox.write("a.tsj", set).write("key.tj", template).write("old.json", map);
    let code = r#"m: "old.json" tilemap val  m 0 0 solid? .  m story: map-get length .
        [ name: tile: y: solid: ] [ m objects 0 at swap get ] map ."#;
    assert_eq!(printed(&sandbox, code), r#"True | 3.0 | [ "key" 1.0 1.0 True ]"#);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's tiled")]
fn opacity_and_tint_give_the_nearest_colour_to_what_tiled_shows() {
    let sandbox = folder();
    let [under, over] = [1, 3].map(|first| data("csv", &Vec::from_iter(first..first + 12)));
    sandbox.write("black.png", png(RgbaImage::from_pixel(32, 24, Rgba([0, 0, 0, 255]))));
    let ground = r#"<imagelayer><image source="black.png"/></imagelayer>"#.to_owned() + &layer("", &under);
    for top in [
        layer(r#"opacity="0.4""#, &over),
        layer(r##"tintcolor="#ff8040""##, &over),
        format!(r#"<group opacity="0.8">{}</group>"#, layer(r#"opacity="0.7""#, &over)),
        r#"<imagelayer opacity="0.3"><image source="tiles.png"/></imagelayer>"#.into(),
    ] {
        let ours = drawn(
            sandbox.write("m.tmx", tmx("", &(ground.clone() + &top))),
            r#""m.tmx" tilemap 0 0 draw-map"#,
        );
        for (x, y, pixel) in rasterized(&sandbox, 0).enumerate_pixels().filter(|(_, y, _)| *y < 24) {
            let distance = |rgb: [u8; 3]| {
                f64::from((0..3).map(|at| u32::from(rgb[at].abs_diff(pixel[at])).pow(2)).sum::<u32>()).sqrt()
            };
            let least = ours.palette().map(distance).into_iter().fold(f64::MAX, f64::min);
            let shown = ours.palette()[usize::from(ours.pixel(x as usize, y as usize).unwrap())];
            assert!(distance(shown) <= least + 4.0, "at {x}, {y} in {top}");
        }
    }
}

#[test]
fn blend_modes_repeats_and_a_parallax_origin_are_followed() {
    let sandbox = folder();
    let dots = RgbaImage::from_raw(2, 1, vec![0x7C, 0x7C, 0x7C, 255, 0, 0, 0, 0]).unwrap();
    let image = format!(
        r#"<image format="png"><data encoding="base64">{}</data></image>"#,
        BASE64_STANDARD.encode(png(dots))
    );
    let shown = |attributes: &str, before: &str| {
        let map = tmx("", &format!("<imagelayer {attributes}>{image}</imagelayer>"));
        sandbox.write("m.tmx", map.replace("<map ", r#"<map parallaxoriginx="6" "#));
        let picture = drawn(&sandbox, &format!(r#"{before} "m.tmx" tilemap 0 0 draw-map"#));
        picture.pixels()[..5].to_vec()
    };
    assert_eq!(shown(r#"mode="add""#, "3 cls"), [7, 3, 3, 3, 3]);
    assert_eq!(shown(r#"mode="multiply""#, "3 cls"), [2, 3, 3, 3, 3]);
    assert_eq!(shown(r#"mode="difference""#, "3 cls"), [0, 3, 3, 3, 3]);
    assert_eq!(shown(r#"repeatx="1" offsetx="101""#, ""), [0, 3, 0, 3, 0]);
    assert_eq!(shown(r#"parallaxx="0.5" offsetx="8""#, "6 0 camera"), [0, 0, 3, 0, 0]);
    assert_eq!(shown(r#"parallaxx="0.5" offsetx="8""#, "10 0 camera"), [3, 0, 0, 0, 0]);
    assert_eq!(shown(r#"visible="0""#, ""), [0; 5]);
}

#[test]
fn a_tile_may_be_a_part_of_an_image_or_be_stretched_to_the_grid() {
    let sandbox = folder();
    let map = |set: &str| tmx("", &format!("{set}{}", layer("", &data("csv", &[17; 12]))));
    let part = r#"<tileset firstgid="17" tilerendersize="grid"><tile id="0" x="8" y="4" width="4" height="4">
        <image source="tiles.png"/></tile></tileset>"#;
    let code = r#"0 0 8 8 clip  "m.tmx" tilemap 0 0 draw-map"#;
    let expected = drawn(&sandbox, r#""tiles.png" image 8 4 4 4 0 0 8 8 blit-stretch"#);
    assert_eq!(drawn(sandbox.write("m.tmx", map(part)), code), expected);
}

#[test]
fn what_a_map_says_can_all_be_read() {
    let sandbox = real_files();
    let code = r#"m: "dropped.tmx" tilemap val  m "ground" layer speed: layer-get .  m map-background .
        m layer-count .  m 1 layer-at dup layer-name . 1 0 mget .
        m 0 tile-shapes [ dup y: get . height: get . ] each  m 1 tile-shapes length ."#;
    assert_eq!(printed(&sandbox, code), "3.0 | 9.0 | 2.0 | ground | 1.0 | 4.0 | 4.0 | 0.0");
    let forth = r#"s" dropped.tmx" tilemap constant m  m 0 layer-at s" speed" layer-get .  m map-background .
        m 0 tile-shapes 0 s" height" object-get ."#;
    assert_eq!(printed_in_forth(&sandbox, forth), "3 9 4");
    assert_eq!(
        printed(&sandbox, r#""crlf.tmx" tilemap story: map-get dup length . "Up\nDown" == ."#),
        "7.0 | True"
    );

    let fields = |keys: &str| {
        printed(&sandbox, &format!(r#"[ {keys} ] [ "m.tmx" tilemap objects 0 at swap get ] map ."#))
    };
    let own = String::from_utf8(sandbox.read("own-width.tmx")).unwrap();
    for (key, built_in) in [("width", "8.0"), ("x", "0.0"), ("id", "1.0"), ("type", "\"door\"")] {
        let renamed = own.replace("name=\"width\"", &format!("name=\"{key}\""));
        sandbox.write("m.tmx", renamed.replace("<object id", "<object class=\"door\" id"));
        assert_eq!(fields(&format!("{key}: own-{key}:")), format!("[ {built_in} 300.0 ]"));
    }
    let turned = String::from_utf8(sandbox.read("turned.tmx")).unwrap();
    for (degrees, corner) in
        [("90", "48.0 40.0"), ("180", "40.0 48.0"), ("-90", "32.0 40.0"), ("0", "40.0 32.0")]
    {
        sandbox.write("m.tmx", turned.replace("\"90\"", &format!("\"{degrees}\"")));
        assert_eq!(fields("x: y:"), format!("[ {corner} ]"));
    }
}

#[test]
fn nothing_that_changes_no_pixel_stops_a_map() {
    let sandbox = real_files();
    let expected = drawn(&sandbox, r#""tiles.png" image 0 0 blit"#);
    for name in ["unused.tmx", "old-wang.tmx", "shape-template.tmx"] {
        let code = format!("\"{name}\" tilemap 0 0 draw-map");
        assert_eq!((drawn(&sandbox, &code), warnings(&sandbox, &code)), (expected.clone(), String::new()));
    }
    assert_eq!(printed(&sandbox, r#""shape-template.tmx" tilemap 0 tile-shapes 0 at width: get ."#), "4.0");

    let sandbox = folder();
    let lost = r#"<tileset firstgid="17" source="lost.tsx"/><imagelayer visible="0"><image source="lost.png"/></imagelayer>"#;
    let code = r#""m.tmx" tilemap drop"#;
    let warning = warnings(sandbox.write("m.tmx", tmx("", lost)), code);
    assert!(warning.contains("lost.tsx: File Not Found") && warning.contains("lost.png"), "{warning}");
    sandbox.write("m.tmx", tmx("", &(lost.to_owned() + &layer("", &data("csv", &[17; 12])))));
    assert!(refusal(&sandbox, code).contains("lost.tsx: File Not Found"));
}

#[test]
fn a_tileset_counts_its_properties_each_time_that_it_is_used() {
    let sandbox = folder();
    let note = format!(r#"<properties><property name="note" value="{}"/></properties>"#, "a".repeat(1 << 20));
    let sets = (1..300).map(|index| format!(r#"<tileset firstgid="{}" source="t.tsx"/>"#, 1 + 16 * index));
    sandbox.write("m.tmx", tmx("", &String::from_iter(sets)));
    for inside in [note.clone(), format!(r#"<tile id="0">{note}</tile>"#)] {
        sandbox.write("t.tsx", super::tileset(r#"tilewidth="8" tileheight="8""#, &inside));
        let error = refusal(&sandbox, r#""m.tmx" tilemap"#);
        assert!(error.contains("over the limit of 250000 objects and properties"), "{error}");
    }
}
