//! The players' menu, and an exported game's window.

use image::RgbImage;

use super::desktop::{Desktop, Game};
use super::{BLUE, LAMPS, NOTICE_YELLOW, WHITE, count, lamps};

const CONTROLS: &str = "home/.config/xfvm/controls.toml";

fn has_menu(capture: &RgbImage) -> bool {
    capture[(0, capture.height() - 1)].0 == [0, 0, 0x7E] && count(capture, NOTICE_YELLOW) > 100
}

fn open_menu(game: &Game, keys: &str) {
    game.xdotool(keys);
    game.shows("the menu", has_menu);
}

#[test]
fn it_pauses_the_game_and_leaves_no_trace_in_the_recording_or_the_captures() {
    let desktop = Desktop::new();
    let source = r#"draw: [ 8 cls  frame .  b: btnp [ "B" . ] when ] con"#;
    let game = desktop.play(source, "--mute --record run.txt --screenshot run.png");
    game.says("stdout", "2.0");
    open_menu(&game, "key Escape");
    game.xdotool("key Down Down Left Down Down z");
    game.shows("the CRT look", |capture| capture[(0, 717)] != capture[(0, 719)]);
    let frames = desktop.read("stdout");
    game.xdotool("key z");
    game.shows("the plain look", has_menu);
    assert_eq!(desktop.read("stdout"), frames, "no frames pass");
    game.xdotool("key x");
    game.says("stdout", &format!("\n{}.0\n", frames.lines().count() + 2));

    open_menu(&game, "key F1");
    game.xdotool("key Up Return");
    assert_eq!(game.status(), Some(0));
    let recording = desktop.read("run.txt");
    assert!(!recording.contains('+') && !recording.contains("text="), "{recording}");
    let shot = image::open(desktop.files.path("run.png")).unwrap().into_rgb8();
    assert_eq!(count(&shot, BLUE), 256 * 240);
}

#[test]
fn the_mouse_works_it_and_the_game_sees_no_click() {
    let desktop = Desktop::new();
    let source = r#""start" .  "Mine" [ "mine" . ] menu-item
        draw: [ 8 cls  mouse-left: btnp [ "click" . ] when ] con"#;
    let game = desktop.play(source, "--mute");
    game.says("stdout", "start");
    // Nine rows of 66 pixels, from Resume to Quit, are in the middle of the window.
    let click =
        |x: u32, row: u32| game.xdotool(&format!("mousemove --window WINDOW {x} {} click 1", 96 + 66 * row));

    open_menu(&game, "key F1");
    [200, 200, 200, 500].into_iter().for_each(|x| click(x, 3));
    click(400, 1);
    game.says("stdout", "mine");
    assert!(desktop.read("home/.config/xfvm/settings.toml").contains("volume = 8"));

    open_menu(&game, "key F1");
    click(10, 1);
    game.shows("the game", |capture| !has_menu(capture));
    open_menu(&game, "key F1");
    click(400, 8);
    assert_eq!(game.status(), Some(0));
    assert_eq!(desktop.read("stdout"), "start\nmine\n");
}

#[test]
fn a_cart_that_reads_escape_keeps_it_and_can_be_restarted_from_the_menu() {
    let desktop = Desktop::new();
    let source = r#""start" .  draw: [ 8 cls  escape: key-pressed? [ "escape" . ] when ] con"#;
    let game = desktop.play(source, "--mute");
    game.xdotool("key Escape");
    game.says("stdout", "escape");
    open_menu(&game, "keydown Tab key Return keyup Tab");
    game.xdotool("key Down Return");
    game.says("stdout", "start\nescape\nstart\n");
}

#[test]
fn controls_are_changed_by_pressing_them_and_choices_are_remembered() {
    let desktop = Desktop::new();
    desktop.files.write(CONTROLS, "# Mine\r\n[keyboard]\r\nup = \"i\" # for one hand\r\n");
    let game = desktop.play(LAMPS, "--mute");
    open_menu(&game, "key F1");
    game.xdotool("key Up Up Up Return Return k Escape Escape keydown k");
    game.shows("up", |capture| lamps(capture, &[0]));
    assert_eq!(desktop.read(CONTROLS), "# Mine\r\n[keyboard]\r\nup = \"k\" # for one hand\r\n");
    game.xdotool("keyup k key F1 Down Down Down Return Down Return");
    let is_as_chosen = |it: &RgbImage| it.dimensions() == (1000, 800) && it[(120, 700)] != it[(120, 702)];
    game.shows("the CRT look in full screen", is_as_chosen);
    assert_eq!(game.close(), Some(0));
    desktop.play(LAMPS, "--mute").shows("the same again", is_as_chosen);
}

#[test]
fn an_export_has_its_own_title_and_icon_and_the_makers_keys_only_with_dev() {
    let desktop = Desktop::new();
    let source = r#"[ title: "Tide" ] cart  n: 0 var  draw: [ 8 cls  a: btnp [ n 1 +=  n @ . ] when ] con"#;
    let icon = RgbImage::from_pixel(1, 1, image::Rgb([0, 1, 2]));
    icon.save(desktop.files.write("game.xf", source).path("wave.png")).unwrap();
    desktop.files.run(&["export", "game.xf", "--icon", "wave.png", "-o", "game"]).ok();
    for (flags, expected) in [("--mute", "1.0\n2.0\n3.0\n"), ("--mute --dev", "1.0\n2.0\n2.0\n")] {
        let game = desktop.open_export("game", flags);
        assert_eq!(game.title(), "Tide");
        for (presses, keys) in (1..).zip(["key z", "key F6 z", "key F7 z"]) {
            game.xdotool(keys);
            game.says("stdout", &expected[..4 * presses]);
        }
        assert!(
            game.property("-len 24 -f _NET_WM_ICON 32c =$0+ _NET_WM_ICON")
                .contains(&format!("64, 64, {}", 0xFF00_0102_u32))
        );
    }
}

#[test]
fn a_games_own_entry_is_recorded_and_follows_an_edit() {
    let desktop = Desktop::new();
    let source = r#"
        sky: 8 var  "Flash" [ sky 7 !  "Later" [ "later" . ] menu-item ] menu-item
        draw: [ sky @ cls ] con"#;
    let game = desktop.play(source, "--mute --record run.txt --screenshot live.png");
    open_menu(&game, "key F1");
    game.xdotool("key Down Return");
    game.shows("the flash", |capture| capture[(0, 0)] == WHITE);
    assert_eq!(game.close(), Some(0));
    assert!(desktop.read("run.txt").contains(" menu=1"));
    desktop.files.run(&["game.xf", "--headless", "--input", "run.txt", "--screenshot", "again.png"]).ok();
    assert!(desktop.files.read("live.png") == desktop.files.read("again.png"));

    let game = desktop.play(source, "--mute");
    open_menu(&game, "key F1");
    game.xdotool("key Down Return");
    game.shows("the flash", |capture| capture[(0, 0)] == WHITE);
    desktop.files.write("game.xf", r#"sky: 8 var  "Speak" [ "edited" . ] menu-item  draw: [ 8 cls ] con"#);
    game.shows("the new code", |capture| capture[(0, 0)] == BLUE);
    game.xdotool("key F1 Down Return");
    game.says("stdout", "edited\n");
    game.xdotool("key F1 Down Down Return");
    game.says("stdout", "edited\nlater\n");
}
