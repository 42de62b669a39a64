//! Follows each page from the top in an empty folder, as a reader would. A fence's tag says what to do:
//!
//! | tag | the block is |
//! |---|---|
//! | `xforth FILE`, `forth FILE` | saved as that file |
//! | `diff FILE` | a change to that file |
//! | `console` | commands after `$ `, each with what it prints, where `…` stands for any text |
//! | `text COMMAND` | entries after `> `, which are typed into the command, and what it answers |
//! | `sh` | commands that may need a window, so that only their `xfvm` flags are checked |
//! | `toml`, `lua` | parsed, the second by `luac` |
//! | `rust` | the same as `rust_sample.rs`, which is a test |
//!
//! A line `<!-- $ COMMAND -->` is a command that the reader doesn't see. What the commands put in
//! `pictures/` must be what is in `docs/pictures/`.

use std::fs;

use super::{pages, split};
use crate::support::{Ran, Sandbox, project};

/// `tools/pictures` sets this variable to have the pictures written, not compared.
const REMAKE: &str = "XFVM_REMAKE_PICTURES";

fn shell(folder: &Sandbox, command: &str) -> Ran {
    folder.shell(&format!("exec 2>&1; xfvm() {{ \"$0\" \"$@\"; }}; {command}"))
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else { return pattern == text };
    text.strip_prefix(start)
        .is_some_and(|text| (0..=text.len()).filter_map(|at| text.get(at..)).any(|end| matches(rest, end)))
}

/// A command must fail if the page shows an error, and only then.
fn check(folder: &Sandbox, command: &str, expected: &str) -> Result<(), String> {
    let ran = shell(folder, command);
    let status = i32::from(expected.contains("ERROR"));
    if ran.status == Some(status) && matches(expected.trim_end(), ran.out.trim_end()) {
        return Ok(());
    }
    Err(format!("$ {command}\ngave {:?} and printed:\n{}in place of:\n{expected}", ran.status, ran.out))
}

fn run_commands(folder: &Sandbox, transcript: &str) -> Result<(), String> {
    format!("\n{transcript}").split("\n$ ").skip(1).try_for_each(|step| {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        check(folder, command, expected)
    })
}

fn type_entries(folder: &Sandbox, command: &str, transcript: &str) -> Result<(), String> {
    let (mut typed, mut answers) = (String::new(), String::new());
    for line in transcript.split_inclusive('\n') {
        match line.strip_prefix("> ") {
            Some(entry) => typed += entry,
            None if typed.matches('[').count() > typed.matches(']').count() => typed += line,
            None => answers += line,
        }
    }
    check(folder.write("typed", typed), &format!("{command} <typed"), &answers)
}

fn apply_change(folder: &Sandbox, file: &str, diff: &str) -> Result<(), String> {
    let without = |mark| -> String {
        diff.split_inclusive('\n').filter(|line| !line.starts_with(mark)).map(|line| &line[1..]).collect()
    };
    let (text, old, new) = (String::from_utf8(folder.read(file)).unwrap(), without('+'), without('-'));
    if text.matches(&old).count() != 1 {
        return Err(format!("{file} should hold this once:\n{old}"));
    }
    folder.write(file, text.replace(&old, &new));
    Ok(())
}

/// The command refuses a wrong flag before it gets to `--help`.
fn check_flags(folder: &Sandbox, script: &str) -> Result<(), String> {
    let commands = script.lines().filter(|line| line.starts_with("xfvm "));
    commands
        .map(|line| line.split_once(" #").map_or(line, |(command, _)| command))
        .try_for_each(|command| check(folder, &format!("{command} --help"), "…Usage: xfvm…"))
}

fn check_toml(text: &str) -> Result<(), String> {
    toml::de::DeTable::parse(text).map(drop).map_err(|error| error.to_string())
}

fn check_rust(text: &str) -> Result<(), String> {
    let (_, tested) = include_str!("rust_sample.rs").split_once("\n\n").unwrap();
    match text == tested {
        true => Ok(()),
        false => Err(format!("this is not the code in rust_sample.rs:\n{text}")),
    }
}

fn check_pictures(folder: &Sandbox) -> Result<(), String> {
    for picture in fs::read_dir(folder.path("pictures")).unwrap().map(Result::unwrap) {
        let (made, kept) = (picture.path(), project("docs/pictures").join(picture.file_name()));
        if std::env::var_os(REMAKE).is_some() {
            fs::copy(made, kept).unwrap();
        } else if fs::read(made).ok() != fs::read(&kept).ok() {
            return Err(format!("{} is missing or out of date: run tools/pictures", kept.display()));
        }
    }
    Ok(())
}

fn follow(page: &str) -> Result<(), String> {
    let folder = Sandbox::new();
    fs::create_dir(folder.path("pictures")).unwrap();
    let mut untried = None;
    for (tag, text) in split(page).0 {
        match tag.split_once(' ').unwrap_or((tag, "")) {
            ("console", "") => {
                run_commands(&folder, &text)?;
                untried = None;
            }
            ("sh", "") => check_flags(&folder, &text)?,
            // The programs among these stand alone, and have a test of their own.
            ("xforth" | "forth" | "goforth" | "text", "") => {}
            ("toml", "") => check_toml(&text)?,
            ("lua", "") => check(folder.write("sample.lua", text), "luac -p sample.lua", "")?,
            ("rust", "") => check_rust(&text)?,
            ("text", command) => type_entries(&folder, command, &text)?,
            ("xforth" | "forth", file) => {
                folder.write(file, text);
                untried = Some(file);
            }
            ("diff", file) => {
                apply_change(&folder, file, &text)?;
                untried = Some(file);
            }
            _ => return Err(format!("no block is tagged `{tag}`")),
        }
    }
    match untried {
        Some(file) => Err(format!("no command comes after {file}, to try it")),
        None => check_pictures(&folder),
    }
}

#[test]
#[cfg_attr(windows, ignore = "the pages' commands are for a Unix shell")]
fn following_each_page_gives_what_it_shows() {
    let failures: Vec<_> = pages()
        .iter()
        .filter_map(|(path, page)| Some(format!("{}:\n{}", path.display(), follow(page).err()?)))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

#[test]
#[cfg_attr(windows, ignore = "the pages' commands are for a Unix shell")]
fn a_page_that_is_untrue_is_caught() {
    let program = "```xforth a.xf\n2 3 + .\n```\n";
    follow(&format!("{program}```console\n$ xfvm a.xf\n5.…\n```")).unwrap();
    for rest in [
        "",
        "```console\n$ xfvm a.xf\n6.…\n```",
        "<!-- $ xfvm b.xf -->",
        "```diff a.xf\n-2 4 + .\n```\n<!-- $ xfvm a.xf -->",
        "```text xfvm repl\n> 1\n<0> ok\n```\n<!-- $ xfvm a.xf -->",
        "```sh\nxfvm a.xf --loud\n```\n<!-- $ xfvm a.xf -->",
        "```toml\na = [1\n```\n<!-- $ xfvm a.xf -->",
        "```lua\nf({)\n```\n<!-- $ xfvm a.xf -->",
        "```rust\nfn untested() {}\n```\n<!-- $ xfvm a.xf -->",
        "```xfroth\n```\n<!-- $ xfvm a.xf -->",
    ] {
        assert!(follow(&format!("{program}{rest}")).is_err(), "{rest}");
    }
}
