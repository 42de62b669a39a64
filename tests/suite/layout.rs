//! The rules of `docs/architecture.md` on what each part of `src/` may know.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::project;

/// Each part may import only those before it.
const LAYERS: [&str; 13] = [
    "limits", "machine", "cart", "assets", "vm", "words", "lang", "console", "player", "platform",
    "devtools", "cli", "fuzzing",
];

/// The part that each public name comes from.
const PUBLIC: [(&str, &str); 11] = [
    ("Button", "machine"),
    ("Change", "machine"),
    ("Picture", "machine"),
    ("Profile", "machine"),
    ("Language", "cart"),
    ("Engine", "vm"),
    ("Error", "lang"),
    ("Cart", "console"),
    ("Console", "console"),
    ("Settings", "console"),
    ("Status", "console"),
];

/// Files, threads and clocks.
const OF_THE_SYSTEM: [&str; 8] =
    ["std::fs", "fs::", "thread::", "Instant", "SystemTime", "std::env", "std::process", "std::net"];

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// Each file of a part with its code, without tests and comments.
fn code_of(part: &str) -> Vec<(PathBuf, String)> {
    let root = project("src");
    let code = |path: PathBuf| {
        let name = path.strip_prefix(&root).unwrap().to_owned();
        let is_test = name.with_extension("").iter().any(|part| part == "tests");
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (name.with_extension("").starts_with(part) && !is_test).then(|| (name, code.join("\n")))
    };
    let files: Vec<_> = rust_files(&root).into_iter().filter_map(code).collect();
    assert!(!files.is_empty(), "there is no {part}");
    files
}

/// The first name of each path that follows `crate::`, or of each in a list there.
fn imports(code: &str) -> Vec<&str> {
    fn first_name(path: &str) -> &str {
        path.trim_start().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()
    }
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split(['}', ';']).next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first_name).filter(|name| !name.is_empty()).collect()
}

#[track_caller]
fn none_mentions(parts: &[&str], forbidden: &[&str]) {
    let mentions = |(file, code): (PathBuf, String)| {
        forbidden
            .iter()
            .find(|text| code.contains(**text))
            .map(|text| format!("{} has {text}", file.display()))
    };
    let found: Vec<String> = parts.iter().flat_map(|part| code_of(part)).filter_map(mentions).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn imports_go_one_way() {
    let mut wrong = Vec::new();
    for (layer, part) in LAYERS.iter().enumerate() {
        for (file, code) in code_of(part) {
            for name in imports(&code) {
                let imported =
                    PUBLIC.iter().find(|(public, _)| *public == name).map_or(name, |(_, part)| part);
                if !LAYERS[..=layer].contains(&imported) {
                    wrong.push(format!("{} imports {name}", file.display()));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_folder_has_a_layer() {
    for entry in fs::read_dir(project("src")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap();
        assert!(LAYERS.contains(&name) || ["lib", "main"].contains(&name), "{name}");
    }
}

#[test]
fn the_core_and_the_player_have_no_files_threads_or_clocks() {
    none_mentions(&["machine", "cart", "vm", "words", "lang", "console", "player"], &OF_THE_SYSTEM);
}

#[test]
fn the_core_and_the_player_are_the_same_whatever_the_devices() {
    let features = ["\"window\"", "\"audio\"", "\"gamepad\""].map(|name| format!("feature = {name}"));
    let mut forbidden: Vec<&str> = features.iter().map(String::as_str).collect();
    forbidden.extend(["target_os", "minifb::", "cpal::", "gilrs::"]);
    none_mentions(&["machine", "cart", "vm", "words", "lang", "console", "player"], &forbidden);
}

#[test]
fn the_player_and_the_platforms_know_no_bytecode() {
    none_mentions(&["player", "platform"], &["cart::code", "vm::compile", "vm::Vm"]);
}
