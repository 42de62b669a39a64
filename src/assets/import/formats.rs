//! Telling a file's format from its first bytes.

use super::Problem;

/// The formats that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Gif,
    Bmp,
    Jpeg,
    Aseprite,
    Wav,
    Ogg,
    Flac,
}

/// Where a mark is, the mark, and what a file that has it is. The first that fits counts.
#[rustfmt::skip]
const MARKS: &[(usize, &[u8], &str, Option<Format>)] = &[
    (0, b"\x89PNG", "a PNG image", Some(Format::Png)),
    (0, b"GIF8", "a GIF image", Some(Format::Gif)),
    (0, b"\xFF\xD8\xFF", "a JPEG image", Some(Format::Jpeg)),
    (8, b"WAVE", "a WAV recording", Some(Format::Wav)),
    (28, b"OpusHead", "an Ogg Opus recording", None),
    (28, b"Speex", "an Ogg Speex recording", None),
    (28, b"\x80theora", "an Ogg Theora video", None),
    (0, b"OggS", "an Ogg recording", Some(Format::Ogg)),
    (0, b"fLaC", "a FLAC recording", Some(Format::Flac)),
    (4, b"\xE0\xA5", "an Aseprite image", Some(Format::Aseprite)),
    (8, b"WEBP", "a WebP image", None),
    (0, b"II*\0", "a TIFF image", None),
    (0, b"MM\0*", "a TIFF image", None),
    (0, b"8BPS", "a Photoshop image", None),
    (0, b"gimp xcf", "a GIMP XCF image", None),
    (0, b"qoif", "a QOI image", None),
    (0, b"DDS ", "a DDS image", None),
    (0, b"\0\0\x01\0", "an ICO image", None),
    (0, b"\x0A\x05\x01", "a PCX image", None),
    (0, b"P6\n", "a PPM image", None),
    (0, b"\xFF\x0A", "a JPEG XL image", None),
    (0, b"<svg", "an SVG image", None),
    (8, b"ILBM", "an IFF image", None),
    (4, b"ftypavif", "an AVIF image", None),
    (4, b"ftyphei", "a HEIC image", None),
    (4, b"ftyp", "an MP4 or M4A file", None),
    (0, b"\x1A\x45\xDF\xA3", "a Matroska or WebM file", None),
    (8, b"AIF", "an AIFF recording", None),
    (0, b"riff\x2E\x91", "a Wave64 recording", None),
    (0, b"caff", "a CAF recording", None),
    (0, b".snd", "an AU recording", None),
    (0, b"ID3", "an MP3 recording", None),
    (0, b"\xFF\xFB", "an MP3 recording", None),
    (0, b"\xFF\xFA", "an MP3 recording", None),
    (0, b"\xFF\xF3", "an MP3 recording", None),
    (0, b"\xFF\xE3", "an MP3 recording", None),
    (0, b"\xFF\xF1", "an AAC recording", None),
    (0, b"MThd", "a MIDI file", None),
    (0, b"Extended Module", "an XM module", None),
    (0, b"IMPM", "an IT module", None),
    (1080, b"M.K.", "a MOD module", None),
    (0, b"\0\x01\0\0\0", "a TrueType font", None),
    (0, b"OTTO\0", "an OpenType font", None),
    (0, b"wOF", "a WOFF font", None),
    (0, b"\x01fcp", "a PCF font", None),
    (0, b"\x36\x04", "a PSF font", None),
    (0, b"\x72\xB5\x4A\x86", "a PSF font", None),
    (0, b"ASEF\0", "an Adobe swatch file", None),
    (8, b"PAL data", "a RIFF palette", None),
    (0, b"%PDF", "a PDF document", None),
    (0, b"PK\x03\x04", "a ZIP archive", None),
    (0, b"\x1F\x8B", "a gzip archive", None),
    (0, b"version https://git-lfs", "a Git LFS pointer to a file that was never fetched", None),
];

fn identify(bytes: &[u8]) -> Option<(&'static str, Option<Format>)> {
    let has = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let marked = || MARKS.iter().find(|(at, mark, ..)| has(*at, mark));
    match bytes {
        [] => Some(("empty", None)),
        // Two letters could start a text, which would not have this zero.
        [b'B', b'M', _, _, _, ..=4, ..] => Some(("a BMP image", Some(Format::Bmp))),
        // An Aseprite file starts with its length, which could be any of the marks.
        _ if has(4, b"\xE0\xA5") && has(132, b"\xFA\xF1") => {
            Some(("an Aseprite image", Some(Format::Aseprite)))
        }
        _ if bytes.ends_with(b"TRUEVISION-XFILE.\0") => Some(("a TGA image", None)),
        _ => marked().map(|&(.., name, format)| (name, format)),
    }
}

pub fn format_of(bytes: &[u8]) -> Option<Format> {
    identify(bytes)?.1
}

/// Says what a file is, if that can be told, and that it is not what was `wanted`.
pub fn refusal(bytes: &[u8], wanted: &'static str) -> Problem {
    let start = &bytes[..bytes.len().min(1024)];
    let is_svg = start.windows(4).any(|window| window == b"<svg");
    let is_text = !start.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let text = is_text.then_some(if is_svg { "an SVG image" } else { "text" });
    Problem::OtherFormat { found: identify(bytes).map(|(name, _)| name).or(text), wanted }
}

/// Refuses a file that is plainly in some other format than text.
pub fn expect_text(bytes: &[u8], wanted: &'static str) -> Result<(), Problem> {
    let is_known = !bytes.is_empty() && identify(bytes).is_some();
    let is_binary = bytes.iter().any(|&byte| byte < b'\t') || bytes.starts_with(b"version https:");
    if is_known && is_binary { Err(refusal(bytes, wanted)) } else { Ok(()) }
}
