//! What a program works on: values, the heap that holds the large ones, variables, and errors.

pub mod assets;
pub mod budget;
pub mod cells;
pub mod fault;
pub mod heap;
pub(super) mod items;
pub mod print;
pub mod value;
pub mod variables;
