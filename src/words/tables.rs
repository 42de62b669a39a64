//! Blocks as tables of key, value pairs.

use super::prelude::*;
use crate::vm::compile::native::Argument;

pub const TOPIC: Topic = Topic { title: "Tables", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "get ( table key -- x )",
        "The value under a key, or Undefined.",
        ("[ hp: 3 ] hp: get .", "3.0"),
        native!(|vm, table: BlockId, key: Value| -> Option<Value> { vm.heap.get(table, key) })
            .known_as(Intrinsic::Get),
    ),
    word(
        "set ( table key x -- )",
        "Stores a value under a key. A new key goes at the end.",
        ("[ hp: 3 ] dup mp: 5 set .", "[ hp: 3.0 mp: 5.0 ]"),
        native!(|vm, table: BlockId, key: Value, value: Value| vm.heap.set(table, key, value)?)
            .changing_lists()
            .known_as(Intrinsic::Set),
    ),
    word(
        "add-to ( table key n -- )",
        "Adds to the number under a key, which starts from 0 if the key is new.",
        ("[ hp: 3 ] dup hp: -1 add-to .", "[ hp: 2.0 ]"),
        native!(|vm, table: BlockId, key: Value, amount: f64| {
            match vm.heap.find_key(table, key) {
                Some(pair) => {
                    let sum = vm.number(f64::take(vm, vm.heap.items(table)[pair + 1])? + amount);
                    vm.heap.put(table, pair + 1, sum);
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
        native!(|vm, table: BlockId, key: Value| -> bool { vm.heap.find_key(table, key).is_some() }),
    ),
    word(
        "delete ( table key -- )",
        "Removes a key and its value, if the key is there.",
        ("[ hp: 3 mp: 5 ] dup hp: delete .", "[ mp: 5.0 ]"),
        native!(|vm, table: BlockId, key: Value| vm.heap.delete(table, key)?).changing_lists(),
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
    let pairs = heap.items(table).as_chunks::<2>().0;
    heap.reserve(Heap::block_bytes(pairs.len()))?;
    Ok(pairs.iter().map(|pair| pair[side]).collect())
}
