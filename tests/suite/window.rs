//! The real window and the real sound stream, driven from outside as a player drives them.
#![cfg(all(target_os = "linux", feature = "window"))]

pub mod desktop;
mod endings;
mod full_screen;
mod layouts;
mod menu;

use crate::support::eventually;
use desktop::Desktop;
use image::{Rgb, RgbImage};

pub const BLACK: Rgb<u8> = Rgb([0, 0, 0]);
pub const WHITE: Rgb<u8> = Rgb([0xFC; 3]);
pub const BLUE: Rgb<u8> = Rgb([0, 0, 0xFC]);
pub const ERROR_RED: Rgb<u8> = Rgb([0xF8, 0x78, 0x58]);
pub const NOTICE_YELLOW: Rgb<u8> = Rgb([0xF8, 0xD8, 0x78]);

/// Blue, with a white square for each button of pad 1 that is held.
const LAMPS: &str = r#"
    [ title: "Lamps é" ] cart
    draw: [ 8 cls  0 10 [ [ i: ] let  pads i + peek [ i 10 * 0 10 10 7 rectfill ] when ] loop ] con"#;

fn lamps(capture: &RgbImage, lit: &[u32]) -> bool {
    (0..10).all(|lamp| capture[(lamp * 30 + 15, 15)] == if lit.contains(&lamp) { WHITE } else { BLUE })
}

pub fn count(capture: &RgbImage, colour: Rgb<u8>) -> usize {
    capture.pixels().filter(|&&pixel| pixel == colour).count()
}

#[test]
fn keys_press_buttons_until_focus_is_lost() {
    let desktop = Desktop::new();
    let game = desktop.play(LAMPS, "--mute");
    assert_eq!(game.title(), "Lamps é - XFVM");
    assert_eq!(game.shows("no lamps", |capture| lamps(capture, &[])).dimensions(), (768, 720));
    game.xdotool("keydown Left keydown z keydown space keydown Return");
    game.shows("left, start and A", |capture| lamps(capture, &[3, 5, 6]));
    game.xdotool("keyup z keyup Return");
    game.shows("left and A", |capture| lamps(capture, &[3, 6]));
    game.xdotool("mousemove 0 0 search --maxdepth 0 --name .* windowfocus %1");
    game.shows("all released", |capture| lamps(capture, &[]));
    assert_eq!(game.close(), Some(0));
    assert_eq!(desktop.read("stderr"), "");
}

#[test]
fn each_quick_tap_is_one_press_and_auto_repeat_is_none() {
    let desktop = Desktop::new();
    let source = r#"
        taps: 0 var  holds: 0 var  repeats: 0 var
        update: [
          a: btnp [ taps 1 += ] when
          b: btnp [ holds 1 += ] when
          [ key? ] [ key 120 == [ repeats 1 += ] when ] while
          repeats @ 3 > taps @ 20 >= and [ "repeating" . ] when
          start: btnp [ taps @ holds @ "{} taps, {} hold" format .  quit ] when
        ] con"#;
    let game = desktop.play(source, "--mute");
    game.xdotool(&format!("key --delay 0 {} keydown x", "z ".repeat(20)));
    game.says("stdout", "repeating");
    game.xdotool("keyup x key Return");
    assert_eq!(game.status(), Some(0));
    assert_eq!(desktop.read("stdout").lines().last(), Some("20 taps, 1 hold"));
}

#[test]
fn a_resized_window_scales_by_whole_numbers_and_the_mouse_follows() {
    let desktop = Desktop::new();
    let source = r#"draw: [
        8 cls  mouse 7 pset
        mouse-left: btnp [ mouse "click at {},{}" format . ] when
        wheel 0 < [ "wheel down" . ] when
    ] con"#;
    let game = desktop.play(source, "--mute");
    game.xdotool("windowsize --sync WINDOW 700 600 mousemove --window WINDOW 115 101");
    // 512×480 leaves borders of 94 and 60, so the mouse is over pixel 10,20.
    let expected = RgbImage::from_fn(700, 600, |x, y| match (x, y) {
        (114..116, 100..102) => WHITE,
        (94..606, 60..540) => BLUE,
        _ => BLACK,
    });
    game.shows("the picture at twice its size", |capture| *capture == expected);
    game.xdotool("click 5");
    game.says("stdout", "wheel down");
    game.xdotool("click --repeat 20 --delay 0 1");
    game.says("stdout", &"click at 10,20\n".repeat(20));
    game.xdotool("search --class ^xfvm$");
}

#[test]
fn a_program_that_ends_leaves_its_picture_up() {
    let desktop = Desktop::new();
    let game = desktop.play("[ profile: chip8: ] cart  1 cls  \"drawn\" .", "--mute --scale 2");
    game.says("stdout", "drawn");
    game.shows("a white screen", |capture| *capture == RgbImage::from_pixel(128, 64, WHITE));
    assert_eq!(game.close(), Some(0));
}

#[test]
fn typed_text_reaches_input() {
    let desktop = Desktop::new();
    let game = desktop.play("8 cls  input .  quit", "--mute");
    game.xdotool("key H i x BackSpace space 5 Return");
    assert_eq!(game.status(), Some(0));
    assert_eq!(desktop.read("stdout"), "Hi 5\n");
}

#[test]
fn an_error_shows_in_the_window_and_leaves_a_recording_that_repeats_it() {
    let desktop = Desktop::new();
    let game = desktop.play("update: [ 8 cls\n a: btnp [ frame . explode ] when ] con", "--mute");
    game.xdotool("key z");
    let shown = game.shows("the error", |capture| count(capture, ERROR_RED) > 3_000);
    assert_eq!(shown[(0, 0)], BLUE, "the game stays in view");
    assert_eq!(game.close(), Some(1));

    let said = desktop.read("stderr");
    assert!(said.starts_with("ERROR: Undefined token explode\n") && said.contains("game.xf:2:"), "{said}");
    let recording = said.lines().last().unwrap().split_once("--input ").unwrap().1;
    let frame = desktop.read("stdout");
    let replay = desktop.start(&desktop.read("game.xf"), &format!("--headless --input {recording}"));
    assert_eq!(replay.status(), Some(1));
    assert_eq!(desktop.read("stdout"), frame);
}

#[test]
fn an_endless_loop_can_be_stopped_from_the_window() {
    let desktop = Desktop::new();
    let game = desktop.play("update: [\n [ ] forever ] con", "--mute");
    game.shows("the offer to stop", |capture| count(capture, NOTICE_YELLOW) > 1_000);
    game.xdotool("key Escape");
    game.says("stderr", "game.xf:2:");
    game.shows("the error", |capture| count(capture, ERROR_RED) > 1_000);
    assert_eq!(game.close(), Some(1));
}

#[test]
fn an_endless_loop_leaves_the_window_closable() {
    let desktop = Desktop::new();
    let game = desktop.play("8 cls\n\n[ ] forever", "--mute");
    assert_eq!(game.close(), Some(1));
    assert!(desktop.read("stderr").contains("game.xf:3:"));
}

#[test]
fn a_recording_replays_to_the_same_picture_and_sound() {
    let desktop = Desktop::new();
    let source = r#"
        x: "x" load 0 default var
        draw: [
          right: btn [ x 1 +=  "x" x @ save ] when
          x @ frame 240 mod 56 rnd pset
          a: btnp [ 440 3 tone  [ 200 rnd ] spawn [ frame 240 mod 7 pset  "job done" . ] on-done ] when
          right: btnr [ "moved" . ] when
        ] con"#;
    let first = desktop.play(source, "--mute");
    first.xdotool("key Right");
    first.says("stdout", "moved");
    assert_eq!(first.close(), Some(0));

    for by_signal in [false, true] {
        let game = desktop.play(source, "--mute --record run.txt --screenshot live.png --wav live.wav");
        game.xdotool("keydown Right key z");
        game.says("stdout", "job done");
        game.xdotool("keyup Right");
        game.says("stdout", "moved");
        if by_signal {
            game.signal("INT");
        }
        assert_eq!(if by_signal { game.status() } else { game.close() }, Some(0));
        let recording = desktop.read("run.txt");
        assert!(recording.contains("\nsave ") && recording.contains(" job="), "{recording}");

        let replay =
            desktop.start(source, "--headless --input run.txt --screenshot again.png --wav again.wav");
        assert_eq!(replay.status(), Some(0));
        let bytes = |name| desktop.files.read(name);
        assert!(
            bytes("live.png") == bytes("again.png") && bytes("live.wav") == bytes("again.wav"),
            "{recording}"
        );
    }
}

#[test]
fn the_controls_file_remaps_keys_or_is_refused_by_line() {
    let desktop = Desktop::new();
    desktop.files.write("home/.config/xfvm/controls.toml", "[keyboard]\nup = \"z\"\n");
    let game = desktop.play(LAMPS, "--mute");
    game.xdotool("keydown z keydown x");
    game.shows("up and B", |capture| lamps(capture, &[0, 7]));
    drop(game);

    desktop.files.write("home/.config/xfvm/controls.toml", "[keyboard]\nup = \"spcae\"\n");
    assert_eq!(desktop.start(LAMPS, "--mute").status(), Some(1));
    assert!(desktop.read("stderr").contains("controls.toml:2: `spcae` is not a key"));
}

#[test]
fn with_no_sound_card_the_game_plays_on() {
    let desktop = Desktop::new();
    desktop.files.write("alsa.conf", "");
    let game = desktop.play(r#"update: [ 440 1 tone  a: btnp [ "alive" . ] when ] con"#, "");
    if cfg!(feature = "audio") {
        game.says("stderr", "warning: playing without sound: ");
    }
    game.xdotool("key z");
    game.says("stdout", "alive");
    assert_eq!(game.close(), Some(0));
    assert_eq!(desktop.read("stderr").lines().count(), usize::from(cfg!(feature = "audio")));
}

#[test]
#[cfg(feature = "audio")]
fn a_tone_is_heard_through_the_real_stream() {
    use std::io::Read;

    let desktop = Desktop::new();
    assert!(
        std::process::Command::new("mkfifo").arg(desktop.files.path("speaker")).status().unwrap().success()
    );
    let sink = r#"pcm.!default { type file; slave.pcm { type null }; file "|cat >speaker"; format "raw" }"#;
    desktop.files.write("alsa.conf", sink);
    let _game = desktop.play("8 cls  440 6000 tone  [ flip ] forever", "");

    let (sender, heard) = std::sync::mpsc::channel();
    let path = desktop.files.path("speaker");
    // This thread is the sound card: it takes 10 ms of 48 kHz stereo every 10 ms.
    std::thread::spawn(move || {
        let (mut speaker, mut frames) = (std::fs::File::open(path).unwrap(), [[[0; 4]; 2]; 480]);
        while speaker.read_exact(frames.as_flattened_mut().as_flattened_mut()).is_ok()
            && sender.send(frames).is_ok()
        {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    });
    let (mut periods, mut since_rise, mut is_high) = (Vec::new(), 0, false);
    eventually("200 cycles", || {
        for level in heard.try_iter().flatten().map(|[left, _]| f32::from_ne_bytes(left)) {
            since_rise += 1;
            if level > 0.02 && !is_high {
                periods.push(std::mem::take(&mut since_rise));
            }
            is_high = level > if is_high { -0.02 } else { 0.02 };
        }
        (periods.len() >= 200).then_some(())
    });
    // A late frame on a busy machine leaves a gap, which the median ignores. 48,000 / 440 is 109.1.
    periods.sort_unstable();
    assert!((108..=110).contains(&periods[periods.len() / 2]), "{periods:?}");
}

#[test]
fn a_program_that_never_draws_opens_no_window_and_ends() {
    let desktop = Desktop::new();
    assert_eq!(desktop.start("2 3 + .", "").status(), Some(0));
    assert_eq!((desktop.read("stdout").as_str(), desktop.read("stderr").as_str()), ("5.0\n", ""));
    assert_eq!(desktop.start("oops", "").status(), Some(1));
}
