//! Probes: instructions that lowering adds while a debugger or a profiler is attached.
//!
//! For the debugger there is one before every word. Each counts a *tick*, so a number of ticks names a
//! moment of the run, and replaying up to it goes back there. Nothing is inlined and every value is on the
//! real stack, so the program can be read as it was written.
//!
//! For the profiler there is one on each line, which leaves its number in a [`Trail`] for another thread to
//! sample. The code is otherwise as it always is, and is compiled.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use rustc_hash::FxHashMap;

use super::inspect::Path;
use crate::cart::Place;
use crate::vm::Vm;
use crate::vm::compile::code::{Code, Instruction};
use crate::vm::data::fault::Link;
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Flow, Pause};
use crate::vm::engine::obstacle::Obstacle;

/// Why there is a probe at a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Before the first word of a call.
    Entry,
    /// Before the first word of a line, or of a turn of a loop.
    Line,
    #[default]
    Word,
    /// After the last word of a line, so that a change to a variable is seen there.
    After,
}

impl Role {
    pub fn starts_line(self) -> bool {
        matches!(self, Self::Entry | Self::Line)
    }
}

pub struct Point {
    /// Its place, and that of each call that it was inlined at, innermost first.
    pub links: Box<[Link]>,
    role: Role,
    has_breakpoint: bool,
    /// Why the code that it is in can't be compiled.
    pub obstacle: Option<Obstacle>,
}

impl Point {
    pub fn new(links: Box<[Link]>, role: Role) -> Self {
        Self { links, role, has_breakpoint: false, obstacle: None }
    }

    fn place(&self) -> Place {
        self.links.first().map(|link| link.place).unwrap_or_default()
    }
}

/// How far a run has got. All but the ticks are up to date only where it has stopped.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub ticks: u64,
    pub place: Place,
    pub role: Role,
    /// Counted from the start of the task, if it is in one.
    pub depth: usize,
    pub task: Option<u64>,
    /// The file and line that top-level code is on.
    pub(in crate::vm) top_level_line: Option<(u32, u32)>,
}

/// Says whether a line of a file has a breakpoint.
pub type Breakpoints = Rc<dyn Fn(&str, u32) -> bool>;
/// Is shown every position, and says whether to stop there.
pub type Filter = Rc<dyn Fn(&Position) -> bool>;

/// Where to stop, besides at a number of ticks.
#[derive(Clone, Default)]
pub struct Wishes {
    pub stops_at_breakpoints: bool,
    pub filter: Option<Filter>,
    /// Where one of these has changed.
    pub watched: Vec<Path>,
}

/// Which of those a stop is for.
#[derive(Clone, Copy, Default)]
pub struct Reasons {
    pub is_breakpoint: bool,
    pub is_filtered: bool,
    pub has_changed: bool,
}

impl Reasons {
    pub fn any(self) -> bool {
        self.is_breakpoint || self.is_filtered || self.has_changed
    }
}

/// The lines that the calls in progress are on. A sample may catch it half written, which is only noise.
pub struct Trail {
    /// A point for each depth. The last serves for all deeper calls.
    pub(in crate::vm) points: [AtomicU32; Self::DEPTHS],
    pub(in crate::vm) depth: AtomicU32,
    pub is_collecting: AtomicBool,
}

impl Trail {
    pub(in crate::vm) const DEPTHS: usize = 48;
    /// Compiled code adds this to the number of its point.
    pub const COMPILED: u32 = 1 << 31;
    const NOWHERE: u32 = u32::MAX;

    pub fn new() -> Self {
        let points = std::array::from_fn(|_| Self::NOWHERE.into());
        Self { points, depth: 0.into(), is_collecting: false.into() }
    }

    #[inline]
    fn mark(&self, point: u32, depth: usize) {
        let depth = depth.min(Self::DEPTHS - 1);
        self.points[depth].store(point, Relaxed);
        self.depth.store(depth as u32, Relaxed);
    }

    /// Outermost first. There are none while the console itself is at work.
    pub fn sample(&self) -> Vec<u32> {
        let points = self.points.iter().take(self.depth.load(Relaxed) as usize + 1);
        let mut points: Vec<u32> = points.map(|point| point.load(Relaxed)).collect();
        if points.last() == Some(&Self::NOWHERE) {
            points.clear();
        }
        points.retain(|&point| point != Self::NOWHERE);
        points
    }
}

#[derive(Default)]
pub struct Probes {
    pub points: Vec<Point>,
    /// Those of words that a text interpreter runs, which are in no code.
    interpreted: FxHashMap<(Place, bool), u32>,
    /// With one, the probes are the profiler's.
    pub(in crate::vm) trail: Option<Arc<Trail>>,
    breakpoints: Option<Breakpoints>,
    wishes: Wishes,
    /// What each watched path held at the last probe.
    seen: Vec<Option<Value>>,
    pub stop_at: u64,
    /// The debugger is running code of its own, which counts no ticks.
    pub is_off: bool,
    /// Of the last stop, until they are taken.
    pub reasons: Option<Reasons>,
    /// Results that the debugger is showing.
    pub kept: Vec<Value>,
}

impl Probes {
    pub fn leaving(trail: Arc<Trail>) -> Self {
        Self { trail: Some(trail), ..Self::default() }
    }
}

impl Vm {
    pub(in crate::vm) fn is_debugged(&self) -> bool {
        self.probes.as_ref().is_some_and(|probes| probes.trail.is_none())
    }

    pub(in crate::vm) fn add_point(&mut self, mut point: Point) -> u32 {
        point.has_breakpoint = self.has_breakpoint(&point);
        let points = &mut self.probes.get_or_insert_default().points;
        points.push(point);
        points.len() as u32 - 1
    }

    fn has_breakpoint(&self, point: &Point) -> bool {
        let breakpoints = self.probes.as_ref().and_then(|probes| probes.breakpoints.as_ref());
        let file = self.program.files.get(point.place().file as usize).filter(|_| point.role.starts_line());
        breakpoints.zip(file).is_some_and(|(has, file)| has(&file.name, point.place().line))
    }

    pub fn set_breakpoints(&mut self, breakpoints: Breakpoints) {
        let Some(probes) = &mut self.probes else { return };
        probes.breakpoints = Some(breakpoints);
        let mut points = std::mem::take(&mut probes.points);
        points.iter_mut().for_each(|point| point.has_breakpoint = self.has_breakpoint(point));
        self.probes.get_or_insert_default().points = points;
    }

    /// Changes to what is watched count from here.
    pub fn set_wishes(&mut self, wishes: Wishes) {
        let seen = wishes.watched.iter().map(|path| self.read_path(path)).collect();
        if let Some(probes) = &mut self.probes {
            (probes.wishes, probes.seen) = (wishes, seen);
        }
    }

    pub(in crate::vm) fn note_obstacle(&mut self, code: &Code) {
        let Some(probes) = &mut self.probes else { return };
        let found = Obstacle::to(code);
        for instruction in &code.instructions {
            if let Instruction::Probe(point) = *instruction {
                probes.points[point as usize].obstacle = found;
            }
        }
    }

    /// Does all that a probe has to, unless it may be a place to stop.
    #[inline(never)]
    pub(in crate::vm) fn pass_probe(&mut self, point: u32, depth: usize) -> bool {
        let Some(probes) = self.probes.as_deref().filter(|probes| !probes.is_off) else { return true };
        if let Some(trail) = &probes.trail {
            trail.mark(point, depth);
            return true;
        }
        let Wishes { stops_at_breakpoints, filter, watched } = &probes.wishes;
        let may_stop = self.state.position.ticks + 1 >= probes.stop_at
            || filter.is_some()
            || !watched.is_empty()
            || (*stops_at_breakpoints && probes.points[point as usize].has_breakpoint);
        self.state.position.ticks += u64::from(!may_stop);
        !may_stop
    }

    /// It may begin a suspension.
    pub(in crate::vm) fn reach_probe(&mut self, point: u32, depth: usize) {
        if self.pass_probe(point, depth) {
            return;
        }
        let Some(mut probes) = self.probes.take() else { return };
        let (point, task) = (&probes.points[point as usize], self.state.tasks.innermost());
        let position = &mut self.state.position;
        (position.ticks, position.place, position.role) = (position.ticks + 1, point.place(), point.role);
        (position.depth, position.task) = (depth.saturating_sub(self.stacks.strand_depth), task);

        let mut reasons = Reasons {
            is_breakpoint: probes.wishes.stops_at_breakpoints && point.has_breakpoint,
            is_filtered: probes.wishes.filter.as_ref().is_some_and(|filter| filter(position)),
            has_changed: false,
        };
        for (path, seen) in probes.wishes.watched.iter().zip(&mut probes.seen) {
            let now = self.read_path(path);
            let before = std::mem::replace(seen, now);
            let is_same_text =
                |(a, b): (Value, Value)| self.is_typed() && a.is_string() && self.heap.same(a, b);
            reasons.has_changed |= before != now && !before.zip(now).is_some_and(is_same_text);
        }
        let stops = reasons.any() || self.state.position.ticks >= probes.stop_at;
        probes.reasons = stops.then_some(reasons);
        self.probes = Some(probes);
        if stops {
            let _ = self.suspend(Pause::Probe);
        }
    }

    /// The probe before a word that a text interpreter is about to run.
    #[inline]
    pub fn probe_interpreted(&mut self, place: Place) -> Flow {
        let Some(probes) = self.probes.as_deref().filter(|probes| !probes.is_off) else { return Flow::Done };
        let line = Some((place.file, place.line));
        let starts_line = std::mem::replace(&mut self.state.position.top_level_line, line) != line;
        let point = probes.interpreted.get(&(place, starts_line)).copied().unwrap_or_else(|| {
            let role = if starts_line { Role::Line } else { Role::Word };
            let point = self.add_point(Point::new([Link { place, inside: None }].into(), role));
            self.probes.get_or_insert_default().interpreted.insert((place, starts_line), point);
            point
        });
        self.reach_probe(point, self.stacks.depth);
        self.flow()
    }

    pub(in crate::vm) fn trail(&self) -> Option<&Arc<Trail>> {
        self.probes.as_ref()?.trail.as_ref()
    }

    /// Call it before the first frame.
    pub fn leave_trail_in(&mut self, trail: Arc<Trail>) {
        self.heap.trail = Some(trail.clone());
        self.probes = Some(Box::new(Probes::leaving(trail)));
    }

    /// Tells the profiler that the console's own work comes next.
    pub(in crate::vm) fn leave_trail(&self) {
        self.trail().iter().for_each(|trail| trail.mark(Trail::NOWHERE, self.stacks.depth));
    }
}
