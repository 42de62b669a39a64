//! The editors in a real window, beside other programs.

use image::{Rgb, RgbImage};

use super::*;
use crate::support::eventually;
use crate::window::BLUE;
use crate::window::desktop::{Desktop, Game};

const RED: Rgba<u8> = Rgba([0xF8, 0x38, 0, 255]);
const INDIGO: Rgb<u8> = Rgb([0x44, 0x28, 0xBC]);

fn is_editor(screen: &RgbImage) -> bool {
    screen[(150, 0)] == INDIGO && screen[(151, 0)] == INDIGO
}

/// A dialog dims every other pixel of what is behind it.
fn has_dialog(screen: &RgbImage) -> bool {
    (screen[(150, 0)] == INDIGO) != (screen[(151, 0)] == INDIGO)
}

fn open<'a>(desktop: &'a Desktop, path: &str) -> Game<'a> {
    let editor = desktop.open(&format!("edit {path} --scale 1 --mute"));
    editor.shows("the editor", |screen| is_editor(screen) || has_dialog(screen));
    editor
}

fn draw(editor: &Game, x: u32) {
    editor.xdotool(&format!("mousemove --window WINDOW {x} 120 click 1"));
    editor.shows("the pixel", |screen| screen[(x + 1, 121)].0 == GOLD.0[..3]);
}

fn answer(editor: &Game, key: &str) {
    editor.shows("a question", has_dialog);
    editor.xdotool(&format!("key {key}"));
    editor.shows("the editor again", is_editor);
}

fn save(editor: &Game, desktop: &Desktop, pixels: usize) {
    editor.xdotool("key ctrl+s");
    eventually("the save", || (painted(&desktop.files, "a.png") == pixels).then_some(()));
}

#[test]
fn closing_the_window_asks_first() {
    let desktop = Desktop::new();
    let editor = open(&desktop, "a.png");
    draw(&editor, 128);
    let _connection = editor.ask_to_close();
    answer(&editor, "Escape");
    let _connection = editor.ask_to_close();
    editor.shows("a question", has_dialog);
    editor.xdotool("key Return");
    assert_eq!((editor.status(), painted(&desktop.files, "a.png")), (Some(0), 1));
}

#[test]
fn work_outlives_a_kill() {
    let desktop = Desktop::new();
    let editor = open(&desktop, "a.png");
    draw(&editor, 128);
    eventually("the backup", || desktop.files.path(".a.png.unsaved").exists().then_some(()));
    editor.signal("KILL");
    editor.status();
    let editor = open(&desktop, "a.png");
    answer(&editor, "r");
    save(&editor, &desktop, 1);
    assert_eq!(editor.close(), Some(0));
}

#[test]
fn another_programs_change_is_taken_on_or_asked_about() {
    let desktop = Desktop::new();
    let editor = open(&desktop, "a.png");
    desktop.files.write("a.png", png(RgbaImage::from_pixel(64, 32, RED)));
    editor.shows("the new picture", |screen| screen[(100, 90)].0 == RED.0[..3]);

    draw(&editor, 128);
    desktop.files.write("a.png", png(RgbaImage::new(64, 32)));
    answer(&editor, "k");
    save(&editor, &desktop, 1);
    assert_eq!(picture(&desktop.files, "a.png")[(0, 0)], RED);

    desktop.files.write("a.png", "damaged");
    draw(&editor, 136);
    editor.xdotool("key ctrl+s");
    answer(&editor, "Escape");
    assert_eq!(desktop.read("a.png"), "damaged");
}

#[test]
fn the_game_is_played_and_the_editor_carries_on() {
    let desktop = Desktop::new();
    desktop.files.write("main.xf", r#""a.png" image 32 19 sget .  draw: [ 8 cls ] con"#);
    let editor = open(&desktop, "a.png");
    draw(&editor, 128);
    editor.xdotool("key ctrl+r");
    editor.shows("the game", |screen| screen[(150, 0)] == BLUE);
    editor.says("stdout", "38.0");
    editor.xdotool("key Escape");
    editor.shows("the editor", is_editor);
    // The keys that rewind and restart a game must not take the history away.
    editor.xdotool("key F5 key ctrl+z");
    save(&editor, &desktop, 0);
}

#[test]
fn the_launcher_starts_a_game_to_edit() {
    let desktop = Desktop::new();
    let launcher = desktop.open("run launcher --scale 1 --mute");
    launcher.xdotool("key Tab");
    launcher.shows("the editors", is_editor);
    assert!(desktop.files.path("my-game/level.tmx").exists());
    assert_eq!(launcher.close(), Some(0));
}
