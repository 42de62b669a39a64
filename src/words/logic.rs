//! Comparing, and combining conditions. True is 0.

use std::cmp::Ordering;

use super::prelude::*;
use crate::vm::compile::intrinsic::Compare;

pub const TOPIC: Topic = Topic { title: "Comparing and logic", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "== ( a b -- bool )",
        "Whether two values are equal. Strings and blocks are compared by content.",
        (r#"[ 1 "a" ] [ 1 "a" ] == ."#, "True"),
        support::EQUAL,
    ),
    word(
        "!= ( a b -- bool )",
        "Whether two values differ.",
        ("1 2 != .", "True"),
        native!(|vm, a: Value, b: Value| -> bool { !vm.heap.equal(a, b) })
            .pure()
            .known_as(Intrinsic::Compare(Compare::NotEqual)),
    ),
    word(
        "same? ( a b -- bool )",
        "Like `==`, but two blocks are the same only if they are one block.",
        ("[ 1 ] [ 1 ] same? .", "False"),
        support::SAME,
    ),
    word(
        "< ( a b -- bool )",
        "Whether a is less than b. Both are numbers, or both are strings.",
        ("1 2 < .", "True"),
        support::LESS,
    ),
    word(
        "> ( a b -- bool )",
        "Whether a is greater than b.",
        (r#""b" "a" > ."#, "True"),
        native!(|vm, a: Value, b: Value| -> bool { vm.heap.order(a, b)?.is_some_and(Ordering::is_gt) })
            .pure()
            .known_as(Intrinsic::Compare(Compare::Greater)),
    ),
    word(
        "<= ( a b -- bool )",
        "Whether a is less than or equal to b.",
        ("2 2 <= .", "True"),
        native!(|vm, a: Value, b: Value| -> bool { vm.heap.order(a, b)?.is_some_and(Ordering::is_le) })
            .pure()
            .known_as(Intrinsic::Compare(Compare::LessOrEqual)),
    ),
    word(
        ">= ( a b -- bool )",
        "Whether a is greater than or equal to b.",
        ("1 2 >= .", "False"),
        native!(|vm, a: Value, b: Value| -> bool { vm.heap.order(a, b)?.is_some_and(Ordering::is_ge) })
            .pure()
            .known_as(Intrinsic::Compare(Compare::GreaterOrEqual)),
    ),
    word(
        "and ( a b -- bool )",
        "Whether both conditions are true.",
        ("True False and .", "False"),
        native!(|_, a: bool, b: bool| -> bool { a && b }).pure().known_as(Intrinsic::And),
    ),
    word(
        "or ( a b -- bool )",
        "Whether either condition is true.",
        ("True False or .", "True"),
        native!(|_, a: bool, b: bool| -> bool { a || b }).pure().known_as(Intrinsic::Or),
    ),
    word(
        "not ( condition -- bool )",
        "The opposite of a condition.",
        ("False not .", "True"),
        native!(|_, condition: bool| -> bool { !condition }).pure().known_as(Intrinsic::Not),
    ),
    control(
        "and-then ( condition block -- bool )",
        "Like `and`, but the block gives the second condition and runs only if the first is true.",
        (r#"False [ "skipped" . True ] and-then ."#, "False"),
        (&[Kind::Bool, Kind::Block], Course::Maybe { answer: Some(Kind::Bool) }, &[Kind::Bool]),
        |code| ask_second_if(code, true),
    ),
    control(
        "or-else ( condition block -- bool )",
        "Like `or`, but the block gives the second condition and runs only if the first is false.",
        ("False [ 1 2 < ] or-else .", "True"),
        (&[Kind::Bool, Kind::Block], Course::Maybe { answer: Some(Kind::Bool) }, &[Kind::Bool]),
        |code| ask_second_if(code, false),
    ),
    word(
        "defined? ( x -- bool )",
        "Whether a value is anything but Undefined.",
        ("[ ] hp: get defined? .", "False"),
        support::IS_DEFINED,
    ),
    word(
        "default ( x fallback -- x )",
        "The value, or the fallback if it is Undefined.",
        ("Undefined 3 default .", "3.0"),
        native!(|_, value: Value, fallback: Value| -> Value {
            if value == Value::UNDEFINED { fallback } else { value }
        })
        .pure()
        .known_as(Intrinsic::Default),
    ),
];

/// Runs the block for a second condition if the first has this truth, and otherwise gives the first.
fn ask_second_if(code: &mut Expander, truth: bool) {
    let [body] = code.bodies();
    let second = |code: &mut Expander| {
        code.run(body);
        code.apply(&support::TRUTH);
    };
    code.choose(truth, second, |code| code.add(Step::Push(Value::bool(!truth))));
}
