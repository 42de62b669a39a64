//! Bytecode as text: tokens for listings and for the excerpts in errors, and how numbers are spelled.

use std::fmt::Write;

use super::Contents;
use super::code::Opcode;
use crate::limits::QUOTED_CHARACTERS;

/// Lines are rebuilt this far, so that a made-up column can't ask for much memory.
const WIDEST_LINE: u32 = 4_096;

impl Contents {
    /// The token that gives an opcode, cut if it is long: a cart may use one huge string a million times.
    pub fn token(&self, opcode: Opcode) -> String {
        let string = |index: u32| &self.strings[index as usize];
        match opcode {
            Opcode::Open => "[".into(),
            Opcode::Close => "]".into(),
            Opcode::Number(number) => plain_number(number),
            Opcode::Bool(truth) => if truth { "True" } else { "False" }.into(),
            Opcode::Undefined => "Undefined".into(),
            Opcode::Symbol(index) => on_one_line(string(index)) + ":",
            Opcode::Text(index) => quoted(&shortened(string(index))),
            Opcode::Word(index) => on_one_line(string(index)),
            Opcode::Doc(index) => format!("( {} )", on_one_line(string(index))),
        }
    }

    /// A line of source as the code remembers it, and the column that `column` has in it.
    pub fn rebuild_line(&self, file: u32, line: u32, column: u32) -> (String, u32) {
        let mut text = String::new();
        let (mut width, mut rebuilt_column) = (0, 1);
        let near = |at: u32| at.abs_diff(column) < WIDEST_LINE;
        let indent = column.saturating_sub(WIDEST_LINE);
        for instruction in &self.code {
            let place = instruction.place;
            if (place.file, place.line) != (file, line) || !near(place.column) || width > 2 * WIDEST_LINE {
                continue;
            }
            let gap = (place.column - 1 - indent).saturating_sub(width).max(u32::from(width > 0));
            if place.column == column {
                rebuilt_column = width + gap + 1;
            }
            let token = self.token(instruction.opcode);
            text.extend(std::iter::repeat_n(' ', gap as usize));
            text.push_str(&token);
            width += gap + token.chars().count() as u32;
        }
        (text, rebuilt_column)
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A cart's text for a row of a listing, where it can't pass for another row.
pub fn on_one_line(text: &str) -> String {
    shortened(text).replace(['\n', '\r'], " ")
}

/// A string as the source would spell it.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for letter in text.chars() {
        match letter {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '"' | '\\' => out.extend(['\\', letter]),
            _ => out.push(letter),
        }
    }
    out + "\""
}

/// A number with no `.0` if it is whole.
pub fn plain_number(number: f64) -> String {
    let mut text = String::new();
    write_plain_number(&mut text, number);
    text
}

pub fn write_plain_number(out: &mut String, number: f64) {
    if number.abs() < 1e16 && number as i64 as f64 == number {
        out.push_str(itoa::Buffer::new().format(number as i64));
    } else {
        write_number(out, number);
    }
}

/// The shortest digits that read back as the same double, laid out as Python does.
pub fn write_number(out: &mut String, number: f64) {
    let _ = if number.is_nan() {
        write!(out, "nan")
    } else if number.is_infinite() || number == 0.0 || (1e-4..1e16).contains(&number.abs()) {
        write!(out, "{number:?}")
    } else {
        let scientific = format!("{number:e}");
        let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        write!(out, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
    };
}
