//! The command in a terminal of its own, which a private tmux server gives it.

use std::process::Command;

use crate::support::{Sandbox, eventually};

pub struct Terminal<'a>(&'a Sandbox);

impl<'a> Terminal<'a> {
    /// Starts `xfvm` with these arguments, and waits for its prompt.
    pub fn start(sandbox: &'a Sandbox, arguments: &str, display: Option<&str>) -> Self {
        let script = format!(
            "trap : INT; before=$(stty -g); \"$0\" {arguments}; status=$?
             [ \"$before\" = \"$(stty -g)\" ] && echo \"tidy exit $status\"; exec sleep 600"
        );
        let command = sandbox.command(&[]);
        let mut tmux = Self::tmux(sandbox);
        for (name, value) in command.get_envs() {
            match value {
                Some(value) => tmux.env(name, value),
                None => tmux.env_remove(name),
            };
        }
        tmux.envs(display.map(|display| ("DISPLAY", display)))
            .env_remove("NO_COLOR")
            .current_dir(sandbox.path(""));
        tmux.args(["new-session", "-d", "-x", "100", "-y", "80", "sh", "-c", &script])
            .arg(command.get_program());
        // A server that is shutting down turns new sessions away.
        eventually("tmux", || tmux.output().expect("these tests need tmux").status.success().then_some(()));
        let terminal = Self(sandbox);
        terminal.shows("\n>");
        terminal
    }

    fn tmux(sandbox: &Sandbox) -> Command {
        let mut tmux = Command::new("tmux");
        tmux.env_remove("TMUX").args(["-f", "/dev/null", "-S"]).arg(sandbox.path("tmux"));
        tmux
    }

    /// Each is text, or the name of a key such as `Enter` or `C-c`.
    pub fn keys(&self, keys: &[&str]) {
        assert!(Self::tmux(self.0).arg("send-keys").args(keys).status().unwrap().success());
    }

    /// Types a line once the prompt is there, and waits for some text.
    #[track_caller]
    pub fn enter(&self, line: &str, awaited: &str) {
        eventually("the prompt", || self.screen(false).trim_end().ends_with("\n>").then_some(()));
        self.keys(&[line, "Enter"]);
        self.shows(awaited);
    }

    pub fn screen(&self, with_colour: bool) -> String {
        let flags = if with_colour { "-pe" } else { "-p" };
        String::from_utf8(Self::tmux(self.0).args(["capture-pane", flags]).output().unwrap().stdout).unwrap()
    }

    #[track_caller]
    pub fn shows(&self, text: &str) {
        eventually(text, || self.screen(false).contains(text).then_some(()));
    }

    /// Waits for the command to end with this status, and with the terminal's modes as it found them.
    #[track_caller]
    pub fn ends_tidily(self, status: i32) {
        self.shows(&format!("tidy exit {status}"));
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("{}", self.screen(false).trim_end());
        }
        let _ = Self::tmux(self.0).arg("kill-server").status();
    }
}
