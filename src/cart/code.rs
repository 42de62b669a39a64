//! Stack bytecode and its table of places. Reading either one verifies it.

use super::Place;
use super::bytes::{Damage, Reader, Writer};
use crate::limits;

/// One step of bytecode. A `u32` is an index into the cart's strings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Opcode {
    Open,
    Close,
    Number(f64),
    Bool(bool),
    Undefined,
    Symbol(u32),
    Text(u32),
    Word(u32),
    /// Documentation for the name that the next word defines.
    Doc(u32),
}

/// An opcode, and where its token was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    pub opcode: Opcode,
    pub place: Place,
}

const OPEN: u8 = 0x00;
const CLOSE: u8 = 0x01;
const INTEGER: u8 = 0x02;
const DOUBLE: u8 = 0x03;
const TRUE: u8 = 0x04;
const FALSE: u8 = 0x05;
const UNDEFINED: u8 = 0x06;
const SYMBOL: u8 = 0x07;
const TEXT: u8 = 0x08;
const WORD: u8 = 0x09;
const DOC: u8 = 0x0A;
/// The numbers 0 to 31, and the words named by the first 192 strings, take one byte.
const SMALL_NUMBERS: u8 = 0x20;
const SHORT_WORDS: u8 = 0x40;

pub fn write_code(code: &[Instruction]) -> Vec<u8> {
    let mut out = Writer::default();
    for instruction in code {
        let mut indexed = |opcode: u8, index: u32| {
            out.byte(opcode);
            out.unsigned(index.into());
        };
        match instruction.opcode {
            Opcode::Symbol(index) => indexed(SYMBOL, index),
            Opcode::Text(index) => indexed(TEXT, index),
            Opcode::Doc(index) => indexed(DOC, index),
            Opcode::Word(index) if index > u32::from(u8::MAX - SHORT_WORDS) => indexed(WORD, index),
            Opcode::Word(index) => out.byte(SHORT_WORDS + index as u8),
            Opcode::Open => out.byte(OPEN),
            Opcode::Close => out.byte(CLOSE),
            Opcode::Bool(truth) => out.byte(if truth { TRUE } else { FALSE }),
            Opcode::Undefined => out.byte(UNDEFINED),
            Opcode::Number(number) => write_number(&mut out, number),
        }
    }
    out.finish()
}

fn write_number(out: &mut Writer, number: f64) {
    let whole = number as i32;
    if f64::from(whole).to_bits() != number.to_bits() {
        out.byte(DOUBLE);
        out.double(number);
    } else if (0..i32::from(SHORT_WORDS - SMALL_NUMBERS)).contains(&whole) {
        out.byte(SMALL_NUMBERS + whole as u8);
    } else {
        out.byte(INTEGER);
        out.signed(whole.into());
    }
}

/// Checks that every opcode is known, every index is in range, and blocks are balanced and not too deep.
pub fn read_code(bytes: &[u8], strings: usize) -> Result<Vec<Instruction>, Damage> {
    let mut reader = Reader::new(bytes);
    let mut code = Vec::new();
    let mut depth = 0_usize;
    while reader.remaining() > 0 {
        let offset = bytes.len() - reader.remaining();
        let at = |damage: Damage| damage.within(format_args!("byte {offset}"));
        let opcode = read_opcode(&mut reader, strings).map_err(at)?;
        match opcode {
            Opcode::Open if depth == limits::NESTING => {
                return Err(at("blocks are nested too deeply".into()));
            }
            Opcode::Open => depth += 1,
            Opcode::Close => {
                depth = depth.checked_sub(1).ok_or_else(|| at("no block is open to close".into()))?
            }
            _ => {}
        }
        if code.len() == limits::TOKENS {
            return Err(Damage::OverLimit(limits::TOKENS, "instructions"));
        }
        code.push(Instruction { opcode, place: Place::default() });
    }
    if depth == 0 { Ok(code) } else { Err("a block is never closed".into()) }
}

fn read_opcode(reader: &mut Reader, strings: usize) -> Result<Opcode, Damage> {
    let byte = reader.byte()?;
    let mut index = || reader.below(strings, "string").map(|index| index as u32);
    Ok(match byte {
        OPEN => Opcode::Open,
        CLOSE => Opcode::Close,
        TRUE | FALSE => Opcode::Bool(byte == TRUE),
        UNDEFINED => Opcode::Undefined,
        SYMBOL => Opcode::Symbol(index()?),
        TEXT => Opcode::Text(index()?),
        WORD => Opcode::Word(index()?),
        DOC => Opcode::Doc(index()?),
        INTEGER => Opcode::Number(reader.signed()? as f64),
        DOUBLE => Opcode::Number(reader.double()?),
        SMALL_NUMBERS..SHORT_WORDS => Opcode::Number((byte - SMALL_NUMBERS).into()),
        SHORT_WORDS.. if usize::from(byte - SHORT_WORDS) < strings => {
            Opcode::Word((byte - SHORT_WORDS).into())
        }
        SHORT_WORDS.. => return Err(Damage::OutOfRange("string", (byte - SHORT_WORDS).into())),
        _ => return Err(Damage::OutOfRange("opcode", byte.into())),
    })
}

/// Marks a place that is written in full, since it is in another file or further back.
const FULL_PLACE: u64 = 3;
const FIRST_PLACE: Place = Place { file: 0, line: 1, column: 1 };

pub fn write_places(code: &[Instruction]) -> Vec<u8> {
    let mut out = Writer::default();
    let mut last = FIRST_PLACE;
    for &Instruction { place, .. } in code {
        if place.file == last.file && place.line == last.line && place.column >= last.column {
            out.unsigned(u64::from(place.column - last.column) << 1);
        } else if place.file == last.file && place.line > last.line {
            out.unsigned(u64::from(place.line - last.line) << 2 | 1);
            out.unsigned(place.column.into());
        } else {
            for number in [FULL_PLACE, place.file.into(), place.line.into(), place.column.into()] {
                out.unsigned(number);
            }
        }
        last = place;
    }
    out.finish()
}

/// Gives each instruction its place, checking that the place could be in a source file.
pub fn read_places(bytes: &[u8], code: &mut [Instruction], files: usize) -> Result<(), Damage> {
    let mut reader = Reader::new(bytes);
    let mut last = FIRST_PLACE;
    let counted = |number: u64| match u32::try_from(number) {
        Ok(number) if (1..=limits::SOURCE_BYTES).contains(&(number as usize)) => Ok(number),
        _ => Err(Damage::OutOfRange("line or column", number)),
    };
    for instruction in code {
        match reader.unsigned()? {
            FULL_PLACE => {
                last.file = reader.below(files, "file")? as u32;
                last.line = counted(reader.unsigned()?)?;
                last.column = counted(reader.unsigned()?)?;
            }
            step if step & 1 == 0 => last.column = counted(u64::from(last.column) + (step >> 1))?,
            step if step & 3 == 1 => {
                last.line = counted(u64::from(last.line) + (step >> 2))?;
                last.column = counted(reader.unsigned()?)?;
            }
            step => return Err(Damage::OutOfRange("step between places", step)),
        }
        if last.file as usize >= files {
            return Err("no source file is named".into());
        }
        instruction.place = last;
    }
    reader.finish()
}
