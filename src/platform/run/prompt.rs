//! The prompt's side of a run: it takes entries between frames, and answers them.

use std::time::{Duration, Instant};

use super::runner::Runner;
use super::watchdog::INTERRUPTED;
use super::{Plan, PromptKind};
use crate::console::entry::Answer;
use crate::lang::prompt::{self, Prompt};
use crate::platform::repl::Entries;
use crate::platform::terminal;
use crate::player::session::Session;
use crate::vm::runtime::host::Typed;
use crate::{Cart, Error, Status};

/// How long a run of entries from a pipe may keep the next frame waiting.
const TURN: Duration = Duration::from_millis(10);

pub struct Repl {
    prompt: &'static dyn Prompt,
    entries: Entries,
    /// The end of its input is the end of the run. Otherwise the game plays on.
    ends_run: bool,
    is_closed: bool,
}

impl Repl {
    /// The prompt that the plan asks for, if any.
    pub fn open(cart: &Cart, plan: &Plan) -> Result<Option<Self>, Error> {
        let Some(kind) = plan.prompt else { return Ok(None) };
        let prompt = prompt::of(cart.contents().details.language);
        let entries = Entries::open(prompt);
        if entries.are_typed() {
            let version = env!("CARGO_PKG_VERSION");
            terminal::say(&format!("XFVM {version}. Tab completes, Ctrl-C stops a word, Ctrl-D leaves.\n"))?;
        }
        let ends_run = kind == PromptKind::Alone || entries.are_typed();
        Ok(Some(Self { prompt, entries, ends_run, is_closed: false }))
    }

    /// Whether it will take no more entries.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Carries on with an entry that flipped, and then takes those that come within `patience`.
    /// Call it once after each frame, or more often while no entry is in progress.
    pub fn serve(&mut self, runner: &Runner, session: &mut Session, patience: Duration) {
        let start = Instant::now();
        while !self.is_closed && session.status() != Status::Quit {
            if !session.console.has_entry() {
                match self.entries.next(&mut session.console, patience) {
                    Typed::Ready(text) => runner.begin_entry(session, self.prompt, &text),
                    Typed::NotYet => return,
                    Typed::End => return self.close(session),
                }
            }
            let Some(answer) = runner.resume_entry(session) else { return };
            self.show(session, answer);
            if start.elapsed() > TURN {
                return;
            }
        }
    }

    fn show(&mut self, session: &mut Session, answer: Answer) {
        // A terminal echoes Ctrl-C as `^C`.
        let follows_echo = self.entries.are_typed()
            && matches!(&answer, Answer::Failed(error) if error.message() == INTERRUPTED);
        let line_end = if follows_echo || terminal::is_mid_line() { "\n" } else { "" };
        let text = match &answer {
            Answer::Reply(reply) if reply.starts_with(' ') => format!("{reply}\n"),
            Answer::Reply(reply) => format!("{line_end}{reply}\n"),
            Answer::Failed(_) | Answer::Quit => line_end.to_owned(),
        };
        let host = session.console.host();
        host.release_keyboard();
        let printed = host.print(&text).and_then(|()| host.flush());
        if let Answer::Failed(error) = &answer {
            terminal::report(error);
        }
        if printed.is_err() {
            self.close(session);
        }
    }

    fn close(&mut self, session: &mut Session) {
        self.is_closed = true;
        if self.ends_run {
            session.quit();
        }
    }
}
