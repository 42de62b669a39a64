//! Carts and source: whatever loads must run without harm, and the same on every engine.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{io, thread};

use cpu_time::ProcessTime;
use rustc_hash::FxHasher;

use super::Verdict;
use super::checksums::with_right_ending;
use crate::cart::{Contents, Place, code, format};
use crate::devtools::check;
use crate::lang::build::{Builder, Choices, Files};
use crate::lang::text;
use crate::platform::files::Disk;
use crate::{Cart, Console, Engine, Error, Language, Profile, Settings, Status};

const TIME_OUT: Duration = Duration::from_millis(500);
/// A program that the interpreter finished in time has hung if compiling and running it takes this long.
const HANG: Duration = Duration::from_secs(60);
/// A program that is interpreted for this long may get hot, and so change engines as it runs.
const HOT: Duration = Duration::from_millis(120);
const FRAMES: u64 = 3;
/// The marks in a loose cart. UTF-8 has neither.
const BETWEEN_STRINGS: u8 = 0xFF;
const BEFORE_CODE: u8 = 0xFE;

/// The input is a cart whose checksum may be wrong, or else a [`loose`] one.
pub fn cart(input: &[u8]) -> Verdict {
    let bytes = if format::is_cart(input) { Some(with_right_ending(input)) } else { from_loose(input) };
    let Some(Ok(cart)) = bytes.map(|bytes| Cart::from_bytes(&bytes)) else { return Verdict::Refused };
    let written = format::write(cart.contents());
    assert_eq!(format::read(&written).map(|contents| format::write(&contents)), Ok(written));
    compare_engines(&cart)
}

/// A cart's language, profile, strings and code with no lengths or places, so that they can grow and shrink.
pub fn loose(contents: &Contents) -> Vec<u8> {
    let strings: Vec<&[u8]> = contents.strings.iter().map(String::as_bytes).collect();
    let details = vec![contents.details.language as u8, contents.details.profile as u8];
    [details, strings.join(&BETWEEN_STRINGS), vec![BEFORE_CODE], code::write_code(&contents.code)].concat()
}

fn from_loose(input: &[u8]) -> Option<Vec<u8>> {
    let (&[language, profile], rest) = input.split_first_chunk()?;
    let (strings, code) = rest.split_at(rest.iter().position(|&byte| byte == BEFORE_CODE)?);
    let strings = strings.split(|&byte| byte == BETWEEN_STRINGS);
    let mut contents = Contents { files: vec!["main".into()], ..Contents::default() };
    contents.details.language = *Language::ALL.get(usize::from(language))?;
    contents.details.profile = *Profile::ALL.get(usize::from(profile))?;
    contents.strings = strings.map(|text| String::from_utf8_lossy(text).into()).collect();
    contents.code = code::read_code(&code[1..], contents.strings.len()).ok()?;
    for (instruction, column) in contents.code.iter_mut().zip(1..) {
        instruction.place = Place { file: 0, line: 1, column };
    }
    Some(format::write(&contents))
}

pub fn source(input: &[u8], language: Language, profile: Option<Profile>) -> Verdict {
    match build(input, Choices { language: Some(language), profile }) {
        Ok(cart) => {
            check::check_cart(&cart).findings.iter().for_each(|finding| drop(shown(&finding.error)));
            compare_engines(&cart)
        }
        Err(error) => {
            shown(&error);
            Verdict::Refused
        }
    }
}

pub fn build(source: &[u8], choices: Choices) -> Result<Cart, Error> {
    let text = text::decode(source).map_err(|error| Error::new(error.to_string()))?;
    let built = Builder::new(&ExampleFiles, Path::new("main"), text.into(), choices).build()?;
    Ok(Cart { built, name: "main".into() })
}

/// The files that the words' examples name, and no others, whatever path the source comes up with.
struct ExampleFiles;

impl Files for ExampleFiles {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        Disk.read(&self.canonical(path)?, limit)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        let file = path.file_name().map(|name| super::seeds::in_checkout("tests/word-examples").join(name));
        file.filter(|file| file.is_file()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// An error as the user would see it, which must hold no control sequence.
fn shown(error: &Error) -> String {
    let text = error.to_string();
    assert!(text.starts_with("ERROR:") && !text.contains('\x1b'), "{text:?}");
    text
}

/// Counts no time for which a busy machine keeps the process waiting, nor that of several threads twice.
struct Stopwatch(Instant, ProcessTime);

impl Stopwatch {
    fn start() -> Self {
        Self(Instant::now(), ProcessTime::now())
    }

    fn elapsed(&self) -> Duration {
        self.0.elapsed().min(self.1.elapsed())
    }
}

/// All that can be seen of a run.
#[derive(Debug, PartialEq)]
pub struct Run {
    end: Result<Status, String>,
    printed: String,
    pictures_and_sound: u64,
    pub saves: Vec<(Vec<u8>, Option<Vec<u8>>)>,
}

fn compare_engines(cart: &Cart) -> Verdict {
    let console = |engine| Console::with_settings(cart, Settings { engine, seed: 0 });
    let on = |engine, limit| play_within(console(engine), limit);
    let start = Stopwatch::start();
    let interpreted = on(Engine::Interp, TIME_OUT);
    let Some(interpreted) = interpreted else {
        // There is nothing to compare, but compiled code must be as harmless, and stop when it is told to.
        on(Engine::Jit, TIME_OUT);
        return Verdict::TimedOut;
    };
    let is_hot = start.elapsed() > HOT;
    for engine in [Engine::Jit].into_iter().chain(is_hot.then_some(Engine::Auto)) {
        let compiled =
            on(engine, HANG).unwrap_or_else(|| panic!("{engine:?} hangs, and the interpreter ends"));
        assert_eq!(interpreted, compiled, "the interpreter and {engine:?} disagree");
    }
    // Collecting at every chance is slow, so running out of time is no fault. The engines take turns at it.
    let engine = if cart.checksum().is_multiple_of(2) { Engine::Interp } else { Engine::Jit };
    let mut restless = console(engine);
    restless.make_restless();
    if let Some(run) = play(restless) {
        assert_eq!(interpreted, run, "collecting at every chance changes a run on {engine:?}");
    }
    Verdict::Accepted
}

/// Plays a few frames, or gives `None` if time runs out. Such a console has no access to files, as with any cart.
pub fn play(console: Console) -> Option<Run> {
    play_within(console, TIME_OUT)
}

fn play_within(mut console: Console, limit: Duration) -> Option<Run> {
    let (interrupt, (playing, ended)) = (console.interrupt(), mpsc::channel::<()>());
    let watch = thread::spawn(move || {
        let start = Stopwatch::start();
        while ended.recv_timeout(limit / 10) == Err(RecvTimeoutError::Timeout) {
            if start.elapsed() > limit {
                interrupt.raise("Timed out");
                return true;
            }
        }
        false
    });
    let (mut end, mut hasher) = (Ok(Status::Running), FxHasher::default());
    while end == Ok(Status::Running) && console.frame() < FRAMES {
        end = console.step().map_err(|error| shown(&error));
        (console.picture().pixels(), console.samples()).hash(&mut hasher);
    }
    drop(playing);
    let (printed, saves) = (console.take_output(), console.take_save_changes());
    let is_late = watch.join().expect("the watch only waits");
    (!is_late).then(|| Run { end, printed, pictures_and_sound: hasher.finish(), saves })
}
