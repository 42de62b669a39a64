//! Code that visits a running program between its frames: a test, or an entry at the prompt.

use std::mem;

use super::Console;
use crate::cart::Language;
use crate::lang::diagnostic::Error;
use crate::lang::explain::explain;
use crate::vm::compile::program::Program;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::engine::Engine;
use crate::vm::engine::flow::{Flow, Work};
use crate::vm::engine::interrupt::Interrupt;
use crate::vm::engine::strand::Strand;
use crate::vm::runtime::host::Host;
use crate::vm::{Blueprint, Vm};

/// A guest has stacks of its own, so the program stays where it is. By default it shares all else.
#[derive(Default)]
pub(crate) struct Guest {
    own_vm: Option<Box<Vm>>,
}

impl Guest {
    /// A guest in X-Forth for a program in another language. It shares only the machine.
    pub fn apart(console: &Console, program: Program, host: Box<dyn Host>) -> Self {
        // Compiled code would hold the addresses of a machine that moves.
        let (program, language, engine) = (program.into(), Language::XForth, Engine::Interp);
        let blueprint = Blueprint { program, language, engine, ..console.vm.blueprint.clone() };
        Self { own_vm: Some(Vm::new(blueprint, host)) }
    }

    fn with_vm<T>(&mut self, console: &mut Console, work: impl FnOnce(&mut Vm) -> T) -> T {
        let Some(vm) = &mut self.own_vm else { return work(&mut console.vm) };
        mem::swap(&mut vm.machine, &mut console.vm.machine);
        let result = work(vm);
        mem::swap(&mut vm.machine, &mut console.vm.machine);
        result
    }

    /// Nothing of the work is done until [`Self::resume`].
    pub fn begin(&mut self, console: &mut Console, work: impl Work) {
        self.abandon(console);
        self.with_vm(console, |vm| vm.guest = Strand::new(work));
    }

    /// Goes on until the work ends or waits. An error as `outcome` is raised where it was waiting.
    pub fn resume(&mut self, console: &mut Console, outcome: Outcome) -> Outcome<Flow> {
        let pause = self.with_vm(console, |vm| vm.run_guest(outcome))?;
        Ok(if pause.is_some() { Flow::Suspended } else { Flow::Done })
    }

    /// Has the work unwind from wherever it is.
    pub fn abandon(&mut self, console: &mut Console) {
        let quit = || Err(Fault::new(Cause::Quit, "The console was closed"));
        while matches!(self.resume(console, quit()), Ok(Flow::Suspended)) {}
    }

    pub fn interrupt(&self, console: &Console) -> Interrupt {
        self.own_vm.as_ref().unwrap_or(&console.vm).interrupt.clone()
    }

    pub fn explain(&mut self, console: &mut Console, fault: &Fault) -> Error {
        self.with_vm(console, |vm| explain(vm, fault))
    }
}
