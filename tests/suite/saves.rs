//! What `save` keeps from one run to the next.

use crate::support::{Ran, Sandbox};

const COUNTER: &str = "runs: load 0 default 1 + dup .  runs: swap save";

fn run(sandbox: &Sandbox, file: &str) -> Ran {
    sandbox.run(&["run", file, "--headless", "--save-dir", "Zoë ł 日本"])
}

fn run_code(sandbox: &Sandbox, code: &str) -> Ran {
    run(sandbox.write("game.xf", code), "game.xf")
}

const FILE: &str = "Zoë ł 日本/cart-game.save";

#[test]
fn every_kind_of_value_comes_back_under_every_kind_of_key() {
    let sandbox = Sandbox::new();
    let value = r#"[ 0.1 -0.0 -7.0 1e+300 True False Undefined "Zoë\n" up: [ ] [ [ 1.0 ] x: 2.0 ] ]"#;
    run_code(&sandbox, &format!(r#"a: {value} save  "a" 1 save  0 2 save  True 3 save  b: 4 save"#)).ok();
    run_code(&sandbox, "b: Undefined save").ok();
    let printed = run_code(&sandbox, r#"[ a: "a" -0.0 True b: ] [ load . ] each"#).ok();
    assert_eq!(printed, format!("{value}\n1.0\n2.0\n3.0\nUndefined\n"));
}

#[test]
fn a_value_has_the_bytes_that_the_manual_gives() {
    let sandbox = Sandbox::new();
    run_code(&sandbox, r#"best: [ -2 0.5 "é" True ] dup dup push save"#).ok();
    let entry = b"\x06\x06\x04best\x15\x01\x07\x05\x03\x03\x04\0\0\0\0\0\0\xE0\x3F\x05\x02\xC3\xA9\x01\x08\0";
    let file = sandbox.read(FILE);
    assert!(file[..file.len() - 4].ends_with(entry), "{file:02x?}");
}

#[test]
fn a_value_in_a_newer_encoding_is_an_error_and_is_kept() {
    let sandbox = Sandbox::new();
    run_code(&sandbox, "best: True save").ok();
    let mut file = sandbox.read(FILE);
    let checked = file.len() - 4;
    file[checked - 2] = 2;
    let checksum = crc32fast::hash(&file[..checked]);
    file[checked..].copy_from_slice(&checksum.to_le_bytes());
    run_code(sandbox.write(FILE, &file), "best: load").fails(1, &["version 2", "game.xf:1:7"]);
    assert_eq!(sandbox.read(FILE), file);
}

#[test]
fn deep_shared_and_cyclic_blocks_keep_their_shape() {
    let sandbox = Sandbox::new();
    let save = "wrap: [ [ ] tuck swap push ] con
        deep: 7 100000 [ wrap ] times save
        ring: [ ] dup dup push save
        wide: [ ] 100 [ dup wrap tuck swap push ] times save";
    run_code(&sandbox, save).ok();
    let load = "deep: load 100000 [ 0 at ] times .
        ring: load dup 0 at same? .
        wide: load dup 0 at swap 1 at same? .";
    assert_eq!(run_code(&sandbox, load).ok(), "7.0\nTrue\nTrue\n");
}

#[test]
fn what_is_saved_and_what_is_loaded_are_copies() {
    let code = "a: [ 1 ] val  k: a save  a 2 push  k: load 3 push  k: load .";
    assert_eq!(run_code(&Sandbox::new(), code).ok(), "[ 1.0 ]\n");
}

#[test]
fn what_cannot_be_saved_is_an_error_and_loses_nothing() {
    let sandbox = Sandbox::new();
    run_code(&sandbox, r#"k: 1 save  half: "x" 19 [ dup append ] times save"#).ok();
    for (code, message) in [
        ("k: [ 1 dup ] save", "found Word"),
        ("k: 8 8 canvas save", "found Image"),
        ("[ ] 1 save", "as the key"),
        ("k: half: load save", "limit of 1048576"),
        ("k: 2e6 0 filled save", "limit is 1048576"),
    ] {
        run_code(&sandbox, code).fails(1, &["ERROR: save: ", message, "game.xf:1:"]);
    }
    assert_eq!(run_code(&sandbox, "k: load .  half: load length .").ok(), "1.0\n524288.0\n");
}

#[test]
fn a_save_survives_an_edit_a_rebuild_and_a_move() {
    let sandbox = Sandbox::new();
    let game = |title: &str| format!(r#"[ title: "{title}" id: "../one" ] cart  {COUNTER}"#);
    assert_eq!(run(sandbox.write("a.xf", game("First")), "a.xf").ok(), "1.0\n");
    assert_eq!(run(sandbox.write("日本/main.xf", game("Second")), "日本").ok(), "2.0\n");
    sandbox.run(&["build", "a.xf", "-o", "b.xfb"]).ok();
    assert_eq!(run(&sandbox, "b.xfb").ok(), "3.0\n");
}

#[test]
fn a_cart_with_no_id_keeps_its_saves_under_any_name() {
    for source in ["e.xf", "e/main.xf"] {
        let sandbox = Sandbox::new();
        let built = sandbox.write(source, COUNTER).run(&["build", source, "-o", "e.xfb"]);
        assert!(built.err.contains("[ id: \"e\" ] cart"), "{built:?}");
        assert_eq!(run(&sandbox, "e.xfb").ok(), "1.0\n");
        sandbox.write("e (1).xfb", sandbox.read("e.xfb"));
        assert_eq!(run(&sandbox, "e (1).xfb").ok(), "2.0\n");
        assert_eq!(run(&sandbox, source).ok(), "3.0\n");
        sandbox.run(&["e (1).xfb", "--headless", "--record", "run.txt"]).ok();
        sandbox.run(&["e.xfb", "--headless", "--record", "run.txt"]).ok();
        assert_eq!(sandbox.run(&[source, "--headless", "--input", "run.txt"]).err, "");
    }
}

#[test]
fn saves_that_are_stored_under_a_carts_file_name_still_open() {
    let sandbox = Sandbox::new();
    assert_eq!(run(sandbox.write("other.xf", COUNTER), "other.xf").ok(), "1.0\n");
    sandbox.write("e.xf", COUNTER).run(&["build", "e.xf", "-o", "other.xfb"]).ok();
    assert_eq!(run(&sandbox, "other.xfb").ok(), "2.0\n");
    assert_eq!(sandbox.write("quiet.xf", "1 .").run(&["build", "quiet.xf"]).err, "");
}

#[test]
fn carts_with_no_id_stay_apart() {
    let sandbox = Sandbox::new();
    let files = ["a.xf", "b.xf", "c/main.xf", "d/main.xf"];
    for expected in ["1.0\n", "2.0\n"] {
        for file in files {
            assert_eq!(run(sandbox.write(file, COUNTER), file).ok(), expected, "{file}");
        }
    }
}

#[test]
fn with_no_window_and_no_folder_nothing_is_kept() {
    let sandbox = Sandbox::new();
    for _ in 0..2 {
        assert_eq!(sandbox.run(&["eval", COUNTER, "--headless"]).ok(), "1.0\n");
    }
    assert!(!sandbox.path("home").exists());
}

#[test]
fn a_failed_write_is_reported() {
    let ran = run_code(Sandbox::new().write("Zoë ł 日本", "a file where the folder should be"), COUNTER);
    assert!(ran.err.contains(FILE) && ran.out == "1.0\n", "{ran:?}");
}

#[test]
fn a_damaged_save_is_set_aside_and_reported() {
    let sandbox = Sandbox::new();
    let ran = run_code(sandbox.write(FILE, "XFVMSAVE cut short"), COUNTER);
    assert!(ran.err.contains("cart-game.save.damaged-1") && ran.out == "1.0\n", "{ran:?}");
    assert_eq!(sandbox.read(&format!("{FILE}.damaged-1")), b"XFVMSAVE cut short");
    assert_eq!(run_code(&sandbox, COUNTER).ok(), "2.0\n");
}
