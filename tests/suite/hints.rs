//! What an error says of a wrong value: which argument it is, and where it came from.

use xfvm::{Cart, Language};

use crate::language::outcome;
use crate::support::Sandbox;

/// The error's lines below the source, which are the same from source and from a cart on both engines.
fn notes(source: &str) -> String {
    let cart = Cart::from_source(source, Language::XForth).unwrap();
    let error = outcome(&cart).unwrap().1.expect(source).to_string();
    error.lines().filter(|line| line.starts_with("  = ")).collect()
}

#[track_caller]
fn each_shows(part: &str, is_shown: bool, sources: &[&str]) {
    for source in sources {
        let notes = notes(source);
        assert_eq!(notes.contains(part), is_shown, "{source}\n{notes}");
    }
}

#[test]
fn val_is_advised_only_where_a_con_spilled() {
    let spills = [
        "bag: [ 1 2 ] con  bag 3 push",
        "bag: [ ] con  bag 3 push",
        "bag: [ hp: 3 ] con  bag hp: get",
        "bag: [ 1 2 ] con  bag 0 at",
        "bag: [ 1 2 ] con  bag [ . ] each",
        "bag: [ 1 2 ] copy con  bag length",
        "n: 2 con  bag: [ 1 n ] con  bag 1 2 + push",
        "bag: [ 1 2 ] con  add: [ [ list: x: ] let  True [ list x push ] when ] con  bag 3 add",
    ];
    each_shows("`val`: `bag` is named with `con`", true, &spills);
    let others = [
        "5 x: get",
        "n: 5 con  n x: get",
        "bag: [ 1 2 ] con  bag 5 x: get",
        "double: [ 2 * ] con  3 double x: get",
        "x: 1 var  x @ 3 push",
        "name: [ \"a\" ] con  name 2 *",
    ];
    each_shows("`val`", false, &others);
}

#[test]
fn the_missing_key_is_named() {
    let misses = [
        "[ hp: 3 ] mp: get 1 +",
        "t: [ hp: 3 ] val  t mp: get t xp: get drop 1 -",
        "t: [ hp: 3 ] val  mana: [ t mp: get ] con  mana t xp: get drop 0 7 pset",
        "stat: [ [ ] swap get ] con  mp: stat [ m: ] let  m abs",
        "[ mp: ] [ [ ] swap get 1 + ] each",
        "m: [ ] mp: get var  m @ 1 +",
        "mp: load 1 +",
    ];
    each_shows("`mp:`", true, &misses);
    each_shows("`\"mp\"`", true, &["[ ] \"m\" \"p\" append get 1 +"]);
    let others = ["[ ] mp: get drop  x: var  x @ 1 +", "[ ] mp: get drop  \"a\" to-number 1 +"];
    each_shows("mp:", false, &others);
}

#[test]
fn the_wrong_argument_is_named() {
    for (source, note) in [
        (r#"0 0 "8" 8 7 rectfill"#, "the String is `w` in `rectfill ( x y w h colour -- )`"),
        (r#""a" 0 "a" 7 print"#, "the String is `y` in"),
        (r#"1 "a" +"#, "the String is `b` in"),
        (r#"n: "a" var  0 n @ [ ] loop"#, "the String is `to` in"),
        ("3 [ ] map", "the Number is `list` in"),
    ] {
        each_shows(note, true, &[source]);
    }
    Sandbox::new().write("a.xf", r#"0 0 "8" 8 7 rectfill"#).run(&["check", "a.xf"]).fails(1, &["is `w` in"]);
}

#[test]
fn the_checker_lets_a_program_keep_its_own_names() {
    let source = "show-it: [ lerp @ . ] con  setup: [ lerp: 5 var ] con  go: [ True [ setup ] when show-it ] con\n\
        early: [ 3 [ 1 ] times . ] con  False [ early ] when  times: [ drop ] con  early go\n\
        def: [ 0 var ] con  min: def  min @ .";
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.write("a.xf", source).run(&["a.xf"]).ok(), "3.0\n5.0\n0.0\n");
    sandbox.run(&["check", "a.xf"]).ok();
}
