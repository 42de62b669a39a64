//! `xfvm export`.

use std::env::consts::EXE_SUFFIX;
use std::fs;

use crate::support::{Ran, Sandbox};

fn play(sandbox: &Sandbox, game: &str, arguments: &[&str]) -> Ran {
    sandbox.command_of(sandbox.path(&format!("{game}{EXE_SUFFIX}")), arguments).output().unwrap().into()
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "an export is a folder there")]
fn an_exported_game_plays_alone_as_its_source_does() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "stars"]).ok();
    sandbox.run(&["shot", "stars", "--frame", "20", "--seed", "3", "-o", "source.png"]).ok();
    sandbox.run(&["export", "stars", "-o", "game"]).ok();
    fs::remove_dir_all(sandbox.path("stars")).unwrap();
    play(&sandbox, "game", &["--headless", "--frames", "20", "--seed", "3", "--screenshot", "game.png"]).ok();
    assert!(sandbox.read("game.png") == sandbox.read("source.png"));
    play(&sandbox, "game", &["build", "x.xf"]).fails(2, &["unexpected argument"]);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "other systems add an extension to each name")]
fn it_keeps_its_sources_saves_and_replaces_only_an_earlier_export() {
    let sandbox = Sandbox::new();
    sandbox.write("count.xf", "runs: runs: load 0 default 1 + save  runs: load .").write("notes", "mine");
    assert_eq!(sandbox.run(&["run", "count.xf", "--save-dir", "saves"]).ok(), "1.0\n");
    sandbox.write("old.xf", "").run(&["export", "old.xf", "-o", "game"]).ok();
    sandbox.run(&["export", "count.xf", "-o", "game"]).ok();
    sandbox.write("broken.xf", "[").run(&["export", "broken.xf", "-o", "game"]).fails(1, &["Unclosed block"]);
    assert_eq!(play(&sandbox, "game", &["--save-dir", "saves"]).ok(), "2.0\n");

    for taken in ["notes", "count.xf", "saves"] {
        sandbox.run(&["export", "count.xf", "-o", taken]).fails(2, &[taken, "not an exported game"]);
    }
    assert_eq!(sandbox.read("notes"), b"mine");
    sandbox.run(&["export", "count.xf", "-o", "no/game"]).fails(1, &["no/game: Can't write the game"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_damaged_game_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", "1 .").run(&["export", "a.xf", "-o", "game"]).ok();
    // Another process damages it: a file that this one has had open for writing may be too busy to run.
    let damage = |from_end: u64| {
        let offset = fs::metadata(sandbox.path("game")).unwrap().len() - from_end;
        sandbox.shell(&format!("printf zzzz | dd of=game bs=1 seek={offset} conv=notrunc")).ok();
    };
    damage(24);
    play(&sandbox, "game", &[]).fails(1, &["Damaged cart"]);
    damage(12);
    play(&sandbox, "game", &[]).fails(1, &["its length is wrong"]);
}
