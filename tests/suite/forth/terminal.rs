//! Forth programs that are played in a terminal.

use super::gforth;
use crate::repl::terminal::Terminal;
use crate::support::Sandbox;

#[test]
fn tetris_and_sokoban_take_single_keys_and_leave_the_terminal_as_it_was() {
    let sandbox = Sandbox::new();
    let terminal = Terminal::start(&sandbox, "repl --lang forth", None);
    terminal.enter(&format!("include {}", gforth("tt.fs")), " ok");
    terminal.enter("tt", "Press any key");
    terminal.keys(&["x", "Space"]);
    terminal.shows("Pieces:   1");
    terminal.keys(&["q"]);
    terminal.shows("Again?");
    terminal.keys(&["n"]);
    terminal.enter(&format!("include {} sokoban bye", gforth("sokoban.fs")), "Moves:      0");
    terminal.keys(&["Up", "Left", "h"]);
    terminal.shows("# $  $   @      ..#");
    terminal.keys(&["q"]);
    terminal.ends_tidily(0);
}
