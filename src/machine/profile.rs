//! The three machines that a cart can be built for.

use std::fmt;

use crate::limits;

/// The machine that a cart is built for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Profile {
    /// Doubles, 16 MB carts and all the input devices.
    #[default]
    Standard,
    /// 16-bit integers, 40 KB carts and 2 KB of memory.
    Nes,
    /// 16-bit integers, 4 KB carts and a 64×32 screen in two colours.
    Chip8,
}

/// What a profile allows.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub cart_bytes: usize,
    pub stack_values: usize,
    pub call_depth: usize,
    /// Variables and reserved bytes. In a 16-bit profile, lists and strings too.
    pub memory_bytes: usize,
    pub heap_bytes: usize,
    pub screen_width: usize,
    pub screen_height: usize,
}

const STANDARD: Budget = Budget {
    cart_bytes: limits::CART_BYTES,
    stack_values: limits::STACK_VALUES,
    call_depth: limits::CALL_DEPTH,
    memory_bytes: limits::MEMORY_BYTES,
    heap_bytes: limits::HEAP_BYTES,
    screen_width: 256,
    screen_height: 240,
};

const NES: Budget =
    Budget { cart_bytes: 40_960, stack_values: 250, call_depth: 250, memory_bytes: 1_590, ..STANDARD };

const CHIP8: Budget = Budget {
    cart_bytes: 4_096,
    stack_values: 64,
    call_depth: 16,
    memory_bytes: 512,
    screen_width: 64,
    screen_height: 32,
    ..STANDARD
};

impl Profile {
    pub(crate) const ALL: [Self; 3] = [Self::Standard, Self::Nes, Self::Chip8];

    pub(crate) const fn budget(self) -> &'static Budget {
        match self {
            Self::Standard => &STANDARD,
            Self::Nes => &NES,
            Self::Chip8 => &CHIP8,
        }
    }

    pub(crate) const fn is_16_bit(self) -> bool {
        !matches!(self, Self::Standard)
    }

    /// What a variable takes of the memory.
    pub(crate) const fn cell_bytes(self) -> usize {
        if self.is_16_bit() { 2 } else { 8 }
    }

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Nes => "nes",
            Self::Chip8 => "chip8",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|profile| profile.name() == name)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
