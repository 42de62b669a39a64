//! The console's sound as a WAV file.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use hound::{SampleFormat, WavSpec};

use crate::limits::WAV_HOURS;
use crate::machine::sound::SAMPLE_RATE;
use crate::platform::files::Draft;

const MOST_SAMPLES: usize = WAV_HOURS * 60 * 60 * SAMPLE_RATE as usize;

/// Writes 16-bit mono as it comes. Nothing appears at the path until [`finish`](Self::finish).
pub struct WavWriter {
    encoder: hound::WavWriter<BufWriter<File>>,
    draft: Draft,
}

impl WavWriter {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut draft = Draft::create(path)?;
        let format = WavSpec {
            channels: 1,
            sample_rate: SAMPLE_RATE,
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        };
        let encoder = hound::WavWriter::new(BufWriter::new(draft.file().try_clone()?), format);
        Ok(Self { encoder: encoder.map_err(io::Error::other)?, draft })
    }

    pub fn add_samples(&mut self, samples: &[i16]) -> io::Result<()> {
        if self.encoder.len() as usize + samples.len() > MOST_SAMPLES {
            return Err(io::Error::other(format!("a WAV file holds at most {WAV_HOURS} hours")));
        }
        let mut block = self.encoder.get_i16_writer(samples.len() as u32);
        for &sample in samples {
            block.write_sample(sample);
        }
        block.flush().map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.finalize().map_err(io::Error::other)?;
        self.draft.finish()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn samples_come_back_and_an_unfinished_file_replaces_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sound.wav");
        let mut writer = WavWriter::create(&path).unwrap();
        for samples in [&[1, i16::MIN][..], &[], &[i16::MAX]] {
            writer.add_samples(samples).unwrap();
        }
        writer.finish().unwrap();
        WavWriter::create(&path).unwrap().add_samples(&[5]).unwrap();

        let reader = hound::WavReader::open(&path).unwrap();
        assert_eq!((reader.spec().channels, reader.spec().sample_rate), (1, 48_000));
        let samples: Vec<i16> = reader.into_samples().map(Result::unwrap).collect();
        assert_eq!(samples, [1, i16::MIN, i16::MAX]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
