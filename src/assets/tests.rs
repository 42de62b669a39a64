use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use ::png::{BitDepth, ColorType, Encoder};

use super::files::Files;
use super::image_form::{image_from_bytes, image_to_bytes};
use super::import::{ImportError, Importer};
use super::map_form::map_to_form;
use super::small_forms::sample_to_bytes;
use super::*;
use crate::machine::graphics::{DrawState, Image, Map, Pen, Property};
use crate::machine::palette::Palette;
use crate::machine::sound::Sample;

/// Files that are held in memory.
struct Held<'a>(&'a [(&'a str, &'a [u8])]);

impl Files for Held<'_> {
    fn read(&self, path: &Path, _: usize) -> io::Result<Vec<u8>> {
        let file = self.0.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, bytes)| bytes.to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.read(path, 0).map(|_| path.to_owned())
    }
}

fn import(kind: AssetKind, bytes: &[u8]) -> Result<Form, ImportError> {
    Importer::new(&Held(&[("file", bytes)]), Palette::STANDARD).import(kind, Path::new("file"))
}

fn image(bytes: &[u8]) -> Image {
    image_from_bytes(&import(AssetKind::Image, bytes).unwrap().bytes).unwrap()
}

fn sample(bytes: &[u8]) -> Result<(u32, Vec<i16>), String> {
    let form = import(AssetKind::Sample, bytes).map_err(|error| error.to_string())?;
    Ok(sample_from_bytes(&form.bytes).map(|sample| (sample.rate, sample.data.to_vec())).unwrap())
}

fn encode(size: u32, kind: ColorType, depth: BitDepth, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, size, size);
    encoder.set_color(kind);
    encoder.set_depth(depth);
    if kind == ColorType::Indexed {
        encoder.set_palette(vec![255, 255, 255, 0, 0, 0]);
    }
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

fn tiles_png() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(3);
    let pixels = (0..20 * 20).flat_map(|_| {
        let [red, green, blue] = Palette::STANDARD.rgb(random.u8(..56));
        [red, green, blue, if random.u8(..4) == 0 { 0 } else { 255 }]
    });
    encode(20, ColorType::Rgba, BitDepth::Eight, &Vec::from_iter(pixels))
}

const TILESET: &str = r#"<tileset name="b" tilewidth="8" tileheight="8" margin="1" spacing="2">
    <image source="t.png" width="20" height="20"/></tileset>"#;

fn tmx(infinite: u8, layers: &str) -> String {
    format!(
        r#"<map version="1.8" orientation="orthogonal" width="4" height="2" tilewidth="8" tileheight="8"
        infinite="{infinite}"><tileset firstgid="1" name="a" tilewidth="8" tileheight="8">
        <image source="t.png" width="20" height="20"/><tile id="1"><properties>
        <property name="grip" type="float" value="0.1"/></properties></tile></tileset>
        <tileset firstgid="5" source="b.tsx"/>{layers}</map>"#
    )
}

fn layer(data: &str) -> String {
    format!(r#"<layer name="ground" width="4" height="2">{data}</layer>"#)
}

/// Eight different tiles, in the eight flips.
fn csv() -> String {
    Vec::from_iter((0..8_u32).map(|tile| (tile << 29 | (tile + 1)).to_string())).join(",")
}

fn finite() -> String {
    layer(&format!(r#"<data encoding="csv">{}</data>"#, csv()))
}

fn map(text: &str) -> Result<Map, String> {
    let tiles = tiles_png();
    let files = [("m.tmx", text.as_bytes()), ("b.tsx", TILESET.as_bytes()), ("t.png", &tiles[..])];
    Importer::new(&Held(&files), Palette::STANDARD).map(Path::new("m.tmx")).map_err(|error| error.to_string())
}

#[test]
fn every_form_of_png_gives_the_same_image() {
    let grey = |bytes| Vec::from_iter([0, 255, 255, 0].into_iter().flat_map(|level| vec![level; bytes]));
    let opaque = [[0, 0, 0, 128], [255; 4], [255; 4], [0, 0, 0, 255]].concat();
    for (kind, depth, data) in [
        (ColorType::Indexed, BitDepth::One, vec![0x80, 0x40]),
        (ColorType::Grayscale, BitDepth::Two, vec![0x30, 0xC0]),
        (ColorType::Grayscale, BitDepth::Sixteen, grey(2)),
        (ColorType::Rgb, BitDepth::Eight, grey(3)),
        (ColorType::Rgb, BitDepth::Sixteen, grey(6)),
        (ColorType::Rgba, BitDepth::Eight, opaque),
    ] {
        assert_eq!(Ok(image(&encode(2, kind, depth, &data))), Image::art(&["01", "10"], &[0, 7]));
    }
}

#[test]
fn an_interlaced_png_gives_the_same_image() {
    // The encoder can't interlace, so this is one stored zlib block of the passes that a 2×2 image has.
    let passes = [0, 0, 0, 255, 0, 255, 0];
    let stream = [&[0x78, 1, 1, 7, 0, 0xF8, 0xFF][..], &passes, &[0x06, 0x01, 0x01, 0xFF]].concat();
    let mut info = ::png::Info::with_size(2, 2);
    info.interlaced = true;
    let mut bytes = Vec::new();
    let mut writer = Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap();
    writer.write_chunk(::png::chunk::IDAT, &stream).unwrap();
    drop(writer);
    assert_eq!(Ok(image(&bytes)), Image::art(&["01", "10"], &[0, 7]));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's tiled")]
fn maps_draw_as_tiled_draws_them() {
    let chunk =
        format!(r#"<data encoding="csv"><chunk x="0" y="0" width="2" height="4">{}</chunk></data>"#, csv());
    let group = format!(r#"{}<group offsetx="3" offsety="2">{}</group>"#, finite(), finite());
    let mut cases = vec![tmx(0, &finite()), tmx(0, &group), tmx(1, &layer(&chunk))];
    cases.push(
        tmx(0, &finite())
            .replace(r#""a" tilewidth="8" tileheight="8""#, r#""a" tilewidth="10" tileheight="7""#),
    );
    cases.push(tmx(1, &layer(&chunk.replace(r#"x="0" y="0""#, r#"x="-16" y="-16""#))));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.png"), tiles_png()).unwrap();
    std::fs::write(folder.path().join("b.tsx"), TILESET).unwrap();
    for text in cases {
        std::fs::write(folder.path().join("m.tmx"), &text).unwrap();
        let mut command = Command::new("tmxrasterizer");
        command
            .args(["--no-smoothing", "m.tmx", "out.png"])
            .current_dir(&folder)
            .env("QT_QPA_PLATFORM", "offscreen");
        assert!(command.output().expect("tmxrasterizer is installed").status.success());
        let expected = image(&std::fs::read(folder.path().join("out.png")).unwrap());
        let mut image = Image::canvas(expected.width() as f64, expected.height() as f64).unwrap();
        let map = map(&text).unwrap();
        let (x, y) = (f64::from(-8 * map.origin.0), f64::from(-8 * map.origin.1));
        Pen::on_image(&DrawState::default(), &mut image).draw_map(&map, None, None, (x, y), 1, || false);
        assert!(image == expected, "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_map() {
    let expected = map(&tmx(0, &layer(r#"<data encoding="csv">1,2,3,4,5,6,7,0</data>"#))).unwrap();
    assert_eq!((expected.mget(None, 2.0, 1.0), expected.mget(None, 3.0, 1.0)), (6, -1));
    assert_eq!(expected.tile_get(1.0, "grip"), Some(&Property::Number(0.1)));
    let elements = String::from_iter((1..8).map(|tile| format!("<tile gid=\"{tile}\"/>\n")));
    for data in [
        &format!("<data>{elements}<tile/></data>"),
        r#"<data encoding="base64">AQAAAAIAAAADAAAABAAAAAUAAAAGAAAABwAAAAAAAAA=</data>"#,
        r#"<data encoding="base64" compression="zlib">eJxjZGBgYAJiZiBmAWJWIGYDYnYGCAAAAeAAHQ==</data>"#,
        r#"<data encoding="base64" compression="gzip">H4sIAAAAAAACA2NkYGBgAmJmIGYBYlYgZgNidgYIAACjmeliIAAAAA==</data>"#,
    ] {
        assert_eq!(map(&tmx(0, &layer(data))).as_ref(), Ok(&expected));
    }
}

#[test]
fn what_is_unsupported_or_damaged_is_named() {
    for (from, to, message) in [
        ("orthogonal", "isometric", "m.tmx: isometric maps are not supported"),
        ("b.tsx", "c.tsx", "c.tsx: File Not Found"),
        (r#""ground" width="4""#, r#""ground" width="5""#, "fewer cells"),
        (r#""ground" width="4""#, r#""ground" width="9999999""#, "limit"),
        ("</layer>", "</group>", "line 5: this Tiled file is damaged"),
        ("</map>", &"<group>".repeat(9999), "nested"),
    ] {
        let error = map(&tmx(0, &finite()).replace(from, to)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_map_survives_its_byte_form_and_damage_to_it_is_safe() {
    let objects = r#"<objectgroup><object id="1" gid="6" x="4" y="20" width="8" height="8"/></objectgroup>
        <imagelayer repeatx="1" opacity="0" offsetx="3"><image source="t.png"/>
        <properties><property name="a" value="b"/></properties></imagelayer>"#;
    let original = map(&tmx(0, &(finite() + objects))).unwrap();
    let object = original.objects(None).next().unwrap();
    assert_eq!([&object["y"], &object["tile"]], [&Property::Number(12.0), &Property::Number(5.0)]);
    let form = map_to_form(&original);
    assert_eq!(map_from_form(&form.bytes, &form.extension), Ok(original));
    let (bytes, split) = ([&form.bytes[..], &form.extension].concat(), form.bytes.len());
    let map_from_bytes =
        |bytes: &[u8]| map_from_form(&bytes[..split.min(bytes.len())], &bytes[split.min(bytes.len())..]);
    let (mut random, mut canvas) = (fastrand::Rng::with_seed(4), Image::canvas(32.0, 16.0).unwrap());
    for index in 0..bytes.len() {
        assert_eq!(map_from_bytes(&bytes[..index]).is_ok(), index == split);
        let mut damaged = bytes.clone();
        damaged[index] = random.u8(..);
        if let Ok(map) = map_from_bytes(&damaged) {
            Pen::on_image(&DrawState::default(), &mut canvas).draw_map(
                &map,
                None,
                None,
                (0.0, 0.0),
                1,
                || false,
            );
        }
    }
}

#[test]
fn a_few_bytes_of_tilesets_cannot_unpack_to_gigabytes() {
    let mut map = map(&tmx(0, &finite())).unwrap();
    let image = Image::canvas(4096.0, 4096.0).unwrap();
    map.tilesets.truncate(1);
    map.tilesets[0].sheet = crate::machine::graphics::Sheet::new(&image, 4096.0, 4096.0).unwrap();
    map.tilesets[0].image = Some(image.into());
    let bytes = map_to_form(&map).bytes;
    // Seven bytes of sizes come before the count of tilesets, each an image and six numbers.
    let mut reader = Reader::new(&bytes[8..]);
    reader.blob().unwrap();
    (0..6).for_each(|_| _ = reader.unsigned().unwrap());
    let tileset = &bytes[8..bytes.len() - reader.remaining()];
    let many = [&bytes[..7], &[100], &tileset.repeat(100)].concat();
    assert!(matches!(map_from_form(&many, &[]), Err(Damage::OverLimit(..))));
}

#[test]
fn images_pack_by_their_colours() {
    for (colours, bits) in [(1, 1), (2, 1), (4, 2), (16, 4), (17, 8)] {
        let image = Image::from_pixels(8, 3, (0..colours).cycle()).unwrap();
        let bytes = image_to_bytes(&image);
        assert!(bytes.len() <= 3 + usize::from(colours) + 3 * bits);
        assert_eq!(image_from_bytes(&bytes), Ok(image));
    }
}

#[test]
fn flat_and_dithered_images_are_small_and_come_back_whole() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let (width, height, colours) = (8 * random.usize(8..12), random.usize(64..99), random.u8(2..40));
        let (period, speck) = (1 << random.usize(..3), random.usize(..width * height));
        let pixel =
            |at: usize| if at == speck { 55 } else { (at % width * 7 + at / width % period) as u8 % colours };
        let image = Image::from_pixels(width, height, (0..).map(pixel)).unwrap();
        let bytes = image_to_bytes(&image);
        assert!(bytes.len() < 100 + 5 * width, "{} bytes", bytes.len());
        assert_eq!(image_from_bytes(&bytes), Ok(image));
        assert!(image_from_bytes(&bytes[..random.usize(..bytes.len())]).is_err());
    }
}

#[test]
fn a_wav_may_have_other_chunks_or_come_from_a_pipe() {
    let start = b"RIFF\xFF\xFF\xFF\xFFWAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1F\0\0\x80\x3E\0\0\x02\0\x10\0";
    let load = |rest: &[u8]| sample(&[start, rest].concat());
    let expected = Ok((8000, vec![1, 2]));
    assert_eq!(load(b"LIST\x03\0\0\0odd\0data\x04\0\0\0\x01\0\x02\0id3 \0\0\0\0"), expected);
    assert_eq!(load(b"data\xFF\xFF\xFF\xFF\x01\0\x02\0"), expected);
    assert!(load(b"data\x08\0\0\0\x01\0\x02\0").unwrap_err().contains("damaged"));
}

#[test]
fn a_stereo_wav_becomes_mono() {
    for (bits_per_sample, unit) in [(8, 1), (16, 1 << 8), (24, 1 << 16), (32, 1 << 24)] {
        let sample_format = hound::SampleFormat::Int;
        let spec = hound::WavSpec { channels: 2, sample_rate: 8000, bits_per_sample, sample_format };
        let mut file = io::Cursor::new(Vec::new());
        let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
        [2, 4, -128, -128].into_iter().for_each(|level: i32| writer.write_sample(level * unit).unwrap());
        writer.finalize().unwrap();
        assert_eq!(sample(file.get_ref()), Ok((8000, vec![768, -32_768])));
    }
    for levels in [vec![256, -512], vec![1, -2]] {
        let sample = Sample { rate: 8000, data: levels.into() };
        assert_eq!(sample_from_bytes(&sample_to_bytes(&sample)), Ok(sample));
    }
}
