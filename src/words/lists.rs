//! Blocks as lists. The words that only read also take strings.

use super::prelude::*;
use crate::cart::listing::plain_number;
use crate::machine::widths;
use crate::vm::compile::intrinsic::small_whole;
use crate::vm::compile::native::Argument;
use crate::vm::data::heap::Text;

pub const TOPIC: Topic = Topic { title: "Lists", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "length ( list -- n )",
        "How many elements a list has, or characters a string.",
        ("[ 7 8 9 ] length .", "3.0"),
        native!(|vm, sequence: Value| -> usize {
            match sequence.as_block() {
                Some(list) => vm.heap.block(list).length(),
                None => Sequence::of(vm, sequence)?.length(),
            }
        })
        .known_as(Intrinsic::Length),
    ),
    word(
        "at ( list i -- x )",
        "The element at an index, from 0. For a string, the character there as a string.",
        ("[ 7 8 9 ] 1 at .", "8.0"),
        native!(|vm, sequence: Value, index: f64| -> Value { element(vm, sequence, Some(index))? })
            .known_as(Intrinsic::At),
    ),
    word(
        "last ( list -- x )",
        "The last element.",
        ("[ 7 8 9 ] last .", "9.0"),
        native!(|vm, sequence: Value| -> Value { element(vm, sequence, None)? }).known_as(Intrinsic::Last),
    ),
    word(
        "put ( list i x -- )",
        "Replaces the element at an index.",
        ("[ 7 8 ] dup 0 5 put .", "[ 5.0 8.0 ]"),
        native!(|vm, list: BlockId, index: f64, value: Value| {
            let index = position(index, vm.heap.items(list).len())?;
            vm.heap.put(list, index, value);
        })
        .changing_lists()
        .known_as(Intrinsic::Put),
    ),
    word(
        "push ( list x -- )",
        "Adds an element at the end.",
        ("[ 7 ] dup 8 push .", "[ 7.0 8.0 ]"),
        support::PUSH_OWN.changing_lists(),
    ),
    word(
        "pop ( list -- x )",
        "Removes the last element and gives it.",
        ("[ 7 8 ] pop .", "8.0"),
        native!(|vm, list: BlockId| -> Value { vm.heap.pop(list).ok_or_else(empty)? })
            .changing_lists()
            .known_as(Intrinsic::Pop),
    ),
    word(
        "insert ( list i x -- )",
        "Adds an element at an index, which may be the length.",
        ("[ 7 9 ] dup 1 8 insert .", "[ 7.0 8.0 9.0 ]"),
        native!(|vm, list: BlockId, index: f64, value: Value| {
            let index = boundary(index, vm.heap.items(list).len())?;
            vm.heap.rearrange(list, 1, |values| values.insert(index, value))?;
        })
        .changing_lists(),
    ),
    word(
        "remove ( list i -- )",
        "Removes the element at an index.",
        ("[ 7 8 9 ] dup 0 remove .", "[ 8.0 9.0 ]"),
        native!(|vm, list: BlockId, index: f64| {
            let index = position(index, vm.heap.items(list).len())?;
            vm.heap.rearrange(list, 0, |values| _ = values.remove(index))?;
        })
        .changing_lists(),
    ),
    word(
        "remove-item ( list x -- )",
        "Removes the first element that is `same?` as a value, if there is one.",
        ("[ a: b: a: ] dup a: remove-item .", "[ b: a: ]"),
        native!(|vm, list: BlockId, value: Value| {
            if let Some(index) = search(vm, vm.heap.items(list), value, false)? {
                vm.heap.rearrange(list, 0, |values| _ = values.remove(index))?;
            }
        })
        .changing_lists(),
    ),
    word(
        "empty ( list -- )",
        "Removes every element of a list, or every key of a table.",
        ("[ 7 8 ] dup empty .", "[ ]"),
        native!(|vm, list: BlockId| vm.heap.rearrange(list, 0, Vec::clear)?).changing_lists(),
    ),
    word(
        "index-of ( list x -- i )",
        "The index of the first element that equals a value, or of a string in another. Undefined if there is none.",
        ("[ 7 8 9 ] 9 index-of .", "2.0"),
        native!(|vm, sequence: Value, value: Value| -> Option<usize> {
            match Sequence::of(vm, sequence)? {
                Sequence::List(items) => search(vm, items, value, value.as_block().is_some())?,
                Sequence::Text(text) => {
                    let wanted = vm.text(Str::take(vm, value)?);
                    text.as_str().find(wanted).map(|offset| text.as_str()[..offset].chars().count())
                }
            }
        }),
    ),
    word(
        "append ( a b -- c )",
        "A new list or string, made of two.",
        (r#""ab" "cd" append ."#, "abcd"),
        native!(|vm, a: Value, b: Value| -> Value { append(vm, a, b)? }),
    ),
    word(
        "slice ( list from to -- list )",
        "A new list or string, of the part from one index up to another.",
        (r#""hello" 1 3 slice ."#, "el"),
        native!(|vm, sequence: Value, from: f64, to: f64| -> Value {
            let length = Sequence::of(vm, sequence)?.length();
            let (from, to) = (boundary(from, length)?, boundary(to, length)?);
            part(vm, sequence, from, to.max(from))?
        }),
    ),
    word(
        "copy ( list -- list )",
        "A new list with the same elements. Blocks among them are shared.",
        ("[ 7 ] dup copy same? .", "False"),
        native!(|vm, list: BlockId| -> BlockId { vm.heap.copy_block(list)? }),
    ),
    word(
        "reverse ( list -- list )",
        "A new list in the opposite order.",
        ("[ 7 8 ] reverse .", "[ 8.0 7.0 ]"),
        native!(|vm, list: BlockId| -> Vec<Value> {
            let mut values = copied(&vm.heap, list)?;
            values.reverse();
            values
        }),
    ),
    word(
        "shuffle ( list -- list )",
        "A new list in a random order, which `seed` decides.",
        ("[ 9 7 8 ] shuffle sort .", "[ 7.0 8.0 9.0 ]"),
        native!(|vm, list: BlockId| -> Vec<Value> {
            let mut values = copied(&vm.heap, list)?;
            vm.machine.devices.random.shuffle(&mut values);
            values
        }),
    ),
    word(
        "sort ( list -- list )",
        "A new list of numbers, or of strings, in rising order.",
        ("[ 9 7 8 ] sort .", "[ 7.0 8.0 9.0 ]"),
        native!(|vm, list: BlockId| -> Vec<Value> {
            let mut values = copied(&vm.heap, list)?;
            support::sort(&vm.heap, &mut values, |&value| value)?;
            values
        }),
    ),
    word(
        "filled ( n x -- list )",
        "A new list that holds a value n times.",
        ("3 0 filled .", "[ 0.0 0.0 0.0 ]"),
        native!(|vm, count: Unsigned, value: Value| -> Vec<Value> {
            vm.heap.reserve(Heap::block_bytes(count.length()?))?;
            vec![value; count.length()?]
        }),
    ),
];

enum Sequence<'a> {
    List(&'a [Value]),
    Text(&'a Text),
}

impl<'a> Sequence<'a> {
    #[inline(always)]
    fn of(vm: &'a Vm, value: Value) -> Outcome<Self> {
        let value = if value.is_on_heap() { value } else { vm.through_variable(value) };
        match (value.as_block(), vm.heap.text(value)) {
            (Some(list), _) => Ok(Self::List(vm.heap.items(list))),
            (_, Some(text)) => Ok(Self::Text(text)),
            _ => Err(Fault::expected(Wanted::Either(Type::Block, Type::String), value)),
        }
    }

    fn length(&self) -> usize {
        match self {
            Self::List(items) => items.len(),
            Self::Text(text) => text.characters(),
        }
    }
}

/// It can be interrupted, since every element may be the same huge string or block.
fn search(vm: &Vm, items: &[Value], value: Value, by_content: bool) -> Outcome<Option<usize>> {
    if value.equals_only_itself() && !by_content {
        return Ok(items.iter().position(|&item| item == value));
    }
    let is_match = |item| if by_content { vm.heap.equal(item, value) } else { vm.heap.same(item, value) };
    let found = items.iter().position(|&item| is_match(item) || vm.interrupt.is_raised());
    vm.interrupt.check().map(|()| found)
}

#[cold]
fn empty() -> Fault {
    Fault::new(Cause::Range, "There is no last element, since the length is 0")
}

#[cold]
fn out_of_range(index: f64, length: usize) -> Fault {
    Fault::new(Cause::Range, format!("Index {} is out of range, the length is {length}", plain_number(index)))
}

/// An index of an element, rounded down.
#[inline]
fn position(index: f64, length: usize) -> Outcome<usize> {
    if index >= 0.0 && index < length as f64 { Ok(index as usize) } else { Err(out_of_range(index, length)) }
}

/// An index that may also be the length.
fn boundary(index: f64, length: usize) -> Outcome<usize> {
    position(index, length + 1).map_err(|_| out_of_range(index, length))
}

/// The element at an index, or else the last.
#[inline(always)]
fn element(vm: &mut Vm, value: Value, index: Option<f64>) -> Outcome<Value> {
    let whole = index.and_then(small_whole).map(widths::index);
    match vm.heap.text(value).zip(whole).and_then(|(text, index)| text.letter(index)) {
        Some(letter) => Ok(letter),
        None => any_element(vm, value, index),
    }
}

#[inline(never)]
fn any_element(vm: &mut Vm, value: Value, index: Option<f64>) -> Outcome<Value> {
    let sequence = Sequence::of(vm, value)?;
    let length = sequence.length();
    let index =
        index.map_or_else(|| length.checked_sub(1).ok_or_else(empty), |index| position(index, length))?;
    match sequence {
        Sequence::List(items) => Ok(items[index]),
        Sequence::Text(_) => part(vm, value, index, index + 1),
    }
}

fn part(vm: &mut Vm, value: Value, from: usize, to: usize) -> Outcome<Value> {
    Ok(match Sequence::of(vm, value)? {
        Sequence::List(_) => Value::block(vm.heap.copy_part(vm.block_in(value)?, from..to)?),
        Sequence::Text(text) => match text.slice(from, to) {
            letter if letter.len() == 1 => Value::literal(Name(letter.as_bytes()[0].into())),
            part => {
                vm.heap.reserve(part.len())?;
                let start = part.as_ptr().addr() - text.as_str().as_ptr().addr();
                vm.heap.substring(vm.through_variable(value), start..start + part.len())
            }
        },
    })
}

fn append(vm: &mut Vm, a: Value, b: Value) -> Outcome<Value> {
    match (Sequence::of(vm, a)?, Sequence::of(vm, b)?) {
        (Sequence::List(a), Sequence::List(b)) => {
            vm.heap.reserve(Heap::block_bytes(a.len() + b.len()))?;
            Ok(Value::block(vm.heap.adopt_block([a, b].concat())))
        }
        (Sequence::Text(_), Sequence::Text(_)) => {
            let [a, b] = [a, b].map(|string| vm.through_variable(string));
            vm.string_from(&[a, b, Value::UNDEFINED, Value::UNDEFINED], |vm, mut text| {
                let parts = [a, b].map(|string| vm.text(Str(string)));
                vm.heap.reserve(parts[0].len() + parts[1].len())?;
                text.reserve(parts[0].len() + parts[1].len());
                text.extend(parts);
                Ok(text)
            })
        }
        (Sequence::List(_), _) => Err(Fault::expected(Type::Block, b)),
        (Sequence::Text(_), _) => Err(Fault::expected(Type::String, b)),
    }
}

fn copied(heap: &Heap, list: BlockId) -> Outcome<Vec<Value>> {
    heap.reserve(Heap::block_bytes(heap.items(list).len()))?;
    Ok(heap.items(list).to_vec())
}
