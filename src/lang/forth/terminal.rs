//! Text, keys and time: the terminal's, or the console's own once its screen is in use.

use std::collections::VecDeque;
use std::time::Duration;

use super::{forth, memory};
use crate::machine::FRAMES_A_SECOND;
use crate::machine::graphics::TextScreen;
use crate::machine::input::Button;
use crate::vm::Vm;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::engine::flow::{Flow, done};
use crate::vm::engine::interrupt::PATIENCE;
use crate::vm::runtime::host::{Cursor, output_fault};

/// The keys that type no character: Forth's name, the console's, and what follows Escape in a terminal's sequences.
pub const FUNCTION_KEYS: [(&str, &str, &[&str]); 22] = [
    ("k-up", "up", &["[A", "OA"]),
    ("k-down", "down", &["[B", "OB"]),
    ("k-right", "right", &["[C", "OC"]),
    ("k-left", "left", &["[D", "OD"]),
    ("k-home", "home", &["[H", "OH", "[1~"]),
    ("k-end", "end", &["[F", "OF", "[4~"]),
    ("k-insert", "insert", &["[2~"]),
    ("k-delete", "delete", &["[3~"]),
    ("k-prior", "page-up", &["[5~"]),
    ("k-next", "page-down", &["[6~"]),
    ("k-f1", "f1", &["OP", "[P"]),
    ("k-f2", "f2", &["OQ", "[Q"]),
    ("k-f3", "f3", &["OR", "[R"]),
    ("k-f4", "f4", &["OS", "[S"]),
    ("k-f5", "f5", &["[15~"]),
    ("k-f6", "f6", &["[17~"]),
    ("k-f7", "f7", &["[18~"]),
    ("k-f8", "f8", &["[19~"]),
    ("k-f9", "f9", &["[20~"]),
    ("k-f10", "f10", &["[21~"]),
    ("k-f11", "f11", &["[23~"]),
    ("k-f12", "f12", &["[24~"]),
];
/// What `ekey` gives for the first of those. Shift, Alt and Ctrl are the three bits from `MODIFIER_SHIFT`.
pub const FIRST_FUNCTION_KEY: i64 = 1 << 31;
pub const MODIFIER_SHIFT: u32 = 28;

const ESCAPE: u8 = 0x1B;
const WAITING_KEYS: usize = 4_096;
/// A program that asks this often in one frame for a key or the time is waiting for it, so the frame ends.
const POLLS_A_FRAME: u32 = 64;

#[derive(Clone, Default)]
pub struct Terminal {
    screen: TextScreen,
    /// The program has used `page` or `at-xy`.
    is_positioned: bool,
    pub is_at_prompt: bool,
    /// The source looks like a game.
    pub has_frames: bool,
    /// The first bytes of a character that has been only partly printed.
    unfinished: Vec<u8>,
    keys: VecDeque<u8>,
    /// The last frame whose function keys were noted.
    keys_frame: u64,
    /// A frame, and how often the program has polled in it.
    polls: (u64, u32),
    /// The part of a frame that `ms` has yet to wait, in thousandths.
    owed: u64,
}

fn terminal(vm: &mut Vm) -> &mut Terminal {
    &mut forth(vm).terminal
}

/// Text goes to the screen once that is in use, and to standard output too unless it is being positioned there.
pub fn write(vm: &mut Vm, bytes: &[u8]) -> Outcome {
    let &mut Terminal { is_positioned, is_at_prompt, .. } = terminal(vm);
    let is_on_screen = vm.state.frames.is_shown && (is_positioned || !is_at_prompt);
    let mut is_for_host = !(is_on_screen && is_positioned);
    if let Some(user) = vm.host.user_access().filter(|_| is_for_host) {
        user.write_output(bytes).map_err(output_fault)?;
        is_for_host = false;
    }
    if !is_on_screen && !is_for_host {
        return Ok(());
    }
    let text = decode(&mut terminal(vm).unfinished, bytes);
    if is_on_screen {
        let mut screen = terminal(vm).screen;
        screen.write(vm.machine.memory.screen_mut(), &text);
        terminal(vm).screen = screen;
    }
    if is_for_host { vm.print(&text) } else { Ok(()) }
}

/// UTF-8, which may come a byte at a time. Any other byte is read as Latin-1.
fn decode(unfinished: &mut Vec<u8>, bytes: &[u8]) -> String {
    let all = [&std::mem::take(unfinished), bytes].concat();
    let (mut text, mut chunks) = (String::new(), all.utf8_chunks().peekable());
    while let Some(chunk) = chunks.next() {
        text += chunk.valid();
        let may_go_on = str::from_utf8(chunk.invalid()).is_err_and(|error| error.error_len().is_none());
        if may_go_on && chunks.peek().is_none() {
            unfinished.extend(chunk.invalid());
        } else {
            text.extend(chunk.invalid().iter().copied().map(char::from));
        }
    }
    text
}

pub fn move_cursor(vm: &mut Vm, cursor: Cursor) -> Outcome {
    terminal(vm).is_positioned = true;
    if vm.host.prefers_screen() {
        vm.show_screen();
    }
    if !vm.state.frames.is_shown {
        return vm.host.move_cursor(cursor).map_err(output_fault);
    }
    let mut screen = terminal(vm).screen;
    match cursor {
        Cursor::NewPage => screen.clear(vm.machine.memory.screen_mut()),
        Cursor::At { column, row } => screen.move_to(column.into(), row.into()),
    }
    terminal(vm).screen = screen;
    Ok(())
}

/// Queues what a terminal would send for the function keys that were pressed in this frame.
fn note_function_keys(vm: &mut Vm) {
    let frame = vm.machine.devices.frame;
    if !vm.reads_console_keyboard() || std::mem::replace(&mut terminal(vm).keys_frame, frame) == frame {
        return;
    }
    for (_, name, sequences) in FUNCTION_KEYS {
        let is_pressed = Button::key(name).is_some_and(|key| vm.machine.devices.input.pressed(key));
        if is_pressed && terminal(vm).keys.len() < WAITING_KEYS {
            terminal(vm).keys.extend([ESCAPE].into_iter().chain(sequences[0].bytes()));
        }
    }
}

fn pass_frame(vm: &mut Vm) -> Outcome<Flow> {
    note_function_keys(vm);
    let passed = vm.pass_frame();
    vm.then(passed, |vm| {
        note_function_keys(vm);
        Ok(Flow::Done)
    })
}

fn poll(vm: &mut Vm) -> Outcome<Flow> {
    let frame = vm.machine.devices.frame;
    let polls = &mut terminal(vm).polls;
    *polls = (frame, if polls.0 == frame { polls.1 + 1 } else { 1 });
    if polls.1 < POLLS_A_FRAME {
        return Ok(Flow::Done);
    }
    // Another task may poll in the same frame.
    polls.1 = 0;
    pass_frame(vm)
}

fn is_key_waiting(vm: &mut Vm) -> bool {
    note_function_keys(vm);
    !terminal(vm).keys.is_empty() || vm.has_key()
}

/// Pushes whether a key is waiting.
pub fn push_has_key(vm: &mut Vm) -> Outcome<Flow> {
    if !vm.reads_console_keyboard() {
        vm.host.flush().map_err(output_fault)?;
    }
    let polled = if vm.reads_console_keyboard() && !is_key_waiting(vm) { poll(vm) } else { Ok(Flow::Done) };
    vm.then(polled, |vm| {
        let flag = memory::flag(is_key_waiting(vm));
        done(memory::push(vm, flag))
    })
}

/// The next byte that was typed, or `None` at the end of standard input.
pub fn key(vm: &mut Vm) -> Outcome<Option<u8>> {
    if vm.reads_console_keyboard() && !is_key_waiting(vm) {
        return Err(Fault::until_next_frame());
    }
    if terminal(vm).keys.is_empty()
        && let Some(typed) = vm.read_key()?
    {
        let is_enter = typed == '\n' && (vm.reads_console_keyboard() || vm.host.has_keyboard());
        terminal(vm).keys.extend(if is_enter { '\r' } else { typed }.encode_utf8(&mut [0; 4]).bytes());
    }
    Ok(terminal(vm).keys.pop_front())
}

/// A key, where a function key's whole sequence counts as one.
pub fn extended_key(vm: &mut Vm) -> Outcome<Option<i64>> {
    let first = key(vm)?;
    let mut rest = Vec::new();
    let goes_on = |rest: &[u8]| matches!(rest, [] | [b'O' | b'['] | [b'[', .., b'0'..=b'9' | b';']);
    while first == Some(ESCAPE) && goes_on(&rest) && rest.len() < 8 && is_key_waiting(vm) {
        rest.extend(key(vm)?);
    }
    if let Some(code) = str::from_utf8(&rest).ok().and_then(function_key) {
        return Ok(Some(code));
    }
    rest.into_iter().rev().for_each(|byte| terminal(vm).keys.push_front(byte));
    Ok(first.map(i64::from))
}

/// Modifiers come as in `[1;5C` and `[3;2~`.
fn function_key(sequence: &str) -> Option<i64> {
    let (plain, modifiers) = match sequence.split_once(';') {
        Some((start, end)) => {
            let (modifiers, last) = end.split_at_checked(1)?;
            let start = if last == "~" { start } else { start.trim_end_matches('1') };
            (format!("{start}{last}"), (modifiers.parse::<i64>().ok()? - 1) & 7)
        }
        None => (sequence.to_owned(), 0),
    };
    let index = FUNCTION_KEYS.iter().position(|(.., sequences)| sequences.contains(&plain.as_str()))?;
    Some(FIRST_FUNCTION_KEY + (modifiers << MODIFIER_SHIFT) + index as i64)
}

/// A line without its end, or `None` at the end of standard input. On the screen it shows as it is typed.
pub fn read_line(vm: &mut Vm) -> Outcome<Option<String>> {
    if !vm.reads_console_keyboard() {
        return vm.read_line();
    }
    loop {
        let typed = vm.read_key()?;
        let line = &mut vm.state.typing.line;
        match typed {
            None | Some('\n') => return Ok(Some(std::mem::take(line))),
            Some('\x08') if line.pop().is_some() => erase_character(vm),
            Some(typed) if !typed.is_control() => {
                line.push(typed);
                write(vm, typed.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
            Some(_) => {}
        }
    }
}

/// Reads standard input as a file, up to the end of a line or not, and says whether there was any left.
pub fn read_input(vm: &mut Vm, bytes: &mut Vec<u8>, room: usize, is_line: bool) -> Outcome<bool> {
    // Nothing is taken until all of it is there, since waiting for a frame runs the word again.
    let mut has_ended = false;
    while !has_ended && terminal(vm).keys.len() < room && !(is_line && terminal(vm).keys.contains(&b'\n')) {
        match read_line(vm)? {
            Some(line) => terminal(vm).keys.extend(line.bytes().chain([b'\n'])),
            None => has_ended = true,
        }
    }
    while bytes.len() < room
        && !(is_line && bytes.last() == Some(&b'\n'))
        && let Some(byte) = terminal(vm).keys.pop_front()
    {
        bytes.push(byte);
    }
    Ok(!has_ended || !bytes.is_empty())
}

fn erase_character(vm: &mut Vm) {
    let mut screen = terminal(vm).screen;
    screen.write(vm.machine.memory.screen_mut(), "\x08 \x08");
    terminal(vm).screen = screen;
}

/// The time since 1970, for a program that has no use for frames.
fn real_time(vm: &mut Vm) -> Option<Duration> {
    let devices = &vm.machine.devices;
    let uses_frames = vm.state.frames.is_shown || devices.frame > 1 || devices.sound.is_playing();
    let counts_frames = uses_frames || terminal(vm).has_frames;
    vm.host.user_access().filter(|_| !counts_frames).map(|user| user.clock())
}

/// Pushes the real time, or else the time that the frames so far have taken, as a double number of microseconds.
pub fn push_time(vm: &mut Vm) -> Outcome<Flow> {
    let push = |vm: &mut Vm, time: Duration| {
        done([time.as_micros() as i64, 0].into_iter().try_for_each(|cell| memory::push(vm, cell)))
    };
    if let Some(now) = real_time(vm) {
        return push(vm, now);
    }
    let polled = if vm.is_in_callback() && !vm.is_in_task() { Ok(Flow::Done) } else { poll(vm) };
    vm.then(polled, move |vm| push(vm, Duration::from_secs(vm.machine.devices.frame) / FRAMES_A_SECOND))
}

/// Pushes the processor time that has been used. Where a replay must be exact, that is the time of the frames so far.
pub fn push_processor_time(vm: &mut Vm) -> Outcome<Flow> {
    match real_time(vm).and_then(|_| vm.host.user_access()).map(|user| user.processor_time()) {
        Some(used) => {
            done([used.as_micros() as i64, 0].into_iter().try_for_each(|cell| memory::push(vm, cell)))
        }
        None => push_time(vm),
    }
}

/// The rows and columns that text has.
pub fn size(vm: &mut Vm) -> (i64, i64) {
    /// What a program is told if its output is no terminal.
    const USUAL: (u16, u16) = (24, 80);
    if vm.state.frames.is_shown || terminal(vm).has_frames {
        return (TextScreen::SIZE.0 as i64, TextScreen::SIZE.1 as i64);
    }
    let (rows, columns) = vm.host.user_access().and_then(|user| user.terminal_size()).unwrap_or(USUAL);
    (rows.into(), columns.into())
}

pub fn wait(vm: &mut Vm, milliseconds: u64) -> Outcome<Flow> {
    if vm.is_in_task() || real_time(vm).is_none() {
        let owed = terminal(vm).owed.saturating_add(milliseconds.saturating_mul(FRAMES_A_SECOND.into()));
        terminal(vm).owed = owed % 1_000;
        let mut frames = 0..owed / 1_000;
        return vm.repeat(move |vm| frames.next().map(|_| pass_frame(vm)).transpose());
    }
    vm.host.flush().map_err(output_fault)?;
    let mut left = Duration::from_millis(milliseconds);
    while !left.is_zero() {
        vm.interrupt.check()?;
        vm.host.user_access().into_iter().for_each(|user| user.sleep(left.min(PATIENCE)));
        left = left.saturating_sub(PATIENCE);
    }
    Ok(Flow::Done)
}
