//! Inputs to start from: our own carts, tests, manual and words' examples, and the small files in
//! `tools/fuzz/seeds/`, which have what those leave out.

use std::fs;
use std::path::{Path, PathBuf};

use super::data::CART_ID;
use super::imports::BETWEEN_FILES;
use super::programs::{build, loose, play};
use super::tools::small_game;
use crate::cart::AssetKind;
use crate::devtools::edit::backup;
use crate::devtools::framing;
use crate::devtools::walk::files_under;
use crate::lang::build::Choices;
use crate::machine::sound::Chip;
use crate::platform::desktop::export::{Binary, stamp};
use crate::player::saves::format as save_format;
use crate::{Cart, Console, Language, Profile, words};

/// Longer inputs are slower, and a change is less likely to fall where it matters.
const LONGEST: usize = 8_192;

pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The text of each file under a folder whose name ends so.
fn texts(folder: &str, ending: &str) -> Vec<String> {
    let files = files_under(&in_checkout(folder)).expect("the checkout is there");
    let chosen = files.iter().filter(|file| file.to_string_lossy().ends_with(ending));
    chosen.filter_map(|file| fs::read_to_string(file).ok()).collect()
}

/// What stands between each pair of marks, such as the strings of a program.
fn between(mark: &str, texts: &[String]) -> Vec<String> {
    texts.iter().flat_map(|text| text.split(mark).skip(1).step_by(2)).map(String::from).collect()
}

/// The manual's samples of one kind.
fn samples(kind: &str) -> Vec<String> {
    let blocks = between("```", &texts("docs", ".md"));
    blocks.iter().filter_map(|block| block.strip_prefix(kind)?.strip_prefix('\n')).map(String::from).collect()
}

fn lines(texts: &[String]) -> Vec<String> {
    texts.iter().flat_map(|text| text.lines()).map(String::from).collect()
}

fn tidy<T: Into<Vec<u8>>>(seeds: impl IntoIterator<Item = T>) -> Vec<Vec<u8>> {
    let mut seeds: Vec<Vec<u8>> = seeds.into_iter().map(Into::into).collect();
    seeds.retain(|seed| (1..=LONGEST).contains(&seed.len()));
    seeds.sort();
    seeds.dedup();
    seeds
}

pub fn xforth() -> Vec<Vec<u8>> {
    let mut programs =
        [texts("tests/language", ".xf"), texts("carts/examples", "main.xf"), samples("xforth")].concat();
    // A comment would take most of the changes.
    for program in &mut programs {
        *program = program.lines().flat_map(|line| [line.split("# ").next().unwrap_or(line), "\n"]).collect();
    }
    tidy(programs.into_iter().chain(words::all().map(|word| word.example.0.into())))
}

/// Each line of the tests stands alone, or nearly, and the list of words fills the dictionary.
pub fn forth() -> Vec<Vec<u8>> {
    let tests = lines(&texts("tests/forth", ".fs"));
    let code = tests.iter().filter_map(|line| line.split("\\ =>").next()).map(String::from);
    let names = between("`", &texts("docs", "forth-words.md"));
    tidy(code.chain(samples("forth")).chain(names.chunks(40).map(|names| names.join(" "))))
}

pub fn dialects() -> Vec<Vec<u8>> {
    let names = between("`", &texts("docs", "draft.md"));
    tidy([between("\"", &texts("tests/suite", "goforth.rs")), samples("goforth"), names].concat())
}

/// A share of each language's seeds, and all those with assets, which reach readers that the others don't.
pub fn carts() -> Vec<Vec<u8>> {
    let kinds = [
        (xforth(), 4, Language::XForth, None),
        (xforth(), 16, Language::XForth, Some(Profile::Nes)),
        (dialects(), 8, Language::Goforth, None),
        (dialects(), 16, Language::Draft, None),
        (forth(), 64, Language::Forth, None),
    ];
    let has_assets = |cart: &Cart| cart.contents().assets.iter().any(|asset| asset.kind != AssetKind::Source);
    let mut seeds = files(&["xfb"]);
    for (sources, one_in, language, profile) in kinds {
        let choices = Choices { language: Some(language), profile };
        for (index, cart) in sources.iter().filter_map(|source| build(source, choices).ok()).enumerate() {
            if index.is_multiple_of(one_in) || has_assets(&cart) {
                seeds.extend([cart.bytes().to_vec(), loose(cart.contents())]);
            }
        }
    }
    tidy(seeds)
}

pub fn mml() -> Vec<Vec<u8>> {
    let sources = [texts("carts", ".xf"), texts("src/machine/sound", "tests.rs"), samples("xforth")].concat();
    tidy(between("\"", &sources).into_iter().filter(|text| Chip::default().sfx(text).is_ok()))
}

pub fn scripts() -> Vec<Vec<u8>> {
    let tested = between("\"", &texts("src/player/script", "tests.rs"));
    let tested = tested.iter().map(|text| text.replace("\\n", "\n"));
    tidy(
        tested
            .chain(["carts", "tests", "tools/fuzz"].iter().flat_map(|it| texts(it, ".txt")))
            .chain(samples("text")),
    )
}

pub fn saves() -> Vec<Vec<u8>> {
    let values = [
        "120",
        "-0.25",
        "True",
        r#""héllo""#,
        "best:",
        r#"[ name: "Ada" scores: [ 1 2.5 False [ ] ] ]"#,
        "[ 1 ] dup dup push",
        "[ ] [ 7 ] over over push over swap push",
    ];
    let mut seeds = Vec::new();
    for value in values {
        let cart = Cart::from_source(&format!("key: {value} save"), Language::XForth).expect("it builds");
        let run = std::iter::repeat_with(|| play(Console::new(&cart))).flatten().next();
        let data = run
            .into_iter()
            .flat_map(|run| run.saves)
            .filter_map(|(key, value)| Some((key, value?)))
            .collect();
        seeds.push(save_format::encode(CART_ID, &data));
        seeds.extend(data.into_values());
    }
    tidy(seeds)
}

/// The files with these endings among our examples, tests and seeds.
fn files(endings: &[&str]) -> Vec<Vec<u8>> {
    let folders =
        ["carts/examples", "tests/files", "tests/version-1", "tests/word-examples", "tools/fuzz/seeds"];
    let all = folders.iter().flat_map(|folder| files_under(&in_checkout(folder)).expect("it is there"));
    let is_chosen = |file: &PathBuf| file.extension().is_some_and(|it| endings.iter().any(|&one| it == one));
    // Screenshots are many, large and alike.
    let is_screenshot = |file: &PathBuf| {
        image::image_dimensions(file).is_ok_and(|(width, height)| width * height > 128 * 128)
    };
    all.filter(is_chosen).filter(|file| !is_screenshot(file)).map(|file| with_neighbours(&file)).collect()
}

/// A file, and after a map the tileset and the template that have its name.
pub fn with_neighbours(file: &Path) -> Vec<u8> {
    let endings: &[&str] = match file.extension().and_then(|ending| ending.to_str()) {
        Some("tmx") => &["tsx", "tx"],
        Some("tmj") => &["tsj", "tj"],
        _ => &[],
    };
    let paths = [file.to_owned()].into_iter().chain(endings.iter().map(|it| file.with_extension(it)));
    Vec::from_iter(paths.map_while(|path| fs::read(path).ok())).join(&BETWEEN_FILES)
}

pub fn images() -> Vec<Vec<u8>> {
    tidy(files(&["png", "gif", "bmp", "jpg", "aseprite"]))
}

pub fn sounds() -> Vec<Vec<u8>> {
    tidy(files(&["wav", "ogg", "flac"]))
}

pub fn maps() -> Vec<Vec<u8>> {
    tidy(files(&["tmx", "tmj"]))
}

pub fn text_files() -> Vec<Vec<u8>> {
    let controls = between("\"", &texts("src/player/controls", ".rs"));
    let controls = controls.iter().filter(|text| text.contains("keyboard"));
    let written = controls.map(|text| text.replace("\\n", "\n").replace("\\r", "\r")).chain(samples("toml"));
    tidy(written.map(String::into_bytes).chain(files(&["bdf", "hex", "gpl", "pal", "mml", "toml"])))
}

pub fn documents() -> Vec<Vec<u8>> {
    let part = |name: &str| {
        let bytes = fs::read(in_checkout("tools/fuzz/seeds").join(name)).expect("it is there");
        (PathBuf::from(name), bytes.into())
    };
    let backup = backup::encode(&vec![part("map.tmx"), part("map.tsx")], 0, Path::new(""));
    // The editors read no templates.
    let without_template = |seed: Vec<u8>| {
        Vec::from_iter(seed.split(|&byte| byte == BETWEEN_FILES).take(2)).join(&BETWEEN_FILES)
    };
    let maps = files(&["tmx"]).into_iter().map(without_template);
    tidy(maps.chain(files(&["png", "mml"])).chain(mml().into_iter().step_by(8)).chain([backup]))
}

pub fn tools() -> Vec<Vec<u8>> {
    let mut seeds = files(&["jsonl"]);
    let mut framed = Vec::new();
    framing::write(&mut framed, &serde_json::json!({ "seq": 1, "command": "threads" }))
        .expect("it is memory");
    seeds.push(framed);
    // These are only the headers of a program for Linux and of one for Windows.
    for headers in files(&["head"]) {
        let binary = [headers, stamp::own_bytes().into()].concat();
        let exported = super::in_a_file(&binary, |path| {
            Binary::read(path).ok()?.export(&small_game(), path).and_then(|()| fs::read(path)).ok()
        });
        seeds.extend([binary, exported.expect("a game can be exported with it")]);
    }
    tidy(seeds)
}
