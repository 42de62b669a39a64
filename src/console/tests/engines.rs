//! The engines agree on everything but speed, and the collector's timing changes nothing.

use super::random_programs::Writer;
use crate::{Cart, Console, Engine, Language, Picture, Settings};

/// What a program printed, how it ended, and its last picture.
fn outcome(source: &str, engine: Engine, is_restless: bool) -> (String, String, Picture) {
    let settings = Settings { engine, ..Settings::default() };
    let mut console = Console::with_settings(&Cart::from_source(source, Language::XForth).unwrap(), settings);
    if is_restless {
        console.make_restless();
    }
    let ending = console.step().map_or_else(|error| error.to_string(), |status| format!("{status:?}"));
    (console.take_output(), ending, console.picture().clone())
}

#[track_caller]
fn agreed(source: &str) -> (String, String) {
    let expected = outcome(source, Engine::Interp, false);
    for (engine, is_restless) in [(Engine::Jit, false), (Engine::Jit, true), (Engine::Auto, true)] {
        let found = outcome(source, engine, is_restless);
        let difference = expected.0.lines().zip(found.0.lines()).enumerate().find(|(_, (a, b))| a != b);
        assert_eq!(difference, None, "{engine:?} prints something else for:\n{source}");
        assert!(expected == found, "{engine:?} ends otherwise:\n{source}\n{}\n{}", expected.1, found.1);
    }
    (expected.0, expected.1)
}

/// `XFVM_SEEDS` sets how many programs are tried.
#[test]
fn random_programs_give_the_same_on_every_engine() {
    let count = std::env::var("XFVM_SEEDS").map_or(120, |count| count.parse().unwrap());
    let lines: usize = (0..count).map(|seed| agreed(&Writer::program(seed)).0.lines().count()).sum();
    assert!(lines > 60 * count as usize, "the programs end too early to test anything");
}

#[test]
fn an_error_in_a_hot_loop_has_the_same_text_and_place() {
    let source =
        "half: [ 2 / ] con\nitems: 50000 1 filled val  items 49999 \"x\" put\n0 items [ half + ] each";
    let (_, error) = agreed(source);
    assert!(error.contains("expected Number but found String") && error.contains(":1:11"), "{error}");
}

#[test]
fn limits_are_the_same_in_hot_code() {
    let (deepest, _) = agreed("n: 0 var  down: [ n 1 += down 1 + ] con  [ down ] try drop  n @ .");
    assert_eq!(deepest, "100000.0\n");
    let (tallest, _) = agreed("n: 0 var  [ [ n 1 += 1 ] forever ] try drop  n @ .");
    assert_eq!(tallest, "65537.0\n");
}

#[test]
fn a_sum_that_outgrows_integers_rounds_as_doubles_do() {
    let (printed, _) = agreed("1  0 30000 [ 7 mod 2 + * 1e18 mod 1 + ] loop dup 1e18 < .  0 -1 * .");
    assert_eq!(printed, "True\n-0.0\n");
}

#[test]
fn collecting_keeps_what_only_compiled_code_holds() {
    let source = "
        pair: [ [ a: b: ] let [ a b ] collect ] con
        tree: [ [ n: ] let  n 0 == [ 1 ] [ n 1 - tree  n 1 - tree pair ] if ] con
        size: [ [ t: ] let  t type Block: == [ t 0 at size  t 1 at size + ] [ t ] if ] con
        0 4 [ 15 tree size + ] times .";
    assert_eq!(agreed(source).0, "131072.0\n");
}

#[test]
fn tail_calls_between_words_and_through_blocks_take_no_depth() {
    let source = "
        even?: [ dup 0 == [ drop True ] [ 1 - odd? ] if ] con
        odd?: [ dup 0 == [ drop False ] [ 1 - even? ] if ] con
        steps: [ [ 1 - hop ] [ 1 - hop ] [ drop 7 8 ] ] val
        hop: [ dup 0 == [ 2 ] [ dup 2 mod ] if  steps swap at call ] con
        150001 even? .  150000 hop . .";
    assert_eq!(agreed(source).0, "False\n8.0\n7.0\n");
}

#[test]
fn a_block_that_is_changed_while_hot_runs_as_it_now_is() {
    let source = "
        adder: [ [ n: ] let [ True [ n + ] when ] ] con
        step: 2 adder val
        0  0 20000 [ 10000 == [ step 1 at 0 5 put ] when  step call ] loop .";
    assert_eq!(agreed(source).0, "70000.0\n");
}

#[test]
fn a_block_that_is_changed_again_and_again_runs_as_it_is_each_time() {
    let source = "
        step: [ True [ 0 + ] when ] val
        0  0 30 [ step 1 at 0 dig put  600 [ step call ] times ] loop .";
    assert_eq!(agreed(source).0, "261000.0\n");
}

#[test]
fn a_loop_visits_the_list_as_it_was_though_copies_are_used_again() {
    let source = "
        list: [ 1 2 3 ] val
        grow: [ list [ list [ drop ] each  list swap push ] each ] con
        0 2000 [ grow list [ + ] each  list [ drop list pop drop  list length 3 == [ break ] when ] each ] times .";
    assert_eq!(agreed(source).0, "24000.0\n");
}

#[test]
fn the_bundled_games_play_the_same_with_a_collector_that_never_rests() {
    let confirm: crate::Button = "a".parse().unwrap();
    for name in ["bricks", "kestrel", "wick"] {
        let cart = Cart::from_bytes(&std::fs::read(format!("roms/{name}.xfb")).unwrap()).unwrap();
        let [mut calm, mut restless] = super::ENGINES.map(|engine| super::console(&cart, engine));
        restless.make_restless();
        for frame in 0..120 {
            for console in [&mut calm, &mut restless] {
                if frame % 20 == 5 {
                    console.press(confirm)
                } else {
                    console.release(confirm)
                }
                console.step().unwrap();
            }
            assert!(calm.picture() == restless.picture(), "{name} differs in frame {frame}");
        }
    }
}

#[test]
fn a_hot_execute_follows_its_token_when_the_word_changes() {
    let source = "
        : often ( xt -- n )  0 9000 0 do over execute + loop nip ;
        : seven  does> drop 7 ;
        marker undo  : one 1 ;  ' one dup often .
        undo marker undo  : two 2 ;  dup often .  undo
        create it  ' it often drop  seven  ' it often .
        ' often catch . bye";
    for engine in super::ENGINES {
        let mut console = super::console(&super::cart(source, Language::Forth), engine);
        assert_eq!(super::play(&mut console, 1), "9000 18000 63000 -9");
    }
}
