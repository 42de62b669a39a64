//! `xfvm dap`: the debugger, for any editor that speaks the Debug Adapter Protocol.

mod questions;
mod session;
pub mod wire;

use std::io::{self, BufReader, Read, Write};

use crossbeam_channel::{Receiver, unbounded};
use serde_json::{Value as Json, json};

use crate::lang::build::Choices;
use crate::platform::{self, threads};
use crate::player::script::Script;
use crate::{Cart, Error};
use wire::{Initialize, Launch, Request, Writer};

/// The editor's end of the conversation.
struct Editor {
    requests: Receiver<io::Result<Request>>,
    /// Those that came before there was a program to ask.
    early: Vec<Request>,
    writer: Writer,
    /// What it takes from our lines and columns, which start at 1.
    origin: (u32, u32),
}

/// What is to be debugged.
struct Program {
    launch: Launch,
    cart: Cart,
    script: Option<Script>,
}

/// Serves one session. Call it on the main thread, which the game's window needs.
pub fn serve(input: impl Read + Send + 'static, output: impl Write + Send + 'static) -> Result<(), Error> {
    let (sender, requests) = unbounded();
    let read_all = move || {
        let mut input = BufReader::new(input);
        while wire::read(&mut input).transpose().is_some_and(|request| sender.send(request).is_ok()) {}
    };
    threads::start("editor", Box::new(read_all)).map_err(threads::refused)?;
    let mut editor = Editor { requests, early: Vec::new(), writer: Writer::new(output), origin: (0, 0) };
    let Some(program) = editor.wait_for_launch()? else { return Ok(()) };
    if program.launch.headless {
        return session::run(editor, &program, None);
    }
    if !platform::has_display() {
        editor.writer.output("console", "There is no display, so the game runs without a window.\n");
    }
    platform::viewer::show_while(&program.cart, |viewer| session::run(editor, &program, viewer))
}

fn unheard(cause: io::Error) -> Error {
    Error::new(format!("Can't talk to the editor: {cause}"))
}

impl Editor {
    /// Gives `None` if the editor leaves first.
    fn wait_for_launch(&mut self) -> Result<Option<Program>, Error> {
        while let Ok(request) = self.requests.recv() {
            let request = request.map_err(unheard)?;
            let outcome = match request.command.as_str() {
                "initialize" => self.initialize(&request),
                "launch" => match request.arguments().and_then(Program::open) {
                    Ok(program) => {
                        self.writer.respond(&request, Ok(json!({})));
                        return Ok(Some(program));
                    }
                    Err(error) => {
                        self.writer.output("stderr", &format!("{error}\n"));
                        Err(error)
                    }
                },
                "attach" => Err(Error::new("A game can only be launched, since its past has to be known")),
                "disconnect" => {
                    self.writer.respond(&request, Ok(json!({})));
                    break;
                }
                _ => {
                    self.early.push(request);
                    continue;
                }
            };
            self.writer.respond(&request, outcome);
        }
        Ok(None)
    }

    fn initialize(&mut self, request: &Request) -> Result<Json, Error> {
        let Initialize { lines_start_at1, columns_start_at1 } = request.arguments()?;
        self.origin = ((lines_start_at1 == Some(false)).into(), (columns_start_at1 == Some(false)).into());
        Ok(json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsLogPoints": true,
            "supportsDataBreakpoints": true,
            "supportsStepBack": true,
            "supportsSteppingGranularity": true,
            "supportsSetVariable": true,
            "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true,
            "supportsTerminateRequest": true,
            "exceptionBreakpointFilters": [{ "filter": "errors", "label": "Errors", "default": true }],
        }))
    }
}

impl Program {
    fn open(mut launch: Launch) -> Result<Self, Error> {
        launch.program = std::path::absolute(&launch.program).unwrap_or(launch.program);
        let cart = Cart::open_with(&launch.program, Choices::default())?;
        let script = launch.input.as_deref().map(Script::load).transpose().map_err(Error::new)?;
        Ok(Self { launch, cart, script })
    }
}
