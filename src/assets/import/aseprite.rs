//! Aseprite files into frames, with their visible layers flattened.
//!
//! The `asefile` crate turns pixels into colours and blends layers as Aseprite does. But it refuses everyday
//! files for what changes no pixel, such as a colour profile or a tag's direction, and it draws reference
//! layers, ignores a cel's z-index and a tile's flips, and trusts every size and index. So the file's
//! structure is read here, and the crate is given each frame as a plain file of its own: a palette, and a
//! layer with one unpacked cel for each thing that shows.

use std::io::Read;

use asefile::AsepriteFile;
use flate2::bufread::ZlibDecoder;
use image::RgbaImage;
use rustc_hash::FxHashMap;

use super::images::{Artwork, Wanted};
use super::{Problem, guarded};
use crate::limits::{ASSET_FILE_BYTES, IMAGE_FRAMES};
use crate::machine::graphics::Tag;

const FORMAT: &str = "Aseprite";
const HEADER_BYTES: usize = 128;
const FRAME_MARK: u16 = 0xF1FA;
/// All that the cels of one file unpack to, counting a linked cel in each frame that shows it.
const UNPACKED_BYTES: usize = 8 * ASSET_FILE_BYTES;

mod chunk {
    pub const OLD_PALETTE: u16 = 0x0004;
    pub const OLDEST_PALETTE: u16 = 0x0011;
    pub const LAYER: u16 = 0x2004;
    pub const CEL: u16 = 0x2005;
    pub const TAGS: u16 = 0x2018;
    pub const PALETTE: u16 = 0x2019;
    pub const TILESET: u16 = 0x2023;
}

mod layer_flag {
    pub const VISIBLE: u16 = 1;
    pub const BACKGROUND: u16 = 8;
    pub const REFERENCE: u16 = 64;
}

fn damaged(detail: &str) -> Problem {
    Problem::damaged(FORMAT, detail)
}

/// Little-endian fields, read in order.
#[derive(Clone, Copy)]
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Problem> {
        self.0.split_off(..length).ok_or_else(|| damaged("it is cut short"))
    }

    fn skip(&mut self, length: usize) -> Result<&mut Self, Problem> {
        self.take(length)?;
        Ok(self)
    }

    fn byte(&mut self) -> Result<u8, Problem> {
        Ok(self.take(1)?[0])
    }

    fn word(&mut self) -> Result<u16, Problem> {
        Ok(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    fn double_word(&mut self) -> Result<u32, Problem> {
        Ok(u32::from(self.word()?) | u32::from(self.word()?) << 16)
    }

    fn text(&mut self) -> Result<String, Problem> {
        let length = self.word()?;
        Ok(String::from_utf8_lossy(self.take(length.into())?).into())
    }

    /// A frame or a chunk, whose first field is its whole length.
    fn part(&mut self) -> Result<Self, Problem> {
        let length = self.double_word()?.checked_sub(4).ok_or_else(|| damaged("a part has no length"))?;
        self.take(length as usize).map(Fields)
    }
}

/// A layer, with what it takes from the groups that it is in.
#[derive(Clone, Copy)]
struct Layer {
    is_shown: bool,
    is_background: bool,
    blend_mode: u16,
    opacity: u8,
    tileset: Option<u32>,
}

#[derive(Clone, Copy)]
struct Cel<'a> {
    layer: usize,
    place: [u16; 2],
    opacity: u8,
    z_index: i16,
    kind: u16,
    content: Fields<'a>,
}

struct Tileset {
    tile_size: [usize; 2],
    /// The tiles, one under another.
    pixels: Vec<u8>,
}

#[derive(Default)]
struct Sprite<'a> {
    header: &'a [u8],
    pixel_bytes: usize,
    flags: u32,
    transparent_index: u8,
    /// Red, green, blue and alpha, as the latest frame has them.
    palette: Vec<[u8; 4]>,
    has_new_palette: bool,
    layers: Vec<Layer>,
    /// The latest layer at each depth, which are the groups of the next.
    groups: Vec<Layer>,
    tilesets: FxHashMap<u32, Tileset>,
    tags: Vec<Tag>,
    /// For each frame so far, the cel that a link to it means in each layer.
    frames: Vec<FxHashMap<usize, Cel<'a>>>,
    latest_cels: Vec<Cel<'a>>,
    unpacked_bytes: usize,
}

pub fn decode(bytes: &[u8], wanted: Wanted) -> Result<Artwork, Problem> {
    let mut file = Fields(bytes);
    let header = file.take(HEADER_BYTES)?;
    let mut fields = Fields(&header[6..]);
    let (count, size) = (fields.word()?, (fields.word()?.into(), fields.word()?.into()));
    let (depth, flags, usual_duration) = (fields.word()?, fields.double_word()?, fields.word()?);
    if count == 0 || !matches!(depth, 8 | 16 | 32) {
        return Err(damaged("its header is wrong"));
    }
    let (pixel_bytes, transparent_index) = (usize::from(depth / 8), fields.skip(8)?.byte()?);
    let mut sprite = Sprite { header, pixel_bytes, flags, transparent_index, ..Sprite::default() };

    let count = if wanted == Wanted::FirstFrame { 1 } else { count };
    let mut artwork = Artwork::for_frames(count.into(), size)?;
    for _ in 0..count {
        let duration = Some(sprite.read_frame(file.part()?)?).filter(|&duration| duration > 0);
        let plain = sprite.latest_frame_alone()?;
        let flattened = guarded(FORMAT, || {
            let file = AsepriteFile::read(&plain[..]).map_err(|error| Problem::damaged(FORMAT, error))?;
            RgbaImage::from_raw(size.0, size.1, file.frame(0).image().into_raw())
                .ok_or_else(|| damaged("a frame has the wrong size"))
        })?;
        artwork.add_frame(&flattened, duration.unwrap_or(usual_duration).into());
    }
    // A tag may reach past frames that have been deleted.
    sprite.tags.iter_mut().for_each(|tag| tag.last = tag.last.min(u32::from(count) - 1));
    sprite.tags.retain(|tag| tag.first <= tag.last);
    artwork.tags = sprite.tags;
    Ok(artwork)
}

impl<'a> Sprite<'a> {
    /// Gives the frame's duration.
    fn read_frame(&mut self, mut frame: Fields<'a>) -> Result<u16, Problem> {
        if frame.word()? != FRAME_MARK {
            return Err(damaged("a frame doesn't start as frames do"));
        }
        let (old_count, duration) = (frame.word()?, frame.word()?);
        let count = Some(frame.skip(2)?.double_word()?).filter(|&count| count > 0);
        let mut cels = Vec::new();
        for _ in 0..count.unwrap_or(old_count.into()) {
            let mut fields = frame.part()?;
            match fields.word()? {
                chunk::PALETTE => self.read_palette(fields)?,
                chunk::OLD_PALETTE if !self.has_new_palette => self.read_old_palette(fields, 255)?,
                chunk::OLDEST_PALETTE if !self.has_new_palette => self.read_old_palette(fields, 63)?,
                chunk::LAYER => self.read_layer(fields)?,
                chunk::CEL => cels.push(self.read_cel(fields)?),
                chunk::TAGS => self.read_tags(fields)?,
                chunk::TILESET => self.read_tileset(fields)?,
                _ => {}
            }
        }
        self.frames.push(cels.iter().rev().map(|cel| (cel.layer, *cel)).collect());
        self.latest_cels = cels;
        Ok(duration)
    }

    fn set_colour(&mut self, index: u32, colour: [u8; 4]) {
        self.palette.resize(256, [0; 4]);
        if let Some(entry) = self.palette.get_mut(index as usize) {
            *entry = colour;
        }
    }

    fn read_palette(&mut self, mut fields: Fields) -> Result<(), Problem> {
        self.has_new_palette = true;
        let (first, last) = (fields.skip(4)?.double_word()?, fields.double_word()?);
        fields.skip(8)?;
        for index in first..=last {
            let has_name = fields.word()? & 1 != 0;
            self.set_colour(index, fields.double_word()?.to_le_bytes());
            has_name.then(|| fields.text()).transpose()?;
        }
        Ok(())
    }

    /// `full` is the level of white.
    fn read_old_palette(&mut self, mut fields: Fields, full: u32) -> Result<(), Problem> {
        let mut index = 0;
        for _ in 0..fields.word()? {
            index += u32::from(fields.byte()?);
            // A count of 0 stands for 256.
            for _ in 0..=fields.byte()?.wrapping_sub(1) {
                let mut level = || fields.byte().map(|level| (u32::from(level) * 255 / full) as u8);
                self.set_colour(index, [level()?, level()?, level()?, u8::MAX]);
                index += 1;
            }
        }
        Ok(())
    }

    fn read_layer(&mut self, mut fields: Fields) -> Result<(), Problem> {
        let (flags, kind, depth) = (fields.word()?, fields.word()?, fields.word()?);
        let (blend_mode, opacity) = (fields.skip(4)?.word()?, fields.byte()?);
        fields.skip(3)?.text()?;
        let (is_group, is_tilemap) = (kind == 1, kind == 2);
        // The header says whether the opacity of layers, and of groups, means anything.
        let opacity = if self.flags & if is_group { 2 } else { 1 } != 0 { opacity } else { u8::MAX };
        self.groups.truncate(depth.into());
        let group = self.groups.last();
        let layer = Layer {
            is_shown: flags & (layer_flag::VISIBLE | layer_flag::REFERENCE) == layer_flag::VISIBLE
                && group.is_none_or(|group| group.is_shown),
            is_background: flags & layer_flag::BACKGROUND != 0,
            blend_mode,
            opacity: group
                .map_or(opacity, |group| (u16::from(group.opacity) * u16::from(opacity) / 255) as u8),
            tileset: is_tilemap.then(|| fields.double_word()).transpose()?,
        };
        self.groups.push(layer);
        self.layers.push(layer);
        Ok(())
    }

    fn read_cel(&self, mut fields: Fields<'a>) -> Result<Cel<'a>, Problem> {
        const LINKED: u16 = 1;
        let (layer, place, opacity) =
            (fields.word()?.into(), [fields.word()?, fields.word()?], fields.byte()?);
        let (kind, z_index) = (fields.word()?, fields.word()? as i16);
        if layer >= self.layers.len() {
            return Err(damaged("a cel is in no layer"));
        }
        let mut content = *fields.skip(5)?;
        if kind != LINKED {
            return Ok(Cel { layer, place, opacity, z_index, kind, content });
        }
        let frame = self.frames.get(usize::from(content.word()?));
        let original = frame.and_then(|cels| cels.get(&layer));
        Ok(Cel { z_index, ..*original.ok_or_else(|| damaged("a cel is linked to nothing"))? })
    }

    fn read_tags(&mut self, mut fields: Fields) -> Result<(), Problem> {
        let count = fields.word()?;
        fields.skip(8)?;
        for _ in 0..count {
            let (first, last) = (fields.word()?.into(), fields.word()?.into());
            let (direction, passes) = (fields.byte()?, fields.word()?);
            let (is_reversed, bounces) = (direction & 1 != 0, direction & 2 != 0);
            self.tags.push(Tag { name: fields.skip(10)?.text()?, first, last, is_reversed, bounces, passes });
        }
        if self.tags.len() > IMAGE_FRAMES { Err(Problem::OverLimit(IMAGE_FRAMES, "tags")) } else { Ok(()) }
    }

    fn read_tileset(&mut self, mut fields: Fields) -> Result<(), Problem> {
        let (id, flags, count) = (fields.double_word()?, fields.double_word()?, fields.double_word()?);
        let tile_size = [fields.word()?, fields.word()?].map(usize::from);
        fields.skip(16)?.text()?;
        let (names_a_file, has_pixels) = (flags & 1 != 0, flags & 2 != 0);
        if has_pixels {
            fields.skip(if names_a_file { 12 } else { 4 })?;
            let length = self.allow([count as usize, tile_size[0], tile_size[1], self.pixel_bytes])?;
            self.tilesets.insert(id, Tileset { tile_size, pixels: unzip(fields, length)? });
        }
        Ok(())
    }

    /// The product of some sizes, if there is room to unpack that many bytes.
    fn allow<const N: usize>(&mut self, sizes: [usize; N]) -> Result<usize, Problem> {
        let length = sizes.into_iter().fold(1, usize::saturating_mul);
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(length);
        if length > ASSET_FILE_BYTES {
            Err(Problem::OverLimit(ASSET_FILE_BYTES, "bytes in a cel"))
        } else if self.unpacked_bytes > UNPACKED_BYTES {
            Err(Problem::OverLimit(UNPACKED_BYTES, "bytes in all its cels"))
        } else {
            Ok(length)
        }
    }

    /// A cel's size and pixels, as the file stores pixels.
    fn unpack(
        &mut self,
        Cel { kind, mut content, layer, .. }: Cel,
    ) -> Result<([usize; 2], Vec<u8>), Problem> {
        let size = [content.word()?, content.word()?].map(usize::from);
        let length = self.allow([size[0], size[1], self.pixel_bytes])?;
        match (kind, self.layers[layer].tileset) {
            (0, _) => Ok((size, content.take(length)?.to_vec())),
            (2, _) => Ok((size, unzip(content, length)?)),
            (3, Some(tileset)) => self.lay_tiles(tileset, size, content),
            _ => Err(damaged("a cel is of no known kind")),
        }
    }

    fn lay_tiles(
        &mut self,
        tileset: u32,
        [columns, rows]: [usize; 2],
        mut fields: Fields,
    ) -> Result<([usize; 2], Vec<u8>), Problem> {
        let elsewhere =
            || Problem::Unsupported("a tileset that is kept in another file is not supported".into());
        let [tile_width, tile_height] = self.tilesets.get(&tileset).ok_or_else(elsewhere)?.tile_size;
        let cell_bytes = usize::from(fields.word()? / 8).clamp(1, 4);
        let mut mask = || fields.double_word();
        let (id_mask, across_mask, down_mask, diagonal_mask) = (mask()?, mask()?, mask()?, mask()?);
        let cells = unzip(*fields.skip(10)?, self.allow([columns, rows, cell_bytes])?)?;

        let (width, height, pixel_bytes) = (columns * tile_width, rows * tile_height, self.pixel_bytes);
        let empty = if pixel_bytes == 1 { self.transparent_index } else { 0 };
        let mut pixels = vec![empty; self.allow([width, height, pixel_bytes])?];
        let tiles = &self.tilesets[&tileset].pixels;
        for (index, pixel) in pixels.chunks_exact_mut(pixel_bytes).enumerate() {
            let (x, y) = (index % width, index / width);
            let cell = &cells[(y / tile_height * columns + x / tile_width) * cell_bytes..][..cell_bytes];
            let cell = cell.iter().rfold(0, |cell, &byte| cell << 8 | u32::from(byte));
            let flipped = |at: usize, side: usize, mask| if cell & mask == 0 { at } else { side - 1 - at };
            let x = flipped(x % tile_width, tile_width, across_mask);
            let y = flipped(y % tile_height, tile_height, down_mask);
            let (x, y) = if cell & diagonal_mask == 0 { (x, y) } else { (y, x) };
            let tile =
                tiles.chunks_exact(tile_width * tile_height * pixel_bytes).nth((cell & id_mask) as usize);
            if let Some(tile) = tile.filter(|_| x < tile_width && y < tile_height) {
                pixel.copy_from_slice(&tile[(y * tile_width + x) * pixel_bytes..][..pixel_bytes]);
            }
        }
        Ok(([width, height], pixels))
    }

    /// A file that holds nothing but what shows in the latest frame.
    fn latest_frame_alone(&mut self) -> Result<Vec<u8>, Problem> {
        let mut cels = std::mem::take(&mut self.latest_cels);
        cels.retain(|cel| self.layers[cel.layer].is_shown);
        cels.sort_by_key(|cel| (cel.layer as i64 + i64::from(cel.z_index), cel.z_index));

        self.palette.resize(256, [0; 4]);
        let entries =
            self.palette.iter().flat_map(|&[red, green, blue, alpha]| [0, 0, red, green, blue, alpha]);
        let palette = words([256, 0, 0, 0, 255, 0, 0, 0, 0, 0]).into_iter().chain(entries).collect();
        let mut chunks: Vec<(u16, Vec<u8>)> = vec![(chunk::PALETTE, palette)];
        for (cel, index) in cels.into_iter().zip(0..=u16::MAX) {
            let Layer { is_background, blend_mode, opacity, .. } = self.layers[cel.layer];
            let flags = layer_flag::VISIBLE | if is_background { layer_flag::BACKGROUND } else { 0 };
            chunks.push((chunk::LAYER, words([flags, 0, 0, 0, 0, blend_mode, opacity.into(), 0, 0])));
            let (size, pixels) = self.unpack(cel)?;
            let [Ok(width), Ok(height)] = size.map(u16::try_from) else {
                return Err(Problem::OverLimit(u16::MAX.into(), "pixels along a cel"));
            };
            let head =
                words([index, cel.place[0], cel.place[1], cel.opacity.into(), 0, 0, 0, 0, width, height]);
            chunks.push((chunk::CEL, [head, pixels].concat()));
        }

        let mut frame = [words([FRAME_MARK, 0, 1, 0]), (chunks.len() as u32).to_le_bytes().into()].concat();
        for (kind, body) in chunks {
            frame.extend((body.len() as u32 + 6).to_le_bytes());
            frame.extend(kind.to_le_bytes());
            frame.extend(body);
        }
        let mut file = self.header.to_vec();
        // One frame, and square pixels.
        file[6..8].copy_from_slice(&[1, 0]);
        file[34..36].fill(1);
        file.extend((frame.len() as u32 + 4).to_le_bytes());
        file.extend(frame);
        Ok(file)
    }
}

fn words<const N: usize>(words: [u16; N]) -> Vec<u8> {
    words.into_iter().flat_map(u16::to_le_bytes).collect()
}

fn unzip(packed: Fields, length: usize) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let read = ZlibDecoder::new(packed.0).take(length as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| Problem::damaged(FORMAT, error))?;
    if bytes.len() == length { Ok(bytes) } else { Err(damaged("a cel's pixels don't fit its size")) }
}
