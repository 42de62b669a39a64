//! A window, a connection or a display that goes without notice.

use super::desktop::{Desktop, Game};

const COUNTS_RUNS: &str = r#"
    draw: [ 8 cls  a: btnp [ runs: runs: load 0 default 1 + save  runs: load "run {}" format . ] when ] con"#;

fn loses_nothing(end: impl Fn(&Desktop, &Game)) {
    let desktop = Desktop::new();
    let captures = ["run.txt", "run.gif", "run.wav", "run.png"];
    let flags = "--mute --save-dir saves --record run.txt --gif run.gif --wav run.wav --screenshot run.png";
    let game = desktop.play(COUNTS_RUNS, flags);
    game.xdotool("key z");
    game.says("stdout", "run 1");
    end(&desktop, &game);
    assert_eq!((game.status(), desktop.read("stderr").as_str()), (Some(0), ""));

    let live = captures.map(|name| desktop.files.read(name));
    let names = std::fs::read_dir(desktop.files.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(!names.into_iter().any(|name| name.to_string_lossy().starts_with(".xfvm-")));
    let replay = "game.xf --headless --input run.txt --gif run.gif --wav run.wav --screenshot run.png";
    assert_eq!(desktop.files.run(&Vec::from_iter(replay.split(' '))).ok(), "run 1\n");
    assert!(live == captures.map(|name| desktop.files.read(name)), "the captures are whole");
    let again = ["game.xf", "--headless", "--frames", "2", "--save-dir", "saves", "--input", "press.txt"];
    assert_eq!(desktop.files.write("press.txt", "1 +a").run(&again).ok(), "run 2\n");
}

#[test]
fn a_destroyed_window_loses_nothing() {
    loses_nothing(|_, game| game.xdotool("windowclose WINDOW"));
}

#[test]
fn a_lost_connection_loses_nothing() {
    loses_nothing(|_, game| game.xdotool("windowkill WINDOW"));
}

#[test]
fn a_lost_display_loses_nothing() {
    loses_nothing(|desktop, _| desktop.end_display());
}
