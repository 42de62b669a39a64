//! The standard's exception codes, `catch` and `throw`.

use std::rc::Rc;

use super::{compiler, forth, interpreter, memory};
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Flow, done};

macro_rules! codes {
    ($($code:literal $($name:ident)? : $message:literal,)*) => {
        $($(pub const $name: i64 = $code;)?)*

        fn message(code: i64) -> Option<&'static str> {
            match code {
                $($code => Some($message),)*
                _ => None,
            }
        }
    };
}

codes! {
    -1: "Aborted",
    -2 ABORT_WITH_TEXT: "Aborted",
    -3 STACK_OVERFLOW: "Stack overflow",
    -4 STACK_UNDERFLOW: "Stack underflow",
    -5 RETURN_OVERFLOW: "Return stack overflow",
    -6 RETURN_UNDERFLOW: "Return stack underflow",
    -8 DICTIONARY_OVERFLOW: "Dictionary overflow",
    -9 INVALID_ADDRESS: "Invalid memory address",
    -10 DIVISION_BY_ZERO: "Division by zero",
    -11 OUT_OF_RANGE: "Result out of range",
    -12 WRONG_TYPE: "Argument type mismatch",
    -13 UNDEFINED_WORD: "Undefined word",
    -14 COMPILE_ONLY: "Interpreting a compile-only word",
    -15 INVALID_FORGET: "A built-in word can't be forgotten",
    -16 MISSING_NAME: "A name must follow this word",
    -17: "Pictured numeric output is too long",
    -18: "The string is too long",
    -19 NAME_TOO_LONG: "The name is too long",
    -21 UNSUPPORTED: "Unsupported operation",
    -22 UNSTRUCTURED: "Control structure mismatch",
    -24 INVALID_ARGUMENT: "Invalid numeric argument",
    -25 RETURN_IMBALANCE: "Return stack imbalance",
    -29 COMPILER_NESTING: "Another definition is still open",
    -31 NOT_CREATED: "The word was not made by create",
    -32 INVALID_NAME: "Invalid name argument",
    -33: "Can't read the block",
    -34: "Can't write the block",
    -35 INVALID_BLOCK: "Invalid block number",
    -37 FILE_IO: "File I/O exception",
    -38 NO_SUCH_FILE: "No such file",
    -39 END_OF_FILE: "Unexpected end of file",
    -45 FLOAT_UNDERFLOW: "Floating-point stack underflow",
    -49 ORDER_OVERFLOW: "Search-order overflow",
    -50: "Search-order underflow",
    -57 CHARACTER_IO: "Can't send or receive a character",
    -59 ALLOCATE: "Out of memory to allocate",
    -60 FREE: "The address is not one that allocate gave",
    -61 RESIZE: "Can't resize",
    -78 SUBSTITUTE: "The result is too long for its buffer",
    -79 REPLACES: "Too many substitutions",
}

/// The codes that `exception` gives out, which are among those that the standard leaves to a system.
const FIRST_OWN: i64 = -2_048;
const LAST_OWN: i64 = -4_095;

/// The values on top of each stack that `catch` copies. A word takes no more than this in registers.
const RESTORED_VALUES: usize = 16;

#[cold]
pub fn throw(code: i64) -> Fault {
    let message = message(code).map_or_else(|| format!("Uncaught exception {code}"), str::to_owned);
    Fault::new(Cause::Exception(code), message)
}

#[cold]
pub fn float_underflow() -> Fault {
    throw(FLOAT_UNDERFLOW)
        .hint("floats have a stack of their own: write `3e` for 3, or move a cell there with `s>f`")
}

/// Gives a new code, whose message is a copy of the string.
pub fn add(vm: &mut Vm, address: i64, length: i64) -> Outcome<i64> {
    let code = FIRST_OWN - forth(vm).own_exceptions.len() as i64;
    if code < LAST_OWN {
        return Err(throw(DICTIONARY_OVERFLOW).hint("there are no more exception codes"));
    }
    let text = memory::text(vm, address, length)?;
    let message = memory::lasting_string(vm, text.as_bytes())?;
    Rc::make_mut(&mut forth(vm).own_exceptions).push(message);
    Ok(code)
}

/// What a program's `throw` raises. A code that is passed on keeps the message that it came with.
#[cold]
pub fn rethrow(vm: &mut Vm, code: i64) -> Fault {
    if let Some(&(address, length)) = forth(vm).own_exceptions.get(FIRST_OWN.wrapping_sub(code) as usize) {
        return memory::text(vm, address, length)
            .map_or_else(|fault| fault, |text| Fault::new(Cause::Exception(code), text));
    }
    match &forth(vm).last_exception {
        Some((last, message)) if *last == code => {
            Fault::new(Cause::Exception(code), message).standing_alone()
        }
        _ => throw(code),
    }
}

/// The code that a program sees for a fault, or the fault itself if it can't be caught.
pub fn code_of(vm: &mut Vm, fault: Fault) -> Outcome<i64> {
    let code = match fault.cause {
        Cause::Stopped | Cause::Quit | Cause::NextFrame | Cause::Later => return Err(fault),
        Cause::Exception(code) => code,
        Cause::Overflow => STACK_OVERFLOW,
        Cause::Underflow => STACK_UNDERFLOW,
        Cause::CallDepth => RETURN_OVERFLOW,
        Cause::OutOfMemory => DICTIONARY_OVERFLOW,
        Cause::Memory => INVALID_ADDRESS,
        Cause::Type => WRONG_TYPE,
        Cause::Range | Cause::Argument => INVALID_ARGUMENT,
        Cause::Io => CHARACTER_IO,
        _ => UNSUPPORTED,
    };
    let described = message(code).map(|_| (code, vm.headline(&fault)));
    forth(vm).last_exception = described;
    Ok(code)
}

/// What `catch` puts back if its word throws.
#[derive(Clone, Copy)]
struct Saved {
    /// The depth of each stack, and the values on top.
    stacks: [(usize, [Value; RESTORED_VALUES]); 2],
    was_defining: bool,
    state: i64,
    stashed: usize,
}

/// Calls a word, and pushes the code that it threw, or 0.
pub fn catch(vm: &mut Vm, token: i64) -> Outcome<Flow> {
    let mut stacks = [(0, [Value::ZERO; RESTORED_VALUES]); 2];
    for (stack, (depth, top)) in [&vm.stacks.data, &vm.stacks.side].into_iter().zip(&mut stacks) {
        let copied = stack.len().min(RESTORED_VALUES);
        top[RESTORED_VALUES - copied..].copy_from_slice(&stack[stack.len() - copied..]);
        *depth = stack.len();
    }
    let (was_defining, state) = (forth(vm).definition.is_some(), memory::fetch(vm, memory::STATE)?);
    let saved = Saved { stacks, was_defining, state, stashed: forth(vm).returns.own.stash.len() };
    let called = interpreter::settled_function(vm, token).and_then(|function| vm.call(function));
    vm.finally(called, move |vm, outcome| {
        let code = outcome.map_or_else(|fault| recover(vm, fault, &saved), |()| Ok(0))?;
        done(memory::push(vm, code))
    })
}

fn recover(vm: &mut Vm, fault: Fault, saved: &Saved) -> Outcome<i64> {
    let code = code_of(vm, fault)?;
    for (stack, &(depth, ref top)) in
        [&mut vm.stacks.data, &mut vm.stacks.side].into_iter().zip(&saved.stacks)
    {
        stack.truncate(depth);
        for below_top in (0..depth - stack.len()).rev() {
            stack.try_push(top.iter().nth_back(below_top).copied().unwrap_or(Value::ZERO));
        }
    }
    forth(vm).returns.own.stash.truncate(saved.stashed);
    if !saved.was_defining {
        compiler::abandon(vm)?;
    }
    memory::store(vm, memory::STATE, saved.state).map(|()| code)
}
