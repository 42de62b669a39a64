//! Drawing images and the cells of sheets.

use super::draw_from;
use crate::machine::graphics::{Flips, Image, Pen, Sheet};
use crate::vm::compile::intrinsic::wrap_32;
use crate::words::assets::Cells;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Sprites", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "blit ( image x y -- )",
        "Draws a whole image, from its top left corner.",
        (r#"[ "01" ] [ 7 9 ] art 10 20 blit  11 20 pget ."#, "9.0"),
        native!(|vm, image: Handle<Image>, x: f64, y: f64| {
            draw_image(vm, image, |pen, image| pen.blit(image, x, y))?;
        })
        .main_only(),
    ),
    word(
        "blit-part ( image sx sy w h x y -- )",
        "Draws the rectangle of an image that starts at sx, sy.",
        (r#"[ "01" ] [ 7 9 ] art 1 0 1 1 10 20 blit-part  10 20 pget ."#, "9.0"),
        native!(|vm, image: Handle<Image>, left: f64, top: f64, width: f64, height: f64, x: f64, y: f64| {
            draw_image(vm, image, |pen, image| pen.blit_part(image, [left, top, width, height], x, y))?;
        })
        .main_only(),
    ),
    word(
        "blit-stretch ( image sx sy sw sh x y w h -- )",
        "Stretches a rectangle of an image to fill a rectangle of the screen.",
        (r#"[ "01" ] [ 7 9 ] art 0 0 2 1 0 0 20 5 blit-stretch  9 4 pget .  10 4 pget ."#, "7.0 9.0"),
        native!(|vm,
                 image: Handle<Image>,
                 left: f64,
                 top: f64,
                 across: f64,
                 down: f64,
                 x: f64,
                 y: f64,
                 width: f64,
                 height: f64| {
            let (part, place) = ([left, top, across, down], [x, y, width, height]);
            draw_image(vm, image, |pen, image| pen.blit_stretch(image, part, place))?;
        })
        .main_only(),
    ),
    word(
        "spr ( sheet n x y -- )",
        "Draws cell n of a sheet, or nothing if the sheet has no such cell.",
        (r#"[ "01" ] [ 7 9 ] art 1 1 sheet 1 10 20 spr  10 20 pget ."#, "9.0"),
        native!(|vm, sheet: Cells, number: f64, x: f64, y: f64| {
            draw_sheet(
                vm,
                sheet,
                #[inline(always)]
                move |pen, image, sheet| pen.spr(image, sheet, number, x, y),
            )?;
        })
        .main_only(),
    ),
    word(
        "spr-flip ( sheet n x y flips -- )",
        "Draws a cell flipped: 1 is across, 2 down and 3 both. Adding 4 swaps its rows and columns first.",
        (r#"[ "01" ] [ 7 9 ] art 2 1 sheet 0 10 20 1 spr-flip  10 20 pget ."#, "9.0"),
        native!(|vm, sheet: Cells, number: f64, x: f64, y: f64, flips: f64| {
            let flips = Flips::from_bits(wrap_32(floor(flips)) as u8);
            draw_sheet(vm, sheet, |pen, image, sheet| pen.spr_flip(image, sheet, number, x, y, flips))?;
        })
        .main_only(),
    ),
    word(
        "spr-turn ( sheet n x y radians scale -- )",
        "Draws a cell where `spr` would, turned clockwise and scaled about its centre.",
        (r#"[ "01" ] [ 7 9 ] art 2 1 sheet 0 10 20 pi 1 spr-turn  10 20 pget ."#, "9.0"),
        native!(|vm, sheet: Cells, number: f64, x: f64, y: f64, radians: Fraction, scale: Fraction| {
            draw_sheet(vm, sheet, |pen, image, sheet| {
                pen.spr_turn(image, sheet, number, (x, y), radians.0, scale.0);
            })?;
        })
        .main_only(),
    ),
    word(
        "line-texture ( image x0 y0 u0 v0 x1 y1 u1 v1 -- )",
        "Draws a line from an image, which repeats. The end at x, y shows the image's pixel u, v.",
        (r#"[ "01" ] [ 7 9 ] art  5 0 0 0  5 8 8 0 line-texture  5 2 pget .  5 3 pget ."#, "7.0 9.0"),
        native!(|vm,
                 image: Handle<Image>,
                 x0: f64,
                 y0: f64,
                 u0: f64,
                 v0: f64,
                 x1: f64,
                 y1: f64,
                 u1: f64,
                 v1: f64| {
            let (ends, texels) = ([(x0, y0), (x1, y1)], [(u0, v0), (u1, v1)]);
            draw_image(vm, image, |pen, image| pen.line_texture(image, ends, texels))?;
        })
        .main_only(),
    ),
    word(
        "tri-texture ( image x0 y0 u0 v0 x1 y1 u1 v1 x2 y2 u2 v2 -- )",
        "Fills a triangle from an image, which repeats. The corner at x, y shows the image's pixel u, v.",
        (r#"[ "01" ] [ 7 9 ] art  0 0 0 0  8 0 8 0  0 8 0 8 tri-texture  2 1 pget .  3 1 pget ."#, "7.0 9.0"),
        native!(|vm,
                 image: Handle<Image>,
                 x0: f64,
                 y0: f64,
                 u0: f64,
                 v0: f64,
                 x1: f64,
                 y1: f64,
                 u1: f64,
                 v1: f64,
                 x2: f64,
                 y2: f64,
                 u2: f64,
                 v2: f64| {
            let (corners, texels) = ([(x0, y0), (x1, y1), (x2, y2)], [(u0, v0), (u1, v1), (u2, v2)]);
            draw_image(vm, image, |pen, image| pen.tri_texture(image, corners, texels))?;
        })
        .main_only(),
    ),
];

#[inline(always)]
fn draw_image(vm: &mut Vm, image: Handle<Image>, work: impl FnOnce(&mut Pen, &Image)) -> Outcome {
    draw_from(vm, Some(image), |pen, heap| heap.resource(image).map(|image| work(pen, image)))
}

#[inline(always)]
fn draw_sheet(vm: &mut Vm, sheet: Cells, work: impl FnOnce(&mut Pen, &Image, &Sheet)) -> Outcome {
    draw_from(
        vm,
        Some(sheet.image),
        #[inline(always)]
        move |pen, heap| {
            work(pen, heap.resource(sheet.image)?, sheet.sheet(heap)?);
            Ok(())
        },
    )
}
