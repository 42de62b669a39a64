//! A cart's own colours.

use image::{Rgba, RgbaImage};
use xfvm::Picture;

use super::{drawn, folder, layer, play, png, printed, printed_in_forth, real_files, refusal, tmx, warnings};
use crate::support::Sandbox;

const OWN: [[u8; 3]; 3] = [[0x20, 0x10, 0x30], [0x28, 0x14, 0x34], [0xFE, 0x80, 0x01]];
const HEX: &str = "201030\n281434\nfe8001\n";

fn with_art() -> Sandbox {
    let art = RgbaImage::from_fn(3, 1, |x, _| {
        let [red, green, blue] = OWN[2 - x as usize];
        Rgba([red, green, blue, 255])
    });
    let sandbox = folder();
    sandbox.write("art.png", png(art)).write("own.hex", HEX);
    sandbox
}

#[test]
fn every_kind_of_palette_file_gives_its_colours_from_0_and_leaves_the_rest() {
    let sandbox = Sandbox::new();
    let standard = drawn(&sandbox, "").palette();
    let swatches = [[9, 9, 9, 0], [0x20, 0x10, 0x30, 255], [0x28, 0x14, 0x34, 255], [0x20, 0x10, 0x30, 255]];
    let swatches = [swatches.concat(), [0xFE, 0x80, 1, 255].repeat(2)].concat();
    for file in [
        HEX.into(),
        "\u{FEFF}# Dusk\r\n#201030\r\n\r\n0x281434 ; plum\r\nFE8001".into(),
        ";paint.net Palette File\nFF201030\nFF281434\nFFFE8001\n".into(),
        b"GIMP Palette\nName: Cr\xE9puscule\nColumns: 4\n#\n 32  16  48\tdark\n40 20 52\n254 128 1 #2\n"
            .to_vec(),
        "JASC-PAL\n0100\n3\n32 16 48\n40 20 52\n254 128 1\n".into(),
        png(RgbaImage::from_raw(3, 2, swatches).unwrap()),
    ] {
        let picture = drawn(sandbox.write("own.dat", file), r#""own.dat" palette  2 cls"#);
        assert_eq!(picture.palette()[..], [&OWN, &standard[3..]].concat());
        assert_eq!(picture.to_rgb()[..3], OWN[2]);
    }
}

#[test]
fn images_are_matched_to_the_palette_wherever_it_is_named() {
    let sandbox = with_art();
    let code = r#"own: "art.png" image val  "own.hex" palette  0 3 [ own swap 0 sget . ] loop"#;
    assert_eq!(printed(&sandbox, code), "2.0 | 1.0 | 0.0");
    assert_eq!(warnings(&sandbox, code), "");
    assert_eq!(printed_in_forth(&sandbox, r#"s" art.png" image 1 0 sget .  s" own.hex" palette"#), "1");
}

#[test]
fn colours_that_merge_are_warned_of_with_the_way_out() {
    let sandbox = real_files();
    let warning = warnings(&sandbox, r#""dusk.png" image drop"#);
    for part in ["dusk.png: its 8 colours merge into 2", "main.xf:1:1", "palette"] {
        assert!(warning.contains(part), "{warning}");
    }
    assert_eq!(warnings(&sandbox, r#""dusk.png" palette  "dusk.png" image drop"#), "");
    assert_eq!(sandbox.run(&["eval", r#""dusk.png" image drop"#]).fails(0, &[]), "");

    let sandbox = with_art();
    let layers = layer("", "")
        + r#"<tileset firstgid="99" name="props"><tile id="0"><image source="art.png"/></tile></tileset>"#;
    let warning = warnings(sandbox.write("m.tmx", tmx("", &layers)), r#""m.tmx" tilemap drop"#);
    assert!(warning.contains(r#"tileset "props": its 3 colours merge into 2"#), "{warning}");
}

#[test]
fn screenshots_gifs_and_snapshots_have_the_colours() {
    let sandbox = with_art();
    let console = play(&sandbox, r#""own.hex" palette  draw: [ 0 cls  1 0 2 pset ] con"#, 1);
    sandbox
        .run(&["run", "--headless", "--frames", "3", "--screenshot", "a.png", "--gif", "a.gif", "main.xf"])
        .ok();
    for name in ["a.png", "a.gif"] {
        let shown = image::open(sandbox.path(name)).unwrap().into_rgb8();
        let scale = shown.width() / 256;
        assert_eq!([shown[(0, 0)].0, shown[(scale, 0)].0], [OWN[0], OWN[2]], "{name}");
    }
    console.picture().write_png(sandbox.path("b.png")).unwrap();
    let read = Picture::read_png(sandbox.path("b.png")).unwrap();
    assert_eq!((&read, read.pixel(1, 0)), (console.picture(), Some(2)));

    let test = r#""main.xf" include  "looks right" [ 1 frames  "a" snapshot  "art.png" image 1 0 sget 1 expect ] test"#;
    sandbox.write("main.test.xf", test).run(&["test", "--update"]).ok();
    sandbox.run(&["test"]).ok();
    let failed = sandbox.write("own.hex", HEX.replace("fe", "00")).run(&["test"]);
    assert!((failed.out + &failed.err).contains("1 pixel differs"));
}

#[test]
fn the_command_writes_what_palette_reads() {
    let sandbox = with_art();
    let standard = drawn(&sandbox, "").palette();
    assert_eq!(sandbox.run(&["palette"]).ok().lines().nth(9), Some("0078f8"));
    for name in ["ours.hex", "ours.GPL", "ours.png"] {
        sandbox.run(&["palette", "-o", name]).ok();
        assert_eq!(drawn(&sandbox, &format!("\"{name}\" palette")).palette(), standard);
    }
    assert!(sandbox.write("main.xf", r#""own.hex" palette"#).run(&["palette", "."]).ok().starts_with(HEX));
    sandbox.run(&["palette", ".", "-o", "own.hex"]).fails(2, &["would replace"]);
    sandbox.run(&["palette", "-o", "ours.txt"]).fails(2, &[".gpl, .hex or .png"]);
}

#[test]
fn a_bad_palette_is_refused_with_its_cause() {
    let sandbox = with_art();
    for (file, cause) in [
        ("201030\n20103\n".into(), r#"line 2: "20103" is not a colour"#),
        ("201030\n#12345\n".into(), "line 2"),
        ("GIMP Palette\n1 2 300\n".into(), "line 2"),
        (String::new(), "it has no colours"),
        ("123456\n".repeat(57), "it has 57 colours, and a palette has up to 56"),
    ] {
        let error = refusal(sandbox.write("bad.hex", file), r#""bad.hex" palette"#);
        assert!(error.contains(cause), "{error}");
    }
    for code in [r#"go: [ "own.hex" palette ] con"#, r#""own.hex" palette  "art.png" palette"#] {
        assert!(refusal(&sandbox, code).contains("top level, and only once"));
    }
}

#[test]
fn only_a_cart_that_needs_version_2_has_it() {
    let sandbox = real_files();
    let version = |code: &str| {
        sandbox.write("main.xf", code).run(&["build", "main.xf"]).ok();
        sandbox.read("main.xfb")[4]
    };
    assert_eq!(version(r#""dropped.tmx" tilemap  "tiles.png" image  "tone.ogg" sample"#), 1);
    assert_eq!(version(r#""tiles.png" palette"#), 2);
}
