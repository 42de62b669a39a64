//! The text interpreter.

use super::compiler;
use super::dictionary::WordId;
use super::exception::{self, throw};
use super::input::{self, Lines, Origin};
use super::numbers::{self, Number};
use super::op::Op;
use super::{dictionary, forth, memory};
use crate::cart::Place;
use crate::lang::xforth::hints::nearest;
use crate::vm::Vm;
use crate::vm::compile::effect::SIDE;
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::compile::native::{Native, Slots, native};
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{FunctionId, Site};
use crate::vm::data::fault::{Cause, Fault, Link, Outcome};
use crate::vm::engine::flow::{Flow, done};

const FUNCTION_OF_TOKEN: Native = native!(|vm, token: i64| -> i64 {
    let function = function(vm, token)?;
    vm.state.executed.note(token, function);
    function.0.into()
})
.known_as(Intrinsic::FunctionOfToken);
pub const EXECUTE: [Op; 2] = [Op::Apply(&FUNCTION_OF_TOKEN), Op::CallFunction];

pub fn interpret_lines(vm: &mut Vm, lines: Lines) -> Outcome<Flow> {
    input::with_source(vm, Origin::Lines(lines), interpret_all)
}

pub fn interpret_user_input(vm: &mut Vm) -> Outcome<Flow> {
    input::with_source(vm, Origin::User, interpret_all)
}

pub fn evaluate(vm: &mut Vm, address: i64, length: i64) -> Outcome<Flow> {
    input::with_source(vm, Origin::Text(address, length), interpret)
}

pub fn load_block(vm: &mut Vm, number: i64) -> Outcome<Flow> {
    if number <= 0 {
        return Err(throw(exception::INVALID_BLOCK));
    }
    input::with_source(vm, Origin::Block(number.wrapping_sub(1)), |vm| {
        input::refill(vm).and_then(|_| interpret(vm))
    })
}

fn interpret_all(vm: &mut Vm) -> Outcome<Flow> {
    vm.repeat(|vm| match input::refill(vm) {
        Ok(has_line) => has_line.then(|| interpret(vm)).transpose(),
        Err(fault) if fault.cause == Cause::NextFrame => vm.pass_frame().map(Some),
        Err(fault) => Err(fault),
    })
}

/// Interprets what is left of the input buffer.
fn interpret(vm: &mut Vm) -> Outcome<Flow> {
    vm.repeat(|vm| {
        let name = input::parse_name(vm)?;
        if name.is_empty() {
            return Ok(None);
        }
        let place = input::place(vm);
        let word = (place.line > 0).then(|| intern(vm, &name)).flatten();
        forth(vm).site = Site { place, word, ..Site::default() };
        let interpreted = vm.interrupt.check().and_then(|()| {
            if vm.probes.is_none() || place.line == 0 || !is_work(vm, &name)? {
                return interpret_name(vm, &name);
            }
            let (probed, name) = (vm.probe_interpreted(place), name.clone());
            vm.then(Ok(probed), move |vm| interpret_name(vm, &name))
        });
        vm.finally(interpreted, move |vm, outcome| {
            done(outcome.map_err(|fault| blame(vm, fault, &name, place)))
        })
        .map(Some)
    })
}

/// Whether a debugger may stop before a name. Comments and definitions are passed over.
fn is_work(vm: &mut Vm, name: &[u8]) -> Outcome<bool> {
    let is_immediate =
        forth(vm).dictionary.find(name).is_some_and(|id| forth(vm).dictionary[id].is_immediate);
    Ok(!is_compiling(vm)? && !is_immediate && name != b":")
}

fn intern(vm: &Vm, name: &[u8]) -> Option<Name> {
    vm.program.intern(&String::from_utf8_lossy(name)).ok()
}

/// Adds the name that was being interpreted to a fault.
#[cold]
fn blame(vm: &mut Vm, mut fault: Fault, name: &[u8], place: Place) -> Fault {
    if input::is_in_file(vm) {
        let is_included = forth(vm).sources.len() > 1;
        let file = vm.program.files.get(place.file as usize).filter(|_| is_included);
        let inside = file.and_then(|file| vm.program.intern(&file.name).ok());
        fault.passed(intern(vm, name), Link { place, inside });
    } else if fault.chain.is_empty() {
        fault.word = fault.word.or_else(|| intern(vm, name));
    }
    fault
}

pub fn is_compiling(vm: &Vm) -> Outcome<bool> {
    Ok(memory::fetch(vm, memory::STATE)? != 0)
}

fn interpret_name(vm: &mut Vm, name: &[u8]) -> Outcome<Flow> {
    if let Some(local) = compiler::find_local(vm, name) {
        return if is_compiling(vm)? {
            done(compiler::add(vm, &local.fetch()))
        } else {
            Err(throw(exception::COMPILE_ONLY))
        };
    }
    let id = match forth(vm).dictionary.find(name) {
        Some(id) => id,
        None => match numbers::parse(name, memory::fetch(vm, memory::BASE)?) {
            Some(number) => return done(interpret_number(vm, number)),
            None => find(vm, name)?,
        },
    };
    let is_compiling = is_compiling(vm)?;
    let word = &forth(vm).dictionary[id];
    if word.is_compile_only && !is_compiling {
        // The text interpreter has a return stack of its own.
        let ops = word.ops.clone();
        if ops.iter().any(uses_returns) && ops.iter().all(|op| uses_returns(op) || needs_no_engine(op)) {
            return done(perform(vm, &ops));
        }
        return Err(throw(exception::COMPILE_ONLY).hint("it belongs in a definition, between `:` and `;`"));
    }
    if is_compiling && !word.is_immediate { done(compiler::compile_word(vm, id)) } else { execute(vm, id) }
}

fn interpret_number(vm: &mut Vm, number: Number) -> Outcome {
    let (ops, after_point): (&[Op], i64) = match number {
        Number::Single(cell) => (&[Op::Literal(cell)], -1),
        Number::Double(double, digits) => {
            (&[Op::Literal(double as i64), Op::Literal((double >> 64) as i64)], digits as i64)
        }
        Number::Float(float) => (&[Op::Literal(float.to_bits() as i64), Op::ToFloats], -1),
    };
    memory::store(vm, memory::DPL, after_point)?;
    perform(vm, ops)
}

#[cold]
fn undefined(vm: &mut Vm, name: &[u8]) -> Fault {
    let (name, mut names) = (String::from_utf8_lossy(name), forth(vm).dictionary.names());
    let mut fault = throw(exception::UNDEFINED_WORD);
    fault.word = vm.program.intern(&name).ok();
    names.sort();
    let is_own_name = compiler::open_name(vm).is_some_and(|own| own.eq_ignore_ascii_case(&name));
    match nearest(&name, names.iter().map(String::as_str)) {
        _ if is_own_name => fault.hint("a word can't see its own name until `;`, and `recurse` calls it"),
        _ if name.contains(['“', '”']) => fault.hint("a curly quote doesn't start a string; use \""),
        _ if name.starts_with('"') => {
            fault.hint("a string is written `s\" text\"`, with a space after `s\"`")
        }
        Some(near) => fault.hint(format!("did you mean `{near}`?")),
        None => fault,
    }
}

/// Finds the word whose name comes next.
pub fn parse_word(vm: &mut Vm) -> Outcome<WordId> {
    let name = input::required_name(vm)?;
    find(vm, &name)
}

pub fn find(vm: &mut Vm, name: &[u8]) -> Outcome<WordId> {
    match forth(vm).dictionary.find(name) {
        Some(word) => Ok(word),
        None => find_later(vm, name)?.ok_or_else(|| undefined(vm, name)),
    }
}

/// A later word, ready for use. Any native that calls this must be open.
pub fn find_later(vm: &mut Vm, name: &[u8]) -> Outcome<Option<WordId>> {
    let Some(word) = forth(vm).dictionary.find_later(name) else { return Ok(None) };
    if let Some(text) = forth(vm).dictionary[word].pending {
        compile_pending(vm, word, text)?;
    }
    Ok(Some(word))
}

/// Compiles a word as the prelude would have, and leaves no other trace, even inside a definition.
fn compile_pending(vm: &mut Vm, word: WordId, text: &'static str) -> Outcome {
    const CELLS: [i64; 3] = [memory::STATE, memory::BASE, memory::DPL];
    let cells = CELLS.map(|address| memory::fetch(vm, address).unwrap_or_default());
    let (definition, site) = (forth(vm).definition.take(), std::mem::take(&mut forth(vm).site));
    let was_in_prelude = std::mem::replace(&mut dictionary(vm).is_in_prelude, true);
    let (temporary, depth) = (forth(vm).dictionary.next(), vm.stacks.data.len());
    let outcome = vm.at_once(move |vm| {
        // `;` must not take what is on the stack for a control structure of its own.
        memory::push(vm, 0)?;
        memory::store(vm, memory::BASE, 10)?;
        compiler::begin(vm, b"")?;
        interpret_lines(vm, Lines::unplaced(text.into()))
    });
    if outcome.is_ok() {
        dictionary(vm).fulfil(word)
    } else {
        dictionary(vm).forget(temporary)
    }
    vm.stacks.data.truncate(depth);
    dictionary(vm).is_in_prelude = was_in_prelude;
    (forth(vm).definition, forth(vm).site) = (definition, site);
    CELLS.into_iter().zip(cells).try_for_each(|(address, cell)| memory::store(vm, address, cell)).and(outcome)
}

/// Compiles operations that are quick and call nothing, or runs them, as `state` says.
pub fn perform(vm: &mut Vm, ops: &[Op]) -> Outcome {
    if is_compiling(vm)? {
        compiler::add(vm, ops)
    } else {
        ops.iter().try_for_each(|&op| run_directly(vm, op))
    }
}

/// Most words that are interpreted are run once, which is quicker without lowering them.
fn needs_no_engine(op: &Op) -> bool {
    matches!(op, Op::Literal(_) | Op::Shuffle(..) | Op::Apply(_) | Op::ToFloats | Op::FromFloats)
        && !may_suspend(op)
}

fn uses_returns(op: &Op) -> bool {
    matches!(op, Op::ToReturns | Op::FromReturns | Op::CopyReturn(_))
}

/// Such an operation needs no engine either if it comes last, since there is then nothing to go on with.
fn may_suspend(op: &Op) -> bool {
    matches!(op, Op::Call(_) | Op::Apply(Native { is_open: true, .. }))
}

fn take(vm: &mut Vm, count: usize) -> Outcome<Slots> {
    let mut slots = Slots::default();
    slots[..count].iter_mut().rev().try_for_each(|slot| vm.pop().map(|value| *slot = value))?;
    Ok(slots)
}

fn apply(vm: &mut Vm, native: &Native, arguments: Slots) -> Outcome {
    let results = vm.with_room(|vm| {
        let mut slots = arguments;
        (native.run)(vm, &mut slots).map(|()| slots)
    })?;
    results[..native.gives.len()].iter().try_for_each(|&value| vm.push(value))
}

fn run_directly(vm: &mut Vm, op: Op) -> Outcome {
    match op {
        Op::Literal(cell) => memory::push(vm, cell),
        Op::Shuffle(takes, gives) => {
            let taken = take(vm, takes.into())?;
            gives.iter().try_for_each(|&index| vm.push(taken[usize::from(index)]))
        }
        Op::Apply(native) => take(vm, native.takes.len()).and_then(|arguments| apply(vm, native, arguments)),
        Op::ToFloats => vm.pop().and_then(|value| vm.push_on(SIDE, value)),
        Op::FromFloats => vm.pop_from(SIDE).and_then(|value| vm.push(value)),
        Op::ToReturns => memory::pop(vm).and_then(|cell| forth(vm).returns.stash(cell)),
        Op::FromReturns => forth(vm).returns.unstash().and_then(|cell| memory::push(vm, cell)),
        Op::CopyReturn(below) => {
            forth(vm).returns.stashed(below.into()).and_then(|cell| memory::push(vm, cell))
        }
        _ => unreachable!("only operations that need no engine are run directly"),
    }
}

pub fn execute(vm: &mut Vm, word: WordId) -> Outcome<Flow> {
    let ops = forth(vm).dictionary[word].ops.clone();
    let Some((&last, first)) = ops.split_last() else { return Ok(Flow::Done) };
    if !first.iter().all(needs_no_engine) || !(needs_no_engine(&last) || may_suspend(&last)) {
        return function(vm, word.token()).and_then(|function| vm.call(function));
    }
    vm.stacks.place = forth(vm).site.place;
    first.iter().try_for_each(|&op| run_directly(vm, op))?;
    match last {
        Op::Call(function) => vm.call(function),
        Op::Apply(native) if native.is_open => {
            let arguments = take(vm, native.takes.len())?;
            vm.patiently(move |vm| apply(vm, native, arguments).map(|()| vm.flow()))
        }
        _ => done(run_directly(vm, last)),
    }
}

/// The function that an execution token stands for.
#[inline(always)]
pub fn function(vm: &mut Vm, token: i64) -> Outcome<FunctionId> {
    let dictionary = &forth(vm).dictionary;
    let word = dictionary.of_token(token)?;
    dictionary[word].own_function().map_or_else(|| make_function(vm, word, false), Ok)
}

/// A function for the token that works on the real stacks, so that `catch` sees what it has left there.
pub fn settled_function(vm: &mut Vm, token: i64) -> Outcome<FunctionId> {
    let dictionary = &forth(vm).dictionary;
    let word = dictionary.of_token(token)?;
    dictionary[word].functions[1].get().map_or_else(|| make_function(vm, word, true), Ok)
}

#[cold]
fn make_function(vm: &mut Vm, word: WordId, is_settled: bool) -> Outcome<FunctionId> {
    let ops = [if is_settled { &[Op::Settle][..] } else { &[] }, &forth(vm).dictionary[word].ops].concat();
    let function = compiler::function_of(vm, &ops)?;
    forth(vm).dictionary[word].functions[usize::from(is_settled)].set(Some(function));
    Ok(function)
}
