//! Fonts in the Glyph Bitmap Distribution Format.

use std::collections::BTreeMap;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS};

use super::{Problem, formats};
use crate::assets::text;
use crate::limits::{FONT_GLYPHS, IMAGE_SIDE};
use crate::machine::graphics::{BitmapFont, BitmapGlyph};

const WANTED: &str = "a BDF font";
/// A glyph's sides and step are each kept in a byte.
const LARGEST_GLYPH: usize = u8::MAX as usize;

fn damaged(detail: impl std::fmt::Display) -> Problem {
    Problem::damaged("BDF", detail)
}

/// A box's width and height, and where its bottom left corner is from the pen on the baseline, with y up.
type Bounds = [i32; 4];

/// What has been read of a glyph, or what the font says of them all.
#[derive(Clone, Default)]
struct Metrics {
    code: Option<u32>,
    advance: Option<i32>,
    bounds: Option<Bounds>,
}

#[derive(Default)]
struct Reading<'a> {
    font: Metrics,
    glyph: Option<Metrics>,
    /// The rows of the glyph's bitmap, once that has started.
    rows: Option<Vec<&'a str>>,
    ascent: Option<i32>,
    descent: Option<i32>,
    default_code: Option<u32>,
    /// The two halves of the name of the character set, such as `ISO8859` and `2`.
    charset: [&'a str; 2],
    /// By their codes, and with `top` measured from the baseline.
    glyphs: BTreeMap<u32, BitmapGlyph>,
}

pub fn decode(bytes: &[u8]) -> Result<BitmapFont, Problem> {
    formats::expect_text(bytes, WANTED)?;
    // Only comments and notices could be in another encoding.
    let text = text::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into());
    let mut lines = text.lines().map(str::trim).zip(1..);
    let first = lines.find(|(line, _)| !line.is_empty() && !line.starts_with("COMMENT"));
    if !first.is_some_and(|(line, _)| line.starts_with("STARTFONT")) {
        return Err(formats::refusal(bytes, WANTED));
    }
    let mut reading = Reading::default();
    for (line, number) in lines {
        if line == "ENDFONT" && reading.glyph.is_none() {
            return reading.finish();
        }
        reading.line(line).map_err(|problem| problem.at_line(number))?;
    }
    Err(damaged("it ends before ENDFONT"))
}

fn numbers<const N: usize>(keyword: &str, text: &str) -> Result<[i32; N], Problem> {
    let mut words = text.split_whitespace().map(|word| word.trim_matches('"').parse().ok());
    let mut numbers = [0; N];
    for number in &mut numbers {
        let read = words.next().flatten().filter(|number: &i32| number.unsigned_abs() < 1 << 24);
        *number = read.ok_or_else(|| damaged(format_args!("{keyword} lacks a number")))?;
    }
    Ok(numbers)
}

impl<'a> Reading<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), Problem> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let number = || numbers(keyword, rest).map(|[number]| number);
        let metrics = self.glyph.as_mut().unwrap_or(&mut self.font);
        match keyword {
            "" | "COMMENT" => {}
            "ENDCHAR" => self.end_glyph()?,
            _ if let Some(rows) = &mut self.rows => match line.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                true => rows.push(line),
                false => return Err(damaged("a row of a bitmap is not hexadecimal")),
            },
            "ENCODING" => metrics.code = number()?.try_into().ok(),
            "DWIDTH" => metrics.advance = Some(number()?),
            "BBX" | "FONTBOUNDINGBOX" => metrics.bounds = Some(numbers(keyword, rest)?),
            "STARTCHAR" => self.glyph = Some(Metrics::default()),
            "BITMAP" => self.rows = Some(Vec::new()),
            "FONT_ASCENT" => self.ascent = Some(number()?),
            "FONT_DESCENT" => self.descent = Some(number()?),
            "DEFAULT_CHAR" => self.default_code = number().ok().and_then(|code| code.try_into().ok()),
            "CHARSET_REGISTRY" => self.charset[0] = rest.trim().trim_matches('"'),
            "CHARSET_ENCODING" => self.charset[1] = rest.trim().trim_matches('"'),
            // An X11 name has fourteen fields, and ends with the character set.
            "FONT"
                if let [_, _, _, _, _, _, _, _, _, _, _, _, _, registry, encoding] =
                    Vec::from_iter(rest.split('-'))[..] =>
            {
                self.charset = [registry, encoding]
            }
            "BITS_PER_PIXEL" | "SIZE" if depth(keyword, rest).is_some_and(|bits| bits != "1") => {
                return Err(Problem::Unsupported("fonts with shades of grey are not supported".into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn end_glyph(&mut self) -> Result<(), Problem> {
        let glyph = self.glyph.take().ok_or_else(|| damaged("ENDCHAR has no STARTCHAR"))?;
        let lines = self.rows.take().unwrap_or_default();
        let [width, height, left, bottom] =
            glyph.bounds.or(self.font.bounds).ok_or_else(|| damaged("a character has no BBX"))?;
        if width < 0 || height < 0 || lines.len() < height as usize && width > 0 {
            return Err(damaged("a bitmap doesn't fit its BBX"));
        }
        let advance = glyph.advance.or(self.font.advance).unwrap_or(left + width).saturating_abs();
        let too_large = |_| Problem::OverLimit(LARGEST_GLYPH, "pixels along a character");
        let offset = |at: i32| i8::try_from(at / 2).map(|_| at as i16).map_err(too_large);
        let (left, top) = (offset(left)?, offset(-bottom - height)?);
        let side = |pixels: i32| u8::try_from(pixels).map_err(too_large);
        let (advance, width, height) = (side(advance)?, side(width)?, side(height)?);

        let byte = |line: &str, index: usize| {
            let digit = |at| line.as_bytes().get(at).and_then(|&digit| char::from(digit).to_digit(16));
            (digit(2 * index).unwrap_or(0) << 4 | digit(2 * index + 1).unwrap_or(0)) as u8
        };
        let row_bytes = BitmapGlyph::row_bytes(width);
        let rows =
            lines.iter().take(height.into()).flat_map(|line| (0..row_bytes).map(|index| byte(line, index)));
        // A glyph with no code is a form that only a program which shapes text could choose.
        if let Some(code) = glyph.code {
            let rows = rows.collect();
            self.glyphs
                .insert(code, BitmapGlyph { character: '\0', advance, left, top, width, height, rows });
        }
        if self.glyphs.len() > FONT_GLYPHS {
            Err(Problem::OverLimit(FONT_GLYPHS, "characters"))
        } else {
            Ok(())
        }
    }

    fn finish(self) -> Result<BitmapFont, Problem> {
        let [_, height, _, bottom] = self.font.bounds.unwrap_or_default();
        let (ascent, descent) = (self.ascent.unwrap_or(height + bottom), self.descent.unwrap_or(-bottom));
        let line_height = ascent + descent.abs();
        if line_height <= 0 || ascent < 0 {
            return Err(damaged("its lines have no height"));
        }
        if line_height as usize > IMAGE_SIDE {
            return Err(Problem::OverLimit(IMAGE_SIDE, "pixels from line to line"));
        }
        let charset = Charset::named(self.charset);
        let mut by_character = BTreeMap::new();
        for (code, glyph) in self.glyphs {
            if let Some(character) = charset.character(code) {
                by_character
                    .insert(character, BitmapGlyph { character, top: glyph.top + ascent as i16, ..glyph });
            }
        }
        if by_character.is_empty() {
            return Err(Problem::Mistake("the font has no characters".into()));
        }
        let stand_in = self.default_code.and_then(|code| charset.character(code));
        // A blank one would hide that a character is missing.
        let shows = |character: &char| {
            by_character.get(character).is_some_and(|it| it.rows.iter().any(|&row| row != 0))
        };
        let stand_in = stand_in.into_iter().chain([char::REPLACEMENT_CHARACTER]).find(shows);
        Ok(BitmapFont {
            line_height: line_height as u16,
            stand_in,
            glyphs: by_character.into_values().collect(),
        })
    }
}

/// The bits of a pixel, which an extension of the format gives in either of two places.
fn depth<'a>(keyword: &str, rest: &'a str) -> Option<&'a str> {
    rest.split_whitespace().nth(if keyword == "SIZE" { 3 } else { 0 })
}

/// What a font's codes mean.
enum Charset {
    /// Also any that isn't known, such as a font of symbols.
    Unicode,
    /// A code's one or two bytes are in this encoding, once the bits of the mask are set.
    Legacy(&'static Encoding, u32),
}

impl Charset {
    fn named([registry, variant]: [&str; 2]) -> Self {
        let (registry, variant) = (registry.to_ascii_lowercase(), variant.to_ascii_lowercase());
        let national = [
            ("jisx0208", EUC_JP, 0x8080),
            ("jisx0201", SHIFT_JIS, 0),
            ("gb2312", GBK, 0x8080),
            ("gbk", GBK, 0),
            ("ksc5601", EUC_KR, 0x8080),
            ("ksx1001", EUC_KR, 0x8080),
            ("big5", BIG5, 0),
        ];
        if let Some(&(_, encoding, mask)) = national.iter().find(|(name, ..)| registry.starts_with(name)) {
            return Self::Legacy(encoding, mask);
        }
        let labels = [format!("{registry}-{variant}"), format!("{registry}{variant}"), variant, registry];
        let encoding = labels.iter().find_map(|label| Encoding::for_label(label.as_bytes()));
        // Many a font says Latin-1 and goes on into Unicode.
        let is_latin_1 = labels[0] == "iso8859-1";
        let encoding = encoding.filter(|encoding| encoding.is_single_byte() && !is_latin_1);
        encoding.map_or(Self::Unicode, |encoding| Self::Legacy(encoding, 0))
    }

    fn character(&self, code: u32) -> Option<char> {
        let &Self::Legacy(encoding, mask) = self else { return char::from_u32(code) };
        let code = if code > 0xFF { code | mask } else { code };
        let bytes = u16::try_from(code).ok()?.to_be_bytes();
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[usize::from(code <= 0xFF)..])?;
        text.parse().ok()
    }
}
