//! Following a game's source through mistakes at the start, and through changes to its folders.

use std::fs;
use std::os::unix::fs::symlink;

use super::{counter, has_paper, presses_a, shows_error};
use crate::support::eventually;
use crate::window::desktop::Desktop;
use crate::window::{BLUE, WHITE};

#[test]
fn an_edited_title_is_shown() {
    let source = |title: &str| format!(r#"[ title: "{title}" ] cart  draw: [ 8 cls ] con"#);
    let desktop = Desktop::new();
    let game = desktop.play(&source("One"), "--mute");
    assert_eq!(game.title(), "One - XFVM");
    desktop.files.write("game.xf", source("Two"));
    eventually("the new title", || (game.title() == "Two - XFVM").then_some(()));
}

#[test]
fn edits_arrive_after_a_folder_or_a_link_on_the_way_is_replaced() {
    let desktop = Desktop::new();
    let files = &desktop.files;
    files.write("one/game/main.xf", counter(1, 8));
    symlink("one", files.path("top")).unwrap();
    let game = desktop.open("run top/game --mute");
    presses_a(&game, "v1 x=1");

    fs::rename(files.path("one"), files.path("old")).unwrap();
    files.write("one/game/main.xf", counter(2, 7));
    has_paper(&game, WHITE);
    files.write("one/game/main.xf", counter(3, 8));
    has_paper(&game, BLUE);

    files.write("two/game/main.xf", counter(4, 7));
    symlink("two", files.path("new")).unwrap();
    fs::rename(files.path("new"), files.path("top")).unwrap();
    has_paper(&game, WHITE);
    files.write("two/game/main.xf", counter(5, 8));
    has_paper(&game, BLUE);
    presses_a(&game, "v5 x=2");
}

#[test]
fn edits_arrive_after_the_working_directory_is_replaced() {
    let desktop = Desktop::new();
    let (game, folder) = (desktop.play(&counter(1, 8), "--mute"), desktop.files.path(""));
    has_paper(&game, BLUE);
    let aside = tempfile::tempdir().unwrap();
    fs::rename(&folder, aside.path().join("old")).unwrap();
    desktop.files.write("game.xf", counter(2, 7));
    has_paper(&game, WHITE);
}

#[test]
fn a_mistake_at_the_start_waits_in_the_window_for_its_fix() {
    let fixed = format!("[ profile: nes: ] cart {}", counter(1, 8));
    for (source, fix) in [
        ("draw: [ 0 cls", &fixed),
        ("x: 0 vra  draw: [ 0 cls ] con", &counter(1, 8)),
        ("[ 1 2  \"part.xf\" include", &counter(1, 8)),
    ] {
        let desktop = Desktop::new();
        desktop.files.write("part.xf", "update: [ ] con");
        let game = desktop.play(source, "--mute");
        shows_error(&game, true);
        desktop.files.write("game.xf", fix);
        shows_error(&game, false);
        has_paper(&game, BLUE);
        assert_eq!(game.close(), Some(0), "{source}");
    }
}

#[test]
fn a_mistake_at_the_start_ends_what_is_no_game_or_has_no_window_to_wait_in() {
    let desktop = Desktop::new();
    for (source, flags) in [
        ("1 2 + oops", ""),
        ("[ 1 2", ""),
        ("draw: [ 0 cls", "--headless"),
        ("draw: [ 0 cls", "--frames 5"),
        ("x: 0 vra  draw: [ 0 cls ] con", "--frames 5"),
    ] {
        assert_eq!(desktop.start(source, flags).status(), Some(1), "{source} {flags}");
    }
    let game = desktop.play("draw: [ 0 cls", "");
    shows_error(&game, true);
    assert_eq!(game.close(), Some(1));
}
