//! Full screen, and the size of the first window.

use image::RgbImage;

use super::desktop::{Desktop, Game};
use super::{BLACK, BLUE, WHITE};

const POINTER: &str = "draw: [ 8 cls  mouse 7 pset ] con";

fn fills_the_screen(game: &Game) {
    game.shows("the whole screen", |capture| capture.dimensions() == (1280, 1024));
    // Four times 256×240 leaves borders of 128 and 32, so this is pixel 10,20.
    game.xdotool("mousemove 169 113");
    let expected = RgbImage::from_fn(1280, 1024, |x, y| match (x, y) {
        (168..172, 112..116) => WHITE,
        (128..1152, 32..992) => BLUE,
        _ => BLACK,
    });
    game.shows("the picture at four times its size", |capture| *capture == expected);
}

#[test]
fn alt_enter_and_the_flag_fill_the_screen_with_a_window_manager_or_without() {
    for is_managed in [true, false] {
        let desktop = Desktop::of_size(1280, 1024);
        let _manager = is_managed.then(|| desktop.start_window_manager());
        let game = desktop.play(POINTER, "--mute --fullscreen");
        fills_the_screen(&game);
        game.xdotool("key alt+Return");
        game.shows("a window", |capture| capture.dimensions() == (768, 720));
        game.xdotool("key alt+Return");
        fills_the_screen(&game);
        assert_eq!(game.close(), Some(0));
    }
}

#[test]
fn the_first_window_fits_a_small_display() {
    let desktop = Desktop::of_size(1024, 600);
    desktop.play(POINTER, "--mute").shows("twice the size", |capture| capture.dimensions() == (512, 480));
}
