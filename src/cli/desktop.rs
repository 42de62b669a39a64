//! `xfvm desktop`.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use super::{Failure, Outcome};
use crate::Error;
use crate::platform::{files, terminal};

#[derive(clap::Args)]
pub struct Options {
    /// Take them out again
    #[arg(long)]
    remove: bool,
}

/// Each file's place in the user's data folder, and its text.
const FILES: [(&str, &str); 3] = [
    ("applications/xfvm.desktop", include_str!("../../tools/desktop/xfvm.desktop")),
    ("icons/hicolor/scalable/apps/xfvm.svg", include_str!("../../tools/desktop/xfvm.svg")),
    ("mime/packages/xfvm.xml", include_str!("../../tools/desktop/xfvm.xml")),
];

/// The programs that make a desktop notice the files, each with its folder and its Debian package.
const INDEXERS: [(&str, &str, &str); 2] = [
    ("update-mime-database", "mime", "shared-mime-info"),
    ("update-desktop-database", "applications", "desktop-file-utils"),
];

pub(super) fn run(options: &Options) -> Outcome {
    if cfg!(any(windows, target_os = "macos")) {
        return Err(Failure::Usage(Error::new("Desktop entries are for Linux and the BSDs")));
    }
    let folder = dirs::data_dir().ok_or_else(|| Error::new("There is no data folder, as HOME is not set"))?;
    // A desktop's PATH often lacks the folder that cargo installs to.
    let program = env::current_exe().ok().and_then(|path| path.to_str().map(quoted));
    let exec = format!("Exec={} ", program.as_deref().unwrap_or("xfvm"));
    for (name, text) in FILES {
        let path = folder.join(name);
        let outcome = match options.remove {
            true if !path.exists() => continue,
            true => fs::remove_file(&path).map(|()| "Removed"),
            false => write(&path, &text.replace("Exec=xfvm ", &exec)).map(|()| "Wrote"),
        };
        let done = outcome.map_err(|cause| Error::new(format!("{}: {cause}", path.display())))?;
        terminal::say(&format!("{done} {}\n", path.display()))?;
    }
    for (indexer, name, package) in INDEXERS.into_iter().filter(|(_, name, _)| folder.join(name).is_dir()) {
        let status = Command::new(indexer).arg(folder.join(name)).stderr(Stdio::null()).status();
        if !status.is_ok_and(|status| status.success()) {
            let warning =
                Error::new(format!("{indexer} could not be run, so carts may not open from a file manager"));
            terminal::warn(&warning.hint(format!("it is in the package {package}")));
        }
    }
    Ok(())
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    files::write(path, text.as_bytes())
}

/// An argument of `Exec`, which is unescaped twice: as a string, and then as a command line.
fn quoted(argument: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '`' | '$' => format!(r"\\{letter}"),
        '\\' => r"\\\\".into(),
        '%' => "%%".into(),
        '\n' => r"\n".into(),
        _ => letter.into(),
    };
    format!("\"{}\"", argument.chars().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_path_keeps_its_meaning_in_a_desktop_entry() {
        assert_eq!(super::quoted(r#"/Zoë 5%/$a"\b"#), r#""/Zoë 5%%/\\$a\\"\\\\b""#);
    }
}
