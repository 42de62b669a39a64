//! Saves.

use super::prelude::*;

pub const TOPIC: Topic = Topic { title: "Saves", is_console: true, words: WORDS };

const WORDS: &[Word] = &[];
