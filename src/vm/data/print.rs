//! Values as text.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::fault::{Cause, Fault, Outcome};
use super::value::{BlockId, Type, Value};
use crate::cart::listing::{quoted, write_number, write_plain_number};
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::intrinsic::small_whole;

/// How a value is spelled at the top level. Inside a block, all are spelled as in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// As `.s` does: strings are quoted.
    Source,
    /// As `.` does.
    Bare,
    /// As `to-string` does: a symbol has no colon.
    Text,
    /// As `format` and `print` do: that, and whole numbers have no `.0`, inside blocks too.
    Plain,
}

impl Vm {
    pub fn spell(&self, value: Value, style: Style) -> Outcome<String> {
        let mut text = String::new();
        self.spell_onto(&mut text, value, style)?;
        Ok(text)
    }

    #[inline(always)]
    pub fn spell_onto(&self, out: &mut String, value: Value, style: Style) -> Outcome {
        if value.as_block().is_some() {
            return self.spell_block(out, value, style);
        }
        match (self.heap.text(value), small_whole(value.as_double())) {
            _ if style != Style::Plain => return self.spell_simple(out, value, style, false),
            (Some(text), _) if text.as_str().len() <= limits::PRINTED_BYTES => out.push_str(text.as_str()),
            (_, Some(whole)) => out.push_str(itoa::Buffer::new().format(whole)),
            _ => return self.spell_simple(out, value, style, false),
        }
        check_length(out.len())
    }

    /// Blocks are walked without recursion, and one that is inside itself shows as `[ ... ]`.
    fn spell_block(&self, out: &mut String, value: Value, style: Style) -> Outcome {
        let mut open: Vec<(BlockId, usize)> = Vec::new();
        let mut is_open = FxHashSet::default();
        let mut next = value;
        loop {
            match next.as_block() {
                Some(block) if !is_open.insert(block) => out.push_str("[ ... ]"),
                Some(block) => {
                    out.push('[');
                    open.push((block, 0));
                }
                None => self.spell_simple(out, next, style, !open.is_empty())?,
            }
            check_length(out.len())?;
            next = loop {
                let Some((block, position)) = open.last_mut() else { return Ok(()) };
                out.push(' ');
                if let Some(&element) = self.heap.items(*block).get(*position) {
                    *position += 1;
                    break element;
                }
                out.push(']');
                is_open.remove(block);
                open.pop();
            };
        }
    }

    fn spell_simple(&self, out: &mut String, value: Value, style: Style, is_inside: bool) -> Outcome {
        if let Some(name) = value.as_symbol() {
            out.push_str(self.program.name(name));
            out.extend((is_inside || matches!(style, Style::Source | Style::Bare)).then_some(':'));
            return check_length(out.len());
        }
        let text = self.heap.text(value);
        check_length(text.map_or(0, |text| text.as_str().len()))?;
        match (value.type_of(), text) {
            (_, Some(text)) if is_inside || style == Style::Source => out.push_str(&quoted(text.as_str())),
            (_, Some(text)) => out.push_str(text.as_str()),
            (Type::Number, _) if style == Style::Plain || self.is_16_bit => {
                write_plain_number(out, value.as_double())
            }
            (Type::Number, _) => write_number(out, value.as_double()),
            (Type::Bool, _) => out.push_str(if value == Value::TRUE { "True" } else { "False" }),
            (Type::Word, _) => out.extend(value.as_word().map(|(name, _)| self.program.name(name))),
            (Type::Undefined, _) => out.push_str("Undefined"),
            (other, _) => drop(write!(out, "<{other}>")),
        }
        check_length(out.len())
    }

    /// The data stack as `.s` shows it.
    pub fn spell_stack(&self) -> Outcome<String> {
        let mut text = format!("<{}> ", self.stacks.data.len());
        for &value in self.stacks.data.iter() {
            self.spell_onto(&mut text, value, Style::Source)?;
            text.push(' ');
        }
        Ok(text + "ok")
    }
}

#[inline]
fn check_length(bytes: usize) -> Outcome {
    if bytes > limits::PRINTED_BYTES {
        let message = format!("The text is over the limit of {} bytes", limits::PRINTED_BYTES);
        return Err(Fault::new(Cause::Limit, message));
    }
    Ok(())
}

/// One `{…}` of a `format` template.
#[derive(Default)]
pub struct Format {
    pads_with_zeroes: bool,
    width: usize,
    decimals: Option<usize>,
}

impl Format {
    /// How many values a template takes.
    pub fn holes(template: &str) -> Outcome<usize> {
        let mut holes = 0;
        Self::parse(template, |_, hole| {
            holes += usize::from(hole.is_some());
            Ok(())
        })?;
        Ok(holes)
    }

    /// `out` is an empty buffer.
    pub fn fill(vm: &Vm, template: &str, values: &[Value], mut out: String) -> Outcome<String> {
        out.reserve(template.len() + 8 * values.len());
        let mut values = values.iter();
        Self::parse(template, |text, hole| {
            match text.as_bytes() {
                [] => {}
                &[letter @ ..0x80] => out.push(letter.into()),
                _ => out.push_str(text),
            }
            hole.map_or(Ok(()), |hole| hole.write(vm, &mut out, *values.next().ok_or_else(Fault::underflow)?))
        })?;
        Ok(out)
    }

    /// Visits each stretch of plain text, with the hole after it.
    #[inline(always)]
    fn parse(template: &str, mut visit: impl FnMut(&str, Option<Self>) -> Outcome) -> Outcome {
        let mut rest = template;
        while let Some(at) = rest.bytes().position(|byte| byte == b'{' || byte == b'}') {
            let (text, braces) = rest.split_at(at);
            if let Some(after) = braces.strip_prefix("{}") {
                visit(text, Some(Self::default()))?;
                rest = after;
                continue;
            }
            if braces.starts_with("{{") || braces.starts_with("}}") {
                visit(&rest[..=at], None)?;
                rest = &braces[2..];
                continue;
            }
            let hole = braces.strip_prefix('{').and_then(|inside| inside.split_once('}'));
            let Some((hole, after)) = hole.and_then(|(inside, after)| Some((Self::of(inside)?, after)))
            else {
                let position = template[..template.len() - braces.len()].chars().count() + 1;
                let fault = Fault::argument(format!(
                    "The brace at character {position} of the template isn't understood"
                ));
                return Err(fault.hint("a template knows {}, {:5}, {:05}, {:.2}, and {{ and }} for braces"));
            };
            visit(text, Some(hole))?;
            rest = after;
        }
        visit(rest, None)
    }

    fn of(inside: &str) -> Option<Self> {
        let count =
            |digits: &str| digits.parse::<u8>().ok().filter(|_| !digits.starts_with('+')).map(usize::from);
        let inside = inside.strip_prefix(':')?;
        let (width, decimals) = match inside.split_once('.') {
            Some((width, decimals)) => (width, Some(count(decimals)?)),
            None => (inside, None),
        };
        let pads_with_zeroes = width.starts_with('0');
        Some(Self { pads_with_zeroes, width: if width.is_empty() { 0 } else { count(width)? }, decimals })
    }

    #[inline(always)]
    fn write(&self, vm: &Vm, out: &mut String, value: Value) -> Outcome {
        let start = out.len();
        match (self.decimals, value.as_number()) {
            (Some(decimals), Some(number)) if number.is_finite() => drop(write!(out, "{number:.decimals$}")),
            (Some(_), None) => return Err(Fault::expected(Type::Number, value)),
            _ => vm.spell_onto(out, value, Style::Plain)?,
        }
        if self.width == 0 {
            return Ok(());
        }
        self.pad(out, start, value);
        Ok(())
    }

    fn pad(&self, out: &mut String, start: usize, value: Value) {
        let missing = self.width.saturating_sub(out[start..].chars().take(self.width).count());
        if self.pads_with_zeroes {
            let digits = start + usize::from(value.is_number() && out[start..].starts_with('-'));
            out.insert_str(digits, &"0".repeat(missing));
        } else if missing > 0 {
            out.insert_str(start, &" ".repeat(missing));
        }
    }
}
