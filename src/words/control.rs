//! Calling, choosing, looping and handling errors.

use super::prelude::*;
use crate::cart::listing::plain_number;
use crate::vm::compile::control::Exit;

pub const TOPIC: Topic = Topic { title: "Control", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    control(
        "call ( block -- ? )",
        "Runs a block.",
        ("2 [ 3 + ] call .", "5.0"),
        (&[Kind::Block], Course::Sequence(1), &[]),
        |code| {
            let [body] = code.bodies();
            code.run(body);
        },
    ),
    control(
        "apply ( body arguments -- ? )",
        "Pushes the arguments, then runs the body.",
        ("[ - ] [ 7 2 ] apply .", "5.0"),
        (&[Kind::Block, Kind::Block], Course::Sequence(2), &[]),
        |code| {
            let [body, arguments] = code.bodies();
            code.run(arguments);
            code.run(body);
        },
    ),
    control(
        "if ( condition then else -- ? )",
        "Runs the first block if the condition is true, and otherwise the second.",
        (r#"1 2 < [ "less" ] [ "more" ] if ."#, "less"),
        (&[Kind::Bool, Kind::Block, Kind::Block], Course::Either, &[]),
        |code| {
            let [then, otherwise] = code.bodies();
            code.choose(true, |code| code.run(then), |code| code.run(otherwise));
        },
    ),
    control(
        "when ( condition block -- ? )",
        "Runs the block if the condition is true.",
        (r#"1 2 < [ "less" . ] when"#, "less"),
        (&[Kind::Bool, Kind::Block], Course::Maybe { answer: None }, &[]),
        |code| run_if(code, true),
    ),
    control(
        "unless ( condition block -- ? )",
        "Runs the block if the condition is false.",
        (r#"1 2 > [ "no more" . ] unless"#, "no more"),
        (&[Kind::Bool, Kind::Block], Course::Maybe { answer: None }, &[]),
        |code| run_if(code, false),
    ),
    control(
        "case ( value table -- ? )",
        "Runs the block stored under the value, or else the one under `else:`, if any. A key may name a constant.",
        ("b: [ a: [ 1 . ] b: [ 2 . ] else: [ 3 . ] ] case", "2.0"),
        (&[Kind::Any, Kind::Block], Course::Case, &[]),
        |code| code.case(),
    ),
    control(
        "loop ( from to body -- ? )",
        "Runs the body with from, from + 1 and so on, while that is below `to`.",
        ("0 3 [ . ] loop", "0.0 1.0 2.0"),
        (&[Kind::Number, Kind::Number, Kind::Block], Course::offering(&[Kind::Number]), &[]),
        |code| {
            let [body] = code.bodies();
            code.count(1.0, |code, counter, _| {
                code.get(&[counter]);
                code.run(body);
            });
        },
    ),
    control(
        "loop-by ( from to step body -- ? )",
        "Like `loop`, in steps of any size but 0. A negative step counts down while above `to`.",
        ("6 0 -2 [ . ] loop-by", "6.0 4.0 2.0"),
        (&[Kind::Number, Kind::Number, Kind::Number, Kind::Block], Course::offering(&[Kind::Number]), &[]),
        |code| {
            let [body] = code.bodies();
            code.count_by(body);
        },
    ),
    control(
        "times ( n body -- ? )",
        "Runs the body n times.",
        (r#"2 [ "ho" . ] times"#, "ho ho"),
        (&[Kind::Number, Kind::Block], Course::offering(&[]), &[]),
        |code| {
            let [body] = code.bodies();
            code.add(Step::Push(Value::ZERO));
            code.add(Step::SWAP);
            code.count(1.0, |code, _, _| code.run(body));
        },
    ),
    control(
        "while ( condition body -- ? )",
        "Runs the body for as long as the condition block gives true.",
        ("1 [ dup 50 < ] [ 2 * ] while .", "64.0"),
        (&[Kind::Block, Kind::Block], Course::While, &[]),
        |code| {
            let [condition, body] = code.bodies();
            code.forever(|code, exits| {
                code.run(condition);
                code.jump_if(false, exits.done);
                code.run(body);
            });
        },
    ),
    control(
        "forever ( body -- ? )",
        "Runs the body until `break` or `return`.",
        ("1 [ 3 * dup 20 > [ break ] when ] forever .", "27.0"),
        (&[Kind::Block], Course::Forever, &[]),
        |code| {
            let [body] = code.bodies();
            code.forever(|code, _| code.run(body));
        },
    ),
    control(
        "break ( -- )",
        "Leaves the innermost loop.",
        ("0 9 [ dup 2 == [ break ] when . ] loop", "0.0 1.0"),
        (&[], Course::Exit(Exit::Break), &[]),
        |code| code.exit(Exit::Break),
    ),
    control(
        "continue ( -- )",
        "Goes on to the innermost loop's next turn.",
        ("0 3 [ dup 1 == [ drop continue ] when . ] loop", "0.0 2.0"),
        (&[], Course::Exit(Exit::Continue), &[]),
        |code| code.exit(Exit::Continue),
    ),
    control(
        "return ( -- )",
        "Leaves the word that it is in.",
        (r#"greet: [ "hi" . return "bye" . ] con  greet"#, "hi"),
        (&[], Course::Exit(Exit::Return), &[]),
        |code| code.exit(Exit::Return),
    ),
    word(
        "throw ( code -- )",
        "Raises an error with a code, unless the code is 0.",
        ("[ 7 throw ] try .", "7.0"),
        native!(|_, code: f64| if code != 0.0 {
            let message = format!("Error {} was thrown", plain_number(code));
            return Err(Fault::new(Cause::Thrown(code), message));
        }),
    )
    .checked(Rule::Throws),
    control(
        "try ( block -- ? code )",
        "Runs a block and gives 0. If it fails, puts the stack back as it was and gives the error's code.",
        ("[ 1 + ] try .", "-1.0"),
        (&[Kind::Block], Course::Try, &[Kind::Number]),
        attempt,
    ),
    word(
        "error-message ( -- string )",
        "The first line of the last error that `try` caught, or an empty string.",
        ("[ 1 + ] try drop  error-message .", "+: Stack underflow"),
        native!(|vm| -> String {
            vm.state.caught.as_ref().map(|fault| vm.headline(fault)).unwrap_or_default()
        }),
    ),
];

fn run_if(code: &mut Expander, truth: bool) {
    let ([body], done) = (code.bodies(), code.label());
    code.jump_if(!truth, done);
    code.run(body);
    code.add(Step::Label(done));
}

fn attempt(code: &mut Expander) {
    let [body] = code.bodies();
    let (handler, done) = (code.label(), code.label());
    code.apply(&support::SAVE_STACK);
    let saved = code.bind(None);
    code.add(Step::Try(handler));
    code.run(body);
    code.add(Step::EndTry);
    code.add(Step::Push(Value::ZERO));
    code.add(Step::Jump(done));
    code.add(Step::Label(handler));
    code.get(&[saved]);
    code.apply(&support::RECOVER);
    code.add(Step::Label(done));
}
