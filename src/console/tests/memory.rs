//! The limit that all of a console's parts share. A share that takes nearly all of it keeps these small.

use super::{cart, console, play};
use crate::limits::CONSOLE_BYTES;
use crate::{Engine, Language};

/// What a program prints in two frames, the first of which has only 16 MB, and 8 of that for heaps.
fn squeezed(source: &str, language: Language) -> String {
    let mut console = console(&cart(source, language), Engine::Interp);
    let mut others = console.vm.program.budget.share();
    others.set(CONSOLE_BYTES - (16 << 20));
    let first = play(&mut console, 1);
    drop(others);
    format!("{first} | {}", play(&mut console, 1))
}

#[test]
fn whatever_takes_memory_is_refused_at_the_limit_and_works_once_there_is_room() {
    for work in [
        "2e6 0 filled drop",
        "[ ] 2e5 [ dup [ 1 2 ] push ] times drop",
        "[ 2e6 0 filled drop ] spawn await",
        "[ 7e5 0 filled ] spawn await drop",
        "0 2e5 [ \"symbol {}\" format to-symbol drop ] loop",
        "49e3 [ [ 9 wait ] task drop ] times",
    ] {
        let source = format!("work: [ {work} ] con  [ work ] try . error-message .  flip  [ work ] try .");
        let printed = squeezed(&source, Language::XForth);
        let is_refused = printed.starts_with("-9.0") && printed.contains("a console and all its jobs");
        assert!(is_refused && printed.ends_with("| 0.0"), "{work}: {printed}");
    }
    let allocating = ": work 19000000 allocate nip . ;  work flip work";
    assert_eq!(squeezed(allocating, Language::Forth), "-59 | 0");
}

#[test]
fn code_can_still_be_lowered_once_a_heap_has_taken_all_that_it_can() {
    let source = "all: [ ] val  later: [ 1 . ] val
        [ [ all [ 1 ] push ] forever ] try .  later call  flip 2 .";
    assert_eq!(squeezed(source, Language::XForth), "-9.0 1.0 | 2.0");
}

#[test]
fn garbage_is_collected_before_anything_is_refused() {
    assert_eq!(squeezed("60 [ 3e5 0 filled drop ] times 1 .  flip 2 .", Language::XForth), "1.0 | 2.0");
}
