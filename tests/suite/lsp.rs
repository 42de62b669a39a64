//! The language server, over its real protocol, and the editors' grammar.

use std::collections::HashMap;
use std::fs;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::support::{Sandbox, project};

/// The folder that the files are in, and how a URI spells it.
const FOLDER: (&str, &str) = ("Zoë ł", "Zo%C3%AB%20%C5%82");

/// A path on a local disk as VS Code spells it: `file:///a%20b` or `file:///C%3A/a%20b`.
fn uri_of(path: &Path) -> String {
    let path = path.canonicalize().unwrap().to_str().unwrap().to_owned();
    let path = if cfg!(windows) { path.replace(r"\\?\", "/").replace('\\', "/") } else { path };
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", path.bytes().map(spell).collect::<String>())
}

fn path_of(uri: &str) -> PathBuf {
    let uri: lsp_types::Uri = uri.parse().unwrap();
    let path = uri.path().as_estr().decode().into_string_lossy();
    if cfg!(windows) { path.trim_start_matches('/').into() } else { path.as_ref().into() }
}

struct Editor {
    sandbox: Sandbox,
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    diagnostics: HashMap<String, Value>,
    /// What the server has asked of the editor.
    requests: Vec<Request>,
}

impl Editor {
    fn with(files: &[(&str, &str)]) -> Self {
        Self::able_to(json!({}), files)
    }

    fn able_to(capabilities: Value, files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, text)| _ = sandbox.write(&format!("{}/{name}", FOLDER.0), text));
        let mut server = sandbox
            .command(&["lsp"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (input, output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let mut editor =
            Self { sandbox, server, input, output, diagnostics: HashMap::new(), requests: Vec::new() };
        let answer = editor.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        assert_eq!(answer["capabilities"]["hoverProvider"], true);
        editor.notify("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("{}/{}/{name}", uri_of(&self.sandbox.path("")), FOLDER.1)
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        Message::from(Request::new(1.into(), method.into(), params)).write(&mut self.input).unwrap();
        loop {
            match Message::read(&mut self.output).unwrap().expect("the server has ended") {
                Message::Response(response) => return response.response_result,
                Message::Notification(Notification { params, .. }) => {
                    self.diagnostics
                        .insert(params["uri"].as_str().unwrap().into(), params["diagnostics"].clone());
                }
                Message::Request(request) => self.requests.push(request),
            }
        }
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "xforth", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn change(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    fn ask(&mut self, what: &str, name: &str, line: u32, character: u32) -> Value {
        let at = json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } });
        self.request(&format!("textDocument/{what}"), at).unwrap()
    }

    fn hover(&mut self, name: &str, line: u32, character: u32) -> String {
        self.ask("hover", name, line, character)["contents"]["value"].as_str().unwrap_or("").into()
    }

    fn completions(&mut self, name: &str, line: u32, character: u32) -> HashMap<String, Value> {
        let Value::Array(items) = self.ask("completion", name, line, character) else { panic!() };
        items.into_iter().map(|item| (item["label"].as_str().unwrap().into(), item)).collect()
    }

    /// Any request is answered after the diagnostics of the changes before it.
    fn diagnostics(&mut self, name: &str) -> Value {
        self.ask("hover", name, 0, 0);
        self.diagnostics[&self.uri(name)].clone()
    }

    fn quit(mut self) {
        self.request("shutdown", Value::Null).unwrap();
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

const MAIN: &str = "lives: 3 var\n\"parts/hero.xf\" include\nupdate: [ 1 hurt-hero ] con\n";
const HERO: &str = "hurt-hero: [\n  [ harm: ] let  lives harm -=\n] ( n -- \"Takes lives.\" ) con\n";
const GAME: &[(&str, &str)] = &[("main.xf", MAIN), ("parts/hero.xf", HERO)];

#[test]
fn diagnostics_follow_unsaved_text_across_a_game() {
    let mut editor = Editor::with(GAME);
    editor.open("parts/hero.xf", HERO);
    assert_eq!(editor.diagnostics("parts/hero.xf"), json!([]));

    editor.change("parts/hero.xf", "line: 1 con\r\nhurt: [ \"😀é\" . livse ] con");
    let found = editor.diagnostics("parts/hero.xf");
    assert_eq!((&found[0]["severity"], &found[0]["range"]), (&json!(2), &range(0, 0, 5)));
    assert_eq!((&found[1]["severity"], &found[1]["range"]), (&json!(1), &range(1, 16, 21)));
    assert_eq!(found[1]["message"], "Undefined token livse\nhint: did you mean `lives`?");
    assert_eq!(editor.diagnostics("main.xf")[0]["range"], range(2, 12, 21));

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("parts/hero.xf") } }));
    assert_eq!([editor.diagnostics("main.xf"), editor.diagnostics("parts/hero.xf")], [json!([]), json!([])]);
    editor.quit();
}

#[test]
fn hover_and_definition_know_every_kind_of_name() {
    let mut editor = Editor::with(GAME);
    editor.open("main.xf", MAIN);
    assert_eq!(editor.hover("main.xf", 2, 14), "```xforth\nhurt-hero ( n -- )\n```\nTakes lives.");
    assert!(editor.hover("main.xf", 0, 10).contains("var ( symbol x -- )\n```\nDeclares a variable"));
    assert_eq!(editor.hover("main.xf", 0, 7), "");
    let hero = editor.uri("parts/hero.xf");
    assert_eq!(editor.ask("definition", "main.xf", 2, 14), json!({ "uri": hero, "range": range(0, 0, 10) }));
    assert_eq!(editor.ask("definition", "main.xf", 1, 3)["uri"], hero);

    editor.open("parts/hero.xf", HERO);
    assert_eq!(
        editor.ask("definition", "parts/hero.xf", 1, 24),
        json!({ "uri": hero, "range": range(1, 4, 9) })
    );
    assert_eq!(editor.ask("definition", "parts/hero.xf", 1, 18)["uri"], editor.uri("main.xf"));
    editor.quit();
}

#[test]
fn completion_works_in_text_that_does_not_build() {
    let mut editor = Editor::with(GAME);
    editor.open("main.xf", MAIN);
    editor
        .change("main.xf", &format!("{MAIN}[ [ gone: ] let ] drop\ndraw: [ [ near: ] let hurt-h\n# a comm"));
    assert_eq!(editor.diagnostics("main.xf")[0]["message"], "Unclosed block, a ] is missing");
    let items = editor.completions("main.xf", 4, 28);
    assert_eq!(items["hurt-hero"]["textEdit"], json!({ "range": range(4, 22, 28), "newText": "hurt-hero" }));
    assert_eq!(items["pset"]["detail"], "( x y colour -- )");
    assert_eq!(["near", "gone", "snapshot"].map(|name| items.contains_key(name)), [true, false, false]);
    assert!(editor.completions("main.xf", 5, 8).is_empty());

    editor.open("new.test.xf", "\"main.xf\" include\n");
    assert!(editor.completions("new.test.xf", 1, 0).contains_key("snapshot"));
    editor.quit();
}

#[test]
fn it_survives_any_text_and_any_message() {
    let pieces: Vec<&str> =
        "[ [ ] ] ( ) \" \\ # \n \r \0 😀 é a: b: a b 1 -1e999 ] ] [ [ con var let with if when case loop \
        while fold each try collect break return include cart grab format @ ! dup drop -- \"main.xf\" \"{}\""
            .split(' ')
            .collect();
    let (mut editor, mut random) = (Editor::with(GAME), fastrand::Rng::with_seed(7));
    editor.open("main.xf", MAIN);
    for round in 0..400 {
        let mut words: Vec<&str> =
            (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        // Most would never get past the build.
        if round % 4 > 0 {
            let mut depth = 0_usize;
            words.retain(|word| match *word {
                "[" => {
                    depth += 1;
                    true
                }
                "]" => depth.checked_sub(1).inspect(|&less| depth = less).is_some(),
                _ => !["(", "\"", "#", "\0", "cart"].contains(word),
            });
            words.extend(["]"].repeat(depth));
        }
        editor.change("main.xf", &words.join(if round % 8 == 0 { "" } else { " " }));
        let what = if round % 20 == 0 { "completion" } else { ["hover", "definition"][round % 2] };
        editor.ask(what, "main.xf", random.u32(..3), random.u32(..60));
    }
    editor.change("main.xf", &"[ ".repeat(10_000));
    editor.ask("hover", "main.xf", u32::MAX, u32::MAX);

    let half_a_character = r#"{"jsonrpc":"2.0","method":"a","params":"\ud800"}"#;
    write!(editor.input, "Content-Length: {}\r\n\r\n{half_a_character}", half_a_character.len()).unwrap();
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32602);
    assert_eq!(editor.request("textDocument/rename", json!({})).unwrap_err().code, -32601);
    let unsaved =
        json!({ "uri": "untitled:Untitled-1", "languageId": "xforth", "version": 1, "text": "foo" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": unsaved }));
    editor.change("main.xf", MAIN);
    assert_eq!(editor.diagnostics("main.xf"), json!([]));
    assert_eq!(editor.diagnostics["untitled:Untitled-1"][0]["range"], range(0, 0, 3));
    editor.quit();
}

#[test]
fn an_editor_that_can_watch_files_is_asked_to() {
    let watching = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    for (capabilities, requests) in [(json!({}), 0), (watching, 1)] {
        let mut editor = Editor::able_to(capabilities, GAME);
        editor.open("main.xf", MAIN);
        assert_eq!(editor.diagnostics("main.xf"), json!([]));
        assert_eq!(editor.requests.len(), requests);
        for request in &editor.requests {
            assert_eq!(request.method, "client/registerCapability");
            assert_eq!(request.params["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
        }
        editor.sandbox.write(&format!("{}/parts/hero.xf", FOLDER.0), "");
        let changes = json!([{ "uri": editor.uri("parts/hero.xf"), "type": 2 }]);
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        assert_eq!(editor.diagnostics("main.xf")[0]["message"], "Undefined token hurt-hero");
        editor.quit();
    }
}

#[test]
fn a_uri_is_taken_with_raw_brackets_and_sent_without() {
    let mut editor = Editor::with(&[("[old]/a[1].xf", "go: [ ] con")]);
    editor.open("[old]/main.xf", "\"a[1].xf\" include go");
    assert_eq!(editor.ask("definition", "[old]/main.xf", 0, 19)["uri"], editor.uri("%5Bold%5D/a%5B1%5D.xf"));
    assert_eq!(editor.diagnostics("%5Bold%5D/main.xf"), json!([]));
    editor.quit();
}

#[test]
fn nothing_is_served_after_shutdown() {
    let mut editor = Editor::with(GAME);
    assert_eq!(editor.request("initialize", json!({})).unwrap_err().code, -32600);
    editor.request("shutdown", Value::Null).unwrap();
    editor.open("main.xf", "oops");
    for method in ["textDocument/hover", "shutdown", "initialize", "other"] {
        assert_eq!(editor.request(method, json!({})).unwrap_err().code, -32600, "{method}");
    }
    assert!(editor.diagnostics.is_empty());
    editor.notify("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn the_grammar_is_current() {
    let grammar = fs::read_to_string(project("tools/vscode/xforth.tmLanguage.json")).unwrap();
    assert!(grammar == Sandbox::new().run(&["words", "--grammar"]).ok(), "run tools/generate");
}

#[test]
fn the_library_has_hover_and_definitions_unless_the_game_replaces_it() {
    let main = "\"std/text.xf\" include \"std/panels.xf\" include\n1 2 3 centred panel";
    let mut editor = Editor::with(&[("main.xf", main), ("std/panels.xf", "panel: [ ] con")]);
    editor.open("main.xf", main);
    assert_eq!(editor.diagnostics("main.xf"), json!([]));
    assert!(editor.hover("main.xf", 1, 8).contains("centred ( value y colour -- )\n```\nPrints each line"));
    assert!(editor.completions("main.xf", 1, 8).contains_key("centred-at"));

    let found = editor.ask("definition", "main.xf", 1, 8);
    let copy = fs::read_to_string(path_of(found["uri"].as_str().unwrap())).unwrap();
    let line = found["range"]["start"]["line"].as_u64().unwrap();
    assert!(copy.lines().nth(line as usize).unwrap().starts_with("centred: ["));
    assert_eq!(editor.ask("definition", "main.xf", 0, 3)["uri"], found["uri"]);
    for (line, column) in [(0, 26), (1, 16)] {
        assert_eq!(editor.ask("definition", "main.xf", line, column)["uri"], editor.uri("std/panels.xf"));
    }
    editor.quit();
}

#[test]
fn shows_the_findings_in_standard_forth() {
    let mut editor = Editor::with(&[("main.fs", "variable lives\nrequire hero.fs"), ("hero.fs", "")]);
    editor.open("hero.fs", ": hurt ( -- ) lives @ ;\n: heal a[i] ;");
    let found = editor.diagnostics("hero.fs");
    assert!(found[0]["message"].as_str().unwrap().starts_with("hurt: It takes 0 cells and leaves 1"));
    assert_eq!((&found[0]["severity"], &found[1]["severity"]), (&json!(2), &json!(2)));
    assert_eq!(found[1]["range"]["end"], json!({ "line": 1, "character": 11 }));
    editor.change("hero.fs", ": hurt ( -- ) -1 lives +! ;");
    assert_eq!(editor.diagnostics("hero.fs"), json!([]));
    editor.quit();
}
