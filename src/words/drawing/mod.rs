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

    #[inline(always)]
    fn take(vm: &Vm, value: Value) -> Outcome<Self> {
        f64::take(vm, value).map(|number| Self(graphics::colour(number)))
    }
}

/// Draws on the target with nothing but a pen.
#[inline(always)]
fn draw(vm: &mut Vm, work: impl FnOnce(&mut Pen)) -> Outcome {
    draw_from(vm, None, |pen, _| {
        work(pen);
        Ok(())
    })
}

/// Draws on the target. `source` is the image, if any, that `work` reads from the heap.
#[inline(always)]
pub fn draw_from(
    vm: &mut Vm,
    source: Option<Handle<Image>>,
    work: impl FnOnce(&mut Pen, &Heap) -> Outcome,
) -> Outcome {
    let mut lent = None;
    let mut pen = match vm.state.held.target {
        None => {
            vm.show_screen();
            vm.machine.screen_pen()
        }
        Some(target) => {
            let lent = lent.insert(LentCanvas::take(vm, Handle::of(target)?, source)?);
            Pen::on_image(&vm.machine.devices.drawing, &mut lent.image)
        }
    };
    let outcome = work(&mut pen, &vm.heap);
    if let Some(lent) = lent {
        lent.give_back(vm)?;
    }
    outcome
}

/// A canvas leaves the heap while it is drawn on, so that the rest of the heap can be read.
struct LentCanvas {
    handle: Handle<Image>,
    image: Image,
    /// If so, a copy stands in for it meanwhile.
    is_its_own_source: bool,
}

impl LentCanvas {
    #[inline(never)]
    fn take(vm: &mut Vm, handle: Handle<Image>, source: Option<Handle<Image>>) -> Outcome<Self> {
        let stored = vm.heap.resource_mut(handle)?;
        let is_its_own_source = source.is_some_and(|source| source.value() == handle.value());
        let image = mem::take(stored);
        if is_its_own_source {
            mem::swap(stored, &mut vm.scratch.image);
            stored.copy_from(&image);
        }
        Ok(Self { handle, image, is_its_own_source })
    }

    #[inline(never)]
    fn give_back(self, vm: &mut Vm) -> Outcome {
        let stand_in = mem::replace(vm.heap.resource_mut(self.handle)?, self.image);
        if self.is_its_own_source {
            vm.scratch.image = stand_in;
        }
        Ok(())
    }
}
