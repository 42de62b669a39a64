//! Whatever a cart holds or does, it can't crash the host, hang it, or reach beyond it.
#![cfg(unix)]

mod faults;

use std::fs;
use std::process::Stdio;

use crate::support::{Ran, Sandbox};

/// `wrapped ( x n -- list )` puts a value n lists deep.
const PRELUDE: &str =
    "wrapped: [ [ [ ] tuck swap push ] times ] con  doubled: [ [ dup append ] times ] con\n";

fn run(code: &str, flags: &[&str]) -> Ran {
    Sandbox::new().write("a.xf", format!("{PRELUDE}{code}")).run(&[&["a.xf", "--headless"], flags].concat())
}

/// Does to `a` and `b`, which are alike, all that walks through data. `saves.rs` does the saving.
const WALKS: &str = "a to-string length .  a b == .  a copy b == .  [ ] dup b push a index-of .
    [ a ] spawn await b == .  50 [ 1e5 0 filled drop ] times  a b == .";

#[test]
fn deep_data_does_not_overflow_the_hosts_stack() {
    let printed = run(&format!("a: 7 2e5 wrapped val  b: 7 2e5 wrapped val  {WALKS}"), &[]).ok();
    assert_eq!(printed, "800003.0\nTrue\nTrue\n0.0\nTrue\nTrue\n");
}

#[test]
fn cyclic_data_ends_every_walk() {
    let ring = "ring: [ [ ] dup 1e5 wrapped tuck push ] con";
    let printed = run(&format!("{ring}  a: ring val  b: ring val  {WALKS}"), &[]).ok();
    assert_eq!(printed, "400011.0\nTrue\nTrue\n0.0\nTrue\nTrue\n");
}

#[test]
fn deep_and_cyclic_code_is_an_error() {
    let calling = "calling: [ dup [ call ] 0 at push  dup [ 1 ] 0 at push ] con";
    for code in ["[ ] 2e5 [ 1 wrapped calling ] times call", "[ ] dup dup push calling call"] {
        run(&format!("{calling}  {code}"), &[]).fails(1, &["Call stack overflow"]);
    }
}

#[test]
fn one_word_with_hours_of_work_can_be_stopped() {
    let similar = r#""a" 22 doubled "b" append  1e7 "a" 22 doubled "c" append filled"#;
    for (code, word) in [
        (format!("{similar} swap"), "index-of"),
        (format!("{similar} swap"), "remove-item"),
        (similar.to_owned(), "case"),
        (r#""m.tmx" tilemap  4096 4096 canvas target  0 0"#.to_owned(), "draw-map"),
    ] {
        let sandbox = Sandbox::new();
        write_map_of_huge_tiles(&sandbox);
        sandbox.write("a.xf", format!("{PRELUDE}{code} {word}"));
        sandbox.run(&["a.xf", "--headless", "--timeout", "1"]).fails(1, &["Timed out", "a.xf:"]);
    }
}

fn write_map_of_huge_tiles(sandbox: &Sandbox) {
    image::GrayImage::new(512, 512).save(sandbox.path("tile.png")).unwrap();
    let cells = vec!["1"; 400 * 400].join(",");
    sandbox.write(
        "m.tmx",
        format!(
            r#"<map version="1.8" orientation="orthogonal" width="400" height="400" tilewidth="8" tileheight="8">
            <tileset firstgid="1" name="a" tilewidth="512" tileheight="512">
            <image source="tile.png" width="512" height="512"/></tileset>
            <layer width="400" height="400"><data encoding="csv">{cells}</data></layer></map>"#
        ),
    );
}

#[test]
fn a_program_that_cannot_be_stopped_is_ended() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["eval", r#""a" 20 [ dup append ] times ."#, "--timeout", "1"]);
    // Nothing reads the pipe, so printing blocks.
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _unread = child.stdout.take();
    Ran::from(child.wait_with_output().unwrap()).fails(1, &["Timed out: frame 1", "stuck inside one word"]);
}

/// Clears the screen, sets the window's title, and does the first again in its 8-bit form.
const SEQUENCES: &str = "\x1b[2J\x1b]0;title\x07\u{9b}2J";

fn is_control(letter: char) -> bool {
    letter.is_control() && letter != '\n'
}

#[test]
fn no_control_sequence_from_a_cart_reaches_the_terminal() {
    let (sandbox, name) = (Sandbox::new(), SEQUENCES.replace(['[', ']'], ""));
    let main = format!(
        r#"[ title: "{SEQUENCES}" author: "{SEQUENCES}" id: "{SEQUENCES}" ] cart
        "{SEQUENCES}" file-text show write  27 emit 155 emit  [ "{SEQUENCES}" . ] spawn await
        {name}: [ "{SEQUENCES}" dup image ] ( "{SEQUENCES}" ) con  {name}: help  {name}: see  words  {name}: .s
        "{SEQUENCES}.xf" include"#
    );
    sandbox.write("main.xf", main).write(SEQUENCES, SEQUENCES);
    sandbox.write(&format!("{SEQUENCES}.xf"), format!("{name} # {SEQUENCES}"));
    sandbox.write("main.test.xf", format!(r#""main.xf" include  "{SEQUENCES}" [ ] test"#));
    let cart = format!("{SEQUENCES}.xfb");
    for arguments in [
        &["build", "main.xf", "-o", &cart][..],
        &["main.xf"],
        &[&cart],
        &["info", &cart],
        &["disasm", &cart],
        &["test", "main.test.xf"],
        &["test", &cart, "--monkey", "1"],
    ] {
        let Ran { out, err, .. } = sandbox.run(arguments);
        let said = out + &err;
        assert!(!said.contains(is_control), "{arguments:?}: {said:?}");
        assert!(said.contains("2J"), "{arguments:?}: {said}");
    }
}

#[test]
fn a_forth_cart_moves_the_cursor_only_by_the_consoles_own_words() {
    let sandbox = Sandbox::new();
    let code = format!(
        r#": text s" {SEQUENCES}" ;  text type  27 emit  155 emit  194 emit 155 emit  155 xemit
        text stdout write-file  text stderr write-file  : fail true abort" {SEQUENCES}" ;  fail"#
    );
    sandbox.write("a.fs", code).run(&["build", "a.fs"]).ok();
    let Ran { out, err, .. } = sandbox.run(&["a.xfb"]);
    assert!(out.matches("[2J").count() == 3 && err.contains("[2J"), "{out}{err}");
    assert!(!(out + &err).contains(is_control));
}

#[test]
fn a_carts_text_cannot_pass_for_a_row_of_a_listing() {
    let sandbox = Sandbox::new();
    sandbox.write("a\nb", "").write("a.xf", r#"[ title: "x\nauthor:   y\rid: z" ] cart  "a\nb" file-text"#);
    assert!(sandbox.run(&["info", "a.xf"]).ok().starts_with("title:    x author:   y id: z\nid: "));
    assert!(sandbox.run(&["disasm", "a.xf"]).ok().ends_with(" a b, 0 bytes\n"));
}

#[test]
fn a_title_or_an_id_never_becomes_a_path() {
    let sandbox = Sandbox::new();
    let (absolute, long) = (sandbox.path("escaped").display().to_string(), "x".repeat(5_000));
    let texts = ["../escaped", "..", "a/b", "a\\\\b", "CON", &absolute, &long];
    for (text, detail) in texts.iter().zip(["id", "title"].iter().cycle()) {
        sandbox.write("a.xf", format!(r#"[ {detail}: "{text}" ] cart  "{text}" dup load . 1 save"#));
        let play = || sandbox.run(&["a.xf", "--headless", "--save-dir", "saves"]).ok();
        assert_eq!([play(), play()], ["Undefined\n", "1.0\n"], "{text}");
    }
    assert_eq!(names_in(&sandbox, ""), ["a.xf", "saves"]);
    assert_eq!(
        names_in(&sandbox, "saves").iter().filter(|name| name.ends_with(".save")).count(),
        texts.len()
    );
}

#[test]
fn a_cart_reads_no_file_that_is_not_packed_in_it() {
    let sandbox = Sandbox::new();
    sandbox.write("private.txt", "private");
    for word in ["file-text", "file-bytes", "image", "tilemap", "sample", "include"] {
        sandbox.write("a.xf", format!(r#""private" ".txt" append {word} ."#)).run(&["build", "a.xf"]).ok();
        let ran = sandbox.run(&["a.xfb"]);
        assert_eq!(ran.out, "");
        ran.fails(1, &[word]);
    }
}

#[test]
fn a_build_lists_every_file_and_warns_of_each_from_outside() {
    let sandbox = Sandbox::new();
    write_map_of_huge_tiles(&sandbox);
    let map = String::from_utf8(sandbox.read("m.tmx")).unwrap().replace("tile.png", "../tile.png");
    let main = r#""m.tmx" tilemap  "link.txt" file-text  "lib.xf" include  "own.txt" file-bytes"#;
    sandbox.write("game/main.xf", main).write("game/m.tmx", map).write("game/own.txt", "");
    sandbox.write("lib.xf", "").write("private.txt", "");
    std::os::unix::fs::symlink("../private.txt", sandbox.path("game/link.txt")).unwrap();
    let ran = sandbox.run(&["build", "game"]);
    for file in ["main.xf", "m.tmx", "tile.png", "link.txt", "lib.xf", "own.txt"] {
        assert!(ran.out.contains(&format!("{file}\n")), "{file} in {}", ran.out);
    }
    let warnings = ran.fails(0, &["/tile.png is outside", "/private.txt is outside", "/lib.xf is outside"]);
    assert_eq!(warnings.lines().count(), 3);
}

fn names_in(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn a_message_from_a_text_editor_may_claim_any_length() {
    let sandbox = Sandbox::new();
    for length in ["18446744073709551615", "999999999999", "-1"] {
        let header = format!("Content-Length: {length}\r\n\r\n");
        for tool in ["lsp", "dap"] {
            sandbox.run_with_input(&[tool], &header).fails(1, &["no Content-Length, or too large a one"]);
        }
    }
}
