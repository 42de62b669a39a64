//! Fibers: code that can stop in the middle of any word, as `flip` needs, and go on later.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};

use super::stacks::Stacks;
use crate::limits;
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};

/// The VM that resumes a fiber, or `None` to have it give up. A suspended fiber hands its VM back.
type Resumption = Option<*mut Vm>;

/// A line of execution with its own stacks, which shares all else with the other fibers of its VM.
pub struct Fiber {
    coroutine: ManuallyDrop<Coroutine<Resumption, *mut Vm, Outcome>>,
    owner: *const Vm,
    parking: usize,
}

impl Fiber {
    pub fn new(vm: &mut Vm, work: impl FnOnce(&mut Vm) -> Outcome + 'static) -> Outcome<Self> {
        let stack = DefaultStack::new(limits::NATIVE_STACK_BYTES)
            .map_err(|error| Fault::new(Cause::OutOfMemory, format!("Out of memory for a stack: {error}")))?;
        let coroutine =
            Coroutine::with_stack(stack, |yielder: &Yielder<Resumption, *mut Vm>, vm: Resumption| {
                // SAFETY: `resume` lends its VM, the same one each time, and doesn't use it until the fiber stops.
                let vm = unsafe { &mut *vm.ok_or_else(abandoned)? };
                vm.stacks.start_here();
                vm.stacks.yielder = std::ptr::from_ref(yielder) as usize;
                work(vm)
            });
        let parking = vm.parked.iter().position(Option::is_none).unwrap_or(vm.parked.len());
        vm.parked.resize_with(vm.parked.len().max(parking + 1), || None);
        vm.parked[parking] = Some(Stacks::new(vm.machine.profile));
        Ok(Self { coroutine: ManuallyDrop::new(coroutine), owner: vm, parking })
    }

    /// Runs until the fiber suspends itself, which gives `None`, or ends.
    pub fn resume(&mut self, vm: &mut Vm) -> Option<Outcome> {
        let lent = Some(std::ptr::from_mut(vm));
        self.switch(vm, lent)
    }

    fn switch(&mut self, vm: &mut Vm, resumption: Resumption) -> Option<Outcome> {
        assert!(std::ptr::eq(vm, self.owner), "a fiber belongs to one VM");
        if self.coroutine.done() {
            return Some(Ok(()));
        }
        self.swap_stacks(vm);
        let result = self.coroutine.resume(resumption);
        self.swap_stacks(vm);
        match result {
            CoroutineResult::Yield(_) => None,
            CoroutineResult::Return(outcome) => Some(outcome),
        }
    }

    fn swap_stacks(&self, vm: &mut Vm) {
        if let Some(parked) = &mut vm.parked[self.parking] {
            std::mem::swap(parked, &mut vm.stacks);
        }
    }

    /// The fiber's stacks, while it is not running.
    pub fn stacks<'a>(&self, vm: &'a mut Vm) -> &'a mut Stacks {
        vm.parked[self.parking].get_or_insert_default()
    }

    /// Has the fiber unwind from wherever it is, and frees its stacks.
    pub fn end(mut self, vm: &mut Vm) {
        while self.switch(vm, None).is_none() {}
        vm.parked[self.parking] = None;
    }
}

impl Drop for Fiber {
    fn drop(&mut self) {
        // SAFETY: this is the last use of the coroutine. Compiled code can't be unwound through, so a
        // fiber that wasn't ended leaks what is on its stack, none of which anything else points to.
        unsafe {
            self.coroutine.force_reset();
            ManuallyDrop::drop(&mut self.coroutine);
        }
    }
}

fn abandoned() -> Fault {
    Fault::new(Cause::Quit, "The console was closed")
}

impl Vm {
    /// Returns from [`Fiber::resume`], and goes on at the next call of it. Only an open native may call this.
    pub fn suspend(&mut self) -> Outcome {
        let yielder = self.stacks.yielder as *const Yielder<Resumption, *mut Vm>;
        // SAFETY: it is null outside a fiber, and inside one it points into that fiber's own stack.
        let yielder = unsafe { yielder.as_ref() }
            .ok_or_else(|| Fault::new(Cause::Misplaced, "There are no frames here"))?;
        // Handing the VM over shows the compiler that anything in it may change.
        yielder.suspend(self).map(drop).ok_or_else(abandoned)
    }
}
