//! The messages of the Debug Adapter Protocol, as far as we use them.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::devtools::framing;
use crate::{Error, limits};

#[derive(Deserialize)]
pub struct Request {
    pub seq: i64,
    #[serde(default)]
    pub command: String,
    #[serde(default)]
    pub arguments: Json,
}

impl Request {
    pub fn arguments<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        static NONE: std::sync::LazyLock<Json> = std::sync::LazyLock::new(|| json!({}));
        let arguments = if self.arguments.is_null() { &*NONE } else { &self.arguments };
        T::deserialize(arguments)
            .map_err(|cause| Error::new(format!("The arguments of {} are wrong: {cause}", self.command)))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Initialize {
    pub lines_start_at1: Option<bool>,
    pub columns_start_at1: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    pub program: PathBuf,
    pub input: Option<PathBuf>,
    pub seed: Option<u64>,
    #[serde(default)]
    pub headless: bool,
    #[serde(default)]
    pub stop_on_entry: bool,
    #[serde(default)]
    pub no_debug: bool,
}

#[derive(Deserialize)]
pub struct SetBreakpoints {
    pub source: Source,
    #[serde(default)]
    pub breakpoints: Vec<SourceBreakpoint>,
}

#[derive(Deserialize)]
pub struct Source {
    pub path: PathBuf,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SourceBreakpoint {
    pub line: u32,
    pub condition: Option<String>,
    pub log_message: Option<String>,
}

#[derive(Deserialize)]
pub struct SetDataBreakpoints {
    pub breakpoints: Vec<DataBreakpoint>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataBreakpoint {
    pub data_id: String,
}

#[derive(Deserialize)]
pub struct SetExceptionBreakpoints {
    pub filters: Vec<String>,
}

/// The arguments of all the requests about a program that has stopped. Each has some of these.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Question {
    pub thread_id: u64,
    pub granularity: Option<String>,
    pub start_frame: usize,
    pub levels: usize,
    pub frame_id: Option<usize>,
    pub variables_reference: usize,
    pub start: usize,
    pub count: usize,
    pub name: String,
    pub value: String,
    pub expression: String,
    pub context: Option<String>,
}

/// Gives `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Request>> {
    framing::read(input, limits::SOURCE_BYTES)
}

pub struct Writer {
    output: Box<dyn Write + Send>,
    sent: i64,
}

impl Writer {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self { output: Box::new(output), sent: 0 }
    }

    /// An editor that has gone closes our input too, which is what ends the session.
    fn send(&mut self, mut message: Json) {
        self.sent += 1;
        message["seq"] = self.sent.into();
        let _ = framing::write(&mut self.output, &message);
    }

    pub fn respond(&mut self, request: &Request, outcome: Result<Json, Error>) {
        let mut response = json!({
            "type": "response", "request_seq": request.seq, "command": request.command, "success": outcome.is_ok(),
        });
        match outcome {
            Ok(body) => response["body"] = body,
            Err(error) => response["message"] = error.message().into(),
        }
        self.send(response);
    }

    pub fn event(&mut self, event: &str, body: Json) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    pub fn output(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.event("output", json!({ "category": category, "output": text }));
        }
    }
}
