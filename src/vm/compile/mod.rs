//! From blocks to lowered code: `expand` makes a routine, `rewrite` improves it, `effect` finds what it
//! takes and gives, and `lower` puts its values in registers. `functions` runs these when they are needed.

pub mod closure;
pub mod code;
pub mod control;
pub mod dictionary;
pub mod effect;
pub mod expand;
pub mod functions;
pub mod hiding;
pub mod intrinsic;
pub mod lower;
pub mod native;
mod probes;
pub mod program;
mod registers;
mod rewrite;
pub mod routine;
pub mod shortcuts;
pub mod template;
mod tidy;
mod verify;
mod waiting;
pub mod word;
