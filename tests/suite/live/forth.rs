//! Editing a game in standard Forth.

use super::{has_paper, presses_a, shows_error};
use crate::window::desktop::Desktop;
use crate::window::{BLACK, BLUE, WHITE};

/// Each press of A changes a variable, a buffer, the heap, a deferred word and a canvas.
fn game(version: u32, paper: u8, extra: &str) -> String {
    format!(
        r#"{extra}
           variable x  create row 3 cells allot  8 allocate throw constant far  0 far !
           {version} value edition  1 1 canvas constant dot  defer greet
           : hello ." v{version}" ;  :noname ." first" ; is greet
           : count-up 1 x +!  2 row cell+ +!  3 far +!  dot target 7 cls target-screen ;
           : report greet x @ 2 .r  row cell+ @ 3 .r  far @ 3 .r  edition 2 .r cr ;
           : update btn-a btnp if count-up report ['] hello is greet then ;
           : draw {paper} cls  dot 10 0 blit ;"#
    )
}

#[test]
fn what_play_has_changed_is_kept_however_the_data_moves() {
    let desktop = Desktop::new();
    desktop.files.write("game.fs", game(1, 8, ""));
    let window = desktop.open("game.fs --mute");
    presses_a(&window, "first 1  2  3 1");
    desktop.files.write("game.fs", game(2, 0, "create more 100 allot  : another ;"));
    assert_eq!(has_paper(&window, BLACK)[(30, 0)], WHITE, "the canvas");
    presses_a(&window, "v2 2  4  6 2");

    desktop.files.write("game.fs", game(3, 8, "") + " oops");
    shows_error(&window, true);
    presses_a(&window, "v2 3  6  9 2");
    desktop.files.write("game.fs", game(4, 8, "").replace("count-up report", "count-up report 0 @"));
    has_paper(&window, BLUE);
    presses_a(&window, "v4 4  8 12 4");
    shows_error(&window, true);
    desktop.files.write("game.fs", game(5, 0, ""));
    has_paper(&window, BLACK);
    presses_a(&window, "v5 5 10 15 5");
    assert_eq!(window.close(), Some(0));
}

#[test]
fn rewinding_undoes_stores_and_allocations() {
    let desktop = Desktop::new();
    let source = "variable paper  8 allocate throw paper !  8 paper @ !
        : repaint  paper @ free throw  99 allocate throw paper !  7 paper @ ! ;
        : update  btn-a btnp if repaint then  paper @ @ cls ;";
    desktop.files.write("game.fs", source);
    let window = desktop.open("game.fs --mute");
    for _ in 0..2 {
        has_paper(&window, BLUE);
        window.xdotool("key z");
        has_paper(&window, WHITE);
        window.xdotool("keydown F8");
        has_paper(&window, BLUE);
        window.xdotool("keyup F8");
    }
    assert_eq!(window.close(), Some(0));
}

#[test]
fn the_game_restarts_if_it_holds_an_address_that_has_moved() {
    let source = |paper: u8, extra: &str| {
        format!(
            "{extra}  variable x  variable pointer
             : update btn-a btnp if x pointer !  1 pointer @ +!  {paper} . x @ 1 .r cr then ;
             : draw {paper} cls ;"
        )
    };
    let desktop = Desktop::new();
    desktop.files.write("game.fs", source(8, ""));
    let window = desktop.open("game.fs --mute");
    presses_a(&window, "8 1");
    desktop.files.write("game.fs", source(7, ": another ;"));
    has_paper(&window, WHITE);
    presses_a(&window, "7 2");
    desktop.files.write("game.fs", source(0, "variable another"));
    has_paper(&window, BLACK);
    presses_a(&window, "0 1");
}
