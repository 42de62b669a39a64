//! One test, on a fresh console.

use super::Runner;
use super::file::TestFile;
use super::words::{Request, TestHost, WORDS, alias, ask, failure};
use crate::console::guest::Guest;
use crate::lang::forth;
use crate::player::script::Script;
use crate::vm::Vm;
use crate::vm::compile::program::Program;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Type;
use crate::vm::engine::flow::Flow;
use crate::vm::runtime::jobs::Delivery;
use crate::vm::runtime::typing::Keyboard;
use crate::{Console, Error, Language, Settings, limits, words};

/// How a test went.
pub struct Ran {
    /// `None` if the top-level code failed, or declared no such test.
    pub name: Option<String>,
    /// How many tests of the file the plan's filter lets through.
    pub tests: usize,
    pub frames: u64,
    pub printed: String,
    pub outcome: Result<(), Error>,
}

/// Runs the file's top-level code, and then one of the tests that the filter lets through.
pub fn run_test(runner: &mut Runner, file: &TestFile, index: usize) -> Ran {
    let mut opening = None;
    loop {
        let mut run = Run::new(runner, file, opening.as_ref());
        let outcome = run.drive(index);
        if let Some(Stop::Restart(script)) = run.stop {
            opening = Some(script);
            continue;
        }
        let desk = run.host.0.take();
        let tests = desk.tests.iter().filter(|(name, _)| name.contains(&run.runner.plan.filter)).count();
        return Ran { name: desk.running, tests, frames: run.game.frame(), printed: desk.printed, outcome };
    }
}

/// Why the runner has made a test unwind.
enum Stop {
    GameFailed(Error),
    /// A script decides the seed, the saves and what the top-level code sees, so the console must start with it.
    Restart(Script),
}

struct Run<'a, 'plan> {
    runner: &'a mut Runner<'plan>,
    file: &'a TestFile,
    host: TestHost,
    game: Console,
    test: Guest,
    /// The script that the console started with, until `replay` has played it.
    opening: Option<&'a Script>,
    may_restart: bool,
    /// The last frame that the top-level code made, once it has run.
    started_at: Option<u64>,
    stop: Option<Stop>,
}

impl<'a, 'plan> Run<'a, 'plan> {
    fn new(runner: &'a mut Runner<'plan>, file: &'a TestFile, opening: Option<&'a Script>) -> Self {
        let host = TestHost::default();
        let mut program = Program::new(words::all());
        WORDS.iter().for_each(|word| program.add_aliased(&alias(word), word));
        let usual = runner.plan.settings;
        let settings =
            Settings { seed: opening.and_then(|script| script.seed).unwrap_or(usual.seed), ..usual };
        let (mut game, test) = if file.shares_names() {
            (Console::with_program(&file.game, settings, Box::new(host.clone()), program), Guest::default())
        } else {
            let game = Console::with_host(&file.game, settings, Box::new(host.clone()));
            let test = Guest::apart(&game, program, Box::new(host.clone()));
            (game, test)
        };
        if !opening.is_some_and(Script::is_recording) {
            game.set_keyboard(Keyboard::Console);
        }
        if let Some(script) = opening {
            game.set_saves(script.saves.clone());
            if script.times_jobs {
                *game.job_delivery() = Delivery::Replayed(script.job_frames());
            }
            if script.starts_shown {
                game.show_screen();
            }
            script.give_frame(1, &mut game);
        }
        Self {
            runner,
            file,
            host,
            game,
            test,
            opening,
            may_restart: opening.is_none(),
            started_at: None,
            stop: None,
        }
    }

    fn drive(&mut self, index: usize) -> Result<(), Error> {
        let Err(mut fault) = self.serve(index) else {
            return Ok(());
        };
        if fault.cause == Cause::Quit {
            fault.message = "The program quit before the test's end".into();
        }
        let frame = self.game.frame();
        let mut error = self.test.explain(&mut self.game, &fault);
        match (&self.stop, error.place()) {
            (Some(Stop::GameFailed(cause)), place) => {
                let asked = place
                    .map(|(file, line, column)| format!("in frame {frame}, run from {file}:{line}:{column}"));
                error = cause.clone();
                error.0.notes.extend(asked);
            }
            _ if frame > 0 => error.0.notes.push(format!("after frame {frame}")),
            _ => {}
        }
        Err(error)
    }

    /// Does what the test asks for until it ends.
    fn serve(&mut self, index: usize) -> Outcome {
        let (file, host, filter) = (self.file, self.host.clone(), self.runner.plan.filter.clone());
        let (code, sources, follows_game) = (file.code.clone(), file.sources.clone(), file.follows_game());
        self.test.begin(&mut self.game, move |vm| {
            // The test is the first thing loaded, so its files keep their indexes.
            let mut before = vm.program.load(&code, &sources)?;
            let start = before.iter().position(|token| follows_game(token.place));
            let after = before.split_off(start.unwrap_or(before.len()));
            let flow = vm.run_top_level(before);
            let flow = vm.then(flow, |vm| ask(vm, Request::StartGame));
            let flow = vm.then(flow, move |vm| vm.run_top_level(after));
            vm.then(flow, move |vm| call_test(vm, &host, &filter, index))
        });
        let (watch, mut granted) = (self.runner.watch.clone(), Ok(()));
        loop {
            let (frame, interrupt) = (self.game.frame(), self.test.interrupt(&self.game));
            if watch.during(frame, interrupt, || self.test.resume(&mut self.game, granted))? == Flow::Done {
                return Ok(());
            }
            // With no request it is waiting for a frame, as in `flip` or `key`.
            let request = self.host.0.borrow_mut().request.take();
            granted = self.grant(request.unwrap_or(Request::Frames(1)));
        }
    }

    fn grant(&mut self, request: Request) -> Outcome {
        match request {
            Request::StartGame => {
                let interrupt = self.game.interrupt();
                let started =
                    self.runner.watch.during(1, interrupt, || self.game.run_top_level(&self.file.game));
                self.started_at = Some(self.game.frame());
                started.map(drop).map_err(|error| self.stop_for(Stop::GameFailed(error)))
            }
            _ if self.started_at.is_none() => Err(failure("The game has not been included yet")),
            Request::Frames(count) => (0..count).try_for_each(|_| self.step()),
            Request::Snapshot(name) => {
                self.game.refresh_picture();
                let folder = self.file.beside("snapshots");
                let written = self.runner.snapshots.compare(&folder, &name, self.game.picture())?;
                self.host
                    .0
                    .borrow_mut()
                    .printed
                    .extend(written.map(|path| format!("wrote {}\n", path.display())));
                Ok(())
            }
            Request::Replay(name) => self.replay(&name),
            Request::Forth(text) => self.query_forth(text),
        }
    }

    fn query_forth(&mut self, text: String) -> Outcome {
        if self.file.game.contents().details.language != Language::Forth {
            return Err(Fault::new(Cause::Misplaced, "The game is not in standard Forth"));
        }
        let (desk, mut query) = (self.host.0.clone(), Guest::default());
        query.begin(&mut self.game, move |vm| {
            let interpreted = forth::query(vm, &text);
            vm.then(interpreted, move |vm| {
                desk.borrow_mut().cells = vm.stacks.data.iter().map(|cell| cell.bits() as i64).collect();
                Ok(Flow::Done)
            })
        });
        let (frame, interrupt) = (self.game.frame(), self.game.interrupt());
        match self.runner.watch.during(frame, interrupt, || query.resume(&mut self.game, Ok(()))) {
            Ok(Flow::Done) => Ok(()),
            Ok(Flow::Suspended) => Err(failure("The text waits for a frame, which only `frames` can run")),
            Err(fault) => {
                let error = query.explain(&mut self.game, &fault);
                Err(self.stop_for(Stop::GameFailed(error)))
            }
        }
    }

    fn stop_for(&mut self, stop: Stop) -> Fault {
        self.stop = Some(stop);
        failure("The test was stopped")
    }

    fn step(&mut self) -> Outcome {
        let frame = self.game.frame() + 1;
        if frame > limits::TEST_FRAMES {
            let fault = failure(format!("A test may run {} frames, and no more", limits::TEST_FRAMES));
            return Err(fault.hint("a loop may be waiting for something that never happens"));
        }
        self.runner.check_interrupt().map_err(|error| failure(error.message()))?;
        self.runner.report.note_frame(frame);
        // The test may have started a task in a program that had ended.
        self.game.carry_on();
        let stepped = self.runner.watch.during(frame, self.game.interrupt(), || self.game.step());
        stepped.map(drop).map_err(|error| self.stop_for(Stop::GameFailed(error)))
    }

    fn replay(&mut self, name: &str) -> Outcome {
        if let Some(script) = self.opening.take() {
            if script.cart.is_some_and(|checksum| checksum != self.file.game.checksum()) {
                self.host.0.borrow_mut().printed +=
                    &format!("{name} was recorded with another version of the game\n");
            }
            self.play(script, 0, 2)?;
            *self.game.job_delivery() = Delivery::Waited;
            return Ok(());
        }
        let script = Script::load(&self.file.beside(name)).map_err(failure)?;
        if self.may_restart && self.started_at == Some(self.game.frame()) {
            return Err(self.stop_for(Stop::Restart(script)));
        }
        if script.is_recording() || script.seed.is_some() || !script.saves.is_empty() {
            let fault = failure(format!("{name} starts from a fresh console, and this one has run frames"));
            return Err(fault.hint("make `replay` the first thing that the test does"));
        }
        self.play(&script, self.game.frame(), 1)
    }

    /// Plays a script whose frame 0 is the game's frame `origin`, giving its input from frame `first` on.
    fn play(&mut self, script: &Script, origin: u64, first: u64) -> Outcome {
        for frame in self.game.frame() - origin + 1..=script.length() {
            if frame >= first {
                script.give_frame(frame, &mut self.game);
            }
            self.step()?;
        }
        Ok(())
    }
}

/// Calls one of the tests that the filter lets through, if there is such a one.
fn call_test(vm: &mut Vm, host: &TestHost, filter: &str, index: usize) -> Outcome<Flow> {
    let test = host.0.borrow().tests.iter().filter(|(name, _)| name.contains(filter)).nth(index).cloned();
    let Some((name, block)) = test else { return Ok(Flow::Done) };
    host.0.borrow_mut().running = Some(name);
    vm.stacks.data.truncate(0);
    let called = vm.call_block(block);
    vm.then(called, |vm| {
        if vm.stacks.data.last().is_some_and(|top| top.type_of() == Type::Bool) {
            let hint = "only `expect` checks a value: write `score @ 2 expect`, not `score @ 2 ==`";
            return Err(failure("The test ends with a Bool that nothing checks").hint(hint));
        }
        Ok(Flow::Done)
    })
}
