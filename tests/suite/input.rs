//! The input words and memory, driven by scripts.

mod menu_items;

use crate::support::{Ran, Sandbox};

fn play(source: &str, script: impl AsRef<[u8]>) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", source).write("moves.txt", script);
    sandbox.run(&["run", "game.xf", "--headless", "--frames", "8", "--input", "moves.txt"])
}

/// The frames, of the first eight, in which a condition holds.
fn frames_when(condition: &str, script: impl AsRef<[u8]>) -> String {
    play(&format!(r#"update: [ {condition} [ frame "{{}}" format write ] when ] con"#), script).ok()
}

#[test]
fn a_button_is_pressed_held_and_released() {
    for (button, [held, pressed, released]) in [
        ("right", ["right: btn", "right: btnp", "right: btnr"]),
        ("a", ["pads 6 + peek", "6 btnp", "6 btnr"]),
        ("p4-r", ["0xF039 peek", "p4-r: btnp", "0x39 btnr"]),
        ("mouse-middle", ["0xF04A peek", "mouse-middle: btnp", "mouse-middle: btnr"]),
        ("key-space", ["space: key-down?", "space: key-pressed?", "0x128 key-released?"]),
    ] {
        let script = format!("1 +{button}\n2 +{button}\n4 -{button}\n6 +{button} -{button}");
        let seen = [held, pressed, released].map(|condition| frames_when(condition, &script));
        assert_eq!(seen, ["1236", "16", "47"], "{button}");
    }
}

#[test]
fn a_held_button_repeats_and_a_new_press_starts_again() {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", r#"update: [ a: btn-repeat [ frame "{} " format write ] when ] con"#);
    sandbox.write("moves.txt", "2 +a\n10 +b\n26 -a +a\n45 -a\n50 +a -a");
    let ran = sandbox.run(&["run", "game.xf", "--headless", "--frames", "70", "--input", "moves.txt"]);
    assert_eq!(ran.ok(), "2 17 21 25 26 41 50 ");
}

#[test]
fn the_axis_is_the_first_pads_directions() {
    let script = "2 +right\n3 +up\n4 +left\n5 -right +down\n6 -up\n7 -left -down +p2-left";
    let printed = play(r#"update: [ axis "{},{} " format write ] con"#, script).ok();
    assert_eq!(printed, "0,0 1,0 1,-1 0,-1 -1,0 -1,1 0,0 0,0 ");
}

#[test]
fn the_mouse_stays_and_the_wheel_counts_one_frame() {
    let script = "3 mouse=120,80 wheel=2 wheel=1\n5 wheel=-1";
    assert_eq!(frames_when("mouse 80 == swap 120 == and", script), "345678");
    assert_eq!(frames_when("0xF042 peek16 80 ==", script), "345678");
    assert_eq!(frames_when("wheel 3 ==", script), "3");
    assert_eq!(frames_when("wheel 0 <", script), "5");
}

#[test]
fn frames_pass_while_a_program_waits_for_text() {
    assert_eq!(play("input . frame . key .", "2 text=\"Zoo\\bë\"\n5 text=\"\\n!\"").ok(), "Zoë\n5.0\n33.0\n");
    assert_eq!(play("0 cls key . frame .", "3 +key-y").ok(), "121.0\n3.0\n");
}

#[test]
fn a_wrong_button_is_an_error_with_a_hint() {
    for (source, parts) in [
        ("rigth: btn", ["btn: There is no button rigth:", "did you mean `right:`?"]),
        ("space: btnp", ["btnp: There is no button space:", "`space: key-down?`"]),
        ("entre: key-down?", ["There is no key entre:", "did you mean `enter:`?"]),
        ("10 btn", ["no button at offset 10", "game.xf:1:4"]),
        ("-1 btn", ["no button at offset -1", "game.xf:1:4"]),
        ("\"a\" btn", ["expected Symbol or Number but found String", "game.xf:1:5"]),
        ("[ profile: nes: ] cart p2-a: btn", ["btn: ", "The nes profile has no p2-a"]),
        ("[ profile: chip8: ] cart p2-a: btn mouse", ["mouse: ", "The chip8 profile has no mouse"]),
    ] {
        play(source, "").fails(1, &parts);
    }
}

#[test]
fn a_script_reads_the_same_however_it_was_saved() {
    let utf16: Vec<u8> = "\u{FEFF}# é\r\n7\t+a\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for script in [&utf16[..], b"\xEF\xBB\xBF7 +a", b"# \xE9\r7\xA0+a\r"] {
        assert_eq!(frames_when("a: btn", script), "78");
    }
}

#[test]
fn a_bad_script_is_refused_before_the_program_runs() {
    let ran = play("1 .", "# moves\n10 +right\n25 +jump");
    assert_eq!(ran.out, "");
    ran.fails(1, &["ERROR: moves.txt:3: `jump` is not a button"]);
    play("1 .", b"\x89PNG\r\n\x1a\n\0\0\0\rI").fails(1, &["moves.txt: ", "not a text file"]);
    Sandbox::new().run(&["eval", "1 .", "--input", "absent.txt"]).fails(1, &["ERROR: absent.txt: "]);
}
