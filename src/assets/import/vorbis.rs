//! A look at a Vorbis stream's codebooks before the decoder gets them.
//!
//! A codebook of twenty bytes can stand for a table of megabytes, and a stream may have 256 of them. The
//! `symphonia` crate unpacks them all, and it panics at some sizes.

use std::io;

use symphonia::core::io::{BitReaderRtl, ReadBitsRtl};

use super::Problem;

const SETUP_HEADER: &[u8] = b"\x05vorbis";
/// The numbers in all the codebooks of a stream, once they are unpacked.
const MOST_VALUES: usize = 1 << 23;

/// Any packet may be given. What is merely cut short is left for the decoder to refuse.
pub fn check_packet(packet: &[u8]) -> Result<(), Problem> {
    let Some([last_book, books @ ..]) = packet.strip_prefix(SETUP_HEADER) else { return Ok(()) };
    let (mut bits, mut room) = (BitReaderRtl::new(books), MOST_VALUES);
    for _ in 0..=*last_book {
        let Ok(book) = Codebook::read(&mut bits) else { break };
        let values = (book.entries as usize).saturating_mul(book.dimensions.max(1) as usize);
        room = room.checked_sub(values).ok_or(Problem::OverLimit(MOST_VALUES, "values in its codebooks"))?;
        let stored = book.stored_values();
        let stored = stored.ok_or_else(|| Problem::damaged("Ogg", "a codebook's sizes don't agree"))?;
        if bits.ignore_bits(stored * book.value_bits).is_err() {
            break;
        }
    }
    Ok(())
}

struct Codebook {
    dimensions: u32,
    entries: u32,
    lookup_type: u32,
    value_bits: u32,
}

impl Codebook {
    /// Reads as far as the stored values.
    fn read(bits: &mut BitReaderRtl) -> io::Result<Self> {
        let _mark = bits.read_bits_leq32(24)?;
        let (dimensions, entries) = (bits.read_bits_leq32(16)?, bits.read_bits_leq32(24)?);
        skip_lengths(bits, entries)?;
        let (lookup_type, mut value_bits) = (bits.read_bits_leq32(4)?, 0);
        if lookup_type > 0 {
            // The least value, and the step between values.
            bits.ignore_bits(64)?;
            value_bits = bits.read_bits_leq32(4)? + 1;
            let _is_sequence = bits.read_bool()?;
        }
        Ok(Self { dimensions, entries, lookup_type, value_bits })
    }

    fn stored_values(&self) -> Option<u32> {
        match self.lookup_type {
            0 => Some(0),
            // The side of a lattice with a point for each entry, worked out as the decoder does it.
            1 => {
                let side = (self.entries as f32).powf(1.0 / self.dimensions as f32) as u32;
                let points = |side: u32| side.checked_pow(self.dimensions);
                (points(side)?..points(side.checked_add(1)?)?).contains(&self.entries).then_some(side)
            }
            _ => self.entries.checked_mul(self.dimensions),
        }
    }
}

/// The lengths of the entries' codewords.
fn skip_lengths(bits: &mut BitReaderRtl, entries: u32) -> io::Result<()> {
    const LENGTH_BITS: u32 = 5;
    let is_in_runs = bits.read_bool()?;
    if is_in_runs {
        bits.ignore_bits(LENGTH_BITS)?;
        let mut left = entries;
        while left > 0 {
            left = left.saturating_sub(bits.read_bits_leq32(left.ilog2() + 1)?);
        }
        return Ok(());
    }
    let is_sparse = bits.read_bool()?;
    for _ in 0..entries {
        if !is_sparse || bits.read_bool()? {
            bits.ignore_bits(LENGTH_BITS)?;
        }
    }
    Ok(())
}
