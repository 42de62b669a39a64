//! Blocks as tables of key, value pairs.

use super::prelude::*;
use crate::vm::compile::native::{Argument, Native};

pub const TOPIC: Topic = Topic { title: "Tables", is_console: false, words: WORDS };

const GET: Native = native!(|vm, table: BlockId, key: Value| -> Value {
    vm.heap.get(table, key).unwrap_or_else(|| vm.heap.miss(key))
})
.known_as(Intrinsic::Get);

const SET: Native = native!(|vm, table: BlockId, key: Value, value: Value| vm.heap.set(table, key, value)?)
    .changing_lists()
    .known_as(Intrinsic::Set);

const WORDS: &[Word] = &[
    word(
        "get ( table key -- x )",
        "The value under a key, or Undefined.",
        ("[ hp: 3 ] hp: get .", "3.0"),
        GET,
    ),
    word(
        "need ( table key -- x )",
        "Like `get`, but a missing key is an error, which names it and the nearest key.",
        ("[ hp: 3 ] hp: need .", "3.0"),
        native!(|vm, table: BlockId, key: Value| -> Value {
            vm.heap.get(table, key).ok_or_else(|| missing_key(vm, table, key))?
        })
        .known_as(Intrinsic::Need),
    ),
    word(
        "set ( table key x -- )",
        "Stores a value under a key. A new key goes at the end.",
        ("[ hp: 3 ] dup mp: 5 set .", "[ hp: 3.0 mp: 5.0 ]"),
        SET,
    ),
    control(
        "change ( table key block -- )",
        "Gives the block the value under a key, or Undefined, and stores its result there.",
        ("[ hp: 3 ] dup hp: [ 2 * ] change .", "[ hp: 6.0 ]"),
        (&[Kind::Block, Kind::Any, Kind::Block], Course::Convert, &[]),
        |code| {
            let ([body], key) = (code.bodies(), code.bind(None));
            code.apply(&support::AS_BLOCK);
            let table = code.bind(None);
            code.get(&[table, key]);
            code.apply(&GET);
            code.run(body);
            code.get(&[table, key]);
            code.add(Step::Shuffle(3, &[1, 2, 0]));
            code.apply(&SET);
        },
    ),
    word(
        "add-to ( table key n -- )",
        "Adds to the number under a key, which starts from 0 if the key is new.",
        ("[ hp: 3 ] dup hp: -1 add-to .", "[ hp: 2.0 ]"),
        native!(|vm, table: BlockId, key: Value, amount: f64| {
            match vm.heap.find_key(table, key) {
                Some(pair) => {
                    let sum = vm.number(f64::take(vm, vm.heap.value_at(table, pair))? + amount);
                    vm.heap.set_value_at(table, pair, sum);
                }
                None => vm.heap.add_pair(table, key, vm.number(0.0 + amount))?,
            }
        })
        .changing_lists()
        .known_as(Intrinsic::AddTo),
    ),
    word(
        "has? ( table key -- bool )",
        "Whether a table has a key.",
        ("[ hp: 3 ] mp: has? .", "False"),
        native!(|vm, table: BlockId, key: Value| -> bool { vm.heap.find_key(table, key).is_some() })
            .known_as(Intrinsic::Has),
    ),
    word(
        "delete ( table key -- )",
        "Removes a key and its value, if the key is there.",
        ("[ hp: 3 mp: 5 ] dup hp: delete .", "[ mp: 5.0 ]"),
        native!(|vm, table: BlockId, key: Value| vm.heap.delete(table, key)?).changing_lists(),
    ),
    word(
        "merge ( a b -- new )",
        "A new table with the keys of a, and then the other keys of b. Where both have a key, b's value wins.",
        ("[ hp: 3 mp: 5 ] [ mp: 9 xp: 0 ] merge .", "[ hp: 3.0 mp: 9.0 xp: 0.0 ]"),
        native!(|vm, a: BlockId, b: BlockId| -> BlockId { merge(&mut vm.heap, a, b)? }),
    ),
    word(
        "keys ( table -- list )",
        "A new list of the keys, in order.",
        ("[ hp: 3 mp: 5 ] keys .", "[ hp: mp: ]"),
        native!(|vm, table: BlockId| -> Vec<Value> { column(&vm.heap, table, 0)? }),
    ),
    word(
        "values ( table -- list )",
        "A new list of the values, in order.",
        ("[ hp: 3 mp: 5 ] values .", "[ 3.0 5.0 ]"),
        native!(|vm, table: BlockId| -> Vec<Value> { column(&vm.heap, table, 1)? }),
    ),
];

fn column(heap: &Heap, table: BlockId, side: usize) -> Outcome<Vec<Value>> {
    let count = heap.block(table).length() / 2;
    heap.reserve(Heap::block_bytes(count))?;
    let mut values = Vec::with_capacity(count);
    values.extend(heap.pairs(table).map(|pair| pair[side]));
    Ok(values)
}

fn merge(heap: &mut Heap, a: BlockId, b: BlockId) -> Outcome<BlockId> {
    heap.check_is_table(a)?;
    heap.check_is_table(b)?;
    // Nothing else has the copy yet, so it is safe to start again if the heap has to be collected.
    let merged = heap.copy_block(a)?;
    for position in (0..heap.items(b).len()).step_by(2) {
        let (key, value) = (heap.items(b)[position], heap.items(b)[position + 1]);
        // Of two pairs with one key, the first counts.
        let value = heap.get(b, key).unwrap_or(value);
        heap.set(merged, key, value)?;
    }
    Ok(merged)
}

/// Comparing spellings takes the square of their length, and a key may be a string of any size.
const COMPARED_CHARACTERS: usize = 40;
/// An error may be caught in every frame, so it must not take long over a huge table.
const COMPARED_KEYS: usize = 10_000;

#[cold]
fn missing_key(vm: &Vm, table: BlockId, key: Value) -> Fault {
    let spell = |key: Value| {
        let spelled = match vm.heap.text(key) {
            Some(text) => Some(format!("\"{:.COMPARED_CHARACTERS$}\"", text.as_str())),
            None if key.as_block().is_some() => None,
            None => vm.spell(key, Style::Source).ok(),
        };
        spelled.unwrap_or_else(|| "[ ... ]".into())
    };
    let letters = |key: Value| format!("{:.COMPARED_CHARACTERS$}", spell(key).trim_matches(['"', ':']));
    let wanted = letters(key).to_lowercase();
    let distance = |other: Value| match (key.as_number(), other.as_number()) {
        (Some(number), Some(other)) => (number - other).abs(),
        (Some(_), None) | (None, Some(_)) => f64::INFINITY,
        (None, None) => strsim::osa_distance(&wanted, &letters(other).to_lowercase()) as f64,
    };
    let pairs = vm.heap.items(table).as_chunks::<2>().0.iter().take(COMPARED_KEYS);
    let nearest = pairs.map(|pair| (distance(pair[0]), pair[0])).min_by(|a, b| a.0.total_cmp(&b.0));
    let message = match nearest {
        Some((_, nearest)) => {
            format!("The table has no key {} (the nearest is {})", spell(key), spell(nearest))
        }
        None => format!("The table has no key {} (it is empty)", spell(key)),
    };
    Fault::new(Cause::Range, message)
}
