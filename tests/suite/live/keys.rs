//! The function keys.

use std::fs::File;

use image::RgbImage;

use super::{counter, has_paper, presses_a, shows_error};
use crate::window::desktop::{Desktop, Window};
use crate::window::{BLACK, BLUE, NOTICE_YELLOW, WHITE, count};

fn has_notice(game: &Window, is_shown: bool) {
    game.shows("a notice come or go", |capture| (count(capture, NOTICE_YELLOW) > 700) == is_shown);
}

#[test]
fn a_pause_holds_the_game_and_a_step_makes_one_frame_with_the_keys_that_are_down() {
    let desktop = Desktop::new();
    let game = desktop.play("update: [ 8 cls  right: btn [ \"moved\" . ] when ] con", "--mute");
    game.xdotool("key F3 keydown Right key F4 F4 F4");
    game.says("stdout", &"moved\n".repeat(3));
    has_notice(&game, true);
    game.xdotool("keyup Right key F3");
    has_notice(&game, false);
    assert_eq!(game.close(), Some(0));
    assert_eq!(desktop.read("stdout"), "moved\n".repeat(3));
}

#[test]
fn a_saved_state_outlasts_a_restart_and_gets_the_newest_code() {
    let desktop = Desktop::new();
    let game = desktop.play(&counter(1, 8), "--mute");
    presses_a(&game, "v1 x=1");
    presses_a(&game, "v1 x=2");
    game.xdotool("key F6 F5");
    presses_a(&game, "x=2\nv1 x=1");
    desktop.files.write("game.xf", counter(2, 7));
    has_paper(&game, WHITE);
    game.xdotool("key F7");
    presses_a(&game, "v2 x=3");
}

#[test]
fn rewinding_undoes_play_and_an_error() {
    let desktop = Desktop::new();
    let source = r#"paper: 8 var  "ready" .
        update: [ a: btnp [ paper 7 ! ] when  b: btnp [ boom ] when  paper @ cls ] con"#;
    let game = desktop.play(source, "--mute");
    has_paper(&game, BLUE);
    game.xdotool("key z");
    has_paper(&game, WHITE);
    game.xdotool("key x");
    shows_error(&game, true);
    game.xdotool("keydown F8");
    has_paper(&game, BLUE);
    game.xdotool("keyup F8");
    game.shows("only the game", |capture| capture.pixels().all(|&pixel| pixel == BLUE));
    assert_eq!(game.close(), Some(0));
    assert_eq!(desktop.read("stdout"), "ready\n");
}

#[test]
fn a_recording_replays_to_the_same_end_after_a_restart_a_rewind_and_a_state_load() {
    let source = r#"
        x: 0 var  paper: 8 var  trail: [ ] val  [ "l16 c e g" ] music
        draw: [
          right: btn [ x 1 += ] when
          a: btnp [ paper 7 !  [ 200 rnd ] spawn [ trail swap push ] on-done ] when
          b: btnp [ paper 0 !  "saved" x @ save  300 rnd 200 + 600 tone ] when
          start: btnp [ "start" . ] when
          x @ 256 mod  frame 200 mod 20 +  56 rnd pset
          trail [ 10 "saved" load 7 default pset ] each  0 0 paper @ pset
        ] con"#;
    let desktop = Desktop::new();
    let game = desktop.play(source, "--mute --record run.txt --screenshot live.png --wav live.wav");
    let press = |keys: &str, paper| {
        game.xdotool(keys);
        has_paper(&game, paper);
    };
    press("key x", BLACK);
    press("key F5", BLUE);
    press("keydown Right key z", WHITE);
    press("key F6 keyup Right key x", BLACK);
    press("keydown F8", BLUE);
    press("keyup F8 key x", BLACK);
    press("key F7", WHITE);
    press("key x", BLACK);
    press("keydown Right keydown F8", WHITE);
    press("keyup F8 key x", BLACK);
    game.xdotool("key Return");
    game.says("stdout", "start");
    assert_eq!(game.close(), Some(0));

    let replay = desktop.start(source, "--headless --input run.txt --screenshot again.png --wav again.wav");
    assert_eq!((replay.status(), desktop.read("stderr").as_str()), (Some(0), ""));
    let bytes = |name| desktop.files.read(name);
    assert!(bytes("live.png") == bytes("again.png"), "{}", desktop.read("run.txt"));
    // The live sound has the frames that were undone too, so only the two ends can be alike.
    let ending = |name| bytes(name).last_chunk::<3_200>().copied().unwrap();
    assert!(ending("live.wav") == ending("again.wav") && ending("live.wav") != [0; 3_200]);
}

#[test]
fn captures_are_numbered_and_have_no_overlay_in_them() {
    let desktop = Desktop::new();
    desktop.files.write("game-1.png", "mine");
    let game = desktop.play("x: 0 var  draw: [ 8 cls  frame 10 == [ frame . ] when ] con", "--mute");
    game.says("stdout", "10");
    let is_covered = |capture: &RgbImage| capture[(0, 0)] != BLUE;
    game.xdotool("key F2");
    game.shows("the inspector", is_covered);
    game.xdotool("key F9 F10 F11");
    game.says("stderr", "Saved game-2.png");
    game.says("stderr", "Saved game-1.gif");
    assert_eq!(desktop.read("game-1.png"), "mine");
    let shot = image::open(desktop.files.path("game-2.png")).unwrap().into_rgb8();
    assert!(shot == RgbImage::from_pixel(256, 240, BLUE));
    let mut gif = gif::Decoder::new(File::open(desktop.files.path("game-1.gif")).unwrap()).unwrap();
    let delays = std::iter::from_fn(|| gif.read_next_frame().unwrap().map(|frame| frame.delay));
    assert!((16..=1_000).contains(&delays.sum::<u16>()));
    game.xdotool("key F2");
    game.shows("only the game", |capture| !is_covered(capture));
}

#[test]
fn the_gif_of_a_game_that_blinks_every_frame_blinks() {
    let desktop = Desktop::new();
    let game = desktop.play("draw: [ frame 2 mod 7 * cls  frame 60 == [ frame . ] when ] con", "--mute");
    game.says("stdout", "60");
    game.xdotool("key F10");
    game.says("stderr", "Saved game-1.gif");
    let gif = gif::Decoder::new(File::open(desktop.files.path("game-1.gif")).unwrap()).unwrap();
    assert!(gif.into_iter().count() >= 30);
}

#[test]
fn states_and_rewinding_work_in_the_middle_of_a_flip_loop() {
    let source = r#"paper: 8 var
        play: [ 0 1e9 [ drop  a: btnp [ paper 7 ! ] when  paper @ cls  flip ] loop ] con  play"#;
    let desktop = Desktop::new();
    let game = desktop.play(source, "--mute");
    has_paper(&game, BLUE);
    for (keys, paper) in
        [("key F6 z", WHITE), ("key F7", BLUE), ("sleep 0.5 key z", WHITE), ("keydown F8", BLUE)]
    {
        game.xdotool(keys);
        has_paper(&game, paper);
    }
    game.xdotool("keyup F8 key z");
    has_paper(&game, WHITE);
}
