//! A program can be stopped anywhere, copied, and taken up again.

use std::fs;
use std::path::Path;

use super::*;
use crate::Status;
use crate::vm::engine::flow::Deadline;

/// Each is deep inside something when its frames end.
const LOOPERS: [(&str, Language); 5] = [
    ("down: [ dup 0 > [ dup 1 - down + ] [ flip 9 rnd + ] if ] con  [ 40 down . ] forever", Language::XForth),
    ("[ [ [ 3 1 2 ] [ flip 9 rnd * ] sort-by .  1 throw ] try . ] forever", Language::XForth),
    (
        "3 [ [ [ 9 rnd .  2 rnd floor 1 + wait ] forever ] task drop ] times  update: [ ] con",
        Language::XForth,
    ),
    (
        r#"variable n  : skip r> drop ;  : odd >r flip r> . skip ;  : text s" 1 n +! n @ odd 1 throw" evaluate ;
           : go begin ['] text catch . again ;  :noname begin n @ . 2 wait again ; task drop  go"#,
        Language::Forth,
    ),
    (": step 1 + dup . flip ; 0 @ again step again goto", Language::Goforth),
];

fn always() -> Option<Deadline> {
    Some(Rc::new(|| true))
}

#[test]
fn a_snapshot_in_the_middle_of_a_word_plays_the_same_again() {
    for (source, language) in LOOPERS {
        for engine in ENGINES {
            let mut console = console(&cart(source, language), engine);
            play(&mut console, 4);
            let snapshot = console.snapshot().unwrap();
            let first = play(&mut console, 9);
            assert!(!first.is_empty(), "{source}");
            for _ in 0..2 {
                console.restore(&snapshot);
                assert_eq!(play(&mut console, 9), first, "{source}");
            }
        }
    }
}

#[test]
fn a_snapshot_keeps_its_code_through_a_reload_and_a_restart() {
    let version = |step: u32| cart(&format!("0 [ {step} + dup . flip ] forever"), Language::XForth);
    for engine in ENGINES {
        let mut console = console(&version(1), engine);
        console.prepare_for_changes(&version(1), 0);
        assert_eq!(play(&mut console, 2), "1.0 2.0");
        let snapshot = console.snapshot().unwrap();
        assert!(console.reload(&version(10)).unwrap());
        console.restart(&version(100), 0);
        assert_eq!(play(&mut console, 2), "10.0 100.0 200.0");
        console.restore(&snapshot);
        assert_eq!(play(&mut console, 2), "3.0 4.0");
    }
}

#[test]
fn an_endless_frame_gives_way_at_its_deadline_and_can_then_be_stopped() {
    for (source, language) in [
        ("[ ] forever", Language::XForth),
        ("a: [ b ] con  b: [ a ] con  a", Language::XForth),
        ("[ dup call ] dup call", Language::XForth),
        ("[ [ ] forever ] task", Language::XForth),
        ("[ [ ] forever ] spawn await", Language::XForth),
        ("0 >in !", Language::Forth),
        (":noname begin again ; catch", Language::Forth),
    ] {
        let mut console = console(&cart(source, language), Engine::Interp);
        assert!((0..3).all(|_| console.step_within(always()).is_none()), "{source}");
        console.interrupt().raise("Too slow");
        assert_eq!(console.step().unwrap_err().message(), "Too slow", "{source}");
        assert_eq!(console.frame(), 1);
    }
}

#[test]
fn with_no_threads_jobs_run_in_spare_time_and_an_endless_one_holds_none_up() {
    let source = "[ [ ] forever ] spawn drop  update: [ frame 1 == [ [ 0 0 900 [ + ] loop ] spawn [ . ] on-done ] when ] con";
    let mut console = console(&cart(source, Language::XForth), Engine::Interp);
    *console.job_delivery() = crate::vm::runtime::jobs::Delivery::Live;
    assert_eq!(play(&mut console, 3), "");
    assert!((0..5).all(|_| console.work_on_jobs(&always().unwrap())));
    assert_eq!(play(&mut console, 1), "404550.0");
}

#[test]
fn deep_calls_need_little_of_the_hosts_stack() {
    let deep = || {
        for (source, language, printed) in [
            ("sum: [ dup 0 > [ dup 1 - sum + ] when ] con  90000 sum .", Language::XForth, "4050045000.0"),
            (
                "defer deep  :noname dup if 1- ['] deep catch throw 1+ then ; is deep  20000 deep .",
                Language::Forth,
                "20000",
            ),
        ] {
            ENGINES.iter().for_each(|&engine| {
                assert_eq!(play(&mut console(&cart(source, language), engine), 1), printed)
            });
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(deep).unwrap().join().unwrap();
}

/// What a cart prints in ten frames, and its error.
fn outcome(cart: &Cart, engine: Engine, deadline: Option<Deadline>) -> (String, Option<String>) {
    let mut console = console(cart, engine);
    let error = loop {
        match console.step_within(deadline.clone()) {
            None => {}
            Some(Ok(Status::Running)) if console.frame() < 10 => {}
            Some(result) => break result.err().map(|error| error.to_string()),
        }
    };
    (console.take_output(), error)
}

#[test]
fn the_language_tests_give_the_same_when_they_are_stopped_at_every_chance() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/language");
    let files = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        files(&tests).flat_map(|folder| files(&folder)).filter(|path| path.is_file()).collect();
    let carts: Vec<_> = paths.iter().filter_map(|path| Some((path, Cart::open(path).ok()?))).collect();
    assert!(carts.len() > 100);
    for (path, cart) in carts {
        assert_eq!(
            outcome(&cart, Engine::Interp, always()),
            outcome(&cart, Engine::Jit, None),
            "{}",
            path.display()
        );
    }
}
