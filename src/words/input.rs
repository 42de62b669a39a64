//! Buttons, keys and the mouse.

use super::prelude::*;

pub const TOPIC: Topic = Topic { title: "Input", is_console: true, words: WORDS };

const WORDS: &[Word] = &[];
