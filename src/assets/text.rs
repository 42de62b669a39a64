//! The one place where bytes become text, for source, scripts, config and text assets.

use std::fmt;

/// What Windows-1252 has from 0x80 on. Its other bytes are their own code points. A library for encodings
/// would bring its tables for Chinese, Japanese and Korean into every web page.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// Why some bytes can't be text, or why their encoding can't be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextError {
    Utf32,
    /// The bytes are not in the encoding that they start by naming.
    NotValid(&'static str),
    ZeroByte {
        line: usize,
    },
    PartlyUtf8 {
        line: usize,
    },
    OtherCodePage {
        line: usize,
    },
}

impl fmt::Display for TextError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZeroByte { line } => {
                return write!(out, "line {line} holds a zero byte, so this is not a text file");
            }
            Self::Utf32 => write!(out, "the file is in UTF-32"),
            Self::NotValid(encoding) => write!(out, "the file is not valid {encoding}"),
            Self::PartlyUtf8 { line } => {
                write!(out, "line {line} is not UTF-8, though other text in the file is")
            }
            Self::OtherCodePage { line } => {
                write!(out, "line {line} seems to be in a code page other than Windows-1252")
            }
        }?;
        write!(out, "; save it as UTF-8")
    }
}

impl std::error::Error for TextError {}

/// Where a file stops being UTF-8, and was taken for Windows-1252. No amount of text makes that certain:
/// the same bytes are Czech or Turkish in other code pages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guess {
    pub line: usize,
    /// The word there, as it was read.
    pub word: String,
}

impl fmt::Display for Guess {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, word } = self;
        write!(out, "line {line} is not UTF-8, and was read as Windows-1252 ({word:.40}); save it as UTF-8")
    }
}

/// Decodes a text file as editors save it, with every line ending in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    decode_noting_guess(bytes).map(|(text, _)| text)
}

/// The same, for a caller that can warn.
pub fn decode_noting_guess(bytes: &[u8]) -> Result<(String, Option<Guess>), TextError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(TextError::Utf32);
    }
    let little_endian = |bytes| utf16(bytes, u16::from_le_bytes).ok_or(TextError::NotValid("UTF-16LE"));
    let big_endian = |bytes| utf16(bytes, u16::from_be_bytes).ok_or(TextError::NotValid("UTF-16BE"));
    let (text, guess) = match (bytes, zeros_of_utf16(bytes)) {
        ([0xEF, 0xBB, 0xBF, rest @ ..], _) => {
            (str::from_utf8(rest).map_err(|_| TextError::NotValid("UTF-8"))?.to_owned(), None)
        }
        ([0xFF, 0xFE, rest @ ..], _) => (little_endian(rest)?, None),
        ([0xFE, 0xFF, rest @ ..], _) => (big_endian(rest)?, None),
        (_, [false, true]) => (little_endian(bytes)?, None),
        (_, [true, false]) => (big_endian(bytes)?, None),
        _ => utf8_or_windows(bytes)?,
    };
    // DOS editors end a file with Ctrl-Z.
    let text = with_line_feeds(text.trim_end_matches('\x1a'));
    match text.find('\0') {
        Some(at) => Err(TextError::ZeroByte { line: line_of(&text.as_bytes()[..at]) }),
        None => Ok((text, guess)),
    }
}

/// The text with `\n` for every kind of line end.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Mostly-ASCII UTF-16 has a zero in one byte of most pairs. This says whether the first has, and the second.
fn zeros_of_utf16(bytes: &[u8]) -> [bool; 2] {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    [0, 1].map(|first| bytes.len().is_multiple_of(2) && zeros(first) > bytes.len() / 4)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf8_or_windows(bytes: &[u8]) -> Result<(String, Option<Guess>), TextError> {
    let fault = match str::from_utf8(bytes) {
        Ok(text) => return Ok((text.to_owned(), None)),
        Err(fault) => fault,
    };
    // Reading damaged UTF-8 as Windows-1252 would garble its good characters too.
    let wide: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count())
        .sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let line = line_of(&bytes[..fault.valid_up_to()]);
    if wide >= stray {
        return Err(TextError::PartlyUtf8 { line });
    }
    if is_another_script(bytes) {
        return Err(TextError::OtherCodePage { line });
    }
    let special = |byte: u8| WINDOWS_1252.chars().nth(byte.checked_sub(0x80)?.into());
    let text: String = bytes.iter().map(|&byte| special(byte).unwrap_or(byte.into())).collect();
    let word = text.split_ascii_whitespace().find(|word| !word.is_ascii()).unwrap_or_default().to_owned();
    Ok((text, Some(Guess { line, word })))
}

/// Western accents stand among ASCII letters, while Cyrillic, Greek or Chinese make whole words of other bytes.
fn is_another_script(bytes: &[u8]) -> bool {
    let is_blank_or_ascii = |&byte: &u8| byte.is_ascii() || byte == 0xA0;
    let runs = || bytes.split(is_blank_or_ascii);
    let is_word = |run: &&[u8]| run.len() >= 4 && run.iter().any(|&byte| byte != run[0]);
    let in_words: usize = runs().filter(is_word).map(<[u8]>::len).sum();
    in_words >= 8 && 2 * in_words > runs().map(<[u8]>::len).sum()
}

/// The number of the line that comes after some text.
pub fn line_of(before: &[u8]) -> usize {
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "\"Zoë\n€\" .\n";

    #[test]
    fn every_byte_of_windows_1252_is_read_as_the_standard_has_it() {
        for byte in 0x80..=0xFF {
            let bytes = [b'a', byte];
            assert_eq!(decode(&bytes).unwrap(), encoding_rs::WINDOWS_1252.decode(&bytes).0);
        }
    }

    #[test]
    fn every_usual_form_reads_the_same() {
        let little: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms = [
            [b"\xEF\xBB\xBF", CLEAN.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"\"Zo\xEB\r\n\x80\" .\r\n\x1a".to_vec(),
            CLEAN.replace('\n', "\r").into_bytes(),
        ];
        for form in forms {
            assert_eq!(decode(&form).as_deref(), Ok(CLEAN), "{form:?}");
        }
    }

    #[test]
    fn mixed_encodings_and_binary_files_are_refused_with_the_line() {
        assert_eq!(decode(b"\xC3\xA9\n\xE9 ."), Err(TextError::PartlyUtf8 { line: 2 }));
        assert_eq!(decode(b"one\ntwo\0"), Err(TextError::ZeroByte { line: 2 }));
    }

    #[test]
    fn other_code_pages_are_not_taken_for_windows_1252() {
        for (encoding, text) in
            [(encoding_rs::GBK, "\n游戏结束"), (encoding_rs::WINDOWS_1251, "\nКонец игры")]
        {
            assert_eq!(decode(&encoding.encode(text).0), Err(TextError::OtherCodePage { line: 2 }));
        }
        for text in ["äöüßÄÖÜ", "········ «Été…» ¿Qué?"] {
            assert_eq!(decode(&encoding_rs::WINDOWS_1252.encode(text).0).as_deref(), Ok(text));
        }
    }
}
