//! The default output device, through cpal.

use std::sync::Arc;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, Error, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig,
    SupportedBufferSize,
};

use super::playback::Playback;
use super::ring::Ring;
use super::supervisor::Health;

/// The device is asked to take 10 ms at a time. Its own default can be longer than all our latency.
const PERIODS_PER_SECOND: u32 = 100;
/// Left and right. The other speakers of a surround system stay silent.
const SOUNDING_CHANNELS: usize = 2;

/// Starts playing what is written to the ring.
pub fn open(ring: &Arc<Ring>, health: &Arc<Health>) -> Result<Stream, String> {
    quieten_alsa();
    let device = cpal::default_host().default_output_device().ok_or("there is no sound device")?;
    start(&device, ring, health).map_err(|error| match error.kind() {
        ErrorKind::DeviceNotAvailable | ErrorKind::HostUnavailable => "there is no sound device".into(),
        _ => format!("the sound device can't be opened: {error}"),
    })
}

fn start(device: &Device, ring: &Arc<Ring>, health: &Arc<Health>) -> Result<Stream, Error> {
    let supported = device.default_output_config()?;
    let build = match supported.sample_format() {
        SampleFormat::I8 => build::<i8>,
        SampleFormat::I16 => build::<i16>,
        SampleFormat::I24 => build::<cpal::I24>,
        SampleFormat::I32 => build::<i32>,
        SampleFormat::I64 => build::<i64>,
        SampleFormat::U8 => build::<u8>,
        SampleFormat::U16 => build::<u16>,
        SampleFormat::U24 => build::<cpal::U24>,
        SampleFormat::U32 => build::<u32>,
        SampleFormat::U64 => build::<u64>,
        SampleFormat::F64 => build::<f64>,
        _ => build::<f32>,
    };
    let mut period = supported.sample_rate() / PERIODS_PER_SECOND;
    if let SupportedBufferSize::Range { min, max } = *supported.buffer_size() {
        period = period.max(min).min(max);
    }
    let with_buffer =
        |buffer_size| build(device, StreamConfig { buffer_size, ..supported.config() }, ring, health);
    let stream = with_buffer(BufferSize::Fixed(period)).or_else(|_| with_buffer(BufferSize::Default))?;
    stream.play()?;
    Ok(stream)
}

fn build<Format: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    ring: &Arc<Ring>,
    health: &Arc<Health>,
) -> Result<Stream, Error> {
    let channels = usize::from(config.channels).max(1);
    let mut playback = Playback::new(Arc::clone(ring), config.sample_rate);
    let (activity, failure) = (Arc::clone(health), Arc::clone(health));
    let mut starting = true;
    let fill = move |buffer: &mut [Format], _: &_| {
        // The only way onto cpal's thread. It allocates, but once, and before any sound is playing.
        if std::mem::take(&mut starting) {
            quieten_alsa();
        }
        activity.note_activity();
        let levels = playback.levels(buffer.len() / channels);
        for (frame, level) in buffer.chunks_exact_mut(channels).zip(levels) {
            let (sounding, silent) = frame.split_at_mut(channels.min(SOUNDING_CHANNELS));
            sounding.fill(Format::from_sample(level));
            silent.fill(Format::EQUILIBRIUM);
        }
    };
    let fail = move |error: Error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            failure.note_failure();
        }
    };
    device.build_output_stream(config, fill, fail, None)
}

/// Sends this thread's ALSA messages to a fresh buffer, in place of standard error.
fn quieten_alsa() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}
