//! The interpreter's inner loop. It does each op's usual case, and stops for the driver at anything else.
//!
//! It is sound because lowering, and never a cart, makes the ops: every register is below
//! `limits::REGISTERS` plus a call's arguments, for which `Stacks::room` allows; every jump lands on
//! an op of the same body; and every body ends in an op that doesn't go on. `Code::is_sound` checks this.
//!
//! An op either does all of its work or none. If `Add` finds a string, it stops with the cursor still at the
//! op, and `step` runs the native, which has the meaning and the error.
//!
//! Each loop and call burns a unit of fuel. When that runs out, the driver looks for an interrupt and at the
//! deadline, and notes the place as hot.
#![allow(unsafe_code)]

use std::cell::Cell;

use super::driver::Cursor;
use super::fields::{self, Field};
use super::ops::{CONSTANT, Habit, NativeCall, Op, Source};
use crate::vm::Vm;
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::functions::BodyRef;
use crate::vm::compile::intrinsic::{Compare, Math, floor, modulo};
use crate::vm::compile::native::{SLOTS, Slots};
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::heap::{Block, Heap, Layout, Stamp};
use crate::vm::data::value::{BlockId, CellAddress, Value, tag};

/// Loops and calls between two looks at interrupts and at what is hot. It is prime, so that the
/// looks don't fall into step with a loop.
pub const TANK: u32 = 499;

/// A call that is waiting for its callee.
#[derive(Clone, Copy)]
pub struct Caller {
    body: BodyRef,
    call: *const Op,
    base: u32,
    returns_to_stack: bool,
}

impl Caller {
    pub(super) fn of(cursor: &Cursor) -> Self {
        let call = cursor.runnable().ops.as_ptr().wrapping_add(cursor.address);
        Self { body: cursor.body, call, base: cursor.base as u32, returns_to_stack: cursor.returns_to_stack }
    }

    pub(super) fn cursor(self, depth: usize) -> Cursor {
        let Self { body, base, returns_to_stack, .. } = self;
        let mut cursor = Cursor { body, address: 0, base: base as usize, depth, returns_to_stack };
        cursor.address = (self.call as usize - cursor.runnable().ops.as_ptr() as usize) / size_of::<Op>();
        cursor
    }
}

/// Why the loop stopped, with the cursor at an op that has not been done.
pub(super) enum Stop {
    /// The op is one for the driver.
    Step,
    /// Its operands are not of the types that it expects.
    Unusual,
    OutOfFuel,
    Failed(Fault),
}

#[derive(Clone, Copy)]
struct Registers {
    first: *mut Value,
    /// Where the constants would start if their sources began at 0.
    constants: *const Value,
}

impl Registers {
    #[inline(always)]
    fn get(self, register: u16) -> Value {
        // SAFETY: see the module.
        unsafe { self.first.add(register.into()).read() }
    }

    #[inline(always)]
    fn set(self, register: u16, value: Value) {
        // SAFETY: see the module.
        unsafe { self.first.add(register.into()).write(value) }
    }

    #[inline(always)]
    fn source(self, source: Source) -> Value {
        let first = if source < CONSTANT { self.first.cast_const() } else { self.constants };
        // SAFETY: see the module. Constants are removed only with the ops that use them.
        unsafe { first.wrapping_add(source.into()).read() }
    }

    #[inline(always)]
    fn double(self, register: u16) -> f64 {
        self.get(register).as_double()
    }

    /// `None` unless both are numbers.
    #[inline(always)]
    fn order(self, or_equal: bool, a: Source, b: Source) -> Option<bool> {
        let (a, b) = (self.source(a).as_double(), self.source(b).as_double());
        a.partial_cmp(&b).is_some().then_some((a < b) | (or_equal & (a == b)))
    }

    /// Calls a native, whose results are left in `slots`.
    #[inline(always)]
    fn call(self, vm: &mut Vm, call: &NativeCall, slots: &mut Slots) -> Outcome {
        for (index, &argument) in call.arguments.iter().enumerate() {
            slots[index % SLOTS] = self.source(argument);
        }
        vm.interrupt.check()?;
        (call.run)(vm, slots)
    }
}

/// The position of an index in a list, if it is a number in range.
#[inline(always)]
fn position(index: Value, length: u32) -> Option<usize> {
    // As bits, all that is negative or is no number is larger.
    if index.bits() >= f64::from(i32::MAX).to_bits() {
        return None;
    }
    // SAFETY: the number is in the range of the integer.
    let whole = unsafe { index.as_double().to_int_unchecked::<i32>() } as u32;
    (whole < length).then_some(whole as usize)
}

#[inline(always)]
fn truth(value: Value) -> Option<bool> {
    if value.tag() == tag::BOOL {
        Some(value.payload() == 0)
    } else {
        std::hint::cold_path();
        value.is_number().then(|| value.as_double() == 0.0)
    }
}

#[inline(always)]
fn header(heap: &mut Heap, block: BlockId) -> &mut Block {
    // SAFETY: only the heap makes a block's number, and it keeps a slot for each that it has given.
    unsafe { &mut *heap.first_block.add(block.0 as usize) }
}

/// The value of a field, if the table has the layout that it was found in. That may lack the key.
#[inline(always)]
fn known_field(heap: &mut Heap, table: BlockId, field: &Cell<Field>) -> Option<Option<*mut Value>> {
    let (block, Field { layout, position, .. }) = (header(heap, table), field.get());
    debug_assert!(block.layout != layout || u32::from(position) < block.items.length.max(1));
    (block.layout == layout)
        .then(|| (position != 0).then(|| block.items.pointer.wrapping_add(position.into())))
}

/// Moves the values of an open call into the registers from `base`, if it is one that has been made before.
#[inline(always)]
fn take_shortcut(
    vm: &mut Vm,
    callee: Value,
    is_block: bool,
    base: usize,
    habit: &Cell<Habit>,
) -> Option<BodyRef> {
    let shortcut = if is_block {
        let block = header(&mut vm.heap, callee.as_block()?);
        let closure = block.origin.filter(|_| block.layout == Layout::CALLED)?;
        vm.functions.closure_shortcuts.get(closure.0.get().into())?
    } else {
        vm.functions.function_shortcuts.get(callee.bits())?
    };
    let (body, signature, usual) = (shortcut.body?, shortcut.signature, habit.get().signature);
    if usual != Some(signature) {
        habit.set(Habit { signature: usual.or(Some(signature)), has_varied: usual.is_some() });
    }
    if body.runnable.get().is_none()
        || body.tier.is_compiled()
        || vm.stacks.data.length < signature.takes.into()
    {
        return None;
    }
    if signature.captures > 0 {
        let captures = vm.heap.captures(callee.as_block()?, signature.captures.into())?;
        vm.stacks.registers[base..].iter_mut().zip(captures).for_each(|(register, &value)| *register = value);
    }
    let first = base + usize::from(signature.captures);
    for register in (first..first + usize::from(signature.takes)).rev() {
        vm.stacks.registers[register] = vm.stacks.data.pop()?;
    }
    Some(body)
}

/// Interprets from the cursor, following calls and returns above `floor` while they are interpreted too.
pub(super) fn run(vm: &mut Vm, cursor: &mut Cursor, floor_of_callers: usize) -> Stop {
    let file = vm.stacks.registers.pointer;
    let constants = vm.engines.constants.values.pointer.wrapping_sub(CONSTANT.into());
    let mut registers = Registers { first: file.wrapping_add(cursor.base), constants };
    let mut op = cursor.runnable().ops.as_ptr().wrapping_add(cursor.address);
    let mut fuel = vm.engines.fuel as i32;
    let (call_depth, room) = (vm.machine.profile.budget().call_depth, vm.stacks.room());
    let mut slots = Slots::default();

    let stop = 'run: loop {
        macro_rules! usual {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => {
                        std::hint::cold_path();
                        break 'run Stop::Unusual;
                    }
                }
            };
        }
        macro_rules! require {
            ($condition:expr, $stop:expr) => {
                if !$condition {
                    std::hint::cold_path();
                    break 'run $stop;
                }
            };
        }
        // Anything that isn't a number is a NaN, so one look at the result checks both operands.
        macro_rules! arithmetic {
            ($to:expr, $result:expr) => {{
                let result: f64 = $result;
                require!(!result.is_nan(), Stop::Unusual);
                registers.set($to, Value::from_bits(result.to_bits()));
            }};
        }
        macro_rules! numbers {
            ($a:expr, $b:expr) => {{
                let (a, b): (f64, f64) = ($a, $b);
                require!(a.partial_cmp(&b).is_some(), Stop::Unusual);
                (a, b)
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $by:expr) => {
                if $condition {
                    // A real branch lets the processor run ahead, where a conditional move would not.
                    op = std::hint::black_box(op.wrapping_offset($by as isize));
                    continue;
                }
            };
        }
        macro_rules! compare {
            ($compare:ident, $a:expr, $b:expr, $when:expr, $by:expr) => {{
                let (a, b) = numbers!($a, $b);
                jump_if!(Compare::$compare.holds(a, b) == $when, $by);
            }};
        }
        macro_rules! equal {
            ($a:expr, $b:expr, $by_content:expr) => {{
                let (a, b): (Value, Value) = ($a, $b);
                if a.is_number() && b.is_number() {
                    a.as_double() == b.as_double()
                } else {
                    // The driver isn't needed, but the JIT should know that these aren't always numbers.
                    let runnable = cursor.runnable();
                    runnable.unusual[(op as usize - runnable.ops.as_ptr() as usize) / size_of::<Op>()]
                        .set(true);
                    if a.is_name() && b.is_name() { a == b } else { compare_any(&vm.heap, a, b, $by_content) }
                }
            }};
        }
        macro_rules! jump_back {
            ($by:expr, $toll:expr) => {{
                op = op.wrapping_offset($by as isize);
                fuel -= i32::from($toll);
                require!(fuel > 0, Stop::OutOfFuel);
                continue;
            }};
        }
        macro_rules! block {
            ($source:expr) => {
                usual!(registers.source($source).as_block())
            };
        }
        macro_rules! enter {
            ($callee:expr, $base:expr, $is_tail:expr, $returns_to_stack:expr) => {{
                let callee: BodyRef = $callee;
                callee.tier.count_call();
                if $is_tail {
                    cursor.replace_with(callee);
                } else {
                    let Cursor { body, base, returns_to_stack, .. } = *cursor;
                    vm.stacks.callers.push(Caller { body, call: op, base: base as u32, returns_to_stack });
                    (cursor.body, cursor.base, cursor.returns_to_stack) = (callee, $base, $returns_to_stack);
                    cursor.depth += 1;
                    registers.first = file.wrapping_add($base);
                }
                op = callee.lowered().ops.as_ptr();
                jump_back!(0, 1_u16);
            }};
        }
        macro_rules! has {
            ($table:expr, $key:expr, $field:expr) => {{
                let table = block!($table);
                match known_field(&mut vm.heap, table, $field) {
                    Some(value) => value.is_some(),
                    None => fields::get(&mut vm.heap, table, registers.source($key), $field).is_some(),
                }
            }};
        }
        macro_rules! cell {
            ($source:expr) => {
                registers.source($source).bits() as i64
            };
        }

        // SAFETY: see the module.
        match *unsafe { &*op } {
            Op::Step => break Stop::Step,
            Op::Probe(point) => require!(vm.pass_probe(point, cursor.depth), Stop::Step),
            Op::Move { to, from } => registers.set(to, registers.get(from)),
            Op::MoveK { to, value } => registers.set(to, value),
            Op::Add { to, a, b } => arithmetic!(to, registers.double(a) + registers.double(b)),
            Op::AddK { to, a, k } => arithmetic!(to, registers.double(a) + k),
            Op::Subtract { to, a, b } => {
                arithmetic!(to, registers.source(a).as_double() - registers.double(b))
            }
            Op::Multiply { to, a, b } => arithmetic!(to, registers.double(a) * registers.double(b)),
            Op::MultiplyK { to, a, k } => arithmetic!(to, registers.double(a) * k),
            Op::Divide { to, a, b } => {
                let (a, b) = numbers!(registers.source(a).as_double(), registers.source(b).as_double());
                arithmetic!(to, Math::Divide.apply(a, b));
            }
            Op::Modulo { to, a, b } => {
                let (a, b) = numbers!(registers.source(a).as_double(), registers.source(b).as_double());
                arithmetic!(to, modulo(a, b));
            }
            Op::Floor { to, a } => arithmetic!(to, floor(registers.double(a))),
            Op::Math { math, to, a, b } => {
                let (a, b) = numbers!(registers.source(a).as_double(), registers.source(b).as_double());
                arithmetic!(to, math.apply(a, b));
            }
            Op::Offset { to, by, address } => {
                let (start, by) =
                    (usual!(address.as_cell_address()), usual!(position(registers.get(by), 1 << 24)));
                registers
                    .set(to, Value::cell_address(CellAddress { offset: start.offset + by as i64, ..start }));
            }
            Op::Order { or_equal, to, a, b } => {
                registers.set(to, Value::bool(usual!(registers.order(or_equal, a, b))))
            }
            Op::Equality { by_content, is_negated, to, a, b } => {
                let is_equal = equal!(registers.source(a), registers.source(b), by_content);
                registers.set(to, Value::bool(is_equal != is_negated));
            }
            Op::Not { to, a } => registers.set(to, Value::bool(!usual!(truth(registers.source(a))))),
            Op::Logic { is_and, to, a, b } => {
                let (a, b) = (usual!(truth(registers.source(a))), usual!(truth(registers.source(b))));
                registers.set(to, Value::bool(if is_and { a & b } else { a | b }));
            }
            Op::Default { to, a, b } => {
                let value = registers.source(a);
                registers.set(to, if value == Value::UNDEFINED { registers.source(b) } else { value });
            }
            Op::AsNumber { to, from } => arithmetic!(to, registers.source(from).as_double()),
            Op::AsBlock { to, from } => registers.set(to, Value::block(block!(from))),
            Op::Less { when, a, b, by } => compare!(Less, registers.double(a), registers.double(b), when, by),
            Op::LessOrEqual { when, a, b, by } => {
                compare!(LessOrEqual, registers.double(a), registers.double(b), when, by)
            }
            Op::Equal { by_content, when, a, b, by } => {
                let (a, b) = (registers.source(a), registers.source(b));
                jump_if!(equal!(a, b, by_content) == when, by);
            }
            Op::LessK { when, a, by, k } => compare!(Less, registers.double(a), k, when, by),
            Op::LessOrEqualK { when, a, by, k } => compare!(LessOrEqual, registers.double(a), k, when, by),
            Op::GreaterK { when, a, by, k } => compare!(Greater, registers.double(a), k, when, by),
            Op::GreaterOrEqualK { when, a, by, k } => {
                compare!(GreaterOrEqual, registers.double(a), k, when, by)
            }
            Op::EqualK { when, a, by, k } => {
                jump_if!(equal!(registers.get(a), Value::from_bits(k.to_bits()), true) == when, by)
            }
            Op::Is { when, a, by, value } => jump_if!((registers.get(a) == value) == when, by),
            Op::Truth { when, a, by } => jump_if!(usual!(truth(registers.get(a))) == when, by),
            Op::LogicBranch { is_and, when, a, b, by } => {
                let (a, b) = (usual!(truth(registers.source(a))), usual!(truth(registers.source(b))));
                jump_if!((if is_and { a & b } else { a | b }) == when, by);
            }
            Op::Jump { by } => {
                op = op.wrapping_offset(by as isize);
                continue;
            }
            Op::Loop { ref toll, by } => jump_back!(by, toll.get()),
            Op::RepeatUp { ref toll, counter, end, by, step } => {
                let next = registers.double(counter) + f64::from(step);
                registers.set(counter, Value::from_bits(next.to_bits()));
                if next < registers.source(end).as_double() {
                    jump_back!(by, toll.get());
                }
            }
            Op::RepeatDown { ref toll, counter, end, by, step } => {
                let next = registers.double(counter) + f64::from(step);
                registers.set(counter, Value::from_bits(next.to_bits()));
                if next > registers.source(end).as_double() {
                    jump_back!(by, toll.get());
                }
            }
            Op::RepeatBy { ref toll, counter, end, step, by } => {
                let (step, end) = (registers.source(step).as_double(), registers.source(end).as_double());
                let next = registers.double(counter) + step;
                registers.set(counter, Value::number(next));
                if if step > 0.0 { next < end } else { next > end } {
                    jump_back!(by, toll.get());
                }
            }
            // SAFETY: the cell is in the variable section, which never moves.
            Op::FetchVariable { to, cell } => registers.set(to, unsafe { cell.read() }),
            // SAFETY: as above.
            Op::StoreVariable { from, cell } => unsafe { cell.write(registers.source(from)) },
            Op::Fetch { to, address } => {
                let index = usual!(vm.variables.index(registers.source(address)));
                registers.set(to, *usual!(vm.variables.cells.get(index)));
            }
            Op::Store { address, from } => {
                let index = usual!(vm.variables.index(registers.source(address)));
                *usual!(vm.variables.cells.get_mut(index)) = registers.source(from);
            }
            Op::Length { to, list } => {
                let length = header(&mut vm.heap, block!(list)).length() as u32;
                registers.set(to, Value::from_bits(f64::from(length).to_bits()));
            }
            Op::At { to, list, index } => {
                let items = &header(&mut vm.heap, block!(list)).items;
                let index = usual!(position(registers.source(index), items.length));
                // SAFETY: the position is below the length.
                registers.set(to, unsafe { items.pointer.add(index).read() });
            }
            Op::Put { list, index, from } => {
                let (list, is_marking) = (block!(list), vm.heap.is_marking());
                let block = header(&mut vm.heap, list);
                let index = usual!(position(registers.source(index), block.items.length));
                if block.layout == Layout::PLAIN && !is_marking {
                    (block.origin, block.items[index]) = (None, registers.source(from));
                } else {
                    std::hint::cold_path();
                    vm.heap.put(list, index, registers.source(from));
                }
            }
            Op::Append { list, from } => {
                let (list, value) = (block!(list), registers.source(from));
                let block = header(&mut vm.heap, list);
                if block.layout == Layout::PLAIN && block.items.try_push(value) {
                    block.origin = None;
                } else {
                    std::hint::cold_path();
                    require!(vm.heap.push(list, value).is_ok(), Stop::Step);
                }
            }
            Op::RemoveLast { to, list } => registers.set(to, usual!(vm.heap.pop(block!(list)))),
            Op::Get { is_needed, to, table, key, ref field } => {
                let table = block!(table);
                let found = match known_field(&mut vm.heap, table, field) {
                    // SAFETY: every table of this layout has a value there.
                    Some(value) => value.map(|value| unsafe { value.read() }),
                    None => fields::get(&mut vm.heap, table, registers.source(key), field),
                };
                require!(found.is_some() || !is_needed, Stop::Step);
                registers.set(to, found.unwrap_or_else(|| vm.heap.miss(registers.source(key))));
            }
            Op::Has { to, table, key, ref field } => registers.set(to, Value::bool(has!(table, key, field))),
            Op::HasBranch { when, table, key, by, ref field } => {
                jump_if!(has!(table, key, field) == when, by)
            }
            Op::Set { table, key, from, ref field } => {
                let (table, new) = (block!(table), registers.source(from));
                if let Some(Some(value)) = known_field(&mut vm.heap, table, field)
                    && !vm.heap.is_marking()
                {
                    // SAFETY: as above.
                    unsafe { value.write(new) };
                    header(&mut vm.heap, table).origin = None;
                } else {
                    require!(fields::set(&mut vm.heap, table, registers.source(key), field, new), Stop::Step);
                }
            }
            Op::AddTo { table, key, from, ref field } => {
                let (table, amount) = (block!(table), registers.source(from).as_double());
                if let Some(Some(value)) = known_field(&mut vm.heap, table, field) {
                    // SAFETY: as above.
                    let value = unsafe { &mut *value };
                    let sum = value.as_double() + amount;
                    require!(!sum.is_nan(), Stop::Unusual);
                    *value = Value::from_bits(sum.to_bits());
                    header(&mut vm.heap, table).origin = None;
                } else {
                    let key = registers.source(key);
                    require!(fields::add_to(&mut vm.heap, table, key, field, amount), Stop::Step);
                }
            }
            Op::CellAdd { to, a, b } => {
                registers.set(to, Value::from_bits(cell!(a).wrapping_add(cell!(b)) as u64))
            }
            Op::Cell { math, to, a, b } => {
                registers.set(to, Value::from_bits(usual!(math.apply(cell!(a), cell!(b))) as u64))
            }
            Op::CellBranch { compare, signedness, when, a, b, by } => {
                jump_if!(compare.holds_for_cells(signedness, cell!(a), cell!(b)) == when, by);
            }
            Op::Float { math, to, a, b } => {
                let result = math.apply(registers.source(a).as_double(), registers.source(b).as_double());
                registers.set(to, Value::from_bits(result));
            }
            Op::FunctionOfToken { to, token } => {
                let Some(function) = vm.state.executed.get(cell!(token)) else { break Stop::Step };
                registers.set(to, function);
            }
            Op::Native(ref call) => {
                if let Err(fault) = registers.call(vm, call, &mut slots) {
                    break Stop::Failed(fault);
                }
                for (index, &to) in call.results.iter().enumerate() {
                    registers.set(to, slots[index % SLOTS]);
                }
            }
            Op::NativeBranch { when, is_flag, by, ref call } => {
                if let Err(fault) = registers.call(vm, call, &mut slots) {
                    break Stop::Failed(fault);
                }
                jump_if!(
                    (if is_flag { slots[0] != Value::ZERO } else { slots[0] == Value::TRUE }) == when,
                    by
                );
            }
            Op::Push { from } => require!(vm.stacks.data.try_push(registers.source(from)), Stop::Step),
            Op::Pop { to } => registers.set(to, usual!(vm.stacks.data.pop())),
            Op::MakeBlock { to, closure, ref captures } => {
                require!(vm.heap.has_room(vm.program.closure(closure).bytes), Stop::Step);
                registers.set(to, make_block(vm, registers, closure, captures));
            }
            Op::MakeList { to, ref list } => {
                require!(vm.heap.has_room(Heap::block_bytes(list.1.len())), Stop::Step);
                registers.set(to, make_list(vm, registers, list.0, &list.1));
            }
            Op::Call { is_tail, base, callee } => {
                let base = cursor.base + usize::from(base);
                let is_interpreted = callee.runnable.get().is_some() && !callee.tier.is_compiled();
                require!(is_interpreted && cursor.depth < call_depth && base < room, Stop::Step);
                enter!(callee, base, is_tail, false);
            }
            Op::CallValue { is_block, is_tail, base, callee, ref habit } => {
                let base = cursor.base + usize::from(base);
                require!(cursor.depth < call_depth && base < room, Stop::Step);
                let Some(callee) = take_shortcut(vm, registers.source(callee), is_block, base, habit) else {
                    break Stop::Step;
                };
                enter!(callee, base, is_tail, true);
            }
            Op::AddToVariable { old, sum, amount, cell } => {
                // SAFETY: as for `FetchVariable`.
                let cell = unsafe { &mut *cell };
                let result = cell.as_double() + registers.source(amount).as_double();
                require!(!result.is_nan(), Stop::Step);
                registers.set(old, *cell);
                *cell = Value::from_bits(result.to_bits());
                registers.set(sum, *cell);
                op = op.wrapping_add(2);
            }
            Op::MultiplyAdd { product, to, a, b, c } => {
                let part = registers.double(a) * registers.source(b).as_double();
                let result = part + registers.source(c).as_double();
                require!(!result.is_nan(), Stop::Step);
                registers.set(product, Value::from_bits(part.to_bits()));
                registers.set(to, Value::from_bits(result.to_bits()));
                op = op.wrapping_add(1);
            }
            Op::FetchAt { to, index, start, length } => {
                let index = position(registers.get(index), length).map(|index| start as usize + index);
                let Some(&value) = index.and_then(|index| vm.variables.cells.get(index)) else {
                    break Stop::Step;
                };
                registers.set(to, value);
                op = op.wrapping_add(1);
            }
            Op::OrderLogic { or_equal, is_and, first, to, a, b, other } => {
                let both = registers.order(or_equal, a, b).zip(truth(registers.source(other)));
                let Some((a, b)) = both else { break Stop::Step };
                registers.set(first, Value::bool(a));
                registers.set(to, Value::bool(if is_and { a & b } else { a | b }));
                op = op.wrapping_add(1);
            }
            Op::OrderLogicBranch { or_equal, is_and, when, first, a, b, other, by } => {
                let both = registers.order(or_equal, a, b).zip(truth(registers.source(other)));
                let Some((a, b)) = both else { break Stop::Step };
                registers.set(first, Value::bool(a));
                op = op.wrapping_add(1);
                jump_if!((if is_and { a & b } else { a | b }) == when, by);
            }
            ref returning @ (Op::Return { gives } | Op::ReturnValue { gives, .. }) => {
                if let Op::ReturnValue { from, .. } = *returning {
                    registers.set(0, registers.source(from));
                    op = op.wrapping_add(1);
                }
                require!(vm.stacks.callers.len() > floor_of_callers, Stop::Step);
                if cursor.returns_to_stack {
                    let data = &mut vm.stacks.data;
                    let fits = |&gives: &u8| data.length + u32::from(gives) <= data.capacity;
                    let Some(gives) = gives.filter(fits) else { break Stop::Step };
                    (0..gives).for_each(|result| _ = data.try_push(registers.get(result.into())));
                }
                let Some(caller) = vm.stacks.callers.pop() else { break Stop::Step };
                (cursor.body, cursor.base) = (caller.body, caller.base as usize);
                cursor.returns_to_stack = caller.returns_to_stack;
                cursor.depth -= 1;
                registers.first = file.wrapping_add(cursor.base);
                op = caller.call;
            }
        }
        op = op.wrapping_add(1);
    };
    vm.engines.fuel = if fuel > 0 { fuel as u32 } else { TANK };
    cursor.address = (op as usize - cursor.runnable().ops.as_ptr() as usize) / size_of::<Op>();
    stop
}

#[inline(never)]
fn compare_any(heap: &Heap, a: Value, b: Value, by_content: bool) -> bool {
    if by_content { heap.equal(a, b) } else { heap.same(a, b) }
}

#[inline(never)]
fn make_block(vm: &mut Vm, registers: Registers, closure: ClosureId, captures: &[Source]) -> Value {
    let values = &mut vm.engines.captures;
    values.clear();
    values.extend(captures.iter().map(|&capture| registers.source(capture)));
    Value::block(vm.heap.instantiate(&vm.program, closure, values))
}

#[inline(never)]
fn make_list(vm: &mut Vm, registers: Registers, stamp: Stamp, elements: &[Source]) -> Value {
    Value::block(vm.heap.fill_block(elements.iter().map(|&element| registers.source(element)), stamp))
}
