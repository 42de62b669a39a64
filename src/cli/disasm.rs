//! `xfvm disasm`.

use std::fmt::Write;
use std::path::PathBuf;

use super::file::File;
use super::{Outcome, SourceOptions};
use crate::cart::code::{Opcode, write_code};
use crate::cart::listing::on_one_line;
use crate::platform::terminal;

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, a folder that holds a main.xf, or a bundled game's name
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
}

/// Text is handed to the terminal in pieces of about this size, since a listing can be far larger than its cart.
const PIECE_BYTES: usize = 1 << 16;

pub(super) fn run(options: &Options) -> Outcome {
    let cart = File::named(&options.file).open(options.source.choices())?;
    let contents = cart.contents();
    let mut listing = String::new();
    let (mut offset, mut depth, mut file) = (0, 0, None);
    for &instruction in &contents.code {
        let (opcode, place) = (instruction.opcode, instruction.place);
        if file.replace(place.file) != Some(place.file) {
            let _ = writeln!(listing, "{}:", on_one_line(&contents.files[place.file as usize]));
        }
        depth -= usize::from(opcode == Opcode::Close);
        let at = format!("{}:{}", place.line, place.column);
        let _ = writeln!(
            listing,
            "{offset:06x}  {at:<8} {:<9} {}{}",
            name(opcode),
            "  ".repeat(depth),
            contents.token(opcode)
        );
        depth += usize::from(opcode == Opcode::Open);
        offset += write_code(&[instruction]).len();
        if listing.len() > PIECE_BYTES {
            terminal::say(&std::mem::take(&mut listing))?;
        }
    }
    for asset in &contents.assets {
        let _ = writeln!(
            listing,
            "{} {}, {} bytes",
            asset.kind.name(),
            on_one_line(&asset.name),
            asset.bytes.len()
        );
    }
    Ok(terminal::say(&listing)?)
}

fn name(opcode: Opcode) -> &'static str {
    match opcode {
        Opcode::Open => "open",
        Opcode::Close => "close",
        Opcode::Number(_) => "number",
        Opcode::Bool(_) => "bool",
        Opcode::Undefined => "undefined",
        Opcode::Symbol(_) => "symbol",
        Opcode::Text(_) => "string",
        Opcode::Word(_) => "word",
        Opcode::Doc(_) => "doc",
    }
}
