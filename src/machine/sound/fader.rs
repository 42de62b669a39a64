//! A volume control.

use super::{Mix, SAMPLES_PER_FRAME};

/// It glides to a new setting in the course of a frame, so that a fade has no steps and a cut no click.
#[derive(Clone, Copy)]
pub struct Fader {
    setting: f32,
    /// Where the last frame ended, if anything was playing. Sound that starts from silence needs no glide.
    heard_at: Option<f32>,
}

impl Default for Fader {
    fn default() -> Self {
        Self { setting: 1.0, heard_at: None }
    }
}

impl Fader {
    /// Shares outside 0 to 1 are brought into that range.
    pub fn set(&mut self, share: f64) {
        self.setting = if share > 0.0 { share.min(1.0) as f32 } else { 0.0 };
    }

    /// Takes the setting of `after`, if `before` has another.
    pub fn follow_change(&mut self, before: Self, after: Self) {
        if before.setting != after.setting {
            self.setting = after.setting;
        }
    }

    /// The share of full amplitude after so many samples of this frame.
    pub fn share_at(self, samples: usize) -> f32 {
        let from = self.heard_at.unwrap_or(self.setting);
        from + (self.setting - from) * (samples as f32 / SAMPLES_PER_FRAME as f32)
    }

    /// Adds to the mix what `render` makes, at this volume.
    pub fn pass(self, mix: &mut Mix, render: impl FnOnce(&mut Mix)) {
        // Adding in another order would round otherwise, and change the samples of existing carts.
        if self.setting == 1.0 && self.share_at(0) == 1.0 {
            return render(mix);
        }
        let mut alone = [0.0; SAMPLES_PER_FRAME];
        render(&mut alone);
        for (index, (level, added)) in mix.iter_mut().zip(alone).enumerate() {
            *level += added * self.share_at(index + 1);
        }
    }

    /// Makes the next frame start at the setting.
    pub fn skip_glide(&mut self) {
        self.heard_at = None;
    }

    pub fn end_frame(&mut self, is_playing: bool) {
        self.heard_at = is_playing.then_some(self.setting);
    }
}
