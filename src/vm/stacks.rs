//! The stacks of one line of execution.

use super::Vm;
use super::compile::effect::SIDE;
use super::engine::Caller;
use super::fault::{Cause, Fault, Outcome};
use super::items::Items;
use super::value::Value;
use crate::limits;
use crate::machine::profile::Profile;

#[derive(Default)]
pub struct Stacks {
    /// The capacity of these two is their limit.
    pub data: Items,
    /// Forth's floating-point stack, or goforth's second one.
    pub side: Items,
    pub(super) registers: Items,
    /// The first register, and the depth of calls, that code started from a native has.
    pub(super) top: usize,
    pub(super) depth: usize,
    pub(super) callers: Vec<Caller>,
    /// The host's stack may not grow down past this address.
    pub(super) native_floor: usize,
    /// The address of the fiber's way to suspend itself, or 0 outside a fiber.
    pub(super) yielder: usize,
}

/// Room for the deepest native, and for the frames between two checks in compiled code.
const NATIVE_MARGIN: usize = 4 << 20;

/// Roughly where the host's stack has got to.
#[inline]
pub(super) fn native_position() -> usize {
    let marker = 0_u8;
    std::hint::black_box(&raw const marker) as usize
}

impl Stacks {
    pub(super) fn new(profile: Profile) -> Self {
        let stack = || Vec::with_capacity(profile.budget().stack_values).into();
        Self {
            data: stack(),
            side: stack(),
            registers: Items::zeroed(limits::REGISTER_FILE),
            ..Self::default()
        }
    }

    /// Notes that the host's stack starts about here.
    pub(super) fn start_here(&mut self) {
        self.native_floor = native_position().saturating_sub(limits::NATIVE_STACK_BYTES - NATIVE_MARGIN);
    }

    pub(super) fn registers_in_use(&self) -> &[Value] {
        &self.registers[..self.top]
    }

    #[inline]
    pub(super) fn get(&mut self, stack: usize) -> &mut Items {
        if stack == SIDE { &mut self.side } else { &mut self.data }
    }
}

impl Vm {
    #[inline]
    pub fn push(&mut self, value: Value) -> Outcome {
        self.push_on(super::compile::effect::DATA, value)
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
