//! From a script to text.

use std::fmt::{self, Formatter, Write};

use super::{Event, Script, VERSION};
use crate::limits::TYPED_CHARACTERS;
use crate::machine::input::Change;

impl fmt::Display for Script {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let uses_menu =
            self.events.iter().any(|(_, event)| matches!(event, Event::Input(Change::MenuItem(_))));
        let version = if self.later_saves.is_empty() && !uses_menu { 1 } else { VERSION };
        writeln!(out, "# Replay with: xfvm run GAME --input THIS-FILE\nversion {version}")?;
        if let Some(checksum) = self.cart {
            writeln!(out, "cart {checksum:08x}")?;
        }
        if let Some(seed) = self.seed {
            writeln!(out, "seed {seed}")?;
        }
        if self.times_jobs {
            writeln!(out, "jobs timed")?;
        }
        if self.starts_shown {
            writeln!(out, "window")?;
        }
        for (key, value) in &self.saves {
            writeln!(out, "save {} {}", Hex(key), Hex(value))?;
        }
        for (frame, changes) in &self.later_saves {
            for (key, value) in changes {
                match value {
                    Some(value) => writeln!(out, "{frame} save={},{}", Hex(key), Hex(value))?,
                    None => writeln!(out, "{frame} save={}", Hex(key))?,
                }
            }
        }
        for line in self.events.chunk_by(|one, next| one.0 == next.0) {
            write!(out, "{}", line[0].0)?;
            let words = line.chunk_by(|one, next| typed(one).and(typed(next)).is_some());
            words
                .flat_map(|word| word.chunks(TYPED_CHARACTERS))
                .try_for_each(|word| write_word(out, word))?;
            writeln!(out)?;
        }
        self.last_frame.map_or(Ok(()), |frame| writeln!(out, "{frame} end"))
    }
}

fn typed(&(_, event): &(u64, Event)) -> Option<char> {
    if let Event::Input(Change::Typed(letter)) = event { Some(letter) } else { None }
}

/// Writes one event, or a run of typed characters.
fn write_word(out: &mut Formatter<'_>, events: &[(u64, Event)]) -> fmt::Result {
    match events[0].1 {
        Event::Job(job) => write!(out, " job={job}"),
        Event::Input(Change::Down(button)) => write!(out, " +{button}"),
        Event::Input(Change::Up(button)) => write!(out, " -{button}"),
        Event::Input(Change::Mouse { x, y }) => write!(out, " mouse={x},{y}"),
        Event::Input(Change::Wheel(steps)) => write!(out, " wheel={steps}"),
        Event::Input(Change::MenuItem(index)) => write!(out, " menu={}", index.saturating_add(1)),
        Event::Input(Change::Typed(_)) => {
            out.write_str(" text=\"")?;
            events.iter().filter_map(typed).try_for_each(|letter| match letter {
                '\n' => out.write_str("\\n"),
                '\t' => out.write_str("\\t"),
                '\x08' => out.write_str("\\b"),
                '"' | '\\' => write!(out, "\\{letter}"),
                _ if letter.is_control() => write!(out, "{}", letter.escape_unicode()),
                _ => out.write_char(letter),
            })?;
            out.write_char('"')
        }
    }
}

struct Hex<'a>(&'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return out.write_char('-');
        }
        self.0.iter().try_for_each(|byte| write!(out, "{byte:02x}"))
    }
}
