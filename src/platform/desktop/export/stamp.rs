//! A few bytes inside every `xfvm` that say which release it is, and whether it is an exported game.
//!
//! They are in the program's own data, so they outlast `strip`, signing and anything else that changes the
//! end of the file. An export that has lost its game therefore knows it, and doesn't turn into plain `xfvm`.
//! Other releases read them, so their layout is fixed. Numbers are little-endian.
//!
//! | bytes | hold |
//! |---|---|
//! | 16 | a mark to search for |
//! | 3 × 2 | the release's three numbers |
//! | 8 | where the game's tail ends in the file, or 0 if there is no game |
//! | 4 | the length of the icon, which starts the tail |

use super::tail::Place;

const MARK_BYTES: usize = 16;
const BYTES: usize = MARK_BYTES + 6 + 8 + 4;

static OWN: [u8; BYTES] = {
    let mut bytes = *b"\x89XFVM stamp\x01\r\n\x1A\n\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
    let release =
        [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    let mut index = 0;
    while index < release.len() {
        let Ok(number) = u16::from_str_radix(release[index], 10) else { panic!("a version is too large") };
        [bytes[MARK_BYTES + 2 * index], bytes[MARK_BYTES + 2 * index + 1]] = number.to_le_bytes();
        index += 1;
    }
    bytes
};

/// The compiler must neither assume that it knows these bytes, nor leave a second copy of the mark.
#[allow(unsafe_code)]
pub fn own_bytes() -> [u8; BYTES] {
    // SAFETY: it is a static that nothing writes to.
    unsafe { (&raw const OWN).read_volatile() }
}

#[derive(Clone, Copy)]
pub struct Stamp {
    pub release: [u16; 3],
    pub tail_place: Option<Place>,
}

impl Stamp {
    pub fn own() -> Self {
        Self::decode(own_bytes())
    }

    /// The stamp in a binary, and its offset.
    pub fn find(binary: &[u8]) -> Option<(usize, Self)> {
        let offset = memchr::memmem::find(binary, &own_bytes()[..MARK_BYTES])?;
        Some((offset, Self::decode(*binary[offset..].first_chunk()?)))
    }

    fn decode(bytes: [u8; BYTES]) -> Self {
        let number = |start: usize, length: usize| {
            let field = &bytes[MARK_BYTES + start..][..length];
            field.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
        };
        let place = Place { end: number(6, 8), icon_length: number(14, 4) as u32 };
        let release = [0, 2, 4].map(|start| number(start, 2) as u16);
        Self { release, tail_place: (place.end != 0).then_some(place) }
    }

    /// Replaces the stamp at the start of `bytes`.
    pub fn write(self, bytes: &mut [u8]) {
        let Place { end, icon_length } = self.tail_place.unwrap_or_default();
        let release = self.release.map(u16::to_le_bytes);
        let fields = [release.as_flattened(), &end.to_le_bytes(), &icon_length.to_le_bytes()].concat();
        bytes[MARK_BYTES..BYTES].copy_from_slice(&fields);
    }
}
