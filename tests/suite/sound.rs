//! Sound, measured from what `--wav` writes.

use std::f64::consts::TAU;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::support::Sandbox;

const SECOND: usize = 48_000;
const MILLISECOND: usize = SECOND / 1000;

pub fn listen_in(sandbox: &Sandbox, code: &str, frames: usize) -> Vec<i16> {
    sandbox.run(&["eval", code, "--headless", "--frames", &frames.to_string(), "--wav", "out.wav"]).ok();
    let mut reader = WavReader::open(sandbox.path("out.wav")).unwrap();
    let spec = reader.spec();
    assert_eq!((spec.channels, spec.sample_rate, spec.bits_per_sample), (1, SECOND as u32, 16));
    assert_eq!(reader.len() as usize, frames * 800);
    reader.samples().map(Result::unwrap).collect()
}

pub fn listen(code: &str, frames: usize) -> Vec<i16> {
    listen_in(&Sandbox::new(), code, frames)
}

fn is_loud(sample: &i16) -> bool {
    sample.unsigned_abs() > 300
}

/// Checks the pitch to within 0.2%, by the time between the first and the last rise through zero.
#[track_caller]
fn assert_pitch(samples: &[i16], hertz: f64) {
    let rises = Vec::from_iter((1..samples.len()).filter(|&at| samples[at - 1] < 0 && samples[at] >= 0));
    let measured = ((rises.len() - 1) * SECOND) as f64 / (rises[rises.len() - 1] - rises[0]) as f64;
    assert!((measured / hertz - 1.0).abs() < 0.002, "{measured} Hz, not {hertz}");
}

/// Checks when the sound stops, to within the time that a note takes to fade.
#[track_caller]
fn assert_ends(samples: &[i16], milliseconds: usize) {
    let end = samples.iter().rposition(is_loud).unwrap() / MILLISECOND;
    assert!(end.abs_diff(milliseconds) <= 4, "{end} ms, not {milliseconds}");
}

#[test]
fn a_tone_has_its_pitch_and_length() {
    let samples = listen("330 30 tone", 60);
    assert_pitch(&samples[500..23_000], 330.0);
    assert_ends(&samples, 500);
}

#[test]
fn an_effect_has_its_pitches_and_lengths() {
    let samples = listen(r#""T120 L4 A > A8. < C#16" sfx"#, 90);
    assert_pitch(&samples[500..23_000], 440.0);
    assert_pitch(&samples[24_500..41_000], 880.0);
    assert_pitch(&samples[42_500..47_000], 277.18);
    assert_ends(&samples, 1000);
}

#[test]
fn music_keeps_a_tempo_that_no_frame_divides() {
    let samples = listen(r#"[ "t137 a16 r8." ] music"#, 600);
    let loud = Vec::from_iter((0..samples.len()).filter(|&at| is_loud(&samples[at])));
    let beats = loud.windows(2).filter(|pair| pair[1] - pair[0] > 100 * MILLISECOND).map(|pair| pair[1]);
    let beats = Vec::from_iter(beats);
    assert_eq!(beats.len(), 22);
    for (beat, start) in (1..).zip(beats) {
        assert!(start.abs_diff(beat * 60 * SECOND / 137) < MILLISECOND, "beat {beat} is at {start}");
    }
}

#[test]
fn an_effect_on_a_chosen_channel_gives_it_back_in_time() {
    let samples = listen(r#"[ "l2 a > a" ] music  "o5 e2." 0 sfx-on"#, 120);
    assert_pitch(&samples[500..71_000], 659.26);
    assert_pitch(&samples[73_000..95_000], 880.0);
}

#[test]
fn music_stops_alone_and_silence_stops_all() {
    let start = r#""o3 c1" 2 music-on  "a1" sfx  15 [ flip ] times"#;
    assert_pitch(&listen(&format!("{start}  [ ] music"), 60)[14_000..], 440.0);
    assert_ends(&listen(&format!("{start}  silence"), 60), 250);
}

#[test]
fn a_tone_played_every_frame_has_no_click() {
    let (whole, pieces) = (listen("217 60 tone", 30), listen("update: [ 217 1 tone ] con", 30));
    assert!(whole.iter().any(is_loud) && whole == pieces);
}

#[test]
fn a_song_with_no_length_ends() {
    let samples =
        listen(r#"[ "t90 [o3]999" "" ] music  [ playing? ] [ flip ] while  frame 1 != [ 1 throw ] when"#, 5);
    assert!(samples.iter().all(|&sample| sample == 0));
}

#[test]
fn a_recording_keeps_its_pitch_and_length_in_any_format() {
    let sandbox = Sandbox::new();
    for (sample_format, bits_per_sample, sample_rate, channels) in [
        (SampleFormat::Int, 8, 11_025, 1),
        (SampleFormat::Int, 24, 96_000, 1),
        (SampleFormat::Float, 32, 44_100, 2),
    ] {
        let spec = WavSpec { channels, sample_rate, bits_per_sample, sample_format };
        let mut writer = WavWriter::create(sandbox.path("in.wav"), spec).unwrap();
        for index in 0..sample_rate / 2 * u32::from(channels) {
            let level =
                (TAU * 500.0 * f64::from(index / u32::from(channels)) / f64::from(sample_rate)).sin() / 2.0;
            match sample_format {
                SampleFormat::Float => writer.write_sample(level as f32),
                SampleFormat::Int => {
                    writer.write_sample((level * f64::from(1 << (bits_per_sample - 1))) as i32)
                }
            }
            .unwrap();
        }
        writer.finalize().unwrap();
        let samples = listen_in(&sandbox, r#""in.wav" sample play-sample"#, 40);
        assert_pitch(&samples[500..23_000], 500.0);
        assert_ends(&samples, 500);
        assert!((6_200..6_900).contains(samples.iter().max().unwrap()), "{spec:?}");
    }
}

#[test]
fn bad_mml_is_named_with_its_character_and_line() {
    for (code, message) in [
        (r#""c d x" sfx"#, "sfx: Bad MML: 'x' at character 5"),
        (r#"[ "c" "o12 c" ] music"#, "Bad MML for channel 1"),
        (r#"[ "" "" "" "" "" ] music"#, "at most 4 strings"),
        (r#"[ "c" 7 ] music"#, "expected String but found Number"),
        (r#""c" 4 sfx-on"#, "channels 0 to 3, not 4"),
        (r#""c" -1 music-on"#, "channels 0 to 3, not -1"),
    ] {
        Sandbox::new()
            .write("tune.xf", format!("\n{code}"))
            .run(&["run", "tune.xf"])
            .fails(1, &[message, "tune.xf:2:"]);
    }
}
