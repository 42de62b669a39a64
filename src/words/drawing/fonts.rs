//! The font that text is drawn in, as the VM holds it.

use std::sync::Arc;

use crate::assets;
use crate::cart::bytes::Damage;
use crate::cart::{Asset, AssetKind};
use crate::machine::graphics::{BitmapFont, Font, Image};
use crate::machine::widths::fixed_size;
use crate::vm::compile::native::Argument;
use crate::vm::data::assets::Packed;
use crate::vm::data::heap::Resource;
use crate::words::assets::Cells;
use crate::words::prelude::*;

/// Any font but a sheet of one width. It is held where that sheet would be, and no program sees its handle.
#[derive(Clone, PartialEq)]
enum Typeface {
    Bitmap(BitmapFont),
    /// It links its sheet.
    Proportional {
        gap: u8,
    },
}

impl Resource for Typeface {
    const TYPE: Type = Type::Sheet;

    /// A font never changes, so all its handles share the cart's one copy, however often it is chosen.
    fn bytes(&self) -> usize {
        fixed_size::<Self, 64>()
    }
}

impl Packed for Typeface {
    const KIND: AssetKind = AssetKind::Font;

    fn least_bytes(_: &[u8]) -> usize {
        0
    }

    fn unpack(asset: &Asset) -> Result<Self, Damage> {
        assets::font_from_bytes(&asset.bytes).map(Self::Bitmap)
    }
}

/// Chooses a sheet, or a font file by its name.
pub fn choose(vm: &mut Vm, source: Value, first_code: f64) -> Outcome {
    let held = match source.is_string() {
        true => vm.open_asset::<Typeface>(Str(source))?.value(),
        false => Cells::take(vm, source)?.value,
    };
    vm.state.held.font = Some((held, code(first_code)?));
    Ok(())
}

pub fn choose_proportional(vm: &mut Vm, cells: Cells, first_code: f64, gap: f64) -> Outcome {
    if !(0.0..=u8::MAX.into()).contains(&gap) {
        return Err(Fault::argument(format!("The gap is from 0 to {} pixels, not {gap}", u8::MAX)));
    }
    let (first_code, typeface) = (code(first_code)?, Typeface::Proportional { gap: gap as u8 });
    vm.heap.reserve(typeface.bytes())?;
    vm.state.held.font =
        Some((vm.heap.new_resource(Arc::new(typeface), vec![cells.value]).value(), first_code));
    Ok(())
}

fn code(number: f64) -> Outcome<u32> {
    let is_code = (0.0..=u32::from(char::MAX).into()).contains(&number);
    if is_code {
        Ok(number as u32)
    } else {
        Err(Fault::argument(format!("No character has the code {number}")))
    }
}

/// The current font, by its handles.
#[derive(Clone, Copy)]
pub struct Chosen(Source);

#[derive(Clone, Copy)]
enum Source {
    BuiltIn,
    Sheet { cells: Cells, first_code: u32, gap: Option<u8> },
    File(Handle<Typeface>),
}

impl Chosen {
    #[inline]
    pub fn of(vm: &Vm) -> Outcome<Self> {
        let Some((held, first_code)) = vm.state.held.font else { return Ok(Self(Source::BuiltIn)) };
        let typeface =
            Handle::of(held).ok().and_then(|handle| Some((handle, vm.heap.resource_if_any(handle)?)));
        let (sheet, gap) = match typeface {
            Some((handle, Typeface::Bitmap(_))) => return Ok(Self(Source::File(handle))),
            Some((handle, &Typeface::Proportional { gap })) => {
                (vm.heap.links(handle).first().copied().unwrap_or(Value::UNDEFINED), Some(gap))
            }
            None => (held, None),
        };
        Ok(Self(Source::Sheet { cells: Cells::take(vm, sheet)?, first_code, gap }))
    }

    /// The image that its characters are read from.
    pub fn image(self) -> Option<Handle<Image>> {
        if let Source::Sheet { cells, .. } = self.0 { Some(cells.image) } else { None }
    }

    #[inline]
    pub fn font(self, heap: &Heap) -> Outcome<Font<'_>> {
        Ok(match self.0 {
            Source::Sheet { cells, first_code, gap } => {
                Font::Sheet { image: heap.resource(cells.image)?, sheet: cells.sheet(heap)?, first_code, gap }
            }
            Source::File(handle) if let Typeface::Bitmap(bitmap) = heap.resource(handle)? => {
                Font::Bitmap(bitmap)
            }
            Source::BuiltIn | Source::File(_) => Font::BuiltIn,
        })
    }
}
