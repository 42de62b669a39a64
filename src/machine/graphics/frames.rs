//! The frames of an animated image, and which of them shows when.

use super::error::GraphicsError;
use super::sheet::Sheet;
use crate::machine::FRAMES_A_SECOND;
use crate::machine::unicode::find_named;
use crate::machine::widths::fixed_size;

/// A named run of frames.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub name: String,
    pub first: u32,
    /// Not before `first`, and below the number of frames.
    pub last: u32,
    /// It starts at its last frame.
    pub is_reversed: bool,
    /// It turns round at each end, rather than starting again.
    pub bounces: bool,
    /// How many times it goes from end to end before it stops. 0 is for ever.
    pub passes: u16,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frames {
    /// A cell for each frame.
    pub sheet: Sheet,
    /// How long each frame lasts, at least 1.
    pub milliseconds: Vec<u32>,
    pub tags: Vec<Tag>,
}

impl Frames {
    /// The cell that shows when a tag has played for some of the console's frames. The empty name stands
    /// for every frame, in order.
    pub fn cell_after(&self, name: &str, elapsed: f64) -> Result<u32, GraphicsError> {
        let last = self.sheet.count() - 1;
        let all = Tag { name: String::new(), first: 0, last, is_reversed: false, bounces: false, passes: 0 };
        let tags = self.tags.iter().chain([&all]).map(|tag| (tag.name.as_str(), tag));
        let Some(tag) = find_named(tags, name) else {
            let known = self.tags.iter().map(|tag| tag.name.clone()).collect();
            return Err(GraphicsError::NoSuchTag { name: name.into(), known });
        };
        Ok(self.cell_of(tag, (elapsed as u64).saturating_mul(1000) / u64::from(FRAMES_A_SECOND)))
    }

    fn cell_of(&self, tag: &Tag, milliseconds: u64) -> u32 {
        // A step is one frame shown. A bounce doesn't show the frame at either end twice.
        let span = tag.last - tag.first;
        let steps_a_cycle = if tag.bounces { (2 * span).max(1) } else { span + 1 };
        let cell_at = |step: u32| {
            let along = if step > span { 2 * span - step } else { step };
            if tag.is_reversed { tag.last - along } else { tag.first + along }
        };
        let duration = |step: u32| u64::from(self.milliseconds[cell_at(step) as usize]);

        let period: u64 = (0..steps_a_cycle).map(duration).sum();
        let (mut step, mut remaining) = (0, milliseconds % period);
        while remaining >= duration(step) {
            remaining -= duration(step);
            step += 1;
        }
        let last_step = match u64::from(tag.passes) {
            0 => u64::MAX,
            passes if tag.bounces => passes * u64::from(span),
            passes => passes * u64::from(steps_a_cycle) - 1,
        };
        let steps_taken = milliseconds / period * u64::from(steps_a_cycle) + u64::from(step);
        cell_at((steps_taken.min(last_step) % u64::from(steps_a_cycle)) as u32)
    }

    /// About how much memory it holds.
    pub fn byte_size(&self) -> usize {
        let tags: usize = self.tags.iter().map(|tag| fixed_size::<Tag, 64>() + tag.name.len()).sum();
        fixed_size::<Self, 128>() + size_of_val(self.milliseconds.as_slice()) + tags
    }
}
