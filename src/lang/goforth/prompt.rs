//! goforth at the prompt.

use std::fmt::Write;
use std::ops::Range;

use super::words;
use crate::lang::build::Built;
use crate::lang::plain::{self, Comments};
use crate::lang::prompt::{Colour, Prompt};
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::data::value::Value;
use crate::vm::engine::flow::Flow;

pub struct Goforth;

impl Prompt for Goforth {
    fn evaluate(&self, vm: &mut Vm, entry: &Built) -> Outcome<Flow> {
        super::run(vm, entry)
    }

    fn reply(&self, vm: &mut Vm) -> Outcome<String> {
        Ok(format!("{} | {} ok", spell(&vm.stacks.data), spell(&vm.stacks.side)))
    }

    fn is_incomplete(&self, entry: &str) -> bool {
        super::read(entry).is_err_and(|mistake| mistake.is_unfinished)
    }

    fn names(&self, vm: &Vm) -> Vec<String> {
        words::names(vm)
    }

    fn colours(&self, entry: &str) -> Vec<(Range<usize>, Colour)> {
        plain::colours(entry, Comments::Bracketed, |text| text.parse::<i64>().is_ok())
    }
}

fn spell(stack: &[Value]) -> String {
    stack.iter().fold(format!("<{}>", stack.len()), |mut text, cell| {
        let _ = write!(text, " {}", cell.bits() as i64);
        text
    })
}
