//! The stacks that running code works on. What is not running keeps its values in a strand.

use super::Caller;
use super::flow::Pause;
use super::strand::Frame;
use crate::cart::Place;
use crate::limits;
use crate::machine::profile::Profile;
use crate::vm::Vm;
use crate::vm::compile::effect::{DATA, SIDE};
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// The registers that a call may use from its base: the largest frame, with its callee's arguments.
const CALL_REGISTERS: usize = 2 * limits::REGISTERS;
/// A call's registers must start below this.
pub(super) const LAST_BASE: usize = limits::REGISTER_FILE - CALL_REGISTERS;

#[derive(Default)]
pub struct Stacks {
    /// The capacity of these two is their limit.
    pub data: Items,
    /// Forth's floating-point stack, or goforth's second one.
    pub side: Items,
    /// The stacks of the code that has a task running above it.
    set_aside: Vec<Value>,
    pub(super) registers: Items,
    /// The first register, and the depth of calls, that code started from a native has.
    pub(super) top: usize,
    pub(in crate::vm) depth: usize,
    /// The depth at which the innermost strand began.
    pub(in crate::vm) strand_depth: usize,
    /// Where the open native that is running was written.
    pub place: Place,
    pub(super) callers: Vec<Caller>,
    /// Compiled code may not take the host's stack down past this address.
    pub(super) native_floor: usize,
    /// Why code is suspending, while it is.
    pub(super) pause: Option<Pause>,
    /// The calls that it has left so far, innermost first, and the register after the last that they use.
    pub(super) unwound: Vec<Frame>,
    pub(super) extent: usize,
}

/// Roughly where the host's stack has got to.
#[inline]
pub(super) fn native_position() -> usize {
    let marker = 0_u8;
    std::hint::black_box(&raw const marker) as usize
}

impl Stacks {
    /// Compiled code points into the registers, so with it they are made whole. Otherwise they grow.
    pub(in crate::vm) fn new(profile: Profile, may_compile: bool) -> Self {
        let stack = || Vec::with_capacity(profile.budget().stack_values).into();
        let registers = Items::zeroed(if may_compile { limits::REGISTER_FILE } else { 2 * CALL_REGISTERS });
        Self { data: stack(), side: stack(), registers, ..Self::default() }
    }

    /// Notes that the host's stack starts about here.
    pub(super) fn start_here(&mut self) {
        self.native_floor = native_position().saturating_sub(limits::COMPILED_STACK_BYTES);
    }

    /// A call's registers must start below this unless the registers grow.
    #[inline]
    pub(super) fn room(&self) -> usize {
        self.registers.len() - CALL_REGISTERS
    }

    /// Makes sure that a call's registers can start here.
    #[inline]
    pub(super) fn make_room_at(&mut self, base: usize) -> Outcome {
        if base < self.room() { Ok(()) } else { self.grow_past(base) }
    }

    #[cold]
    fn grow_past(&mut self, base: usize) -> Outcome {
        if base >= LAST_BASE {
            return Err(too_deep(format!("the calls in progress hold over {LAST_BASE} values")));
        }
        let length = (2 * base + CALL_REGISTERS).min(limits::REGISTER_FILE);
        self.registers.edit(|registers| registers.resize(length, Value::ZERO));
        Ok(())
    }

    /// All the values that running code holds.
    pub(in crate::vm) fn values(&self) -> [&[Value]; 3] {
        [&self.data, &self.set_aside, &self.registers[..self.top]]
    }

    #[inline]
    pub(super) fn get(&mut self, stack: usize) -> &mut Items {
        if stack == SIDE { &mut self.side } else { &mut self.data }
    }
}

pub(super) fn too_deep(why: String) -> Fault {
    Fault::new(Cause::CallDepth, format!("Call stack overflow, {why}"))
        .hint("a word may be calling itself with no way to stop")
}

impl Vm {
    #[inline]
    pub fn push(&mut self, value: Value) -> Outcome {
        self.push_on(DATA, value)
    }

    #[inline]
    pub fn pop(&mut self) -> Outcome<Value> {
        self.stacks.data.pop().ok_or_else(Fault::underflow)
    }

    pub fn pop_from(&mut self, stack: usize) -> Outcome<Value> {
        self.stacks.get(stack).pop().ok_or_else(|| match &self.state.front_end {
            Some(front_end) if stack == SIDE => front_end.side_underflow(),
            _ => Fault::underflow(),
        })
    }

    #[inline]
    pub fn push_on(&mut self, stack: usize, value: Value) -> Outcome {
        if self.stacks.get(stack).try_push(value) { Ok(()) } else { Err(self.overflow()) }
    }

    #[cold]
    fn overflow(&self) -> Fault {
        let (profile, limit) = (self.machine.profile, self.machine.profile.budget().stack_values);
        Fault::new(Cause::Overflow, format!("Stack overflow, the {profile} profile holds {limit} values"))
            .hint("a loop or a word may be leaving values behind")
    }

    /// Does work with both stacks empty, and then puts back what they held.
    #[inline]
    pub(in crate::vm) fn on_empty_stacks<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let Stacks { data, side, set_aside, .. } = &mut self.stacks;
        let (from, count) = (set_aside.len(), data.len());
        let is_needed = count + side.len() > 0;
        if is_needed {
            for stack in [data, side] {
                set_aside.extend_from_slice(stack);
                stack.truncate(0);
            }
        }
        let result = work(self);
        if is_needed {
            let Stacks { data, side, set_aside, .. } = &mut self.stacks;
            data.assign(&set_aside[from..from + count]);
            side.assign(&set_aside[from + count..]);
            set_aside.truncate(from);
        }
        result
    }
}
