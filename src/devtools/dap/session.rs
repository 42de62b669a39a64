//! One debugging session: it takes turns at answering the editor and running the program.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use serde_json::{Value as Json, json};

use super::questions::{Answers, thread_id};
use super::wire::{
    Question, Request, SetBreakpoints, SetDataBreakpoints, SetExceptionBreakpoints, SourceBreakpoint,
};
use super::{Editor, Program, unheard};
use crate::devtools::debugger::breakpoints::{Breakpoint, Piece, Sources, lines_with_code};
use crate::devtools::debugger::timeline::Timeline;
use crate::devtools::debugger::{Cause, Debugger, Direction, News};
use crate::lang::build::Files;
use crate::lang::text;
use crate::platform::files::Disk;
use crate::platform::storage::SaveStore;
use crate::platform::viewer::Viewer;
use crate::player::script::Script;
use crate::player::session::Setup;
use crate::{Error, limits};

/// How often a window is looked after while the program stands still.
const GLANCE: Duration = Duration::from_millis(30);

#[derive(PartialEq, Eq)]
enum Stage {
    /// The editor is still setting breakpoints.
    Preparing,
    Started,
    Ended,
    Disconnected,
}

struct Session<'a> {
    editor: Editor,
    program: &'a Program,
    viewer: Option<&'a mut dyn Viewer>,
    debugger: Debugger,
    answers: Answers,
    stage: Stage,
    error: Option<Error>,
}

pub(super) fn run(
    mut editor: Editor,
    program: &Program,
    viewer: Option<&mut dyn Viewer>,
) -> Result<(), Error> {
    let warning = program.script.as_ref().and_then(|script| script.warning_for(&program.cart));
    warning.iter().for_each(|warning| editor.writer.output("console", &format!("{}\n", warning.message())));
    editor.writer.event("initialized", json!({}));
    let (debugger, mut answers) = (start(program, viewer.is_some()), Answers::default());
    answers.origin = editor.origin;
    let viewer = viewer.map(|viewer| viewer as &mut dyn Viewer);
    let mut session =
        Session { editor, program, viewer, debugger, answers, stage: Stage::Preparing, error: None };
    std::mem::take(&mut session.editor.early).iter().for_each(|request| session.answer(request));
    let outcome = session.converse();
    session.debugger.timeline.finish().into_iter().next().map_or(outcome, Err)
}

/// As with `xfvm run`, a game in a window has a fresh seed and the user's saves.
fn start(program: &Program, has_window: bool) -> Debugger {
    let Program { launch, cart, script } = program;
    let uses_own_saves = has_window && !script.as_ref().is_some_and(Script::brings_saves);
    let folder = SaveStore::default_folder().filter(|_| uses_own_saves);
    let (store, saves) = folder.map(|folder| SaveStore::of_cart(&folder, cart)).unzip();
    let fresh_seed = || has_window.then(|| RandomState::new().hash_one(()));
    let seed = launch.seed.or(script.as_ref().and_then(|script| script.seed)).or_else(fresh_seed);
    let setup = Setup { seed, script: script.clone(), saves: saves.unwrap_or_default(), ..Setup::default() };
    let folder = if launch.program.is_dir() { Some(&*launch.program) } else { launch.program.parent() };
    let sources = Sources::in_folder(folder.unwrap_or(&launch.program));
    let mut debugger = Debugger::new(Timeline::start(cart, setup, store), sources);
    debugger.last_frame = debugger.timeline.script_end().filter(|_| !has_window);
    debugger.stops_on_errors = !launch.no_debug;
    debugger
}

impl Session<'_> {
    fn converse(&mut self) -> Result<(), Error> {
        while self.stage != Stage::Disconnected {
            let patience = match &self.viewer {
                Some(viewer) if self.debugger.is_running() => viewer.time_to_next_frame(),
                None if self.debugger.is_running() => Duration::ZERO,
                _ => GLANCE,
            };
            match self.editor.requests.recv_timeout(patience) {
                Ok(request) => self.answer(&request.map_err(unheard)?),
                Err(RecvTimeoutError::Timeout) => self.run_a_little(),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(())
    }

    fn run_a_little(&mut self) {
        if let Some(viewer) = &mut self.viewer {
            let Some(changes) = viewer.take_input() else { return self.end(None) };
            changes.into_iter().for_each(|change| self.debugger.timeline.add_input(change));
        }
        let news = self.debugger.run_a_little();
        self.send_output();
        if let Some(viewer) = self.viewer.as_mut().filter(|_| news.is_some()) {
            viewer.show(self.debugger.console(), matches!(news, Some(News::Frame)));
        }
        match news {
            Some(News::Stopped(cause)) => self.announce_stop(cause),
            Some(News::Ended(error)) => self.end(error),
            Some(News::Frame) | None => {}
        }
    }

    fn send_output(&mut self) {
        self.editor.writer.output("stdout", &self.debugger.timeline.take_output());
        self.editor.writer.output("console", &self.debugger.take_log());
    }

    fn announce_stop(&mut self, cause: Cause) {
        let reason = match &cause {
            Cause::Entry => "entry",
            Cause::Step => "step",
            Cause::Pause => "pause",
            Cause::Breakpoint => "breakpoint",
            Cause::Change => "data breakpoint",
            Cause::Error(_) => "exception",
        };
        let thread = thread_id(self.debugger.console().position().task);
        let mut body = json!({ "reason": reason, "threadId": thread, "allThreadsStopped": true });
        self.error = if let Cause::Error(error) = cause { Some(error) } else { None };
        self.error.iter().for_each(|error| body["text"] = error.message().into());
        self.answers.forget();
        self.editor.writer.event("stopped", body);
    }

    fn end(&mut self, error: Option<Error>) {
        self.viewer = None;
        self.debugger.give_up();
        if std::mem::replace(&mut self.stage, Stage::Ended) != Stage::Ended {
            error.iter().for_each(|error| self.editor.writer.output("stderr", &format!("{error}\n")));
            self.editor.writer.event("exited", json!({ "exitCode": u8::from(error.is_some()) }));
            self.editor.writer.event("terminated", json!({}));
        }
    }

    fn answer(&mut self, request: &Request) {
        let outcome = self.outcome_of(request);
        self.send_output();
        self.editor.writer.respond(request, outcome);
        if request.command == "terminate" {
            self.end(None);
        }
    }

    fn outcome_of(&mut self, request: &Request) -> Result<Json, Error> {
        match request.command.as_str() {
            "setBreakpoints" => return self.set_breakpoints(request.arguments()?),
            "setDataBreakpoints" => return Ok(self.set_data_breakpoints(&request.arguments()?)),
            "threads" => return Ok(Answers::threads(&self.debugger)),
            "setExceptionBreakpoints" => {
                let SetExceptionBreakpoints { filters } = request.arguments()?;
                self.debugger.stops_on_errors = !filters.is_empty() && !self.program.launch.no_debug;
            }
            "configurationDone" if self.stage == Stage::Preparing => {
                self.stage = Stage::Started;
                match self.program.launch.stop_on_entry {
                    true => self.debugger.stop_soon(Cause::Entry),
                    false => self.debugger.resume(),
                }
            }
            "pause" if self.debugger.is_running() => self.debugger.stop_soon(Cause::Pause),
            "configurationDone" | "pause" | "terminate" => {}
            "disconnect" => self.stage = Stage::Disconnected,
            command => return self.outcome_while_stopped(command, &request.arguments()?),
        }
        Ok(json!({}))
    }

    fn outcome_while_stopped(&mut self, command: &str, question: &Question) -> Result<Json, Error> {
        let (debugger, answers) = (&mut self.debugger, &mut self.answers);
        let is_by_word = question.granularity.as_deref() == Some("instruction");
        match command {
            _ if self.stage != Stage::Started => return Err(Error::new("The program is not running")),
            _ if debugger.is_running() => return Err(Error::new("The program has to be paused first")),
            "stackTrace" => return Ok(answers.stack_trace(debugger, question)),
            "scopes" => return answers.scopes(debugger, question),
            "variables" => return answers.variables(debugger, question),
            "evaluate" => return answers.evaluate(debugger, question),
            "setVariable" => return answers.set_variable(debugger, question),
            "dataBreakpointInfo" => return Ok(answers.data_breakpoint_info(debugger, question)),
            "exceptionInfo" => {
                let error =
                    self.error.as_ref().ok_or_else(|| Error::new("It has not stopped at an error"))?;
                let details = json!({ "stackTrace": error.to_string() });
                let description = error.message();
                return Ok(
                    json!({ "exceptionId": "error", "breakMode": "unhandled", "description": description, "details": details }),
                );
            }
            "continue" => debugger.resume(),
            "reverseContinue" => debugger.reverse(),
            "next" => debugger.step(Direction::Over, is_by_word),
            "stepIn" => debugger.step(Direction::In, is_by_word),
            "stepOut" => debugger.step(Direction::Out, is_by_word),
            "stepBack" => debugger.step(Direction::Back, is_by_word),
            _ => return Err(Error::new(format!("This debugger has no {command} request"))),
        }
        Ok(json!({ "allThreadsContinued": true }))
    }

    /// A breakpoint on a line with nothing to run moves down to the next that has.
    fn set_breakpoints(
        &mut self,
        SetBreakpoints { source, breakpoints }: SetBreakpoints,
    ) -> Result<Json, Error> {
        let text =
            Disk.read(&source.path, limits::SOURCE_BYTES).ok().and_then(|bytes| text::decode(&bytes).ok());
        let with_code =
            lines_with_code(&text.unwrap_or_default(), self.program.cart.contents().details.language);
        let (mut lines, origin) = (BTreeMap::new(), self.editor.origin.0);
        let answers = breakpoints.iter().map(|wanted| {
            let line = with_code.range(wanted.line.saturating_add(origin)..).next();
            let line = line.ok_or_else(|| Error::new("There is no code here"));
            match line.and_then(|&line| Ok((line, self.breakpoint(wanted)?))) {
                Ok((line, breakpoint)) => {
                    lines.insert(line, breakpoint);
                    json!({ "verified": true, "line": line - origin })
                }
                Err(error) => json!({ "verified": false, "line": wanted.line, "message": error.message() }),
            }
        });
        let answers: Vec<Json> = answers.collect();
        if !self.program.launch.no_debug {
            self.debugger.edit_breakpoints(|all| all.set(&source.path, lines));
        }
        Ok(json!({ "breakpoints": answers }))
    }

    fn breakpoint(&self, wanted: &SourceBreakpoint) -> Result<Breakpoint, Error> {
        let given = |text: &'_ Option<String>| text.clone().filter(|text| !text.trim().is_empty());
        let condition = given(&wanted.condition).map(|text| self.debugger.build(&text)).transpose()?;
        let message = given(&wanted.log_message).map(|text| self.pieces(&text)).transpose()?;
        Ok(Breakpoint { condition, message })
    }

    /// What is between braces is code.
    fn pieces(&self, mut message: &str) -> Result<Vec<Piece>, Error> {
        let mut pieces = Vec::new();
        while let Some((text, rest)) = message.split_once('{')
            && let Some((code, rest)) = rest.split_once('}')
        {
            pieces.extend([Piece::Text(text.into()), Piece::Value(self.debugger.build(code)?)]);
            message = rest;
        }
        pieces.push(Piece::Text(message.into()));
        Ok(pieces)
    }

    fn set_data_breakpoints(&mut self, SetDataBreakpoints { breakpoints }: &SetDataBreakpoints) -> Json {
        let path = |id: &str| self.answers.watchable.get(id.parse::<usize>().ok()?.wrapping_sub(1)).cloned();
        let paths: Vec<_> = breakpoints.iter().map(|breakpoint| path(&breakpoint.data_id)).collect();
        let answers: Vec<Json> = paths.iter().map(|path| json!({ "verified": path.is_some() })).collect();
        self.debugger.watch(paths.into_iter().flatten().collect());
        json!({ "breakpoints": answers })
    }
}
