//! What the tests share.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// A path inside the repository.
pub fn project(path: &str) -> PathBuf {
    // Under Wine, the path that was compiled in has no drive.
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// Waits for a condition. The limit is only there to end a test that has failed.
#[track_caller]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// What a run of the command gave.
#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

/// Spells the paths in some text as Unix does, so that one expectation serves every system.
pub fn with_slashes(text: &str) -> String {
    let has_extension = |name: &str| name.split('.').skip(1).any(|it| it.starts_with(char::is_alphabetic));
    let is_path = |word: &str| word.rsplit_once('\\').is_some_and(|(_, name)| has_extension(name));
    let respell = |word: &str| match cfg!(windows) && is_path(word) {
        true => word.replace('\\', "/"),
        false => word.to_owned(),
    };
    text.split_inclusive(char::is_whitespace).map(respell).collect()
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: Vec<u8>| with_slashes(&String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    /// Checks that it succeeded, and gives what it printed.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    /// Checks the exit status and that the error holds each of `parts`, and gives the error.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> String {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        }
        self.err
    }
}

/// A working directory and home of a test's own, with no display.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        self.command_of(env!("CARGO_BIN_EXE_xfvm"), arguments)
    }

    /// Runs a shell script, in which `"$0"` is the command. A test that does so is for Unix only.
    pub fn shell(&self, script: &str) -> Ran {
        self.command_of("sh", &["-c", script, env!("CARGO_BIN_EXE_xfvm")]).output().unwrap().into()
    }

    pub fn command_of(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("HOME", self.path("home"))
            .stdin(Stdio::null());
        // These make Windows and macOS like Linux, where the home and a lack of DISPLAY are enough.
        if !cfg!(target_os = "linux") {
            command.env("XFVM_NO_DISPLAY", "1");
        }
        command.env("XDG_CONFIG_HOME", self.path("home/.config"));
        command.env("XDG_DATA_HOME", self.path("home/.local/share"));
        for name in ["DISPLAY", "WAYLAND_DISPLAY", "XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_RUNTIME_DIR"] {
            command.env_remove(name);
        }
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &str) -> Ran {
        let mut command = self.command(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The program may end without reading it.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        child.wait_with_output().unwrap().into()
    }
}
