//! Colon definitions. Words add operations to the open one, and `;` turns them into a routine.
//!
//! Where the depth of the return stack is known at every step, `registers` makes its cells locals.
//! `threaded` takes the definitions that really play with it.

mod code;
mod depths;
mod early_exit;
mod registers;
mod threaded;

use std::rc::Rc;

use super::dictionary::{Body, ListId, Word, WordId};
use super::exception::{self, throw};
use super::op::Op;
use super::{dictionary, forth, input, memory};
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{FunctionId, Label, Site};
use crate::vm::data::fault::{Link, Outcome};
use code::Code;
pub use threaded::{ReturnStack, Returns, Saved};

/// A built-in definition with no jumps, and no longer than this, is copied to wherever it is used.
const LONGEST_MACRO: usize = 48;
pub const MOST_LOCALS: usize = 1_000;

/// What a cell of the control-flow stack stands for. It holds one of these plus a label.
#[derive(Clone, Copy)]
#[repr(i64)]
pub enum Mark {
    /// A jump that has yet to land.
    Origin = 0x0519 << 48,
    /// A place to jump back to.
    Destination = 0x0DE5 << 48,
    /// The start of a `do` loop.
    Loop = 0x0D00 << 48,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Cell,
    Double,
    Float,
}

#[derive(Clone, Copy)]
pub struct Local {
    kind: LocalKind,
    index: u32,
}

impl Local {
    pub fn fetch(self) -> Vec<Op> {
        match self.kind {
            LocalKind::Cell => vec![Op::Get(self.index)],
            LocalKind::Double => vec![Op::Get(self.index), Op::Get(self.index + 1)],
            LocalKind::Float => vec![Op::Get(self.index), Op::ToFloats],
        }
    }

    pub fn store(self) -> Vec<Op> {
        match self.kind {
            LocalKind::Cell => vec![Op::Set(self.index)],
            LocalKind::Double => vec![Op::Set(self.index + 1), Op::Set(self.index)],
            LocalKind::Float => vec![Op::FromFloats, Op::Set(self.index)],
        }
    }
}

#[derive(Clone)]
pub struct Definition {
    word: WordId,
    list: ListId,
    name: Option<Name>,
    /// The function of the part that is being compiled. Each `does>` starts another.
    function: FunctionId,
    follows_does: bool,
    code: Code,
    locals: Vec<(Rc<[u8]>, Local)>,
    /// Where `leave` goes in each open loop.
    loop_exits: Vec<Label>,
    tries: Vec<Try>,
}

/// A `try` that is being compiled.
#[derive(Clone, Copy)]
pub struct Try {
    /// The local that holds its number as it runs.
    pub local: u32,
    /// Where the engine goes after an exception.
    pub handler: Label,
    /// Where its `iferror` is, once there has been one.
    pub recovery: Option<Label>,
}

fn open(vm: &mut Vm) -> Outcome<&mut Definition> {
    let none = || throw(exception::COMPILE_ONLY).hint("no definition is open");
    forth(vm).definition.as_mut().ok_or_else(none)
}

pub fn open_name(vm: &mut Vm) -> Option<String> {
    let name = forth(vm).definition.as_ref()?.name?;
    Some(vm.program.name(name).to_owned())
}

/// Adds a word that can be found at once.
pub fn define(vm: &mut Vm, name: &[u8], ops: &[Op]) -> Outcome<WordId> {
    let word = add_word(vm, name, ops)?;
    let dictionary = dictionary(vm);
    dictionary.reveal(word, dictionary.current);
    Ok(word)
}

fn add_word(vm: &mut Vm, name: &[u8], ops: &[Op]) -> Outcome<WordId> {
    let word = Word::new(name, ops, forth(vm).site.place, forth(vm).space.here);
    dictionary(vm).add(word)
}

/// Starts a definition. `:noname` gives it an empty name.
pub fn begin(vm: &mut Vm, name: &[u8]) -> Outcome<WordId> {
    if let Some(other) = open_name(vm) {
        return Err(throw(exception::COMPILER_NESTING).hint(format!("`{other}` has no `;`")));
    }
    let function = vm.functions.declare()?;
    let word = add_word(vm, name, &[Op::Call(function)])?;
    let name =
        Some(vm.program.intern(&String::from_utf8_lossy(if name.is_empty() { b":noname" } else { name }))?);
    open_definition(vm, word, name, function, false).map(|()| word)
}

fn open_definition(
    vm: &mut Vm,
    word: WordId,
    name: Option<Name>,
    function: FunctionId,
    follows_does: bool,
) -> Outcome {
    let list = forth(vm).dictionary.current;
    let (code, locals, loop_exits, tries) = Default::default();
    forth(vm).definition =
        Some(Definition { word, list, name, function, follows_does, code, locals, loop_exits, tries });
    memory::store(vm, memory::STATE, -1)
}

/// The open definition, for adding to. The check comes first, since a program can catch the error and try again.
fn growing(vm: &mut Vm) -> Outcome<&mut Definition> {
    let too_long = || throw(exception::DICTIONARY_OVERFLOW).hint("this definition is too long");
    Some(open(vm)?).filter(|definition| definition.code.ops.len() <= limits::TOKENS).ok_or_else(too_long)
}

pub fn add(vm: &mut Vm, ops: &[Op]) -> Outcome {
    let site = forth(vm).site;
    let definition = growing(vm)?;
    ops.iter().for_each(|&op| definition.code.add(op, Site { inside: definition.name, ..site }));
    Ok(())
}

pub fn compile_word(vm: &mut Vm, word: WordId) -> Outcome {
    let ops = forth(vm).dictionary[word].ops.clone();
    add(vm, &ops)
}

pub fn recurse(vm: &mut Vm) -> Outcome {
    let function = open(vm)?.function;
    add(vm, &[Op::Call(function)])
}

/// Ends the part of the open definition that is being compiled, and gives its code.
fn take_code(vm: &mut Vm) -> Outcome<Code> {
    let top = vm.stacks.data.last().map_or(0, |value| value.bits() as i64);
    let definition = open(vm)?;
    let has_destination = label_in(&definition.code, top, Mark::Destination).is_some();
    if has_destination || !definition.loop_exits.is_empty() || !definition.code.is_whole() {
        return Err(
            throw(exception::UNSTRUCTURED).hint("an `if`, `begin`, `do`, `case` or `try` is not closed")
        );
    }
    definition.locals.clear();
    Ok(std::mem::take(&mut definition.code))
}

pub fn end(vm: &mut Vm) -> Outcome {
    let code = take_code(vm)?;
    let &mut Definition { word, function, follows_does, .. } = open(vm)?;
    let is_simple =
        |&(op, _): &(Op, Site)| op.can_be_copied() && !matches!(op, Op::Call(own) if own == function);
    let is_macro = !follows_does && code.ops.len() <= LONGEST_MACRO && code.ops.iter().all(is_simple);
    if is_macro && forth(vm).dictionary.is_built_in(word) {
        dictionary(vm)[word].set_ops(&code.ops.iter().map(|&(op, _)| op).collect::<Vec<Op>>());
    } else {
        translate(vm, function, &code)?;
    }
    dictionary(vm)[word].last_line = input::place(vm).line;
    reveal(vm).and_then(|()| abandon(vm))
}

/// Lets the open definition be found.
pub fn reveal(vm: &mut Vm) -> Outcome {
    let &mut Definition { word, list, .. } = open(vm)?;
    dictionary(vm).reveal(word, list);
    Ok(())
}

/// Goes back to interpreting, with no definition open.
pub fn abandon(vm: &mut Vm) -> Outcome {
    forth(vm).definition = None;
    memory::store(vm, memory::STATE, 0)
}

/// Fails if the source has ended inside a definition.
pub fn check_finished(vm: &mut Vm) -> Outcome {
    let Some(&Definition { word, name, .. }) = forth(vm).definition.as_ref() else { return Ok(()) };
    let mut fault = throw(exception::END_OF_FILE).hint("this definition has no `;`");
    fault.passed(name, Link { place: forth(vm).dictionary[word].place, inside: None });
    Err(fault)
}

/// Removes a word and all that came after it.
pub fn forget(vm: &mut Vm, word: WordId) -> Outcome {
    if forth(vm).dictionary.is_built_in(word) {
        return Err(throw(exception::INVALID_FORGET));
    }
    if forth(vm).definition.as_ref().is_some_and(|open| open.word >= word) {
        abandon(vm)?;
    }
    forth(vm).space.here = forth(vm).dictionary[word].here;
    dictionary(vm).forget(word);
    Ok(())
}

/// Gives the newest word the function that follows `does>`.
const SET_ACTION: Native = native!(|vm, function: i64| set_action(vm, FunctionId(function as u32))?);

fn set_action(vm: &mut Vm, function: FunctionId) -> Outcome {
    let word = dictionary(vm).latest_mut()?;
    let Some((_, address)) = word.body else { return Err(throw(exception::NOT_CREATED)) };
    word.body = Some((Body::Created, address));
    word.set_ops(&[Op::Literal(address), Op::Call(function)]);
    Ok(())
}

/// Outside a definition, it starts one that becomes the newest word's action.
pub fn does(vm: &mut Vm) -> Outcome {
    let action = vm.functions.declare()?;
    if forth(vm).definition.is_none() {
        set_action(vm, action)?;
        let word = forth(vm).dictionary.latest()?;
        let name = forth(vm).dictionary[word].text().into_owned();
        return open_definition(vm, word, Some(vm.program.intern(&name)?), action, true);
    }
    add(vm, &[Op::Literal(action.0.into()), Op::Apply(&SET_ACTION)])?;
    let code = take_code(vm)?;
    let definition = open(vm)?;
    definition.follows_does = true;
    let function = std::mem::replace(&mut definition.function, action);
    translate(vm, function, &code)
}

/// Makes a function of a word's operations.
pub fn function_of(vm: &mut Vm, ops: &[Op]) -> Outcome<FunctionId> {
    let (function, mut code) = (vm.functions.declare()?, Code::default());
    ops.iter().for_each(|&op| code.add(op, Site::default()));
    translate(vm, function, &code).map(|()| function)
}

fn translate(vm: &mut Vm, function: FunctionId, code: &Code) -> Outcome {
    let returns = &forth(vm).returns;
    let depths = depths::follow(code, |callee| returns.reach_of(callee));
    if depths.are_regular {
        return vm.functions.define(function, registers::translate(code, &depths));
    }
    let plain = early_exit::copy_into(code, |callee| returns.early_exit(callee));
    let plain_depths = depths::follow(&plain, |callee| returns.reach_of(callee));
    if plain_depths.are_regular {
        vm.functions.define(function, registers::translate(&plain, &plain_depths))
    } else {
        threaded::define(vm, function, code, &depths)
    }
}

/// Compiles a new label's first use, and gives the cell that stands for it on the control-flow stack.
pub fn mark(vm: &mut Vm, mark: Mark, op: impl FnOnce(Label) -> Op) -> Outcome<i64> {
    let label = growing(vm)?.code.label();
    add(vm, &[op(label)]).map(|()| mark as i64 + i64::from(label.0))
}

/// Compiles another use of the label that a cell of the control-flow stack stands for.
pub fn resolve(vm: &mut Vm, cell: i64, mark: Mark, op: impl FnOnce(Label) -> Op) -> Outcome {
    let label = label_in(&open(vm)?.code, cell, mark).ok_or_else(|| throw(exception::UNSTRUCTURED))?;
    add(vm, &[op(label)])
}

/// Only a destination or a loop has been placed already.
fn label_in(code: &Code, cell: i64, mark: Mark) -> Option<Label> {
    let label = Label(u32::try_from(cell.wrapping_sub(mark as i64)).ok()?);
    (code.is_placed(label)? != matches!(mark, Mark::Origin)).then_some(label)
}

pub fn open_loop(vm: &mut Vm) -> Outcome {
    let definition = growing(vm)?;
    definition.loop_exits.push(definition.code.label());
    Ok(())
}

/// Compiles a use of the label just past the innermost loop, where its cells are still to be dropped.
pub fn use_loop_exit(vm: &mut Vm, op: impl FnOnce(Label) -> Op) -> Outcome {
    let exits = &mut open(vm)?.loop_exits;
    let op = op(*exits.last().ok_or_else(|| throw(exception::UNSTRUCTURED).hint("no `do` loop is open"))?);
    if matches!(op, Op::Label(_)) {
        exits.pop();
    }
    add(vm, &[op])
}

pub fn new_label(vm: &mut Vm) -> Outcome<Label> {
    Ok(growing(vm)?.code.label())
}

pub fn open_try(vm: &mut Vm) -> Outcome<Try> {
    let definition = growing(vm)?;
    let new = Try { local: definition.code.locals, handler: definition.code.label(), recovery: None };
    definition.code.locals += 1;
    definition.tries.push(new);
    Ok(new)
}

pub fn innermost_try(vm: &mut Vm) -> Outcome<&mut Try> {
    open(vm)?.tries.last_mut().ok_or_else(|| throw(exception::UNSTRUCTURED).hint("no `try` is open"))
}

pub fn close_try(vm: &mut Vm) -> Outcome<Try> {
    let closed = *innermost_try(vm)?;
    open(vm)?.tries.pop();
    Ok(closed)
}

pub fn find_local(vm: &mut Vm, name: &[u8]) -> Option<Local> {
    let locals = &forth(vm).definition.as_ref()?.locals;
    locals.iter().rev().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|&(_, local)| local)
}

/// Compiles code that takes a new local from its stack.
pub fn declare_local(vm: &mut Vm, name: &[u8], kind: LocalKind) -> Outcome {
    let shown = vm.program.intern(&String::from_utf8_lossy(name)).ok().filter(|_| kind == LocalKind::Cell);
    let definition = open(vm)?;
    if definition.locals.len() == MOST_LOCALS {
        return Err(
            throw(exception::DICTIONARY_OVERFLOW).hint(format!("a word can have {MOST_LOCALS} locals"))
        );
    }
    let local = Local { kind, index: definition.code.locals };
    definition.code.locals += if kind == LocalKind::Double { 2 } else { 1 };
    definition.code.names.extend(shown.map(|name| (local.index, name)));
    definition.locals.push((name.into(), local));
    add(vm, &local.store())
}
