//! Text that goes back into its file in the encoding that it came in.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{EditError, Outcome};

pub struct Encoded {
    /// With its line ends as they are, and no byte-order mark.
    pub text: String,
    encoding: &'static Encoding,
    mark: Vec<u8>,
}

impl Encoded {
    pub fn read(bytes: &[u8]) -> Outcome<Self> {
        let unmarked = || (if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }, 0);
        let (encoding, length) = Encoding::for_bom(bytes).unwrap_or_else(unmarked);
        let (mark, body) = bytes.split_at(length);
        let text = encoding.decode_without_bom_handling_and_without_replacement(body);
        let text = text.filter(|text| !text.contains('\0')).ok_or(EditError::Invalid("it is not text"))?;
        Ok(Self { text: text.into(), encoding, mark: mark.into() })
    }

    pub fn line_end(&self) -> &'static str {
        ["\r\n", "\n", "\r"].into_iter().find(|end| self.text.contains(end)).unwrap_or("\n")
    }

    /// A character that the encoding lacks is written as XML would have it.
    pub fn write(&self, text: &str) -> Vec<u8> {
        let body: Vec<u8> = if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(text).0.into()
        };
        [&self.mark[..], &body].concat()
    }
}

/// The number of the line that follows some text.
pub fn line_after(text: &[u8]) -> usize {
    1 + text.iter().filter(|&&byte| byte == b'\n').count()
}
