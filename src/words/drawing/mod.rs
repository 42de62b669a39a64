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
    draw_from(
        vm,
        None,
        #[inline(always)]
        move |pen, _| {
            work(pen);
            Ok(())
        },
    )
}

/// Draws on the target. `source` is the image, if any, that `work` reads from the heap.
///
/// The commonest words have `work` inlined. A call takes tens of nanoseconds, so it counts that the pen is
/// never stored and that the screen's size is a constant.
#[inline(always)]
pub fn draw_from(
    vm: &mut Vm,
    source: Option<Handle<Image>>,
    work: impl FnOnce(&mut Pen, &Heap) -> Outcome,
) -> Outcome {
    if vm.state.held.target.is_none() {
        vm.show_screen();
        if let Some(mut pen) = vm.machine.full_screen_pen() {
            return work(&mut pen, &vm.heap);
        }
    }
    draw_elsewhere(vm, source, work)
}

/// Draws on a small screen or a canvas.
#[inline(never)]
fn draw_elsewhere(
    vm: &mut Vm,
    source: Option<Handle<Image>>,
    work: impl FnOnce(&mut Pen, &Heap) -> Outcome,
) -> Outcome {
    let target = vm.state.held.target.map(Handle::of).transpose()?;
    let mut lent = target.map(|target| LentCanvas::take(vm, target, source)).transpose()?;
    let mut pen = match &mut lent {
        Some(lent) => Pen::on_image(&vm.machine.devices.drawing, &mut lent.image),
        None => vm.machine.screen_pen(),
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
