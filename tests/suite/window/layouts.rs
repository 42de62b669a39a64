//! Keyboard layouts, focus and shortcuts. Keys are pressed by their X keycodes, as a keyboard presses them.

use super::desktop::{Desktop, Game};
use super::{LAMPS, lamps};

// Named for their places on a US keyboard.
const TWO: u8 = 11;
const SIX: u8 = 15;
const Q: u8 = 24;
const E: u8 = 26;
const Y: u8 = 29;
const LEFT_BRACKET: u8 = 34;
const Z: u8 = 52;
const SLASH: u8 = 61;
const CAPS_LOCK: u8 = 66;

/// Plays a game that says when it has seen the down arrow, and records it.
fn record(desktop: &Desktop) -> Game<'_> {
    desktop.play(r#"draw: [ 0 cls  down: btnp [ "seen" . ] when ] con"#, "--mute --record run.txt")
}

/// The presses and the text in the recording, in order.
fn finish(desktop: &Desktop, game: Game) -> String {
    game.move_keys("+116 -116");
    game.says("stdout", "seen");
    assert_eq!(game.close(), Some(0));
    let recording = desktop.read("run.txt");
    let words = || recording.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let presses = words().filter(|word| word.starts_with('+') && !word.ends_with("down"));
    let text: String = words().filter_map(|word| word.strip_prefix("text=\"")?.strip_suffix('"')).collect();
    presses.chain([text.as_str()]).collect::<Vec<_>>().join(" ").trim().to_owned()
}

fn tap(game: &Game, keycodes: &[u8]) {
    game.move_keys(&keycodes.iter().map(|code| format!("+{code} -{code} ")).collect::<String>());
}

#[test]
fn the_pad_and_the_digits_go_by_place_and_names_and_text_follow_the_layout() {
    let desktop = Desktop::new();
    for (layout, keycodes, expected) in [
        ("ru", &[Z, Q, SLASH][..], "+a +key-z +l +key-q +key-slash яй."),
        ("gr", &[Q], "+l +key-q ;"),
        ("fr", &[Z, Q, TWO, SIX], "+a +key-w +l +key-a +key-2 +key-6 waé-"),
        ("fr", &[LEFT_BRACKET, E], "+r +key-e ê"),
        ("us -variant dvorak", &[Z], "+a +key-semicolon ;"),
        ("ru,us -option grp:caps_toggle", &[Z, CAPS_LOCK, Q], "+a +key-z +key-caps-lock +l +key-q яq"),
        ("us,de -option grp:caps_toggle", &[CAPS_LOCK, Z, Y], "+key-caps-lock +a +key-y +key-z yz"),
    ] {
        let desktop = if layout.contains(',') { &Desktop::new() } else { &desktop };
        desktop.run("setxkbmap", layout);
        let game = record(desktop);
        tap(&game, keycodes);
        assert_eq!(finish(desktop, game), expected, "{layout}");
    }
}

#[test]
fn a_layout_that_is_chosen_during_play_is_followed_by_the_controls_file_too() {
    let desktop = Desktop::new();
    desktop.files.write("home/.config/xfvm/controls.toml", "[keyboard]\nb = \"z\"\n");
    let game = desktop.play(LAMPS, "--mute");
    game.move_keys(&format!("+{Z}"));
    game.shows("B", |capture| lamps(capture, &[7]));
    desktop.run("setxkbmap", "de");
    game.move_keys(&format!("-{Z}"));
    game.shows("nothing stuck", |capture| lamps(capture, &[]));
    game.move_keys(&format!("+{Z}"));
    game.shows("A", |capture| lamps(capture, &[6]));
    game.move_keys(&format!("+{Y}"));
    game.shows("A and B", |capture| lamps(capture, &[6, 7]));
}

#[test]
fn keys_that_are_held_when_the_focus_comes_are_down() {
    let desktop = Desktop::new();
    desktop.xdotool("mousemove 0 0 keydown Shift_L");
    let game = desktop.play(LAMPS, "--mute");
    game.shows("B", |capture| lamps(capture, &[7]));
    game.xdotool("search --maxdepth 0 --name .* windowfocus %1");
    game.shows("all released", |capture| lamps(capture, &[]));
    game.xdotool("keyup Shift_L keydown Control_L keydown Alt_L windowfocus --sync WINDOW keydown Left");
    game.shows("left alone", |capture| lamps(capture, &[3]));
}

#[test]
fn no_shortcut_reaches_the_cart_whatever_its_key_is_bound_to() {
    let desktop = Desktop::new();
    desktop.files.write("home/.config/xfvm/controls.toml", "[keyboard]\na = [\"f11\", \"f4\", \"enter\"]\n");
    let game = record(&desktop);
    game.xdotool("key F11 keydown Alt_L key Return key KP_Enter key 70 keyup Alt_L");
    assert_eq!(finish(&desktop, game), "+key-left-alt");
}
