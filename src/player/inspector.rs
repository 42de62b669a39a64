//! The overlay that shows frame time, memory, the stack and the variables.

use std::collections::VecDeque;
use std::time::Duration;

use super::history::History;
use super::panel::Panel;
use crate::Console;
use crate::machine::FRAMES_A_SECOND;

/// The variables that are listed.
const VARIABLES: usize = 90;
const STACK_ITEMS: usize = 6;
const COLUMNS: usize = 3;
/// The characters of one column.
const COLUMN: usize = Panel::READOUT_COLUMNS / COLUMNS;

#[derive(Default)]
pub struct Inspector {
    /// What each frame of the last second took.
    times: VecDeque<Duration>,
}

impl Inspector {
    pub fn note(&mut self, time: Duration) {
        if self.times.len() == FRAMES_A_SECOND as usize {
            self.times.pop_front();
        }
        self.times.push_back(time);
    }

    pub fn describe(&self, console: &mut Console, history: &History) -> String {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let mean = milliseconds(self.times.iter().sum()) / self.times.len().max(1) as f64;
        let worst = milliseconds(self.times.iter().copied().max().unwrap_or_default());
        let (frame, seen) = (console.frame(), console.inspect(STACK_ITEMS, VARIABLES));
        let (memory, heap, kept) = (size(seen.memory_bytes), size(seen.heap_bytes), size(history.bytes()));
        let seconds = history.frames() / u64::from(FRAMES_A_SECOND);
        let mut lines = vec![
            format!("frame {frame}   {mean:.2} ms, worst {worst:.2}, of 16.67"),
            format!("memory {memory}   heap {heap}   rewind {seconds} s, {kept}"),
            cut(&format!("stack <{}> {}", seen.stack_depth, seen.top_of_stack.join(" ")), COLUMNS * COLUMN),
        ];
        let cell = |(name, value): &_| format!("{:COLUMN$}", cut(&format!("{name} {value}"), COLUMN - 1));
        for row in seen.first_variables.chunks(COLUMNS) {
            lines.push(row.iter().map(cell).collect::<String>().trim_end().to_owned());
        }
        if seen.variable_count > VARIABLES {
            lines.push(format!("and {} more variables", seen.variable_count - VARIABLES));
        }
        lines.join("\n")
    }
}

fn cut(text: &str, length: usize) -> String {
    match text.chars().count() > length {
        true => text.chars().take(length - 2).chain("..".chars()).collect(),
        false => text.to_owned(),
    }
}

fn size(bytes: usize) -> String {
    match bytes {
        ..10_240 => format!("{bytes} B"),
        10_240..10_485_760 => format!("{} KB", bytes >> 10),
        _ => format!("{} MB", bytes >> 20),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cart, Language};

    fn variables(source: &str, language: Language) -> String {
        let mut console = Console::new(&Cart::from_source(source, language).unwrap());
        console.step().unwrap();
        let text = Inspector::default().describe(&mut console, &History::new());
        text.lines().skip(3).flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_variables_of_each_language_that_has_them_are_listed() {
        assert_eq!(variables("score: 7 var  draw: [ ] con", Language::XForth), "score 7");
        let forth = "variable score  3 value lives  1.5e fvalue speed  2variable place  create map 80 allot
                     defer act  : draw  -7 score !  1 2 place 2! ;";
        let listed = "score -7 lives 3 speed 1.5 place 1 2 map [ 80 bytes ]";
        assert_eq!(variables(forth, Language::Forth), listed);
    }
}
