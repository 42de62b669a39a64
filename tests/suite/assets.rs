//! Files that a cart packs: images, Tiled maps, recordings and data.

mod animations;
pub mod fonts;
mod maps;
mod names;
mod palettes;
mod sounds;

use std::io::{Cursor, Write};
use std::process::Command;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use image::{DynamicImage, ImageFormat, RgbImage, RgbaImage};
use xfvm::{Cart, Console, Language, Picture};

use crate::support::{Sandbox, project};

const FORMS: [&str; 5] = ["csv", "", "zlib", "gzip", "zstd"];

fn png(image: impl Into<DynamicImage>) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

/// A folder with `tiles.png`: 32 by 32 pixels of noise, of which the black ones are many.
fn folder() -> Sandbox {
    let code = "0 32 [ [ y: ] let  0 32 [ y 80 rnd 24 - 0 max pset ] loop ] loop";
    let mut console = Console::new(&Cart::from_source(code, Language::XForth).unwrap());
    console.step().unwrap();
    let screen = RgbImage::from_raw(256, 240, console.picture().to_rgb()).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("tiles.png", png(DynamicImage::from(screen).crop_imm(0, 0, 32, 32)));
    sandbox
}

/// A folder with a copy of `tests/files/`.
fn real_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in std::fs::read_dir(project("tests/files")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), sandbox.path("").join(file.file_name())).unwrap();
    }
    sandbox
}

/// Why a program doesn't build.
#[track_caller]
fn refusal(sandbox: &Sandbox, code: &str) -> String {
    Cart::open(sandbox.write("main.xf", code).path("main.xf")).unwrap_err().message().to_owned()
}

/// What `build` and `check` both warn of.
#[track_caller]
fn warnings(sandbox: &Sandbox, code: &str) -> String {
    let built = sandbox.write("main.xf", code).run(&["build", "main.xf"]).fails(0, &[]);
    assert_eq!(sandbox.run(&["check", "main.xf"]).fails(0, &[]), built);
    built
}

#[track_caller]
fn printed_in_forth(sandbox: &Sandbox, code: &str) -> String {
    sandbox.write("main.fs", code).run(&["build", "main.fs", "-o", "forth.xfb"]).ok();
    let from_source = sandbox.run(&["run", "--headless", "main.fs"]).ok();
    assert_eq!(sandbox.run(&["run", "--headless", "forth.xfb"]).ok(), from_source);
    from_source.trim_end().into()
}

/// Builds a file cut short, and with bytes changed, which may fail but never crash. Gives the failures.
fn mangled(word: &str, bytes: &[u8]) -> Vec<String> {
    let (sandbox, mut random) = (folder(), fastrand::Rng::with_seed(5));
    sandbox.write("main.xf", format!("\"file.dat\" {word}"));
    let attempt = |turn: usize| {
        let mut bytes = bytes.to_vec();
        match random.usize(..bytes.len()) {
            at if turn.is_multiple_of(4) => bytes.truncate(at),
            at => bytes[at] = random.u8(..),
        }
        Cart::open(sandbox.write("file.dat", bytes).path("main.xf")).err()
    };
    (0..200).filter_map(attempt).map(|error| error.message().to_owned()).collect()
}

fn play(sandbox: &Sandbox, code: &str, frames: u64) -> Console {
    let cart =
        Cart::open(sandbox.write("main.xf", code).path("main.xf")).unwrap_or_else(|error| panic!("{error}"));
    let mut console = Console::new(&cart);
    for _ in 0..frames {
        console.step().unwrap_or_else(|error| panic!("{error}"));
    }
    console
}

fn drawn(sandbox: &Sandbox, code: &str) -> Picture {
    play(sandbox, code, 1).picture().clone()
}

fn printed(sandbox: &Sandbox, code: &str) -> String {
    play(sandbox, code, 1).take_output().trim_end().replace('\n', " | ")
}

fn data(form: &str, cells: &[u32]) -> String {
    if form == "csv" {
        let cells = Vec::from_iter(cells.iter().map(u32::to_string));
        return format!(r#"<data encoding="csv">{}</data>"#, cells.join(","));
    }
    let bytes = Vec::from_iter(cells.iter().flat_map(|cell| cell.to_le_bytes()));
    let mut packed = Vec::new();
    match form {
        "zlib" => ZlibEncoder::new(&mut packed, Compression::fast()).write_all(&bytes).unwrap(),
        "gzip" => GzEncoder::new(&mut packed, Compression::fast()).write_all(&bytes).unwrap(),
        "zstd" => packed = zstd::encode_all(&bytes[..], 1).unwrap(),
        _ => packed = bytes,
    }
    format!(
        "<data encoding=\"base64\" compression=\"{form}\">\n  {}\n</data>",
        BASE64_STANDARD.encode(packed)
    )
}

fn layer(attributes: &str, data: &str) -> String {
    format!(r#"<layer {attributes} width="4" height="3">{data}</layer>"#)
}

fn tileset(attributes: &str, inside: &str) -> String {
    format!(
        r#"<tileset {attributes}><image source="tiles.png" trans="000000" width="32" height="32"/>{inside}</tileset>"#
    )
}

/// A map of 4 by 3 cells, whose first tileset has 16 tiles.
fn tmx(tiles: &str, rest: &str) -> String {
    format!(
        r#"<map version="1.8" orientation="orthogonal" renderorder="right-down" width="4" height="3"
        tilewidth="8" tileheight="8">{}{rest}</map>"#,
        tileset(r#"firstgid="1" name="a" tilewidth="8" tileheight="8""#, tiles)
    )
}

/// What Tiled draws for `m.tmx` after some milliseconds.
fn rasterized(sandbox: &Sandbox, milliseconds: u64) -> RgbaImage {
    let mut command = Command::new("tmxrasterizer");
    command.args(["--no-smoothing", "--advance-animations", &milliseconds.to_string(), "m.tmx", "tiled.png"]);
    command.current_dir(sandbox.path("")).env("QT_QPA_PLATFORM", "offscreen").env("HOME", sandbox.path(""));
    let output = command.output().expect("Debian's tiled is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    image::open(sandbox.path("tiled.png")).unwrap().into_rgba8()
}

#[track_caller]
fn assert_as_tiled(sandbox: &Sandbox, frame: u64) {
    let console = play(sandbox, r#"draw: [ 0 cls  "m.tmx" tilemap 0 0 draw-map ] con"#, frame);
    let ours = RgbImage::from_raw(256, 240, console.picture().to_rgb()).unwrap();
    let expected = rasterized(sandbox, (frame - 1) * 1000 / 60);
    assert!(expected.pixels().any(|pixel| pixel[3] != 0));
    for (x, y, pixel) in expected.enumerate_pixels() {
        let [rgb @ .., alpha] = pixel.0;
        assert_eq!(ours[(x, y)].0, if alpha == 0 { [0; 3] } else { rgb }, "at {x}, {y} in frame {frame}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's tiled")]
fn maps_in_every_encoding_and_order_draw_as_in_tiled() {
    let (sandbox, mut random) = (folder(), fastrand::Rng::with_seed(1));
    let large = r#"name="b" tilewidth="13" tileheight="10" margin="2" spacing="1""#;
    sandbox.write("b.tsx", tileset(large, r#"<tileoffset x="-2" y="3"/>"#));
    for order in ["right-down", "right-up", "left-down", "left-up"] {
        let mut cells = |least| {
            let cell = |_| match random.u32(least..=20) {
                tile if tile < 20 && random.bool() => 0,
                tile => random.u32(..8) << 29 | tile,
            };
            Vec::from_iter((0..12).map(cell))
        };
        let mut layers = String::from_iter(FORMS.map(|form| layer("", &data(form, &cells(1)))));
        layers += &layer("", &data("csv", &cells(17)));
        layers += &layer(r#"visible="0""#, &data("csv", &cells(1)));
        let map = tmx("", &format!(r#"<tileset firstgid="17" source="b.tsx"/>{layers}"#));
        assert_as_tiled(sandbox.write("m.tmx", map.replace("right-down", order)), 1);
    }
}

#[test]
fn every_encoding_gives_the_same_cells() {
    let sandbox = folder();
    for form in FORMS {
        sandbox.write("m.tmx", tmx("", &layer("", &data(form, &Vec::from_iter(0..12)))));
        let code = r#"m: "m.tmx" tilemap val  m 0 0 mget .  m 1 0 mget .  m 3 2 mget ."#;
        assert_eq!(printed(&sandbox, code), "-1.0 | 0.0 | 10.0", "{form}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's tiled")]
fn animated_tiles_keep_time_as_in_tiled() {
    let animation = r#"<tile id="0"><animation><frame tileid="3" duration="90"/>
        <frame tileid="7" duration="220"/></animation></tile>"#;
    let sandbox = folder();
    sandbox.write("m.tmx", tmx(animation, &layer("", &data("csv", &[1; 12]))));
    for frame in [6, 7, 19, 20] {
        assert_as_tiled(&sandbox, frame);
    }
}

#[test]
fn a_layer_with_parallax_moves_by_its_share_of_the_camera() {
    let cells = data("csv", &Vec::from_iter(1..=12));
    let far =
        format!(r#"<group parallaxx="0.5">{}</group>"#, layer(r#"parallaxx="0.5" parallaxy="0""#, &cells));
    let sandbox = folder();
    sandbox.write("far.tmx", tmx("", &far)).write("near.tmx", tmx("", &layer("", &cells)));
    let seen = drawn(&sandbox, r#"40 -100 camera  "far.tmx" tilemap 0 0 draw-map"#);
    assert_eq!(seen, drawn(&sandbox, r#""near.tmx" tilemap -10 0 draw-map"#));
}

#[test]
fn objects_take_their_templates_and_properties() {
    let sandbox = folder();
    sandbox.write(
        "parts/bat.tx",
        r#"<template><object name="bat" type="enemy" width="12" height="6"><properties>
        <property name="speed" type="float" value="1.5"/><property name="hp" type="int" value="1"/>
        </properties></object></template>"#,
    );
    let objects = r#"<objectgroup name="things"><object id="1" template="parts/bat.tx" x="5" y="7">
        <properties><property name="hp" type="int" value="3"/></properties></object></objectgroup>
        <objectgroup name="paths"><object id="2" x="1" y="2"><polyline points="0,0 4,8"/></object></objectgroup>"#;
    sandbox.write("m.tmx", tmx("", objects));
    let code = r#"m: "m.tmx" tilemap val  m objects length .  m objects 0 at [ bat: ] let
        [ name: type: x: y: width: speed: hp: ] [ bat swap get ] map .
        m "paths" layer objects 0 at points: get ."#;
    let expected = r#"2.0 | [ "bat" "enemy" 5.0 7.0 12.0 1.5 3.0 ] | [ [ 0.0 0.0 ] [ 4.0 8.0 ] ]"#;
    assert_eq!(printed(&sandbox, code), expected);
}

#[test]
fn each_use_of_a_file_is_a_fresh_copy_and_a_layer_is_not() {
    let sandbox = folder();
    sandbox.write("m.tmx", tmx("", &layer(r#"name="ground""#, &data("csv", &[1; 12]))));
    let code = r#"level: [ "m.tmx" tilemap ] con  m: level val  m "ground" layer 0 0 5 mset
        m 0 0 mget .  level 0 0 mget .
        tiles: [ "tiles.png" image ] con  tiles target  wipe  tiles 0 0 sget -1 == ."#;
    assert_eq!(printed(&sandbox, code), "5.0 | 0.0 | False");
}

#[test]
fn a_pixel_takes_the_nearest_colour_unless_it_is_under_half_opaque() {
    let pixels = [[250, 250, 255, 128], [250, 250, 255, 127], [3, 0, 240, 255]].concat();
    let sandbox = Sandbox::new();
    sandbox.write("a.png", png(RgbaImage::from_raw(3, 1, pixels).unwrap()));
    assert_eq!(printed(&sandbox, r#"0 3 [ "a.png" image swap 0 sget . ] loop"#), "7.0 | -1.0 | 8.0");
}

#[test]
fn a_cart_plays_without_its_files_from_any_folder() {
    let (sandbox, game) = (folder(), "Zoë ł 日本");
    let code = r#""art/more.xf" include  "é.bin" file-bytes .  1 + data-peek .  "é.txt" file-text .
        "art/é.tmx" tilemap 0 0 draw-map"#;
    let file = |name: &str| format!("{game}/{name}");
    sandbox
        .write(&file("main.xf"), code)
        .write(&file("art/more.xf"), r#""tiles.png" image 40 0 blit  "first.bin" file-bytes 2drop"#)
        .write(&file("art/first.bin"), [1, 2, 3])
        .write(&file("art/tiles.png"), sandbox.read("tiles.png"))
        .write(&file("art/é.tmx"), tmx("", &layer("", &data("csv", &[2; 12]))))
        .write(&file("é.bin"), [0, 200])
        .write(&file("é.txt"), "\u{FEFF}日本\r\nZoë");
    let output = "2.0\n200.0\n日本\nZoë\n";
    assert_eq!(sandbox.run(&["shot", game, "-o", "source.png"]).ok(), output);
    sandbox.run(&["build", game, "-o", "日本.xfb"]).ok();
    std::fs::remove_dir_all(sandbox.path(game)).unwrap();
    assert_eq!(sandbox.run(&["shot", "日本.xfb", "-o", "cart.png"]).ok(), output);
    assert_eq!(sandbox.read("cart.png"), sandbox.read("source.png"));
}

#[test]
fn a_bad_file_is_named_with_the_line_that_asked_for_it() {
    let sandbox = folder();
    let map = tmx("", &layer("", &data("zlib", &[1; 12])));
    let overfull = |form| tmx("", &layer("", &data(form, &vec![0; 100_000]))).into_bytes();
    let changed = |from, to| map.replace(from, to).into_bytes();
    let mut cases = vec![
        ("image", b"GIF89a".to_vec(), "this GIF file is damaged"),
        ("image", sandbox.read("tiles.png")[..200].to_vec(), "damaged"),
        ("image", png(RgbImage::new(4097, 1)), "4096"),
        ("sample", b"OggS".to_vec(), "this Ogg file is damaged"),
        ("tilemap", changed("orthogonal", "isometric"), "isometric maps are not supported"),
        ("tilemap", changed("tiles.png", "lost.png"), "lost.png"),
        ("tilemap", changed("zlib", "lzma"), "\"lzma\" is not supported"),
        ("tilemap", changed("zlib", "gzip"), "damaged"),
        ("tilemap", changed("</map>", ""), "ends before <map> is closed"),
        ("tilemap", b"{}".to_vec(), "JSON"),
    ];
    cases.extend(FORMS.map(|form| ("tilemap", overfull(form), "more cells than its size")));
    for (word, bytes, reason) in cases {
        sandbox.write("bad.dat", bytes).write("main.xf", format!("\n\"bad.dat\" {word}"));
        sandbox.run(&["build", "main.xf"]).fails(1, &["bad.dat: ", reason, "main.xf:2:1"]);
    }
    for word in ["image", "tilemap", "sample", "file-bytes", "file-text"] {
        sandbox.write("main.xf", format!("\n\"lost.dat\" {word}"));
        sandbox.run(&["build", "main.xf"]).fails(1, &["lost.dat: File Not Found", "main.xf:2:1"]);
        sandbox.write("main.xf", format!("\"tiles\" \".png\" append\n{word}"));
        sandbox.run(&["run", "main.xf"]).fails(1, &["\"tiles.png\" is not in the cart", "main.xf:2:1"]);
    }
    assert!(!sandbox.path("main.xfb").exists());
}

#[test]
fn maps_and_their_tile_properties_count_against_the_heap() {
    for fill in
        ["[ [ s 2048 2048 new-map ] forever ] collect", "s 1 1 new-map 0 1e6 [ over swap solid ] loop"]
    {
        let code = format!(
            "[ [ 15 [ 4096 4096 canvas ] times ] collect  1024 1024 canvas 1 1 sheet ] call
            [ s: ] let  {fill}"
        );
        Sandbox::new().run(&["eval", &code]).fails(1, &["Out of memory", ":2:"]);
    }
}
