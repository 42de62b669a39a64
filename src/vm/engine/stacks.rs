//! The stacks of one line of execution.

use super::Caller;
use crate::limits;
use crate::machine::profile::Profile;
use crate::vm::Vm;
use crate::vm::compile::effect::SIDE;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

#[derive(Default)]
pub struct Stacks {
    /// The capacity of these two is their limit.
    pub data: Items,
    /// Forth's floating-point stack, or goforth's second one.
    pub side: Items,
    pub(in crate::vm) registers: Items,
    /// The first register, and the depth of calls, that code started from a native has.
    pub(in crate::vm) top: usize,
    pub(in crate::vm) depth: usize,
    pub(in crate::vm) callers: Vec<Caller>,
    /// The host's stack may not grow down past this address.
    pub(in crate::vm) native_floor: usize,
    /// The address of the fiber's way to suspend itself, or 0 outside a fiber.
    pub(in crate::vm) yielder: usize,
}

/// Room for the deepest native, and for the frames between two checks in compiled code.
const NATIVE_MARGIN: usize = 4 << 20;

/// Roughly where the host's stack has got to.
#[inline]
pub(in crate::vm) fn native_position() -> usize {
    let marker = 0_u8;
    std::hint::black_box(&raw const marker) as usize
}

impl Stacks {
    pub(in crate::vm) fn new(profile: Profile) -> Self {
        let stack = || Vec::with_capacity(profile.budget().stack_values).into();
        Self {
            data: stack(),
            side: stack(),
            registers: Items::zeroed(limits::REGISTER_FILE),
            ..Self::default()
        }
    }

    /// Notes that the host's stack starts about here.
    pub(in crate::vm) fn start_here(&mut self) {
        self.native_floor = native_position().saturating_sub(limits::NATIVE_STACK_BYTES - NATIVE_MARGIN);
    }

    pub(in crate::vm) fn registers_in_use(&self) -> &[Value] {
        &self.registers[..self.top]
    }

    #[inline]
    pub(in crate::vm) fn get(&mut self, stack: usize) -> &mut Items {
        if stack == SIDE { &mut self.side } else { &mut self.data }
    }
}

impl Vm {
    #[inline]
    pub fn push(&mut self, value: Value) -> Outcome {
        self.push_on(crate::vm::compile::effect::DATA, value)
    }

    #[inline]
    pub fn pop(&mut self) -> Outcome<Value> {
        self.stacks.data.pop().ok_or_else(Fault::underflow)
    }

    pub fn pop_from(&mut self, stack: usize) -> Outcome<Value> {
        self.stacks.get(stack).pop().ok_or_else(|| match &self.front_end {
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
}
