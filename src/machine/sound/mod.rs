//! The sound chip: four synthesised channels and voices for recordings.
//!
//! [`mml`] turns text into notes, a `Track` walks through them, and a `Voice` makes their sound.
//! Everything is integer or plain IEEE arithmetic, so the samples are the same on every platform.

mod channel;
mod fader;
pub mod mml;
mod note;
mod oscillator;
mod sampler;
mod steps;
#[cfg(test)]
mod tests;
mod track;
mod voice;

use std::fmt;

use channel::Channel;
use fader::Fader;
pub use mml::MmlError;
use note::{Note, Wave};
pub use sampler::Sample;
use sampler::Sampler;
use track::Track;

/// Samples a second.
pub const SAMPLE_RATE: u32 = 48_000;
/// The samples of one sixtieth of a second.
pub const SAMPLES_PER_FRAME: usize = 800;
/// The channels that play MML: 0 and 1 are pulses, 2 is the triangle and 3 is noise.
pub const MML_CHANNELS: usize = 4;

/// The waveform of each channel, until its MML chooses another.
const WAVES: [Wave; MML_CHANNELS] = [Wave::Pulse, Wave::Pulse, Wave::Triangle, Wave::Noise];
const LEAD: usize = 0;
const SECOND_PULSE: usize = 1;
const TRIANGLE: usize = 2;
const NOISE: usize = 3;

/// The channels of one frame, added together.
type Mix = [f32; SAMPLES_PER_FRAME];

/// Why the chip refused to play something. What was playing carries on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SoundError {
    /// A mistake in an effect, or in the music for `channel`.
    Mml { channel: Option<usize>, error: MmlError },
    /// A channel number that is not below [`MML_CHANNELS`].
    NoSuchChannel(usize),
    /// Music with more strings than [`MML_CHANNELS`].
    TooManyParts(usize),
}

impl fmt::Display for SoundError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mml { channel: None, error } => write!(formatter, "bad MML: {error}"),
            Self::Mml { channel: Some(channel), error } => {
                write!(formatter, "bad MML for channel {channel}: {error}")
            }
            Self::NoSuchChannel(channel) => {
                write!(formatter, "MML plays on channels 0 to {}, not {channel}", MML_CHANNELS - 1)
            }
            Self::TooManyParts(count) => {
                write!(formatter, "music has at most {MML_CHANNELS} strings, one a channel, not {count}")
            }
        }
    }
}

impl std::error::Error for SoundError {}

/// What music does when it gets to its end.
#[derive(Clone, Copy)]
pub enum Ending {
    Loop,
    Stop,
}

/// The whole state of the chip. A clone shares its notes and recordings, so it is cheap.
#[derive(Clone, Default)]
pub struct Chip {
    channels: [Channel; MML_CHANNELS],
    sampler: Sampler,
    /// The channel that the latest tone took, so that the next one follows on from it.
    tone_channel: Option<usize>,
    pub music_volume: Fader,
    /// For tones and recordings too.
    pub effects_volume: Fader,
}

impl Chip {
    /// Plays a square wave in place of the last one. A pitch that can't be heard is a rest, and a
    /// length that is not above zero stops the last tone.
    pub fn tone(&mut self, hertz: f64, frames: f64) {
        let track = Note::tone(hertz, frames).and_then(|note| Track::once(vec![note]));
        if track.is_none() && !self.tone_channel.is_some_and(|index| self.channels[index].has_effect()) {
            return;
        }
        let index = self.tone_channel.filter(|&index| self.can_lend(index));
        let index = index.unwrap_or_else(|| self.spare_pulse());
        self.channels[index].effect = track;
        self.tone_channel = Some(index);
    }

    /// Plays MML once, on a channel that suits its first waveform.
    pub fn sfx(&mut self, mml: &str) -> Result<(), SoundError> {
        let notes = effect_notes(mml, Wave::Pulse)?;
        let index = match notes.iter().find(|note| note.is_audible()).map(|note| note.instrument.wave) {
            None => return Ok(()),
            Some(Wave::Pulse | Wave::Saw) => self.spare_pulse(),
            Some(Wave::Triangle) => TRIANGLE,
            Some(Wave::Noise | Wave::Metal) => NOISE,
        };
        self.start_effect(index, notes);
        Ok(())
    }

    /// Plays MML once on the given channel. An empty string stops that channel's effect.
    pub fn sfx_on(&mut self, channel: usize, mml: &str) -> Result<(), SoundError> {
        let notes = effect_notes(mml, wave_of(channel)?)?;
        self.start_effect(channel, notes);
        Ok(())
    }

    /// Takes on the music and the volumes of `after`, where `before` has others.
    pub fn follow_change_of_music(&mut self, before: &Self, after: &Self) {
        self.music_volume.follow_change(before.music_volume, after.music_volume);
        self.effects_volume.follow_change(before.effects_volume, after.effects_volume);
        if before.channels.iter().zip(&after.channels).any(|(before, after)| before.music != after.music) {
            for (channel, after) in self.channels.iter_mut().zip(&after.channels) {
                channel.set_music(after.music.clone());
            }
        }
    }

    /// Plays one string a channel, in place of all the music so far. No strings stop the music.
    pub fn music(&mut self, parts: &[impl AsRef<str>], ending: Ending) -> Result<(), SoundError> {
        if parts.len() > MML_CHANNELS {
            return Err(SoundError::TooManyParts(parts.len()));
        }
        let mut tracks: [Option<Track>; MML_CHANNELS] = Default::default();
        for (channel, part) in parts.iter().enumerate() {
            tracks[channel] = music_track(channel, part.as_ref(), ending)?;
        }
        for (channel, track) in self.channels.iter_mut().zip(tracks) {
            channel.set_music(track);
        }
        self.music_volume.skip_glide();
        Ok(())
    }

    /// Plays a string on one channel, and leaves the others playing. An empty string stops it.
    pub fn music_on(&mut self, channel: usize, mml: &str, ending: Ending) -> Result<(), SoundError> {
        let track = music_track(channel, mml, ending)?;
        self.channels[channel].set_music(track);
        Ok(())
    }

    /// Holds the music where it is, or lets it go on. New music starts unpaused.
    pub fn pause_music(&mut self, is_paused: bool) {
        self.channels.iter_mut().for_each(|channel| channel.pause_music(is_paused));
    }

    /// Plays a recording in place of the last one.
    pub fn play_sample(&mut self, sample: &Sample) {
        self.sampler.play(sample);
    }

    /// Plays a recording along with up to three others. `pitch` multiplies its speed.
    pub fn mix_sample(&mut self, sample: &Sample, pitch: f64, volume: f64) {
        self.sampler.mix(sample, pitch, volume);
    }

    /// Stops the music, the effects and the recordings.
    pub fn silence(&mut self) {
        for channel in &mut self.channels {
            channel.set_music(None);
            channel.effect = None;
        }
        self.sampler.stop();
    }

    /// Whether a channel has music that is neither paused nor over, even if an effect is in its place.
    pub fn is_music_playing(&self) -> bool {
        self.channels.iter().any(|channel| channel.music.is_some())
    }

    /// Whether anything is left to hear.
    pub fn is_playing(&self) -> bool {
        self.channels.iter().any(Channel::is_playing) || self.sampler.is_playing()
    }

    /// Makes the next sixtieth of a second.
    pub fn render_frame(&mut self, out: &mut [i16; SAMPLES_PER_FRAME]) {
        if !self.is_playing() {
            out.fill(0);
            self.music_volume.skip_glide();
            self.effects_volume.skip_glide();
            return;
        }
        let mut mix = [0.0; SAMPLES_PER_FRAME];
        for channel in &mut self.channels {
            channel.render(&mut mix, self.music_volume, self.effects_volume);
        }
        self.effects_volume.pass(&mut mix, |mix| self.sampler.render(mix));
        let has_effect = self.channels.iter().any(Channel::has_effect) || self.sampler.is_playing();
        self.effects_volume.end_frame(has_effect);
        self.music_volume.end_frame(self.is_music_playing());
        for (sample, level) in out.iter_mut().zip(mix) {
            *sample = soften_peak(level) as i16;
        }
    }

    fn start_effect(&mut self, index: usize, notes: Vec<Note>) {
        self.channels[index].effect = Track::once(notes);
        self.tone_channel.take_if(|taken| *taken == index);
    }

    /// Effects leave the tune alone unless they ask for its channel by number.
    fn can_lend(&self, index: usize) -> bool {
        index != LEAD || self.channels[LEAD].music.is_none()
    }

    /// The pulse channel that will be missed least.
    fn spare_pulse(&self) -> usize {
        let cost = |index: usize| {
            let channel = &self.channels[index];
            (channel.effect.as_ref().map(Track::time_left), channel.music.is_some())
        };
        if self.can_lend(LEAD) && cost(LEAD) < cost(SECOND_PULSE) { LEAD } else { SECOND_PULSE }
    }
}

fn wave_of(channel: usize) -> Result<Wave, SoundError> {
    WAVES.get(channel).copied().ok_or(SoundError::NoSuchChannel(channel))
}

fn effect_notes(mml: &str, wave: Wave) -> Result<Vec<Note>, SoundError> {
    mml::notes(mml, wave).map(ringing_out).map_err(|error| SoundError::Mml { channel: None, error })
}

fn music_track(channel: usize, mml: &str, ending: Ending) -> Result<Option<Track>, SoundError> {
    let in_channel = |error| SoundError::Mml { channel: Some(channel), error };
    let notes = mml::notes(mml, wave_of(channel)?).map_err(in_channel)?;
    Ok(match ending {
        Ending::Loop => Track::looping(notes),
        Ending::Stop => Track::once(ringing_out(notes)),
    })
}

fn ringing_out(mut notes: Vec<Note>) -> Vec<Note> {
    if let Some(last) = notes.last_mut() {
        last.make_room_for_release();
    }
    notes
}

/// Rounds off the rare peak where every channel is loud at once, so that the mix never clips.
fn soften_peak(level: f32) -> f32 {
    const KNEE: f32 = 26_000.0;
    const ROOM: f32 = i16::MAX as f32 - KNEE;
    let excess = level.abs() - KNEE;
    if excess > 0.0 { (KNEE + ROOM * excess / (ROOM + excess)).copysign(level) } else { level }
}
