//! The memory map.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use crate::machine::graphics::SCREEN_REACH;
use crate::machine::widths;

/// The screen starts at address 0.
pub const SCREEN_END: usize = 0xF000;
/// Pads, mouse and keyboard.
pub const INPUT: Range<usize> = 0xF000..0xF200;
/// Where reserved bytes start.
pub const RAM: usize = 0xF200;

/// Why memory could not be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    ReadOnly { address: i64, section: &'static str },
    Variables { address: i64 },
    Outside { address: i64 },
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::ReadOnly { address, section } => {
                write!(out, "Address 0x{address:04X} is in the {section} section, which is read-only")
            }
            Self::Variables { address } => {
                write!(out, "Address 0x{address:04X} is in the variables section, past the reserved bytes")
            }
            Self::Outside { address } if address < 0 => write!(out, "Address {address} is outside memory"),
            Self::Outside { address } => write!(out, "Address 0x{address:04X} is outside memory"),
        }
    }
}

const PAGE_BYTES: usize = 4_096;

/// A copy of the reserved bytes. Pages of zeroes are left out, as most are between Forth's data space and its heap.
#[derive(Clone)]
pub struct ReservedCopy {
    length: usize,
    pages: BTreeMap<usize, Box<[u8]>>,
}

impl ReservedCopy {
    pub fn bytes(&self) -> usize {
        self.pages.values().map(|page| page.len()).sum()
    }
}

fn is_blank(page: &[u8]) -> bool {
    *page == [0; PAGE_BYTES][..page.len()]
}

/// Screen, input, reserved bytes and the data section.
pub struct Memory {
    /// Where untouched pages cost nothing, it is made whole and never moves, since compiled code holds its
    /// address. In a browser every page costs, and nothing is compiled, so it grows as bytes are reserved.
    bytes: Vec<u8>,
    data_start: usize,
    reserved: usize,
    data: Arc<[u8]>,
}

impl Memory {
    /// `ram_bytes` is the room for reserved bytes and variables together.
    pub fn new(ram_bytes: usize, data: Arc<[u8]>) -> Self {
        let length = if cfg!(target_family = "wasm") { RAM } else { RAM + ram_bytes };
        Self { bytes: vec![0; length.max(SCREEN_REACH)], data_start: RAM + ram_bytes, reserved: 0, data }
    }

    fn make_room(&mut self, reserved: usize) {
        if RAM + reserved > self.bytes.len() {
            let length = (RAM + reserved + reserved / 4).min(self.data_start);
            self.bytes.reserve_exact(length - self.bytes.len());
            self.bytes.resize(length, 0);
        }
    }

    pub fn screen(&self) -> &[u8] {
        &self.bytes[..SCREEN_END]
    }

    pub fn screen_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..SCREEN_END]
    }

    /// The screen and what follows it, for a pen, which changes only the screen.
    #[inline]
    pub(super) fn screen_and_beyond(&mut self) -> &mut [u8] {
        &mut self.bytes[..SCREEN_REACH]
    }

    pub fn input_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[INPUT]
    }

    pub fn data(&self) -> &[u8] {
        &self.data
    }

    pub fn set_data(&mut self, data: Arc<[u8]>) {
        self.data = data;
    }

    /// The address of the data section.
    pub fn data_start(&self) -> usize {
        self.data_start
    }

    /// The bytes reserved so far.
    pub fn reserved(&self) -> &[u8] {
        &self.bytes[RAM..RAM + self.reserved]
    }

    /// Reserves zeroed bytes and gives their address, if there is room.
    pub fn reserve(&mut self, count: usize) -> Option<usize> {
        let start = RAM + self.reserved;
        (count <= self.data_start - start).then(|| {
            self.reserved += count;
            self.make_room(self.reserved);
            start
        })
    }

    /// Makes the reserved bytes a copy of another memory's.
    pub fn replace_reserved(&mut self, bytes: &[u8]) {
        self.make_room(bytes.len());
        let kept = bytes.len().min(self.reserved);
        self.bytes[RAM + kept..RAM + self.reserved].fill(0);
        self.bytes[RAM..RAM + bytes.len()].copy_from_slice(bytes);
        self.reserved = bytes.len();
    }

    pub fn copy_reserved(&self) -> ReservedCopy {
        let used = self.reserved().chunks(PAGE_BYTES).enumerate().filter(|(_, page)| !is_blank(page));
        ReservedCopy {
            length: self.reserved,
            pages: used.map(|(index, page)| (index, page.into())).collect(),
        }
    }

    /// It writes no page that is blank and stays so, since that would have the system find memory for it.
    pub fn restore_reserved(&mut self, copy: &ReservedCopy) {
        self.make_room(copy.length);
        let pages = self.bytes[RAM..RAM + self.reserved].chunks_mut(PAGE_BYTES);
        pages.filter(|page| !is_blank(page)).for_each(|page| page.fill(0));
        for (index, page) in &copy.pages {
            self.bytes[RAM + index * PAGE_BYTES..][..page.len()].copy_from_slice(page);
        }
        self.reserved = copy.length;
    }

    /// The address of byte 0 and of the count of reserved bytes, for compiled code.
    #[cfg(feature = "jit")]
    pub fn addresses(&mut self) -> (usize, usize) {
        (self.bytes.as_mut_ptr() as usize, &raw const self.reserved as usize)
    }

    #[inline]
    pub fn read(&self, address: i64, length: usize) -> Result<&[u8], Refusal> {
        let start = widths::index(address);
        let end = start.saturating_add(length);
        if end <= RAM + self.reserved {
            return Ok(&self.bytes[start..end]);
        }
        match start.checked_sub(self.data_start()) {
            _ if length == 0 => Ok(&[]),
            Some(offset) if end - self.data_start() <= self.data.len() => Ok(&self.data[offset..][..length]),
            Some(offset) if offset < self.data.len() => {
                Err(Refusal::Outside { address: (self.data_start() + self.data.len()) as i64 })
            }
            _ => Err(self.beyond_reserved(address)),
        }
    }

    #[inline]
    pub fn write(&mut self, address: i64, length: usize) -> Result<&mut [u8], Refusal> {
        let start = widths::index(address);
        let end = start.saturating_add(length);
        if end <= SCREEN_END || (start >= RAM && end <= RAM + self.reserved) {
            return Ok(&mut self.bytes[start..end]);
        }
        if length == 0 {
            return Ok(&mut []);
        }
        Err(if start < RAM {
            let address = address.max(INPUT.start as i64);
            Refusal::ReadOnly {
                address,
                section: if address < 0xF040 { "pads" } else { "mouse and keyboard" },
            }
        } else if (self.data_start()..self.data_start() + self.data.len()).contains(&start) {
            Refusal::ReadOnly { address, section: "data" }
        } else {
            self.beyond_reserved(address)
        })
    }

    /// Copies bytes, rightly even if the two ranges overlap.
    #[inline]
    pub fn copy(&mut self, from: i64, to: i64, length: usize) -> Result<(), Refusal> {
        self.read(from, length)?;
        self.write(to, length)?;
        let (from, to) = (from as usize, to as usize);
        match from.checked_sub(self.data_start()) {
            _ if length == 0 => {}
            Some(offset) => self.bytes[to..][..length].copy_from_slice(&self.data[offset..][..length]),
            None => self.bytes.copy_within(from..from + length, to),
        }
        Ok(())
    }

    /// The usual copy, with both ranges in the reserved bytes. False if it is any other, and nothing was done.
    #[inline(always)]
    pub fn copy_reserved_bytes(&mut self, from: i64, to: i64, length: i64) -> bool {
        let [from, to, length] = [from, to, length].map(widths::index);
        let is_usual = from.min(to) >= RAM && from.max(to).saturating_add(length) <= RAM + self.reserved;
        if is_usual {
            self.bytes.copy_within(from..from + length, to);
        }
        is_usual
    }

    /// Blames the first byte, from `address` on, that is not reserved.
    #[cold]
    fn beyond_reserved(&self, address: i64) -> Refusal {
        let first = if address < 0 { address } else { address.max((RAM + self.reserved) as i64) };
        if (0..self.data_start() as i64).contains(&first) {
            Refusal::Variables { address: first }
        } else {
            Refusal::Outside { address: first }
        }
    }
}
