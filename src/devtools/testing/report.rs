//! A line for each test, a progress bar while one is slow, and the totals.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Error;
use crate::lang::text::harmless;
use crate::machine::FRAMES_A_SECOND;
use crate::platform::terminal;

/// A run that is over sooner than this shows no bar.
const QUICK: Duration = Duration::from_millis(500);
const FRAMES_A_REDRAW: u64 = 60;

pub struct Report {
    bar: ProgressBar,
    shows_bar: bool,
    started: Instant,
    passed: usize,
    failed: usize,
    frames: u64,
}

impl Report {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {prefix} {wide_msg}");
        let bar = ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar, shows_bar: false, started: Instant::now(), passed: 0, failed: 0, frames: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.passed + self.failed == 0
    }

    /// Starts the bar anew, for a file or a game.
    pub fn begin(&mut self, label: &str) {
        self.bar.set_prefix(harmless(label).into_owned());
        self.advance(0, 1);
    }

    pub fn advance(&mut self, done: u64, total: u64) {
        if self.bar.length() != Some(total) {
            self.bar.set_length(total);
        }
        self.bar.set_position(done);
        self.show_if_slow();
    }

    pub fn note_frame(&mut self, frame: u64) {
        if frame.is_multiple_of(FRAMES_A_REDRAW) {
            self.show_if_slow();
            self.bar.set_message(format!("frame {frame}"));
        }
    }

    fn show_if_slow(&mut self) {
        if !self.shows_bar && self.started.elapsed() > QUICK {
            self.shows_bar = true;
            // This draws nothing unless standard error is a terminal.
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    pub fn add(&mut self, label: &str, frames: u64, outcome: &Result<(), Error>) -> Result<(), Error> {
        self.frames += frames;
        *if outcome.is_ok() { &mut self.passed } else { &mut self.failed } += 1;
        self.bar.set_message("");
        self.bar.suspend(|| {
            terminal::say(&format!("{:7}{label}\n", if outcome.is_ok() { "ok" } else { "FAILED" }))?;
            outcome.as_ref().err().into_iter().for_each(terminal::report);
            Ok(())
        })
    }

    /// Shows what a test printed, below its line.
    pub fn quote(&self, printed: &str) -> Result<(), Error> {
        let lines: String = printed.lines().map(|line| format!("       {line}\n")).collect();
        self.bar.suspend(|| terminal::say(&lines))
    }

    /// Shows the totals, and says whether nothing failed.
    pub fn finish(self) -> Result<bool, Error> {
        self.bar.finish_and_clear();
        let (passed, failed, frames, seconds) =
            (self.passed, self.failed, self.frames, self.started.elapsed().as_secs_f64());
        let speed = frames as f64 / f64::from(FRAMES_A_SECOND) / seconds;
        terminal::say(&format!(
            "{passed} passed, {failed} failed; {frames} frames in {seconds:.2} s, {speed:.0} times real time\n"
        ))?;
        Ok(failed == 0)
    }
}
