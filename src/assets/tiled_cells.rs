//! The cells of a Tiled layer, unpacked within the size that the layer claims.
//!
//! The `tiled` crate would unpack whatever it was given, and a kilobyte can stand for gigabytes.

use std::io::{self, Read};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::bufread::{GzDecoder, ZlibDecoder};

const BYTES_A_CELL: u64 = 4;

/// How a `<data>` element writes its cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// An element for each cell, which the rewriter turns into CSV.
    Elements,
    Csv,
    Base64,
    Zlib,
    Gzip,
    Zstd,
}

impl Form {
    pub fn of(encoding: Option<&str>, compression: Option<&str>) -> Result<Self, String> {
        Ok(match (encoding, compression.filter(|name| !name.is_empty())) {
            (None, None) => Self::Elements,
            (Some("csv"), None) => Self::Csv,
            (Some("base64"), None) => Self::Base64,
            (Some("base64"), Some("zlib")) => Self::Zlib,
            (Some("base64"), Some("gzip")) => Self::Gzip,
            (Some("base64"), Some("zstd")) => Self::Zstd,
            (_, Some(name)) => return Err(format!("the compression {name:?} is not supported")),
            (Some(name), None) => return Err(format!("the encoding {name:?} is not supported")),
        })
    }

    /// The encoding of what [`Self::unpack`] gives.
    pub fn plain_encoding(self) -> &'static str {
        if matches!(self, Self::Elements | Self::Csv) { "csv" } else { "base64" }
    }

    /// The same cells with no compression, if there are at most `room` of them.
    pub fn unpack(self, text: &str, room: u64) -> Result<String, String> {
        let too_many = || "a layer has more cells than its size allows".to_owned();
        let damaged = |error: &dyn std::error::Error| format!("a layer's cells are damaged ({error})");
        let text = text.trim();
        if text.is_empty() {
            return Ok(String::new());
        }
        if self.plain_encoding() == "csv" {
            return if text.split(',').count() as u64 > room { Err(too_many()) } else { Ok(text.into()) };
        }
        let letters: String = text.split_ascii_whitespace().collect();
        let packed = BASE64_STANDARD.decode(letters).map_err(|error| damaged(&error))?;
        let mut bytes = Vec::new();
        self.reader(&packed)
            .and_then(|reader| reader.take(room * BYTES_A_CELL + 1).read_to_end(&mut bytes))
            .map_err(|error| damaged(&error))?;
        if bytes.len() as u64 > room * BYTES_A_CELL {
            Err(too_many())
        } else {
            Ok(BASE64_STANDARD.encode(bytes))
        }
    }

    fn reader<'a>(self, packed: &'a [u8]) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Zlib => Box::new(ZlibDecoder::new(packed)),
            Self::Gzip => Box::new(GzDecoder::new(packed)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(packed)?),
            Self::Elements | Self::Csv | Self::Base64 => Box::new(packed),
        })
    }
}
