//! One synthesised channel, shared between the music and an effect.

use super::fader::Fader;
use super::steps::Steps;
use super::track::Track;
use super::voice::Voice;
use super::{Mix, SAMPLES_PER_FRAME};

/// Pitch and loudness are worked out afresh after this many samples, 600 times a second.
const CONTROL_SAMPLES: usize = 80;

#[derive(Clone, Default)]
pub struct Channel {
    pub music: Option<Track>,
    /// Music that waits to go on from where it was.
    paused: Option<Track>,
    /// Heard in place of the music, which keeps time underneath.
    pub effect: Option<Track>,
    voice: Voice,
}

impl Channel {
    pub fn set_music(&mut self, music: Option<Track>) {
        (self.music, self.paused) = (music, None);
    }

    pub fn pause_music(&mut self, is_paused: bool) {
        let music = self.music.take().or(self.paused.take());
        *if is_paused { &mut self.paused } else { &mut self.music } = music;
    }

    pub fn has_effect(&self) -> bool {
        self.effect.is_some()
    }

    pub fn is_playing(&self) -> bool {
        self.music.is_some() || self.has_effect() || self.voice.is_sounding()
    }

    /// Adds the next frame to the mix.
    pub fn render(&mut self, mix: &mut Mix, music_volume: Fader, effects_volume: Fader) {
        if !self.is_playing() {
            return;
        }
        let mut steps = Steps::after(&self.voice.overhang);
        let mut start = 0;
        while start < SAMPLES_PER_FRAME {
            let heard = self.effect.as_ref().or(self.music.as_ref());
            let most = CONTROL_SAMPLES.min(SAMPLES_PER_FRAME - start);
            let length = heard.map_or(most, |track| track.samples_to_change().min(most as u64) as usize);
            let volume = if self.has_effect() { effects_volume } else { music_volume };
            let share = volume.share_at(start + length);
            self.voice.render(heard.map(Track::now), share, &mut steps, start..start + length, mix);
            Track::advance(&mut self.effect, length);
            Track::advance(&mut self.music, length);
            start += length;
        }
        self.voice.overhang = steps.overhang();
    }
}
