//! Tests that listen to the chip.

use std::f64::consts::TAU;

use super::*;

const SECOND: usize = SAMPLE_RATE as usize;

fn listen(chip: &mut Chip, frames: usize) -> Vec<i16> {
    let mut samples = vec![0; frames * SAMPLES_PER_FRAME];
    samples.as_chunks_mut().0.iter_mut().for_each(|frame| chip.render_frame(frame));
    samples
}

fn effect(mml: &str, frames: usize) -> Vec<i16> {
    let mut chip = Chip::default();
    chip.sfx(mml).unwrap();
    listen(&mut chip, frames)
}

fn peak(samples: &[i16]) -> u16 {
    samples.iter().map(|sample| sample.unsigned_abs()).max().unwrap()
}

fn largest_jump(samples: &[i16]) -> u16 {
    samples.windows(2).map(|pair| pair[0].abs_diff(pair[1])).max().unwrap()
}

/// From the spacing of the places where the wave rises through zero.
fn pitch(samples: &[i16]) -> f64 {
    let rises: Vec<_> = (1..samples.len()).filter(|&at| samples[at - 1] < 0 && samples[at] >= 0).collect();
    (rises.len() - 1) as f64 * SECOND as f64 / (rises[rises.len() - 1] - rises[0]) as f64
}

/// The amplitude of one frequency, under a Hann window.
fn strength(samples: &[i16], hertz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (at, &sample) in samples.iter().enumerate() {
        let level = f64::from(sample) * (1.0 - libm::cos(TAU * at as f64 / samples.len() as f64));
        let (sine, cosine) = libm::sincos(TAU * hertz * at as f64 / SECOND as f64);
        (real, imaginary) = (real + level * cosine, imaginary + level * sine);
    }
    libm::hypot(real, imaginary) * 2.0 / samples.len() as f64
}

/// The samples at which sound starts after a silence.
fn onsets(samples: &[i16]) -> Vec<usize> {
    let starts = |&at: &usize| {
        samples[at] != 0 && samples[at.saturating_sub(40)..at].iter().all(|&before| before == 0)
    };
    (0..samples.len()).filter(starts).collect()
}

fn length(samples: &[i16]) -> f64 {
    samples.iter().rposition(|&sample| sample != 0).map_or(0.0, |last| (last + 1) as f64)
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

fn sine(rate: u32, hertz: f64) -> Sample {
    let point = |at| (libm::sin(TAU * hertz * f64::from(at) / f64::from(rate)) * 32_767.0) as i16;
    Sample { rate, data: (0..rate / 4).map(point).collect() }
}

#[test]
fn a_tone_has_its_pitch_and_length_and_then_the_chip_is_silent() {
    for hertz in [55.0, 440.0, 3_000.0, 12_345.0] {
        let mut chip = Chip::default();
        chip.tone(hertz, 30.0);
        let samples = listen(&mut chip, 32);
        assert_near(pitch(&samples[200..24_000]), hertz, hertz / 2_000.0);
        assert_near(length(&samples), 24_040.0, 40.0);
        assert!(!chip.is_playing());
    }
}

#[test]
fn back_to_back_tones_are_one_unbroken_wave() {
    let (mut whole, mut pieces) = (Chip::default(), Chip::default());
    whole.tone(441.0, 10.0);
    for _ in 0..10 {
        pieces.tone(441.0, 1.0);
        assert_eq!(listen(&mut pieces, 1), listen(&mut whole, 1));
    }
}

#[test]
fn smooth_sounds_start_change_and_stop_without_a_click() {
    let mut chip = Chip::default();
    let mut samples = Vec::new();
    for mml in ["@1 v15 o2 c", "@1 o3 l64 g r e", "@1 v3 o2 a", "@1 v15 o2 d"] {
        chip.sfx(mml).unwrap();
        samples.extend(listen(&mut chip, 7));
    }
    chip.silence();
    samples.extend(listen(&mut chip, 1));
    // One stair of the triangle is 750.
    assert!(largest_jump(&samples) < 750, "{}", largest_jump(&samples));

    samples.clear();
    for frames in [1, 2, 3] {
        chip.play_sample(&sine(8_000, 73.0));
        samples.extend(listen(&mut chip, frames));
    }
    samples.extend(listen(&mut chip, 20));
    assert!(peak(&samples) > 10_000 && largest_jump(&samples) < 800, "{}", largest_jump(&samples));
}

#[test]
fn paused_music_is_silent_and_goes_on_from_where_it_was() {
    let mut chip = Chip::default();
    chip.music(&["t120 l4 o4 a o5 a"], Ending::Loop).unwrap();
    listen(&mut chip, 31);
    chip.pause_music(true);
    assert_eq!(peak(&listen(&mut chip, 30)[800..]), 0);
    chip.pause_music(false);
    assert_near(pitch(&listen(&mut chip, 20)[800..]), 880.0, 2.0);
}

#[test]
fn high_notes_do_not_alias() {
    let mut chip = Chip::default();
    chip.tone(5_000.0, 10.0);
    let samples = &listen(&mut chip, 10)[800..];
    // Where the 7th, 9th and 11th harmonics would fold back to.
    for alias in [13_000.0, 3_000.0, 7_000.0] {
        assert!(strength(samples, alias) < strength(samples, 5_000.0) / 1_000.0, "at {alias} Hz");
    }
}

#[test]
fn notes_have_their_pitches() {
    #[rustfmt::skip]
    let cases = [
        ("a", 440.0), ("MB MN O 4 A", 440.0), ("c", 261.63), ("a#", 466.16), ("a+", 466.16), ("b-", 466.16),
        (">a", 880.0), ("<<a", 110.0), ("b#", 523.25), ("k-12 a", 220.0), ("n58", 440.0), ("w12 a", 440.0),
        ("@1 o2 a", 110.0), ("@1 o8 a", 7_040.0), ("@3 a", 440.0),
    ];
    for (mml, hertz) in cases {
        assert_near(pitch(&effect(mml, 15)[200..]), hertz, hertz / 1_000.0);
    }
}

#[test]
fn notes_have_their_lengths() {
    #[rustfmt::skip]
    let cases = [
        ("a", 0.5), ("a8", 0.25), ("a8.", 0.375), ("a8..", 0.4375), ("l16. a", 0.1875), ("t240 a", 0.25),
        ("a8&a16", 0.375), ("a8^16", 0.375), ("a8&16", 0.375), ("r8 p16 a16", 0.5), ("q4 a", 0.25),
        ("l12 aaa", 0.5), ("l32 [a [b]3]", 0.5), ("@e0,0,15,200 a8", 0.45),
    ];
    for (mml, seconds) in cases {
        assert_near(length(&effect(mml, 32)) / SECOND as f64, seconds, 0.007);
    }
}

#[test]
fn repeated_notes_are_separate_unless_tied() {
    assert_eq!(onsets(&effect("l16 a a a", 25)).len(), 3);
    assert_eq!(onsets(&effect("l16 a&a&a", 25)).len(), 1);
}

#[test]
fn duty_and_volume_shape_the_pulse() {
    let samples = effect("w25 o2 a", 24);
    assert_near(
        samples.iter().filter(|&&sample| sample > 0).count() as f64 / samples.len() as f64,
        0.25,
        0.01,
    );
    assert_near(f64::from(peak(&effect("v15 a", 5))) / f64::from(peak(&effect("v5 a", 5))), 3.0, 0.01);
    assert_eq!(peak(&effect("v0 a", 5)), 0);
}

#[test]
fn an_envelope_rises_decays_holds_and_rings_into_a_rest() {
    let samples = effect("@e100,100,5,200 o6 a r", 45);
    let full = f64::from(peak(&effect("o6 a", 5)));
    for (milliseconds, level) in [(50, 0.5), (100, 1.0), (150, 0.5), (400, 0.333), (597, 0.083), (710, 0.0)] {
        assert_near(f64::from(peak(&samples[milliseconds * 48..][..48])) / full, level, 0.03);
    }
}

#[test]
fn slides_and_vibrato_bend_the_pitch() {
    let around = |samples: &[i16], milliseconds: usize| pitch(&samples[milliseconds * 48 - 480..][..960]);
    assert_near(around(&effect("@s-24 o6 a", 30), 248), 880.0, 8.0);
    let glide = effect("o5 a8_>>a4", 45);
    assert_near(around(&glide, 200), 880.0, 3.0);
    assert_near(around(&glide, 498), 1_760.0, 15.0);
    let vibrato = effect("@v100,2,100 o6 a2", 40);
    for (milliseconds, hertz) in [(50, 1_760.0), (225, 1_864.7), (475, 1_661.2)] {
        assert_near(around(&vibrato, milliseconds), hertz, 5.0);
    }
}

#[test]
fn looping_music_keeps_its_tempo() {
    let mut chip = Chip::default();
    chip.music(&["t133 l28 q4 o6 a"], Ending::Loop).unwrap();
    let starts = onsets(&listen(&mut chip, 600));
    assert_eq!(starts.len(), 156);
    for (beat, &start) in starts.iter().enumerate().skip(1) {
        assert_near(start as f64, beat as f64 * 240.0 * SECOND as f64 / (133.0 * 28.0), 2.0);
    }
}

#[test]
fn a_loop_has_not_drifted_after_a_day() {
    let mut track = music_track(0, "t133 l7 [a]7", Ending::Loop).unwrap();
    // 133 whole notes take four minutes.
    Track::advance(&mut track, 24 * 60 * 60 * SECOND);
    assert!(track.unwrap().now().1 < note::SAMPLE / 10);
}

#[test]
fn an_effect_borrows_a_channel_and_gives_it_back_in_time() {
    let mut chip = Chip::default();
    chip.music(&["o3 a1", "l8 o5 a b >c d"], Ending::Loop).unwrap();
    listen(&mut chip, 5);
    chip.sfx("o7 a").unwrap();
    let samples = listen(&mut chip, 55);
    let heard = |frame: usize, hertz| strength(&samples[(frame - 5) * 800..][..4_000], hertz) > 2_000.0;
    assert!(heard(6, 3_520.0) && heard(6, 220.0) && !heard(6, 880.0));
    assert!(heard(39, 1_046.5) && !heard(39, 3_520.0));
    assert!(heard(46, 1_174.7) && !heard(46, 1_046.5));
}

#[test]
fn effects_share_the_channels_and_a_tone_replaces_a_tone() {
    let mut chip = Chip::default();
    chip.tone(300.0, 60.0);
    chip.tone(500.0, 60.0);
    chip.sfx("o5 a").unwrap();
    chip.sfx("@1 o2 a").unwrap();
    let samples = listen(&mut chip, 10);
    assert_eq!(
        [300.0, 500.0, 880.0, 110.0].map(|hertz| strength(&samples, hertz) > 2_000.0),
        [false, true, true, true]
    );
    chip.tone(500.0, 0.0);
    assert!(strength(&listen(&mut chip, 10), 500.0) < 100.0);
}

#[test]
fn music_with_no_length_ends() {
    let mut chip = Chip::default();
    chip.music(&["", "t120 o4", "[[]9]9", "[v3]"], Ending::Loop).unwrap();
    assert!(!chip.is_playing());
}

#[test]
fn a_recording_keeps_its_pitch_and_length_at_any_rate() {
    for rate in [4_000, 22_050, 48_000, 96_000, 384_000] {
        let mut chip = Chip::default();
        chip.play_sample(&sine(rate, 440.0));
        let samples = listen(&mut chip, 17);
        assert_near(pitch(&samples[..11_000]), 440.0, 0.5);
        assert_near(length(&samples), 12_090.0, 100.0);
        assert!(!chip.is_playing());
    }
}

fn full_band() -> Chip {
    let mut chip = Chip::default();
    chip.music(
        &["v15 w12 @v30 l16 ceg", "v15 w12 l16 @s5 ceg", "v15 l16 o2 c", "v15 @e0,90,4 l16 o6 c"],
        Ending::Loop,
    )
    .unwrap();
    chip.play_sample(&sine(22_050, 300.0));
    chip
}

#[test]
fn five_loud_channels_do_not_clip() {
    let loudest = peak(&listen(&mut full_band(), 15));
    assert!((24_000..32_000).contains(&loudest), "{loudest}");
}

#[test]
fn a_clone_carries_on_exactly() {
    let mut chip = full_band();
    listen(&mut chip, 7);
    assert_eq!(listen(&mut chip.clone(), 20), listen(&mut chip, 20));
}

#[test]
fn errors_name_the_character_and_its_place() {
    let deep = "[".repeat(17);
    for (mml, message) in [
        ("c♯ x", "'x' at character 4 is not a note or a command"),
        ("\u{1b}", "'\\u{1b}' at character 1 is not a note or a command"),
        ("c T0", "'T' at character 3 needs a tempo from 10 to 999"),
        ("c99999999999999999999", "'c' at character 1 needs a length from 1 to 192"),
        ("@e1,2,16", "'@' at character 1 needs a sustain from 0 to 15"),
        ("c.....", "'c' at character 1 has more than 4 dots"),
        ("o9 >", "'>' at character 4 goes outside octaves 0 to 9"),
        ("&c", "'&' at character 1 has no note before it"),
        ("c [d", "'[' at character 3 is never closed by a ']'"),
        ("c]", "']' at character 2 has no '[' before it"),
        (&deep, "'[' at character 17 goes over the limit of 16 nested repeats"),
        (
            "[[[]999]999]999",
            "']' at character 4 goes over the limit of 65536 notes and commands, counting repeats",
        ),
    ] {
        assert_eq!(Chip::default().sfx(mml).unwrap_err().to_string(), format!("bad MML: {message}"));
    }
}

#[test]
fn refused_music_leaves_the_old_music_playing() {
    let mut chip = full_band();
    assert!(
        chip.music(&["c", "?"], Ending::Loop)
            .unwrap_err()
            .to_string()
            .starts_with("bad MML for channel 1: '?'")
    );
    assert_eq!(chip.music(&["c"; 5], Ending::Loop), Err(SoundError::TooManyParts(5)));
    assert_eq!(chip.music_on(4, "c", Ending::Loop), Err(SoundError::NoSuchChannel(4)));
    assert_eq!(chip.sfx_on(9, "c"), Err(SoundError::NoSuchChannel(9)));
    assert_eq!(listen(&mut chip, 3), listen(&mut full_band(), 3));
}

#[test]
fn wild_input_plays_and_can_always_be_silenced() {
    #[rustfmt::skip]
    let pieces = [
        "c", "b#192", "c-1....", "r", "n120", "&", "_", "^1", "[", "]", "]999", "t10", "t999", "o0", "o9", "l1....",
        "l192", "k48", "k-48", "@s96", "@s-96", "@1", "@2", "@3", "@4", "w1", "w99", "q1", "v15", "@v1200,60",
        "@e10000,10000,0,10000", "é", ".",
    ];
    let numbers = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0, 0.0, 1e-300, 1.0, 20_000.0, 1e300];
    let mut random = fastrand::Rng::with_seed(1);
    let mut chip = Chip::default();
    let mut accepted = 0;
    for _ in 0..600 {
        let mml: String = (0..random.usize(1..9)).map(|_| random.choice(pieces).unwrap()).collect();
        accepted += usize::from(
            chip.sfx(&mml).is_ok() && chip.music_on(random.usize(..4), &mml, Ending::Loop).is_ok(),
        );
        chip.tone(random.choice(numbers).unwrap(), random.choice(numbers).unwrap());
        let rate = random.choice([0, 1, 48_001, u32::MAX]).unwrap();
        chip.play_sample(&Sample { rate, data: vec![i16::MIN; random.usize(..3)].into() });
        assert!(peak(&listen(&mut chip, 1)) < 32_767);
    }
    assert!(accepted > 150);
    chip.sfx("t10 l1.... [[c....&]999]21").unwrap();
    chip.sfx("c").unwrap();
    chip.silence();
    assert_eq!(peak(&listen(&mut chip, 2)[800..]), 0);
}

#[test]
fn the_effects_in_the_manual_can_be_heard() {
    let (_, table) = include_str!("../../../docs/guide/sound.md").split_once("| sound | MML |").unwrap();
    let rows = table.lines().skip(2).take_while(|line| line.starts_with('|'));
    let peaks: Vec<_> = rows.map(|row| peak(&effect(row.split('`').nth(1).unwrap(), 5))).collect();
    assert!(peaks.len() > 3 && peaks.iter().all(|&peak| peak > 2_000), "{peaks:?}");
}
