//! The settings that a channel starts with, as the editor's table and as MML.

use std::ops::Range;

use super::score::Score;
use crate::console::data::Data;
use crate::machine::sound::mml::{Command, WAVES};

/// Each setting's MML, and the table's keys for its numbers, with their defaults.
const SETTINGS: [(&str, &[(&str, i32)]); 8] = [
    ("t", &[("tempo", 120)]),
    ("@", &[("wave", 0)]),
    ("w", &[("duty", 50)]),
    ("v", &[("volume", 12)]),
    ("q", &[("gate", 8)]),
    ("@e", &[("attack", 0), ("decay", 0), ("sustain", 15), ("release", 0)]),
    ("@v", &[("depth", 0), ("rate", 6), ("delay", 0)]),
    ("@s", &[("slide", 0)]),
];
const TEMPO: usize = 0;
const WAVE: usize = 1;
const CHANNEL_WAVES: [i32; 4] = [0, 0, 1, 2];

/// The numbers of each setting, and where the text gives them.
pub struct Instrument([(Vec<i32>, Option<Range<usize>>); SETTINGS.len()]);

fn numbers_of(command: Command) -> Option<(usize, Vec<i32>)> {
    Some(match command {
        Command::Tempo(tempo) => (TEMPO, vec![tempo.into()]),
        Command::Wave(wave) => (WAVE, vec![WAVES.iter().position(|&it| it == wave)? as i32]),
        Command::Duty(percent) => (2, vec![percent.into()]),
        Command::Volume(volume) => (3, vec![volume.into()]),
        Command::Gate(eighths) => (4, vec![eighths.into()]),
        Command::Envelope(it) => {
            (5, vec![it.attack.into(), it.decay.into(), it.sustain.into(), it.release.into()])
        }
        Command::Vibrato(it) => (6, vec![it.cents.into(), it.hertz.into(), it.delay_milliseconds.into()]),
        Command::Slide(semitones) => (7, vec![semitones]),
        _ => return None,
    })
}

impl Instrument {
    pub fn of(score: &Score, channel: usize) -> Self {
        let mut settings = SETTINGS.map(|(_, keys)| (keys.iter().map(|key| key.1).collect::<Vec<_>>(), None));
        settings[WAVE].0 = vec![CHANNEL_WAVES[channel]];
        for setting in score.settings.iter().take_while(|setting| setting.start == 0.0) {
            if let Some((index, numbers)) = numbers_of(setting.command) {
                settings[index] = (numbers, Some(setting.span.clone()));
            }
        }
        Self(settings)
    }

    pub fn tempo(&self) -> i32 {
        self.0[TEMPO].0[0]
    }

    pub fn set_tempo(&mut self, tempo: i32) {
        self.0[TEMPO].0[0] = tempo;
    }

    pub fn to_data(&self) -> Data {
        let keys = SETTINGS.iter().flat_map(|(_, keys)| keys.iter());
        let numbers = self.0.iter().flat_map(|(numbers, _)| numbers);
        keys.zip(numbers).fold(Data::List(Vec::new()), |table, ((key, _), &number)| table.with(key, number))
    }

    /// The MML for each setting that the table has otherwise, and the text that it replaces, if any.
    pub fn changes(&self, wanted: &Data) -> Vec<(Option<Range<usize>>, String)> {
        let mut changes = Vec::new();
        for ((prefix, keys), (before, span)) in SETTINGS.iter().zip(&self.0) {
            let number = |&(key, usual): &(&str, i32)| wanted.get(key).number().map_or(usual, |it| it as i32);
            let after: Vec<i32> = keys.iter().map(number).collect();
            if after != *before {
                let numbers: Vec<String> = after.iter().map(i32::to_string).collect();
                changes.push((span.clone(), format!("{prefix}{}", numbers.join(","))));
            }
        }
        changes
    }
}
