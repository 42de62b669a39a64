//! From blocks to lowered code: `expand` makes a routine, `rewrite` improves it, `effect` finds what it
//! takes and gives, and `lower` puts its values in registers. `functions` runs these when they are needed.

mod check;
pub mod code;
pub mod effect;
pub mod expand;
mod frame;
pub mod functions;
pub mod lower;
mod rewrite;
pub mod routine;
