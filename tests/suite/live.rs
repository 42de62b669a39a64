//! Editing a game while it runs, the console's own keys, and the prompt beside a window.
#![cfg(all(target_os = "linux", feature = "window"))]

mod art;
mod forth;
mod keys;
mod saves;
mod source_files;

use std::fs;

use image::{Rgb, RgbImage};

use crate::repl::terminal::Terminal;
use crate::window::desktop::{Desktop, Window};
use crate::window::{BLACK, BLUE, ERROR_RED, WHITE, count};

/// A press of A adds one to `x`, and prints it with the version.
fn counter(version: u32, paper: u8) -> String {
    format!(
        r#"x: 0 var  x 0 !
           update: [ a: btnp [ x 1 +=  x @ "v{version} x={{}}" format . ] when ] con
           draw: [ {paper} cls ] con"#
    )
}

fn has_paper(game: &Window, colour: Rgb<u8>) -> RgbImage {
    game.shows("the paper", |capture| capture[(0, 0)] == colour)
}

fn presses_a(game: &Window, answer: &str) {
    game.xdotool("key z");
    game.says("stdout", &format!("{answer}\n"));
}

fn shows_error(game: &Window, is_shown: bool) {
    game.shows("an error come or go", |capture| (count(capture, ERROR_RED) > 1_000) == is_shown);
}

#[test]
fn a_save_takes_effect_however_it_is_made_and_variables_keep_their_values() {
    let desktop = Desktop::new();
    let (game, files) = (desktop.play(&counter(1, 8), "--mute"), &desktop.files);
    presses_a(&game, "v1 x=1");
    files.write("game.xf", counter(2, 7));
    has_paper(&game, WHITE);
    presses_a(&game, "v2 x=2");

    files.write("game.xf.tmp", counter(3, 8));
    fs::rename(files.path("game.xf.tmp"), files.path("game.xf")).unwrap();
    has_paper(&game, BLUE);
    presses_a(&game, "v3 x=3");

    fs::rename(files.path("game.xf"), files.path("game.xf~")).unwrap();
    game.says("stderr", "Source File Not Found");
    files.write("game.xf", "\"parts/new.xf\" include");
    game.says("stderr", "parts/new.xf: Source File Not Found");
    files.write("parts/new.xf", counter(4, 7));
    has_paper(&game, WHITE);
    files.write("parts/new.xf", counter(5, 8));
    has_paper(&game, BLUE);
    presses_a(&game, "v5 x=4");
    assert_eq!(game.close(), Some(0));
}

#[test]
fn a_mistake_shows_over_the_game_which_carries_on() {
    let desktop = Desktop::new();
    let (game, good) = (desktop.play(&counter(1, 8), "--mute"), counter(2, 7));
    let mistakes = [
        (good[..good.len() - 6].to_owned(), "Unclosed block"),
        (String::new(), "ends without update"),
        (format!("{good}  x 99 !  oops"), "Undefined token oops"),
        (good.replace("cls", "cls  x 99 !  csl"), "Undefined token csl"),
        (format!("[ profile: nes: ] cart {good}"), "profile has changed"),
    ];
    for (presses, (source, message)) in (1..).zip(mistakes) {
        desktop.files.write("game.xf", source);
        game.says("stderr", message);
        shows_error(&game, true);
        presses_a(&game, &format!("v1 x={presses}"));
        has_paper(&game, BLUE);
    }
    desktop.files.write("game.xf", counter(1, 8));
    shows_error(&game, false);
    assert_eq!(game.close(), Some(0));
}

#[test]
fn fixing_the_file_resumes_a_game_that_has_failed() {
    let desktop = Desktop::new();
    let game = desktop.play("8 cls  oops", "--mute");
    shows_error(&game, true);
    desktop.files.write("game.xf", counter(1, 7).replace("format .", "format . boom"));
    has_paper(&game, WHITE);
    presses_a(&game, "v1 x=1");
    shows_error(&game, true);
    desktop.files.write("game.xf", counter(1, 8).replace("format .", "format . bang"));
    has_paper(&game, BLUE);
    presses_a(&game, "v1 x=2");
    game.says("stderr", "The code was changed during play, but you can try its recording with --input ");
    desktop.files.write("game.xf", counter(2, 8));
    shows_error(&game, false);
    presses_a(&game, "v2 x=3");
    assert_eq!(game.close(), Some(0));
}

#[test]
fn lists_cells_and_bytes_are_kept_unless_the_source_makes_them_differently() {
    let source = |paper: u8, table: u8, extra: &str| {
        format!(
            r#"{extra}  seen: [ ] val  seen 0 push  table: [ {table} ] val  cells: 2 alloc con  buffer: 4 bytes con
               update: [ a: btnp [
                 seen 1 push  table 1 push  cells 1 +=  buffer buffer peek 1 + poke
                 seen table cells @ buffer peek "{{}} {{}} {{}} {{}}" format .
               ] when  {paper} cls ] con"#
        )
    };
    let desktop = Desktop::new();
    let game = desktop.play(&source(8, 5, ""), "--mute");
    presses_a(&game, "[ 0 1 ] [ 5 1 ] 1 1");
    desktop.files.write("game.xf", source(7, 6, "more: 3 alloc var  0 400000 [ [ 0 ] copy 2drop ] loop"));
    has_paper(&game, WHITE);
    presses_a(&game, "[ 0 1 1 ] [ 6 1 ] 2 2");
    desktop.files.write("game.xf", source(8, 6, ""));
    has_paper(&game, BLUE);
    presses_a(&game, "[ 0 1 1 1 ] [ 6 1 1 ] 3 3");
}

#[test]
fn an_edited_asset_changes_for_all_that_hold_it() {
    let desktop = Desktop::new();
    let save = |colour, bytes: &[u8]| {
        RgbImage::from_pixel(4, 4, colour).save(desktop.files.path("dot.png")).unwrap();
        desktop.files.write("data.bin", bytes);
    };
    let source = |ink: u8| {
        format!(
            r#"dots: "dot.png" image 2 2 sheet var  late: var  held: var  "data.bin" file-bytes 2drop
               mark: [ "0" ] [ {ink} ] art con  trail: 1 1 canvas con
               draw: [
                 frame 2 == [ late "dot.png" image !  held mark !  trail target 7 cls target-screen ] when
                 0 cls  dots @ 0 0 0 spr  10 0 0 data-peek pset
                 frame 1 > [ late @ 20 0 blit  held @ 30 0 blit  trail 40 0 blit ] when
               ] con"#
        )
    };
    save(BLUE, &[8]);
    let game = desktop.play(&source(8), "--mute --scale 1");
    let shows = |colours: [Rgb<u8>; 5]| {
        game.shows("the assets", |capture| [0, 10, 20, 30, 40].map(|x| capture[(x, 0)]) == colours);
    };
    shows([BLUE, BLUE, BLUE, BLUE, WHITE]);
    save(WHITE, &[7]);
    shows([WHITE, WHITE, WHITE, BLUE, WHITE]);
    desktop.files.write("game.xf", source(7));
    shows([WHITE; 5]);
}

#[test]
fn a_loop_of_flips_keeps_its_variables_and_a_still_picture_is_drawn_afresh() {
    let source = |paper| format!("x: 0 var  [ a: btnp [ x 1 +=  x @ . ] when  {paper} cls flip ] forever");
    let desktop = Desktop::new();
    let game = desktop.play(&source(8), "--mute");
    presses_a(&game, "1.0");
    desktop.files.write("game.xf", source(8).replace("cls", "csl"));
    shows_error(&game, true);
    presses_a(&game, "2.0");
    desktop.files.write("game.xf", source(7));
    has_paper(&game, WHITE);
    presses_a(&game, "3.0");

    desktop.files.write("game.xf", "8 cls");
    shows_error(&game, true);
    game.xdotool("key F5");
    has_paper(&game, BLUE);
    shows_error(&game, false);
    desktop.files.write("game.xf", "9 9 7 pset");
    game.shows("one dot", |capture| capture[(0, 0)] == BLACK && capture[(27, 27)] == WHITE);
}

#[test]
fn drawing_at_the_prompt_opens_the_window_and_closing_it_restores_the_terminal() {
    let desktop = Desktop::new();
    let terminal = Terminal::start(&desktop.files, "repl --mute", Some(&desktop.display()));
    terminal.enter("8 cls", "<0> ok");
    let window = desktop.window();
    has_paper(&window, BLUE);
    terminal.enter("draw: [ 7 cls ] con 1", "<1> 1.0 ok");
    has_paper(&window, WHITE);
    terminal.keys(&["half an ent"]);
    terminal.shows("> half an ent");
    let _connection = window.ask_to_close();
    terminal.ends_tidily(0);
}

#[test]
fn the_prompt_reaches_into_a_running_game() {
    let desktop = Desktop::new();
    desktop.files.write("game.xf", counter(1, 8));
    let terminal = Terminal::start(&desktop.files, "game.xf --repl --mute", Some(&desktop.display()));
    let window = desktop.window();
    terminal.enter("x 41 !  draw: [ 7 cls ] con", "<0> ok");
    has_paper(&window, WHITE);
    terminal.keys(&["x @"]);
    terminal.shows("> x @");
    window.xdotool("windowfocus --sync WINDOW key z");
    terminal.shows("v1 x=42\n> x @");
    terminal.keys(&["Enter"]);
    terminal.shows("<1> 42.0 ok");
    terminal.enter("5 . [ flip ] forever", "5.0");
    terminal.keys(&["C-c"]);
    terminal.shows("ERROR: Interrupted\n");
    window.xdotool("key z");
    terminal.shows("v1 x=43");
    terminal.enter("quit", "exit");
    terminal.ends_tidily(0);
}
