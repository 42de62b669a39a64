//! Files: the user's own where the host allows that, and otherwise those that are packed in the cart.

use std::cell::RefCell;
use std::io::{self, BufReader, Cursor, Read, Seek, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::dictionary::WordId;
use super::input::{self, Lines};
use super::{exception, forth};
use crate::cart::{AssetKind, Contents};
use crate::lang::build::portable;
use crate::limits;
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::compile::program;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::runtime::host::{Access, OpenFile, UserAccess};

/// The identifiers of the standard streams. Those of files come after.
pub const STANDARD_INPUT: i64 = 1;
pub const STANDARD_OUTPUT: i64 = 2;
pub const STANDARD_ERROR: i64 = 3;
const FIRST_FILE: i64 = 4;

/// Only reading is buffered, so nothing is lost however the program ends.
pub type Stream = BufReader<Box<dyn OpenFile>>;

#[derive(Clone)]
struct File {
    name: Rc<str>,
    stream: Rc<RefCell<Stream>>,
}

#[derive(Clone, Default)]
pub struct Files {
    open: Vec<Option<File>>,
    /// What `require` need not read again, each with the word that came next, since a marker can undo it.
    included: FxHashMap<Rc<Path>, WordId>,
    /// The index among the program's files of each source that has been read, by its path.
    indexes: FxHashMap<Rc<Path>, u32>,
    /// Each source's name in the cart, by that index.
    names_in_cart: FxHashMap<u32, Rc<str>>,
    /// The name in the cart of each file that the build found, by the name that the source uses.
    found: FxHashMap<String, String>,
}

fn files(vm: &mut Vm) -> &mut Files {
    Rc::make_mut(&mut forth(vm).files)
}

/// A file in a cart, which can only be read.
struct Packed(Cursor<SharedAsset>);

impl OpenFile for Packed {
    fn resize(&mut self, _: u64) -> io::Result<()> {
        Err(sealed())
    }
}

struct SharedAsset(Arc<program::Program>, AssetKind, String);

impl AsRef<[u8]> for SharedAsset {
    fn as_ref(&self) -> &[u8] {
        self.0.asset(self.1, &self.2).unwrap_or_default()
    }
}

impl Read for Packed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Packed {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Write for Packed {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(sealed())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn sealed() -> io::Error {
    io::Error::new(io::ErrorKind::PermissionDenied, "A cart can only read the files that are packed in it")
}

pub fn user_access(vm: &mut Vm) -> io::Result<&mut dyn UserAccess> {
    vm.host.user_access().ok_or_else(sealed)
}

pub fn fault(name: &str, error: &io::Error) -> Fault {
    let (code, why) = match error.kind() {
        io::ErrorKind::NotFound => (exception::NO_SUCH_FILE, "File Not Found".to_owned()),
        _ => (exception::FILE_IO, error.to_string()),
    };
    Fault::new(Cause::Exception(code), format!("{name}: {why}")).standing_alone()
}

/// A Forth cart's strings are pairs: a name in the source, and the name in the cart of what was found for it.
pub fn learn_names(vm: &mut Vm, cart: &Contents) {
    let (pairs, _) = cart.strings.as_chunks();
    files(vm).found.extend(pairs.iter().map(|[written, in_cart]| (written.clone(), in_cart.clone())));
}

/// What the cart calls a file that a source names. It is beside that source, or else where the build found it.
pub fn name_in_cart(vm: &mut Vm, name: &str, source: Option<u32>) -> String {
    let source = source.unwrap_or_else(|| input::place(vm).file);
    let files = forth(vm).files.clone();
    let folder = files.names_in_cart.get(&source).and_then(|source| Path::new(&**source).parent());
    let beside = portable(&folder.unwrap_or(Path::new("")).join(name));
    let is_packed = AssetKind::ALL.iter().any(|&kind| vm.program.asset(kind, &beside).is_some());
    files.found.get(name).filter(|_| !is_packed).cloned().unwrap_or(beside)
}

pub fn open_packed(vm: &Vm, name: String) -> io::Result<Box<dyn OpenFile>> {
    let mut kinds = [AssetKind::Bytes, AssetKind::Text, AssetKind::Source].into_iter();
    let kind = kinds.find(|&kind| vm.program.asset(kind, &name).is_some()).ok_or(io::ErrorKind::NotFound)?;
    Ok(Box::new(Packed(Cursor::new(SharedAsset(vm.program.clone(), kind, name)))))
}

pub fn open(vm: &mut Vm, name: &str, access: Access) -> Outcome<i64> {
    let open = &forth(vm).files.open;
    let slot = open.iter().position(Option::is_none).unwrap_or(open.len());
    let file = match user_access(vm) {
        _ if slot + FIRST_FILE as usize >= limits::FORTH_OPEN_FILES => {
            Err(io::Error::other("Too many open files"))
        }
        Ok(user) => user.open(name.as_ref(), access),
        Err(refusal) if access.writes || access.creates => Err(refusal),
        Err(_) => {
            let in_cart = name_in_cart(vm, name, None);
            open_packed(vm, in_cart)
        }
    };
    let stream = Rc::new(RefCell::new(BufReader::new(file.map_err(|error| fault(name, &error))?)));
    let open = &mut files(vm).open;
    open.resize(open.len().max(slot + 1), None);
    open[slot] = Some(File { name: name.into(), stream });
    Ok(FIRST_FILE + slot as i64)
}

fn file(vm: &mut Vm, id: i64) -> Outcome<File> {
    let file = forth(vm).files.open.get(widths::index(id.wrapping_sub(FIRST_FILE))).cloned().flatten();
    file.ok_or_else(|| {
        Fault::new(Cause::Exception(exception::FILE_IO), format!("No open file has the id {id}"))
    })
}

pub fn name_of(vm: &mut Vm, id: i64) -> Outcome<Rc<str>> {
    file(vm, id).map(|file| file.name)
}

pub fn close(vm: &mut Vm, id: i64) -> Outcome {
    file(vm, id)?;
    files(vm).open[(id - FIRST_FILE) as usize] = None;
    Ok(())
}

pub fn with_stream<T>(vm: &mut Vm, id: i64, work: impl FnOnce(&mut Stream) -> io::Result<T>) -> Outcome<T> {
    let File { name, stream } = file(vm, id)?;
    work(&mut stream.borrow_mut()).map_err(|error| fault(&name, &error))
}

/// Makes text ready to interpret, and known to errors by its path.
pub fn lines_of(vm: &mut Vm, path: &Path, name_in_cart: &str, text: Arc<str>) -> Lines {
    let path: Rc<Path> = path.into();
    let known = forth(vm).files.indexes.get(&path).copied().filter(
        |&index| matches!(&vm.program.files[index as usize].lines, program::Lines::Text(old) if *old == text),
    );
    let index = known.unwrap_or_else(|| {
        vm.program.add_file(path.to_string_lossy().into(), program::Lines::Text(text.clone()))
    });
    files(vm).indexes.insert(path.clone(), index);
    files(vm).names_in_cart.insert(index, name_in_cart.into());
    Lines::new(text, path, index)
}

/// Says whether the file is new.
pub fn note_included(vm: &mut Vm, path: Rc<Path>) -> bool {
    let canonical = user_access(vm).and_then(|user| user.canonical(&path)).map_or(path, Rc::from);
    let next = forth(vm).dictionary.next();
    let included = &mut files(vm).included;
    !included.contains_key(&canonical) && included.insert(canonical, next).is_none()
}

/// Has `require` read again the files that were included after a word.
pub fn forget_included(vm: &mut Vm, word: WordId) {
    files(vm).included.retain(|_, &mut next| next <= word);
}

/// Gives back what has been read ahead, so that the file itself is where the program thinks it is.
pub fn unbuffered(stream: &mut Stream) -> io::Result<&mut Stream> {
    if !stream.buffer().is_empty() {
        let position = stream.stream_position()?;
        stream.seek(io::SeekFrom::Start(position))?;
    }
    Ok(stream)
}
