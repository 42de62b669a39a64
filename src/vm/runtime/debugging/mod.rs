//! Looking into a program, for the debugger, the profiler and the window's own tools.
//!
//! `probes` stop code or say where it is, and have to be there from the start. The `tracer` needs nothing
//! in the code, and is for going over a few frames again. `inspect` reads a program that has stopped.

pub mod inspect;
pub mod probes;
pub mod tracer;
