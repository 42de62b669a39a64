//! What every context of one console shares: names, source files, templates and assets. It only grows.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::closure::Closures;
use super::template::{Template, Token};
use super::word::Word;
use crate::cart::{Asset, AssetKind, Contents, Place};
use crate::limits;
use crate::vm::compile::hiding::Hiding;
use crate::vm::data::assets::Unpacked;
use crate::vm::data::budget::{Budget, Share};
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Text;

/// An interned name, symbol or literal string. The first 128 are the ASCII characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub u32);

/// Where the lines of a source file can be found, for errors.
pub enum Lines {
    Text(Arc<str>),
    /// Only the bytecode of this file of a cart is known.
    Rebuilt(Arc<Contents>, u32),
}

pub struct SourceFile {
    pub name: String,
    pub lines: Lines,
}

/// Names that the VM itself needs to recognise.
pub struct Known {
    pub r#let: Name,
    pub with: Name,
    pub r#else: Name,
    /// `con`, `var` and `val`.
    pub definers: [Name; 3],
}

/// Roughly what a name takes besides its text.
const BYTES_A_NAME: usize = 96;

#[derive(Default)]
struct Interner {
    names: FxHashMap<Box<str>, Name>,
    bytes: usize,
}

pub struct Program {
    texts: boxcar::Vec<Text>,
    interner: Mutex<Interner>,
    pub known: Known,
    pub builtins: Vec<(Name, &'static Word)>,
    pub files: boxcar::Vec<SourceFile>,
    /// The place of each word in the source, which a Word value refers to.
    pub(in crate::vm) places: boxcar::Vec<Place>,
    /// The documentation written just before a defining word, by the index of that word's place.
    pub(in crate::vm) docs: Mutex<FxHashMap<u32, Name>>,
    pub(in crate::vm) templates: boxcar::Vec<Template>,
    pub(in crate::vm) closures: Closures,
    /// Each cart that has been loaded. A reload or a line at the prompt adds one.
    pub(in crate::vm) carts: boxcar::Vec<Arc<Contents>>,
    pub(in crate::vm) unpacked: Mutex<Vec<Unpacked>>,
    /// The top-level code of each cart, in which an error's place can be found again.
    pub top_levels: boxcar::Vec<Vec<Token>>,
    pub(super) hiding: Mutex<Hiding>,
    assembled_bytes: AtomicUsize,
    pub budget: Budget,
    /// What its names and closures take of that.
    share: Mutex<Share>,
}

/// These locks guard tables that are whole after every statement, so a panic elsewhere spoils nothing.
pub(in crate::vm) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Program {
    pub fn new(words: impl Iterator<Item = &'static Word>) -> Self {
        let texts = boxcar::Vec::new();
        let mut interner = Interner::default();
        let mut intern = |text: &str| interner.intern(&texts, text);
        for letter in '\0'..='\x7F' {
            intern(letter.encode_utf8(&mut [0; 4]));
        }
        let builtins = words.map(|word| (intern(word.name()), word)).collect();
        let definers = ["con", "var", "val"].map(&mut intern);
        let known = Known { r#let: intern("let"), with: intern("with"), r#else: intern("else"), definers };
        let budget = Budget::default();
        Self {
            share: Mutex::new(budget.share()),
            budget,
            texts,
            interner: Mutex::new(interner),
            known,
            builtins,
            files: boxcar::Vec::new(),
            places: boxcar::Vec::new(),
            docs: Mutex::default(),
            templates: boxcar::Vec::new(),
            closures: Closures::default(),
            carts: boxcar::Vec::new(),
            unpacked: Mutex::default(),
            top_levels: boxcar::Vec::new(),
            hiding: Mutex::default(),
            assembled_bytes: AtomicUsize::new(0),
        }
    }

    /// Adds a built-in word that bytecode reaches by `alias` alone, which leaves its own name free.
    pub fn add_aliased(&mut self, alias: &str, word: &'static Word) {
        let name = Name(self.texts.push(Text::new(word.name().to_owned())) as u32);
        lock(&self.interner).names.insert(alias.into(), name);
        self.builtins.push((name, word));
    }

    pub fn intern(&self, text: &str) -> Outcome<Name> {
        let mut interner = lock(&self.interner);
        let is_full =
            interner.names.len() >= limits::NAMES || interner.bytes + text.len() > limits::NAME_BYTES;
        if is_full && !interner.names.contains_key(text) {
            let (names, bytes) = (limits::NAMES, limits::NAME_BYTES);
            return Err(Fault::new(
                Cause::Limit,
                format!("Too many symbols, the limit is {names} or {bytes} bytes"),
            ));
        }
        if !interner.names.contains_key(text) {
            lock(&self.share).grow(2 * text.len() + BYTES_A_NAME)?;
        }
        Ok(interner.intern(&self.texts, text))
    }

    /// The name with this text, if anything has used it.
    pub fn find(&self, text: &str) -> Option<Name> {
        lock(&self.interner).names.get(text).copied()
    }

    #[inline(always)]
    pub fn text(&self, name: Name) -> &Text {
        &self.texts[name.0 as usize]
    }

    pub fn name(&self, name: Name) -> &str {
        self.text(name).as_str()
    }

    /// Whether the program may define this name, which is a built-in word's.
    pub fn may_hide(&self, name: Name) -> bool {
        lock(&self.hiding).may_hide(name, self.name(name))
    }

    pub fn place(&self, index: u32) -> Place {
        self.places.get(index as usize).copied().unwrap_or_default()
    }

    /// The documentation before the defining word whose place has this index.
    pub fn doc_at(&self, place: u32) -> Option<Name> {
        lock(&self.docs).get(&place).copied()
    }

    /// Adds a source file, and gives the index that places in it use.
    pub fn add_file(&self, name: String, lines: Lines) -> u32 {
        self.files.push(SourceFile { name, lines }) as u32
    }

    /// The bytes of an asset, from the newest cart that has it.
    pub fn asset(&self, kind: AssetKind, name: &str) -> Option<&[u8]> {
        self.assets().find(|asset| asset.kind == kind && asset.name == name).map(|asset| &asset.bytes[..])
    }

    /// The newest cart's come first.
    pub fn assets(&self) -> impl Iterator<Item = &Asset> {
        let carts = (0..self.carts.count()).rev().filter_map(|index| self.carts.get(index));
        carts.flat_map(|cart| &cart.assets)
    }

    /// Counts memory for closures, and for templates that the program made while running. None is ever freed.
    pub(in crate::vm) fn charge(&self, bytes: usize) -> Outcome {
        if self.assembled_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes > limits::CODE_BYTES {
            return Err(too_much_code());
        }
        lock(&self.share).grow(bytes)
    }
}

pub(in crate::vm) fn too_much_code() -> Fault {
    Fault::new(Cause::OutOfMemory, format!("Out of memory, code is limited to {} bytes", limits::CODE_BYTES))
}

impl Interner {
    fn intern(&mut self, texts: &boxcar::Vec<Text>, text: &str) -> Name {
        if let Some(&name) = self.names.get(text) {
            return name;
        }
        let name = Name(texts.push(Text::new(text.to_owned())) as u32);
        self.names.insert(text.into(), name);
        self.bytes += text.len();
        name
    }
}
