//! The `std/` library: how its files are found, and what needs a pad to try. Its examples are unit tests.

use crate::support::Sandbox;

const IN_16_BITS: [&str; 7] = ["scenes", "text", "panels", "menu", "dialogue", "colours", "helpers"];

fn includes(names: &[&str]) -> String {
    names.iter().map(|name| format!("\"std/{name}.xf\" include\n")).collect()
}

/// Runs a test of a game on both engines.
#[track_caller]
fn assert_passes(game: &str, test: &str) {
    let folder = Sandbox::new();
    let test = format!("\"main.xf\" include\npress: [ tap 2 frames ] con\n\"it\" [ {test} ] test");
    folder.write("main.xf", game).write("main.test.xf", test);
    for engine in ["interp", if cfg!(feature = "jit") { "jit" } else { "auto" }] {
        folder.run(&["test", "--engine", engine]).ok();
    }
}

#[test]
fn all_its_files_go_together_and_pass_the_checker() {
    let folder = Sandbox::new();
    folder.write("all.xf", includes(&IN_16_BITS) + &includes(&["particles", "effects", "maths"]));
    folder.write("nes.xf", includes(&IN_16_BITS) + "[ profile: nes: ] cart");
    folder.write("chip8.xf", includes(&["menu"]) + "[ profile: chip8: ] cart");
    assert_eq!(folder.run(&["check"]).fails(0, &[]), "");
    folder.run(&["all.xf"]).ok();
}

#[test]
fn a_file_is_included_once_and_its_cart_stands_alone() {
    let folder = Sandbox::new();
    folder.write("main.xf", r#""std/colours.xf" include "./std/../std/colours.xf" include  red ."#);
    folder.run(&["build", "-o", "game.xfb"]).ok();
    // The cart has the code that it was built with, whatever files there are later.
    assert_eq!(folder.write("std/colours.xf", "red: 1 con").run(&["game.xfb"]).ok(), "29.0\n");
}

#[test]
fn a_games_own_file_wins_wherever_it_is_included_from() {
    let folder = Sandbox::new();
    folder.write("game/main.xf", r#""parts/a.xf" include  "std/text.xf" include  mine ."#);
    folder.write("game/parts/a.xf", includes(&["text", "menu"])).write("game/std/text.xf", "mine: 7 con");
    assert_eq!(folder.run(&["game"]).ok(), "7.0\n");
    assert!(!folder.run(&["disasm", "game"]).ok().contains("centred"));
}

#[test]
fn a_test_may_include_what_its_game_has_and_more() {
    let folder = Sandbox::new();
    folder.write("main.xf", includes(&["colours"]) + "draw: [ red cls ] con");
    folder.run(&["build", "-o", "game.xfb"]).ok();
    for game in ["main.xf", "game.xfb"] {
        let test = r#""it" [ 1 frames  0 0 pget [ red ] collect pick expect ] test"#;
        folder.write("a.test.xf", format!("{}{game:?} include {test}", includes(&["colours", "helpers"])));
        folder.run(&["test"]).ok();
        folder.run(&["check"]).ok();
    }
}

#[test]
fn mistakes_name_the_library() {
    let fails = |code: &str, parts: &[&str]| Sandbox::new().run(&["eval", code]).fails(1, parts);
    fails(r#""std/scene.xf" include"#, &["Source File Not Found", "the library has std/scenes.xf, "]);
    fails(
        r#""std/text.xf" include shadows: text-edge"#,
        &["nearest is shadow:", "std/text.xf:", "text-edges"],
    );
    fails("1 2 3 centred", &[r#"write `"std/text.xf" include`"#]);
    let forth = Sandbox::new().run(&["eval", "--lang", "forth", "include std/text.xf"]);
    forth.fails(1, &["std/text.xf"]);
}

#[test]
fn the_words_command_shows_its_words_and_files() {
    let words = |name: &str| Sandbox::new().run(&["words", name]).ok();
    assert!(words("centred").starts_with("centred ( value y colour -- )\n    Prints each line"));
    assert!(words("teal").ends_with("It needs \"std/colours.xf\" include\n"));
    assert!(words("std/menu.xf").contains("\nupdate-menu: ["));
}

#[test]
fn a_menu_goes_round_and_runs_what_is_chosen() {
    let game = includes(&["menu"])
        + r#"got: 0 var  none: [ ] new-menu val
             menu: [ "a" [ got 1 ! ] "b" [ got 2 ! ] [ got @ ] [ got 3 ! ] ] new-menu val
             update: [ menu update-menu  none update-menu ] con
             draw: [ menu 0 0 draw-menu  none 0 0 draw-menu ] con"#;
    let test = "up: press a: press  got @ 3 expect  down: press start: press  got @ 1 expect
                down: hold 16 frames  menu cursor: get 2 expect  none menu-size nip 0 expect";
    assert_passes(&game, test);
}

#[test]
fn dialogue_is_typed_a_page_at_a_time_and_in_order() {
    let game = includes(&["dialogue"])
        + r#"[ profile: nes: ] cart  steps: [ ] val
             page: [ dialogue-page drop dialogue-letters typed ] con
             update: [ update-dialogue ] con  draw: [ draw-dialogue ] con"#;
    let test = r#"
        "one\ntwo\nthree\nfour" say  [ steps 1 push ] after-talk
        "Well?" "" [ "No" [ ] "Yes" [ "Good" say ] ] ask  "" say  "Bye" "Ann" say-as
        2 frames  page "on" expect
        a: press  page "one\ntwo\nthree" expect
        a: press  9 frames  page "four" expect  steps [ ] expect
        a: press  9 frames  steps [ 1 ] expect
        down: press a: press  9 frames  page "Good" expect
        a: press a: press  9 frames  page "Bye" expect
        a: press  talking? False expect
        "Go on?" "" [ "No" [ stop-talking ] ] ask  "Never said" say
        9 frames a: press  talking? False expect"#;
    assert_passes(&game, test);
}

#[test]
fn the_dialogue_box_can_go_to_the_top_with_its_name_and_its_menu() {
    let game =
        includes(&["dialogue"]) + "update: [ update-dialogue ] con  draw: [ 9 cls  draw-dialogue ] con";
    // Each of these is a corner of a border: the name's, the box's, and then the menu's.
    let test = r#"
        "Tea?" "Ann" [ "No" [ ] ] ask  9 frames  9 230 pget 7 expect  9 9 pget 9 expect
        dialogue-style place: top: set  1 frames  9 230 pget 9 expect
        9 9 pget 7 expect  9 25 pget 7 expect  246 78 pget 7 expect  246 80 pget 9 expect"#;
    assert_passes(&game, test);
}

#[test]
fn a_scenes_age_starts_again_and_never_wraps() {
    let game = includes(&["scenes"])
        + "[ profile: nes: ] cart  second: [ ] val  first: [ update: [ 3 after? [ second enter ] when ] ] val
           update: [ update-scene ] con  draw: [ draw-scene ] con";
    let test = "1 frames  first enter  2 frames  first in-scene? True expect
                3 frames  second in-scene? True expect  scene-age @ 2 expect
                scene-age 32766 !  5 frames  scene-age @ 32767 expect";
    assert_passes(&game, test);
}

#[test]
fn particles_fall_slow_down_and_end() {
    let game = includes(&["particles"])
        + "update: [ update-particles ] con  draw: [ draw-particles ] con
           0 0 8 0 [ life: 3 drag: 0.5 gravity: 2 ] particle  0 0 0 0 [ life: 0 shape: ring: ] particle";
    let test = "2 frames  particles length 1 expect  particles 0 at dup x: get 6 expect  y: get 5 expect
                1 frames  particles [ ] expect";
    assert_passes(&game, test);
}
