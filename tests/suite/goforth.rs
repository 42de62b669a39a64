//! goforth and the first draft, each from source and from a cart, on both engines.

use xfvm::{Cart, Console, Error, Language};

use crate::language::outcome;
use crate::support::Sandbox;

fn run(language: Language, source: &str) -> (String, Option<Error>) {
    match Cart::from_source(source, language) {
        Ok(cart) => outcome(&cart).unwrap_or_else(|why| panic!("{source}\n{why}")),
        Err(error) => (String::new(), Some(error)),
    }
}

#[track_caller]
fn prints(language: Language, cases: &[(&str, &str)]) {
    for &(source, printed) in cases {
        assert_eq!(run(language, source), (printed.into(), None), "{source}");
    }
}

/// Each case has the column of its error.
#[track_caller]
fn fails(language: Language, cases: &[(&str, u32, &str)]) {
    for &(source, column, message) in cases {
        let error = run(language, source).1.unwrap_or_else(|| panic!("{source} gave no error"));
        assert_eq!((error.message(), error.place()), (message, Some(("<source>", 1, column))), "{source}");
    }
}

#[test]
fn stack_words_and_the_second_stack() {
    let cases = [
        ("1 dup . . 2 3 drop .", "112"),
        ("1 2 swap . . 3 4 over . . .", "12343"),
        ("1 2 3 rot . . .", "132"),
        ("1 2 3 cross cross . back . back .", "123"),
        (": hide cross ; : seek back ; 4 hide 5 hide seek seek . .", "45"),
        (": next over over + ; 1 1 next next next . . . . .", "53211"),
    ];
    prints(Language::Goforth, &cases);
}

#[test]
fn integers_are_64_bit_and_division_truncates() {
    let cases = [
        ("7 2 + . 7 2 - . 7 2 * . 7 2 / . 7 2 mod .", "951431"),
        ("-7 2 / . -7 2 mod . 7 -2 / . 7 -2 mod .", "-3-1-31"),
        ("9007199254740993 .", "9007199254740993"),
        ("9223372036854775807 1 + .", "-9223372036854775808"),
        ("-9223372036854775808 -1 mod .", "0"),
        ("9 1 2 < . 1 2 > . 2 2 = . -1 1 < . 1 2 = . .", "101109"),
    ];
    prints(Language::Goforth, &cases);
}

#[test]
fn definitions_span_lines_and_if_nests() {
    let sign =
        ": sign\n dup 0 < if drop 45 else\n 0 = if 48 else 43 then\n then emit\n;\n-5 sign 0 sign 5 sign";
    let cases = [
        (sign, "-0+"),
        ("0 if 1 if 1 . else 2 . then else 3 . then -2 if 4 . then 0 if 5 . then", "34"),
        (": fact dup 1 > if dup 1 - fact * then ; 20 fact .", "2432902008176640000"),
        ("early : early 1 . ;", "1"),
        (": down dup if 1 - down then ; 101000 down .", "0"),
        ("( a (nested) comment\n over lines ) 1 . (tight) 2 .", "12"),
        ("#!/usr/bin/env xfvm\n1 .", "1"),
    ];
    prints(Language::Goforth, &cases);
}

#[test]
fn goto_takes_any_label_of_its_word_or_the_top_level() {
    let cases = [
        ("3 @ top dup . 1 - dup if top goto then", "321"),
        ("end goto 1 . @ end 2 .", "2"),
        (": count @ again dup . 1 - dup if again goto then drop ; 2 count 3 count", "21321"),
        ("1 2 3 4 @ more . dup 1 > if more goto then .", "4321"),
        ("inside goto 0 if @ inside 1 . else 2 . then 3 .", "13"),
        ("0 test goto @ body 1 + dup . @ test dup 3 < if body goto then", "123"),
        ("a cross c goto @ a 1 . b cross @ c 3 . back goto @ b 2 .", "3132"),
        (": pick if x else y then goto @ x 1 . @ y 2 . ; 1 pick 0 pick", "122"),
        (": leave 7 cross out goto 1 . ; : outer 8 leave 2 . ; 9 outer 3 . @ out . . back .", "897"),
        (": again dup if top goto then ; 3 @ top dup . 1 - again", "321"),
    ];
    prints(Language::Goforth, &cases);
}

#[test]
fn goforth_errors_name_the_word_and_the_place() {
    let cases = [
        ("1 . dupe", 5, "Undefined token dupe"),
        ("1 +", 3, "+: Stack underflow"),
        ("1 back", 3, "back: Stack underflow"),
        ("if then", 1, "if: Stack underflow"),
        ("goto", 1, "goto: Stack underflow"),
        ("1 0 /", 5, "/: Division by zero"),
        ("1 0 mod", 5, "mod: Division by zero"),
        ("-1 emit", 4, "emit: -1 is not the code of a character"),
        ("9223372036854775808", 1, "9223372036854775808: The number doesn't fit in 64 bits"),
        ("99 goto", 4, "goto: 99 is not a label"),
        (": w @ in ; in goto", 15, "goto: The label is inside another word"),
        (": w w 1 ; w", 5, "w: Call stack overflow, the standard profile allows 100000 calls deep"),
        (": w ; : w ;", 9, "w: Already defined, and words and labels are unique"),
        ("@ w : w ;", 7, "w: Already defined, and words and labels are unique"),
        (": a @ top ; : b @ top ;", 19, "top: Already defined, and words and labels are unique"),
        (": dup ;", 3, "dup: Already defined, as a built-in word"),
        (": 5 ;", 3, "5: A number can't be a name"),
        ("1 @", 3, "@: A name must follow it"),
        (": w 1", 3, "Unclosed definition, a ; is missing"),
        (": a : b ;", 5, "Definitions don't nest, a ; is missing before this one"),
        ("1 ;", 3, "Unmatched ;, no definition is open"),
        (": w if ; then", 5, "Unclosed if, a then is missing"),
        ("1 if : w then ; then", 10, "Unmatched then, no if is open"),
        ("1 if else else then", 11, "Unmatched else, this if has one"),
        ("1 ( (a) ", 3, "Unclosed comment, a ) is missing"),
    ];
    fails(Language::Goforth, &cases);
    for source in ["@ top 1 top goto", "@ top 1 cross top goto"] {
        assert!(run(Language::Goforth, source).1.unwrap().message().contains("Stack overflow"));
    }
    let (printed, error) = run(Language::Goforth, ": inner swop ;\n: outer inner 2 ;\n1 . outer");
    let error = error.unwrap().to_string();
    assert_eq!(printed, "1");
    assert!(
        error.contains("in inner, called at <source>:2:9") && error.contains("did you mean `swap`?"),
        "{error}"
    );
}

#[test]
fn goforth_draws_with_the_consoles_words_and_may_hide_them() {
    let source = ": line 5 ; : draw 9 . ; @ top frame line 7 pset 1 btn . flip top goto";
    let mut console = Console::new(&Cart::from_source(source, Language::Goforth).unwrap());
    console.step().unwrap();
    console.press("right".parse().unwrap());
    console.step().unwrap();
    assert_eq!([1, 2, 3].map(|x| console.picture().pixel(x, 5)), [Some(7), Some(7), Some(0)]);
    assert_eq!(console.take_output(), "01");
}

#[test]
fn the_command_runs_goforth_by_extension_and_reads_keys() {
    let sandbox = Sandbox::new();
    sandbox.write("upper.gof", "@ next key dup -1 > if 32 - emit next goto then");
    sandbox.run(&["build", "upper.gof"]).ok();
    for file in ["upper.gof", "upper.xfb"] {
        assert_eq!(sandbox.run_with_input(&[file], "abc").ok(), "ABC");
    }
    assert!(sandbox.run(&["info", "upper.xfb"]).ok().contains("language: goforth"));
    sandbox.run(&["upper.gof", "--profile", "nes"]).fails(1, &["for X-Forth only"]);
    sandbox.run(&["eval", "--lang", "goforth", "--timeout", "0.1", "@ a a goto"]).fails(1, &["<eval>:1:"]);
}

#[test]
fn the_first_draft_has_one_for_true() {
    let cases = [
        ("1 2 < 1 2 > 2 2 == 2 2 != .s", "<4> 1.0 0.0 1.0 0.0 ok\n"),
        ("7 2 + 3 - 4 * 5 / show dup drop . .s", "4.8\n4.8\n<0> ok\n"),
        ("1 0 / . -.5 . 1e16 . 1e999 .", "0.0\n-0.5\n1e+16\ninf\n"),
    ];
    prints(Language::Draft, &cases);
    let cases = [
        ("1 2 swap", 5, "Unknown token swap"),
        ("True", 1, "Unknown token True"),
        ("1 [2]", 3, "Unknown token [2]"),
        ("1 <", 3, "<: Stack underflow"),
        ("dup", 1, "dup: Stack underflow"),
        ("show", 1, "show: Stack underflow"),
    ];
    fails(Language::Draft, &cases);
}

#[test]
fn a_forth_file_in_standard_forth_is_pointed_to_the_flag() {
    let sandbox = Sandbox::new();
    let ran = sandbox.write("square.forth", "3 .\n: square dup * ;").run(&["square.forth"]);
    assert_eq!(ran.out, "3.0\n");
    ran.fails(1, &["ERROR: Unknown token :\n", "square.forth:2:1", "--lang forth"]);
    sandbox.run(&["absent.forth"]).fails(1, &["ERROR: absent.forth: Source File Not Found"]);
}
