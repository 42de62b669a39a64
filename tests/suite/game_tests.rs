//! `xfvm test`.

use crate::support::Sandbox;

/// It uses the names of two test words for itself.
const WALKER: &str = "
x: 0 var  frames: 0 var  jumps: 0 var
hold: [ 3 ] con
update: [ frames 1 +=  right: btn [ x hold += ] when  a: btnp [ jumps 1 += ] when ] con
draw: [ screen 0 61440 memset  screen x @ + 7 poke ] con
age: [ frames @ ] con";

const FLIPPER: &str = "x: 0 var  [ right: btn [ x 3 += ] when  screen x @ + 7 poke  flip ] forever";

fn with_tests(game: &str, tests: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("game/main.xf", game).write("game/main.test.xf", format!("\"main.xf\" include\n{tests}"));
    sandbox
}

#[track_caller]
fn passes(sandbox: &Sandbox, count: usize) {
    for engine in ["interp", "jit"] {
        let out = sandbox.run(&["test", "--engine", engine]).ok();
        assert!(out.contains(&format!("{count} passed, 0 failed")), "{out}");
    }
}

#[test]
fn the_game_is_built_in_the_profile_and_language_that_are_asked_for() {
    let game = "x: 32767 var  update: [ x 1 +=  x @ 0 < [ 1 throw ] when ] con";
    let sandbox = with_tests(game, r#""wraps" [ x @ 1 + 0 < True expect ] test  unused: [ 1 sin ] con"#);
    sandbox.run(&["test"]).fails(1, &[]);
    sandbox.run(&["test", "--profile", "nes"]).ok();
    sandbox.run(&["check", "game/main.test.xf"]).ok();
    sandbox.run(&["check", "game/main.test.xf", "--profile", "nes"]).fails(1, &["Needs fractions"]);
    sandbox.run(&["test", "--monkey", "2"]).ok();
    let ran = sandbox.run(&["test", "--monkey", "2", "--profile", "nes"]);
    let shown = ran.out.clone() + &ran.fails(1, &[]);
    assert!(shown.contains("main.xf --profile nes --input"), "{shown}");

    sandbox.write("old/game.forth", ": update 7 0 0 7 pset drop ;");
    sandbox.write("old/a.test.xf", r#""game.forth" include  "draws" [ 1 frames  0 0 pget 7 expect ] test"#);
    sandbox.run(&["test", "old"]).fails(1, &[]);
    sandbox.run(&["test", "old", "--lang", "forth"]).ok();
}

#[test]
fn each_test_starts_fresh_and_the_game_keeps_its_names() {
    let tests = r#"
        "walks" [ right: hold  5 frames  x @ 15 expect  frame 5 expect  right: release  2 frames  x @ 15 expect ] test
        "is fresh" [ x @ 0 expect  age 0 expect  3 frames  age 3 expect  x @ 0 expect ] test
        "taps" [ 2 [ a: tap  1 frames ] times  4 frames  jumps @ 2 expect ] test
        "is a bot" [ [ x @ 100 < ] [ right: tap  1 frames ] while  frame 34 expect  later 1 expect ] test
        "binds" [ 2 [ frames: ] let  frames 2 expect  3 [ tap: ] [ tap 3 expect ] with ] test
        later: 1 con"#;
    passes(&with_tests(WALKER, tests), 5);
}

#[test]
fn a_failure_names_its_place_and_the_other_tests_still_run() {
    let tests = "\"wrong\" [ [ 2 frames  x @ 1 expect ] try ] test\n\"right\" [ \"hello\" . ] test";
    let ran = with_tests(WALKER, tests).run(&["test", "game"]);
    assert!(
        ran.out
            .starts_with("FAILED game/main.test.xf: wrong\nok     game/main.test.xf: right\n       hello\n")
    );
    ran.fails(1, &["ERROR: expect: Expected 1.0 but found 0.0", "game/main.test.xf:2:29", "after frame 2"]);
}

#[test]
fn an_error_in_the_game_fails_the_test() {
    let sandbox =
        with_tests("update: [ frame 3 == [ oops ] when ] con", "\"runs\" [ [ 9 frames ] try ] test");
    let parts = ["Undefined token oops", "game/main.xf:1:24", "in frame 3, run from game/main.test.xf:2:14"];
    sandbox.run(&["test"]).fails(1, &parts);
    sandbox.write("game/main.xf", "5 frames").run(&["test"]).fails(1, &["Undefined token frames"]);
    sandbox.write("game/main.xf", "update: [ [ ] forever ] con");
    sandbox.run(&["test", "--timeout", "0.2"]).fails(1, &["Timed out"]);
}

#[test]
fn snapshots_are_accepted_compared_and_explained() {
    let sandbox = with_tests(WALKER, r#""walks" [ right: hold  5 frames  "walked" snapshot ] test"#);
    let exists = |ending: &str| sandbox.path(&format!("game/snapshots/walked.{ending}")).exists();
    sandbox.run(&["test"]).fails(1, &["walked.png is missing", "--update"]);
    assert!(!exists("png") && exists("actual.png"));
    assert!(sandbox.run(&["test", "--update"]).ok().contains("wrote game/snapshots/walked.png"));
    passes(&sandbox, 1);

    sandbox.write("right.txt", "1 +right");
    sandbox.run(&["shot", "game", "--frame", "5", "--input", "right.txt", "-o", "shot.png"]).ok();
    assert_eq!(sandbox.read("shot.png"), sandbox.read("game/snapshots/walked.png"));

    sandbox.write("game/main.xf", WALKER.replace("[ 3 ]", "[ 4 ]"));
    sandbox.run(&["test"]).fails(1, &["2 pixels differ from game/snapshots/walked.png"]);
    let diff = xfvm::Picture::read_png(sandbox.path("game/snapshots/walked.diff.png")).unwrap();
    assert_eq!((0..256).filter(|&x| diff.pixel(x, 0) != Some(0)).collect::<Vec<_>>(), [15, 20]);
    sandbox.write("game/main.xf", WALKER).run(&["test"]).ok();
    assert!(!exists("actual.png") && !exists("diff.png"));
}

#[test]
fn two_screens_cannot_be_accepted_under_one_name() {
    let sandbox = with_tests(WALKER, r#""both" [ "a" snapshot  1 frames  "a" snapshot ] test"#);
    sandbox.run(&["test", "--update"]).fails(1, &["1 pixel differs", "has this name too"]);
}

#[test]
fn it_drives_a_game_that_flips_and_a_built_cart() {
    let tests = r#""walks" [ right: hold  5 frames  x @ 15 expect  screen 15 + peek 7 expect ] test"#;
    for game in [FLIPPER, WALKER] {
        let sandbox = with_tests(game, tests);
        sandbox.run(&["build", "game", "-o", "rom.xfb"]).ok();
        passes(sandbox.write("rom.test.xf", format!("\"rom.xfb\" include {tests}")), 2);
    }
}

#[test]
fn code_around_the_game_runs_in_order() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.xf", "twice: [ 2 * ] con").write("bot.xf", "\"game.xf\" include  goal: x @ 1 + con");
    sandbox.write("game.xf", "x: start twice var  [ flip ] forever");
    let text =
        r#""lib.xf" include  start: 4 con  "game.xf" include  "bot.xf" include  "t" [ goal 9 expect ] test"#;
    passes(sandbox.write("a.test.xf", text), 1);
}

#[test]
fn tests_take_none_of_a_small_carts_space() {
    let tests = format!("\"long\" [ \"{}\" drop  32767 1 + -32768 expect ] test", "x".repeat(5_000));
    passes(&with_tests("[ profile: chip8: ] cart  update: [ ] con", &tests), 1);
}

#[test]
fn a_recording_replays_with_its_seed() {
    let game = format!("luck: 1000000 rnd con  {WALKER}");
    let sandbox = with_tests(&game, "");
    sandbox.write("game/walk.txt", "1 +right\n4 -right +a");
    let record = ["--input", "game/walk.txt", "--seed", "9", "--frames", "6", "--record", "game/run.txt"];
    sandbox.run(&[&["run", "game", "--headless"], &record[..]].concat()).ok();
    let luck = sandbox.run(&["eval", "1000000 rnd .", "--seed", "9"]).ok();
    let tests = format!(
        r#""main.xf" include
        "recording" [ "run.txt" replay  luck {luck} expect  x @ 9 expect  jumps @ 1 expect  frame 6 expect ] test
        "scripts" [ 2 frames  "walk.txt" replay  "walk.txt" replay  x @ 18 expect  frame 10 expect ] test"#
    );
    passes(sandbox.write("game/main.test.xf", tests), 2);
    sandbox.write("game/main.test.xf", r#""main.xf" include "late" [ 1 frames "run.txt" replay ] test"#);
    sandbox.run(&["test"]).fails(1, &["run.txt starts from a fresh console"]);
}

#[test]
fn the_monkey_saves_the_way_to_an_error() {
    let game = "n: 0 var  update: [ b: btnp left: btn and [ n 1 += ] when  n @ 5 == [ 7 throw ] when ] con";
    let sandbox = with_tests(game, "");
    let found =
        sandbox.run(&["test", "--monkey", "5000"]).fails(1, &["Error 7", "--input game/main.monkey-0.txt"]);
    assert_eq!(found.matches("ERROR").count(), 1);
    let replayed = sandbox.run(&["run", "game", "--headless", "--input", "game/main.monkey-0.txt"]);
    assert!(!replayed.fails(1, &["Error 7"]).contains("warning"));
    let out = sandbox.write("sound.xf", WALKER).run(&["test", "sound.xf", "--monkey", "200"]).ok();
    assert!(out.contains("1 passed, 0 failed; 200 frames"), "{out}");
}

#[test]
fn the_monkey_leaves_a_test_s_helpers_alone() {
    let sandbox = with_tests(WALKER, "");
    sandbox.write("game/bot.fs", ": update ;").write("game/bot.test.xf", r#""bot.fs" include"#);
    assert!(sandbox.run(&["test", "--monkey", "9"]).ok().contains("1 passed, 0 failed; 9 frames"));
    assert!(sandbox.run(&["test", "game/bot.test.xf", "--monkey", "9"]).ok().contains("bot.fs: monkey"));
}

#[test]
fn a_test_reads_and_sets_a_forth_game_s_variables() {
    let sandbox = Sandbox::new();
    let run = |game: &str, body: &str| {
        let test = format!("\"main.fs\" include\n\"t\" [ {body} ] test");
        sandbox.write("main.fs", game).write("a.test.xf", test).run(&["test"])
    };
    let body = r#""-9 x !" forth  4 frames  "x @ 7" forth  7 expect  -5 expect"#;
    run("variable x  : update 1 x +! ;", body).ok();
    run("variable x  : play 1 begin dup x +! flip again ;  play", body).ok();
    run("variable x", r#""y @" forth"#).fails(1, &["y: Undefined word", "a.test.xf:2:13"]);
    run("", r#""flip" forth"#).fails(1, &["waits for a frame"]);
}

#[test]
fn a_comparison_in_place_of_expect_fails() {
    let sandbox = with_tests(WALKER, r#""compares" [ x @ 0 == ] test"#);
    for engine in ["interp", "jit"] {
        sandbox.run(&["test", "--engine", engine]).fails(1, &["ends with a Bool", "`expect`"]);
    }
    passes(&with_tests("True  update: [ dup drop ] con", r#"False  "waits" [ 2 frames ] test"#), 1);
}

#[test]
fn finding_nothing_to_run_is_a_failure() {
    Sandbox::new().run(&["test"]).fails(1, &["There are no test files here"]);
    Sandbox::new()
        .run(&["test", "absent"])
        .fails(1, &[if cfg!(windows) { "absent: " } else { "absent: No such file" }]);
    with_tests(WALKER, "")
        .run(&["test"])
        .fails(1, &["main.test.xf: There are no tests here", "`test` declares one"]);
    let sandbox = with_tests(WALKER, r#""bad" [ 1 2 expect ] test  "good" [ ] test"#);
    assert!(sandbox.run(&["test", "--filter", "goo"]).ok().contains("1 passed, 0 failed"));
    sandbox.run(&["test", "--filter", "ugly"]).fails(1, &["No test has \"ugly\""]);
}

#[test]
fn every_test_word_does_what_its_example_says() {
    let sandbox = Sandbox::new();
    for name in [
        "test",
        "hold",
        "release",
        "tap",
        "move-mouse",
        "type-text",
        "frames",
        "expect",
        "snapshot",
        "replay",
        "forth",
    ] {
        let entry = sandbox.run(&["words", name]).ok();
        let (code, result) = entry.lines().last().unwrap().split_once("  # => ").unwrap();
        let out = sandbox.write("a.test.xf", format!("\"t\" [ {code} ] test")).run(&["test"]).ok();
        let printed: Vec<_> = out.lines().filter_map(|line| line.strip_prefix("       ")).collect();
        assert_eq!(printed.join(" "), result, "{name}");
        sandbox.run(&["eval", name]).fails(1, &[&format!("`{name}` works only in a `.test.xf` file")]);
    }
}
