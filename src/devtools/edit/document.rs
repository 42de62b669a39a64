//! One open file: what it was, what is on the disk now, and keeping the two from overwriting each other.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use super::backup::Backup;
use super::error::{EditError, Outcome};
use super::format::{Format, Parts};
use super::map::{self, Recipes, Room};
use super::news;
use crate::console::data::Data;
use crate::limits::ASSET_FILE_BYTES;
use crate::machine::palette::Palette;
use crate::platform::files;

/// What tells, without reading a file, that it may have changed.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp_of(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|about| (about.modified().ok(), about.len()))
}

fn read_file(path: &Path) -> io::Result<Arc<[u8]>> {
    // Opening a pipe would wait for ever.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    files::read(path, ASSET_FILE_BYTES).map(Arc::from)
}

pub struct Document {
    path: PathBuf,
    format: Format,
    palette: Palette,
    /// Each version that has been read. Content names its own by `base:`, and is saved as a patch to it.
    /// None is dropped, since undoing can bring any back.
    bases: Vec<Parts>,
    /// Each part as it was last read or written. One that has gone is not here.
    on_disk: HashMap<PathBuf, Arc<[u8]>>,
    /// The tilesets that have been edited here. Others are never written.
    claimed: HashSet<PathBuf>,
    stamps: HashMap<PathBuf, Stamp>,
    recipes: Recipes,
    /// Why the version on the disk can't be read.
    damage: Option<EditError>,
    pub backup: Backup,
}

impl Document {
    /// Gives the news that it has opened, too.
    pub fn open(path: &Path, palette: Palette) -> Outcome<(Self, Data)> {
        let mut document = Self {
            path: path.into(),
            format: Format::of(path).ok_or(EditError::NotGranted)?,
            palette,
            bases: Vec::new(),
            on_disk: HashMap::new(),
            claimed: HashSet::new(),
            stamps: HashMap::new(),
            recipes: Vec::new(),
            damage: None,
            backup: Backup::new(path),
        };
        let mut opened = news("opened").with("content", document.read(&Parts::new())?);
        if let Some((kept, checksum)) = document.backup.read() {
            if kept.iter().all(|(path, bytes)| document.on_disk.get(path) == Some(bytes)) {
                document.backup.forget();
            } else if let Ok(content) = document.read(&kept) {
                document.claimed.extend(kept.into_iter().map(|(path, _)| path));
                opened = opened.with("unsaved", content).with("is-stale", checksum != document.checksum());
            }
        }
        Ok((document, opened))
    }

    /// Reads a new version, from the disk but for the parts that are `kept`.
    fn read(&mut self, kept: &Parts) -> Outcome<Data> {
        let mut parts = Parts::new();
        let mut read = |path: &Path| {
            let bytes = match kept.iter().find(|part| part.0 == path) {
                Some((_, bytes)) => Arc::clone(bytes),
                None => {
                    self.stamps.insert(path.into(), stamp_of(path));
                    self.on_disk.remove(path);
                    let bytes = read_file(path)?;
                    self.on_disk.insert(path.into(), Arc::clone(&bytes));
                    bytes
                }
            };
            if !parts.iter().any(|part| part.0 == path) {
                parts.push((path.into(), Arc::clone(&bytes)));
            }
            Ok(bytes)
        };
        let content = self.format.read(&self.path, &mut read, &self.palette, &mut self.recipes)?;
        self.watch_pictures();
        self.bases.push(parts);
        Ok(content.with("base", self.bases.len() - 1))
    }

    fn watch_pictures(&mut self) {
        for path in self.recipes.iter().flat_map(map::Recipe::paths) {
            self.stamps.entry(path.into()).or_insert_with(|| stamp_of(path));
        }
    }

    fn checksum(&self) -> u32 {
        self.on_disk.get(&self.path).map_or(0, |bytes| crc32fast::hash(bytes))
    }

    /// The news of whatever other programs have done. Unless it is `thorough`, it trusts the files' stamps.
    pub fn look(&mut self, is_thorough: bool) -> Vec<Data> {
        let mut touched = HashSet::new();
        for (path, stamp) in &mut self.stamps {
            if std::mem::replace(stamp, stamp_of(path)) != *stamp {
                touched.insert(path.clone());
            }
        }
        let redrawn = self.recipes.iter().enumerate().filter_map(|(index, recipe)| {
            let is_touched = recipe.paths().iter().any(|&path| touched.contains(path));
            let tiles = is_touched.then(|| recipe.cook(&self.palette, &mut Room::of_a_map()))?.ok()?;
            Some(news("redrawn").with("recipe", index).with("tiles", tiles))
        });
        let mut found: Vec<Data> = redrawn.collect();

        let parts = self.bases.last().into_iter().flatten().map(|(path, _)| path);
        let mut suspects = parts.filter(|&path| is_thorough || touched.contains(path));
        if suspects.any(|path| read_file(path).ok().as_ref() != self.on_disk.get(path)) {
            found.push(self.reread());
        }
        found
    }

    fn reread(&mut self) -> Data {
        self.damage = None;
        match self.read(&Parts::new()) {
            Ok(content) => news("changed").with("content", content),
            Err(EditError::Io(error)) if error.kind() == io::ErrorKind::NotFound => news("missing"),
            Err(error) => news("spoilt").with("text", self.damage.insert(error).to_string()),
        }
    }

    /// Something that encodes the content, on any thread, and gives the parts that are ours to write.
    fn encoder(&self, content: Data) -> impl FnOnce() -> Outcome<Parts> + Send + use<> {
        let base = content.get("base").index().and_then(|index| self.bases.get(index)).cloned();
        let (format, palette, claimed) = (self.format, self.palette, self.claimed.clone());
        move || {
            let base = base.ok_or(EditError::Invalid("it comes from no version of the file"))?;
            let mut parts = format.write(&base, &content, &palette)?;
            parts.retain(|part| part.0 == base[0].0 || claimed.contains(&part.0) || !base.contains(part));
            Ok(parts)
        }
    }

    pub fn back_up(&mut self, content: Data) {
        let encode = self.encoder(content);
        self.backup.keep(self.checksum(), encode);
    }

    /// Writes nothing, and gives other news than `saved`, if that would lose another program's work.
    pub fn save(&mut self, content: Data, is_forced: bool) -> Outcome<Vec<Data>> {
        let mut found = self.look(true);
        if found.iter().any(|item| item.get("kind").text() == "changed") {
            return Ok(found);
        }
        if let Some(damage) = self.damage.as_ref().filter(|_| !is_forced) {
            found.push(news("damaged").with("text", damage.to_string()));
            return Ok(found);
        }
        let mut parts = self.encoder(content)()?;
        parts.retain(|(path, bytes)| self.on_disk.get(path) != Some(bytes));
        for (path, bytes) in parts.into_iter().rev() {
            let is_own = path == self.path;
            replace(&path, &bytes).map_err(|error| if is_own { error } else { error.within(&path) })?;
            self.on_disk.insert(path.clone(), bytes);
            self.claimed.insert(path);
        }
        self.damage = None;
        self.backup.forget();
        found.push(news("saved"));
        Ok(found)
    }

    pub fn new_tileset(&mut self, source: &str, side: u32) -> Outcome<Data> {
        let tileset = map::new_tileset(&self.path, source, side, &self.palette, &mut self.recipes)?;
        self.watch_pictures();
        Ok(news("tileset").with("tileset", tileset))
    }
}

/// Renaming over a file would take no notice that it is read-only.
fn replace(path: &Path, bytes: &[u8]) -> Outcome {
    if fs::metadata(path).is_ok_and(|about| about.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only").into());
    }
    Ok(files::write(path, bytes)?)
}
