//! A cart, with the names that it goes by.

mod escape_key;

use std::path::Path;

use crate::cart::{AssetKind, Contents, format};
use crate::lang::build::Built;
use crate::lang::diagnostic::Error;
use crate::machine::profile::Profile;

/// A game or a program, verified and ready to run.
#[derive(Clone)]
pub struct Cart {
    pub(crate) built: Built,
    /// Its file's name without the extension, or its folder's for a main file.
    pub(crate) name: String,
}

impl Cart {
    /// Loads the bytes of an `.xfb` file.
    ///
    /// # Errors
    /// The bytes are not a cart that this release can play.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let built = Built::load(bytes.into()).map_err(|error| Error::new(error.to_string()))?;
        Ok(Self { built, name: "cart".into() })
    }

    /// The bytes of its `.xfb` file.
    pub fn bytes(&self) -> &[u8] {
        &self.built.bytes
    }

    /// The title that it gives itself, or else its file's name.
    pub fn title(&self) -> &str {
        Some(&self.contents().details.title).filter(|title| !title.is_empty()).unwrap_or(&self.name)
    }

    /// The machine that it is built for.
    pub fn profile(&self) -> Profile {
        self.contents().details.profile
    }

    pub(crate) fn contents(&self) -> &Contents {
        &self.built.contents
    }

    /// Whether it was built just now, and not loaded.
    pub(crate) fn is_source(&self) -> bool {
        !self.built.sources.is_empty()
    }

    /// Its name, as far as that is safe in a file's.
    pub(crate) fn plain_name(&self) -> String {
        let is_plain = |letter: &char| letter.is_alphanumeric() || "-_".contains(*letter);
        let name: String = self.name.chars().filter(is_plain).take(40).collect();
        if name.starts_with(char::is_alphanumeric) { name } else { format!("cart{name}") }
    }

    /// What picks its saves.
    pub(crate) fn id(&self) -> &str {
        self.own_id().or(self.source_name()).unwrap_or(&self.name)
    }

    /// The id or the title that it gives itself.
    pub(crate) fn own_id(&self) -> Option<&str> {
        let details = &self.contents().details;
        [details.id.as_str(), &details.title].into_iter().find(|text| !text.is_empty())
    }

    /// The name of the source file that a loaded cart was built from, unless every game's might be the same.
    fn source_name(&self) -> Option<&str> {
        let file = self.contents().files.first().filter(|_| !self.is_source())?;
        Path::new(file).file_stem()?.to_str().filter(|&name| name != "main")
    }

    /// Whether its code names a word that saves.
    pub(crate) fn uses_saves(&self) -> bool {
        const FORTH_WORD: &[u8] = b"save-cell";
        let Contents { strings, assets, .. } = self.contents();
        let sources = assets.iter().filter(|asset| asset.kind == AssetKind::Source);
        let mut words = sources.flat_map(|source| source.bytes.split(u8::is_ascii_whitespace));
        strings.iter().any(|name| name == "save") || words.any(|word| word.eq_ignore_ascii_case(FORTH_WORD))
    }

    /// The cart to write to a file. A game that is named only by its folder takes that name along as its id.
    pub(crate) fn for_sharing(self) -> Self {
        let main = self.contents().files.first().map(Path::new).and_then(Path::file_stem);
        let needs_id = self.is_source() && self.own_id().is_none() && main == Some("main".as_ref());
        if needs_id && self.uses_saves() { self.with_id(&self.name) } else { self }
    }

    /// If the id doesn't fit in the cart, it is left as it was.
    fn with_id(&self, id: &str) -> Self {
        let mut contents = self.contents().clone();
        contents.details.id = id.into();
        let mut cart = self.clone();
        if let Ok(built) = Built::load(format::write(&contents).into()) {
            (cart.built.bytes, cart.built.contents) = (built.bytes, built.contents);
        }
        cart
    }

    /// Whether this is the cart's checksum, with or without the id that sharing gives it.
    pub(crate) fn has_checksum(&self, checksum: u32) -> bool {
        checksum == self.checksum()
            || ["", &self.name].iter().any(|id| self.with_id(id).checksum() == checksum)
    }

    /// The checksum at the end of its file.
    pub(crate) fn checksum(&self) -> u32 {
        self.bytes().last_chunk().copied().map_or(0, u32::from_le_bytes)
    }
}

impl std::fmt::Debug for Cart {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Cart({:?}, {} bytes)", self.title(), self.bytes().len())
    }
}
