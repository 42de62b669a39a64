//! Interpreting a file.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::files::{
    self, fault, lines_of, name_in_cart, note_included, open_packed, user_access, with_stream,
};
use super::{input, interpreter, library};
use crate::assets::files::joined;
use crate::lang::text;
use crate::limits;
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::Flow;
use crate::vm::runtime::host::Access;

/// Looks beside the file that is being interpreted, then in the working directory, and then in the library.
pub fn include(vm: &mut Vm, name: &str, only_once: bool) -> Outcome<Flow> {
    let in_cart = name_in_cart(vm, name, None);
    let folder = input::current_lines(vm).and_then(|lines| lines.path.parent());
    let beside = joined(folder.unwrap_or(Path::new("")), Path::new(name));
    let (path, file) = match user_access(vm) {
        Ok(user) => {
            let path = if user.canonical(&beside).is_ok() { beside } else { name.into() };
            let file = user.open(&path, Access { reads: true, ..Access::default() });
            (path, file)
        }
        Err(_) => (PathBuf::from(&in_cart), open_packed(vm, in_cart.clone())),
    };
    let (path, text) = match (file, library::text(name)) {
        (Err(error), Some(text)) if error.kind() == io::ErrorKind::NotFound => (name.into(), text.into()),
        (file, _) => (path, file.and_then(read_source).map_err(|error| fault(name, &error))?),
    };
    if !note_included(vm, path.as_path().into()) && only_once {
        return Ok(Flow::Done);
    }
    let lines = lines_of(vm, &path, &in_cart, text.into());
    interpreter::interpret_lines(vm, lines)
}

/// Interprets the rest of an open file, and closes it.
pub fn include_open(vm: &mut Vm, id: i64) -> Outcome<Flow> {
    let (name, text) = (files::name_of(vm, id)?, with_stream(vm, id, |stream| read_source(stream))?);
    files::close(vm, id)?;
    let in_cart = name_in_cart(vm, &name, None);
    // Each path keeps a copy of its text, and a cart could spell one file's name in endless ways.
    let path = if vm.host.user_access().is_some() { &*name } else { &in_cart };
    let lines = lines_of(vm, Path::new(path), &in_cart, text.into());
    interpreter::interpret_lines(vm, lines)
}

fn read_source(file: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    if file.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)? > limits::SOURCE_BYTES {
        return Err(io::Error::other(format!(
            "the file is over the limit of {} bytes",
            limits::SOURCE_BYTES
        )));
    }
    text::decode(&bytes).map_err(io::Error::other)
}
