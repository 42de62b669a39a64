//! Runs the programs in `tests/language/`, each from source and from its cart, on both engines.
//!
//! A program says what it expects in comments:
//!
//! | comment | meaning |
//! |---|---|
//! | `# => text` | The next line printed. ` \| ` separates several. |
//! | `# error: text` | The error's first line. After code, the error's place must be on that line too. |
//! | `# shows: text` | Part of the rest of the error, such as a place, a call or a hint. |
//!
//! Files in a `lib` folder are there to be included.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use xfvm::{Cart, Console, Engine, Error, Settings, Status};

use crate::support::{project, with_slashes};

/// A program that has frames gets this many, unless it quits.
const FRAMES: u64 = 10;

/// The lines that a line of source says it prints.
pub fn printed_lines(line: &str) -> impl Iterator<Item = &str> {
    line.split_once("# => ").into_iter().flat_map(|(_, printed)| printed.split(" | "))
}

#[derive(Default)]
struct Expected<'a> {
    lines: Vec<&'a str>,
    error: Option<&'a str>,
    error_line: Option<u32>,
    shown: Vec<&'a str>,
}

impl<'a> Expected<'a> {
    fn of(source: &'a str) -> Self {
        let mut expected = Self::default();
        for (number, line) in (1..).zip(source.lines()) {
            expected.lines.extend(printed_lines(line));
            if let Some((code, error)) = line.split_once("# error: ") {
                (expected.error, expected.error_line) = (Some(error), (!code.is_empty()).then_some(number));
            } else if let Some(shown) = line.strip_prefix("# shows: ") {
                expected.shown.push(shown);
            }
        }
        expected
    }

    fn compare(&self, folder: &Path, printed: &str, error: Option<&Error>) -> Result<(), String> {
        let report = error.map(Error::to_string).unwrap_or_default();
        let report = with_slashes(&report.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), ""));
        let lines: Vec<&str> = printed.lines().collect();
        let differs = |&index: &usize| lines.get(index) != self.lines.get(index);
        if let Some(index) = (0..=lines.len()).find(differs) {
            let (found, wanted) = (lines.get(index), self.lines.get(index));
            return Err(format!("printed line {} is {found:?} and not {wanted:?}\n{report}", index + 1));
        }
        if error.map(Error::message) != self.error {
            return Err(format!("the error should be {:?}\n{report}", self.error));
        }
        if self.error_line.is_some_and(|line| Some(line) != error.and_then(Error::place).map(|place| place.1))
        {
            return Err(format!("the error is on the wrong line\n{report}"));
        }
        match self.shown.iter().find(|part| !report.contains(**part)) {
            Some(part) => Err(format!("the error doesn't show {part:?}\n{report}")),
            None => Ok(()),
        }
    }
}

/// What a cart prints in some frames, and its error.
fn play(cart: &Cart, engine: Engine) -> (String, Option<Error>) {
    let mut settings = Settings::default();
    settings.engine = engine;
    let mut console = Console::with_settings(cart, settings);
    let error = loop {
        match console.step() {
            Ok(Status::Running) if console.frame() < FRAMES => {}
            outcome => break outcome.err(),
        }
    };
    (console.take_output(), error)
}

/// What a program does from source and from its cart, if both engines agree on each.
fn outcomes(built: &Cart) -> Result<[(String, Option<Error>); 2], String> {
    let loaded = Cart::from_bytes(built.bytes()).map_err(|error| error.to_string())?;
    let agreed = |cart| match [Engine::Interp, Engine::Jit].map(|engine| play(cart, engine)) {
        [interpreted, compiled] if interpreted == compiled => Ok(interpreted),
        [interpreted, compiled] => Err(format!("the engines differ: {interpreted:?}\nand {compiled:?}")),
    };
    Ok([agreed(built)?, agreed(&loaded)?])
}

/// What a program of one file prints, and its error, if every way of running it agrees.
pub fn outcome(built: &Cart) -> Result<(String, Option<Error>), String> {
    let [source, cart] = outcomes(built)?;
    let errors =
        [&source.1, &cart.1].map(|error| error.as_ref().map(|error| (error.message(), error.place())));
    if source.0 != cart.0 || errors[0] != errors[1] {
        return Err(format!("source and cart differ: {source:?}\nand {cart:?}"));
    }
    Ok(source)
}

fn check(path: &Path) -> Result<(), String> {
    // With `--nocapture`, this names the program that crashed an engine.
    println!("{}", path.display());
    let source = fs::read_to_string(path).unwrap();
    let expected = Expected::of(&source);
    if expected.lines.is_empty() && expected.error.is_none() {
        return Err("it expects nothing".into());
    }
    let folder = path.parent().unwrap();
    let built = match Cart::open(path) {
        Ok(built) => built,
        Err(error) => return expected.compare(folder, "", Some(&error)),
    };
    for (form, (printed, error)) in ["source", "its cart"].into_iter().zip(outcomes(&built)?) {
        expected.compare(folder, &printed, error.as_ref()).map_err(|why| format!("from {form}, {why}"))?;
    }
    Ok(())
}

fn listing(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(project("tests/language").join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with("lib"));
    paths.sort();
    paths
}

macro_rules! topics {
    ($($topic:ident)*) => {
        $(#[test]
        fn $topic() {
            let failure = |path: &PathBuf| check(path).err().map(|why| format!("{}: {why}", path.display()));
            let failures: Vec<String> = listing(stringify!($topic)).iter().filter_map(failure).collect();
            assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
        })*

        #[test]
        fn every_folder_is_run() {
            assert_eq!(listing(""), [$(project("tests/language").join(stringify!($topic))),*]);
        }
    };
}

topics!(blocks control data errors frames game_words jobs names profiles syntax tasks values);
