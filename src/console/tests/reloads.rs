//! A reload changes what was edited, and nothing else.

use super::*;

const ART: &str = r#"red: [ "0" ] [ 1 ] art con  blue: [ "0" ] [ 2 ] art con  colour: [ 0 0 sget . ] con"#;

/// Plays three frames, makes each edit in turn, and checks what the frame after it prints.
#[track_caller]
fn check_in(language: Language, source: &str, edits: &[(&str, &str, &str)]) {
    for engine in ENGINES {
        let mut source = source.to_owned();
        let mut console = console(&cart(&source, language), engine);
        console.prepare_for_changes(&cart(&source, language), 0);
        play(&mut console, 3);
        for &(old, new, printed) in edits {
            assert!(source.contains(old), "{old}");
            source = source.replacen(old, new, 1);
            assert!(console.reload(&cart(&source, language)).unwrap(), "{new}");
            console.take_output();
            assert_eq!(play(&mut console, 1), printed, "after {old:?} became {new:?}");
        }
    }
}

#[track_caller]
fn check(source: &str, edits: &[(&str, &str, &str)]) {
    check_in(Language::XForth, source, edits);
}

/// An edit that changes nothing.
const fn elsewhere(printed: &str) -> (&str, &str, &str) {
    ("", "\n", printed)
}

#[test]
fn pointing_a_name_at_another_handle_leaves_both_as_they_are() {
    let shown = "update: [ red colour  blue colour  skin colour ] con";
    let edits =
        [("red  ", "blue  ", "1.0 2.0 2.0"), ("[ 2 ]", "[ 3 ]", "1.0 3.0 3.0"), elsewhere("1.0 3.0 3.0")];
    for skin in [
        "skin: red  con",
        "skins: [ red  ] collect val  skin: [ skins 0 at ] con",
        "skins: [ hat: red  ] collect val  skin: [ skins hat: get ] con",
        "red  [ it: ] let  skin: [ it ] con",
    ] {
        check(&format!("{ART}  {skin}  {shown}"), &edits);
    }
    let filled_later = format!("skins: [ ] val  {ART}  skins red  push  skin: [ skins 0 at ] con  {shown}");
    check(&filled_later, &edits);
}

#[test]
fn choosing_another_element_gives_that_one_as_play_has_left_it() {
    check(
        "levels: [ [ 10 ] [ 20 ] ] val  level: levels 0 at val
         update: [ levels 1 at 0 frame put  level .  levels . ] con",
        &[
            ("0 at val", "1 at val", "[ 4.0 ] [ [ 10.0 ] [ 4.0 ] ]"),
            elsewhere("[ 5.0 ] [ [ 10.0 ] [ 5.0 ] ]"),
        ],
    );
    check(
        r#"all: [ [ "0" ] [ 1 ] art  [ "0" ] [ 2 ] art ] collect val  one: all 0 at con  held: var
           update: [ frame 1 == [ held one ! ] when  all [ 0 0 sget . ] each  one 0 0 sget .  held @ 0 0 sget . ] con"#,
        &[("0 at con", "1 at con", "1.0 2.0 2.0 1.0"), ("[ 1 ]", "[ 5 ]", "5.0 2.0 2.0 5.0")],
    );
}

#[test]
fn an_unedited_table_keeps_its_play_and_follows_a_list_that_is_edited() {
    check(
        "stats: [ 3 ] val  hero: [ x: 0 stats: stats ] collect val  update: [ hero x: 1 add-to  hero . ] con",
        &[("[ 3 ]", "[ 9 ]", "[ x: 4.0 stats: [ 9.0 ] ]"), ("x: 0", "x: 50", "[ x: 51.0 stats: [ 9.0 ] ]")],
    );
}

#[test]
fn set_up_that_is_changed_or_removed_is_followed() {
    check(
        r#"[ "00" ] [ 7 ] art 1 1 sheet 65 font  update: [ "A" text-width . ] con"#,
        &[
            ("1 1 sheet", "2 1 sheet", "2.0"),
            ("font", "font  3 text-scale", "6.0"),
            ("65 font", "drop", "12.0"),
            ("drop", "65 font", "6.0"),
        ],
    );
    check(
        "2 text-scale  update: [ frame 1 == [ 5 5 camera ] when  0 cls  5 5 7 pset  0 peek . ] con",
        &[("2 text", "3 text", "7.0")],
    );
}

#[test]
fn a_changed_save_is_not_taken_for_an_edit() {
    check(
        "hero: hero: load [ hp: 3 ] default val  first: hero hp: get con  # more
         update: [ hero hp: 1 add-to  frame 1 == [ hero: hero save ] when  hero hp: get .  first . ] con",
        &[
            elsewhere("7.0 3.0"),
            elsewhere("8.0 3.0"),
            // What is edited is made from the save as it is now.
            ("hp: 3", "hp: 30", "5.0 4.0"),
            elsewhere("6.0 4.0"),
        ],
    );
}

#[test]
fn a_loop_that_flips_keeps_its_lists() {
    check(
        "hero: [ x: 0 ] val  move: [ hero x: 1 add-to ] con  [ flip  move  hero x: get . ] forever",
        &[elsewhere("3.0"), ("x: 1", "x: 10", "13.0"), ("x: 0", "x: 100", "110.0")],
    );
}

#[test]
fn tasks_go_on_and_call_the_new_words() {
    check(
        "step: 1 con  say: [ . ] con  count: [ 0 [ step + dup say  1 wait ] forever ] con
         update: [ frame 1 == [ [ count ] task drop ] when ] con",
        &[elsewhere("4.0"), ("step: 1", "step: 10", "14.0"), ("[ . ]", "[ neg . ]", "-24.0")],
    );
}

#[test]
fn a_task_of_the_top_level_starts_again_only_if_it_is_edited() {
    check(
        "counter: [ 0 [ 1 wait  1 + dup . ] forever ] task val  # more
         update: [ counter done? . ] con",
        &[
            elsewhere("3.0 False"),
            ("# more", "[ 1 wait 7 . ] task drop", "4.0 7.0 False"),
            elsewhere("5.0 False"),
            ("1 +", "2 +", "2.0 False"),
            ("[ 0 [ 1 wait  2 + dup . ] forever ] task", "[ ] task", "True"),
        ],
    );
}

#[test]
fn forths_tasks_go_on_while_nothing_has_moved() {
    let source = "variable n  :noname 0 begin 1 wait 1+ dup . again ; task drop  : update 1 n +! n @ . ;";
    check_in(Language::Forth, source, &[("1 n +!", "10 n +!", "3 13")]);

    let mut console = console(&cart(source, Language::Forth), Engine::Interp);
    console.prepare_for_changes(&cart(source, Language::Forth), 0);
    play(&mut console, 1);
    assert!(!console.reload(&cart(&format!("variable earlier  {source}"), Language::Forth)).unwrap());
}
