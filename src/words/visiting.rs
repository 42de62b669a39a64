//! The words that run a block to make a list, or for each element of one.

use super::prelude::*;
use crate::vm::compile::control::Turn;
use crate::vm::compile::expand::Visit;
use crate::vm::compile::intrinsic::Compare;
use crate::vm::compile::native::Native;
use crate::vm::compile::routine::Local;

pub const TOPIC: Topic = Topic { title: "Lists and blocks", is_console: false, words: WORDS };

const LIST_AND_BLOCK: &[Kind] = &[Kind::Block, Kind::Block];

const WORDS: &[Word] = &[
    control(
        "collect ( block -- list )",
        "Runs a block, and gathers what it pushes into a new list.",
        ("[ 1 2 + 4 ] collect .", "[ 3.0 4.0 ]"),
        (&[Kind::Block], Course::Collect, &[Kind::Block]),
        |code| {
            let [body] = code.bodies();
            let mark = code.new_local(None);
            code.add(Step::Mark(mark));
            code.run(body);
            code.add(Step::Gather(mark));
        },
    ),
    control(
        "each ( list body -- ? )",
        "Runs the body with each element that the list had at the start.",
        ("[ 7 8 ] [ . ] each", "7.0 8.0"),
        (LIST_AND_BLOCK, Course::offering(&[Kind::Any]), &[]),
        |code| {
            let ([body], list) = (code.bodies(), code.list_to_visit());
            code.visit(list, |code, _| code.run(body));
        },
    ),
    control(
        "each-index ( list body -- ? )",
        "Like `each`, with the index on top of the element.",
        ("[ a: b: ] [ . . ] each-index", "0.0 a: 1.0 b:"),
        (LIST_AND_BLOCK, Course::offering(&[Kind::Any, Kind::Number]), &[]),
        |code| {
            let ([body], list) = (code.bodies(), code.list_to_visit());
            code.visit(list, |code, turn| {
                code.get(&[turn.index]);
                code.run(body);
            });
        },
    ),
    control(
        "map ( list body -- list )",
        "A new list of what the body gives for each element.",
        ("[ 2 3 ] [ dup * ] map .", "[ 4.0 9.0 ]"),
        (LIST_AND_BLOCK, Course::asking(Kind::Any), &[Kind::Block]),
        |code| gather(code, |code, _, results| code.push_onto(results)),
    ),
    control(
        "filter ( list test -- list )",
        "A new list of the elements that pass a test.",
        ("[ 1 5 9 ] [ 3 > ] filter .", "[ 5.0 9.0 ]"),
        (LIST_AND_BLOCK, Course::asking(Kind::Bool), &[Kind::Block]),
        |code| {
            gather(code, |code, turn, passed| {
                code.jump_if(false, turn.exits.next);
                code.get(&[turn.element]);
                code.push_onto(passed);
            });
        },
    ),
    control(
        "keep ( list test -- )",
        "Removes the elements that fail a test. Any that the test itself adds stay.",
        ("[ 1 5 9 ] dup [ 3 > ] keep .", "[ 5.0 9.0 ]"),
        (LIST_AND_BLOCK, Course::asking(Kind::Bool), &[]),
        keep,
    ),
    control(
        "find ( list test -- x )",
        "The first element that passes a test, or Undefined.",
        ("[ 1 5 9 ] [ 3 > ] find .", "5.0"),
        (LIST_AND_BLOCK, Course::asking(Kind::Bool), &[Kind::Any]),
        |code| search(code, Value::UNDEFINED, |turn| Step::Get(turn.element)),
    ),
    control(
        "any? ( list test -- bool )",
        "Whether any element passes a test.",
        ("[ 1 5 9 ] [ 9 > ] any? .", "False"),
        (LIST_AND_BLOCK, Course::asking(Kind::Bool), &[Kind::Bool]),
        |code| search(code, Value::FALSE, |_| Step::Push(Value::TRUE)),
    ),
    control(
        "fold ( list start body -- x )",
        "Runs the body with the result so far and each element.",
        ("[ 1 2 3 ] 0 [ + ] fold .", "6.0"),
        (
            &[Kind::Block, Kind::Any, Kind::Block],
            Course::Turns(Turn { offers: &[Kind::Any; 2], answer: Some(Kind::Any), carries_answer: true }),
            &[Kind::Any],
        ),
        |code| {
            let [body] = code.bodies();
            code.add(Step::SWAP);
            let list = code.list_to_visit();
            code.visit(list, |code, _| code.run(body));
        },
    ),
    control(
        "sort-by ( list key -- list )",
        "A new list, sorted by the number or string that the block gives for each element. Ties keep their order.",
        (r#"[ "ccc" "a" "bb" ] [ length ] sort-by ."#, r#"[ "a" "bb" "ccc" ]"#),
        (LIST_AND_BLOCK, Course::asking(Kind::Any), &[Kind::Block]),
        |code| {
            gather(code, |code, turn, pairs| {
                code.push_onto(pairs);
                code.get(&[turn.element]);
                code.push_onto(pairs);
            });
            code.apply(&support::SORT_PAIRS);
        },
    ),
    control(
        "min-by ( list key -- x )",
        "The first element for which the block gives the least number or string, or Undefined if there is none.",
        (r#"[ "ccc" "a" "bb" ] [ length ] min-by ."#, "a"),
        (LIST_AND_BLOCK, Course::asking(Kind::Any), &[Kind::Any]),
        min_by,
    ),
];

/// `judge` is given each turn once the block has run, and the new list, which is then the result.
fn gather(code: &mut Expander, judge: fn(&mut Expander, Visit, Local)) {
    let [body] = code.bodies();
    let (list, results) = (code.list_to_visit(), code.new_list());
    code.visit(list, |code, turn| {
        code.run(body);
        judge(code, turn, results);
    });
    code.get(&[results]);
}

/// Gives what `found` pushes for the first element that passes the test, or else `missing`.
fn search(code: &mut Expander, missing: Value, found: fn(Visit) -> Step) {
    let [test] = code.bodies();
    let list = code.list_to_visit();
    code.add(Step::Push(missing));
    let result = code.declare();
    code.visit(list, |code, turn| {
        code.run(test);
        code.jump_if(false, turn.exits.next);
        code.add(found(turn));
        code.add(Step::Assign(result));
        code.add(Step::Jump(turn.exits.done));
    });
    code.get(&[result]);
}

fn keep(code: &mut Expander) {
    let [test] = code.bodies();
    code.apply(&support::AS_BLOCK);
    code.add(Step::Shuffle(1, &[0, 0]));
    let (original, list, rejected) = (code.bind(None), code.list_to_visit(), code.new_list());
    code.visit(list, |code, turn| {
        code.run(test);
        code.jump_if(true, turn.exits.next);
        code.get(&[turn.index]);
        code.push_onto(rejected);
    });
    code.get(&[original, list, rejected]);
    code.apply(&support::REMOVE_REJECTED);
}

/// Whether a key sorts before the least so far, which is Undefined at first. NaNs go last.
const IS_LEAST: Native = native!(|vm, key: Value, least: Value| -> bool {
    let is_first = least == Value::UNDEFINED;
    match vm.heap.order(if is_first { key } else { least }, key)? {
        _ if is_first => true,
        Some(order) => order.is_gt(),
        None => key.as_number().is_some_and(|number| !number.is_nan()),
    }
})
.known_as(Intrinsic::Compare(Compare::Less));

fn min_by(code: &mut Expander) {
    let ([key_of], list) = (code.bodies(), code.list_to_visit());
    let [least, best] = [(); 2].map(|()| {
        code.add(Step::Push(Value::UNDEFINED));
        code.declare()
    });
    code.visit(list, |code, turn| {
        code.run(key_of);
        let key = code.bind(None);
        code.get(&[key, least]);
        code.apply(&IS_LEAST);
        code.jump_if(false, turn.exits.next);
        code.get(&[key, turn.element]);
        code.add(Step::Assign(best));
        code.add(Step::Assign(least));
    });
    code.get(&[best]);
}
