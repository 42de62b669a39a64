//! `xfvm perf`: where a program's time goes.
//!
//! The program runs as usual, compiled code and all, but leaves a trail of the lines that it is on. Another
//! thread looks at the trail a few thousand times a second.

mod report;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::console::debugging::Trail;
use crate::platform::headless;
use crate::platform::run::runner::Runner;
use crate::platform::run::watchdog::Watch;
use crate::platform::run::{Failure, Plan};
use crate::platform::threads;
use crate::player::session::Mode;
use crate::{Cart, Status};
pub use report::Report;

/// A game with no end is played for this many frames, unless the plan says otherwise.
pub const USUAL_FRAMES: u64 = 600;
const INTERVAL: Duration = Duration::from_micros(200);

/// How often each trail was seen, with whether the collector was at work on it.
type Samples = FxHashMap<(Vec<u32>, bool), u64>;

/// Plays with no window. There is a report even if the program fails.
pub fn profile(cart: &Cart, plan: &Plan) -> Result<(Report, Result<(), Failure>), Failure> {
    let (watch, trail) = (Watch::start(plan.timeout)?, Arc::new(Trail::new()));
    let (mut runner, mut session) = Runner::start(cart, plan, Mode::Repeatable, &watch, || {})?;
    session.console.attach_profiler(Arc::clone(&trail));
    let last_frame = headless::last_frame(plan).unwrap_or(USUAL_FRAMES);
    let (is_over, mut times, mut outcome) = (AtomicBool::new(false), Vec::new(), Ok(()));
    let samples = thread::scope(|scope| {
        let sampler =
            thread::Builder::new().name("sampler".into()).spawn_scoped(scope, || sample(&trail, &is_over))?;
        while session.status() == Status::Running
            && session.console.frame() < last_frame
            && !watch.is_leaving()
        {
            let start = Instant::now();
            outcome = runner.step(&mut session);
            times.push(start.elapsed());
            runner.store_saves(&mut session);
        }
        is_over.store(true, Ordering::Relaxed);
        Ok(sampler.join().unwrap_or_default())
    });
    let report = Report::new(&session.console, &samples.map_err(threads::refused)?, times, plan.engine);
    Ok((report, headless::conclude(runner, session, outcome)))
}

fn sample(trail: &Trail, is_over: &AtomicBool) -> Samples {
    let mut samples = Samples::default();
    while !is_over.load(Ordering::Relaxed) {
        *samples.entry((trail.sample(), trail.is_collecting.load(Ordering::Relaxed))).or_default() += 1;
        thread::sleep(INTERVAL);
    }
    samples
}
