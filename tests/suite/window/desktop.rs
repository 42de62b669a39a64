//! A private X server, and the command running on it.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Deref;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use image::RgbImage;

use crate::support::{Ran, Sandbox, eventually};

/// A child process that does not outlive its test.
pub struct Process(Child);

impl Process {
    fn signal(&self, name: &str) {
        Command::new("sh").arg("-c").arg(format!("kill -s {name} {}", self.0.id())).status().unwrap();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    server: Process,
    number: String,
    pub files: Sandbox,
}

impl Desktop {
    pub fn new() -> Self {
        Self::of_size(1000, 800)
    }

    pub fn of_size(width: u32, height: u32) -> Self {
        let server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                &format!("{width}x{height}x24"),
                "-nolisten",
                "tcp",
                "-noreset",
            ])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Process(server.expect("these tests need Xvfb, which tools/test installs"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { server, number: number.trim().to_owned(), files: Sandbox::new() }
    }

    pub fn display(&self) -> String {
        format!(":{}", self.number)
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.files.read(name)).into_owned()
    }

    fn tool(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).env("DISPLAY", self.display());
        command
    }

    /// Runs one of the X tools, and gives what it prints.
    #[track_caller]
    pub fn run(&self, program: &str, arguments: &str) -> String {
        Ran::from(self.tool(program, arguments).output().expect("tools/test installs it")).ok()
    }

    #[track_caller]
    pub fn xdotool(&self, arguments: &str) {
        self.run("xdotool", arguments);
    }

    pub fn start_window_manager(&self) -> Process {
        let when_ready = format!("touch {}", self.files.path("managed").display());
        let mut command = self.files.command_of("openbox", &["--startup", &when_ready]);
        let manager =
            command.env("DISPLAY", self.display()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let manager = Process(manager.expect("this test needs Openbox, which tools/test installs"));
        eventually("the window manager", || self.files.path("managed").exists().then_some(()));
        manager
    }

    /// Ends the server with no word to its clients.
    pub fn end_display(&self) {
        self.server.signal("TERM");
    }

    /// Runs `game.xf`, which is given this source.
    pub fn start(&self, source: &str, flags: &str) -> Game<'_> {
        self.files.write("game.xf", source);
        self.start_command(&format!("run game.xf {flags}"))
    }

    fn start_command(&self, arguments: &str) -> Game<'_> {
        self.start_program(Path::new(env!("CARGO_BIN_EXE_xfvm")), arguments)
    }

    fn start_program(&self, program: &Path, arguments: &str) -> Game<'_> {
        let mut command = self.files.command_of(program, &[]);
        command.args(arguments.split_whitespace()).env("DISPLAY", self.display());
        command.env("ALSA_CONFIG_PATH", self.files.path("alsa.conf"));
        command.stdout(File::create(self.files.path("stdout")).unwrap());
        command.stderr(File::create(self.files.path("stderr")).unwrap());
        Game {
            process: Process(command.spawn().unwrap()),
            window: Window { desktop: self, id: String::new() },
        }
    }

    /// Starts a game, and waits until its window has the focus.
    pub fn play(&self, source: &str, flags: &str) -> Game<'_> {
        self.focus(self.start(source, flags))
    }

    /// The same, for `xfvm` with any arguments.
    pub fn open(&self, arguments: &str) -> Game<'_> {
        self.focus(self.start_command(arguments))
    }

    /// The same, for an exported game.
    pub fn open_export(&self, name: &str, arguments: &str) -> Game<'_> {
        self.focus(self.start_program(&self.files.path(name), arguments))
    }

    fn focus<'a>(&'a self, mut game: Game<'a>) -> Game<'a> {
        game.window = eventually("the window", || {
            assert!(game.process.0.try_wait().unwrap().is_none(), "xfvm ended: {}", self.read("stderr"));
            self.find_window()
        });
        game.xdotool("windowfocus --sync WINDOW");
        game
    }

    /// Waits for the window of an `xfvm` that something else has started.
    pub fn window(&self) -> Window<'_> {
        eventually("the window", || self.find_window())
    }

    fn find_window(&self) -> Option<Window<'_>> {
        let found = self.tool("xdotool", "search --onlyvisible --class ^(xfvm|game)$").output().unwrap();
        let id = String::from_utf8(found.stdout).unwrap().lines().next()?.to_owned();
        Some(Window { desktop: self, id })
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // Asked nicely, the server removes its socket.
        self.server.signal("TERM");
        let _ = self.server.0.wait();
    }
}

pub struct Game<'a> {
    process: Process,
    window: Window<'a>,
}

impl Game<'_> {
    pub fn signal(&self, name: &str) {
        self.process.signal(name);
    }

    #[track_caller]
    pub fn status(mut self) -> Option<i32> {
        eventually("xfvm to end", || self.process.0.try_wait().unwrap()).code()
    }

    #[track_caller]
    pub fn close(self) -> Option<i32> {
        let _connection = self.window.ask_to_close();
        self.status()
    }
}

impl<'a> Deref for Game<'a> {
    type Target = Window<'a>;

    fn deref(&self) -> &Window<'a> {
        &self.window
    }
}

pub struct Window<'a> {
    desktop: &'a Desktop,
    id: String,
}

impl Window<'_> {
    /// `WINDOW` in the arguments stands for the game's window.
    pub fn xdotool(&self, arguments: &str) {
        self.desktop.xdotool(&arguments.replace("WINDOW", &self.id));
    }

    /// Presses each `+code` and releases each `-code`, through XTEST. xdotool would change the group.
    pub fn move_keys(&self, keycodes: &str) {
        let mut server = self.connect();
        let query_extension = [&[98, 0, 4, 0, 5, 0, 0, 0][..], b"XTEST\0\0\0"].concat();
        let xtest = ask(&mut server, &query_extension)[9];
        for word in keycodes.split_whitespace() {
            let kind = if word.starts_with('+') { 2 } else { 3 };
            let fake_input = [xtest, 2, 9, 0, kind, word[1..].parse().unwrap()];
            server.write_all(&[&fake_input[..], &[0; 30]].concat()).unwrap();
        }
        // The answer shows that the server has read them all.
        ask(&mut server, &query_extension);
    }

    pub fn property(&self, name: &str) -> String {
        self.desktop.run("xprop", &format!("-id {} {name}", self.id))
    }

    pub fn title(&self) -> String {
        let output = self.desktop.tool("xdotool", "getwindowname").arg(&self.id).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim_end().to_owned()
    }

    /// Waits for a capture of the window to pass a test.
    #[track_caller]
    pub fn shows(&self, what: &str, test: impl Fn(&RgbImage) -> bool) -> RgbImage {
        eventually(what, || {
            let arguments = format!("-silent -window {} -quality 10 png24:-", self.id);
            let png = self.desktop.tool("import", &arguments).output().expect("ImageMagick is needed").stdout;
            Some(image::load_from_memory(&png).ok()?.into_rgb8()).filter(&test)
        })
    }

    /// Waits for text on `stdout` or `stderr`, and gives all that is there.
    #[track_caller]
    pub fn says(&self, stream: &str, text: &str) -> String {
        eventually(text, || Some(self.desktop.read(stream)).filter(|said| said.contains(text)))
    }

    fn connect(&self) -> UnixStream {
        let mut server = UnixStream::connect(format!("/tmp/.X11-unix/X{}", self.desktop.number)).unwrap();
        server.write_all(b"l\0\x0B\0\0\0\0\0\0\0\0\0").unwrap();
        let mut greeting = [0; 8];
        server.read_exact(&mut greeting).unwrap();
        server
            .read_exact(&mut vec![0; 4 * usize::from(u16::from_le_bytes([greeting[6], greeting[7]]))])
            .unwrap();
        server
    }

    /// Clicks the close button. There is no window manager to ask, so this sends its message itself.
    /// The server may drop the message if the connection is closed first.
    pub fn ask_to_close(&self) -> UnixStream {
        let mut server = self.connect();
        let (protocols, delete) = (atom(&mut server, "WM_PROTOCOLS"), atom(&mut server, "WM_DELETE_WINDOW"));
        let window: u32 = self.id.parse().unwrap();
        let (send_event, client_message) = (25 | 11 << 16, 33 | 32 << 8);
        let request = [send_event, window, 0, client_message, window, protocols, delete, 0, 0, 0, 0];
        server.write_all(request.map(u32::to_le_bytes).as_flattened()).unwrap();
        server
    }
}

/// The X protocol's InternAtom, for a name whose length is a multiple of four.
fn atom(server: &mut UnixStream, name: &str) -> u32 {
    let length = name.len() as u8;
    let reply = ask(server, &[&[16, 0, 2 + length / 4, 0, length, 0, 0, 0], name.as_bytes()].concat());
    u32::from_le_bytes([reply[8], reply[9], reply[10], reply[11]])
}

/// Sends a request, and gives its reply. Events that come first are skipped.
fn ask(server: &mut UnixStream, request: &[u8]) -> [u8; 32] {
    server.write_all(request).unwrap();
    let mut reply = [u8::MAX; 32];
    while reply[0] > 1 {
        server.read_exact(&mut reply).unwrap();
    }
    reply
}
