//! The standard's exception codes, and their messages.

use crate::vm::data::fault::{Cause, Fault};

macro_rules! codes {
    ($($code:literal $($name:ident)? : $message:literal,)*) => {
        $($(pub const $name: i64 = $code;)?)*

        pub fn message(code: i64) -> Option<&'static str> {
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

#[cold]
pub fn throw(code: i64) -> Fault {
    let unknown = || ["Uncaught exception ", itoa::Buffer::new().format(code)].concat();
    let message = message(code).map_or_else(unknown, str::to_owned);
    Fault::new(Cause::Exception(code), message)
}

#[cold]
pub fn float_underflow() -> Fault {
    throw(FLOAT_UNDERFLOW)
        .hint("floats have a stack of their own: write `3e` for 3, or move a cell there with `s>f`")
}
