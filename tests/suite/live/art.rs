//! Editing a running game's palette, font and song.

use image::Rgb;

use super::{has_paper, presses_a, shows_error};
use crate::assets::fonts::FONT;
use crate::window::BLACK;
use crate::window::desktop::Desktop;

#[test]
fn a_palette_a_font_and_a_song_follow_their_files() {
    let desktop = Desktop::new();
    let files = desktop.files.write("own.hex", "102030").write("a.bdf", FONT).write("a.mml", "c");
    let source = r#""own.hex" palette  "a.bdf" font  tune: "a.mml" song val  x: 0 var
        update: [ a: btnp [ x 1 +=  x @ tune 0 at "i" text-width "{} {} {}" format . ] when ] con
        draw: [ 0 cls ] con"#;
    let game = desktop.play(source, "--mute");
    has_paper(&game, Rgb([0x10, 0x20, 0x30]));
    presses_a(&game, "1 c 2");

    files.write("a.bdf", FONT.replace("DWIDTH 2", "DWIDTH 5")).write("a.mml", "d").write("own.hex", "405060");
    has_paper(&game, Rgb([0x40, 0x50, 0x60]));
    presses_a(&game, "2 d 5");

    // The console's own red is not among these colours.
    files.write("own.hex", "708090\n".repeat(56));
    has_paper(&game, Rgb([0x70, 0x80, 0x90]));
    shows_error(&game, false);
    files.write("a.mml", "x");
    shows_error(&game, true);

    files.write("a.mml", "e").write("game.xf", source.replace(r#""own.hex" palette"#, ""));
    has_paper(&game, BLACK);
    presses_a(&game, "3 e 5");
}
