//! `xfvm lsp`: the checker's findings, hover, completion and go to definition, for an editor.

mod document;
mod queries;
mod uri;
mod workspace;

use std::io::{self, BufReader, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{Completion, GotoDefinition, HoverRequest, Initialize, Request as _, Shutdown};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentPositionParams, TextDocumentSyncKind,
};
use serde_json::{Value, from_value, json};

use crate::Error;
use crate::platform::terminal;
use queries::Query;
use workspace::Workspace;

/// Serves until `exit` or the end of the input, and says whether `shutdown` came first.
///
/// It reads messages itself, because `lsp_server::Connection` ends at the first that it can't parse.
pub fn serve(input: impl Read, mut output: impl Write) -> io::Result<bool> {
    let (mut input, mut workspace, mut is_shut_down) = (BufReader::new(input), Workspace::default(), false);
    loop {
        let message = match Message::read(&mut input) {
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                terminal::warn(&Error::new(format!("A message was skipped: {error}")));
                None
            }
            message => match message? {
                None => return Ok(is_shut_down),
                message => message,
            },
        };
        let request = match message {
            Some(Message::Notification(it)) if it.method == Exit::METHOD => return Ok(is_shut_down),
            Some(Message::Notification(notification)) => {
                if let Err(error) = take_note(&mut workspace, notification) {
                    terminal::warn(&Error::new(format!("A notification was skipped: {error}")));
                }
                None
            }
            Some(Message::Request(request)) => Some(request),
            _ => None,
        };
        // While changes are still waiting, checking this one would be wasted.
        if request.is_some() || input.buffer().is_empty() {
            for diagnostics in workspace.refresh() {
                Message::from(Notification::new(PublishDiagnostics::METHOD.into(), diagnostics))
                    .write(&mut output)?;
            }
        }
        if let Some(request) = request {
            is_shut_down |= request.method == Shutdown::METHOD;
            Message::from(answer(&workspace, request)).write(&mut output)?;
        }
    }
}

fn take_note(
    workspace: &mut Workspace,
    Notification { method, params }: Notification,
) -> serde_json::Result<()> {
    match method.as_str() {
        DidOpenTextDocument::METHOD => {
            let document = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
            workspace.write(document.uri, &document.text);
        }
        DidChangeTextDocument::METHOD => {
            let DidChangeTextDocumentParams { text_document, content_changes } = from_value(params)?;
            if let Some(whole) = content_changes.last() {
                workspace.write(text_document.uri, &whole.text);
            }
        }
        DidCloseTextDocument::METHOD => {
            workspace.close(&from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri)
        }
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => workspace.is_stale = true,
        _ => {}
    }
    Ok(())
}

fn answer(workspace: &Workspace, Request { id, method, params }: Request) -> Response {
    let ask = |question: fn(&Query) -> Value| match from_value::<TextDocumentPositionParams>(params) {
        Ok(at) => Ok(Query::at(workspace, &at).map_or(Value::Null, |query| question(&query))),
        Err(error) => Err((ErrorCode::InvalidParams, error.to_string())),
    };
    let result = match method.as_str() {
        Initialize::METHOD => Ok(json!({
            "serverInfo": { "name": "xfvm", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL, "save": true },
                "hoverProvider": true,
                "completionProvider": {},
                "definitionProvider": true,
            },
        })),
        Shutdown::METHOD => Ok(Value::Null),
        HoverRequest::METHOD => ask(|query| json!(query.hover())),
        Completion::METHOD => ask(|query| json!(query.completions())),
        GotoDefinition::METHOD => ask(|query| json!(query.definition())),
        _ => Err((ErrorCode::MethodNotFound, format!("There is no method {method}"))),
    };
    match result {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    }
}
