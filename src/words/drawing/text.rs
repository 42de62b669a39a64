//! Text on the screen.

use super::fonts::{self, Chosen};
use super::wrapping::wrap;
use super::{Colour, draw_from};
use crate::machine::graphics::{DrawState, Font};
use crate::machine::unicode::composed;
use crate::words::assets::Cells;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Text", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "print ( value x y colour -- )",
        "Draws any value as text, from its top left corner. Whole numbers have no `.0`.",
        ("\"█\" 0 0 7 print  1 1 pget .", "7.0"),
        native!(|vm, value: Value, x: f64, y: f64, colour: Colour| {
            if value.is_string() && vm.state.held.font.is_none() {
                draw_from(
                    vm,
                    None,
                    #[inline(always)]
                    move |pen, heap| {
                        pen.print(Font::BuiltIn, text(heap, value, ""), x, y, colour.0);
                        Ok(())
                    },
                )?;
            } else {
                print(vm, value, x, y, colour)?;
            }
        })
        .main_only(),
    )
    .checked(Rule::Shows),
    word(
        "text-width ( value -- w )",
        "How many pixels wide `print` would draw a value: its longest line, in the current font and scale.",
        ("\"Hello\" text-width .", "20.0"),
        native!(|vm, value: Value| -> f64 { measure(vm, value, DrawState::text_width)? }).main_only(),
    ),
    word(
        "text-height ( value -- h )",
        "How many pixels high `print` would draw a value: all its lines, in the current font and scale.",
        (r#""Two\nlines" text-height ."#, "16.0"),
        native!(|vm, value: Value| -> f64 { measure(vm, value, DrawState::text_height)? }).main_only(),
    )
    .checked(Rule::Shows),
    word(
        "wrap-text ( string width -- string )",
        "Breaks text into lines of up to so many pixels, in the current font and scale. It breaks at spaces, \
         and inside a word only if it must.",
        (r#""to be or not" 24 wrap-text "\n" split ."#, r#"[ "to be" "or not" ]"#),
        native!(|vm, text: Str, width: f64| -> String {
            let (font, state) = (Chosen::of(vm)?.font(&vm.heap)?, &vm.machine.devices.drawing);
            let width_of = |letter: char| state.text_width(font, letter.encode_utf8(&mut [0; 4]));
            let wrapped = wrap(&composed(vm.text(text)), width, width_of);
            vm.heap.reserve(wrapped.len())?;
            wrapped
        })
        .main_only(),
    )
    .checked(Rule::Shows),
    word(
        "text-scale ( n -- )",
        "Makes text a whole number of times larger. It starts at 1.",
        ("3 text-scale  42 text-width .", "24.0"),
        native!(|vm, scale: f64| vm.machine.devices.drawing.text_scale(scale)).main_only(),
    ),
    word(
        "font ( sheet first-code -- )",
        "Draws text from a sheet whose cell 0 is the character with this code. Its pixels take the text's colour. \
         After the literal name of a BDF file, and no code, it packs that font and draws in it.",
        ("60 9 canvas 6 9 sheet 48 font  123 text-width .", "18.0"),
        native!(|vm, source: Value, first_code: f64| fonts::choose(vm, source, first_code)?).main_only(),
    ),
    word(
        "proportional-font ( sheet first-code gap -- )",
        "Like `font`, but a character is only as wide as its opaque pixels and the gap. A space is half a cell.",
        (r#"[ "0...000." ] [ 7 ] art 4 1 sheet 48 1 proportional-font  "010" text-width ."#, "8.0"),
        native!(|vm, cells: Cells, first_code: f64, gap: f64| {
            fonts::choose_proportional(vm, cells, first_code, gap)?;
        })
        .main_only(),
    ),
    word(
        "font-reset ( -- )",
        "Goes back to the built-in font, whose characters are 4 by 8 pixels.",
        ("60 9 canvas 6 9 sheet 48 font  font-reset  123 text-width .", "12.0"),
        native!(|vm| vm.state.held.font = None).main_only(),
    ),
];

/// Prints any value in any font.
#[inline(never)]
fn print(vm: &mut Vm, value: Value, x: f64, y: f64, colour: Colour) -> Outcome {
    let (own, spelling) = (Chosen::of(vm)?, spell(vm, value)?);
    draw_from(vm, own.image(), |pen, heap| {
        pen.print(own.font(heap)?, text(heap, value, &spelling), x, y, colour.0);
        Ok(())
    })?;
    vm.scratch.text = spelling;
    Ok(())
}

fn measure(vm: &mut Vm, value: Value, size: fn(&DrawState, Font, &str) -> f64) -> Outcome<f64> {
    let (own, spelling) = (Chosen::of(vm)?, spell(vm, value)?);
    let size = size(&vm.machine.devices.drawing, own.font(&vm.heap)?, text(&vm.heap, value, &spelling));
    vm.scratch.text = spelling;
    Ok(size)
}

/// Takes the scratch text, and spells into it any value but a string, which needs no copy.
fn spell(vm: &mut Vm, value: Value) -> Outcome<String> {
    let mut spelling = std::mem::take(&mut vm.scratch.text);
    spelling.clear();
    if !value.is_string() {
        vm.spell_onto(&mut spelling, value, Style::Plain)?;
    }
    Ok(spelling)
}

#[inline(always)]
fn text<'a>(heap: &'a Heap, value: Value, spelling: &'a str) -> &'a str {
    heap.text(value).map_or(spelling, |text| text.as_str())
}
