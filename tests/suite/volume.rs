//! The volumes of music and effects, and music that plays once.

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::sound::{listen, listen_in};
use crate::support::Sandbox;

const FRAME: usize = 800;
const MUSIC: &str = r#"[ "a1" ] music"#;

fn loudness(samples: &[i16]) -> f64 {
    let energy: f64 = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    (energy / samples.len() as f64).sqrt()
}

/// A folder with `level.wav`, a second of one level, in which any step is the mixer's.
fn with_level_recording() -> Sandbox {
    let sandbox = Sandbox::new();
    let spec =
        WavSpec { channels: 1, sample_rate: 8_000, bits_per_sample: 16, sample_format: SampleFormat::Int };
    let mut writer = WavWriter::create(sandbox.path("level.wav"), spec).unwrap();
    (0..8_000).for_each(|_| writer.write_sample(20_000_i16).unwrap());
    writer.finalize().unwrap();
    sandbox
}

#[test]
fn each_volume_scales_its_own_sounds_from_their_first_sample() {
    let sandbox = with_level_recording();
    for (sound, own, other) in [
        (MUSIC, "music-volume", "sfx-volume"),
        (r#""a1" sfx"#, "sfx-volume", "music-volume"),
        ("440 60 tone", "sfx-volume", "music-volume"),
        (r#""level.wav" sample play-sample"#, "sfx-volume", "music-volume"),
    ] {
        let with = |setting: String| listen_in(&sandbox, &format!("{sound} {setting}"), 4);
        let full = with(format!("0 {other} 9 {own}"));
        assert!(full == with(String::new()), "{sound}");
        let share = loudness(&with(format!("0.25 {own}"))) / loudness(&full);
        assert!((share - 0.25).abs() < 0.005, "{sound}: {share}");
        assert_eq!(loudness(&with(format!("-1 {own}"))), 0.0, "{sound}");
    }
}

#[test]
fn a_change_glides_over_one_frame() {
    let music = listen(&format!("{MUSIC} flip 0 music-volume"), 3);
    let quarters = Vec::from_iter(music[FRAME..2 * FRAME].chunks(FRAME / 4).map(loudness));
    assert!(quarters.is_sorted_by(|louder, quieter| louder > quieter) && quarters[3] > 0.0, "{quarters:?}");
    assert_eq!(loudness(&music[2 * FRAME..]), 0.0);

    let code = r#""level.wav" sample play-sample flip 0 sfx-volume flip flip 1 sfx-volume"#;
    let level = listen_in(&with_level_recording(), code, 5);
    assert_eq!([level[FRAME - 1], level[2 * FRAME], level[4 * FRAME]], [8_000, 0, 8_000]);
    assert!(level[FRAME / 2..].windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 11));
}

#[test]
fn muted_music_keeps_time() {
    let muted = listen(r#"[ "l8 a r a r" ] music 0 music-volume 20 [ flip ] times 1 music-volume"#, 40);
    assert_eq!(loudness(&muted[..30 * FRAME]), 0.0);
    assert!(loudness(&muted[30 * FRAME..]) > 1_000.0);
}

#[test]
fn music_that_plays_once_lasts_as_long_as_its_longest_part() {
    let jingle = listen(r#"[ "a8" "" "a4" ] music-once"#, 40);
    assert!(loudness(&jingle[29 * FRAME..30 * FRAME]) > 1_000.0);
    assert_eq!(loudness(&jingle[31 * FRAME..]), 0.0);

    let code = r#"[ "a8" "" "a4" ] music-once  "a1" sfx  [ music-playing? ] [ flip ] while  frame .
                  [ "a" ] music  music-pause music-playing? .  music-resume music-playing? ."#;
    assert_eq!(Sandbox::new().run(&["eval", code, "--headless"]).ok(), "31.0\nFalse\nTrue\n");
}
