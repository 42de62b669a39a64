//! The settings that last from one drawing word to the next.

use super::Colour;
use crate::machine::graphics::Image;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Drawing state", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "screen-size ( -- w h )",
        "The screen's size in pixels, which depends on the profile.",
        ("screen-size .s", "<2> 256.0 240.0 ok"),
        native!(|vm| -> (usize, usize) {
            let budget = vm.machine.profile.budget();
            (budget.screen_width, budget.screen_height)
        }),
    ),
    word(
        "camera ( x y -- )",
        "Sets what is subtracted from the coordinates of all that is drawn.",
        ("100 0 camera  103 4 7 pset  0 0 camera  3 4 pget .", "7.0"),
        native!(|vm, x: f64, y: f64| vm.machine.devices.drawing.camera(x, y)).main_only(),
    ),
    word(
        "clip ( x y w h -- )",
        "Confines drawing to a rectangle of the screen, wherever the camera is.",
        ("0 0 4 4 clip  0 0 9 9 7 rectfill  3 3 pget .  4 4 pget .", "7.0 0.0"),
        native!(|vm, x: f64, y: f64, width: f64, height: f64| {
            vm.machine.devices.drawing.clip(x, y, width, height);
        })
        .main_only(),
    ),
    word(
        "noclip ( -- )",
        "Lets drawing reach the whole screen again.",
        ("0 0 4 4 clip  noclip  9 9 7 pset  9 9 pget .", "7.0"),
        native!(|vm| vm.machine.devices.drawing.noclip()).main_only(),
    ),
    word(
        "pal ( from to -- )",
        "Draws one colour as another from now on, in shapes, text and sprites alike.",
        ("7 25 pal  0 0 7 pset  0 0 pget .", "25.0"),
        native!(|vm, from: Colour, to: Colour| vm.machine.devices.drawing.pal(from.0, to.0)).main_only(),
    ),
    word(
        "screen-pal ( from to -- )",
        "Shows one colour as another all over the screen, and leaves the pixels as they are.",
        ("7 cls  7 25 screen-pal  0 0 pget .", "7.0"),
        native!(|vm, from: Colour, to: Colour| vm.machine.devices.drawing.screen_pal(from.0, to.0))
            .main_only(),
    ),
    word(
        "pal-reset ( -- )",
        "Undoes every `pal` and `screen-pal`.",
        ("7 25 pal  pal-reset  0 0 7 pset  0 0 pget .", "7.0"),
        native!(|vm| vm.machine.devices.drawing.pal_reset()).main_only(),
    ),
    word(
        "dither ( share -- )",
        "Draws only a share of the pixels, in a fixed pattern: 0 is none, and 1 is solid again.",
        ("0.5 dither  0 0 4 4 7 rectfill  0 0 pget .  1 0 pget .", "7.0 0.0"),
        native!(|vm, share: Fraction| vm.machine.devices.drawing.dither(share.0)).main_only(),
    ),
    word(
        "target ( image -- )",
        "Draws on an image in place of the screen.",
        ("4 4 canvas dup target  1 1 7 pset  1 1 sget .", "7.0"),
        native!(|vm, image: Handle<Image>| vm.state.held.target = Some(image.value())).main_only(),
    ),
    word(
        "target-screen ( -- )",
        "Draws on the screen again.",
        ("4 4 canvas target  9 cls  target-screen  0 0 pget .", "0.0"),
        native!(|vm| vm.state.held.target = None).main_only(),
    ),
];
