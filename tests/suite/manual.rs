//! The README and the manual: their samples run, their links lead somewhere, and the page of words is current.

mod rust_sample;
mod walkthrough;

use std::fs;
use std::path::{Path, PathBuf};

use crate::language::printed_lines;
use crate::support::{Sandbox, project};

/// A sample that has frames gets this many.
const FRAMES: &str = "5";

/// The folders of the manual, from the repository's top.
const FOLDERS: [&str; 4] = ["docs", "docs/guide", "docs/reference", "docs/internals"];

fn pages() -> Vec<(PathBuf, String)> {
    let entries = FOLDERS.iter().flat_map(|folder| fs::read_dir(project(folder)).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path()).chain([project("README.md")]);
    let is_page = |path: &PathBuf| path.extension().is_some_and(|it| it == "md");
    paths.filter(is_page).map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// A page's fenced blocks, each with its tag, and the lines outside them. A command in a comment counts as a
/// `console` block that may print anything.
fn split(page: &str) -> (Vec<(&str, String)>, Vec<&str>) {
    let (mut blocks, mut prose, mut open) = (Vec::new(), Vec::new(), None::<(&str, String)>);
    for line in page.lines() {
        match (line.trim_start().strip_prefix("```"), &mut open) {
            (Some(tag), None) => open = Some((tag, String::new())),
            (Some(_), Some(_)) => blocks.extend(open.take()),
            (None, Some((_, code))) => code.extend([line, "\n"]),
            (None, None) => match line.strip_prefix("<!-- $ ").and_then(|rest| rest.strip_suffix(" -->")) {
                Some(command) => blocks.push(("console", format!("$ {command}\n…"))),
                None => prose.push(line),
            },
        }
    }
    assert!(open.is_none(), "a fence is never closed");
    (blocks, prose)
}

/// What a sample's comments say that it prints: `# => a | b`, `\ => a` or `( => a )`.
fn expected(language: &str, code: &str) -> Vec<String> {
    let as_xforth = |line: &str| match language {
        "forth" => line.replace("\\ => ", "# => "),
        "goforth" => line.replace("( => ", "# => ").trim_end_matches(" )").to_owned(),
        _ => line.to_owned(),
    };
    code.lines()
        .flat_map(|line| printed_lines(&as_xforth(line)).map(str::to_owned).collect::<Vec<_>>())
        .collect()
}

fn run_sample(language: &str, code: &str) -> Result<(), String> {
    let sandbox = Sandbox::new();
    let file = sandbox.write("sample", code).path("sample");
    let arguments = ["run", file.to_str().unwrap(), "--lang", language, "--headless", "--frames", FRAMES];
    // Files that a sample names are found from the repository's top folder.
    let output = sandbox.command(&arguments).current_dir(project("")).output().unwrap();
    let (printed, expected) = (String::from_utf8_lossy(&output.stdout), expected(language, code));
    // The Forths print without ending their lines.
    let is_right = match language {
        _ if expected.is_empty() => true,
        "forth" | "goforth" => {
            printed.split_whitespace().eq(expected.iter().flat_map(|it| it.split_whitespace()))
        }
        _ => printed.lines().eq(&expected),
    };
    if output.status.success() && is_right {
        return Ok(());
    }
    Err(format!("{code}printed:\n{printed}{}", String::from_utf8_lossy(&output.stderr)))
}

#[test]
fn every_sample_runs_and_prints_what_it_says() {
    let (mut count, mut failures) = (0, Vec::new());
    for (path, page) in pages() {
        for (tag, code) in split(&page).0 {
            if ["xforth", "forth", "goforth"].contains(&tag) {
                count += 1;
                failures
                    .extend(run_sample(tag, &code).err().map(|why| format!("{}:\n{why}", path.display())));
            }
        }
    }
    assert!(count > 0 && failures.is_empty(), "\n{}", failures.join("\n\n"));
}

#[test]
fn the_checker_has_no_false_alarm_for_the_samples() {
    let sandbox = Sandbox::new();
    let pages = pages();
    for (index, (tag, code)) in pages.iter().flat_map(|(_, page)| split(page).0).enumerate() {
        match tag {
            "xforth" => _ = sandbox.write(&format!("{index}.xf"), code),
            "forth" => _ = sandbox.write(&format!("{index}.fs"), code),
            _ => {}
        }
    }
    let mut command = sandbox.command(&["check", sandbox.path("").to_str().unwrap()]);
    let output = command.current_dir(project("")).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    // The language's page shows this pitfall on purpose.
    let shown = "warning: with: The body uses none of the names, so the values stay on the stack";
    let findings = printed.lines().filter(|line| line.starts_with("warning") || line.starts_with("ERROR"));
    assert!(findings.eq([shown]), "{printed}");
}

/// The targets of a line's links and pictures, outside its code.
fn links(line: &str) -> Vec<String> {
    let text: String = line.split('`').step_by(2).collect();
    let between =
        |start, end| text.split(start).skip(1).filter_map(move |rest| Some(rest.split_once(end)?.0));
    between("](", ')').chain(between("src=\"", '"')).map(str::to_owned).collect()
}

/// Whether a page has a heading that a link's `#anchor` names.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    let anchor_of = |heading: &str| {
        let kept = |letter: char| letter.is_alphanumeric() || " -_".contains(letter);
        heading.trim_start_matches('#').trim().to_lowercase().replace(|it| !kept(it), "").replace(' ', "-")
    };
    split(&fs::read_to_string(page).unwrap())
        .1
        .iter()
        .any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}

#[test]
fn every_relative_link_and_picture_exists() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        for link in split(&page).1.into_iter().flat_map(links).filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_anchor(&target, anchor)) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "\n{}", broken.join("\n"));
}

#[test]
fn the_readme_and_the_index_list_every_page() {
    for index in [project("README.md"), project("docs/README.md")] {
        let text = fs::read_to_string(&index).unwrap();
        let rows = text.lines().filter(|line| line.starts_with('|'));
        let listed: Vec<_> = rows.flat_map(links).map(|link| index.with_file_name(link)).collect();
        for (path, _) in pages().iter().filter(|(path, _)| !path.ends_with("README.md")) {
            assert!(listed.contains(path), "{} has no row for {}", index.display(), path.display());
        }
    }
}

#[test]
fn each_page_of_the_guide_leads_to_the_next() {
    let index = fs::read_to_string(project("docs/README.md")).unwrap();
    let listed: Vec<_> = index.lines().filter(|line| line.starts_with('|')).flat_map(links).collect();
    let guide: Vec<_> = listed.iter().filter_map(|link| link.strip_prefix("guide/")).collect();
    assert!(guide.len() > 10);
    for pair in guide.windows(2) {
        let page = fs::read_to_string(project("docs/guide").join(pair[0])).unwrap();
        assert_eq!(links(page.lines().last().unwrap()), [pair[1]], "the last line of {}", pair[0]);
    }
}

#[test]
fn the_cheat_sheets_stack_effects_are_those_of_the_words() {
    let [sheet, words] = ["docs/reference/cheat-sheet.md", "docs/reference/words.md"]
        .map(|it| fs::read_to_string(project(it)).unwrap());
    let (_, lines) = split(&sheet);
    let effects: Vec<_> =
        lines.iter().flat_map(|line| line.split('`')).filter(|it| it.ends_with(" )")).collect();
    assert!(effects.len() > 30);
    for effect in effects {
        assert!(words.contains(&format!("`{effect}`")), "{effect}");
    }
}

#[test]
fn the_page_of_words_is_current() {
    let page = fs::read_to_string(project("docs/reference/words.md")).unwrap();
    assert!(page == Sandbox::new().run(&["words", "--markdown"]).ok(), "run tools/generate");
}

#[test]
fn each_error_codes_example_gives_that_code() {
    let page = fs::read_to_string(project("docs/reference/errors.md")).unwrap();
    let row = |line: &str| {
        let (code, rest) = line.strip_prefix("| -")?.split_once(' ')?;
        let example = rest.strip_suffix("` |")?.rsplit_once('`')?.1;
        Some(format!("[ {example} ] try .  # => -{code}.0\n"))
    };
    let program: String = page.lines().filter_map(row).collect();
    assert!(program.lines().count() > 10);
    run_sample("xforth", &program).unwrap_or_else(|why| panic!("{why}"));
}
