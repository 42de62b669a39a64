//! Pixels and shapes.

use super::{Colour, draw};
use crate::machine::graphics::Pen;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Pixels and shapes", is_console: true, words: WORDS };

/// A word that takes some coordinates and then a colour, as the pen's method does.
macro_rules! shape {
    ($method:ident($($number:ident),*)) => {
        native!(|vm, $($number: f64,)* colour: Colour| {
            draw(vm, #[inline(always)] move |pen| pen.$method($($number,)* colour.0))?;
        })
        .main_only()
    };
    ($method:ident[$($x:ident $y:ident),*]) => {
        native!(|vm, $($x: f64, $y: f64,)* colour: Colour| {
            draw(vm, #[inline(always)] move |pen| pen.$method([$(($x, $y)),*], colour.0))?;
        })
        .main_only()
    };
}

const WORDS: &[Word] = &[
    word(
        "cls ( colour -- )",
        "Fills the whole screen or canvas, whatever the clip, `pal` and dither.",
        ("9 cls  100 100 pget .", "9.0"),
        shape!(cls()),
    ),
    word(
        "wipe ( -- )",
        "Makes the whole canvas transparent again, or the screen black.",
        ("4 4 canvas dup target  9 cls wipe  0 0 sget .", "-1.0"),
        native!(|vm| draw(vm, |pen| pen.erase())?).main_only(),
    ),
    word(
        "wipe-part ( x y w h -- )",
        "Makes a rectangle of the canvas transparent again, or of the screen black.",
        ("4 4 canvas dup target  9 cls  0 0 2 2 wipe-part  dup 1 1 sget .  2 2 sget .", "-1.0 9.0"),
        native!(|vm, x: f64, y: f64, w: f64, h: f64| draw(vm, |pen| pen.erase_part(x, y, w, h))?).main_only(),
    ),
    word(
        "pset ( x y colour -- )",
        "Sets one pixel.",
        ("3 4 7 pset  3 4 pget .", "7.0"),
        shape!(pset(x, y)).known_as(Intrinsic::SetPixel),
    ),
    word(
        "pget ( x y -- colour )",
        "The colour where `pset` would draw, or 0 off the screen.",
        ("9 cls  0 0 pget .  -1 0 pget .", "9.0 0.0"),
        native!(|vm, x: f64, y: f64| -> f64 {
            match vm.state.held.target {
                None => vm.machine.screen_pen().pget(x, y).into(),
                Some(target) => {
                    let canvas = vm.heap.resource_mut(Handle::of(target)?)?;
                    Pen::on_image(&vm.machine.devices.drawing, canvas).pget(x, y).into()
                }
            }
        })
        .main_only()
        .known_as(Intrinsic::GetPixel),
    ),
    word(
        "paint ( x y colour -- )",
        "Flood-fills the pixels of one colour that join this one by their sides.",
        ("0 0 9 9 7 rect  4 4 25 paint  1 1 pget .  20 20 pget .", "25.0 0.0"),
        native!(|vm, x: f64, y: f64, colour: Colour| {
            let mut scratch = std::mem::take(&mut vm.scratch.paint);
            draw(vm, |pen| pen.paint(x, y, colour.0, &mut scratch))?;
            vm.scratch.paint = scratch;
        })
        .main_only(),
    ),
    word(
        "line ( x0 y0 x1 y1 colour -- )",
        "Draws a line, with both its ends.",
        ("0 0 8 4 7 line  4 2 pget .", "7.0"),
        shape!(line(x0, y0, x1, y1)),
    ),
    word(
        "rect ( x y w h colour -- )",
        "Draws the outline of a rectangle, or nothing if w or h is below 1.",
        ("0 0 4 4 7 rect  3 3 pget .  2 2 pget .", "7.0 0.0"),
        shape!(rect(x, y, width, height)),
    ),
    word(
        "rectfill ( x y w h colour -- )",
        "Fills a rectangle.",
        ("0 0 4 4 7 rectfill  2 2 pget .  4 4 pget .", "7.0 0.0"),
        shape!(rectfill(x, y, width, height)),
    ),
    word(
        "oval ( x y w h colour -- )",
        "Draws the outline of the oval that fits a rectangle.",
        ("0 0 21 11 7 oval  0 5 pget .  10 5 pget .", "7.0 0.0"),
        shape!(oval(x, y, width, height)),
    ),
    word(
        "ovalfill ( x y w h colour -- )",
        "Fills the oval that fits a rectangle.",
        ("0 0 21 11 7 ovalfill  10 5 pget .  0 0 pget .", "7.0 0.0"),
        shape!(ovalfill(x, y, width, height)),
    ),
    word(
        "circle ( x y r colour -- )",
        "Draws the outline of a circle about a pixel. It is 2r + 1 pixels across.",
        ("10 10 5 7 circle  15 10 pget .  10 10 pget .", "7.0 0.0"),
        shape!(circle(x, y, radius)),
    ),
    word(
        "circlefill ( x y r colour -- )",
        "Fills a circle.",
        ("10 10 5 7 circlefill  10 10 pget .  16 10 pget .", "7.0 0.0"),
        shape!(circlefill(x, y, radius)),
    ),
    word(
        "tri ( x0 y0 x1 y1 x2 y2 colour -- )",
        "Draws the outline of a triangle.",
        ("0 0 9 0 0 9 7 tri  5 0 pget .  2 2 pget .", "7.0 0.0"),
        shape!(tri[x0 y0, x1 y1, x2 y2]),
    ),
    word(
        "trifill ( x0 y0 x1 y1 x2 y2 colour -- )",
        "Fills a triangle, outline included.",
        ("0 0 9 0 0 9 7 trifill  2 2 pget .  9 9 pget .", "7.0 0.0"),
        shape!(trifill[x0 y0, x1 y1, x2 y2]),
    ),
];
