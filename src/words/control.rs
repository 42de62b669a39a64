//! Calling, choosing, looping and handling errors.

use super::prelude::*;
use crate::cart::listing::plain_number;

pub const TOPIC: Topic = Topic { title: "Control", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    special(
        "call ( block -- ? )",
        "Runs a block.",
        ("2 [ 3 + ] call .", "5.0"),
        Action::Control(Control::Call),
    ),
    special(
        "apply ( body arguments -- ? )",
        "Pushes the arguments, then runs the body.",
        ("[ - ] [ 7 2 ] apply .", "5.0"),
        Action::Control(Control::Apply),
    ),
    special(
        "if ( condition then else -- ? )",
        "Runs the first block if the condition is true, and otherwise the second.",
        (r#"1 2 < [ "less" ] [ "more" ] if ."#, "less"),
        Action::Control(Control::If),
    ),
    special(
        "when ( condition block -- ? )",
        "Runs the block if the condition is true.",
        (r#"1 2 < [ "less" . ] when"#, "less"),
        Action::Control(Control::When),
    ),
    special(
        "unless ( condition block -- ? )",
        "Runs the block if the condition is false.",
        (r#"1 2 > [ "no more" . ] unless"#, "no more"),
        Action::Control(Control::Unless),
    ),
    special(
        "case ( value table -- ? )",
        "Runs the block stored under the value, or else the one under `else:`, if any. A key may name a constant.",
        ("b: [ a: [ 1 . ] b: [ 2 . ] else: [ 3 . ] ] case", "2.0"),
        Action::Control(Control::Case),
    ),
    special(
        "loop ( from to body -- ? )",
        "Runs the body with from, from + 1 and so on, while that is below `to`.",
        ("0 3 [ . ] loop", "0.0 1.0 2.0"),
        Action::Control(Control::Loop),
    ),
    special(
        "loop-by ( from to step body -- ? )",
        "Like `loop`, in steps of any size but 0. A negative step counts down while above `to`.",
        ("6 0 -2 [ . ] loop-by", "6.0 4.0 2.0"),
        Action::Control(Control::LoopBy),
    ),
    special(
        "times ( n body -- ? )",
        "Runs the body n times.",
        (r#"2 [ "ho" . ] times"#, "ho ho"),
        Action::Control(Control::Times),
    ),
    special(
        "while ( condition body -- ? )",
        "Runs the body for as long as the condition block gives true.",
        ("1 [ dup 50 < ] [ 2 * ] while .", "64.0"),
        Action::Control(Control::While),
    ),
    special(
        "forever ( body -- ? )",
        "Runs the body until `break` or `return`.",
        ("1 [ 3 * dup 20 > [ break ] when ] forever .", "27.0"),
        Action::Control(Control::Forever),
    ),
    special(
        "break ( -- )",
        "Leaves the innermost loop.",
        ("0 9 [ dup 2 == [ break ] when . ] loop", "0.0 1.0"),
        Action::Control(Control::Break),
    ),
    special(
        "continue ( -- )",
        "Goes on to the innermost loop's next turn.",
        ("0 3 [ dup 1 == [ drop continue ] when . ] loop", "0.0 2.0"),
        Action::Control(Control::Continue),
    ),
    special(
        "return ( -- )",
        "Leaves the word that it is in.",
        (r#"greet: [ "hi" . return "bye" . ] con  greet"#, "hi"),
        Action::Control(Control::Return),
    ),
    word(
        "throw ( code -- )",
        "Raises an error with a code, unless the code is 0.",
        ("[ 7 throw ] try .", "7.0"),
        native!(|_, code: f64| if code != 0.0 {
            let message = format!("Error {} was thrown", plain_number(code));
            return Err(Fault::new(Cause::Thrown(code), message));
        }),
    ),
    special(
        "try ( block -- ? code )",
        "Runs a block and gives 0. If it fails, puts the stack back as it was and gives the error's code.",
        ("[ 1 + ] try .", "-1.0"),
        Action::Control(Control::Try),
    ),
    word(
        "error-message ( -- string )",
        "The first line of the last error that `try` caught, or an empty string.",
        ("[ 1 + ] try drop  error-message .", "+: Stack underflow"),
        native!(|vm| -> String { vm.caught.as_ref().map(|fault| vm.headline(fault)).unwrap_or_default() }),
    ),
];
