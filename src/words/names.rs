//! Defining names, and using variables.

use super::prelude::*;
use crate::vm::compile::control::Definer;

pub const TOPIC: Topic = Topic { title: "Names and variables", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    control(
        "con ( symbol x -- )",
        "Defines a constant. If it is a block, using the name calls it, which makes a word.",
        ("double: [ 2 * ] con  21 double .", "42.0"),
        (&[Kind::Symbol, Kind::Any], Course::Define(Definer::Con), &[]),
        |code| code.define(Definer::Con),
    ),
    control(
        "val ( symbol x -- )",
        "Defines a constant that is always pushed, even if it is a block. Use it for lists and tables.",
        ("primes: [ 2 3 5 ] val  primes length .", "3.0"),
        (&[Kind::Symbol, Kind::Any], Course::Define(Definer::Val), &[]),
        |code| code.define(Definer::Val),
    ),
    control(
        "var ( symbol x -- )",
        "Declares a variable, whose name pushes its address. With no value it holds Undefined.",
        ("score: 10 var  score @ .", "10.0"),
        (&[Kind::Symbol, Kind::Any], Course::Define(Definer::Var), &[]),
        |code| code.define(Definer::Var),
    ),
    word("@ ( address -- x )", "Reads a variable.", ("lives: 3 var  lives @ .", "3.0"), support::FETCH),
    word(
        "! ( address x -- )",
        "Writes a variable. The address comes first.",
        ("lives: 3 var  lives 5 !  lives @ .", "5.0"),
        support::STORE,
    ),
    control(
        "+= ( address n -- )",
        "Adds to a variable.",
        ("score: 10 var  score 5 +=  score @ .", "15.0"),
        (&[Kind::Any, Kind::Number], Course::Adjust, &[]),
        |code| code.adjust(&support::ADD),
    ),
    control(
        "-= ( address n -- )",
        "Subtracts from a variable.",
        ("lives: 3 var  lives 1 -=  lives @ .", "2.0"),
        (&[Kind::Any, Kind::Number], Course::Adjust, &[]),
        |code| code.adjust(&support::SUBTRACT),
    ),
    word(
        "alloc ( n -- address )",
        "Reserves n cells that hold 0. Their address moves with `+` and `-`.",
        ("row: 8 alloc con  row 2 + 7 !  row 2 + @ .", "7.0"),
        native!(|vm, count: Unsigned| -> Value { vm.allocate_cells(count.length()?)? }),
    ).checked(Rule::ReservesCells),
    control(
        "let ( ? names -- )",
        "Takes a value for each name, and binds them to the end of the enclosing block or file.",
        ("7 2 [ a: b: ] let  a b - .", "5.0"),
        (&[Kind::Block], Course::Let, &[]),
        |code| code.bind_names(),
    ),
    control(
        "with ( ? names body -- ? )",
        "Takes a value for each name, and runs the body with them bound. If the body uses none of the names, the values stay on the stack.",
        ("7 2 [ a: b: ] [ a b - ] with .", "5.0"),
        (&[Kind::Block, Kind::Block], Course::With, &[]),
        |code| code.with(),
    ),
    word(
        "include ( string -- ? )",
        "Puts a source file's code here, once, when the cart is built. It looks beside this file, then in the working directory.",
        (r#"[ "lib" ".xf" append include ] try ."#, "-11.0"),
        native!(|_, _name: Str| return Err(needs_literal(r#""lib.xf" include"#))).open(),
    ).checked(Rule::ChangesDepth),
    word(
        "cart ( table -- )",
        "Sets the cart's `title:`, `author:`, `id:` and `profile:` when it is built.",
        (r#"[ title: "Dot" profile: nes: ] cart  7 2 / ."#, "3"),
        native!(|_, _details: BlockId| return Err(needs_literal(r#"[ title: "Dot" ] cart"#))),
    ),
];

fn needs_literal(example: &str) -> Fault {
    Fault::new(
        Cause::Misplaced,
        format!("It acts when the cart is built, so it needs a literal, as in {example}"),
    )
}
