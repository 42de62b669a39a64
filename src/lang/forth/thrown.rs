//! Between the code that a program throws or catches, and a fault with its message.

use std::rc::Rc;

use super::exception::{self, message, throw};
use super::{forth, memory};
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};

/// The codes that `exception` gives out, which are among those that the standard leaves to a system.
const FIRST_OWN: i64 = -2_048;
const LAST_OWN: i64 = -4_095;

/// Gives a new code, whose message is a copy of the string.
pub fn add(vm: &mut Vm, address: i64, length: i64) -> Outcome<i64> {
    let code = FIRST_OWN - forth(vm).own_exceptions.len() as i64;
    if code < LAST_OWN {
        return Err(throw(exception::DICTIONARY_OVERFLOW).hint("there are no more exception codes"));
    }
    let text = memory::text(vm, address, length)?;
    let message = memory::lasting_string(vm, text.as_bytes())?;
    Rc::make_mut(&mut forth(vm).own_exceptions).push(message);
    Ok(code)
}

/// What a program's `throw` raises. A code that is passed on keeps the message that it came with.
#[cold]
pub fn rethrow(vm: &mut Vm, code: i64) -> Fault {
    let forth = forth(vm);
    if let Some(&(address, length)) = forth.own_exceptions.get(widths::index(FIRST_OWN.wrapping_sub(code))) {
        return memory::text(vm, address, length)
            .map_or_else(|fault| fault, |text| Fault::new(Cause::Exception(code), text));
    }
    match &forth.last_exception {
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
        Cause::Overflow => exception::STACK_OVERFLOW,
        Cause::Underflow => exception::STACK_UNDERFLOW,
        Cause::CallDepth => exception::RETURN_OVERFLOW,
        Cause::OutOfMemory => exception::DICTIONARY_OVERFLOW,
        Cause::Memory => exception::INVALID_ADDRESS,
        Cause::Type => exception::WRONG_TYPE,
        Cause::Range | Cause::Argument => exception::INVALID_ARGUMENT,
        Cause::Io => exception::CHARACTER_IO,
        _ => exception::UNSUPPORTED,
    };
    let described = message(code).map(|_| (code, vm.headline(&fault)));
    forth(vm).last_exception = described;
    Ok(code)
}
