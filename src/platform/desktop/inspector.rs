//! The overlay that shows frame time, memory, the stack and the variables.

use std::collections::VecDeque;
use std::time::Duration;

use super::history::History;
use crate::Console;
use crate::machine::FRAMES_A_SECOND;
use crate::player::panel::Panel;

/// The variables that are listed.
const VARIABLES: usize = 90;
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
        let (frame, stack) = (console.frame(), console.stack());
        let vm = &console.vm;
        let (memory, heap, kept) = (size(vm.memory_used()), size(vm.heap.used()), size(history.bytes()));
        let seconds = history.frames() / u64::from(FRAMES_A_SECOND);
        let top = stack[stack.len().saturating_sub(6)..].iter().map(|&value| vm.sketch(value));
        let mut lines = vec![
            format!("frame {frame}   {mean:.2} ms, worst {worst:.2}, of 16.67"),
            format!("memory {memory}   heap {heap}   rewind {seconds} s, {kept}"),
            cut(&format!("stack <{}> {}", stack.len(), top.collect::<Vec<_>>().join(" ")), COLUMNS * COLUMN),
        ];
        let variables = vm.named_variables();
        let cell =
            |&(name, value)| format!("{:COLUMN$}", cut(&format!("{name} {}", vm.sketch(value)), COLUMN - 1));
        let shown = &variables[..variables.len().min(VARIABLES)];
        lines.extend(
            shown.chunks(COLUMNS).map(|row| row.iter().map(cell).collect::<String>().trim_end().to_owned()),
        );
        if variables.len() > VARIABLES {
            lines.push(format!("and {} more variables", variables.len() - VARIABLES));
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
