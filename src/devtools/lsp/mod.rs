//! `xfvm lsp`: the checker's findings, hover, completion and go to definition, for an editor.

mod document;
mod queries;
pub mod uri;
mod workspace;

use std::io::{self, BufReader, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Initialized, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{
    Completion, GotoDefinition, HoverRequest, Initialize, RegisterCapability, Request as _, Shutdown,
};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentPositionParams, TextDocumentSyncKind,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use crate::devtools::framing;
use crate::platform::terminal;
use crate::{Error, limits};
use queries::Query;
use workspace::Workspace;

/// Room for the longest source with every character escaped.
const MESSAGE_BYTES: usize = 8 * limits::SOURCE_BYTES;

/// How far the conversation has got, which decides the messages that count.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    stage: Stage,
    workspace: Workspace,
    /// The editor can watch files, and has not been asked to yet.
    can_watch: bool,
}

/// Serves until `exit` or the end of the input, and says whether `shutdown` came first.
///
/// It reads messages itself, because `lsp_server` ends at the first that it can't parse, and trusts any length.
pub fn serve(input: impl Read, mut output: impl Write) -> io::Result<bool> {
    let (mut input, mut server) = (BufReader::new(input), Server::default());
    loop {
        let mut request = None;
        match framing::read(&mut input, MESSAGE_BYTES) {
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                terminal::warn(&Error::new(format!("A message was skipped: {error}")));
            }
            Err(error) => return Err(error),
            Ok(None) => break,
            Ok(Some(Message::Notification(it))) if it.method == Exit::METHOD => break,
            Ok(Some(Message::Notification(_))) if server.stage != Stage::Serving => {}
            Ok(Some(Message::Notification(it))) if it.method == Initialized::METHOD => {
                if std::mem::take(&mut server.can_watch) {
                    Message::from(watch_request()).write(&mut output)?;
                }
            }
            Ok(Some(Message::Notification(notification))) => {
                if let Err(error) = take_note(&mut server.workspace, notification) {
                    terminal::warn(&Error::new(format!("A notification was skipped: {error}")));
                }
            }
            Ok(Some(Message::Request(it))) => request = Some(it),
            Ok(Some(Message::Response(_))) => {}
        }
        // While changes are still waiting, checking this one would be wasted.
        if request.is_some() || input.buffer().is_empty() {
            for diagnostics in server.workspace.refresh() {
                Message::from(Notification::new(PublishDiagnostics::METHOD.into(), diagnostics))
                    .write(&mut output)?;
            }
        }
        if let Some(request) = request {
            Message::from(server.answer(request)).write(&mut output)?;
        }
    }
    Ok(server.stage == Stage::ShutDown)
}

/// Asks to be told of changes made outside the editor. A program can name a file of any kind.
fn watch_request() -> Request {
    let registration = json!({
        "id": "files",
        "method": DidChangeWatchedFiles::METHOD,
        "registerOptions": { "watchers": [{ "globPattern": "**/*" }] },
    });
    let params = json!({ "registrations": [registration] });
    Request::new("watch".to_owned().into(), RegisterCapability::METHOD.into(), params)
}

/// A message's parameters, with their document's URI made valid.
fn parameters<T: DeserializeOwned>(mut params: Value) -> serde_json::Result<T> {
    if let Some(Value::String(text)) = params.pointer_mut("/textDocument/uri") {
        *text = uri::made_valid(text);
    }
    from_value(params)
}

fn take_note(
    workspace: &mut Workspace,
    Notification { method, params }: Notification,
) -> serde_json::Result<()> {
    match method.as_str() {
        DidOpenTextDocument::METHOD => {
            let document = parameters::<DidOpenTextDocumentParams>(params)?.text_document;
            workspace.write(document.uri, &document.text);
        }
        DidChangeTextDocument::METHOD => {
            let DidChangeTextDocumentParams { text_document, content_changes } = parameters(params)?;
            if let Some(whole) = content_changes.last() {
                workspace.write(text_document.uri, &whole.text);
            }
        }
        DidCloseTextDocument::METHOD => {
            workspace.close(&parameters::<DidCloseTextDocumentParams>(params)?.text_document.uri)
        }
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => workspace.is_stale = true,
        _ => {}
    }
    Ok(())
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse =
            |code: ErrorCode, message: &str| Response::new_err(id.clone(), code as i32, message.into());
        let question: fn(&Query) -> Value = match (self.stage, method.as_str()) {
            (Stage::Starting, Initialize::METHOD) => return Response::new_ok(id, self.initialize(&params)),
            (Stage::Starting, _) => return refuse(ErrorCode::ServerNotInitialized, "initialize comes first"),
            (Stage::ShutDown, _) => return refuse(ErrorCode::InvalidRequest, "The server has shut down"),
            (_, Initialize::METHOD) => {
                return refuse(ErrorCode::InvalidRequest, "initialize comes only once");
            }
            (_, Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                return Response::new_ok(id, Value::Null);
            }
            (_, HoverRequest::METHOD) => |query| json!(query.hover()),
            (_, Completion::METHOD) => |query| json!(query.completions()),
            (_, GotoDefinition::METHOD) => |query| json!(query.definition()),
            _ => return refuse(ErrorCode::MethodNotFound, &format!("There is no method {method}")),
        };
        match parameters::<TextDocumentPositionParams>(params) {
            Ok(at) => Response::new_ok(id, Query::at(&self.workspace, &at).map(|query| question(&query))),
            Err(error) => refuse(ErrorCode::InvalidParams, &error.to_string()),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.stage = Stage::Serving;
        self.can_watch =
            params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        json!({
            "serverInfo": { "name": "xfvm", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL, "save": true },
                "hoverProvider": true,
                "completionProvider": {},
                "definitionProvider": true,
            },
        })
    }
}
