//! A ZIP archive of one file. That is three fixed records, where a library would bring six more crates.

use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;

const FILE_HEADER_BYTES: usize = 30;
const VERSION: u16 = 20;
const DEFLATED: u16 = 8;
/// 1 January 1980, so that the same page always makes the same archive.
const DATE: u16 = 0x21;
/// The last record's start, which says that the archive has one part and one file.
const END: &[u8; 12] = b"PK\x05\x06\0\0\0\0\x01\0\x01\0";

/// The archive must be under 4 GB.
pub fn pack(name: &str, contents: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(contents)?;
    let deflated = encoder.finish()?;

    // The file's own header and its entry in the directory both have these.
    let (no_flags, midnight, no_extras) = (0, 0, 0);
    let sizes = [crc32fast::hash(contents), deflated.len() as u32, contents.len() as u32];
    let details = [
        [VERSION, no_flags, DEFLATED, midnight, DATE].map(u16::to_le_bytes).as_flattened(),
        sizes.map(u32::to_le_bytes).as_flattened(),
        [name.len() as u16, no_extras].map(u16::to_le_bytes).as_flattened(),
    ]
    .concat();
    let file = [b"PK\x03\x04", &details[..], name.as_bytes(), &deflated].concat();
    // The zeroes are for no comment, the first disk, no attributes, and a file at the very start.
    let directory = [b"PK\x01\x02", &VERSION.to_le_bytes()[..], &details, &[0; 14], name.as_bytes()].concat();
    let extent = [directory.len() as u32, file.len() as u32].map(u32::to_le_bytes);
    let no_comment = [0; 2];
    Ok([&file[..], &directory, END, extent.as_flattened(), &no_comment].concat())
}

/// The contents of an archive that [`pack`] made. `None` for most others, and for any with more files.
pub fn unpack<'a>(name: &str, archive: &'a [u8]) -> Option<impl Read + use<'a>> {
    let deflated = archive.get(FILE_HEADER_BYTES..)?.strip_prefix(name.as_bytes())?;
    archive.last_chunk::<22>()?.starts_with(END).then(|| DeflateDecoder::new(deflated))
}
