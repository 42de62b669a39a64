//! Sound.

use super::prelude::*;

pub const TOPIC: Topic = Topic { title: "Sound", is_console: true, words: WORDS };

const WORDS: &[Word] = &[];
