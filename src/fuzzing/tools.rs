//! What the maker's tools read: the messages of a text editor, and binaries to export with or exported games.

use std::io;

use serde::Deserialize;
use serde_json::Value as Json;

use super::seeds::in_checkout;
use super::{Verdict, in_a_file};
use crate::devtools::dap::wire;
use crate::devtools::{framing, lsp};
use crate::platform::desktop::export::{self, Binary, Game, System};
use crate::platform::desktop::icon::Icon;
use crate::{Cart, Language};

pub fn tool(input: &[u8]) -> Verdict {
    match System::of(input) {
        Some(_) => binary(input),
        None => conversation(input),
    }
}

/// The smallest game, which seeds are exported with too.
pub fn small_game() -> Game {
    let icon = std::fs::read(in_checkout("tools/fuzz/seeds/tiles.png")).expect("the checkout is there");
    Game {
        cart: Cart::from_source("1 .", Language::XForth).expect("it builds"),
        icon: Icon::from_png(&icon).expect("it is a PNG file"),
    }
}

/// An export must give back the game that was put in it.
fn binary(input: &[u8]) -> Verdict {
    in_a_file(input, |path| {
        let game_in_file = || {
            let (_, stamp) = export::stamp::Stamp::find(&std::fs::read(path).ok()?)?;
            export::tail::read(path, stamp.tail_place?).ok()
        };
        if export::is_exported_game(path) {
            return game_in_file().map_or(Verdict::Refused, |_| Verdict::Accepted);
        }
        // For macOS a binary is only copied.
        let Some(binary) = Binary::read(path).ok().filter(|it| it.system != System::MacOs) else {
            return Verdict::Refused;
        };
        let game = small_game();
        if binary.export(&game, path).is_err() {
            return Verdict::Refused;
        }
        // A made-up Windows program may have its stamp among the headers that an export changes.
        assert!(game_in_file().is_none_or(|found| found.cart.bytes() == game.cart.bytes()));
        Verdict::Accepted
    })
}

/// The input is messages with their headers, or else a message a line, for the debugger or the language server.
fn conversation(input: &[u8]) -> Verdict {
    debugger_requests(input);
    let (mut for_debugger, mut for_server) = (Vec::new(), Vec::new());
    for line in input.split(|&byte| byte == b'\n') {
        let Ok(mut message) = serde_json::from_slice(line) else { continue };
        confine(&mut message);
        let is_for_server = lsp_server::Message::deserialize(&message).is_ok();
        let framed = if is_for_server { &mut for_server } else { &mut for_debugger };
        framing::write(framed, &message).expect("memory can be written");
    }
    debugger_requests(&for_debugger);
    lsp::serve(&for_server[..], io::sink()).expect("every message is whole");
    if for_debugger.is_empty() && for_server.is_empty() { Verdict::Refused } else { Verdict::Accepted }
}

fn debugger_requests(mut input: &[u8]) {
    while let Ok(Some(request)) = wire::read(&mut input) {
        let _ = request.arguments::<wire::Initialize>();
        let _ = request.arguments::<wire::Launch>();
        let _ = request.arguments::<wire::SetBreakpoints>();
        let _ = request.arguments::<wire::SetDataBreakpoints>();
        let _ = request.arguments::<wire::SetExceptionBreakpoints>();
        let _ = request.arguments::<wire::Question>();
    }
}

/// The language server reads the files that a message names. So every document is put among the seeds, and
/// no text can spell a path.
fn confine(message: &mut Json) {
    match message {
        Json::String(text) => *text = text.replace(['/', '\\'], "*"),
        Json::Array(items) => items.iter_mut().for_each(confine),
        Json::Object(members) => {
            for (key, member) in members.iter_mut().filter(|(key, _)| *key != "method") {
                confine(member);
                if let (Json::String(name), "uri") = (member, key.as_str()) {
                    let path = in_checkout("tools/fuzz/seeds").join(name.replace('%', ""));
                    *name = lsp::uri::of_path(&path).map(|uri| uri.to_string()).unwrap_or_default();
                }
            }
        }
        _ => {}
    }
}
