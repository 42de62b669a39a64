//! Palette files: lists of hexadecimal colours, GIMP's and JASC's formats, and images.

use std::fmt::Write;

use super::Problem;
use super::formats::{self, Format};
use super::images::{self, HALF_OPAQUE, Wanted};
use crate::assets::text;
use crate::machine::palette::{COLOURS, Palette, Rgb};

const GIMP_HEADING: &str = "GIMP Palette";
const JASC_HEADING: &str = "JASC-PAL";

/// From 1 to 56 colours, in the file's order.
pub fn decode(bytes: &[u8]) -> Result<Vec<Rgb>, Problem> {
    let colours = match formats::format_of(bytes) {
        Some(Format::Png | Format::Gif | Format::Bmp | Format::Aseprite) => of_image(bytes)?,
        _ => {
            formats::expect_text(bytes, "a .hex or .gpl palette, or a PNG image")?;
            // Only the names of colours could be in another encoding, and they aren't used.
            of_text(&text::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into()))?
        }
    };
    match colours.len() {
        0 => Err(Problem::Mistake("it has no colours".into())),
        1..=COLOURS => Ok(colours),
        count => {
            Err(Problem::Unsupported(format!("it has {count} colours, and a palette has up to {COLOURS}")))
        }
    }
}

/// The distinct colours, in reading order.
fn of_image(bytes: &[u8]) -> Result<Vec<Rgb>, Problem> {
    let artwork = images::decode(bytes, Wanted::FirstFrame)?;
    let opaque = artwork.pixels.pixels().filter(|pixel| pixel[3] >= HALF_OPAQUE);
    let mut seen = rustc_hash::FxHashSet::default();
    Ok(opaque.map(|pixel| [pixel[0], pixel[1], pixel[2]]).filter(|&rgb| seen.insert(rgb)).collect())
}

fn of_text(text: &str) -> Result<Vec<Rgb>, Problem> {
    let mut lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty()).peekable();
    let heading =
        lines.next_if(|(line, _)| [GIMP_HEADING, JASC_HEADING].contains(line)).map(|(line, _)| line);
    if heading == Some(JASC_HEADING) {
        // Its version, and how many colours follow.
        lines.nth(1);
    }
    let mut colours = Vec::new();
    for (line, number) in lines {
        let mistake = |example| {
            Problem::Mistake(format!("\"{line:.40}\" is not a colour such as {example}")).at_line(number)
        };
        if heading.is_none() {
            colours.extend(hexadecimal_line(line).ok_or_else(|| mistake("ff8000"))?);
        } else if !["#", "Name:", "Columns:", "Channels:"].iter().any(|start| line.starts_with(start)) {
            let mut levels = line.split_whitespace().map(|level| level.parse().ok());
            let mut level = || levels.next().flatten().ok_or_else(|| mistake("255 128 0"));
            colours.push([level()?, level()?, level()?]);
        }
    }
    Ok(colours)
}

/// The colours of a line, up to any comment.
fn hexadecimal_line(line: &str) -> Option<Vec<Rgb>> {
    let words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let is_comment = |word: &&str| {
        let is_remark =
            |rest: &str| !rest.starts_with(|first: char| first.is_ascii_digit()) && rest.len() != 6;
        word.starts_with(';')
            || word.starts_with("//")
            || (hexadecimal(word).is_none() && word.strip_prefix('#').is_some_and(is_remark))
    };
    words.take_while(|word| !is_comment(word)).map(hexadecimal).collect()
}

/// `RRGGBB`, after a `#` or `0x` if there is one. Paint.NET puts `FF` first, and the web puts it last.
fn hexadecimal(word: &str) -> Option<Rgb> {
    let digits = word.strip_prefix('#').or_else(|| word.strip_prefix("0x")).unwrap_or(word);
    let number = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    match (digits.len(), number.to_be_bytes()) {
        (8, [rgb @ .., 0xFF]) if word.starts_with('#') => Some(rgb),
        (6, [_, rgb @ ..]) | (8, [0xFF, rgb @ ..]) => Some(rgb),
        _ => None,
    }
}

/// A `.hex` file.
pub fn to_hex(palette: &Palette) -> String {
    (0..COLOURS as u8).map(|colour| format!("{:06x}\n", palette.packed(colour))).collect()
}

/// A `.gpl` file, in which each colour is named by its number.
pub fn to_gpl(palette: &Palette, name: &str) -> String {
    let mut text = format!("{GIMP_HEADING}\nName: {}\nColumns: 4\n#\n", name.replace(char::is_control, " "));
    for (colour, [red, green, blue]) in palette.colours().into_iter().enumerate() {
        let _ = writeln!(text, "{red:3} {green:3} {blue:3}\tcolour {colour}");
    }
    text
}
