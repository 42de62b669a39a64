//! The debugger: running, stepping and going back. It knows no protocol and no window.
//!
//! Forwards, it asks the VM to stop where a [`Goal`] may have been reached. Backwards, it plays the stretch
//! before the present again, notes the last place in it that would do, and goes there. If there is none, it
//! tries the stretch before that.

pub mod breakpoints;
pub mod timeline;

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::console::debugging::{Item, Path, Position, Reasons, Results, Role, Standstill, Thread, Wishes};
use crate::lang::expression::Expression;
use crate::platform::files::Disk;
use crate::vm::engine::flow::Deadline;
use crate::{Console, Error};
use breakpoints::{Breakpoints, Piece, Sources};
use timeline::{Halt, Timeline};

/// How long the program runs before the user is listened to again.
const SLICE: Duration = Duration::from_millis(10);
const LONGEST_EXPRESSION: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Over,
    Out,
    Back,
}

/// What the run is heading for.
enum Goal {
    /// The next breakpoint, or the first position that the filter of the wishes lets through.
    Forward(Cause),
    /// The last place before a tick that is a breakpoint, or else that passes a test.
    Backward { from: u64, searched_to: u64, test: Option<Test> },
}

type Test = Rc<dyn Fn(&Position) -> bool>;

/// Why the program has stopped.
#[derive(Clone)]
pub enum Cause {
    Entry,
    Step,
    Pause,
    Breakpoint,
    Change,
    /// It stands just before the word that fails.
    Error(Error),
}

pub enum News {
    Stopped(Cause),
    Frame,
    Ended(Option<Error>),
}

pub struct Debugger {
    pub timeline: Timeline,
    pub sources: Sources,
    pub stops_on_errors: bool,
    /// Where a run with nobody to play it ends.
    pub last_frame: Option<u64>,
    breakpoints: Breakpoints,
    watched: Vec<Path>,
    goal: Option<Goal>,
    filter: Option<Test>,
    /// The tick of the error that it has stopped at. Going on from there ends the run.
    shown_error: Option<u64>,
    /// The program as it stopped, if code has been run since whose effects are not to last.
    untouched: Option<Standstill>,
    log: String,
}

fn deadline(time: Duration) -> Deadline {
    let end = Instant::now() + time;
    Rc::new(move || Instant::now() >= end)
}

impl Debugger {
    pub fn new(timeline: Timeline, sources: Sources) -> Self {
        Self {
            timeline,
            sources,
            stops_on_errors: true,
            last_frame: None,
            breakpoints: Breakpoints::default(),
            watched: Vec::new(),
            goal: None,
            filter: None,
            shown_error: None,
            untouched: None,
            log: String::new(),
        }
    }

    pub fn console(&self) -> &Console {
        self.timeline.console()
    }

    pub fn is_running(&self) -> bool {
        self.goal.is_some()
    }

    pub fn edit_breakpoints(&mut self, edit: impl FnOnce(&mut Breakpoints)) {
        edit(&mut self.breakpoints);
        self.timeline.console_mut().set_breakpoints(self.breakpoints.for_console(&self.sources));
    }

    pub fn watch(&mut self, paths: Vec<Path>) {
        self.watched = paths;
        self.wish();
    }

    fn wish(&mut self) {
        let wishes =
            Wishes { stops_at_breakpoints: true, filter: self.filter.clone(), watched: self.watched.clone() };
        self.timeline.console_mut().set_wishes(wishes);
    }

    /// What log messages have said since the last call.
    pub fn take_log(&mut self) -> String {
        std::mem::take(&mut self.log)
    }

    fn set_off(&mut self, goal: Goal, filter: Option<Test>) {
        self.undo_expressions();
        (self.goal, self.filter) = (Some(goal), filter);
        self.wish();
    }

    pub fn give_up(&mut self) {
        self.goal = None;
    }

    pub fn resume(&mut self) {
        self.set_off(Goal::Forward(Cause::Breakpoint), None);
    }

    /// Stops before the next word.
    pub fn stop_soon(&mut self, cause: Cause) {
        self.set_off(Goal::Forward(cause), Some(Rc::new(|position| position.role != Role::After)));
    }

    pub fn reverse(&mut self) {
        let from = self.timeline.ticks();
        self.set_off(Goal::Backward { from, searched_to: from, test: None }, None);
    }

    pub fn step(&mut self, direction: Direction, is_by_word: bool) {
        let from = self.console().position();
        let is_outermost = self.console().calls(from.task, 2).len() < 2;
        let is_next = move |at: &Position| at.role != Role::After && (is_by_word || at.role.starts_line());
        let is_here = move |at: &Position| at.task == from.task && at.role != Role::After;
        let test: Test = match direction {
            Direction::In => Rc::new(move |at| is_next(at) || (is_here(at) && at.depth < from.depth)),
            Direction::Over => Rc::new(move |at| {
                is_here(at) && (at.depth < from.depth || (at.depth == from.depth && is_next(at)))
            }),
            // What follows `update` is `draw`, and neither has a caller.
            Direction::Out => Rc::new(move |at| {
                let is_next_call = is_outermost && at.depth == from.depth && at.role == Role::Entry;
                is_here(at) && (at.depth < from.depth || is_next_call)
            }),
            Direction::Back => {
                let starts_task = from.task.is_some() && is_outermost && from.role == Role::Entry;
                let test = move |at: &Position| {
                    is_next(at) && (starts_task || (is_here(at) && at.depth <= from.depth))
                };
                let goal =
                    Goal::Backward { from: from.ticks, searched_to: from.ticks, test: Some(Rc::new(test)) };
                return self.set_off(goal, None);
            }
        };
        self.set_off(Goal::Forward(Cause::Step), Some(test));
    }

    /// Works towards the goal for a few milliseconds at most.
    pub fn run_a_little(&mut self) -> Option<News> {
        let news = match self.goal.take()? {
            Goal::Forward(cause) => self.run_forward(cause),
            Goal::Backward { from, searched_to, test } => {
                self.search(from, searched_to, test).map(News::Stopped)
            }
        };
        if matches!(news, Some(News::Stopped(_))) {
            self.timeline.note_reached();
            self.timeline.console_mut().refresh_picture();
        }
        news
    }

    fn run_forward(&mut self, cause: Cause) -> Option<News> {
        let (deadline, mut news) = (deadline(SLICE), None);
        let stepped_task = self.console().position().task.filter(|_| matches!(cause, Cause::Step));
        while news.is_none() && !deadline() {
            news = match self.timeline.advance(u64::MAX, Some(deadline.clone())) {
                Halt::Probe(reasons) if self.stops_at_breakpoint(reasons, true) => {
                    Some(News::Stopped(Cause::Breakpoint))
                }
                Halt::Probe(reasons) if reasons.has_changed => Some(News::Stopped(Cause::Change)),
                Halt::Probe(reasons) => reasons.is_filtered.then(|| News::Stopped(cause.clone())),
                Halt::Between => None,
                Halt::Frame if self.last_frame.is_some_and(|last| self.console().frame() >= last) => {
                    Some(News::Ended(None))
                }
                Halt::Frame => Some(News::Frame),
                Halt::Ended => Some(News::Ended(None)),
                Halt::Failed(error) => Some(self.stop_at_error(error)),
            };
        }
        if matches!(news, None | Some(News::Frame)) {
            self.goal = Some(Goal::Forward(cause));
            // A task that has ended has no next line.
            if stepped_task.is_some_and(|stepped| self.console().tasks().all(|(task, _)| task != stepped)) {
                self.stop_soon(Cause::Step);
            }
        }
        news
    }

    /// The error has unwound the calls, so this goes back to just before it.
    fn stop_at_error(&mut self, error: Error) -> News {
        let ticks = self.timeline.ticks();
        if !self.stops_on_errors || ticks == 0 || self.shown_error.replace(ticks) == Some(ticks) {
            return News::Ended(Some(error));
        }
        self.timeline.go_to(ticks);
        News::Stopped(Cause::Error(error))
    }

    /// Looks through one stretch, from a snapshot up to where the last search began.
    fn search(&mut self, from: u64, searched_to: u64, test: Option<Test>) -> Option<Cause> {
        let (start, passed) = (self.timeline.go_before(searched_to), Rc::new(Cell::new(None)));
        match test.clone() {
            Some(test) => {
                let passed = Rc::clone(&passed);
                let note = move |at: &Position| {
                    passed.set(if at.ticks < from && test(at) { Some(at.ticks) } else { passed.get() });
                    false
                };
                self.timeline
                    .console_mut()
                    .set_wishes(Wishes { filter: Some(Rc::new(note)), ..Wishes::default() });
            }
            None => self.wish(),
        }
        let mut found = None;
        while self.timeline.ticks() < searched_to {
            let reasons = match self.timeline.advance(searched_to, None) {
                Halt::Probe(reasons) => reasons,
                Halt::Frame | Halt::Between => continue,
                Halt::Ended | Halt::Failed(_) => break,
            };
            let ticks = self.timeline.ticks();
            // A change shows at the probe after the word that made it.
            if reasons.has_changed && ticks > 1 {
                found = Some((ticks - 1, Cause::Change));
            }
            if ticks < from && self.stops_at_breakpoint(reasons, false) {
                found = Some((ticks, Cause::Breakpoint));
            }
        }
        let found = found.or(passed.get().map(|ticks| (ticks, Cause::Step)));
        let Some((ticks, cause)) = found.or((start == 0).then_some((1, Cause::Entry))) else {
            self.timeline.go_to(start);
            self.goal = Some(Goal::Backward { from, searched_to: start, test });
            return None;
        };
        self.timeline.go_to(ticks);
        self.shown_error = None;
        Some(cause)
    }

    /// A condition that fails stops the program, so that the user hears of it.
    fn stops_at_breakpoint(&mut self, reasons: Reasons, may_log: bool) -> bool {
        let Position { place, task, .. } = self.console().position();
        let name = self.console().file_name(place);
        let breakpoint = reasons.is_breakpoint.then(|| self.breakpoints.at(&self.sources, name, place.line));
        let Some(breakpoint) = breakpoint.flatten().cloned() else { return false };
        let locals =
            self.console().calls(task, 1).into_iter().next().map(|call| call.locals).unwrap_or_default();
        let holds = breakpoint.condition.map_or(Ok(true), |condition| {
            let results = self.run(&condition, (task, &locals))?;
            let answer = results.data.last().ok_or_else(|| Error::new("It gives nothing"))?;
            Ok::<_, Error>(self.console().is_true(*answer))
        });
        let stops = match (holds, breakpoint.message) {
            (Err(error), _) => {
                self.log += &format!("The breakpoint's condition failed: {}\n", error.message());
                true
            }
            (Ok(true), Some(message)) if may_log && self.timeline.is_new() => {
                let line: String = message.iter().map(|piece| self.fill_in(piece, (task, &locals))).collect();
                self.log += &(line + "\n");
                false
            }
            (Ok(holds), message) => holds && message.is_none(),
        };
        self.timeline.console_mut().forget_results();
        stops
    }

    fn fill_in(&mut self, piece: &Piece, context: (Thread, &[Item])) -> String {
        match piece {
            Piece::Text(text) => text.clone(),
            Piece::Value(expression) => match self.run(expression, context) {
                Ok(results) => self.describe(&results).0,
                Err(error) => format!("<{}>", error.message()),
            },
        }
    }

    pub fn build(&self, text: &str) -> Result<Expression, Error> {
        self.console().build_expression(text, &Disk)
    }

    fn run(&mut self, expression: &Expression, context: (Thread, &[Item])) -> Result<Results, Error> {
        self.timeline.aside(|console| console.evaluate(expression, context, deadline(LONGEST_EXPRESSION)))
    }

    /// All the results as text, and the one on top.
    pub fn describe(&self, results: &Results) -> (String, Option<Item>) {
        let mut items: Vec<Item> =
            results.data.iter().map(|&value| self.console().describe_result(value)).collect();
        let floats = results.side.iter().map(|float| format!("{}e", float.as_double()));
        let texts: Vec<String> = items.iter().map(|item| item.text.clone()).chain(floats).collect();
        (texts.join(" "), items.pop())
    }

    /// Runs code for its results. Whatever else it does is undone when the program goes on.
    pub fn look(&mut self, text: &str, context: (Thread, &[Item])) -> Result<Results, Error> {
        let expression = self.build(text)?;
        if self.untouched.is_none() {
            self.untouched = Some(self.timeline.console_mut().standstill());
        }
        self.run(&expression, context)
    }

    /// Runs code, and then `finish`, whose effects are part of the run from here on.
    pub fn change<T>(
        &mut self,
        text: &str,
        context: (Thread, &[Item]),
        finish: impl FnOnce(&mut Console, Results) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.undo_expressions();
        let before = self.timeline.console_mut().fingerprint();
        let outcome =
            self.look(text, context).and_then(|results| finish(self.timeline.console_mut(), results));
        // Code that only looks must not make the run forget what it has already printed and saved.
        if outcome.is_ok() && self.timeline.console_mut().fingerprint() != before {
            self.untouched = None;
            self.timeline.note_edit();
            self.shown_error = None;
        }
        outcome
    }

    fn undo_expressions(&mut self) {
        self.timeline.console_mut().forget_results();
        if let Some(untouched) = self.untouched.take() {
            self.timeline.console_mut().go_to(&untouched);
        }
    }
}
