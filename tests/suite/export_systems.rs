//! Exports that other tools have changed, and exports for other systems.

use std::env::consts::EXE_SUFFIX;
use std::fs;

use crate::support::{Ran, Sandbox};

const GAME: &str = r#"[ title: "Fish & Chips" ] cart  "played" ."#;

fn own_binary() -> Vec<u8> {
    fs::read(env!("CARGO_BIN_EXE_xfvm")).unwrap()
}

fn find(bytes: &[u8], part: &[u8]) -> usize {
    memchr::memmem::find(bytes, part).unwrap()
}

/// What marks a binary as an `xfvm` of this release.
fn stamp() -> Vec<u8> {
    let binary = own_binary();
    binary[find(&binary, b"\x89XFVM stamp")..][..34].to_vec()
}

/// The headers of a 64-bit Windows console program with no sections, and then a stamp.
fn windows_binary() -> Vec<u8> {
    let mut bytes = vec![0; 0x200];
    let fields: [(usize, &[u8]); 7] = [
        (0, b"MZ"),
        (0x3C, &[0x40]),
        (0x40, b"PE"),
        (0x54, &[0xF0, 0, 0, 0, 0x0B, 2]),
        (0x78, &[0, 0x10, 0, 0, 0, 2]),
        (0x90, &[0, 0x10, 0, 0, 0, 2]),
        (0x9C, &[3]),
    ];
    fields.iter().for_each(|(offset, field)| bytes[*offset..][..field.len()].copy_from_slice(field));
    [bytes, stamp()].concat()
}

#[test]
#[cfg(target_os = "linux")]
fn an_export_that_a_tool_has_changed_plays_or_says_that_its_game_is_missing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", GAME).run(&["export", "a.xf", "-o", "game"]).ok();
    let after = |change: &str| sandbox.shell(&format!("cp game copy && {change} && ./copy"));
    assert_eq!(after("echo signature >>copy").ok(), "played\n");
    for change in ["truncate -s -1 copy", "objcopy copy", "strip copy"] {
        after(change).fails(1, &["copy: Its game is missing"]);
    }
    sandbox.run(&["export", "a.xf", "-o", "copy"]).ok();
}

#[test]
fn a_wrong_or_old_binary_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", GAME).write("xfvm.exe", windows_binary());
    sandbox.run(&["export", "a.xf", "--with", "xfvm.exe", "-o", "other"]).ok();
    let mut earlier = windows_binary();
    earlier[0x210..0x216].copy_from_slice(&[0, 0, 0, 0, 9, 0]);
    let cut_short = [&windows_binary()[..0x80], &stamp()].concat();
    for (bytes, cause) in [
        (b"#!/bin/sh".to_vec(), "This is not xfvm"),
        (b"MZ notepad".to_vec(), "This program is not xfvm"),
        (b"MZ A fantasy console for X-Forth".to_vec(), "This xfvm is too old"),
        (earlier, "This is xfvm 0.0.9, which is too old"),
        (cut_short, "This xfvm is damaged"),
        (sandbox.read("other.exe"), "This is an exported game"),
        ([&b"\x7FELF"[..], &stamp()].concat(), "This xfvm is for Linux, but game.exe is a name for Windows"),
    ] {
        let ran = sandbox.write("given", bytes).run(&["export", "a.xf", "--with", "given", "-o", "game.exe"]);
        ran.fails(1, &[&format!("given: {cause}")]);
    }
    sandbox.run(&["export", "a.xf", "--with", "absent", "-o", "game.exe"]).fails(1, &["absent: Can't read"]);
    assert!(!sandbox.path("game.exe").exists());
}

#[test]
fn an_export_for_windows_has_no_console_and_the_games_icon() {
    let sandbox = Sandbox::new();
    sandbox.write("fish/main.xf", GAME).write("xfvm.exe", windows_binary());
    let orange = image::Rgba([255, 128, 0, 255]);
    image::RgbaImage::from_pixel(8, 8, orange).save(sandbox.path("fish/icon.png")).unwrap();
    let export = ["export", "fish", "--with", "xfvm.exe", "-o", "fish-1.0"];
    assert_eq!(sandbox.run(&export).ok(), "Exported Fish & Chips as fish-1.0.exe\n");
    let game = sandbox.read("fish-1.0.exe");
    assert_eq!(game[0x9C], 2, "the subsystem is the one for windows");
    let icon = image::load_from_memory(&game[find(&game, b"\x89PNG")..]).unwrap().into_rgba8();
    assert_eq!(icon, image::RgbaImage::from_pixel(16, 16, orange));
    sandbox.write("fish/icon.png", "text").run(&export).fails(1, &["icon.png: Can't read the icon"]);
}

#[test]
fn an_export_for_macos_is_a_folder_with_the_binary_unchanged_and_the_cart_beside_it() {
    let sandbox = Sandbox::new();
    let binary = [&[0xCF, 0xFA, 0xED, 0xFE], &stamp()[..]].concat();
    sandbox.write("old.xf", "").write("new.xf", GAME).write("xfvm", &binary).write("Mine.app/notes", "");
    for source in ["old.xf", "new.xf"] {
        sandbox.run(&["export", source, "--with", "xfvm", "-o", "Fish"]).ok();
    }
    sandbox.run(&["export", "new.xf", "--with", "xfvm", "-o", "Mine"]).fails(2, &["not an exported game"]);
    assert_eq!(sandbox.read("Fish.app/Contents/MacOS/game"), binary);
    assert!(sandbox.read("Fish.app/Contents/Resources/icon.icns").starts_with(b"icns"));
    let properties = String::from_utf8(sandbox.read("Fish.app/Contents/Info.plist")).unwrap();
    assert!(properties.contains("<key>CFBundleName</key><string>Fish &amp; Chips</string>"), "{properties}");

    // Any system's binary finds its game there. On Unix, a file that this process has written may be busy.
    let program = sandbox.path(&format!("Fish.app/Contents/MacOS/here{EXE_SUFFIX}"));
    #[cfg(unix)]
    sandbox.shell(r#"cp "$0" Fish.app/Contents/MacOS/here"#).ok();
    #[cfg(windows)]
    fs::write(&program, own_binary()).unwrap();
    let play = || Ran::from(sandbox.command_of(&program, &[]).output().unwrap());
    assert_eq!(play().ok(), "played\n");
    fs::remove_file(sandbox.path("Fish.app/Contents/Resources/new.xfb")).unwrap();
    play().fails(1, &["Its game is missing"]);
}
