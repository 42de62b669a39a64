//! The natives that control words expand into. Some are words in their own right too.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::limits::SORTED_BYTES;
use crate::vm::Vm;
use crate::vm::compile::dictionary::{Binding, Definition};
use crate::vm::compile::intrinsic::{Compare, Intrinsic, Math, floor};
use crate::vm::compile::native::{Native, Str, native};
use crate::vm::compile::program::Name;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Heap;
use crate::vm::data::print::Format;
use crate::vm::data::value::{BlockId, CellAddress, Type, Value};

pub const TRUTH: Native =
    native!(|_, condition: bool| -> bool { condition }).pure().known_as(Intrinsic::Truth);

pub const IS_DEFINED: Native =
    native!(|_, value: Value| -> bool { value != Value::UNDEFINED }).pure().known_as(Intrinsic::IsDefined);

pub const IS_BUILT_IN: Native = native!(|vm, name: Name| -> bool { vm.dictionary.is_built_in(name) });

pub const EQUAL: Native = native!(|vm, a: Value, b: Value| -> bool { vm.heap.equal(a, b) })
    .pure()
    .known_as(Intrinsic::Compare(Compare::Equal));

pub const SAME: Native =
    native!(|vm, a: Value, b: Value| -> bool { vm.heap.same(a, b) }).pure().known_as(Intrinsic::Same);

pub const LESS: Native =
    native!(|vm, a: Value, b: Value| -> bool { vm.heap.order(a, b)? == Some(Ordering::Less) })
        .pure()
        .known_as(Intrinsic::Compare(Compare::Less));

pub const ADD: Native = native!(|vm, a: Value, b: Value| -> Value {
    if b.as_cell_address().is_some() && a.as_number().is_some() {
        add(vm, b, a, 1.0)?
    } else {
        add(vm, a, b, 1.0)?
    }
})
.pure()
.known_as(Intrinsic::Math(Math::Add));

pub const SUBTRACT: Native = native!(|vm, a: Value, b: Value| -> Value { add(vm, a, b, -1.0)? })
    .pure()
    .known_as(Intrinsic::Math(Math::Subtract));

fn add(vm: &Vm, a: Value, b: Value, sign: f64) -> Outcome<Value> {
    let amount = || b.as_number().map(|number| sign * number).ok_or_else(|| Fault::expected(Type::Number, b));
    match (a.as_number(), a.as_cell_address()) {
        (Some(a), _) => Ok(vm.number(a + amount()?)),
        (_, Some(address)) => {
            let cells =
                Some(floor(amount()?)).filter(|cells| !cells.is_nan()).map_or(i64::MAX, |cells| cells as i64);
            Ok(Value::cell_address(CellAddress { offset: address.offset.saturating_add(cells), ..address }))
        }
        _ => Err(Fault::expected(Type::Number, a)),
    }
}

pub const FETCH: Native =
    native!(|vm, address: Value| -> Value { *vm.variables.cell(address)? }).known_as(Intrinsic::Fetch);

pub const STORE: Native = native!(|vm, address: Value, value: Value| {
    let is_reversed = address.type_of() != Type::Address && value.type_of() == Type::Address;
    match vm.variables.cell(address) {
        Ok(cell) => *cell = value,
        Err(fault) if is_reversed => {
            return Err(fault.hint("the address comes first: write `x 10 !`, not `10 x !`"));
        }
        Err(fault) => return Err(fault),
    }
})
.known_as(Intrinsic::Store);

pub const AS_BLOCK: Native = native!(|_, block: BlockId| -> BlockId { block }).known_as(Intrinsic::AsBlock);

pub const LOOP_BOUND: Native =
    native!(|_, bound: f64| -> Value { Value::number(bound) }).pure().known_as(Intrinsic::LoopBound);

/// A static, because a later pass looks for it by address.
pub static SNAPSHOT: Native = native!(|vm, list: BlockId| -> BlockId { vm.heap.copy_block(list)? });

/// That pass puts these two around a loop that does need a copy.
pub const LEND_COPY: Native = native!(|vm, list: BlockId| -> BlockId { vm.heap.lend_copy(list)? });
pub const TAKE_BACK_COPY: Native = native!(|vm, copy: BlockId| vm.heap.take_back_copy(copy));

pub const COUNT: Native =
    native!(|vm, list: BlockId| -> Value { Value::number(vm.heap.items(list).len() as f64) })
        .known_as(Intrinsic::Length);

pub const ELEMENT: Native = native!(|vm, list: BlockId, index: f64| -> Option<Value> {
    vm.heap.items(list).get(index as usize).copied()
})
.known_as(Intrinsic::At);

/// Adds to a list that the program can't have seen yet.
pub const PUSH_OWN: Native =
    native!(|vm, list: BlockId, value: Value| vm.heap.push(list, value)?).known_as(Intrinsic::Push);

/// Ends `keep`, given the list, what it held at the start, and the positions there that failed the test.
pub const REMOVE_REJECTED: Native = native!(|vm, list: BlockId, visited: BlockId, rejected: BlockId| {
    if vm.heap.items(rejected).is_empty() {
        return vm.heap.rearrange(list, 0, |_| {});
    }
    let positions: Vec<usize> =
        vm.heap.items(rejected).iter().map(|position| position.as_double() as usize).collect();
    let visited = vm.heap.items(visited);
    if vm.heap.items(list).starts_with(visited) {
        let (mut unwanted, mut position) = (positions.into_iter().peekable(), 0..);
        let mut is_kept = |_: &Value| position.next().is_some_and(|at| unwanted.next_if_eq(&at).is_none());
        vm.heap.rearrange(list, 0, |values| values.retain(&mut is_kept))?;
    } else {
        // The test moved things, so positions mean nothing now.
        let mut unwanted: FxHashMap<Value, usize> = FxHashMap::default();
        positions
            .iter()
            .filter_map(|&at| visited.get(at))
            .for_each(|&value| *unwanted.entry(value).or_default() += 1);
        let mut is_kept = |value: &Value| {
            unwanted.get_mut(value).filter(|left| **left > 0).map(|left| *left -= 1).is_none()
        };
        vm.heap.rearrange(list, 0, |values| values.retain(&mut is_kept))?;
    }
})
.changing_lists();

/// Ends `sort-by`, given each key followed by its element.
pub const SORT_PAIRS: Native = native!(|vm, pairs: BlockId| -> Vec<Value> {
    let mut pairs = vm.heap.items(pairs).as_chunks::<2>().0.to_vec();
    sort(&vm.heap, &mut pairs, |pair| pair[0])?;
    pairs.iter().map(|pair| pair[1]).collect()
});

/// A stable sort by keys that are all numbers or all strings. NaNs go last.
pub fn sort<T>(heap: &Heap, items: &mut [T], key: impl Fn(&T) -> Value) -> Outcome {
    let Some(first) = items.first().map(&key) else { return Ok(()) };
    let bytes = || items.iter().filter_map(|item| Some(heap.text(key(item))?.as_str().len() as u64));
    if first.is_string() && bytes().sum::<u64>() > SORTED_BYTES as u64 {
        return Err(Fault::new(
            Cause::Limit,
            format!("The strings are over the limit of {SORTED_BYTES} bytes"),
        ));
    }
    items.iter().try_for_each(|item| heap.order(first, key(item)).map(drop))?;
    if first.is_string() {
        let text = |item: &T| heap.text(key(item)).map(|text| text.as_str());
        items.sort_by(|a, b| text(a).cmp(&text(b)));
    } else {
        items.sort_by_key(|item| {
            let number = key(item).as_number().filter(|number| !number.is_nan()).unwrap_or(f64::NAN);
            let bits = (number + 0.0).to_bits() as i64;
            bits ^ ((bits >> 63) as u64 >> 1) as i64
        });
    }
    Ok(())
}

pub const DEPTH: Native = native!(|vm| -> usize { vm.stacks.data.len() }).open().known_as(Intrinsic::OnStack);

pub const GATHER: Native = native!(|vm, mark: f64| -> BlockId {
    let from = (mark as usize).min(vm.stacks.data.len());
    vm.heap.reserve(Heap::block_bytes(vm.stacks.data.len() - from))?;
    let list = vm.heap.new_block(&vm.stacks.data[from..]);
    vm.stacks.data.truncate(from);
    list
})
.open()
.known_as(Intrinsic::OnStack);

pub const SAVE_STACK: Native = native!(|vm| -> BlockId {
    vm.heap.reserve(Heap::block_bytes(vm.stacks.data.len()))?;
    vm.heap.new_block(&vm.stacks.data)
})
.open();

pub const RECOVER: Native = native!(|vm, saved: BlockId| -> f64 {
    vm.stacks.data.assign(vm.heap.items(saved));
    vm.state.caught.as_ref().and_then(|fault| fault.cause.code()).unwrap_or_default()
})
.open();

pub const GRAB: Native = native!(|vm, depth: f64| -> Value {
    if depth < 0.0 || depth.is_nan() {
        return Err(Fault::argument("The depth must be 0 or more"));
    }
    *vm.stacks.data.iter().rev().nth(depth as usize).ok_or_else(Fault::underflow)?
})
.open();

pub const FORMAT: Native = native!(|vm, template: Str| -> String {
    let from =
        vm.stacks.data.len().checked_sub(Format::holes(vm.text(template))?).ok_or_else(Fault::underflow)?;
    let buffer = vm.heap.text_buffer();
    let text = Format::fill(vm, vm.text(template), &vm.stacks.data[from..], buffer)?;
    vm.heap.reserve(text.len())?;
    vm.stacks.data.truncate(from);
    text
})
.open();

/// `format` of one, two or three values, given those and then its template.
pub const FORMAT_FEW: [Native; 3] = [
    native!(|vm, a: Value, template: Value| -> Value { format_few(vm, [a], template)? }),
    native!(|vm, a: Value, b: Value, template: Value| -> Value { format_few(vm, [a, b], template)? }),
    native!(|vm, a: Value, b: Value, c: Value, template: Value| -> Value {
        format_few(vm, [a, b, c], template)?
    }),
];

#[inline(always)]
fn format_few<const COUNT: usize>(vm: &mut Vm, values: [Value; COUNT], template: Value) -> Outcome<Value> {
    let recipe = std::array::from_fn(|index| values.get(index).copied().unwrap_or(template));
    vm.string_from(&recipe, |vm, buffer| Format::fill(vm, vm.text(Str(template)), &values, buffer))
}

/// `format`, given its values and then its template in one list.
pub const FORMAT_LIST: Native = native!(|vm, list: BlockId| -> String {
    let buffer = vm.heap.text_buffer();
    let (&template, values) = vm.heap.items(list).split_last().ok_or_else(Fault::underflow)?;
    let text = Format::fill(vm, vm.text(Str(template)), values, buffer)?;
    vm.heap.reserve(text.len())?;
    text
});

/// The block that a `case` runs, or Undefined.
pub const CHOOSE_CASE: Native = native!(|vm, value: Value, table: BlockId| -> Option<BlockId> {
    let mut fallback = None;
    let mut chosen = None;
    for &[key, body] in vm.heap.items(table).as_chunks::<2>().0 {
        vm.interrupt.check()?;
        let key = match key.as_word().map(|(name, _)| (name, vm.dictionary.get(name))) {
            Some((name, Binding::Unbound)) => return Err(vm.undefined(name)),
            Some((_, binding)) => binding.constant().unwrap_or(key),
            None => key,
        };
        if vm.heap.same(key, value) {
            chosen = Some(body);
            break;
        }
        fallback = fallback.or((key.as_symbol() == Some(vm.program.known.r#else)).then_some(body));
    }
    chosen.or(fallback).map(|body| vm.block_in(body)).transpose()?
});

/// `with`, when its names or its body are not literals: gives the body with the names replaced.
pub const SUBSTITUTE: Native = native!(|vm, names: BlockId, body: BlockId| -> BlockId {
    let name = |&value: &Value| value.as_symbol().ok_or_else(|| Fault::expected(Type::Symbol, value));
    let names = vm.heap.items(names).iter().map(name).collect::<Outcome<Vec<Name>>>()?;
    let mut captures = Vec::new();
    let old = vm.program.closure(vm.heap.recognise(body, &mut captures)?);
    let from = vm.stacks.data.len().saturating_sub(names.len());
    let given = vm.stacks.data[from..].iter().copied().chain(std::iter::repeat(Value::UNDEFINED));
    let mut values: FxHashMap<Name, Value> = names.iter().copied().zip(given).collect();
    values.extend(old.captured.iter().copied().zip(captures));
    let id = vm.program.close_within_limit(old.template, &|name| values.contains_key(&name))?;
    let new = vm.program.closure(id);
    if new.captured.len() == old.captured.len() {
        body
    } else {
        if vm.stacks.data.len() < names.len() {
            return Err(Fault::underflow());
        }
        vm.heap.reserve(new.bytes)?;
        vm.stacks.data.truncate(from);
        let captures: Vec<Value> = new.captured.iter().map(|name| values[name]).collect();
        vm.heap.instantiate(&vm.program, id, &captures)
    }
})
.open();

// Each definer is given the index of its own place, which leads to the documentation before it.

/// Nothing else can hold a block that was written just before `con`, so it can never change.
pub const DEFINE_WORD: Native = native!(|vm, name: Name, block: BlockId, place: i64| {
    let mut captures = Vec::new();
    let closure = vm.heap.recognise(block, &mut captures)?;
    vm.define(name, Binding::Word(Definition { closure, captures }.into()), place as u32)?;
});

pub const DEFINE_CONSTANT: Native = native!(|vm, name: Name, value: Value, place: i64| {
    let binding = if value.as_block().is_some() { Binding::Block(value) } else { Binding::Constant(value) };
    vm.define(name, binding, place as u32)?;
});

pub const DEFINE_VALUE: Native = native!(|vm, name: Name, value: Value, place: i64| vm.define(
    name,
    Binding::Constant(value),
    place as u32
)?);

pub const DEFINE_VARIABLE: Native = native!(|vm, top: Value, place: i64| {
    let below = vm.stacks.data.last().copied();
    let (name, value) = match (below.and_then(Value::as_symbol), top.as_symbol()) {
        (Some(name), _) => (name, vm.stacks.data.pop().map_or(top, |_| top)),
        (None, Some(name)) => (name, Value::UNDEFINED),
        (None, None) => {
            return Err(below.map_or_else(Fault::underflow, |below| Fault::expected(Type::Symbol, below)));
        }
    };
    vm.declare_variable(name, value, place as u32)?;
})
.open();
