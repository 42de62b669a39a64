//! The TextMate grammar that colours X-Forth in editors, made from the word table.

use serde_json::{Value, json};

use crate::vm::compile::word::{Action, Word};
use crate::words;

const NUMBER: &str =
    r"[+-]?(?:0[xX][0-9a-fA-F_]+|0[bB][01_]+|(?:[0-9][0-9_]*\.?[0-9_]*|\.[0-9][0-9_]*)(?:[eE][+-]?[0-9]+)?)";
/// A character that doesn't end a token.
const INSIDE: &str = r#"[^\s\[\]"]"#;

/// A rule that matches only whole tokens. They are tried in order at the start of each, and the last takes any.
fn token(scope: &str, pattern: &str) -> Value {
    json!({ "name": format!("{scope}.xforth"), "match": format!("(?:{pattern})(?!{INSIDE})") })
}

fn scope_of(word: &Word, is_console: bool) -> &'static str {
    match word.action {
        Action::Constant(_) => "constant.language",
        Action::Control(_) => "keyword.control",
        _ if is_console => "support.function.console",
        _ => "support.function",
    }
}

fn escaped(name: &str) -> String {
    name.chars()
        .flat_map(|letter| r"\^$.|?*+()[]{}".contains(letter).then_some('\\').into_iter().chain([letter]))
        .collect()
}

pub fn textmate() -> String {
    let string = |scope: &str| {
        let escapes = json!([
            { "name": "constant.character.escape.xforth", "match": r#"\\[nrt"\\]"# },
            { "name": "invalid.illegal.escape.xforth", "match": r"\\." },
        ]);
        json!({ "name": scope, "begin": "\"", "end": "\"", "patterns": escapes })
    };
    let mut patterns = vec![
        json!({ "name": "comment.line.number-sign.xforth", "match": "#.*" }),
        json!({ "name": "comment.block.xforth", "begin": r"\(", "end": r"\)", "patterns": [string("comment.block.documentation.xforth")] }),
        string("string.quoted.double.xforth"),
        json!({ "name": "punctuation.section.block.xforth", "match": r"[\[\]]" }),
        token("constant.numeric", NUMBER),
        token("entity.name.tag.symbol", &format!("{INSIDE}+:")),
    ];
    let mut scopes = std::collections::BTreeMap::<&str, Vec<String>>::new();
    for topic in words::topics() {
        topic.words.iter().for_each(|word| {
            scopes.entry(scope_of(word, topic.is_console)).or_default().push(escaped(word.name()))
        });
    }
    patterns.extend(scopes.iter().map(|(scope, names)| token(scope, &names.join("|"))));
    patterns.push(token("meta.word", &format!("{INSIDE}+")));
    let grammar = json!({
        "comment": "Made by tools/generate from the word table.",
        "name": "X-Forth",
        "scopeName": "source.xforth",
        "fileTypes": ["xf"],
        "patterns": patterns,
    });
    format!("{grammar:#}\n")
}
