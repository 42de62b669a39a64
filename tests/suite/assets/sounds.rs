//! Recordings and songs.

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use super::{mangled, play, printed, printed_in_forth, real_files, refusal};
use crate::support::Sandbox;

fn heard(sandbox: &Sandbox, code: &str, frames: usize) -> Vec<i16> {
    let mut console = play(sandbox, code, 0);
    let mut frame = |_| console.step().map(|_| console.samples().to_vec()).unwrap();
    (0..frames).flat_map(&mut frame).collect()
}

fn recording(sandbox: &Sandbox, name: &str) -> Vec<i16> {
    heard(sandbox, &format!("\"{name}\" sample play-sample"), 40)
}

fn largest_difference(one: &[i16], other: &[i16]) -> u16 {
    one.iter().zip(other).map(|(one, other)| one.abs_diff(*other)).max().unwrap()
}

/// A mono WAV at 48 kHz.
fn wav(tag: u16, bytes_a_sample: u16, bits: u16, data: &[u8]) -> Vec<u8> {
    let format = [tag, 1, 48_000, 0, 0, 0, bytes_a_sample, bits].map(u16::to_le_bytes);
    [
        b"RIFF\xFF\0\0\0WAVEfmt \x10\0\0\0",
        format.as_flattened(),
        b"data",
        &(data.len() as u32).to_le_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn every_format_sounds_like_the_plain_wav() {
    let sandbox = real_files();
    let tone = recording(&sandbox, "tone.wav");
    assert!(largest_difference(&tone, &vec![0; tone.len()]) > 3000);
    sandbox.write("tagged.flac", [b"ID3\x03\0\0\0\0\0\x02\0\0", &sandbox.read("tone.flac")[..]].concat());
    for (name, tolerance) in [
        ("24-in-32.wav", 1),
        ("float64.wav", 1),
        ("fmt-18.wav", 1),
        ("mu-law.wav", 300),
        ("tone.flac", 0),
        ("tagged.flac", 0),
        ("tone.ogg", 1200),
    ] {
        let difference = largest_difference(&recording(&sandbox, name), &tone);
        assert!(difference <= tolerance, "{name} is out by {difference}");
    }
}

#[test]
fn valid_bits_are_read_from_any_container() {
    let sandbox = Sandbox::new();
    let levels = [0x1230_i64, -0x4560, 0x7FF0, -0x8000, 0x0010].repeat(20);
    let packed = |width: usize, shift: u32| {
        Vec::from_iter(levels.iter().flat_map(|level| (level << shift).to_le_bytes()[..width].to_vec()))
    };
    let expected = recording(sandbox.write("a.wav", wav(1, 2, 16, &packed(2, 0))), "a.wav");
    for (width, bits, shift) in [(2, 12, 0), (3, 20, 8), (4, 16, 16), (4, 24, 16), (8, 64, 48), (4, 16, 0)] {
        sandbox.write("a.wav", wav(1, width as u16, bits, &packed(width, shift)));
        assert!(recording(&sandbox, "a.wav") == expected, "{bits} bits in {width} bytes");
    }
}

#[test]
fn a_good_file_of_another_format_is_named_and_not_called_damaged() {
    let sandbox = real_files();
    let opus = [&b"OggS"[..], &[0; 24], b"OpusHead"].concat();
    sandbox
        .write("a.webp", "RIFF\0\0\0\0WEBPVP8 ")
        .write("a.mp3", b"ID3\x03\0\0\0\0\0\0\xFF\xFB")
        .write("a.ogg", opus);
    for (code, cause) in [
        (r#""adpcm.wav" sample"#, "ADPCM"),
        (r#""a.mp3" sample"#, "it is an MP3 recording, not a WAV"),
        (r#""a.ogg" sample"#, "Opus"),
        (r#""photo.jpg" sample"#, "it is a JPEG image"),
        (r#""a.webp" image"#, "it is a WebP image, not a PNG"),
        (r#""tone.flac" image"#, "it is a FLAC recording"),
        (r#""crlf.tmx" image"#, "it is text"),
        (r#""tiles.png" tilemap"#, "it is a PNG image, not a Tiled map"),
        (r#""shape-template.tsx" tilemap"#, "it is a Tiled tileset, not a Tiled map"),
        (r#""tone.ogg" song"#, "it is an Ogg recording"),
    ] {
        let error = refusal(&sandbox, code);
        assert!(error.contains(cause) && !error.contains("damaged"), "{error}");
    }
}

#[test]
fn a_damaged_recording_is_refused() {
    let sandbox = real_files();
    for name in ["tone.ogg", "tone.flac"] {
        let bytes = sandbox.read(name);
        let mut changed = bytes.clone();
        changed[bytes.len() - 20] ^= 1;
        for damaged in [&bytes[..bytes.len() - 20], &changed] {
            let error = refusal(sandbox.write("bad", damaged), r#""bad" sample"#);
            assert!(error.contains("damaged"), "{name}: {error}");
        }
        assert!(mangled("sample", &bytes).len() > 100);
    }
    assert!(!mangled("sample", &sandbox.read("fmt-18.wav")[..80]).is_empty());
}

/// An Ogg file with the first and the last of Vorbis's headers. Each codebook has 2 to the 17 entries.
fn with_codebooks(count: u8, dimensions: u64) -> Vec<u8> {
    let sizes = [(0x56_4342, 24), (dimensions, 16), (1 << 17, 24)];
    let lengths_in_one_run = [(1, 1), (16, 5), (1 << 17, 18)];
    let lattice_of_one_value = [(1, 4), (0, 64), (0, 5), (0, 1)];
    let fields = [&sizes[..], &lengths_in_one_run, &lattice_of_one_value].concat().repeat(count.into());
    let bits_of = |&(number, width): &(u64, u32)| (0..width).map(move |bit| (number >> bit & 1) as u8);
    let bits = Vec::from_iter(fields.iter().flat_map(bits_of));
    let books = bits.chunks(8).map(|bits| bits.iter().rfold(0, |byte, bit| byte << 1 | bit));
    let setup = Vec::from_iter(b"\x05vorbis".iter().copied().chain([count - 1]).chain(books));
    let first = b"\x01vorbis\0\0\0\0\x01\x40\x1F\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x88\x01";
    [ogg_page(2, 0, first), ogg_page(4, 1, &setup)].concat()
}

fn ogg_page(flags: u8, number: u8, packet: &[u8]) -> Vec<u8> {
    let lengths = [vec![255; packet.len() / 255], vec![(packet.len() % 255) as u8]].concat();
    let mut page = [&b"OggS"[..], &[0; 23], &lengths, packet].concat();
    (page[5], page[18], page[26]) = (flags, number, lengths.len() as u8);
    let mut checksum = Crc32::new(0);
    checksum.process_buf_bytes(&page);
    page[22..26].copy_from_slice(&checksum.crc().to_le_bytes());
    page
}

#[test]
fn codebooks_that_the_decoder_cannot_take_never_reach_it() {
    let sandbox = Sandbox::new();
    for (count, dimensions, cause) in [
        (1, 0, "a codebook's sizes don't agree"),
        (1, 32, "a codebook's sizes don't agree"),
        (100, 31, "over the limit of 8388608 values in its codebooks"),
    ] {
        let error = refusal(sandbox.write("a.ogg", with_codebooks(count, dimensions)), r#""a.ogg" sample"#);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn four_samples_mix_and_a_fifth_takes_the_oldest_voice() {
    let sandbox = Sandbox::new();
    sandbox.write("flat.wav", wav(1, 2, 16, &10_000_i16.to_le_bytes().repeat(3200)));
    let level = |volumes: &str, at: usize| {
        heard(&sandbox, &format!(r#"[ {volumes} ] [ "flat.wav" sample 1 dig mix-sample ] each"#), 2)[at]
    };
    assert_eq!(level("1", 900), 4000);
    assert_eq!(level("1 0.5 0.25 0.125", 900), 7500);
    assert_eq!(level("1 0.5 0.25 0.125 0.0625", 900), 3750);

    let length = |pitch: &str| {
        let samples = heard(&sandbox, &format!(r#""flat.wav" sample {pitch} 1 mix-sample"#), 10);
        samples.iter().filter(|&&level| level >= 3999).count()
    };
    assert_eq!(["1", "2", "0.5", "0", "1e300"].map(length), [3200, 1600, 6400, 0, 13]);
    assert_eq!(printed_in_forth(&sandbox, r#"s" flat.wav" sample 2e 0.5e mix-sample playing? ."#), "-1");
}

#[test]
fn a_remark_in_mml_is_skipped_and_notes_after_a_semicolon_are_not() {
    let sandbox = real_files();
    let sound = |mml: &str| heard(&sandbox, &format!("\"t900 l16 {mml}\" sfx"), 20);
    let plain = sound("c e g > c");
    for remark in ["; add a beep", ";Fade", "; bar 2", "; and up an octave", "; the end; really", ";; höher"]
    {
        assert!(sound(&format!("c e g {remark}\n> c")) == plain, "{remark}");
    }
    for notes in ["c;e;g;>c", "c; e; g; >c", "c ; eg ; >c", "; ceg >c", "; cego 5 c"] {
        assert!(sound(notes) == plain, "{notes}");
    }
    assert!(sound("c ; gab") == sound("c g a b"));
    sandbox.run(&["eval", r#""c ; e x" sfx"#]).fails(1, &["'x' at character 7"]);
}

#[test]
fn a_song_has_a_paragraph_a_channel() {
    let song =
        "# Evening\r\n\r\nl8 c# e  ; bar 1\r\n// then\r\n  g;a # bar 2\r\n \r\n\r\n- # free\r\n\r\no2 c g";
    let sandbox = Sandbox::new();
    sandbox.write("a.mml", song);
    let written = heard(&sandbox, r#"[ "l8 c# e g a" "" "o2 c g" ] music"#, 70);
    assert!(heard(&sandbox, r#""a.mml" song music"#, 70) == written);
    assert_eq!(printed(&sandbox, r#""a.mml" song length ."#), "3.0");
    assert_eq!(printed_in_forth(&sandbox, r#"s" a.mml" song play-song music-playing? ."#), "-1");

    for (file, cause) in [
        ("c\n\n# é\nc d ; é\n  e x", "a.mml: line 5, column 5: 'x' is not a note"),
        ("c\n\nc\n\nc\n\nc\n\nc", "line 9, column 1: a song has up to 4 paragraphs"),
        ("[[[c]99]99]99", "limit"),
    ] {
        let error = refusal(sandbox.write("a.mml", file), r#""a.mml" song"#);
        assert!(error.contains(cause), "{error}");
    }
}
