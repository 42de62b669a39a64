//! Input sources, and parsing from the current one.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::exception::{self, throw};
use super::memory::{self, BLK, TO_IN};
use super::{forth, terminal};
use crate::cart::Place;
use crate::limits;
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::compile::routine::Site;
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::{Flow, done};

const BLOCK_BYTES: i64 = 1_024;
const BLOCK_LINE_BYTES: i64 = 64;
const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();

/// Source text that is read a line at a time.
#[derive(Clone)]
pub struct Lines {
    text: Arc<str>,
    pub path: Rc<Path>,
    /// Its index among the program's files. The prelude has none, so that errors blame the code that uses it.
    file: Option<u32>,
    /// It was typed at the prompt.
    pub is_typed: bool,
    /// Where the current line starts, where the next one does, and the current one's number.
    start: usize,
    next: usize,
    number: u32,
}

impl Lines {
    pub fn new(text: Arc<str>, path: Rc<Path>, file: u32) -> Self {
        Self { path, file: Some(file), ..Self::unplaced(text) }
    }

    pub fn unplaced(text: Arc<str>) -> Self {
        Self { text, path: Path::new("").into(), file: None, is_typed: false, start: 0, next: 0, number: 0 }
    }

    fn advance(&mut self) -> Option<Vec<u8>> {
        let rest = self.text.as_bytes().get(self.next..).filter(|rest| !rest.is_empty())?;
        let line = rest.split(|&byte| byte == b'\n').next()?;
        let is_shebang = self.next == 0 && line.starts_with(b"#!");
        (self.start, self.next) = (self.next, self.next + line.len() + 1);
        self.number = self.number.saturating_add(1);
        Some(if is_shebang { Vec::new() } else { line.to_vec() })
    }
}

#[derive(Clone)]
pub enum Origin {
    /// A string that is being evaluated.
    Text(i64, i64),
    Lines(Lines),
    Block(i64),
    User,
}

#[derive(Clone)]
pub struct Source {
    origin: Origin,
    address: i64,
    length: i64,
    /// The address of a buffer for a line that the usual one is too short for.
    allocation: Option<i64>,
    /// The place of the last name that was parsed, and that name's offset in the line.
    place: Place,
    offset: usize,
}

impl Source {
    /// There is none unless it is a file's own text.
    pub fn place_in_file(&self) -> Option<Place> {
        matches!(self.origin, Origin::Lines(Lines { file: Some(_), .. })).then_some(self.place)
    }
}

/// Runs `work` with a new source, and then goes back to the old one however it ends.
pub fn with_source(
    vm: &mut Vm,
    origin: Origin,
    work: impl FnOnce(&mut Vm) -> Outcome<Flow>,
) -> Outcome<Flow> {
    if forth(vm).sources.len() == limits::NESTING {
        let hint = format!("includes and `evaluate` can be nested {} deep", limits::NESTING);
        return Err(throw(exception::RETURN_OVERFLOW).hint(hint));
    }
    let (to_in, block, site) = (memory::fetch(vm, TO_IN)?, memory::fetch(vm, BLK)?, forth(vm).site);
    let (address, length, line_bytes) = match origin {
        Origin::Text(address, length) => (address, length, 0),
        _ => (memory::LINE, 0, memory::BUFFER_BYTES),
    };
    let outer_line = memory::bytes(vm, memory::LINE, line_bytes)?.to_vec();
    forth(vm).sources.push(Source {
        origin,
        address,
        length,
        allocation: None,
        place: site.place,
        offset: 0,
    });
    let worked = memory::store(vm, TO_IN, 0).and(memory::store(vm, BLK, 0)).and_then(|()| work(vm));
    vm.finally(worked, move |vm, outcome| {
        if let Some(allocation) = forth(vm).sources.pop().and_then(|source| source.allocation) {
            memory::free(vm, allocation);
        }
        forth(vm).site = site;
        memory::write(vm, memory::LINE, &outer_line)?;
        done(memory::store(vm, TO_IN, to_in).and(memory::store(vm, BLK, block)).and(outcome))
    })
}

/// How far a task, or the code that is running one, has got in its input.
#[derive(Clone, Default)]
pub struct Reading {
    sources: Vec<Source>,
    site: Site,
    /// `>in` and `blk`.
    cells: [i64; 2],
    line: Vec<u8>,
}

impl Reading {
    /// Trades places with the one in use. The system's cells and buffer are always in memory.
    pub fn exchange(&mut self, vm: &mut Vm) {
        let forth = forth(vm);
        std::mem::swap(&mut self.sources, &mut forth.sources);
        std::mem::swap(&mut self.site, &mut forth.site);
        for (own, address) in self.cells.iter_mut().zip([TO_IN, BLK]) {
            let other = memory::fetch(vm, address).unwrap_or_default();
            let _ = memory::store(vm, address, std::mem::replace(own, other));
        }
        let buffered = self.sources.iter().rev().find(|source| source.address == memory::LINE);
        let length = buffered.map_or(0, |source| source.length.min(memory::BUFFER_BYTES));
        let line = memory::bytes(vm, memory::LINE, length).unwrap_or_default().to_vec();
        let _ = memory::write(vm, memory::LINE, &std::mem::replace(&mut self.line, line));
    }
}

/// There is none once the top-level code has ended.
fn current(vm: &mut Vm) -> Option<&mut Source> {
    forth(vm).sources.last_mut()
}

/// The innermost file.
pub fn current_lines(vm: &mut Vm) -> Option<&Lines> {
    let mut origins = forth(vm).sources.iter().rev().map(|source| &source.origin);
    origins.find_map(|origin| if let Origin::Lines(lines) = origin { Some(lines) } else { None })
}

/// The address and length of the input buffer.
pub fn source(vm: &mut Vm) -> (i64, i64) {
    current(vm).map_or((memory::LINE, 0), |source| (source.address, source.length))
}

pub fn source_id(vm: &mut Vm) -> i64 {
    match current(vm).map(|source| &source.origin) {
        Some(Origin::Text(..)) => -1,
        Some(Origin::Lines(lines)) if !lines.is_typed => {
            (limits::FORTH_OPEN_FILES + forth(vm).sources.len()) as i64
        }
        _ => 0,
    }
}

/// Whether the source is a file's own text, whose tokens have places.
pub fn is_in_file(vm: &mut Vm) -> bool {
    current(vm).is_some_and(|source| source.place_in_file().is_some())
}

/// The place of the last name that was parsed from a file.
pub fn place(vm: &mut Vm) -> Place {
    current(vm).map(|source| source.place).unwrap_or_default()
}

pub fn refill(vm: &mut Vm) -> Outcome<bool> {
    let Some(source) = current(vm) else { return Ok(false) };
    let line = match &mut source.origin {
        Origin::Text(..) => None,
        Origin::Lines(lines) => {
            let line = lines.advance();
            if let Some(file) = lines.file.filter(|_| line.is_some()) {
                (source.place, source.offset) = (Place { file, line: lines.number, column: 1 }, 0);
            }
            line
        }
        Origin::Block(number) => {
            *number = number.wrapping_add(1);
            let number = *number;
            memory::push(vm, number)?;
            let words = &forth(vm).dictionary;
            let block = words.find_built_in(b"block").and_then(|word| words[word].own_function());
            let block = block.ok_or_else(|| throw(exception::UNDEFINED_WORD))?;
            vm.at_once(move |vm| vm.call(block))?;
            let address = memory::pop(vm)?;
            memory::store(vm, BLK, number)?;
            Some(memory::bytes(vm, address, BLOCK_BYTES)?.to_vec())
        }
        Origin::User => terminal::read_line(vm)?.map(String::into_bytes),
    };
    line.map_or(Ok(false), |line| set_line(vm, &line).map(|()| true))
}

fn set_line(vm: &mut Vm, line: &[u8]) -> Outcome {
    let length = line.len() as i64;
    let allocation = (length > memory::BUFFER_BYTES).then(|| memory::claim(vm, length)).transpose()?;
    let address = allocation.unwrap_or(memory::LINE);
    let Some(source) = current(vm) else { return Ok(()) };
    (source.address, source.length) = (address, length);
    if let Some(old) = std::mem::replace(&mut source.allocation, allocation) {
        memory::free(vm, old);
    }
    memory::write(vm, address, line)?;
    memory::store(vm, TO_IN, 0)
}

/// What tells a source from others, where its line is, that line's number, and `>in`.
pub fn save(vm: &mut Vm) -> Outcome<[i64; 4]> {
    let depth = forth(vm).sources.len() as i64;
    let (position, number) = match current(vm).map(|source| &source.origin) {
        Some(Origin::Lines(lines)) => (lines.start as i64, lines.number.into()),
        Some(&Origin::Block(position) | &Origin::Text(position, _)) => (position, 0),
        _ => (0, 0),
    };
    Ok([depth, position, number, memory::fetch(vm, TO_IN)?])
}

/// Says whether it could.
pub fn restore(vm: &mut Vm, [depth, position, number, to_in]: [i64; 4]) -> Outcome<bool> {
    let [own_depth, own_position, ..] = save(vm)?;
    if depth != own_depth {
        return Ok(false);
    }
    if position != own_position {
        match current(vm).map(|source| &mut source.origin) {
            Some(Origin::Lines(lines)) if widths::index(position) < lines.text.len() => {
                (lines.next, lines.number) = (widths::index(position), (number as u32).saturating_sub(1));
            }
            Some(Origin::Block(block)) => *block = position.wrapping_sub(1),
            _ => return Ok(false),
        }
        refill(vm)?;
    }
    memory::store(vm, TO_IN, to_in).map(|()| true)
}

/// The address and length of what is left to parse.
pub fn parse_area(vm: &mut Vm) -> Outcome<(i64, i64)> {
    let (address, length) = source(vm);
    let parsed = (memory::fetch(vm, TO_IN)? as u64).min(length as u64) as i64;
    Ok((address.wrapping_add(parsed), length.wrapping_sub(parsed)))
}

/// Has parsing go on from an address in the input buffer.
pub fn parse_from(vm: &mut Vm, address: i64) -> Outcome {
    let offset = address.wrapping_sub(source(vm).0);
    memory::store(vm, TO_IN, offset)
}

/// How many bytes the delimiter takes at the start of some text. For a space, any blank will do.
fn delimiter_length(text: &[u8], delimiter: i64) -> usize {
    match (text.first(), delimiter == i64::from(b' ')) {
        (Some(..=b' '), true) => 1,
        (_, true) if text.starts_with(NO_BREAK_SPACE) => NO_BREAK_SPACE.len(),
        (first, _) => usize::from(first.is_some_and(|&byte| i64::from(byte) == delimiter)),
    }
}

/// Gives the address and length of the text before a delimiter, and whether there was one.
pub fn parse(vm: &mut Vm, delimiter: i64, skips_leading: bool) -> Outcome<(i64, i64, bool)> {
    let (address, length) = parse_area(vm)?;
    let text = memory::bytes(vm, address, length)?;
    let delimiter_at = |offset: usize| delimiter_length(&text[offset..], delimiter);
    let mut start = 0;
    while skips_leading && delimiter_at(start) > 0 {
        start += delimiter_at(start);
    }
    let end = (start..text.len()).find(|&offset| delimiter_at(offset) > 0).unwrap_or(text.len());
    let after = end + delimiter_at(end);
    parse_from(vm, address.wrapping_add(after as i64))?;
    Ok((address.wrapping_add(start as i64), (end - start) as i64, after > end))
}

pub fn parse_until(vm: &mut Vm, delimiter: u8) -> Outcome<Vec<u8>> {
    let (address, length, _) = parse(vm, delimiter.into(), false)?;
    Ok(memory::bytes(vm, address, length)?.to_vec())
}

/// The next name, which is empty at the end of the line.
pub fn parse_name(vm: &mut Vm) -> Outcome<Vec<u8>> {
    let (address, length, _) = parse(vm, b' '.into(), true)?;
    if length > 0 && is_in_file(vm) {
        note_column(vm, address)?;
    }
    // No word or number is this long, so the rest could only go into a message.
    Ok(memory::bytes(vm, address, length.min(limits::MESSAGE_BYTES as i64))?.to_vec())
}

/// Counts on from the last name where it can, so that a long line takes linear time.
fn note_column(vm: &mut Vm, name: i64) -> Outcome {
    let Some(&mut Source { address, place, offset, .. }) = current(vm) else { return Ok(()) };
    let own_offset = (name - address) as usize;
    let (from, column) = if offset <= own_offset { (offset, place.column) } else { (0, 1) };
    let between = memory::bytes(vm, address + from as i64, (own_offset - from) as i64)?;
    let characters = between.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
    if let Some(source) = current(vm) {
        (source.place.column, source.offset) = (column.saturating_add(characters), own_offset);
    }
    Ok(())
}

pub fn required_name(vm: &mut Vm) -> Outcome<Vec<u8>> {
    Some(parse_name(vm)?).filter(|name| !name.is_empty()).ok_or_else(|| throw(exception::MISSING_NAME))
}

/// The name for a word that is being defined.
pub fn new_name(vm: &mut Vm) -> Outcome<Vec<u8>> {
    forth(vm).next_name.take().map_or_else(|| required_name(vm), Ok)
}

/// The next name on this line or a later one, or `None` at the end of the source.
pub fn next_name(vm: &mut Vm) -> Outcome<Option<Vec<u8>>> {
    loop {
        vm.interrupt.check()?;
        match parse_name(vm)? {
            name if !name.is_empty() => return Ok(Some(name)),
            _ if !refill(vm)? => return Ok(None),
            _ => {}
        }
    }
}

pub fn skip_line(vm: &mut Vm) -> Outcome {
    let end = match memory::fetch(vm, BLK)? {
        0 => source(vm).1,
        // The space after the backslash may be on the next line already.
        _ => (memory::fetch(vm, TO_IN)?.clamp(2, BLOCK_BYTES) - 2 + BLOCK_LINE_BYTES) & -BLOCK_LINE_BYTES,
    };
    memory::store(vm, TO_IN, end)
}

/// In a file, a comment goes on over lines.
pub fn skip_comment(vm: &mut Vm) -> Outcome {
    let is_lines = current(vm).is_some_and(|source| matches!(source.origin, Origin::Lines(_)));
    while !parse(vm, b')'.into(), false)?.2 && is_lines && refill(vm)? {}
    Ok(())
}
