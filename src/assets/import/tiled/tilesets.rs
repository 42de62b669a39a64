//! Tilesets: one image cut into a grid, or a collection of images, each of which becomes a tileset of one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use image::RgbaImage;
use image::imageops::{self, FilterType};

use super::cells::{Gid, bytes_of};
use super::element::{Element, too_many_items};
use super::objects::table_of;
use super::{Reading, effects};
use crate::assets::import::Problem;
use crate::assets::import::images::{self, Matcher, Wanted};
use crate::limits::{ASSET_FILE_BYTES, IMAGE_SIDE, MAP_CELLS, UNPACKED_BYTES};
use crate::machine::graphics::{AnimationFrame, Image, Sheet, Tileset, table_size};

/// What is known of one of Tiled's tilesets.
#[derive(Default)]
pub struct Set {
    pub element: Rc<Element>,
    /// The file that it is written in.
    pub file: PathBuf,
    pub first_gid: u32,
    /// The map's number for its first tile, and how many it has. One that only a template uses has none.
    first_tile: u32,
    pub count: u32,
    /// Where each `<tile>` is among the element's children, by its id.
    tiles: BTreeMap<u32, usize>,
    /// The size of each tile of a collection.
    sizes: BTreeMap<u32, (u32, u32)>,
}

impl Set {
    fn new(element: Rc<Element>, file: PathBuf) -> Result<Self, Problem> {
        let tiles = element.children.iter().enumerate().filter(|(_, child)| child.name == "tile");
        let tiles =
            tiles.map(|(index, tile)| Ok((tile.required("id")?, index))).collect::<Result<_, Problem>>()?;
        Ok(Self { element, file, tiles, ..Self::default() })
    }

    pub fn tile(&self, id: u32) -> Option<&Element> {
        self.tiles.get(&id).map(|&index| &self.element.children[index])
    }

    /// The map's number for one of its tiles.
    pub fn number(&self, id: u32) -> Option<u32> {
        (id < self.count).then(|| self.first_tile + id)
    }

    pub fn tile_size(&self, id: u32) -> (f64, f64) {
        let side = |key| self.element.real(key, 0.0).unwrap_or(0.0);
        self.sizes
            .get(&id)
            .map_or((side("tilewidth"), side("tileheight")), |size| (size.0.into(), size.1.into()))
    }

    /// The tiles that it has something to say about. Tiled keeps those that an image has lost by shrinking.
    fn described(&self) -> impl Iterator<Item = (u32, &Element)> {
        self.tiles.range(..self.count).map(|(&id, &index)| (id, &self.element.children[index]))
    }
}

impl Reading<'_, '_> {
    /// The tileset that a cell's tile is in, and its id there.
    pub(super) fn set_of(&self, gid: Gid) -> Option<(&Rc<Set>, u32)> {
        let set = self.sets[..self.sets.partition_point(|set| set.first_gid <= gid.id())].last()?;
        Some((set, gid.id() - set.first_gid))
    }

    /// The map's own copy of a template's tileset, if it has one.
    pub(super) fn set_of_template(&mut self, template: &Path, tileset: &Element) -> Result<Rc<Set>, Problem> {
        let (file, element) = self.definition(template, tileset)?;
        let is_same_file = |set: &&Rc<Set>| Rc::ptr_eq(&set.element, &element);
        let has_same_name = |set: &&Rc<Set>| set.element.word("name") == element.word("name");
        match self.sets.iter().find(is_same_file).or_else(|| self.sets.iter().find(has_same_name)) {
            Some(set) => Ok(set.clone()),
            None => Set::new(element, file).map(Rc::new),
        }
    }

    fn definition(&mut self, file: &Path, tileset: &Element) -> Result<(PathBuf, Rc<Element>), Problem> {
        match tileset.get("source") {
            Some(name) => self.open_beside(file, name, "tileset"),
            None => Ok((file.to_owned(), Rc::new(tileset.clone()))),
        }
    }

    /// Adds the map's tilesets. `shown` has the tiles of its visible layers, whose files must be there.
    pub(super) fn add_tilesets(&mut self, map: &Element, shown: &[u32]) -> Result<(), Problem> {
        let first_gids =
            map.all("tileset").map(|it| it.required("firstgid")).collect::<Result<Vec<u32>, _>>()?;
        let starts = BTreeSet::from_iter(first_gids.iter().copied());
        for (tileset, &first_gid) in map.all("tileset").zip(&first_gids) {
            let end = starts.range(first_gid..).nth(1).copied();
            let among = |gid: u32| shown.partition_point(|&other| other < gid);
            let shown = &shown[among(first_gid)..end.map_or(shown.len(), among)];
            let shown = Vec::from_iter(shown.iter().map(|gid| gid - first_gid));

            let (definition, first_tile) = (self.definition(self.path, tileset), self.map.tile_count());
            let set = match self.unless_needless(definition, shown.is_empty())? {
                Some((file, element)) => {
                    let place = format!("tileset {:?}", element.word("name"));
                    let set = Set::new(element, file).and_then(|set| self.add_images(set, &shown));
                    set.map_err(|problem| problem.at(place))?
                }
                None => {
                    self.add_blanks(end.map_or(0, |end| end - first_gid))?;
                    Set::default()
                }
            };
            let count = self.map.tile_count() - first_tile;
            self.sets.push(Rc::new(Set { first_gid, first_tile, count, ..set }));
        }
        let in_order = self.sets.clone();
        self.sets.sort_by_key(|set| set.first_gid);
        in_order.iter().filter(|set| set.count > 0).try_for_each(|set| self.add_details(set))
    }

    fn add_details(&mut self, set: &Set) -> Result<(), Problem> {
        let own = table_of(&set.element)?;
        self.count_bytes(table_size(&own))?;
        if !own.is_empty() || !self.map.tileset_properties.is_empty() {
            self.map.tileset_properties.insert(set.first_tile, own);
        }
        for (id, tile) in set.described() {
            let number = set.first_tile + id;
            let table = table_of(tile)?;
            if !table.is_empty() {
                self.count_bytes(table_size(&table))?;
                self.map.tile_properties.insert(number, table);
            }
            for frame in tile.all("animation").flat_map(|animation| animation.all("frame")) {
                // Tiled shows nothing for a frame whose tile has gone.
                let Some(tile) = set.number(frame.required("tileid")?) else { continue };
                let frame = AnimationFrame { tile, milliseconds: frame.required("duration")? };
                self.count_bytes(size_of_val(&frame))?;
                self.map.animations.entry(number).or_default().push(frame);
            }
            for shape in tile.all("objectgroup").flat_map(|group| group.all("object")) {
                let shape = self.object(shape, &set.file, (0.0, 0.0));
                if let Some(shape) = self.unless_needless(shape, true)? {
                    self.map.tile_shapes.entry(number).or_default().push(shape);
                }
            }
        }
        Ok(())
    }

    /// `shown` has the ids that visible layers use.
    fn add_images(&mut self, mut set: Set, shown: &[u32]) -> Result<Set, Problem> {
        let (element, mut matcher) = (set.element.clone(), Matcher::new(self.importer.palette));
        if let Some(image) = element.child("image") {
            let picture = self.picture(image, &set.file);
            let Some((path, picture)) = self.unless_needless(picture, shown.is_empty())? else {
                self.add_blanks(element.number("tilecount")?.unwrap_or(0))?;
                return Ok(set);
            };
            let size = (element.required("tilewidth")?, element.required("tileheight")?);
            let gaps = [element.number("margin")?, element.number("spacing")?].map(|gap| gap.unwrap_or(0));
            let added = self.add_grid(&element, &mut matcher, picture, size, gaps);
            self.unless_needless(added, shown.is_empty())?;
            self.importer.notice(&path, matcher.merging(None));
            return Ok(set);
        }

        let (first_tile, mut needed) = (self.map.tile_count(), shown.to_vec());
        let frames =
            shown.iter().filter_map(|&id| set.tile(id)?.child("animation")).flat_map(|it| it.all("frame"));
        needed.extend(frames.filter_map(|frame| frame.number::<u32>("tileid").ok()?));
        needed.sort_unstable();
        for (&id, &index) in &set.tiles {
            // The ids of deleted tiles are not used again.
            self.add_blanks(id - (self.map.tile_count() - first_tile))?;
            let tile = &element.children[index];
            let picture = tile.child("image").map(|image| cropped(self.picture(image, &set.file)?.1, tile));
            match self.unless_needless(picture.transpose(), needed.binary_search(&id).is_err())?.flatten() {
                Some(picture) => {
                    let size = picture.dimensions();
                    set.sizes.insert(id, size);
                    self.add_grid(&element, &mut matcher, picture, size, [0, 0])?;
                }
                None => self.add_blanks(1)?,
            }
        }
        self.importer.notice(&set.file, matcher.merging(Some(element.word("name"))));
        Ok(set)
    }

    /// Reads an `<image>`, and gives the file that it is in. An animation gives its first frame, as in Tiled.
    pub(super) fn picture(&mut self, image: &Element, file: &Path) -> Result<(PathBuf, RgbaImage), Problem> {
        let decode = |bytes: &[u8]| images::decode(bytes, Wanted::FirstFrame).map(|artwork| artwork.pixels);
        let (path, mut picture) = match (image.word("source"), image.child("data")) {
            ("", Some(data)) => (file.to_owned(), decode(&bytes_of("", &data.text, ASSET_FILE_BYTES)?)?),
            (name, _)
                if let Some((_, data)) = name.strip_prefix("data:").and_then(|it| it.split_once(',')) =>
            {
                (file.to_owned(), decode(&bytes_of("", data, ASSET_FILE_BYTES)?)?)
            }
            ("", None) => return Err(image.wrong("source")),
            (name, _) => {
                let path = self.importer.find_beside(file, name)?;
                let picture = self.importer.load(&path, |_, bytes| decode(bytes))?;
                (path, picture)
            }
        };
        self.count_pixels(picture.len() / 4)?;
        if let Some((key, _)) = effects::colour(image.word("trans")) {
            picture.pixels_mut().filter(|pixel| pixel.0[..3] == key).for_each(|pixel| pixel[3] = 0);
        }
        Ok((path, picture))
    }

    /// A template or a tileset may be used many times, so a small file can stand for many tables.
    pub(super) fn count_bytes(&mut self, bytes: usize) -> Result<(), Problem> {
        self.table_room = self.table_room.checked_sub(bytes).ok_or_else(too_many_items)?;
        Ok(())
    }

    fn count_pixels(&mut self, pixels: usize) -> Result<(), Problem> {
        let left = self.pixel_room.checked_sub(pixels);
        self.pixel_room = left.ok_or(Problem::OverLimit(UNPACKED_BYTES, "pixels in all its images"))?;
        Ok(())
    }

    fn add_grid(
        &mut self,
        tileset: &Element,
        matcher: &mut Matcher,
        picture: RgbaImage,
        size: (u32, u32),
        [margin, spacing]: [u32; 2],
    ) -> Result<(), Problem> {
        let shift = tileset.child("tileoffset").cloned().unwrap_or_default();
        let mut offset = (shift.real("x", 0.0)?, shift.real("y", 0.0)?);
        let mut image = matcher.still_image(&picture, None)?;
        let mut sheet = Sheet::spaced(&image, size.0.into(), size.1.into(), margin, spacing)?;

        let grid = (self.map.tile_width, self.map.tile_height);
        if tileset.word("tilerendersize") == "grid" && size != grid {
            let mut scale = (f64::from(grid.0) / f64::from(size.0), f64::from(grid.1) / f64::from(size.1));
            if tileset.word("fillmode") == "preserve-aspect-fit" {
                scale = (scale.0.min(scale.1), scale.0.min(scale.1));
            }
            let stretched = stretched(&picture, &sheet, grid, scale)?;
            self.count_pixels(stretched.len() / 4)?;
            image = matcher.still_image(&stretched, None)?;
            sheet = Sheet::new(&image, grid.0.into(), grid.1.into())?;
            offset = (offset.0 * scale.0, offset.1 * scale.1);
        }
        self.add(image, sheet, (super::nearest(offset.0), super::nearest(offset.1)))
    }

    /// Takes up some tile numbers with tiles that show nothing.
    fn add_blanks(&mut self, mut count: u32) -> Result<(), Problem> {
        while count > 0 {
            let image = Image::canvas(count.min(IMAGE_SIDE as u32).into(), 1.0)?;
            let sheet = Sheet::new(&image, 1.0, 1.0)?;
            count -= sheet.count();
            self.add(image, sheet, (0, 0))?;
        }
        Ok(())
    }

    fn add(&mut self, image: Image, sheet: Sheet, offset: (i32, i32)) -> Result<(), Problem> {
        let first_tile = self.map.tile_count();
        if (first_tile + sheet.count()) as usize > MAP_CELLS {
            return Err(Problem::OverLimit(MAP_CELLS, "different tiles"));
        }
        self.map.tilesets.push(Tileset { image: Some(image.into()), sheet, first_tile, offset });
        Ok(())
    }
}

/// The part of its image that a tile of a collection shows.
fn cropped(picture: RgbaImage, tile: &Element) -> Result<RgbaImage, Problem> {
    let (x, y) = (tile.number("x")?.unwrap_or(0), tile.number("y")?.unwrap_or(0));
    let side = |key| tile.number(key).map(|side| side.filter(|&side| side > 0).unwrap_or(u32::MAX));
    Ok(imageops::crop_imm(&picture, x, y, side("width")?, side("height")?).to_image())
}

/// The same tiles, each scaled and then centred in a cell of the map's grid.
fn stretched(
    picture: &RgbaImage,
    sheet: &Sheet,
    grid: (u32, u32),
    scale: (f64, f64),
) -> Result<RgbaImage, Problem> {
    let (width, height, margin, spacing) =
        (sheet.cell_width(), sheet.cell_height(), sheet.margin(), sheet.spacing());
    let columns = (picture.width() - margin + spacing) / (width + spacing);
    let whole = (columns * grid.0, sheet.count() / columns * grid.1);
    Image::checked_size(whole.0.into(), whole.1.into())?;
    let scaled = |side: u32, scale: f64| super::nearest(f64::from(side) * scale).max(1) as u32;
    let size = (scaled(width, scale.0), scaled(height, scale.1));
    let mut result = RgbaImage::new(whole.0, whole.1);
    for (column, row) in (0..sheet.count()).map(|cell| (cell % columns, cell / columns)) {
        let (left, top) = (margin + column * (width + spacing), margin + row * (height + spacing));
        let tile = imageops::crop_imm(picture, left, top, width, height).to_image();
        let tile = imageops::resize(&tile, size.0, size.1, FilterType::Nearest);
        let (x, y) = (column * grid.0 + (grid.0 - size.0) / 2, row * grid.1 + (grid.1 - size.1) / 2);
        imageops::replace(&mut result, &tile, x.into(), y.into());
    }
    Ok(result)
}
