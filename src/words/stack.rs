//! Moving values about on the stack.

use super::prelude::*;

pub const TOPIC: Topic = Topic { title: "Stack", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    special(
        "dup ( a -- a a )",
        "Copies the top value.",
        ("1 dup .s", "<2> 1.0 1.0 ok"),
        Action::Shuffle(1, &[0, 0]),
    ),
    special(
        "drop ( a -- )",
        "Discards the top value.",
        ("1 2 drop .s", "<1> 1.0 ok"),
        Action::Shuffle(1, &[]),
    ),
    special(
        "swap ( a b -- b a )",
        "Exchanges the top two values.",
        ("1 2 swap .s", "<2> 2.0 1.0 ok"),
        Action::Shuffle(2, &[1, 0]),
    ),
    special(
        "over ( a b -- a b a )",
        "Copies the second value to the top.",
        ("1 2 over .s", "<3> 1.0 2.0 1.0 ok"),
        Action::Shuffle(2, &[0, 1, 0]),
    ),
    special(
        "rot ( a b c -- c b a )",
        "Reverses the top three values. Standard Forth's `rot` is `dig`.",
        ("1 2 3 rot .s", "<3> 3.0 2.0 1.0 ok"),
        Action::Shuffle(3, &[2, 1, 0]),
    ),
    special(
        "dig ( a b c -- b c a )",
        "Brings the third value to the top.",
        ("1 2 3 dig .s", "<3> 2.0 3.0 1.0 ok"),
        Action::Shuffle(3, &[1, 2, 0]),
    ),
    special(
        "bury ( a b c -- c a b )",
        "Puts the top value third.",
        ("1 2 3 bury .s", "<3> 3.0 1.0 2.0 ok"),
        Action::Shuffle(3, &[2, 0, 1]),
    ),
    special(
        "nip ( a b -- b )",
        "Discards the second value.",
        ("1 2 nip .s", "<1> 2.0 ok"),
        Action::Shuffle(2, &[1]),
    ),
    special(
        "tuck ( a b -- b a b )",
        "Copies the top value to below the second.",
        ("1 2 tuck .s", "<3> 2.0 1.0 2.0 ok"),
        Action::Shuffle(2, &[1, 0, 1]),
    ),
    special(
        "2dup ( a b -- a b a b )",
        "Copies the top two values.",
        ("1 2 2dup .s", "<4> 1.0 2.0 1.0 2.0 ok"),
        Action::Shuffle(2, &[0, 1, 0, 1]),
    ),
    special(
        "2drop ( a b -- )",
        "Discards the top two values.",
        ("1 2 3 2drop .s", "<1> 1.0 ok"),
        Action::Shuffle(2, &[]),
    ),
    control(
        "grab ( n -- x )",
        "Copies the value n places down, where 0 is the top.",
        ("7 8 9 2 grab .", "7.0"),
        (&[Kind::Number], Course::Grab, &[Kind::Any]),
        |code| code.grab(),
    ),
    word("depth ( -- n )", "How many values are on the stack.", ("7 8 depth .", "2.0"), support::DEPTH)
        .checked(Rule::ChangesDepth),
    word(
        "clear ( ? -- )",
        "Empties the stack.",
        ("7 8 clear .s", "<0> ok"),
        native!(|vm| vm.stacks.data.truncate(0)).open(),
    )
    .checked(Rule::ChangesDepth),
];
