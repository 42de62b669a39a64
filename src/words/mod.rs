//! The built-in words, a file a topic. Each is declared once, with its documentation and an example.
//! They don't know which engine calls them, nor the operating system.

mod assets;
mod chance;
mod control;
mod drawing;
mod frames;
mod help;
pub mod input;
mod jobs;
mod lists;
mod logic;
mod memory;
pub mod motion;
mod names;
mod numbers;
pub mod numerals;
mod output;
pub mod reference;
mod saves;
pub mod sound;
mod stack;
mod strings;
mod tables;
mod tasks;
#[cfg(test)]
mod tests;
mod types;
mod visiting;

use crate::vm::compile::word::Word;
pub use strings::character;

/// Words that belong together in the manual.
pub struct Topic {
    pub title: &'static str,
    /// The words are the console's and not X-Forth's, so every language has them.
    pub is_console: bool,
    pub words: &'static [Word],
}

/// In the manual's order.
pub static TOPICS: &[&[Topic]] = &[
    &[stack::TOPIC, numbers::TOPIC, logic::TOPIC, types::TOPIC, names::TOPIC, control::TOPIC],
    &[lists::TOPIC, visiting::TOPIC, tables::TOPIC, strings::TOPIC, output::TOPIC, jobs::TOPIC, help::TOPIC],
    &[chance::TOPIC, motion::TOPIC, memory::TOPIC, frames::TOPIC, tasks::TOPIC],
    drawing::TOPICS,
    assets::TOPICS,
    &[input::TOPIC, sound::TOPIC, saves::TOPIC],
];

pub fn topics() -> impl Iterator<Item = &'static Topic> {
    TOPICS.iter().copied().flatten()
}

pub fn all() -> impl Iterator<Item = &'static Word> {
    topics().flat_map(|topic| topic.words)
}

pub fn named(name: &str) -> Option<&'static Word> {
    all().find(|word| word.name() == name)
}

/// What every topic needs.
mod prelude {
    pub use super::Topic;
    pub use super::assets::refused;
    pub use crate::vm::Vm;
    pub use crate::vm::compile::control::Course;
    pub use crate::vm::compile::expand::{Expander, support};
    pub use crate::vm::compile::intrinsic::{Intrinsic, floor};
    pub(crate) use crate::vm::compile::native::native;
    pub use crate::vm::compile::native::{Fraction, Kind, Str, Unsigned};
    pub use crate::vm::compile::program::Name;
    pub use crate::vm::compile::routine::Step;
    pub use crate::vm::compile::word::{Action, Rule, Word, control, special, word};
    pub use crate::vm::data::fault::{Cause, Fault, Outcome, Wanted};
    pub use crate::vm::data::heap::{Handle, Heap};
    pub use crate::vm::data::print::Style;
    pub use crate::vm::data::value::{BlockId, Type, Value};
    pub use crate::vm::engine::flow::{Flow, done};
}
