//! The hardware, as plain data that can be copied. It knows no language and no operating system.

pub mod graphics;
pub mod input;
pub mod memory;
pub mod palette;
pub mod picture;
pub mod profile;
pub mod random;
pub mod sound;
pub mod unicode;
pub mod widths;

use graphics::{DrawState, Pen};
use input::Latch;
use memory::Memory;
use profile::{Budget, Profile};
use random::Random;
use sound::Chip;

pub const FRAMES_A_SECOND: u32 = 60;

/// Everything but the memory, which is too large to copy whole.
#[derive(Clone, Default)]
pub struct Devices {
    pub drawing: DrawState,
    pub sound: Chip,
    pub input: Latch,
    pub random: Random,
    /// The number of the frame being made, from 1.
    pub frame: u64,
}

pub struct Machine {
    pub profile: Profile,
    pub memory: Memory,
    pub devices: Devices,
}

impl Machine {
    /// The screen's pen in a profile where it has the standard size, which the compiler then knows.
    #[inline(always)]
    pub fn full_screen_pen(&mut self) -> Option<Pen<'_>> {
        const FULL: &Budget = Profile::Standard.budget();
        let (state, pixels) = (&self.devices.drawing, self.memory.screen_and_beyond());
        (self.profile != Profile::Chip8)
            .then(|| Pen::new(state, pixels, FULL.screen_width, FULL.screen_height))
    }

    #[inline]
    pub fn screen_pen(&mut self) -> Pen<'_> {
        let budget = self.profile.budget();
        Pen::new(
            &self.devices.drawing,
            self.memory.screen_and_beyond(),
            budget.screen_width,
            budget.screen_height,
        )
    }

    /// Counts the next frame, and shows it the input.
    pub fn begin_frame(&mut self) {
        self.devices.frame += 1;
        self.devices.input.latch(self.profile, self.memory.input_mut());
    }
}
