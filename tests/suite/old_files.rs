//! Files of every released version keep working. Those in `tests/version-*/` are never made again: if one of
//! these tests fails, it is the console that must be mended. `xfvm disasm` shows what a cart holds.

use std::fs;

use crate::support::{Sandbox, project};

const ENGINES: [&str; 2] = ["interp", if cfg!(feature = "jit") { "jit" } else { "auto" }];

/// A copy of the old files, since playing changes the save.
fn old_files() -> Sandbox {
    let sandbox = Sandbox::new();
    let folders = ["tests/version-1", "tests/version-2"].map(|folder| fs::read_dir(project(folder)).unwrap());
    for entry in folders.into_iter().flatten().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    sandbox
}

/// Plays on each engine, checks the last frame, and gives the checksum of the sound.
#[track_caller]
fn assert_shows(arguments: &str, picture: &str) -> [u32; 2] {
    ENGINES.map(|engine| {
        let sandbox = old_files();
        let flags = format!("{arguments} --headless --engine {engine} --screenshot now.png --wav now.wav");
        assert_eq!(sandbox.run(&Vec::from_iter(flags.split(' '))).fails(0, &[]), "", "{flags}");
        let pixels = |name| image::open(sandbox.path(name)).unwrap().into_rgb8();
        assert!(pixels("now.png") == pixels(picture), "{flags}");
        checksum(&sandbox.read("now.wav"))
    })
}

/// It leaves out the last four bytes, since the CRC-32 of any file that ends with its own is the same.
fn checksum(file: &[u8]) -> u32 {
    crc32fast::hash(&file[..file.len() - 4])
}

#[test]
fn a_cart_of_each_language_and_profile_gives_its_frame() {
    for name in ["xforth", "nes", "chip8", "forth", "goforth", "image-in-runs"] {
        assert_shows(&format!("{name}.xfb --frames 20"), &format!("{name}.png"));
    }
    // The first draft can't draw.
    assert_eq!(old_files().run(&["draft.xfb"]).ok(), "<2> 5.0 1.0 ok\n0.3333333333333333\n0.0\n");
}

#[test]
fn a_save_is_found_and_read() {
    assert_shows("xforth.xfb --frames 20 --save-dir .", "saved.png");
}

#[test]
fn a_recording_from_a_window_gives_its_frame_and_its_sound() {
    assert_eq!(assert_shows("xforth.xfb --input recording.txt", "recorded.png"), [0xBEDA_78E3; 2]);
}

#[test]
fn a_cart_with_a_palette_a_song_and_an_animation_replays_a_choice_from_its_menu() {
    let sound = assert_shows("extended.xfb --input menu-recording.txt", "menu-recorded.png");
    assert_eq!(sound, [0x7469_016A; 2]);
}

#[test]
fn none_has_been_made_again() {
    let sandbox = old_files();
    for (name, expected) in [
        ("xforth.xfb", 0xC9AE_F752),
        ("nes.xfb", 0xD37C_CAD1),
        ("chip8.xfb", 0x455E_0A75),
        ("forth.xfb", 0x341E_B1D3),
        ("goforth.xfb", 0x832E_341D),
        ("draft.xfb", 0x2EAF_D3BB),
        ("image-in-runs.xfb", 0x3A9A_3431),
        ("extended.xfb", 0xFFC5_6221),
        ("cart-version-1.save", 0xB476_3FBC),
    ] {
        assert_eq!(checksum(&sandbox.read(name)), expected, "{name}");
    }
}
