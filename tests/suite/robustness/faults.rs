//! When the computer fails, nothing stored is lost. `headless.rs`, `window.rs` and `repl.rs` try Ctrl-C.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use super::{names_in, run};
use crate::support::{Ran, Sandbox, eventually};

/// Everything that it writes is over a kilobyte, and differs with the seed.
const GAME: &str = r#"
    runs: load 0 default 1 + dup .  runs: swap save
    noise: [ 1000 [ random ] times ] collect save
    "level.bin" file-bytes 2drop  440 60 tone
    0 9000 [ 56 rnd poke ] loop"#;

/// Each kind of file that the command writes, with the arguments that write it.
const WRITES: [(&str, &str); 6] = [
    ("out/game.xfb", "build game.xf -o out/game.xfb"),
    ("out/game.png", "shot game.xf -o out/game.png"),
    ("out/game.wav", "game.xf --headless --wav out/game.wav"),
    ("out/game.gif", "game.xf --headless --gif out/game.gif"),
    ("out/cart-game.save", "game.xf --headless --save-dir out"),
    ("out/game.txt", "game.xf --headless --save-dir out --record out/game.txt"),
];

/// Has `attempt` fail at writing each kind of file over a good one.
fn write_over_good_files(attempt: impl Fn(&Sandbox, &str, &str)) {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", GAME).write("level.bin", [1; 2_000]).write("out/.keep", "");
    for (file, arguments) in WRITES {
        sandbox.shell(&format!("\"$0\" {arguments}")).ok();
        let good = sandbox.read(file);
        attempt(&sandbox, file, arguments);
        assert!(sandbox.read(file) == good, "{file}");
    }
}

#[test]
fn a_full_disk_is_reported_and_leaves_the_old_file_and_no_other() {
    write_over_good_files(|sandbox, file, arguments| {
        let before = names_in(sandbox, "out");
        let ran = sandbox.shell(&format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {arguments}"));
        ran.fails(status_on_losing(file), &[file, "File too large"]);
        assert_eq!(names_in(sandbox, "out"), before);
    });
}

/// A game plays on without its saves.
fn status_on_losing(file: &str) -> i32 {
    (!file.ends_with(".save")).into()
}

#[test]
fn a_process_that_is_killed_in_the_middle_of_a_write_leaves_the_old_file() {
    write_over_good_files(|sandbox, file, arguments| {
        // The system kills it at the write that goes past this size.
        let ran = sandbox.shell(&format!("ulimit -c 0; ulimit -f 1; exec \"$0\" {arguments}"));
        assert_eq!(ran.status, None, "{file}");
    });
}

#[test]
fn a_read_only_folder_is_reported() {
    let programs = Sandbox::new();
    let set_mode = |path, mode| fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
    // Root can write anywhere, so it runs a copy of the command as someone else.
    let is_root = programs.path("").metadata().unwrap().uid() == 0;
    programs.shell("ln \"$0\" xfvm || cp \"$0\" xfvm").ok();
    set_mode(programs.path(""), 0o755);
    write_over_good_files(|sandbox, file, arguments| {
        set_mode(sandbox.path(""), 0o755);
        set_mode(sandbox.path("out"), 0o555);
        let mut command = sandbox.command_of(programs.path("xfvm"), &Vec::from_iter(arguments.split(' ')));
        if is_root {
            command.uid(65_534);
        }
        let ran = Ran::from(command.output().unwrap());
        set_mode(sandbox.path("out"), 0o755);
        ran.fails(status_on_losing(file), &[file, "Permission denied"]);
    });
}

#[test]
fn what_was_saved_before_a_kill_is_there_and_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", r#"[ id: "a" ] cart  update: [ a: frame save  b: 2e4 frame filled save ] con"#);
    sandbox.write("b.xf", r#"[ id: "a" ] cart  a: load  b: load last  == .  a: load 0 > ."#);
    let mut game = sandbox.command(&["a.xf", "--headless", "--save-dir", "."]).spawn().unwrap();
    eventually("the save", || sandbox.path("cart-a.save").exists().then_some(()));
    game.kill().and_then(|()| game.wait()).unwrap();
    let ran = sandbox.run(&["b.xf", "--save-dir", "."]);
    assert_eq!((&ran.out[..], &ran.err[..]), ("True\nTrue\n", ""));
}

#[test]
fn two_copies_of_a_game_keep_what_each_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", "input dup save  flip  input drop");
    let script = r#"copy() {
          { echo "$1"; for _ in $(seq 3000); do [ -e cart-a.save ] && break; sleep 0.02; done; } |
            "$0" a.xf --headless --save-dir .
        }
        copy one & copy two & copy three & wait"#;
    assert_eq!(sandbox.shell(script).err, "");
    sandbox.write("a.xf", r#"[ "one" "two" "three" ] [ load ] map ."#);
    assert_eq!(sandbox.run(&["a.xf", "--save-dir", "."]).ok(), "[ \"one\" \"two\" \"three\" ]\n");
}

#[test]
fn a_closed_standard_output_ends_the_program_and_keeps_its_saves() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", "runs: runs: load 0 default 1 + save  [ 1 . ] forever");
    for arguments in [&["a.xf", "--save-dir", "."][..], &["info", "a.xf"], &["disasm", "a.xf"], &["words"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!(
            Ran::from(output),
            Ran { status: Some(0), out: "".into(), err: "".into() },
            "{arguments:?}"
        );
    }
    if cfg!(target_os = "linux") {
        sandbox.shell("\"$0\" a.xf >/dev/full").fails(1, &["Can't print", "No space left"]);
        sandbox.shell("\"$0\" eval oops 2>/dev/full").fails(1, &[]);
    }
    sandbox.shell("\"$0\" eval '1 . key .' <&- >&- 2>&-").ok();
    assert_eq!(sandbox.write("a.xf", "runs: load .").run(&["a.xf", "--save-dir", "."]).ok(), "1.0\n");
}

#[test]
fn what_was_saved_before_an_error_or_a_time_out_is_kept() {
    let sandbox = Sandbox::new();
    for (count, ending) in [(1, "oops"), (2, "[ ] forever"), (3, "[ oops ] spawn await")] {
        sandbox.write("a.xf", format!("runs: load 0 default 1 + dup .  runs: swap save  {ending}"));
        let ran = sandbox.run(&["a.xf", "--save-dir", ".", "--timeout", "1"]);
        assert_eq!((ran.status, ran.out), (Some(1), format!("{count}.0\n")));
    }
}

#[test]
fn a_job_that_fails_or_never_ends_holds_nothing_else_up() {
    let others = "[ [ ] forever ] spawn  [ oops ] spawn  [ f: [ f 1 ] con f ] spawn  [ 6 7 * ] spawn await .";
    assert_eq!(run(others, &[]).ok(), "42.0\n");
    for wait in ["await", "done?", "[ ] on-done", "[ ] on-done  update: [ ] con"] {
        run(&format!("[ [ ] forever ] spawn {wait}"), &["--timeout", "0.2"]).fails(1, &["Timed out"]);
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "window", feature = "audio"))]
fn the_game_plays_on_when_its_sound_device_dies() {
    let desktop = crate::window::desktop::Desktop::new();
    let sink = r#"type file; slave.pcm { type null }; file "|head -c 9000 >>heard"; format "raw""#;
    desktop.files.write("alsa.conf", format!("pcm.!default {{ {sink} }}"));
    let game = desktop.play(r#"update: [ 440 1 tone  a: btnp [ "alive" . ] when ] con"#, "");
    game.says("stderr", "sound");
    game.xdotool("key z");
    game.says("stdout", "alive");
    assert_eq!(game.close(), Some(0));
    assert!(desktop.read("stderr").lines().count() == 1 && desktop.files.read("heard").len() >= 9_000);
}
