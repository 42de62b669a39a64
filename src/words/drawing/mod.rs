//! Drawing, on the screen or on a canvas.

mod fonts;
mod shapes;
mod sprites;
mod state;
mod text;
mod wrapping;

use std::mem;

use super::prelude::*;
use crate::machine::graphics::{self, Image, Pen};
use crate::vm::compile::native::{Argument, Kind};

pub const TOPICS: &[Topic] = &[shapes::TOPIC, text::TOPIC, state::TOPIC, sprites::TOPIC];

/// Any number, rounded down and taken mod 56.
#[derive(Clone, Copy)]
pub struct Colour(pub u8);

impl Argument for Colour {
    const KIND: Kind = Kind::Number;

    #[inline]
    fn take(vm: &Vm, value: Value) -> Outcome<Self> {
        f64::take(vm, value).map(|number| Self(graphics::colour(number)))
    }
}

/// Draws on the target with nothing but a pen.
#[inline]
fn draw(vm: &mut Vm, work: impl FnOnce(&mut Pen)) -> Outcome {
    draw_from(vm, None, |pen, _| {
        work(pen);
        Ok(())
    })
}

/// Draws on the target. `source` is the image, if any, that `work` reads from the heap.
#[inline]
pub fn draw_from(
    vm: &mut Vm,
    source: Option<Handle<Image>>,
    work: impl FnOnce(&mut Pen, &Heap) -> Outcome,
) -> Outcome {
    if let Some(target) = vm.state.held.target {
        return draw_on_canvas(vm, Handle::of(target)?, source, work);
    }
    vm.show_screen();
    work(&mut vm.machine.screen_pen(), &vm.heap)
}

/// The canvas leaves the heap while it is drawn on, so that the rest of the heap can be read.
#[inline(never)]
fn draw_on_canvas(
    vm: &mut Vm,
    target: Handle<Image>,
    source: Option<Handle<Image>>,
    work: impl FnOnce(&mut Pen, &Heap) -> Outcome,
) -> Outcome {
    let stored = vm.heap.resource_mut(target)?;
    let is_its_own_source = source.is_some_and(|source| source.value() == target.value());
    let mut canvas = mem::take(stored);
    if is_its_own_source {
        mem::swap(stored, &mut vm.scratch.image);
        stored.copy_from(&canvas);
    }
    let outcome = work(&mut Pen::on_image(&vm.machine.devices.drawing, &mut canvas), &vm.heap);
    let stand_in = mem::replace(vm.heap.resource_mut(target)?, canvas);
    if is_its_own_source {
        vm.scratch.image = stand_in;
    }
    outcome
}
