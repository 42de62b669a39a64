//! What the console's keys and a reload do to saves.

use super::{has_paper, presses_a};
use crate::window::desktop::Desktop;
use crate::window::{BLUE, WHITE};

/// A scores 100, and B scores 5.
const PLAY: &str = r#"[ id: "g" ] cart
    update: [ a: btnp [ 100 game-over  "a" . ] when  b: btnp [ 5 game-over  "b" . ] when  8 cls ] con"#;

fn scores_less_after_loading_a_state(desktop: &Desktop, keeper: &str, flags: &str) {
    let game = desktop.play(&format!("{keeper}  {PLAY}"), &format!("--mute --save-dir saves {flags}"));
    has_paper(&game, BLUE);
    game.xdotool("key F6");
    presses_a(&game, "a");
    game.xdotool("key F7 x");
    game.says("stdout", "b\n");
    assert_eq!(game.close(), Some(0));
}

fn best(desktop: &Desktop) -> String {
    desktop.files.run(&["eval", r#"[ id: "g" ] cart  best: load ."#, "--save-dir", "saves"]).ok()
}

#[test]
fn stepping_back_does_not_lower_a_best_score_and_the_recording_knows() {
    let desktop = Desktop::new();
    let keeper = "game-over: [ best: load 0 default max  dup .  best: swap save ] con";
    scores_less_after_loading_a_state(&desktop, keeper, "--record run.txt");
    assert_eq!(best(&desktop), "100.0\n");
    assert_eq!(desktop.files.run(&["game.xf", "--headless", "--input", "run.txt"]).ok(), "100.0\nb\n");
}

#[test]
fn a_best_score_that_a_variable_has_forgotten_is_kept_in_a_copy() {
    let desktop = Desktop::new();
    let keeper =
        "best: best: load 0 default var  game-over: [ best @ max  best over !  best: swap save ] con";
    scores_less_after_loading_a_state(&desktop, keeper, "");
    assert!(desktop.read("stderr").contains("saves/cart-g.save.earlier-1"));
    assert_eq!(best(&desktop), "5.0\n");
    desktop.files.write("saves/cart-g.save", desktop.files.read("saves/cart-g.save.earlier-1"));
    assert_eq!(best(&desktop), "100.0\n");
}

#[test]
fn code_that_is_refused_saves_nothing_and_an_edited_id_picks_its_own_saves() {
    let source = |id: &str, extra: &str| {
        format!(r#"[ id: "{id}" ] cart  update: [ a: btnp [ best: 100 save  "{id}" . ] when  {extra} ] con"#)
    };
    let desktop = Desktop::new();
    let game = desktop.play(&source("old", "8 cls"), "--mute --save-dir saves");
    presses_a(&game, "old");
    desktop.files.write("game.xf", source("g", "7 cls"));
    has_paper(&game, WHITE);
    presses_a(&game, "g");
    desktop.files.write("game.xf", source("g", "best: 0 save  oops"));
    game.says("stderr", "oops");
    assert_eq!(game.close(), Some(0));
    assert_eq!(best(&desktop), "100.0\n");
}
