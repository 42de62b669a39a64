//! The games of the first release keep their pixels and samples. The carts in `tests/released-roms/` are
//! never made again, and the checksums are that release's: if a test fails, it is the console that must
//! be mended.

use std::fs;

use crc32fast::Hasher;
use xfvm::{Cart, Console};

use crate::support::project;

const FRAMES: u64 = 400;
const DIRECTIONS: [&str; 7] = ["right", "right", "up", "left", "down", "right", "up"];

/// Whether the player holds a button in a frame. This gets past every title and into play.
fn is_held(button: &str, frame: u64) -> bool {
    match button {
        "a" => frame % 24 >= 16,
        "b" => frame > 200 && frame % 70 < 3,
        _ => frame > 100 && DIRECTIONS[(frame / 19 % 7) as usize] == button,
    }
}

/// The checksums of every frame's pixels, and of every frame's samples.
fn play(cart: &Cart) -> [u32; 2] {
    let mut console = Console::new(cart);
    let (mut pixels, mut samples) = (Hasher::new(), Hasher::new());
    for frame in 1..=FRAMES {
        for name in ["a", "b", "up", "right", "down", "left"] {
            let button = name.parse().unwrap();
            if is_held(name, frame) { console.press(button) } else { console.release(button) }
        }
        console.step().unwrap();
        pixels.update(console.picture().pixels());
        samples.update(&Vec::from_iter(console.samples().iter().flat_map(|it| it.to_le_bytes())));
    }
    pixels.update(&console.picture().to_rgb());
    [pixels.finalize(), samples.finalize()]
}

#[track_caller]
fn assert_plays(name: &str, expected: [u32; 2]) {
    let bytes = fs::read(project(&format!("tests/released-roms/{name}.xfb"))).unwrap();
    let [pixels, samples] = play(&Cart::from_bytes(&bytes).unwrap());
    assert_eq!(pixels, expected[0], "{name} has other pixels");
    assert_eq!(samples, expected[1], "{name} has other samples");
}

#[test]
fn bricks() {
    assert_plays("bricks", [0x32B9_35BC, 0x8C0B_1DB9]);
}

#[test]
fn coil() {
    assert_plays("coil", [0xAD70_839E, 0x2689_FA87]);
}

#[test]
fn floe() {
    assert_plays("floe", [0xE6EA_621A, 0x8120_5849]);
}

#[test]
fn kestrel() {
    assert_plays("kestrel", [0xC026_E9E9, 0x74FA_9918]);
}

#[test]
fn launcher() {
    assert_plays("launcher", [0x6A5A_24B1, 0x798D_ADD2]);
}

#[test]
fn leapfrog() {
    assert_plays("leapfrog", [0x0ED7_6E84, 0x20A7_44BC]);
}

#[test]
fn skimmer() {
    assert_plays("skimmer", [0x0FF9_E113, 0x1F6F_05CD]);
}

#[test]
fn wick() {
    assert_plays("wick", [0x97ED_5496, 0xFA31_ACF5]);
}
