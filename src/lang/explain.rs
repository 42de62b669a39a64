//! From a fault in a running program to an error that teaches.

use super::diagnostic::{Error, Location};
use super::xforth;
use crate::cart::{Language, Place};
use crate::limits::QUOTED_CHARACTERS;
use crate::vm::Vm;
use crate::vm::compile::program::Lines;
use crate::vm::data::fault::{Cause, Fault, Link};

/// The most lines that the chain of calls takes.
const LONGEST_CHAIN: usize = 12;

pub fn explain(vm: &Vm, fault: &Fault) -> Error {
    let mut error = Error::new(vm.headline(fault));
    error.0.location = fault.chain.first().and_then(|link| locate(vm, link.place));
    error.0.notes = chain_of_calls(vm, fault);
    error.0.hint = match (fault.cause, &fault.hint) {
        (Cause::UndefinedName(name), None) if vm.blueprint.language == Language::XForth => {
            xforth::hints::for_undefined(
                vm,
                name,
                fault.chain.first().map(|link| link.place),
                error.0.location.as_ref(),
            )
        }
        (Cause::Memory, Some(_)) if vm.blueprint.language == Language::Forth => {
            Some("memory ends a little past `here`; `allot` and `allocate` give more".into())
        }
        (Cause::Underflow, None) if vm.blueprint.language == Language::XForth => {
            xforth::arguments::for_underflow(vm, fault)
        }
        (_, hint) => hint.clone(),
    };
    if let Some(mismatch) = fault.mismatch.filter(|_| vm.is_typed()) {
        xforth::arguments::explain_wrong_type(vm, fault, mismatch, &mut error);
    }
    error
}

pub fn locate(vm: &Vm, place: Place) -> Option<Location> {
    let file = vm.program.files.get(place.file as usize)?;
    Some(match &file.lines {
        Lines::Text(text) => Location::in_text(&file.name, text, place.line, place.column),
        Lines::Rebuilt(cart, index) => {
            let excerpt = Some(cart.rebuild_line(*index, place.line, place.column));
            Location { file: file.name.clone(), line: place.line, column: place.column, excerpt }
        }
    })
}

fn chain_of_calls(vm: &Vm, fault: &Fault) -> Vec<String> {
    let describe = |(position, (callee, caller)): (usize, (&Link, Option<&Link>))| {
        let inside = callee.inside.map(|name| vm.program.name(name));
        match caller {
            Some(starter) if fault.task_starts.contains(&(position + 1)) => {
                let inside = inside.map_or(String::new(), |name| format!("{name:.QUOTED_CHARACTERS$}, in "));
                Some(format!("in {inside}a task, started at {}", vm.describe_place(starter.place)))
            }
            Some(caller) => Some(format!(
                "in {:.QUOTED_CHARACTERS$}, called at {}",
                inside.unwrap_or("a block"),
                vm.describe_place(caller.place)
            )),
            None => inside.filter(|_| fault.omitted == 0).map(|name| format!("in {name}")),
        }
    };
    let callers = fault.chain.iter().skip(1).map(Some).chain([None]);
    let lines: Vec<String> = fault.chain.iter().zip(callers).enumerate().filter_map(describe).collect();
    let runs: Vec<&[String]> = lines.chunk_by(|a, b| a == b).collect();
    let (shown, left_out) = runs.split_at(runs.len().min(LONGEST_CHAIN));
    let once = |run: &&[String]| {
        if run.len() == 1 { run[0].clone() } else { format!("{} ({} times)", run[0], run.len()) }
    };
    let more = fault.omitted + left_out.iter().map(|run| run.len()).sum::<usize>();
    shown.iter().map(once).chain((more > 0).then(|| format!("and {more} more calls"))).collect()
}
