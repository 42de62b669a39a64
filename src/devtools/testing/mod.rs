//! `xfvm test`: games played by test files, and by a monkey. `docs/guide/testing.md` describes both.
//!
//! A test runs on a strand of its own beside the game's. Its words ask the runner for frames and
//! snapshots, and wait while it makes them.

pub mod file;
mod monkey;
mod report;
mod run;
mod snapshot;
pub mod words;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::walk::files_under;
use crate::lang::build::Choices;
use crate::platform::carts::MAIN_FILES;
use crate::platform::files::Disk;
use crate::platform::run::watchdog::Watch;
use crate::{Cart, Error, Settings};
use file::{TestFile, is_test_file};
use report::Report;
use snapshot::Snapshots;

/// What to run, and how.
pub struct Plan {
    pub settings: Settings,
    /// How to build the games.
    pub choices: Choices,
    /// Only the tests whose names hold this text.
    pub filter: String,
    /// Snapshots that are missing or differ are replaced.
    pub updates: bool,
    /// The longest that one frame may take.
    pub timeout: Option<Duration>,
}

/// What all the tests of one command share.
struct Runner<'a> {
    plan: &'a Plan,
    watch: Watch,
    report: Report,
    snapshots: Snapshots,
}

impl<'a> Runner<'a> {
    fn new(plan: &'a Plan) -> Result<Self, Error> {
        let (watch, snapshots) = (Watch::start(plan.timeout)?, Snapshots::new(plan.updates));
        Ok(Self { plan, watch, report: Report::new(), snapshots })
    }

    fn check_interrupt(&self) -> Result<(), Error> {
        if self.watch.is_leaving() { Err(Error::new("Interrupted")) } else { Ok(()) }
    }

    fn run_file(&mut self, path: &Path) -> Result<(), Error> {
        let label = path.display().to_string();
        let file = match TestFile::open(&Disk, path, self.plan.choices) {
            Ok(file) => file,
            Err(error) => return self.report.add(&label, 0, &Err(error)),
        };
        self.report.begin(&label);
        for index in 0.. {
            let ran = run::run_test(self, &file, index);
            self.check_interrupt()?;
            self.report.advance(index as u64 + 1, ran.tests as u64);
            match &ran.name {
                Some(name) => self.report.add(&format!("{label}: {name}"), ran.frames, &ran.outcome)?,
                None if ran.outcome.is_err() => self.report.add(&label, ran.frames, &ran.outcome)?,
                None => {}
            }
            self.report.quote(&ran.printed)?;
            if ran.name.is_none() || index + 1 >= ran.tests {
                break;
            }
        }
        Ok(())
    }
}

/// Runs every test under `path`, and says whether all passed.
pub fn run_tests(path: &Path, plan: &Plan) -> Result<bool, Error> {
    let mut files = files_at(path)?;
    files.retain(|file| is_test_file(file));
    if files.is_empty() {
        let hint = "a test file's name ends in .test.xf; `xfvm new` writes a game with one";
        return Err(Error::new(format!("{}: There are no test files here", path.display())).hint(hint));
    }
    let mut runner = Runner::new(plan)?;
    files.iter().try_for_each(|file| runner.run_file(file))?;
    if runner.report.is_empty() {
        return Err(match plan.filter.as_str() {
            "" => {
                let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
                Error::new(format!("{}: There are no tests here", names.join(", ")))
                    .hint(r#"`test` declares one, as in `"adds" [ 1 1 + 2 expect ] test`"#)
            }
            filter => Error::new(format!("No test has \"{filter}\" in its name")),
        });
    }
    runner.report.finish()
}

/// Presses random buttons in every game under `path`, and says whether all of them stood it.
pub fn run_monkey(path: &Path, frames: u64, plan: &Plan) -> Result<bool, Error> {
    let mut runner = Runner::new(plan)?;
    let mut seen = Vec::new();
    for file in files_at(path)? {
        // Beside a main file, whatever else a test includes is only its helper.
        let is_beside_main = || MAIN_FILES.iter().any(|main| file.with_file_name(main).is_file());
        let game = if is_test_file(&file) && (file == path || !is_beside_main()) {
            TestFile::open(&Disk, &file, plan.choices)
                .map(|test| test.game_path.map(|path| (path, test.game)))
        } else if file == path || MAIN_FILES.iter().any(|main| file.ends_with(main)) {
            Cart::open_with(&file, plan.choices).map(|cart| Some((file.clone(), cart)))
        } else {
            continue;
        };
        match game {
            Err(error) => runner.report.add(&file.display().to_string(), 0, &Err(error))?,
            Ok(Some((path, cart))) if !seen.contains(&cart.checksum()) => {
                seen.push(cart.checksum());
                monkey::play(&mut runner, &cart, &path, frames)?;
            }
            Ok(_) => {}
        }
    }
    if runner.report.is_empty() {
        let hint = "a game is a cart or source file that is named, a main.xf, or what a test file includes";
        return Err(Error::new(format!("{}: There are no games here", path.display())).hint(hint));
    }
    runner.report.finish()
}

fn files_at(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if path.is_file() { Ok(vec![path.to_owned()]) } else { files_under(path) }
}
