//! goforth: 64-bit integers on two stacks, with labels and `goto` in place of loops.

mod labels;
mod outline;
pub mod prompt;
mod routines;
mod words;

use std::any::Any;

use rustc_hash::FxHashMap;

use super::build::{Builder, Built};
use super::diagnostic::Error;
use super::plain::{self, Comments, Token};
use super::scanner::Mistake;
use crate::cart::code::Instruction;
use crate::vm::Vm;
use crate::vm::compile::routine::FunctionId;
use crate::vm::data::fault::{Cause, Fault, Link, Outcome};
use crate::vm::engine::flow::Flow;
use crate::vm::runtime::state::FrontEnd;
use labels::Labels;

#[derive(Clone, Copy)]
enum Meaning {
    Word(FunctionId),
    /// The number that a label pushes.
    Label(i64),
}

/// What has been defined so far, which at the prompt lasts from one entry to the next.
#[derive(Clone, Default)]
struct Defined {
    names: FxHashMap<String, Meaning>,
    labels: Labels,
}

impl FrontEnd for Defined {
    /// `update` and `draw` are ordinary names, so that no goforth program opens a window by accident.
    fn function_named(&self, _name: &str) -> Option<FunctionId> {
        None
    }

    fn duplicate(&self) -> Box<dyn FrontEnd> {
        Box::new(self.clone())
    }
}

fn state(vm: &mut Vm) -> &mut Defined {
    let front_end: &mut dyn Any =
        vm.state.front_end.get_or_insert_with(|| Box::<Defined>::default()).as_mut();
    front_end.downcast_mut().expect("a console runs one language")
}

/// The tokens of a program whose definitions and `if`s are in order.
fn read(text: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let tokens = plain::tokens(text, Comments::Bracketed)?;
    outline::bodies(&tokens, &|_| false)?;
    Ok(tokens)
}

pub fn compile(builder: &mut Builder) -> Result<(), Error> {
    // A larger integer would lose digits as a double, so it stays a word.
    plain::compile(builder, read, |text| text.parse::<i32>().ok().map(f64::from))
}

pub fn run(vm: &mut Vm, cart: &Built) -> Outcome<Flow> {
    let spelled = |Instruction { opcode, place }| Token { text: cart.contents.token(opcode).into(), place };
    let tokens: Vec<Token> = plain::load(vm, cart)?.map(spelled).collect();
    let names = &state(vm).names;
    let bodies = outline::bodies(&tokens, &|name| names.contains_key(name)).map_err(|mistake| {
        let mut fault = Fault::new(Cause::Misplaced, mistake.message);
        fault.passed(None, Link { place: mistake.place, inside: None });
        fault
    })?;
    let top_level = routines::define(vm, &bodies)?;
    labels::run_top_level(vm, top_level)
}
