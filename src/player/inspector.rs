//! The overlay that shows frame time, memory, the stack and the variables, whose lists and tables open.

use std::collections::VecDeque;
use std::time::Duration;

use super::history::History;
use super::panel::Panel;
use crate::console::debugging::Item;
use crate::machine::FRAMES_A_SECOND;
use crate::{Button, Console};

/// The values that are listed at a time.
const PAGE: usize = 90;
const STACK_ITEMS: usize = 6;
const COLUMNS: usize = 3;
/// The characters of one column.
const COLUMN: usize = Panel::READOUT_COLUMNS / COLUMNS;

#[derive(Default)]
pub struct Inspector {
    /// What each frame of the last second took.
    times: VecDeque<Duration>,
    /// The lists that lead to what is shown, each with its position in the one before.
    opened: Vec<(Item, usize)>,
    chosen: usize,
}

impl Inspector {
    pub fn note(&mut self, time: Duration) {
        if self.times.len() == FRAMES_A_SECOND as usize {
            self.times.pop_front();
        }
        self.times.push_back(time);
    }

    /// The page that the chosen value is on, and how many values there are in all.
    fn page(&self, console: &Console) -> (Vec<Item>, usize) {
        let first = self.chosen / PAGE * PAGE;
        let Some((list, _)) = self.opened.last() else {
            let variables = console.global_items();
            let count = variables.len();
            return (variables.into_iter().skip(first).take(PAGE).collect(), count);
        };
        let list = console.item(&list.name, &list.path);
        (console.parts_of(&list, first..first + PAGE), list.parts)
    }

    /// Takes a key that is pressed while the game stands still.
    pub fn press(&mut self, button: Button, console: &Console) {
        let ((page, count), is) = (self.page(console), |name: &str| name.parse().ok() == Some(button));
        let columns = COLUMNS as isize;
        let moves = [("key-left", -1), ("key-right", 1), ("key-up", -columns), ("key-down", columns)];
        if let Some(&(_, by)) = moves.iter().find(|(name, _)| is(name)) {
            self.chosen = self.chosen.saturating_add_signed(by).min(count.saturating_sub(1));
        } else if let Some(list) =
            page.get(self.chosen % PAGE).filter(|item| item.parts > 0 && is("key-enter"))
        {
            self.opened.push((list.clone(), std::mem::take(&mut self.chosen)));
        } else if is("key-backspace") {
            self.chosen = self.opened.pop().map_or(0, |(_, position)| position);
        }
    }

    pub fn describe(&self, console: &Console, history: &History, is_still: bool) -> String {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let mean = milliseconds(self.times.iter().sum()) / self.times.len().max(1) as f64;
        let worst = milliseconds(self.times.iter().copied().max().unwrap_or_default());
        let (frame, (memory, heap), stack) =
            (console.frame(), console.bytes_used(), console.stack_items(None));
        let (memory, heap, kept) = (size(memory), size(heap), size(history.bytes()));
        let seconds = history.frames() / u64::from(FRAMES_A_SECOND);
        let top: Vec<&str> =
            stack[stack.len().saturating_sub(STACK_ITEMS)..].iter().map(|it| &*it.text).collect();
        let way: String = self.opened.iter().map(|(list, _)| format!(" > {}", list.name)).collect();
        let keys = if is_still {
            "arrows choose, Enter opens, Backspace closes"
        } else {
            "F3 pauses, to open lists"
        };
        let mut lines = vec![
            format!("frame {frame}   {mean:.2} ms, worst {worst:.2}, of 16.67"),
            format!("memory {memory}   heap {heap}   rewind {seconds} s, {kept}"),
            cut(&format!("stack <{}> {}", stack.len(), top.join(" ")), COLUMNS * COLUMN),
            cut(&format!("variables{way}   ({keys})"), COLUMNS * COLUMN),
        ];
        let (page, count) = self.page(console);
        let cell = |(index, item): (usize, &Item)| {
            let mark = if is_still && index == self.chosen % PAGE { '>' } else { ' ' };
            format!("{:COLUMN$}", cut(&format!("{mark}{} {}", item.name, item.text), COLUMN - 1))
        };
        let cells: Vec<String> = page.iter().enumerate().map(cell).collect();
        lines.extend(cells.chunks(COLUMNS).map(|row| row.concat().trim_end().to_owned()));
        let later = count.saturating_sub(self.chosen / PAGE * PAGE + PAGE);
        lines.extend((later > 0).then(|| format!("and {later} more")));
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
        let text = Inspector::default().describe(&console, &History::new(), false);
        text.lines().skip(4).flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn lists_and_tables_open_and_close() {
        let source = "score: 7 var  hero: [ hp: 3 bag: [ 4 5 ] ] val  draw: [ ] con";
        let mut console = Console::new(&Cart::from_source(source, Language::XForth).unwrap());
        console.step().unwrap();
        let mut inspector = Inspector::default();
        let mut after = |keys: &str| {
            keys.split(' ').for_each(|key| inspector.press(format!("key-{key}").parse().unwrap(), &console));
            let text = inspector.describe(&console, &History::new(), true);
            text.lines().skip(4).flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(after("enter right enter"), ">hp: 3 bag: [ 4 5 ]");
        assert_eq!(after("down enter right"), "0 4 >1 5");
        assert_eq!(after("backspace backspace"), "score 7 >hero [ 2 keys ]");
    }

    #[test]
    fn the_variables_of_each_language_that_has_them_are_listed() {
        assert_eq!(variables("score: 7 var  draw: [ ] con", Language::XForth), "score 7");
        let forth = "variable score  3 value lives  1.5e fvalue speed  2variable place  create map 80 allot
                     defer act  : draw  -7 score !  1 2 place 2! ;";
        let listed = "score -7 lives 3 speed 1.5 place [ 2 cells ] map [ 10 cells ]";
        assert_eq!(variables(forth, Language::Forth), listed);
    }
}
