//! The games and examples in `carts/`: their own tests pass, they stand the monkey, and `roms/` is current.

use std::fs;
use std::path::PathBuf;

use xfvm::Cart;

use crate::support::{Sandbox, project};

const MONKEY_FRAMES: &str = "300";

/// What a folder of the repository holds, sorted.
fn entries(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(project(folder)).into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn games() -> Vec<PathBuf> {
    entries("carts").into_iter().filter(|path| path.is_dir() && !path.ends_with("examples")).collect()
}

/// Runs `xfvm test` on each game and example, and shows all that fail.
fn test_each(options: &[&str]) {
    let examples = entries("carts/examples").into_iter().filter(|path| path.is_dir());
    let folders: Vec<_> = games().into_iter().chain(examples).collect();
    assert!(!folders.is_empty());
    let mut failures = String::new();
    for folder in folders {
        // A busy machine must not fail a frame, so the time limit is only there to end an endless loop.
        let ran =
            Sandbox::new().run(&[&["test", folder.to_str().unwrap(), "--timeout", "120"], options].concat());
        if ran.status != Some(0) {
            failures.extend([ran.out, ran.err]);
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn their_tests_pass_on_the_interpreter() {
    test_each(&["--engine", "interp"]);
}

#[test]
#[cfg(feature = "jit")]
fn their_tests_pass_on_the_jit() {
    test_each(&["--engine", "jit"]);
}

#[test]
fn they_stand_the_monkey_on_the_interpreter() {
    test_each(&["--engine", "interp", "--monkey", MONKEY_FRAMES]);
}

#[test]
#[cfg(feature = "jit")]
fn they_stand_the_monkey_on_the_jit() {
    test_each(&["--engine", "jit", "--monkey", MONKEY_FRAMES, "--seed", "1"]);
}

#[test]
fn roms_are_in_step_with_carts() {
    let mut roms = entries("roms");
    roms.retain(|path| path.extension().is_some_and(|extension| extension == "xfb"));
    for game in games() {
        let rom = project("roms").join(game.file_name().unwrap()).with_added_extension("xfb");
        let is_current = fs::read(&rom).is_ok_and(|bytes| bytes == Cart::open(&game).unwrap().bytes());
        assert!(is_current, "{} is missing or out of date: run tools/roms", rom.display());
        roms.retain(|other| *other != rom);
    }
    assert!(roms.is_empty(), "no game makes {roms:?}: run tools/roms");
}

#[test]
fn the_checker_finds_nothing_in_them() {
    assert_eq!(Sandbox::new().run(&["check", project("carts").to_str().unwrap()]).fails(0, &[]), "");
}
