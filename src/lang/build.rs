//! Gathering a program's files into a cart, whatever its language.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::diagnostic::{Error, Location};
use super::{library, text};
use crate::cart::{Asset, AssetKind, Contents, Language, Place, format};
use crate::machine::profile::Profile;
use crate::{assets, limits};

/// The files that a build can see.
pub trait Files {
    /// Fails if the file is longer than `limit`.
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>>;
    /// The one absolute spelling of a path that exists.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;
}

/// What the command line says, which overrides the source.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    pub language: Option<Language>,
    pub profile: Option<Profile>,
}

/// A verified cart, with what is known of where it came from.
#[derive(Clone)]
pub struct Built {
    pub bytes: Arc<[u8]>,
    pub contents: Arc<Contents>,
    /// Each source file's path and text. There are none if the cart was loaded and not built.
    pub sources: Vec<(String, Arc<str>)>,
    /// Every file that the build read.
    pub inputs: Vec<PathBuf>,
}

impl Built {
    /// Verifies a whole cart.
    pub fn load(bytes: Arc<[u8]>) -> Result<Self, String> {
        let contents = format::read(&bytes)?;
        let profile = contents.details.profile;
        check_size(bytes.len(), profile)?;
        check_contents(&contents).map_err(|damage| format!("Damaged cart, {damage}"))?;
        Ok(Self { bytes, contents: Arc::new(contents), sources: Vec::new(), inputs: Vec::new() })
    }
}

fn check_size(size: usize, profile: Profile) -> Result<(), String> {
    match profile.budget().cart_bytes {
        limit if size > limit => {
            Err(format!("The cart takes {size} bytes, and the {profile} profile allows {limit}"))
        }
        _ => Ok(()),
    }
}

fn check_contents(contents: &Contents) -> Result<(), String> {
    let is_wide = |instruction: &crate::cart::code::Instruction| matches!(instruction.opcode, crate::cart::code::Opcode::Number(number) if f64::from(number as i16) != number);
    let details = &contents.details;
    if details.profile.is_16_bit()
        && (details.language != Language::XForth || contents.code.iter().any(is_wide))
    {
        return Err(format!("its code is not for the {} profile", details.profile));
    }
    let mut unpacked = 0;
    for asset in &contents.assets {
        let size = match asset.kind {
            AssetKind::Bytes => Ok(asset.bytes.len()),
            AssetKind::Text | AssetKind::Source => {
                str::from_utf8(&asset.bytes).map(str::len).map_err(|_| "it is not UTF-8".into())
            }
            AssetKind::Image => assets::image_from_bytes(&asset.bytes).map(|image| image.byte_size()),
            AssetKind::Map => assets::map_from_bytes(&asset.bytes).map(|map| map.byte_size()),
            AssetKind::Sample => assets::sample_from_bytes(&asset.bytes).map(|_| asset.bytes.len()),
        };
        unpacked += size.map_err(|damage| format!("in {}: {damage}", asset.name))?;
        if unpacked > limits::UNPACKED_BYTES {
            return Err(format!("its assets unpack to over the limit of {} bytes", limits::UNPACKED_BYTES));
        }
    }
    Ok(())
}

/// A source file that has been read.
pub struct Source {
    /// As the user would write it from the working directory.
    pub path: PathBuf,
    pub text: Arc<str>,
    canonical: Option<PathBuf>,
}

/// A cart that is being made. A source's index is the `file` of the places in it.
pub struct Builder<'a> {
    pub contents: Contents,
    pub sources: Vec<Source>,
    pub choices: Choices,
    /// Every file that has been read or looked for.
    pub inputs: Vec<PathBuf>,
    /// The names of the library's files that the program has already.
    pub from_library: Vec<String>,
    files: &'a dyn Files,
    asset_bytes: usize,
}

impl<'a> Builder<'a> {
    /// Starts from a main file's text. `path` need not exist, as for code from the command line.
    pub fn new(files: &'a dyn Files, path: &Path, text: Arc<str>, choices: Choices) -> Self {
        let mut contents = Contents::default();
        contents.details.language = choices.language.or(super::of_path(path)).unwrap_or_default();
        contents.details.profile = choices.profile.unwrap_or_default();
        contents.files.push(path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned());
        let canonical = files.canonical(path).ok();
        let inputs = canonical.iter().map(|_| path.to_owned()).collect();
        let sources = vec![Source { path: path.to_owned(), text, canonical }];
        Self { contents, sources, choices, inputs, from_library: Vec::new(), files, asset_bytes: 0 }
    }

    pub fn error_at(&self, place: Place, message: impl Into<String>) -> Error {
        let source = &self.sources[place.file as usize];
        Error::new(message).at(Location::in_text(
            &source.path.to_string_lossy(),
            &source.text,
            place.line,
            place.column,
        ))
    }

    /// Finds a file beside a source, or else in the working directory. Gives its path and its name in the cart.
    fn find(&mut self, name: &str, beside: u32) -> Option<(PathBuf, String)> {
        let folder_of = |path: &Path| path.parent().unwrap_or(Path::new("")).to_owned();
        let path = folder_of(&self.sources[beside as usize].path).join(name);
        if Path::new(name).is_relative() && self.files.canonical(&path).is_ok() {
            let in_cart = folder_of(Path::new(&self.contents.files[beside as usize])).join(name);
            return Some((path, portable(&in_cart)));
        }
        let Ok(found) = self.files.canonical(Path::new(name)) else {
            self.inputs.push(path);
            return None;
        };
        let root = self.files.canonical(&folder_of(&self.sources[0].path).join(".")).ok()?;
        let shared = root.components().zip(found.components()).take_while(|(a, b)| a == b).count();
        let up = root.components().skip(shared).map(|_| Component::ParentDir);
        Some((name.into(), portable(&up.chain(found.components().skip(shared)).collect::<PathBuf>())))
    }

    /// Reads a source file that another names, and gives its index, or `None` if it has been read before.
    pub fn include(&mut self, name: &str, at: Place) -> Result<Option<u32>, Error> {
        let (path, in_cart) = match library::file(name).filter(|_| self.has_library()) {
            Some(file) => match self.find_replacement(file, at.file) {
                Some(own) => own,
                None => return Ok(self.include_from_library(file)),
            },
            None => self.find(name, at.file).ok_or_else(|| self.missing_source(name, at))?,
        };
        let canonical = self.files.canonical(&path).ok();
        if self.sources.iter().any(|source| source.canonical == canonical) {
            return Ok(None);
        }
        if self.sources.len() >= limits::INCLUDES {
            return Err(self
                .error_at(at, format!("{name}: Too many source files, the limit is {}", limits::INCLUDES)));
        }
        self.inputs.push(path.clone());
        let bytes = self.files.read(&path, limits::SOURCE_BYTES).map_err(|error| error.to_string());
        let text = bytes
            .and_then(|bytes| text::decode(&bytes))
            .map_err(|why| self.error_at(at, format!("{name}: {why}")))?;
        if self.sources.iter().map(|source| source.text.len()).sum::<usize>() + text.len()
            > limits::SOURCE_BYTES
        {
            return Err(self.error_at(
                at,
                format!("{name}: The source is over the limit of {} bytes", limits::SOURCE_BYTES),
            ));
        }
        self.contents.files.push(in_cart);
        self.sources.push(Source { path, text: text.into(), canonical });
        Ok(Some(self.sources.len() as u32 - 1))
    }

    fn has_library(&self) -> bool {
        self.contents.details.language == Language::XForth
    }

    fn missing_source(&self, name: &str, at: Place) -> Error {
        let error = self.error_at(at, format!("{name}: Source File Not Found"));
        if !(self.has_library() && name.starts_with("std/")) {
            return error;
        }
        let names = Vec::from_iter(library::FILES.iter().map(|file| file.name));
        error.hint(format!("the library has {}", names.join(", ")))
    }

    /// The game's own file in place of one of the library's. One beside the main file serves the whole game.
    fn find_replacement(&mut self, file: &library::File, includer: u32) -> Option<(PathBuf, String)> {
        let beside = self.sources[includer as usize].path.with_file_name(file.name);
        self.find(file.name, if self.files.canonical(&beside).is_ok() { includer } else { 0 })
    }

    fn include_from_library(&mut self, file: &library::File) -> Option<u32> {
        if self.from_library.iter().any(|name| name == file.name) {
            return None;
        }
        self.from_library.push(file.name.into());
        self.contents.files.push(file.name.into());
        self.sources.push(Source { path: file.name.into(), text: file.text.into(), canonical: None });
        Some(self.sources.len() as u32 - 1)
    }

    /// Packs a file that the source names, and gives its name in the cart.
    pub fn pack(&mut self, kind: AssetKind, name: &str, at: Place) -> Result<String, Error> {
        let (path, in_cart) =
            self.find(name, at.file).ok_or_else(|| self.error_at(at, format!("{name}: File Not Found")))?;
        if !self.contents.assets.iter().any(|asset| asset.kind == kind && asset.name == in_cart) {
            let bytes = self.convert(kind, &path).map_err(|why| self.error_at(at, why))?;
            self.asset_bytes += bytes.len();
            if self.contents.assets.len() == limits::ASSETS || self.asset_bytes > limits::CART_BYTES {
                let (count, size) = (limits::ASSETS, limits::CART_BYTES);
                return Err(
                    self.error_at(at, format!("{name}: A cart holds up to {count} files and {size} bytes"))
                );
            }
            self.contents.assets.push(Asset { kind, name: in_cart.clone(), bytes });
        }
        Ok(in_cart)
    }

    fn convert(&mut self, kind: AssetKind, path: &Path) -> Result<Vec<u8>, String> {
        let mut read = |path: &Path| {
            self.inputs.push(path.to_owned());
            self.files.read(path, limits::ASSET_FILE_BYTES)
        };
        let named = |why: String| format!("{}: {why}", path.display());
        Ok(match kind {
            AssetKind::Bytes => read(path).map_err(|error| named(error.to_string()))?,
            AssetKind::Text | AssetKind::Source => {
                text::decode(&read(path).map_err(|error| named(error.to_string()))?)
                    .map_err(named)?
                    .into_bytes()
            }
            AssetKind::Image => assets::image_to_bytes(&assets::load_image(path, &mut read)?),
            AssetKind::Map => assets::map_to_bytes(&assets::load_map(path, &mut read)?),
            AssetKind::Sample => {
                let (rate, levels) = assets::load_sample(path, &mut read)?;
                assets::sample_to_bytes(rate, &levels)
            }
        })
    }

    /// Compiles, then writes the cart and reads it back, so that source and carts run by one path.
    pub fn build(&mut self) -> Result<Built, Error> {
        super::compile(self)?;
        let main = self.sources[0].path.display();
        let details = &self.contents.details;
        if details.profile.is_16_bit() && details.language != Language::XForth {
            return Err(Error::new(format!("{main}: The {} profile is for X-Forth only", details.profile)));
        }
        let bytes = format::write(&self.contents);
        let too_large = check_size(bytes.len(), details.profile).err();
        if let Some(message) = too_large {
            let mut error = Error::new(format!("{main}: {message}"));
            error.0.notes = format::sizes(&self.contents, bytes.len())
                .iter()
                .map(|(part, size)| format!("{part}: {size}"))
                .collect();
            return Err(error);
        }
        let built = Built::load(bytes.into()).map_err(|why| Error::new(format!("{main}: {why}")))?;
        let sources = self
            .sources
            .iter()
            .map(|source| (source.path.to_string_lossy().into_owned(), source.text.clone()));
        let mut inputs = Vec::new();
        for input in &self.inputs {
            if !inputs.contains(input) && self.files.canonical(input).is_ok() {
                inputs.push(input.clone());
            }
        }
        Ok(Built { sources: sources.collect(), inputs, ..built })
    }
}

/// A relative path with `/` between its parts, and with no `.` or needless `..`.
pub fn portable(path: &Path) -> String {
    let mut parts: Vec<String> = Vec::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if parts.last().is_some_and(|last| last != "..") => drop(parts.pop()),
            other => parts.push(other.as_os_str().to_string_lossy().into_owned()),
        }
    }
    parts.join("/")
}
