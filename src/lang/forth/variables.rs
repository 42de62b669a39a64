//! Where each word keeps its data.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Forth;
use super::dictionary::{Body, WordId};
use super::memory::CELL;
use crate::machine::memory::RAM;
use crate::vm::runtime::debugging::inspect::RawVariable;

/// The program's own variables, values and buffers, oldest first.
pub fn own(forth: &Forth) -> Vec<RawVariable> {
    let bodies = bodies(forth);
    let own = forth.dictionary.all().filter(|&(id, _)| !forth.dictionary.is_built_in(id));
    own.filter_map(|(id, word)| {
        let (kind, data) = (word.body?.0, bodies.get(&id)?);
        let cells = match (kind, data.end - data.start) {
            (Body::Deferred, _) | (Body::Created, ..=0) => return None,
            (Body::Value | Body::FloatValue, _) => 1,
            (Body::DoubleValue, _) => 2,
            (Body::Created, bytes) => (bytes as usize).div_ceil(CELL as usize),
        };
        let is_float = matches!(kind, Body::FloatValue);
        Some(RawVariable { name: word.text().into_owned(), address: data.start, cells, is_float })
    })
    .collect()
}

/// Each word's data, which reaches to the next word's, in whole cells.
pub fn bodies(forth: &Forth) -> FxHashMap<WordId, Range<i64>> {
    let mut end = (forth.space.here + CELL - 1) & -CELL;
    let starts = forth.dictionary.all().rev().filter_map(|(id, word)| Some((id, word.body?.1, word.here)));
    // A synonym has another word's body, from before its own place.
    let own = starts.filter(|&(_, start, here)| start >= here);
    own.map(|(id, start, _)| (id, start..std::mem::replace(&mut end, start))).collect()
}

pub fn offset(address: i64) -> usize {
    address as usize - RAM
}

pub fn cell_at(memory: &[u8], address: i64) -> i64 {
    memory.get(offset(address)..).and_then(<[u8]>::first_chunk).copied().map_or(0, i64::from_le_bytes)
}
