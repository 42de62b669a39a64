//! `xfvm run --headless` and `xfvm shot`.

use crate::support::{Ran, Sandbox};

const DOT: &str = "x: 0 var  update: [ right: btn [ x 2 += ] when ] con  draw: [ 0 cls  x @ 5 7 pset ] con";

fn with_game(source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", source);
    sandbox
}

fn xfvm(sandbox: &Sandbox, arguments: &str) -> Ran {
    sandbox.run(&arguments.split(' ').collect::<Vec<_>>())
}

/// The size of a PNG, and the places that are not black.
fn lit(sandbox: &Sandbox, name: &str) -> ((u32, u32), Vec<(u32, u32)>) {
    let image = image::load_from_memory(&sandbox.read(name)).unwrap().into_rgb8();
    let places = image.enumerate_pixels().filter(|(_, _, pixel)| pixel.0 != [0; 3]).map(|(x, y, _)| (x, y));
    (image.dimensions(), places.collect())
}

fn wav_frames(sandbox: &Sandbox, name: &str) -> u32 {
    hound::WavReader::open(sandbox.path(name)).unwrap().len() / 800
}

#[test]
fn shot_saves_the_frame_that_is_asked_for() {
    let sandbox = with_game(DOT);
    sandbox.write("moves.txt", "10 +right\n25 -right");
    xfvm(&sandbox, "shot game.xf -o first.png").ok();
    assert_eq!(lit(&sandbox, "first.png"), ((256, 240), vec![(0, 5)]));
    xfvm(&sandbox, "shot game.xf -o later.png --frame 12 --input moves.txt --scale 2").ok();
    assert_eq!(lit(&sandbox, "later.png"), ((512, 480), vec![(12, 10), (13, 10), (12, 11), (13, 11)]));
    xfvm(&sandbox, "game.xf --headless --frames 12 --input moves.txt --scale 2 --screenshot run.png").ok();
    assert_eq!(sandbox.read("run.png"), sandbox.read("later.png"));
}

#[test]
fn the_picture_of_a_program_that_has_ended_is_every_later_frame() {
    for source in ["3 4 7 pset", "3 4 7 pset quit"] {
        let sandbox = with_game(source);
        xfvm(&sandbox, "shot game.xf -o out.png --frame 99999999999").ok();
        assert_eq!(lit(&sandbox, "out.png").1, [(3, 4)]);
    }
}

#[test]
fn captures_last_as_long_as_the_run_or_its_sound() {
    let sandbox = with_game("8 cls  440 30 tone");
    xfvm(&sandbox, "run game.xf --headless --frames 120 --wav long.wav --gif long.gif").ok();
    assert_eq!(wav_frames(&sandbox, "long.wav"), 120);
    let mut gif = gif::Decoder::new(std::fs::File::open(sandbox.path("long.gif")).unwrap()).unwrap();
    let delays = std::iter::from_fn(|| gif.read_next_frame().unwrap().map(|frame| frame.delay));
    assert_eq!(delays.sum::<u16>(), 200);
    xfvm(&sandbox, "run game.xf --headless --wav tone.wav").ok();
    assert!((30..40).contains(&wav_frames(&sandbox, "tone.wav")));
}

#[test]
fn the_seed_is_zero_unless_a_script_or_a_flag_gives_one() {
    let sandbox = with_game("1000000 rnd .");
    sandbox.write("seeded.txt", "seed 7");
    let drawn = |flags: &str| xfvm(&sandbox, &format!("run game.xf --headless{flags}")).ok();
    assert_eq!(drawn(""), drawn(" --seed 0 --input seeded.txt"));
    assert_eq!(drawn(" --seed 7"), drawn(" --input seeded.txt"));
    assert_ne!(drawn(""), drawn(" --seed 7"));
}

#[test]
fn a_recording_brings_its_seed_saves_jobs_and_length() {
    let sandbox = with_game(
        r#""runs" load 0 default 1 + dup . "runs" swap save
           [ 1000 rnd ] spawn [ . frame . ] on-done
           update: [ a: btn [ frame . ] when ] con"#,
    );
    sandbox.write("moves.txt", "4 +a");
    let run = |flags: &str| xfvm(&sandbox, &format!("run game.xf --headless {flags}"));
    assert_eq!([run("--frames 1").ok(), run("--frames 1 --save-dir saves").ok()], ["1.0\n"; 2]);
    let first = run("--frames 5 --seed 3 --save-dir saves --input moves.txt --record run.txt").ok();
    assert!(first.starts_with("2.0\n") && first.ends_with("\n2.0\n4.0\n5.0\n"), "{first}");

    let replay = run("--input run.txt --save-dir saves --record again.txt");
    assert_eq!(replay, Ran { status: Some(0), out: first, err: String::new() });
    assert_eq!(sandbox.read("again.txt"), sandbox.read("run.txt"));
    assert_eq!(run("--frames 1 --save-dir saves").ok(), "3.0\n", "a replay leaves the saves alone");

    sandbox.write("game.xf", DOT);
    run("--input run.txt").fails(0, &["warning: The recording was made with another cart"]);
}

#[test]
fn a_frame_that_takes_too_long_says_where_it_was_and_writes_no_picture() {
    let sandbox = with_game("spin: [\n[ ] forever ] con\nupdate: [ spin ] con");
    sandbox.write("out.png", "earlier");
    for command in ["shot game.xf -o out.png", "run game.xf --headless --screenshot out.png"] {
        xfvm(&sandbox, &format!("{command} --timeout 0.5"))
            .fails(1, &["ERROR: Timed out: frame 1", "game.xf:2:"]);
        assert_eq!(sandbox.read("out.png"), b"earlier");
    }
}

#[test]
fn with_no_display_only_a_program_that_needs_one_fails() {
    let sandbox = with_game("1 . 0 cls 2 .");
    assert_eq!(xfvm(&sandbox, "eval 5").ok(), "");
    // No display at all, and one whose name is not valid.
    for display in ["", "none"] {
        let output =
            sandbox.command(&["game.xf", "--wav", "out.wav"]).env("DISPLAY", display).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b"1.0\n"[..]), "{said}");
        assert!(
            said.starts_with("ERROR: Can't open a window") && said.matches("ERROR").count() == 1,
            "{said}"
        );
        assert!(said.contains("--headless") && said.contains("xfvm shot"), "{said}");
        assert!(!sandbox.path("out.wav").exists());
    }
    xfvm(&sandbox, "eval 5 --window").fails(2, &["Can't open a window"]);
}

#[test]
fn without_a_window_or_a_script_text_comes_from_standard_input() {
    let ran = with_game("0 cls input . key .").run_with_input(&["game.xf", "--headless"], "hello\n");
    assert_eq!(ran.ok(), "hello\n-1.0\n");
}

#[test]
fn bad_flags_and_paths_are_refused_before_the_program_runs() {
    let sandbox = with_game("1 .");
    for (flags, status, part) in [
        ("--frames 0", 2, "count from 1"),
        ("--scale 0", 2, "from 1 to 16"),
        ("--scale 17", 2, "from 1 to 16"),
        ("--timeout nan", 2, "number of seconds"),
        ("--timeout 1e300", 2, "number of seconds"),
        ("--screenshot absent/a.png", 1, "absent/a.png: Can't write"),
        ("--record .", 1, ".: Can't write"),
        ("--wav absent/a.wav", 1, "absent/a.wav: Can't write"),
        ("--gif absent/a.gif", 1, "absent/a.gif: Can't write"),
    ] {
        let ran = xfvm(&sandbox, &format!("run game.xf --headless {flags}"));
        assert_eq!(ran.out, "", "{flags}");
        ran.fails(status, &[part]);
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_finishes_the_recording_and_the_captures() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let sandbox = with_game("\"started\" .  [ flip ] forever");
    let mut command = sandbox.command(&["game.xf", "--headless", "--record", "run.txt", "--wav", "run.wav"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    Command::new("sh").arg("-c").arg(format!("kill -s INT {}", child.id())).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert!(
        sandbox.read("run.txt").ends_with(format!("\n{} end\n", wav_frames(&sandbox, "run.wav")).as_bytes())
    );
}
