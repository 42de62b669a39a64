//! Forth programs as carts, and on the console's screen.

use std::fs;

use xfvm::{Cart, Change, Console, Language, Picture};

use super::gforth;
use crate::support::{Sandbox, project};

const GAME: &str = r#"s" Walker" cart-title
    require parts/hero.fs
    variable x
    : update  btn-right btn if 2 x +! then ;
    : draw  0 cls  hero x @ 100 blit ;"#;

fn console(source: &str) -> Console {
    Console::new(&Cart::from_source(source, Language::Forth).unwrap())
}

fn last_picture(console: &mut Console, frames: u32) -> Picture {
    (0..frames).for_each(|_| _ = console.step().unwrap());
    console.picture().clone()
}

/// What `print` draws for some lines, from a cell of the text screen.
fn printed(lines: &str, column: u32, row: u32) -> Picture {
    let source = format!("{lines:?} {} {} 7 print", 4 * column, 8 * row);
    last_picture(&mut Console::new(&Cart::from_source(&source, Language::XForth).unwrap()), 1)
}

#[test]
fn a_cart_carries_its_includes_and_assets_and_can_be_tested() {
    let (sandbox, elsewhere) = (Sandbox::new(), Sandbox::new());
    sandbox.write("main.fs", GAME).write("parts/hero.fs", r#": hero  s" tiles.png" image ;"#);
    sandbox.write("parts/tiles.png", fs::read(project("tests/word-examples/tiles.png")).unwrap());
    sandbox.run(&["build", "main.fs", "-o", "game.xfb"]).ok();
    assert_eq!(Cart::open(sandbox.path("game.xfb")).unwrap().title(), "Walker");
    let test = r#""game.xfb" include
        "walks" [ right: hold  5 frames  9 100 pget 0 expect  18 100 pget 33 expect ] test"#;
    elsewhere.write("game.xfb", sandbox.read("game.xfb")).write("game.test.xf", test);
    assert!(elsewhere.run(&["test"]).ok().contains("1 passed"));
}

#[test]
fn a_missing_file_stops_the_build_unless_it_may_not_be_needed() {
    let sandbox = Sandbox::new();
    let build = |source: &str| sandbox.write("a.fs", source).run(&["build", "a.fs"]);
    build("\ns\" none.png\" image").fails(1, &["none.png: File Not Found", "a.fs:2:4"]);
    build("include none.fs").fails(1, &["none.fs: Source File Not Found"]);
    build("0 [if]\ninclude none.fs\n[then] \\ s\" none.png\" image").ok();
    sandbox.write("own.fs", ": image type ;");
    build("include own.fs  s\" none.png\" image").ok();
}

#[test]
fn a_cart_reaches_only_what_is_packed_in_it() {
    let sandbox = Sandbox::new();
    let source = r#"s" packed.txt" file-bytes 2drop  : name s" mine.fs" ;
        s" packed.txt" r/o open-file . pad 9 rot read-file drop pad swap type
        name r/o open-file nip .  name ' included catch . 2drop  s" new.txt" w/o create-file nip .
        name s" moved.fs" rename-file .  name delete-file .  27 emit"#;
    sandbox
        .write("a.fs", source)
        .write("packed.txt", "in ")
        .write("mine.fs", "0 0")
        .run(&["build", "a.fs"])
        .ok();
    assert_eq!(sandbox.run(&["a.xfb"]).ok(), "0 in -38 -38 -37 -37 -37 \u{FFFD}");
    assert!(sandbox.path("mine.fs").exists() && !sandbox.path("new.txt").exists());
    assert_eq!(sandbox.run(&["a.fs"]).ok(), "0 in 0 0 0 0 -38 \x1b");
}

#[test]
fn the_text_screen_has_64_columns_and_30_rows_and_scrolls() {
    let shows = |source: &str| last_picture(&mut console(source), 1);
    assert!(shows("page 60 29 at-xy .( Zoë!)") == printed("Zoë!", 60, 29));
    assert!(shows("page 62 0 at-xy .( ab) 0 29 at-xy cr .( c)") == printed("c", 0, 29));
    assert!(shows("page 63 3 at-xy .(  xy)") == printed("xy", 0, 4));
}

#[test]
fn keys_and_time_come_from_frames() {
    let mut console = console("page  500 ms frame .  key emit  utime d.");
    last_picture(&mut console, 39);
    console.apply(Change::Typed('k'));
    assert!(last_picture(&mut console, 1) == printed("31 k666666", 0, 0));
}

#[test]
fn only_a_source_file_with_no_frames_has_the_real_clock() {
    let is_1970 = |rest: &str| {
        let code = format!("time&date . {rest} bye");
        Sandbox::new().run(&["-e", &code, "--headless"]).ok() == "1970 "
    };
    assert!(["flip", ": draw ;", ": update ; : draw ; draw"].into_iter().all(is_1970));
    assert!(!["", ": flip ; flip", ": draw ; draw", "\\ flip\n"].into_iter().any(is_1970));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's gforth-common")]
fn sokoban_is_played_on_the_text_screen() {
    let source = format!("include {}\nsokoban", gforth("sokoban.fs"));
    let mut console = console(&source);
    let mut after = |key| {
        console.apply(Change::Typed(key));
        last_picture(&mut console, 2)
    };
    let (start, moved) = (after('x'), after('k'));
    let player = printed("@", 11, 8);
    let has_player =
        |picture: &Picture| (44..48).all(|x| (64..72).all(|y| picture.pixel(x, y) == player.pixel(x, y)));
    assert!(!has_player(&start) && has_player(&moved));
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn a_game_in_a_window_can_go_back_and_carries_on_when_it_is_edited() {
    use crate::window::desktop::Desktop;
    let game = |version: u32| {
        format!(
            "8 allocate drop constant presses  : draw  0 cls ;
             : update  btn-a btnp if 1 presses +! .\" v{version} \" presses ? cr then ;"
        )
    };
    let desktop = Desktop::new();
    let window = desktop.play(&game(1), "--mute --lang forth");
    let press = |printed: &str| {
        window.xdotool("key z");
        window.says("stdout", printed);
    };
    press("v1 1 \n");
    window.xdotool("key F6");
    press("v1 2 \n");
    window.xdotool("key F7");
    press("v1 2 \nv1 2 \n");
    desktop.files.write("game.xf", game(2) + " .( again) cr");
    window.says("stdout", "again");
    press("v2 3 \n");
}
