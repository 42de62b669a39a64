//! Images and sheets.

use std::sync::Arc;

use super::properties::key_text;
use crate::assets;
use crate::cart::bytes::Damage;
use crate::cart::{Asset, AssetKind};
use crate::machine::graphics::{Image, Sheet};
use crate::machine::widths::fixed_size;
use crate::vm::compile::native::{Argument, Kind};
use crate::vm::data::assets::Packed;
use crate::vm::data::heap::Resource;
use crate::words::drawing::Colour;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Images", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "image ( name -- image )",
        "Packs the PNG, Aseprite, GIF, BMP or JPEG file with this literal name into the cart, and gives it in \
         the nearest colours. An image with frames has them side by side, and serves as a sheet of them.",
        (r#""tiles.png" image width ."#, "16.0"),
        native!(|vm, name: Str| -> Handle<Image> { vm.open_asset(name)? }),
    ),
    word(
        "animation ( image tag frames -- cell )",
        "The cell to show when an image's tag has played for so many frames. The empty tag is all its frames.",
        (r#""bird.gif" image  dup "" 0 animation .  "" 6 animation ."#, "0.0 1.0"),
        native!(|vm, image: Handle<Image>, tag: Value, elapsed: f64| -> f64 {
            let frames = vm.heap.resource(image)?.frames.as_deref().ok_or_else(|| {
                Fault::argument("This image has no frames").hint("Aseprite files and animated GIFs have them")
            })?;
            frames.cell_after(key_text(vm, tag)?, elapsed).map_err(refused)?.into()
        }),
    ),
    word(
        "palette ( name -- )",
        "Gives the cart the colours of the .hex, .gpl or .png file with this literal name, from colour 0 on. \
         It belongs at the top level, and holds for the whole program.",
        (r#""colours.hex" palette  "tiles.png" image 8 0 sget ."#, "1.0"),
        native!(|vm, name: Str| {
            let mut assets = vm.loaded_carts().flat_map(|cart| &cart.assets);
            if !assets.any(|asset| asset.kind == AssetKind::Palette) {
                vm.packed_asset(AssetKind::Palette, name)?;
            }
        }),
    ),
    word(
        "art ( rows colours -- image )",
        "Makes an image from strings. `0` to `9` and then `a` to `z` pick from the colours, and `.` is transparent.",
        (r#"[ ".0." "010" ] [ 25 7 ] art 1 1 sget ."#, "7.0"),
        native!(|vm, rows: BlockId, colours: BlockId| -> Handle<Image> {
            let image = art(vm, rows, colours)?;
            vm.heap.new_resource(Arc::new(image), Vec::new())
        }),
    ),
    word(
        "canvas ( w h -- image )",
        "Makes a transparent image, for `target` to draw on.",
        ("32 16 canvas height .", "16.0"),
        native!(|vm, width: f64, height: f64| -> Handle<Image> {
            reserve_image(&vm.heap, width, height)?;
            vm.heap.new_resource(Arc::new(Image::canvas(width, height).map_err(refused)?), Vec::new())
        }),
    ),
    word(
        "width ( image -- w )",
        "An image's width in pixels.",
        ("32 16 canvas width .", "32.0"),
        native!(|vm, image: Handle<Image>| -> usize { vm.heap.resource(image)?.width() }),
    ),
    word(
        "height ( image -- h )",
        "An image's height in pixels.",
        ("32 16 canvas height .", "16.0"),
        native!(|vm, image: Handle<Image>| -> usize { vm.heap.resource(image)?.height() }),
    ),
    word(
        "sget ( image x y -- colour )",
        "The colour of an image's pixel, or -1 where it is transparent or outside the image.",
        (r#"[ "0." ] [ 9 ] art  dup 0 0 sget .  1 0 sget ."#, "9.0 -1.0"),
        native!(|vm, image: Handle<Image>, x: f64, y: f64| -> f64 {
            vm.heap.resource(image)?.colour_at(x, y).map_or(-1.0, f64::from)
        }),
    ),
    word(
        "sheet ( image w h -- sheet )",
        "Cuts an image into cells, numbered from 0 along the rows. They show whatever is later drawn on it.",
        ("32 16 canvas 8 8 sheet type .", "Sheet:"),
        native!(|vm, image: Handle<Image>, width: f64, height: f64| -> Handle<Sheet> {
            let sheet = Sheet::new(vm.heap.resource(image)?, width, height).map_err(refused)?;
            vm.heap.new_resource(Arc::new(sheet), vec![image.value()])
        }),
    ),
    word(
        "sprite-count ( sheet -- n )",
        "How many cells a sheet has.",
        ("32 16 canvas 8 8 sheet sprite-count .", "8.0"),
        native!(|vm, cells: Cells| -> f64 { cells.sheet(&vm.heap)?.count().into() }),
    ),
];

impl Resource for Image {
    const TYPE: Type = Type::Image;

    fn bytes(&self) -> usize {
        self.byte_size()
    }
}

impl Packed for Image {
    const KIND: AssetKind = AssetKind::Image;

    fn least_bytes(packed: &[u8]) -> usize {
        assets::packed_area(packed)
    }

    fn unpack(asset: &Asset) -> Result<Self, Damage> {
        assets::image_from_form(&asset.bytes, &asset.extension)
    }
}

/// Its one link is its image.
impl Resource for Sheet {
    const TYPE: Type = Type::Sheet;

    fn bytes(&self) -> usize {
        fixed_size::<Self, 64>()
    }
}

/// A sheet as an argument. An image with frames serves as one.
#[derive(Clone, Copy)]
pub struct Cells {
    /// The sheet, or the image itself.
    pub value: Value,
    pub image: Handle<Image>,
}

impl Argument for Cells {
    const KIND: Kind = Kind::Handle(Type::Sheet);

    #[inline(always)]
    fn take(vm: &Vm, value: Value) -> Outcome<Self> {
        if value.tag() == Value::handle(Type::Image, 0).tag() {
            let cells = Self { value, image: Handle::of(value)? };
            return cells.sheet(&vm.heap).map(|_| cells);
        }
        let links = vm.heap.links(Handle::<Sheet>::of(value)?);
        Ok(Self { value, image: Handle::of(links.first().copied().unwrap_or(Value::UNDEFINED))? })
    }
}

impl Cells {
    #[inline(always)]
    pub fn sheet(self, heap: &Heap) -> Outcome<&Sheet> {
        if self.value != self.image.value() {
            return heap.resource(Handle::of(self.value)?);
        }
        let frames = heap.resource(self.image)?.frames.as_deref();
        frames.map(|frames| &frames.sheet).ok_or_else(|| Fault::expected(Type::Sheet, self.value))
    }
}

fn reserve_image(heap: &Heap, width: f64, height: f64) -> Outcome {
    let (width, height) = Image::checked_size(width, height).map_err(refused)?;
    heap.reserve(width * height)
}

fn art(vm: &Vm, rows: BlockId, colours: BlockId) -> Outcome<Image> {
    let row = |&row: &Value| Str::take(vm, row).map(|row| vm.text(row));
    let colour = |&colour: &Value| Colour::take(vm, colour).map(|colour| colour.0);
    let rows = vm.heap.items(rows);
    let width = rows.first().map(row).transpose()?.map_or(0, |first| first.chars().count());
    reserve_image(&vm.heap, width as f64, rows.len() as f64)?;
    let rows: Vec<&str> = rows.iter().map(row).collect::<Outcome<_>>()?;
    let colours: Vec<u8> = vm.heap.items(colours).iter().map(colour).collect::<Outcome<_>>()?;
    Image::art(&rows, &colours).map_err(refused)
}
