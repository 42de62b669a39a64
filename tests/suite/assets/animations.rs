//! Aseprite files, and the other formats of images.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use image::codecs::gif::GifEncoder;
use image::{Delay, Frame, ImageFormat, Rgba, RgbaImage};

use xfvm::{Cart, Console};

use super::{drawn, folder, mangled, printed, printed_in_forth, real_files, refusal, warnings};
use crate::support::Sandbox;

/// Colours 7, 9 and 29.
const WHITE: [u8; 4] = [0xFC, 0xFC, 0xFC, 255];
const BLUE: [u8; 4] = [0x00, 0x78, 0xF8, 255];
const RED: [u8; 4] = [0xF8, 0x38, 0x00, 255];

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// A frame or a chunk.
fn part(mark: u16, body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 6).to_le_bytes()[..], &mark.to_le_bytes(), body].concat()
}

fn zipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// `kind` is 0 for pixels, 1 for a group and 2 for tiles.
fn layer(flags: u16, kind: u16, depth: u16, opacity: u16) -> Vec<u8> {
    part(0x2004, &words(&[flags, kind, depth, 0, 0, 0, opacity, 0, 0, 0, 0]))
}

fn cel(layer: u16, x: i16, z_index: i16, kind: u16, content: &[u8]) -> Vec<u8> {
    let head = [&words(&[layer, x as u16, 0])[..], &[255], &words(&[kind, z_index as u16]), &[0; 5]].concat();
    part(0x2005, &[&head, content].concat())
}

/// A cel that is one row of pixels.
fn row(layer: u16, x: i16, pixels: &[[u8; 4]]) -> Vec<u8> {
    cel(layer, x, 0, 2, &[words(&[pixels.len() as u16, 1]), zipped(pixels.as_flattened())].concat())
}

/// Each is a name, its first and last frames, a direction and a repeat.
fn tags(tags: &[(&str, u16, u16, u8, u16)]) -> Vec<u8> {
    let mut body = words(&[tags.len() as u16, 0, 0, 0, 0]);
    for &(name, first, last, direction, repeat) in tags {
        let rest = words(&[repeat, 0, 0, 0, 0, 0, name.len() as u16]);
        body.extend([&words(&[first, last])[..], &[direction], &rest, name.as_bytes()].concat());
    }
    part(0x2018, &body)
}

/// A file whose frames are one row high. Each frame has its milliseconds and its chunks.
fn aseprite(width: u16, depth: u16, frames: &[(u16, Vec<Vec<u8>>)]) -> Vec<u8> {
    let mut body = words(&[frames.len() as u16, width, 1, depth, 1, 0, 100]);
    body.resize(122, 0);
    for (duration, chunks) in frames {
        let count = chunks.len() as u16;
        body.extend(part(0xF1FA, &[words(&[count, *duration, 0, count, 0]), chunks.concat()].concat()));
    }
    part(0xA5E0, &body)
}

/// Three frames of two pixels, lasting 3, 6 and 3 of the console's.
fn hero() -> Vec<u8> {
    let icc_profile = part(0x2007, &words(&[2, 0, 0, 0, 0, 0, 0, 0, 0, 0]));
    let named = [
        ("walk", 0, 2, 0, 0),
        ("back", 1, 2, 1, 0),
        ("sway", 0, 2, 2, 0),
        ("yaws", 0, 2, 3, 0),
        ("die", 0, 1, 0, 2),
        ("bow", 0, 2, 2, 2),
        ("stand", 1, 1, 2, 0),
    ];
    let (hidden_group, reference) = (layer(0, 1, 0, 255), layer(65, 0, 0, 255));
    let layers = vec![layer(1, 0, 0, 255), layer(1, 0, 0, 255), hidden_group, layer(1, 0, 1, 255), reference];
    let first = vec![
        icc_profile,
        tags(&named),
        row(0, 0, &[BLUE; 2]),
        row(1, 1, &[WHITE; 2]),
        row(3, 0, &[RED]),
        row(4, 0, &[RED]),
    ];
    let brought_forward = cel(0, 0, 1, 1, &words(&[0]));
    aseprite(
        2,
        32,
        &[
            (50, [layers, first].concat()),
            (100, vec![row(1, -1, &[WHITE, RED])]),
            (50, vec![brought_forward, row(1, 0, &[RED; 2])]),
        ],
    )
}

fn pixels(sandbox: &Sandbox, name: &str) -> String {
    printed(sandbox, &format!(r#"i: "{name}" image val  0 i width [ i swap 0 sget . ] loop"#))
        .replace(".0", "")
        .replace(" |", "")
}

#[test]
fn frames_stand_side_by_side_with_their_visible_layers_flattened() {
    let sandbox = Sandbox::new();
    assert_eq!(pixels(sandbox.write("a.ase", hero()), "a.ase"), "9 7 29 -1 9 9");
    let half_white =
        vec![layer(1, 0, 0, 255), layer(1, 0, 0, 128), row(0, 0, &[[0, 0, 0, 255]]), row(1, 0, &[WHITE])];
    assert_eq!(pixels(sandbox.write("a.ase", aseprite(1, 32, &[(1, half_white)])), "a.ase"), "3");
}

#[test]
fn indexed_grey_and_tiled_files_are_read() {
    let sandbox = Sandbox::new();
    let palette = part(0x0004, &[&[1, 0, 0, 3], &RED[..3], &WHITE[..3], &BLUE[..3]].concat());
    let raw = |bytes: &[u8]| cel(0, 0, 0, 0, &[&words(&[3, 1]), bytes].concat());
    for (flags, expected) in [(1, "-1 7 9"), (9, "29 7 9")] {
        let file = aseprite(3, 8, &[(1, vec![palette.clone(), layer(flags, 0, 0, 255), raw(&[0, 1, 2])])]);
        assert_eq!(pixels(sandbox.write("a.ase", file), "a.ase"), expected);
    }
    let grey = aseprite(3, 16, &[(1, vec![layer(1, 0, 0, 255), raw(&[252, 255, 0, 255, 9, 0])])]);
    assert_eq!(pixels(sandbox.write("a.ase", grey), "a.ase"), "7 0 -1");

    let head = words(&[0, 0, 2, 0, 2, 0, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let tileset = part(0x2023, &[head, zipped([[0; 4], [0; 4], RED, BLUE].as_flattened())].concat());
    let head = words(&[3, 1, 32, 0xFFFF, 0x1FFF, 0, 0x8000, 0, 0x4000, 0, 0x2000, 0, 0, 0, 0, 0]);
    let tiles = cel(0, 0, 0, 3, &[head, zipped(&words(&[1, 0, 0, 0, 1, 0x8000]))].concat());
    let file = aseprite(6, 32, &[(1, vec![tileset, layer(1, 2, 0, 255), tiles])]);
    assert_eq!(pixels(sandbox.write("a.ase", file), "a.ase"), "29 9 -1 -1 9 29");
}

#[test]
fn an_image_with_frames_serves_as_a_sheet() {
    let sandbox = folder();
    sandbox.write("a.ase", hero());
    let code = r#"hero: "a.ase" image val  hero 1 5 5 spr  hero 1 1 new-map dup 0 0 2 mset 9 5 draw-map
        hero sprite-count ."#;
    let picture = drawn(&sandbox, code);
    assert_eq!([picture.pixel(5, 5), picture.pixel(10, 5)], [Some(29), Some(9)]);
    assert_eq!((printed(&sandbox, code), warnings(&sandbox, code)), ("3.0".into(), String::new()));
    sandbox.run(&["eval", r#""tiles.png" image 0 0 0 spr"#]).fails(1, &["Sheet", "Image"]);

    let mut frames = vec![(1, vec![]); 5];
    frames[0].1.push(layer(1, 0, 0, 255));
    frames[4].1.push(row(0, 0, &[RED]));
    sandbox.write("wide.ase", aseprite(2000, 32, &frames));
    let code = r#""wide.ase" image  dup height .  dup sprite-count .  4 0 0 spr  0 0 pget ."#;
    assert_eq!(printed(&sandbox, code), "3.0 | 5.0 | 29.0");
}

#[test]
fn animation_follows_a_tags_direction_durations_and_repeats() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ase", hero());
    for (tag, cells) in [
        ("walk:", "011201120112"),
        ("\"\"", "011201120112"),
        ("\"back\"", "211211211211"),
        ("sway:", "011211011211"),
        ("yaws:", "211011211011"),
        ("die:", "011011111111"),
        ("bow:", "011211000000"),
        ("stand:", "111111111111"),
    ] {
        for late in [0, 2] {
            let code = format!(r#"0 12 [ 3 * {late} + "a.ase" image {tag} dig animation . ] loop"#);
            assert_eq!(printed(&sandbox, &code).replace(".0", "").replace(" | ", ""), cells, "{tag}");
        }
    }
    assert_eq!(printed(&sandbox, r#"[ -5 1e300 ] [ "a.ase" image die: dig animation . ] each"#), "0.0 | 1.0");
    assert_eq!(printed_in_forth(&sandbox, r#"s" a.ase" image s" walk" 9 animation ."#), "2");
    sandbox.run(&["eval", r#""a.ase" image run: 0 animation"#]).fails(1, &[r#"no tag "run"; it has "walk""#]);
}

#[test]
fn gif_bmp_and_jpeg_files_are_read() {
    let sandbox = real_files();
    let picture = RgbaImage::from_raw(3, 1, [RED, [0; 4], BLUE].concat()).unwrap();
    for format in [ImageFormat::Gif, ImageFormat::Bmp] {
        let mut file = Cursor::new(Vec::new());
        picture.write_to(&mut file, format).unwrap();
        assert_eq!(pixels(sandbox.write("a.png", file.get_ref()), "a.png"), "29 -1 9");
        assert!(!mangled("image", file.get_ref()).is_empty());
    }
    let mut file = Vec::new();
    let frame = |colour| {
        Frame::from_parts(RgbaImage::from_pixel(1, 1, Rgba(colour)), 0, 0, Delay::from_numer_denom_ms(50, 1))
    };
    GifEncoder::new(&mut file).encode_frames([RED, BLUE].map(frame)).unwrap();
    assert_eq!(pixels(sandbox.write("a.gif", file), "a.gif"), "29 9");
    assert_eq!(printed(&sandbox, r#""a.gif" image "" 3 animation ."#), "1.0");

    let photo = sandbox.read("photo.jpg");
    let width = image::load_from_memory(&photo).unwrap().width();
    assert_eq!(printed(&sandbox, r#""photo.jpg" image width ."#), format!("{width}.0"));
    assert!(
        refusal(sandbox.write("a.jpg", &photo[..photo.len() - 9]), r#""a.jpg" image"#).contains("damaged")
    );
}

#[test]
fn a_link_finds_its_cel_among_very_many() {
    let (hidden, shown) = (layer(0, 0, 0, 255), layer(1, 0, 0, 255));
    let cels = vec![cel(0, 0, 0, 0, &[]); 60_000];
    let first = [vec![hidden.clone(), hidden, shown], cels, vec![cel(1, 0, 0, 0, &[]), row(2, 0, &[RED])]];
    let link = |layer| cel(layer, 0, 0, 1, &words(&[0]));
    let second = [vec![link(1); 60_000], vec![link(2)]];
    let sandbox = Sandbox::new();
    sandbox.write("a.ase", aseprite(1, 32, &[(1, first.concat()), (1, second.concat())]));
    assert_eq!(pixels(&sandbox, "a.ase"), "29 29");
}

#[test]
fn a_damaged_or_huge_aseprite_file_is_refused() {
    let sandbox = Sandbox::new();
    let error = refusal(sandbox.write("a.ase", &hero()[..300]), r#""a.ase" image"#);
    assert!(error.contains("this Aseprite file is damaged"), "{error}");
    let huge = vec![layer(1, 0, 0, 255), cel(0, 0, 0, 2, &words(&[60_000, 60_000]))];
    assert!(
        refusal(sandbox.write("a.ase", aseprite(1, 32, &[(1, huge)])), r#""a.ase" image"#).contains("limit")
    );
    let errors = mangled("image", &hero());
    assert!(errors.len() > 50 && errors.iter().all(|error| !error.contains("its parts don't agree")));
}

#[test]
fn a_cart_with_a_changed_byte_in_any_asset_is_refused_or_plays() {
    let sandbox = real_files();
    sandbox.write("a.ase", hero()).write("a.bdf", super::fonts::FONT).write("a.mml", "c d\n\n-\n\ne");
    let code = r#""dusk.png" palette  "a.bdf" font  "ijЖx" 9 9 7 print  "a.mml" song music
        "a.ase" image [ walk: sway: bow: ] [ over swap 99 animation over swap 0 0 spr ] each drop
        "dropped.tmx" tilemap  dup 0 0 draw-map  0 tile-shapes drop"#;
    let cart = Cart::open(sandbox.write("main.xf", code).path("main.xf")).unwrap();
    let body = &cart.bytes()[..cart.bytes().len() - 4];
    let first_asset = body.windows(8).rposition(|name| name == b"dusk.png").unwrap();
    let (mut random, mut played) = (fastrand::Rng::with_seed(2), 0);
    for at in first_asset..body.len() {
        let mut bytes = body.to_vec();
        bytes[at] = if random.bool() { random.u8(..) } else { random.u8(..4) };
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        played += usize::from(Cart::from_bytes(&bytes).is_ok_and(|cart| Console::new(&cart).step().is_ok()));
    }
    assert!((50..body.len() - first_asset - 50).contains(&played), "{played}");
}
