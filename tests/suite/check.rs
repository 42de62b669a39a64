//! `xfvm check`: what it finds and where, and what it leaves alone.

use std::fs;

use crate::support::{Sandbox, project};

/// Each finding's first line and its place.
fn findings(printed: &str) -> Vec<String> {
    let lines: Vec<&str> = printed.lines().collect();
    let finding = |pair: &[&str]| Some(format!("{} {}", pair[1].trim().strip_prefix("--> ")?, pair[0]));
    lines.windows(2).filter_map(finding).collect()
}

/// Each line of `cases` is a program. A `‹` marks where its one finding is, and the start of that follows `#`.
#[track_caller]
fn check_each(cases: &str) {
    check_files("xf", "# ", cases);
}

#[track_caller]
fn check_each_forth(cases: &str) {
    check_files("fs", "\\ ", cases);
}

#[track_caller]
fn check_files(extension: &str, comment: &str, cases: &str) {
    let (sandbox, mut expected) = (Sandbox::new(), Vec::new());
    for (index, case) in cases.lines().map(str::trim).filter(|case| !case.is_empty()).enumerate() {
        let file = format!("{index:02}.{extension}");
        sandbox.write(&file, case.replace('‹', ""));
        let start = case.split_once('‹').map(|(before, after)| {
            format!("{file}:1:{} {}", before.chars().count() + 1, after.split_once(comment).unwrap().1)
        });
        expected.push((file, case, start));
    }
    let ran = sandbox.run(&["check"]);
    let all = findings(&ran.err);
    let wrong = expected.iter().filter_map(|(file, case, start)| {
        let found: Vec<_> = all.iter().filter(|finding| finding.starts_with(file)).collect();
        let is_right =
            found.len() == start.iter().len() && start.iter().all(|start| found[0].starts_with(start));
        (!is_right).then(|| format!("{case}\n    found {found:?}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "\n{wrong}");
    assert_eq!(ran.status, Some(cases.contains("# ERROR").into()), "{}", ran.err);
}

#[test]
fn finds_names_that_nothing_defines() {
    check_each(
        r#"
        score: 0 var  never-called: [ ‹scoer @ . ] con  # ERROR: Undefined token scoer
        ‹later .  later: 1 con  # ERROR: Undefined token later
        1 [ [ n: ] let n . ] call  ‹n .  # ERROR: Undefined token n
        [ ‹nothing ] spawn drop  # ERROR: Undefined token nothing
        1 [ ‹one [ ] ] case  # ERROR: Undefined token one
        scenes: [ title: [ True [ ‹nothing ] when ] ] val  # ERROR: Undefined token nothing
        title: [ ] con  scenes: [ first: [ ‹titel ] ] val  # warning: Undefined token titel
        a: 1 con  ‹a: 2 con  # ERROR: Constant Redefinition
        ‹dup: 1 con  # ERROR: Constant Redefinition
        rigth: ‹btn .  # ERROR: btn: There is no button rigth:
        f: [ ‹break ] con  # ERROR: break: Not inside a loop
        ‹[ 1 2  # ERROR: Unclosed block
        ‹"missing.png" image drop  # ERROR: missing.png: File Not Found
        "#,
    );
}

#[test]
fn holds_words_to_their_comments() {
    check_each(
        r#"
        ‹f: [ 1 + dup ] ( n -- n ) con  1 f .  # ERROR: f: It takes 1 value and leaves 2
        ‹f: [ + ] ( n -- n ) con  g: [ 1 f ] ( -- n ) con  # ERROR: f: It takes 2 values and leaves 1
        ‹f: [ dup . ] ( -- ) con  # ERROR: f: It takes 1 value and leaves 1
        ‹f: [ g ] ( -- ) con  g: [ 1 ] con  # ERROR: f: It takes 0 values and leaves 1
        f: [ dup 0 > [ 1 - f ] ‹when ] ( n -- ) con  # ERROR: when:
        ‹f: [ 1 2 "{}" format ] ( -- string ) con  # ERROR: f: It takes 0 values and leaves 2
        ‹update: [ 1 ] con  # ERROR: update: Unbalanced stack, it leaves 1 value too many
        ‹draw: [ 1 2 pset ] con  # ERROR: draw: Unbalanced stack, it takes 1 value too many
        1 ‹+  # ERROR: +: Stack underflow
        f: [ + ] con  1 ‹f  # ERROR: f: Stack underflow
        "#,
    );
}

#[test]
fn finds_uneven_paths() {
    check_each(
        r#"
        f: [ [ 1 ] [ 1 2 ] ‹if ] con  # ERROR: if: The second block leaves 1 value more
        f: [ [ 1 ] ‹when ] con  # ERROR: when: The block leaves 1 value too many
        f: [ [ drop ] ‹unless ] con  # ERROR: unless: The block takes 1 value too many
        f: [ [ 1 2 ] ‹and-then ] con  # ERROR: and-then:
        f: [ [ a: [ 1 ] ‹b: [ ] ] case ] con  # ERROR: case:
        f: [ [ ‹return ] when 1 ] con  # ERROR: return:
        f: [ [ dup ] ‹map ] con  # ERROR: map: The block must give one value, and leaves 1 value too many
        f: [ [ drop ] ‹keep ] con  # ERROR: keep:
        f: [ 0 [ ] ‹fold ] con  # ERROR: fold:
        f: [ 0 9 [ dup 2 == [ ‹continue ] when . ] loop ] con  # ERROR: continue:
        f: [ 0 9 [ dup 2 == [ ‹break ] when . ] loop ] ( -- ) con  # ERROR: break: It leaves 1 value too many
        draw: [ 0 9 [ "x" . ] ‹loop ] con  # ERROR: loop: Each turn leaves 1 value too many
        f: [ [ 1 . ] ‹each ] con  draw: [ [ 1 ] f ] con  # ERROR: each: Each turn leaves 1 value too many
        [ 1 flip ] ‹forever  # ERROR: forever: Each turn leaves 1 value too many
        "#,
    );
}

#[test]
fn finds_a_forgotten_fetch() {
    check_each(
        r#"
        x: 0 var  f: [ ‹x 1 + . ] con  # ERROR: +: Invalid Stack, expected Number but found Address
        x: 0 var  f: [ 1 ‹x 7 pset ] con  # ERROR: pset: Invalid Stack
        x: 0 var  f: [ ‹x [ ] when ] con  # ERROR: when: Invalid Stack
        x: 0 var  f: [ ‹x 3 < . ] con  # ERROR: <: Invalid Stack
        x: 0 var  f: [ ‹x 3 == . ] con  # ERROR: ==: An Address never equals
        x: 0 var  f: [ ‹x [ a: [ ] ] case ] con  # ERROR: case: It is given the address of x
        x: 0 var  f: [ ‹x 0 0 7 print ] con  # ERROR: print: It is given the address of x
        x: 0 var  f: [ ‹x "{}" format . ] con  # ERROR: format: It is given the address of x
        x: 0 var  y: 0 var  f: [ x ‹y += ] con  # ERROR: +=: Invalid Stack
        x: 0 var  f: [ 0 ‹x [ . ] loop ] con  # ERROR: loop: Invalid Stack
        x: 0 var  f: [ [ ‹x ] [ 0 ] if 2 * ] con  # ERROR: *: Invalid Stack
        x: 0 var  g: [ [ a: b: ] let a b * ] con  h: [ 1 g ] con  f: [ ‹x h ] con  # ERROR: h: Invalid Stack
        x: 0 var  10 x ‹!  # ERROR: !: Invalid Stack, expected Address but found Number
        x: 0 var  1 x ‹+=  # ERROR: +=: Invalid Stack, expected Address but found Number
        speed: 2 con  f: [ speed ‹@ ] con  # ERROR: @: Invalid Stack, expected Address but found Number
        f: [ "a" 2 ‹* ] con  # ERROR: *: Invalid Stack, expected Number but found String
        "#,
    );
}

#[test]
fn finds_a_fetch_too_many_where_no_variable_holds_an_address() {
    check_each(
        r#"
        x: 0 var  update: [ x ‹@ 1 += ] con  # ERROR: +=: It is given the value of x
        x: 0 var  y: 0 var  f: [ y x @ !  x ‹@ y @ ! ] con  # ERROR: !: It is given the value of x
        x: 0 var  p: x var  f: [ p @ 1 += ] con
        x: 0 var  p: 0 var  f: [ p @ 1 -= ] con  p x !
        x: 0 var  p: 0 var  f: [ p @ 1 += ] con  p x dup @ . !
        x: 0 var  p: 0 var  f: [ p @ 1 += ] con  x [ a: ] let  a @ .  p a !
        x: 0 var  p: 0 var  f: [ p @ 1 += ] con  p [ x ] collect 0 at !
        p: 4 alloc var  f: [ p @ 1 ! ] con
        x: 0 var  [ x @ 1 += ] try .
        "#,
    );
}

#[test]
fn finds_a_newcomers_slips() {
    check_each(
        r#"
        ‹draw: [ 10 cls ]  # warning: draw: This name and its block are left
        ‹draw: [ 10 cls ] ( -- )  update: [ ] con  # warning: draw: This name and its block are left
        a: [ 1 ] .s
        title: [ 1 2 ]  update: [ swap swap ] con
        ‹Draw: [ 10 cls ] con  # warning: Draw is never called
        draw: [ ] con  ‹UPDATE: [ ] con  # warning: UPDATE is never called
        Draw: [ 10 cls ] con  [ Draw flip ] forever
        f: [ "c d z" ‹sfx ] con  # ERROR: sfx: bad MML: 'z' at character 5
        f: [ "t180 l16 o5 c e g" sfx ] con
        x: 0 var  f: [ "S {}" x @ ‹format . ] con  # warning: format: The template is below
        "{} {}" 1 2 ‹format .  # ERROR: format: The template is below
        "{}" "<{}>" format .
        f: [ call ] con  0 3 [ [ 1 == [ ‹continue ] when ] f ] loop  # warning: continue: Not inside a loop
        f: [ call ] con  [ 0 3 [ 1 == [ continue ] when ] loop ] f
        "#,
    );
}

#[test]
fn hints_at_val_for_a_list_named_with_con() {
    for program in [
        "xs: [ ] con  f: [ xs [ . ] each ] ( -- ) con",
        "xs: [ ] con  xs 1 push",
        "xs: [ 1 2 ] con  f: [ xs [ . ] each ] con",
    ] {
        Sandbox::new()
            .write("a.xf", program)
            .run(&["check"])
            .fails(1, &["if `xs` is a list, name it with `val`"]);
    }
}

#[test]
fn finds_what_a_profile_lacks() {
    check_each(
        r#"
        [ profile: nes: ] cart  f: [ 1 ‹sin ] con  # ERROR: sin: Needs fractions
        [ profile: nes: ] cart  f: [ ‹0.5 ] con  # ERROR: 0.5 is not a whole number
        [ profile: nes: ] cart  f: [ ‹mouse ] con  # ERROR: mouse: The nes profile has no mouse
        [ profile: nes: ] cart  f: [ p2-a: ‹btn ] con  # ERROR: btn: The nes profile has no p2-a
        [ profile: chip8: ] cart  x: 0 var  a: 15 17 * alloc con
        [ profile: chip8: ] cart  x: 0 var  a: 15 17 * alloc con  1 ‹bytes  # ERROR: Out of memory
        "#,
    );
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", format!("\"{}\" .", "a".repeat(5000))).run(&["check", "a.xf"]).ok();
    sandbox.run(&["check", "a.xf", "--profile", "chip8"]).fails(1, &["the chip8 profile allows 4096"]);
}

#[test]
fn warns_without_failing() {
    check_each(
        r#"
        ‹line: 0 var  line @ .  # warning: line hides the built-in word
        ‹sheet: 8 8 canvas 4 4 sheet val  # warning: sheet hides
        10 5 [ a: b: ] [ + ] ‹with .  # warning: with: The body uses none of the names
        "#,
    );
}

#[test]
fn says_nothing_where_it_cannot_know() {
    check_each(
        r#"
        [ north south dup ] length .  [ x: width ] .
        [ nothing 1 + ] try .
        declare: [ 0 var ] con  x: declare  x @ .
        "x" to-symbol 1 con  x .
        set-up: [ x: 0 var ] con  f: [ x @ ] ( -- n ) con  set-up f .
        x: [ [ 1 ] ] 0 at call con  x .
        state: title: var  unset: var  state @ . unset @ .
        body: [ a b < [ 1 . ] when ] val  1 2 [ a: b: ] body with
        f: [ [ 0 9 [ dup 2 mod [ drop ] unless ] loop ] collect ] ( -- list ) con
        f: [ dup 2 mod [ drop ] unless ] ( n -- ? ) con
        f: [ [ 1 True ] [ False ] if ] ( c -- x True | False ) con
        unpack: [ [ ] each ] ( point -- x y ) con  draw: [ [ 1 2 ] unpack 7 pset ] con
        draw: [ 4 [ 9 rnd ] times 7 rect ] con
        f: [ [ n: ] let  n [ 1 ] times  n [ drop ] times ] ( n -- ) con
        f: [ [ left: [ -1 ] right: [ 1 ] ] case ] ( way -- n ) con
        f: [ [ 1 throw ] [ 2 ] if ] ( c -- n ) con
        f: [ [ dup 2 mod 0 == [ return ] when drop ] each  Undefined ] ( list -- x ) con
        f: [ 1 [ 3 * dup 20 > [ break ] when ] forever ] ( -- n ) con
        f: [ 0 [ dup 9 > [ drop break ] when + ] fold ] ( list -- n ) con
        f: [ call ] ( block -- ) con  [ 1 ] f .
        0  update: [ 1 + ] con
        row: 8 alloc con  row 2 + 7 !  row 2 + @ .
        list: [ ] var  list 4 push  list length .  f: [ 1 ] var  f call .
        bump: [ 1 += ] ( address -- ) con  x: 0 var  x bump  p: x var  p @ x == .
        value: [ [ v: ] let  v type Address: == [ v @ ] [ v 1 * ] if ] con  x: 0 var  x value .
        1 2 [ width: height: ] let  width height + .
        True [ a: 1 con ] [ a: [ 1 2 ] con ] if  a .
        "#,
    );
}

#[test]
fn finds_no_error_in_the_examples_of_the_built_in_words() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(project("docs/reference/words.md")).unwrap());
    let mut count = 0;
    for section in page.split("\n## ") {
        let title = section.lines().next().unwrap();
        let include = if title.starts_with("std/") { format!("{title:?} include ") } else { String::new() };
        let cells = section.lines().filter_map(|row| row.strip_suffix("` |")?.rsplit("` | `").nth(1));
        for (_, code) in cells.filter_map(|cells| cells.rsplit_once("| `")) {
            sandbox.write(&format!("{count}.xf"), include.clone() + code);
            count += 1;
        }
    }
    assert!(count > 200);
    let mut command = sandbox.command(&["check", sandbox.path("").to_str().unwrap()]);
    let output = command.current_dir(project("tests/word-examples")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn checks_a_part_as_its_game_and_a_test_with_its_words() {
    let sandbox = Sandbox::new();
    sandbox.write("game/main.xf", "lives: 3 var\n\"parts/hero.xf\" include\nupdate: [ hurt ] con");
    sandbox.write("game/parts/hero.xf", "hurt: [ lives 1 -= ] con");
    sandbox.write("game/main.test.xf", "\"main.xf\" include\n\"hurts\" [ 1 frames  lives @ 2 expect ] test");
    for path in [".", "game", "game/parts/hero.xf", "game/main.test.xf"] {
        assert_eq!(sandbox.run(&["check", path]).fails(0, &[]), "");
    }
    sandbox.write("game/parts/hero.xf", "hurt: [ live 1 -=  1 frames ] con");
    sandbox.write("game/main.test.xf", "\"main.xf\" include\n\"hurts\" [ a: tap  lives frames ] test");
    let printed = sandbox.run(&["check"]).fails(1, &["did you mean `lives`?", "write `lives @`"]);
    let expected = [
        "game/parts/hero.xf:1:9 ERROR: Undefined token live",
        "game/parts/hero.xf:1:22 ERROR: Undefined token frames",
        "game/main.test.xf:2:19 ERROR: frames: Invalid Stack, expected Number but found Address",
    ];
    assert_eq!(findings(&printed), expected);
}

#[test]
fn runs_nothing_and_reads_carts_too() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.write("a.xf", "1 .  [ ] forever").run(&["check", "a.xf"]).ok(), "");
    sandbox.write("b.xf", "f: [ nothing ] con").run(&["build", "b.xf"]).ok();
    sandbox.run(&["check", "b.xfb"]).fails(1, &["Undefined token nothing", "b.xf:1:6"]);
    sandbox.run(&["check", "c.xf"]).fails(1, &["c.xf: Source File Not Found"]);
    sandbox.write("empty/notes.txt", "").run(&["check", "empty"]).fails(1, &["no source to check"]);
}

#[test]
fn follows_long_chains_and_words_that_double() {
    let chain: String = (0..5000).map(|n| format!("w{n}: [ True [ w{} ] when ] con\n", n + 1)).collect();
    let doubling: String = (0..99).map(|n| format!("d{}: [ d{n} d{n} ] con\n", n + 1)).collect();
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", chain + "w5000: [ ] con  w0").write("b.xf", doubling + "d0: [ 1 ] con  d99");
    assert_eq!(sandbox.run(&["check", "a.xf"]).fails(0, &[]), "");
    let printed = sandbox.run(&["check", "b.xf"]).fails(0, &[]);
    assert_eq!(
        findings(&printed),
        ["b.xf:100:16 warning: The program is too large to follow values through all of it"]
    );
}

#[test]
fn follows_change_min_by_and_ease() {
    check_each(
        r#"
        f: [ hp: [ 1 - ] change ] ( table -- ) con  g: [ [ length ] min-by ] ( list -- x ) con
        f: [ [ hp: [ dup 0 < [ drop break ] when ] change ] each ] ( list -- ) con
        [ ] hp: [ dup ] ‹change  # ERROR: change: The block must turn one value into one
        f: [ hp: [ drop ] ‹change ] con  # ERROR: change: The block must turn one value into one
        5 hp: [ ] ‹change  # ERROR: change: Invalid Stack, expected Block
        [ ] hp: [ ‹break ] change  # ERROR: break: Not inside a loop
        f: [ [ dup ] ‹min-by ] ( list -- x ) con  # ERROR: min-by
        x: 0 var  x 1 9 out: tween drop  x 1 9 ouy: ‹tween drop  # ERROR: tween: There is no curve ouy:
        0.5 ouy: ‹ease .  # ERROR: ease: There is no curve ouy:
        "#,
    );
}

#[test]
fn warns_of_a_key_that_is_nearly_one_that_is_written() {
    check_each(
        r#"
        e: [ speed: 1 ] val  e ‹spede: get .  # warning: get: The key spede: is read, but never written
        e: [ ] val  e speed: 1 set  my: [ e swap need ] con  ‹sped: my .  # warning: need: The key sped:
        new: [ [ health: 3 ] ] con  f: [ ‹helth: get ] ( e -- n ) con  # warning: get: The key helth:
        e: [ speed: 1 ] val  e armour: get 0 default .
        e: [ speed: 1 ] val  e speeds: get .  f: [ speeds: 2 set ] con
        e: [ speed: 1 ] val  e "speeds" to-symbol 2 set  e speeds: get .
        e: [ dx: 1 ] val  e dy: get .
        e: [ name: 1 ] val  news: [ ] val  update: [ news length 0 > [ news pop names: get . ] when ] con
        "#,
    );
}

#[test]
fn warns_of_a_bool_as_a_number() {
    check_each(
        r#"
        f: [ 0 > 5 ‹* ] con  # warning: *: It is given a Bool
        x: 0 var  update: [ x right: btn ‹+= ] con  # warning: +=: It is given a Bool
        left?: False var  f: [ left? left: btn ! ] con  g: [ 0 0 0 left? @ ‹spr-flip ] con  # warning: spr-flip:
        f: [ 0 > to-number 5 * ] con  g: [ 0 > [ 1 ] [ 0 ] if 5 * ] con
        x: False var  f: [ x 3 ! ] con  x @ 2 * .
        "#,
    );
}

#[test]
fn warns_of_a_forgotten_collect_and_of_append_for_push() {
    check_each(
        r#"
        hero: [ x: 1 ] val  all: [ ‹hero ] val  all [ x: get . ] each  # warning: hero: The list holds this word
        size: 8 con  box: [ w: ‹size ] val  box w: get 2 * .  # warning: size: The list holds this word
        hero: [ x: 1 ] val  [ hero ] collect [ x: get . ] each  [ hero ] call .  [ hero ] length .
        xs: [ ] val  xs 5 ‹append .  # warning: append: It joins two lists
        xs: [ ] val  f: [ xs [ x: 1 ] ‹append drop ] con  # warning: append: It makes a new list
        xs: [ ] var  xs [ 1 ] ‹append  xs length .  # warning: append: It makes a new list
        xs: [ ] var  xs xs [ 1 ] append !  "a" "b" append .  f: [ xs [ 2 ] append ] con
        "#,
    );
}

#[test]
fn follows_an_address_through_variables_and_cells() {
    check_each(
        r#"
        x: 0 var  last-x: 0 var  last-x ‹x !  last-x @ 2 * .  # warning: *: It is given the address from x
        row: 2 alloc con  .y: [ 1 + ] con  row ‹.y 2 * .  # warning: *: It is given the address from .y
        x: 0 var  p: 0 var  p x !  p @ 0 != [ p @ @ . ] when  p 5 !  p @ 2 * .
        n: var  update: [ n 1 ‹+= ] con  # warning: +=: n is never given a value
        "#,
    );
}

#[test]
fn follows_blocks_and_rows_out_of_tables() {
    check_each(
        r#"
        t: [ go: [ 1 2 pset ] ] val  ‹draw: [ t go: get call ] con  # warning: draw: With the blocks that it runs
        ts: [ [ go: [ ] ] [ go: ‹[ 1 ] ] ] val  draw: [ ts [ go: get call ] each ] con  # warning: draw: This path
        t: [ a: 1 ‹b: c: 3 ] val  t a: get .  # warning: b: This key has no value
        t: [ a: 1 ‹b: c: 3 ] val  t a: delete  t c: get .  # warning: b: This key has no value
        ps: [ [ 1 2 ] ‹[ 3 ] ] val  ps [ 1 at . ] each  # warning: at: This list is too short
        ps: [ [ 1 2 ] [ 3 ] ] val  ps [ dup length 1 > [ 1 at ] when . ] each
        ps: [ [ 1 2 ] ‹[ 3 ] [ 4 5 ] ] val  draw: [ ps [ [ ] each 7 pset ] each ] con  # warning: draw: This path
        [ "012" ] ‹[ 7 8 ] art drop  # warning: art: The rows use `2`
        ops: [ neg: [ neg ] add: [ + ] ] val  do: [ ops swap get call ] ( ? op -- n ) con  1 2 add: do neg: do .
        "#,
    );
}

#[test]
fn warns_of_a_word_that_takes_what_is_not_there() {
    check_each(
        r#"
        f: [ [ n: ] let  [ n ‹div [ 0 ] times ] collect ] ( n -- list ) con  # warning: div: There are too few
        f: [ [ n: ] let  [ n 0 < [ a: ] when  n ‹> [ b: ] when ] collect ] ( n -- list ) con  # warning: >: There
        3 [ 1 ‹+ ] spawn await .  # warning: +: There are too few
        3 [ ‹. ] task drop  # warning: .: There are too few
        do: [ [ call ] each ] ( ? blocks -- ? ) con  [ [ 1 cls ] ‹[ cls ] [ 2 cls ] [ 3 cls ] ] do  # warning: cls: This block
        do: [ [ call ] each ] ( ? blocks -- ? ) con  [ [ 1 ] [ 2 ] [ 3 ] [ . ] ] do
        3 [ n: ] let  [ n 1 + ] spawn [ . ] on-done
        f: [ [ dup 1 + ] collect nip ] ( n -- list ) con
        f: [ [ xs: ] let  [ xs [ ] each + ] collect ] ( list -- list ) con
        f: [ [ c: ] let  [ c [ 1 ] when  c [ 2 * ] when ] collect ] ( c -- list ) con
        twice: [ [ b: ] let  b call b call ] ( block -- ) con  f: [ [ 2 * ] twice ] ( n -- n ) con
        "#,
    );
}

#[test]
fn warns_of_a_row_that_runs_out() {
    check_each(
        r#"
        ps: [ [ 1 2 ] ‹[ 3 ] [ 4 5 ] ] val  [ ps [ call * ] each ] collect .  # warning: *: This row has too few
        ps: [ [ 1 2 ] [ 3 4 ] ‹[ 5 ] ] val  [ ps [ [ ] each [ x: y: ] let x ] each ] collect .  # warning: let: This row
        ps: [ [ 1 2 ] [ 3 ] [ 4 5 ] ] val  [ ps [ [ ] each ] each ] collect .
        ps: [ [ 1 2 ] [ 3 ] [ 4 5 ] ] val  [ ps [ call 2 * ] each ] collect .
        ps: [ [ 1 2 ] [ 3 ] [ 4 5 ] ] val  [ ps [ dup length 2 == [ call * ] [ drop ] if ] each ] collect .
        ps: [ [ 1 by: ] [ no: ] [ 4 by: ] ] val  [ ps [ call by: == [ 2 * ] when ] each ] collect .
        1 ‹[ 0 [ 5 . ] [ 6 . ] ] case  # warning: This table has an odd
        "#,
    );
}

#[test]
fn warns_of_an_index_that_passes_the_end() {
    check_each(
        r#"
        xs: ‹[ 1 2 3 ] val  xs frame 3 min at .  # warning: at: This list is too short
        xs: ‹[ 1 2 3 ] val  xs frame 0 3 clamp at .  # warning: at: This list is too short
        xs: ‹[ 1 2 3 ] val  xs frame 32 mod 8 / floor at .  # warning: at: This list is too short
        xs: ‹[ 1 2 3 ] val  0 4 [ [ i: ] let  xs i at . ] loop  # warning: at: This list is too short
        xs: ‹[ 1 2 3 ] val  xs [ . ] each  xs 3 at .  # warning: at: This list is too short
        xs: ‹[ 1 2 ] val  [ a: b: c: ] [ xs swap at . . ] each-index  # warning: at: This list is too short
        xs: [ 1 2 3 ] val  xs frame 2 min at .  xs frame 0 2 clamp at .  xs frame 24 mod 8 div at .
        xs: [ 1 2 3 ] val  0 3 [ xs swap 8 mod at . ] loop  0 9 [ xs swap 2 min at . ] loop
        xs: [ 1 2 3 ] val  0 9 [ [ i: ] let  i 3 < [ xs i at . ] when ] loop
        xs: [ 1 2 3 ] val  0 9 [ dup 3 >= [ drop continue ] when  xs swap at . ] loop
        xs: [ 1 2 0 ] val  0 9 [ xs swap at 0 == [ break ] when ] loop
        xs: [ 1 2 3 ] val  n: 9 rnd val  n 3 < [ xs n at . ] when
        "#,
    );
}

#[test]
fn warns_of_what_is_never_a_number() {
    check_each(
        r#"
        e: [ y: 0 ] val  move: [ e bury add-to ] con  t: [ go: [ y: ‹x: move ] ] val  t go: get call  # warning: add-to:
        e: [ at: [ 1 2 ] ] val  e at: get 2 ‹* .  # warning: *: It is given a list
        name: "Al" var  name @ 1 ‹+ .  # warning: +: It is given a string
        f: [ [ n: ] let  n all: != [ n 2 * . ] when ] con  all: f
        f: [ [ n: ] let  n type Number: == [ n 2 * . ] when ] con  [ 1 ] f  "a" f
        f: [ [ x: kind: ] let  kind n: == [ x 2 * ] [ x length ] if . ] con  [ 1 ] list: f  3 n: f
        "#,
    );
}

#[test]
fn warns_of_an_address_where_any_value_seems_to_do() {
    check_each(
        r#"
        best: 0 var  best: ‹best save  # warning: save: It is given the address from best
        best: 0 var  best: [ 1 ‹best ] collect save  # warning: save: It is given the address from best
        job: [ ] spawn var  ‹job cancel  # warning: cancel: It is given the address from job
        way: up: var  [ up: down: ] ‹way index-of .  # warning: index-of: It is given the address from way
        x: 0 var  ‹x text-width .  # warning: text-width: It is given the address from x
        x: 0 var  f: [ ‹x != ] con  3 f .  k: load f .  # warning: !=: It is given the address from x
        x: 0 var  is?: [ [ v: ] let  k: load v == ] con  ‹x is? .  # warning: ==: It is given the address from x
        x: 0 var  t: [ ] val  t at: x set  f: [ at: get x == ] ( table -- bool ) con
        x: 0 var  y: 0 var  f: [ x == ] con  0 f .  x f .  y f .
        x: 0 var  y: 0 var  [ x y ] collect y index-of .
        x: 1 var  old: 0 var  update: [ old ‹x !  old @ neg .  old @ old @ == . ] con  # warning: neg: It is given
        "#,
    );
}

#[test]
fn finds_nothing_in_the_benchmarks() {
    let programs = project("tools/benchmarks/programs");
    assert_eq!(Sandbox::new().run(&["check", programs.to_str().unwrap()]).fails(0, &[]), "");
}

#[test]
fn warns_of_undefined_words_in_forth() {
    check_each_forth(
        r#"
        : square dup * ;  3 ‹sqare .  sqare  \ warning: Undefined word sqare
        : f ‹later ;  : later ;  \ warning: Undefined word later
        : f ['] ‹nothing ;  \ warning: Undefined word nothing
        : f { a } a ;  : g ‹a ;  \ warning: Undefined word a
        : array create cells allot does> + ;  9 array xs  0 XS ‹ys  \ warning: Undefined word ys
        0 [if] any prose [else] ‹nothing [then]  \ warning: Undefined word nothing
        require random.fs  9 random ‹nothing  \ warning: Undefined word nothing
        ." no words" s" in here" char q ( nor here ) $ff 1.5e 12. 'a' hex ff
        s" : made ;" evaluate  made
        : note 10 parse 2drop ;  note anything at all
        [undefined] mine [if] : mine ; [then]  mine  bye  the end
        "#,
    );
}

#[test]
fn holds_forth_to_its_stack_comments() {
    check_each_forth(
        r#"
        : ‹f ( n -- n ) 1+ dup ;  : g ( -- n ) 1 f ;  \ warning: f: It takes 1 cell and leaves 2
        : sq dup * ;  : ‹f ( a b -- c ) sq swap sq ;  \ warning: f: It takes 2 cells and leaves 2
        : ‹draw ( -- ) 1 2 pset ;  \ warning: draw: It takes 1 cell and leaves 0
        : f ( n -- ) dup 0> if . ‹then ;  \ warning: f: The paths that meet here
        : ‹f ( n -- ) 0 ?do i . loop 1 ;  \ warning: f: It takes 1 cell and leaves 1
        : f ( d -- d ) 1. d+ ;  : g ( r -- r ) fdup f* ;  : h ( "name" -- ) create ;
        : f ( n -- ) ?dup if . then ;  : g ( n -- n! ) dup 1 > if dup 1- recurse * then ;
        : f ( n -- x true | false ) if 1 true else false then ;  : g ( n -- ) f if . then ;
        : f ( n -- m ) case 1 of 10 endof 2 of 20 endof endcase ;  : g ( -- a b c ) 3 0 do i loop ;
        : f ( n -- the square of n ) dup * ;  : g ( xt -- n ) execute ;
        "#,
    );
}

#[test]
fn checks_a_forth_file_as_part_of_its_program() {
    let sandbox = Sandbox::new();
    sandbox.write("main.fs", "variable lives\nrequire hero.fs\nhurt");
    sandbox.write("hero.fs", ": hurt -1 lives +! live ;").write("other.fs", "require missing.fs");
    let expected = ["hero.fs:1:20 warning: Undefined word live"];
    assert_eq!(findings(&sandbox.run(&["check", "hero.fs"]).fails(0, &["did you mean `lives`?"])), expected);
    sandbox.run(&["check"]).fails(0, &["warning: missing.fs"]);
    sandbox.run(&["check", "other.fs"]).fails(1, &["ERROR: missing.fs"]);
}
