//! One cart that is playing in a page.

use std::cell::{Cell, RefCell};
use std::io;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::time::Duration;

use super::bridge::{self, Level};
use super::saves::SaveSlot;
use crate::lang::text::harmless;
use crate::player::script::Script;
use crate::player::session::{Mode, Session, Setup};
use crate::player::{Command, Options, Player, Request};
use crate::vm::engine::flow::Deadline;
use crate::vm::runtime::host::Host;
use crate::{Cart, Console, Error, Settings, Status, limits};

/// Saves are stored at most this often.
const TICKS_BETWEEN_WRITES: u32 = 15;
/// How long printed text waits for the rest of its line.
const FRAMES_FOR_A_LINE: u32 = 30;

pub struct Game {
    pub player: Player,
    /// A recording brings its own saves, and has none here.
    saves: Option<SaveSlot>,
    log: Log,
    /// When the frame that is in progress began.
    frame_start: Option<Duration>,
    ticks: u32,
}

impl Game {
    pub fn start(cart: &Cart, script: Option<Script>, options: Options, entropy: u64) -> Self {
        let keeps_saves = !script.as_ref().is_some_and(Script::brings_saves);
        let (saves, data) = keeps_saves.then(|| SaveSlot::open(cart.id())).unzip();
        let setup = Setup {
            mode: Mode::Live,
            entropy,
            saves: data.unwrap_or_default(),
            // There is no terminal, so text and keys go through the screen, unless it was recorded otherwise.
            starts_shown: !script.as_ref().is_some_and(Script::is_recording),
            script,
            ..Setup::default()
        };
        let log = Log::default();
        let player = Player::new(Session::start(cart, setup, Box::new(log.clone())), options);
        bridge::begin(cart.title());
        Self { player, saves, log, frame_start: None, ticks: 0 }
    }

    pub fn console(&mut self) -> &mut Console {
        &mut self.player.session.console
    }

    pub fn has_quit(&self) -> bool {
        self.player.session.status() == Status::Quit
    }

    /// How long the frame in progress has been running, if there is one.
    pub fn busy_for(&self) -> Option<Duration> {
        self.frame_start.map(|start| bridge::now().saturating_sub(start))
    }

    /// Stops the frame in progress with an error that says where the program was.
    pub fn stop_frame(&mut self) {
        let console = self.console();
        console.interrupt().raise(format!("Interrupted in frame {}", console.frame()));
    }

    /// Call it between frames.
    pub fn obey(&mut self, command: Command) {
        if command == Command::Restart {
            bridge::begin(self.player.session.cart().title());
        }
        self.player.obey(command);
    }

    /// Lets a sixtieth of a second pass, which usually begins a frame.
    pub fn tick(&mut self) {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(TICKS_BETWEEN_WRITES) {
            self.write_saves();
        }
        if !self.has_quit() && self.player.tick() {
            self.player.session.begin_frame();
            self.frame_start = Some(bridge::now());
        }
    }

    /// Works on the frame in progress, if there is one, until it is made or it is time to `end`.
    pub fn run_frame(&mut self, end: Duration, gain: f32) {
        let Some(start) = self.frame_start else { return };
        let Some(outcome) = self.console().step_within(Some(deadline(end))) else { return };
        self.frame_start = None;
        self.console().interrupt().clear();
        self.log.end_frame(outcome == Ok(Status::Running));
        if outcome.is_ok() {
            bridge::play(self.console().samples(), gain);
        }
        let outcome = self.player.session.end_frame(outcome);
        self.player.frame_made(outcome, bridge::now().saturating_sub(start));
        if let Some((update, saves)) = self.player.session.take_save_update().zip(self.saves.as_mut()) {
            saves.update(update);
        }
        // The other requests come from function keys and edits.
        for request in self.player.take_requests() {
            if let Request::Halted(error) = request {
                self.halt(&error);
            }
        }
    }

    fn halt(&mut self, error: &Error) {
        bridge::print(Level::Error, &error.to_string());
        let name = format!("{}-recording.txt", self.player.session.cart().plain_name());
        if let Some(recording) = self.player.session.recording() {
            bridge::offer(&name, &recording.to_string());
            self.player
                .add_to_error("To see this again, download its recording, and replay that with --input");
        }
    }

    pub fn write_saves(&mut self) {
        let Some(saves) = &mut self.saves else { return };
        saves.write();
        saves.take_problems().iter().for_each(|problem| self.warn(problem));
    }

    pub fn warn(&mut self, problem: &Error) {
        bridge::print(Level::Warn, &problem.render("warning", false));
        self.player.remark(problem.message());
    }
}

/// The page's one game, which ends before the next starts. A page's memory never shrinks, and each of a
/// game's contexts sets 16 MB of it aside for variables.
pub struct Seat(Option<Game>);

impl Seat {
    pub fn new(game: Game) -> Self {
        Self(Some(game))
    }

    pub fn pass_to(&mut self, next: impl FnOnce() -> Game) {
        self.0 = None;
        self.0 = Some(next());
    }
}

impl Deref for Seat {
    type Target = Game;

    fn deref(&self) -> &Game {
        self.0.as_ref().expect("a seat is empty only while it is passed on")
    }
}

impl DerefMut for Seat {
    fn deref_mut(&mut self) -> &mut Game {
        self.0.as_mut().expect("a seat is empty only while it is passed on")
    }
}

/// Reading a browser's clock is slow, so that is done less often for as long as little time passes.
pub fn deadline(end: Duration) -> Deadline {
    const MOST_SKIPPED: u32 = 15;
    const LITTLE_TIME: Duration = Duration::from_micros(300);
    let (last_look, stride, left) = (Cell::new(bridge::now()), Cell::new(0), Cell::new(0));
    Rc::new(move || {
        if left.get() > 0 {
            left.set(left.get() - 1);
            return false;
        }
        let now = bridge::now();
        let is_quick = now < end && now < last_look.replace(now) + LITTLE_TIME;
        stride.set(if is_quick { MOST_SKIPPED.min(2 * stride.get() + 1) } else { 0 });
        left.set(stride.get());
        now >= end
    })
}

/// A console whose printing goes nowhere.
pub fn silent_console(cart: &Cart) -> Console {
    struct Silent;
    impl Host for Silent {
        fn print(&mut self, _text: &str) -> io::Result<()> {
            Ok(())
        }
    }
    Console::with_host(cart, Settings::default(), Box::new(Silent))
}

/// Gathers printed text into lines for the browser's console.
#[derive(Clone, Default)]
struct Log(Rc<RefCell<BegunLine>>);

#[derive(Default)]
struct BegunLine {
    text: String,
    frames_since_growth: u32,
}

impl Log {
    /// A line with no end is given up waiting for when it stops growing.
    fn end_frame(&self, has_more_frames: bool) {
        let mut line = self.0.borrow_mut();
        line.frames_since_growth = line.frames_since_growth.saturating_add(1);
        let may_grow = has_more_frames && line.frames_since_growth < FRAMES_FOR_A_LINE;
        if !may_grow && !line.text.is_empty() {
            bridge::print(Level::Log, &std::mem::take(&mut line.text));
        }
    }
}

impl Host for Log {
    fn print(&mut self, text: &str) -> io::Result<()> {
        let mut line = self.0.borrow_mut();
        for piece in harmless(text).split_inclusive('\n') {
            line.text += piece.strip_suffix('\n').unwrap_or(piece);
            if piece.ends_with('\n') || line.text.len() > limits::LINE_BYTES {
                bridge::print(Level::Log, &std::mem::take(&mut line.text));
            }
        }
        line.frames_since_growth = 0;
        Ok(())
    }
}
