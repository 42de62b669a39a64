//! The command with programs that need no screen: its output, input and exit statuses.

use crate::support::Sandbox;

#[test]
fn a_program_runs_up_to_its_error() {
    let sandbox = Sandbox::new();
    let ran = sandbox.write("game.xf", "half: [ 2 / ] con\n1 .\nhalf\n2 .\n").run(&["game.xf"]);
    assert_eq!(ran.out, "1.0\n");
    let expected = "\
ERROR: /: Stack underflow
 --> game.xf:1:11
  |
1 | half: [ 2 / ] con
  |           ^
  |
  = in half, called at game.xf:3:1
  = hint: its values come before it: `/ ( a b -- n )`
";
    assert_eq!(ran.fails(1, &[]), expected);
    sandbox.run(&["build", "game.xf"]).ok();
    assert_eq!(sandbox.run(&["game.xfb"]).fails(1, &[]), expected);
}

#[test]
fn a_missing_file_is_status_1_and_wrong_usage_is_2() {
    let sandbox = Sandbox::new();
    for command in ["run", "build", "info", "disasm"] {
        assert_eq!(
            sandbox.run(&[command, "game.xf"]).fails(1, &[]),
            "ERROR: game.xf: Source File Not Found\n"
        );
    }
    // With no file, `run` opens the launcher, and `build` takes the working directory.
    sandbox.run(&["run"]).fails(2, &["no display"]);
    sandbox.run(&["build"]).fails(1, &["main.xf: Source File Not Found"]);
    sandbox.run(&["info"]).fails(2, &["<FILE>"]);
    sandbox.write("empty/notes.txt", "").run(&["empty"]).fails(1, &["main.xf: Source File Not Found"]);
    for flag in ["--lang", "--profile", "--engine"] {
        sandbox.run(&["eval", "1 .", flag, "other"]).fails(2, &["possible values"]);
    }
    assert_eq!(sandbox.run(&["eval", "-1 . quit 2 ."]).ok(), "-1.0\n");
    assert_eq!(sandbox.write("empty.xf", "").run(&["empty.xf"]).ok(), "");
    assert!(sandbox.run(&["--version"]).ok().starts_with("xfvm "));
}

#[test]
fn keys_and_lines_come_from_standard_input() {
    let program = "key . key? . key . input . input . input . key . key? .";
    let printed = Sandbox::new().run_with_input(&["eval", program], "aéone\r\nlast").ok();
    assert_eq!(printed, "97.0\nTrue\n233.0\none\nlast\nUndefined\n-1.0\nFalse\n");
}

#[test]
fn a_time_out_can_not_be_caught_and_says_where_the_program_was() {
    let program = "spin: [ [ ] forever ] con\n[ [ spin ] try drop ] forever";
    Sandbox::new().run(&["eval", program, "--timeout", "0.5"]).fails(1, &["<eval>:"]);
}

#[test]
fn an_include_is_looked_for_beside_its_file_and_then_in_the_working_directory() {
    let sandbox = Sandbox::new();
    sandbox.write("game/main.xf", r#""a.xf" include "b.xf" include "game/a.xf" include"#);
    sandbox
        .write("game/a.xf", r#""beside" ."#)
        .write("a.xf", r#""hidden" ."#)
        .write("b.xf", r#""working" ."#);
    assert_eq!(sandbox.run(&["game"]).ok(), "beside\nworking\n");
}

#[test]
fn disasm_lists_each_instruction_with_its_place() {
    let listing =
        Sandbox::new().write("a.xf", "up: [ 100 + ] con\n\"hi\" True").run(&["disasm", "a.xf"]).ok();
    let expected = r#"a.xf:
000000  1:1      symbol    up:
000002  1:5      open      [
000003  1:7      number      100
000006  1:11     word        +
000007  1:13     close     ]
000008  1:15     word      con
000009  2:1      string    "hi"
00000b  2:6      bool      True
"#;
    assert_eq!(listing, expected);
}

#[test]
fn words_shows_one_word_or_all() {
    let sandbox = Sandbox::new();
    let entry = sandbox.run(&["words", "-"]).ok();
    assert_eq!(entry, "- ( a b -- n )\n    Subtracts b from a.\n    7 2 - .  # => 5.0\n");
    let all = sandbox.run(&["words"]).ok();
    assert!(all.contains(&entry));
    sandbox.run(&["words", "swop"]).fails(1, &["No built-in word is called swop", "did you mean `swap`?"]);

    let listed = sandbox.run(&["eval", "mine: 1 con  words"]).ok();
    let headings = all.lines().filter(|line| line.ends_with(')') && !line.starts_with(' '));
    let names: Vec<&str> = headings.filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(listed.split_whitespace().collect::<Vec<_>>(), [&["mine"], &names[..]].concat());
    let asked: String = names.iter().map(|name| format!("\"{name}\" to-symbol dup sig help\n")).collect();
    assert_eq!(sandbox.write("ask.xf", asked).run(&["ask.xf"]).ok().lines().count(), 3 * names.len());
}
