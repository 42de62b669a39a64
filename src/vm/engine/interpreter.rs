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
use super::ops::{CONSTANT, NativeCall, Op, Source};
use crate::vm::Vm;
use crate::vm::compile::functions::BodyRef;
use crate::vm::compile::intrinsic::{Compare, Math, floor, modulo};
use crate::vm::compile::native::{SLOTS, Slots};
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::heap::Heap;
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
    let index = index.as_double();
    // SAFETY: the number is in the range of the integer.
    (index >= 0.0 && index < f64::from(length)).then(|| unsafe { index.to_int_unchecked::<u32>() } as usize)
}

#[inline(always)]
fn truth(value: Value) -> Option<bool> {
    if value.tag() == tag::BOOL {
        Some(value == Value::TRUE)
    } else {
        value.is_number().then(|| value.as_double() == 0.0)
    }
}

/// The slot that holds the value under a symbol, trying first where it was last time.
#[inline(always)]
fn field<'a>(heap: &'a mut Heap, table: BlockId, key: u32, guess: &Cell<u32>) -> Option<&'a mut Value> {
    let key = Value::boxed(tag::SYMBOL, key);
    let block = heap.block(table);
    debug_assert!(block.keyed.is_multiple_of(2) && block.keyed <= block.items.length);
    // SAFETY: `keyed` is even and no more than the length, and so is a guess that is below it.
    if guess.get() >= block.keyed || unsafe { block.items.pointer.add(guess.get() as usize).read() } != key {
        guess.set(heap.find_key(table, key)? as u32);
    }
    // SAFETY: the guess is now the position of a whole pair.
    Some(unsafe { &mut *heap.block(table).items.pointer.add(guess.get() as usize + 1) })
}

/// Interprets from the cursor, following calls and returns above `floor` while they are interpreted too.
pub(super) fn run(vm: &mut Vm, cursor: &mut Cursor, floor_of_callers: usize) -> Stop {
    let file = vm.stacks.registers.pointer;
    let constants = vm.engines.constants.values.pointer.wrapping_sub(CONSTANT.into());
    let mut registers = Registers { first: file.wrapping_add(cursor.base), constants };
    let mut op = cursor.runnable().ops.as_ptr().wrapping_add(cursor.address);
    let mut fuel = vm.engines.fuel;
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
        macro_rules! jump_back {
            ($by:expr) => {{
                op = op.wrapping_offset($by as isize);
                fuel -= 1;
                require!(fuel != 0, Stop::OutOfFuel);
                continue;
            }};
        }
        macro_rules! block {
            ($source:expr) => {
                usual!(registers.source($source).as_block())
            };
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
            Op::Compare { compare, to, a, b } => {
                let (a, b) = numbers!(registers.source(a).as_double(), registers.source(b).as_double());
                registers.set(to, Value::bool(compare.holds(a, b)));
            }
            Op::Logic { is_and, to, a, b } => {
                let (a, b) = (usual!(truth(registers.source(a))), usual!(truth(registers.source(b))));
                registers.set(to, Value::bool(if is_and { a & b } else { a | b }));
            }
            Op::AsNumber { to, from } => arithmetic!(to, registers.source(from).as_double()),
            Op::AsBlock { to, from } => registers.set(to, Value::block(block!(from))),
            Op::Less { when, a, b, by } => compare!(Less, registers.double(a), registers.double(b), when, by),
            Op::LessOrEqual { when, a, b, by } => {
                compare!(LessOrEqual, registers.double(a), registers.double(b), when, by)
            }
            Op::Equal { when, a, b, by } => {
                let (a, b) = (registers.source(a), registers.source(b));
                if a.is_number() && b.is_number() {
                    jump_if!((a.as_double() == b.as_double()) == when, by);
                } else {
                    // The driver isn't needed, but the JIT should know that these aren't always numbers.
                    let runnable = cursor.runnable();
                    runnable.unusual[(op as usize - runnable.ops.as_ptr() as usize) / size_of::<Op>()]
                        .set(true);
                    jump_if!(vm.heap.equal(a, b) == when, by);
                }
            }
            Op::LessK { when, a, by, k } => compare!(Less, registers.double(a), k, when, by),
            Op::LessOrEqualK { when, a, by, k } => compare!(LessOrEqual, registers.double(a), k, when, by),
            Op::GreaterK { when, a, by, k } => compare!(Greater, registers.double(a), k, when, by),
            Op::GreaterOrEqualK { when, a, by, k } => {
                compare!(GreaterOrEqual, registers.double(a), k, when, by)
            }
            Op::EqualK { when, a, by, k } => compare!(Equal, registers.double(a), k, when, by),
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
            Op::Loop { by } => jump_back!(by),
            Op::RepeatUp { counter, end, by, step } => {
                let next = registers.double(counter) + f64::from(step);
                registers.set(counter, Value::from_bits(next.to_bits()));
                if next < registers.source(end).as_double() {
                    jump_back!(by);
                }
            }
            Op::RepeatDown { counter, end, by, step } => {
                let next = registers.double(counter) + f64::from(step);
                registers.set(counter, Value::from_bits(next.to_bits()));
                if next > registers.source(end).as_double() {
                    jump_back!(by);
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
                registers.set(to, Value::number(vm.heap.block(block!(list)).items.length.into()))
            }
            Op::At { to, list, index } => {
                let items = &vm.heap.block(block!(list)).items;
                let index = usual!(position(registers.source(index), items.length));
                // SAFETY: the position is below the length.
                registers.set(to, unsafe { items.pointer.add(index).read() });
            }
            Op::Put { list, index, from } => {
                let list = block!(list);
                let index = usual!(position(registers.source(index), vm.heap.block(list).items.length));
                vm.heap.put(list, index, registers.source(from));
            }
            Op::Append { list, from } => {
                require!(vm.heap.push(block!(list), registers.source(from)).is_ok(), Stop::Step)
            }
            Op::Get { to, table, key, ref guess } => {
                let found = field(&mut vm.heap, block!(table), key, guess).copied();
                registers.set(to, found.unwrap_or_else(|| vm.heap.miss(Value::boxed(tag::SYMBOL, key))));
            }
            Op::Set { table, from, key, ref guess } => {
                let table = block!(table);
                let Some(value) = field(&mut vm.heap, table, key, guess) else { break Stop::Step };
                *value = registers.source(from);
                vm.heap.block_mut(table).origin = None;
            }
            Op::AddTo { table, from, key, ref guess } => {
                let table = block!(table);
                let Some(value) = field(&mut vm.heap, table, key, guess) else { break Stop::Step };
                let sum = value.as_double() + registers.source(from).as_double();
                require!(!sum.is_nan(), Stop::Unusual);
                *value = Value::from_bits(sum.to_bits());
                vm.heap.block_mut(table).origin = None;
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
            Op::MakeList { to, keyed, ref elements } => {
                require!(vm.heap.has_room(Heap::block_bytes(elements.len())), Stop::Step);
                registers.set(to, make_list(vm, registers, keyed, elements));
            }
            Op::Call { base, callee } => {
                let (body, callee_base) = (&*callee, cursor.base + usize::from(base));
                let Some(runnable) = body.runnable.get() else { break Stop::Step };
                require!(
                    !body.tier.is_compiled() && cursor.depth < call_depth && callee_base < room,
                    Stop::Step
                );
                let Cursor { body, base, returns_to_stack, .. } = *cursor;
                vm.stacks.callers.push(Caller { body, call: op, base: base as u32, returns_to_stack });
                (cursor.body, cursor.base, cursor.returns_to_stack) = (callee, callee_base, false);
                cursor.depth += 1;
                registers.first = file.wrapping_add(callee_base);
                op = runnable.ops.as_ptr();
                jump_back!(0);
            }
            ref returning @ (Op::Return | Op::ReturnValue { .. }) => {
                if let Op::ReturnValue { from } = *returning {
                    registers.set(0, registers.source(from));
                    op = op.wrapping_add(1);
                }
                let callers = &mut vm.stacks.callers;
                require!(callers.len() > floor_of_callers && !cursor.returns_to_stack, Stop::Step);
                let Some(caller) = callers.pop() else { break Stop::Step };
                (cursor.body, cursor.base) = (caller.body, caller.base as usize);
                cursor.returns_to_stack = caller.returns_to_stack;
                cursor.depth -= 1;
                registers.first = file.wrapping_add(cursor.base);
                op = caller.call;
            }
        }
        op = op.wrapping_add(1);
    };
    vm.engines.fuel = if fuel == 0 { TANK } else { fuel };
    cursor.address = (op as usize - cursor.runnable().ops.as_ptr() as usize) / size_of::<Op>();
    stop
}

#[inline(never)]
fn make_block(
    vm: &mut Vm,
    registers: Registers,
    closure: crate::vm::compile::closure::ClosureId,
    captures: &[Source],
) -> Value {
    Value::block(vm.heap.instantiate(&vm.program, closure, &|capture| registers.source(captures[capture])))
}

#[inline(never)]
fn make_list(vm: &mut Vm, registers: Registers, keyed: u32, elements: &[Source]) -> Value {
    Value::block(vm.heap.fill_block(elements.iter().map(|&element| registers.source(element)), keyed))
}
