//! `xfvm repl` and `--repl`, from a pipe and at a terminal.

#[cfg(target_os = "linux")]
pub mod terminal;

use crate::support::{Ran, Sandbox};

fn repl(entries: &str) -> Ran {
    Sandbox::new().run_with_input(&["repl"], entries)
}

#[test]
fn the_stack_is_shown_after_each_entry_on_a_line_of_its_own() {
    assert_eq!(
        repl("2 3\n+\n\"a\" write\n.").ok(),
        "<2> 2.0 3.0 ok\n<1> 5.0 ok\na\n<1> 5.0 ok\n5.0\n<0> ok\n"
    );
    assert_eq!(repl("").ok(), "");
    assert_eq!(repl("\u{FEFF}1\r\nquit\r\n2\r\n").ok(), "<1> 1.0 ok\n");
}

#[test]
fn an_entry_goes_on_while_a_bracket_a_string_or_a_comment_is_open() {
    assert_eq!(repl("[ 1 # ]\n2 ] \"a\nb\" ( c\n) 3\n").ok(), "<3> [ 1.0 2.0 ] \"a\\nb\" 3.0 ok\n");
    repl("] [\n").fails(0, &["Unmatched ]"]);
    repl("1\n[ 2\n").fails(0, &["Unclosed block", "<repl>:1:1"]);
}

#[test]
fn an_error_leaves_the_stack_as_it_was() {
    let ran = repl("[ 1 ] \"a\" upper\n2drop 0 300000 [ [ 0 ] copy 2drop ] loop 7 oops\n\"\\q\"\n\n");
    assert_eq!(ran.out, "<2> [ 1.0 ] \"A\" ok\n".repeat(2));
    ran.fails(0, &["ERROR: Undefined token oops", "ERROR: Unknown escape"]);
}

#[test]
fn a_constant_can_be_defined_again_and_its_users_follow() {
    let entries = "n: 1 con  f: [ n 10 * ] con  f\nn: 2 con  f\nf: [ 0 ] con  f  n: 5 var  n @\n";
    assert_eq!(repl(entries).ok().lines().last(), Some("<4> 10.0 20.0 0.0 5.0 ok"));
    repl("dup: 1 con").fails(0, &["Constant Redefinition", "reserved"]);
}

#[test]
fn names_includes_jobs_and_typed_lines_work_across_entries() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.xf", "twice: [ 2 * ] con");
    let entries = "4 [ a: ] let\n\"lib.xf\" include\n[ a twice ] spawn [ ] on-done\ninput\nhello\na\n";
    let out = sandbox.run_with_input(&["repl"], entries).ok();
    assert_eq!(out.lines().last(), Some("<3> 8.0 \"hello\" 4.0 ok"));
}

#[test]
fn the_profile_and_the_timeout_apply() {
    let ran =
        Sandbox::new().run_with_input(&["repl", "--profile=nes", "--timeout=1"], "7 2 /\n[ ] forever\n1");
    assert_eq!(ran.out, "<1> 3 ok\n<2> 3 1 ok\n");
    ran.fails(0, &["Timed out: the entry"]);
}

#[test]
fn with_no_display_drawing_works_after_one_warning() {
    let ran = repl("1 2 7 pset\n1 2 pget  flip frame\n");
    assert_eq!((ran.out.as_str(), ran.err.lines().count()), ("<0> ok\n<2> 7.0 2.0 ok\n", 1));
}

#[test]
fn without_a_window_a_game_moves_only_when_an_entry_flips() {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", "x: 0 var  step: 1 con  update: [ x step +=  frame 9 == [ x @ . ] when ] con");
    let entries = "x @\n3 [ flip ] times  x @\nstep: 10 con\n";
    let out = sandbox.run_with_input(&["game.xf", "--headless", "--repl", "--frames", "9"], entries).ok();
    assert_eq!(out, "<1> 1.0 ok\n<2> 1.0 4.0 ok\n<2> 1.0 4.0 ok\n54.0\n");
}

#[test]
fn a_game_that_has_failed_can_be_looked_at_and_mended() {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", "x: 0 var  update: [ x 1 +=  missing ] con");
    let entries = "flip x @\nmissing: [ ] con\nflip x @\n";
    let ran = sandbox.run_with_input(&["game.xf", "--headless", "--repl"], entries);
    assert_eq!(ran.out.lines().last(), Some("<2> 1.0 2.0 ok"));
    assert_eq!(ran.fails(0, &["Undefined token missing"]).matches("ERROR").count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn at_a_terminal_there_is_completion_history_and_ctrl_c() {
    let sandbox = Sandbox::new();
    let terminal = terminal::Terminal::start(&sandbox, "repl", None);
    terminal.enter("long-name: [ 6", "long-name: [ 6\n");
    terminal.keys(&["7 * ] con", "Enter"]);
    terminal.shows("<0> ok\n>");
    terminal.keys(&["long-n", "Tab", "Enter"]);
    terminal.shows("> long-name\n<1> 42.0 ok\n>");
    assert!(terminal.screen(true).contains("\x1b[36mlong-name"));

    for (endless, mark) in [("[ ] forever", "3.0"), ("[ flip ] forever", "4.0"), ("input", "5.0")] {
        terminal.enter(&format!("drop {mark} . {endless}"), &format!("\n{mark}\n"));
        terminal.keys(&["C-c"]);
        terminal.shows(&format!("1 | drop {mark} . {endless}"));
        terminal.enter(&format!("{mark} ."), &format!("\n{mark}\n<1> 42.0 ok\n>"));
    }
    terminal.keys(&["abandoned", "C-c"]);
    terminal.shows("> abandoned\n>");
    terminal.keys(&["C-d"]);
    terminal.ends_tidily(0);

    let terminal = terminal::Terminal::start(&sandbox, "repl", None);
    terminal.keys(&["Up", "Enter"]);
    terminal.shows("> 5.0 .\n5.0\n");
}
