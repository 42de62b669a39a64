//! Giving a new version of a program the state of the one that is running.
//!
//! The new source has run in a fresh system. Each cell that play had changed is copied to the word of the
//! same name and size. A cell doesn't say whether it is a number or an address, so if one could point at
//! something that has moved, nothing is handed over, and the game restarts.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::dictionary::WordId;
use super::memory::{CELL, DATA_SPACE, HEAP, LASTING};
use super::variables::{bodies, cell_at, offset};
use super::{Forth, forth};
use crate::vm::Vm;

/// How much of the text at an address has to be unchanged for it to count as the same string.
const COMPARED_TEXT: i64 = 64;

/// What the top-level code had made when it ended.
pub struct SetUp {
    memory: Vec<u8>,
    here: i64,
    heap_end: u32,
    /// The type of each handle, by its position. Variables and constants hold those positions.
    handles: Vec<Option<u32>>,
}

pub fn note_set_up(vm: &mut Vm) {
    if vm.state.record.is_setting_up() {
        let handles =
            vm.state.held.pinned.iter().map(|value| value.as_handle().map(|_| value.tag())).collect();
        let (memory, forth) = (vm.machine.memory.reserved().to_vec(), forth(vm));
        let (here, heap_end) = (forth.space.here, forth.allocator.end());
        forth.set_up = Some(Rc::new(SetUp { memory, here, heap_end, handles }));
    }
}

/// The memories are the reserved bytes of each system. If it gives `None`, the new one is spoilt.
pub fn take_over(
    new: &mut Forth,
    memory: &mut Vec<u8>,
    old: &Forth,
    old_memory: &[u8],
    keeps_code: bool,
) -> Option<()> {
    let (before, now) = (old.set_up.as_ref()?, new.set_up.as_ref()?);
    if old.space.here != before.here || before.heap_end != now.heap_end || before.handles != now.handles {
        return None;
    }
    let namesakes = namesakes(old, new);
    let (old_bodies, new_bodies) = (bodies(old), bodies(new));
    // Old code has addresses and execution tokens built in.
    let has_stayed =
        |(word, from): (&WordId, &Range<i64>)| new_bodies.get(word).is_some_and(|to| to.start == from.start);
    if keeps_code && !(namesakes.iter().all(|(old, new)| old == new) && old_bodies.iter().all(has_stayed)) {
        return None;
    }
    let mut moves: Vec<(Range<i64>, i64)> = (old_bodies.iter())
        .filter_map(|(word, from)| Some((from.clone(), new_bodies.get(namesakes.get(word)?)?)))
        .filter(|(from, to)| from.end - from.start == to.end - to.start)
        .map(|(from, to)| (from, to.start))
        .collect();
    moves.push((HEAP..HEAP + i64::from(old.allocator.end()), HEAP));

    let translate = |cell: i64| match cell {
        LASTING..DATA_SPACE => {
            let text = offset(cell)..offset(cell + COMPARED_TEXT).min(offset(DATA_SPACE));
            let is_kept = |at: usize| old_memory[at] == 0 || old_memory[at] == now.memory[at];
            text.into_iter().all(is_kept).then_some(cell)
        }
        _ if (DATA_SPACE..before.here).contains(&cell) => {
            moves.iter().any(|(from, to)| from.contains(&cell) && from.start == *to).then_some(cell)
        }
        _ => old.dictionary.word_of(cell).map_or(Some(cell), |word| {
            // Nothing in the new source has named such a word, so it has no code.
            namesakes
                .get(&word)
                .filter(|&&word| new.dictionary[word].pending.is_none())
                .map(|word| word.token())
        }),
    };
    memory.resize(memory.len().max(old_memory.len()), 0);
    for (from, to) in &moves {
        for address in from.clone().step_by(CELL as usize) {
            let cell = cell_at(old_memory, address);
            if cell != cell_at(&before.memory, address) {
                *memory.get_mut(offset(address - from.start + to)..)?.first_chunk_mut()? =
                    translate(cell)?.to_le_bytes();
            }
        }
    }
    (new.allocator, new.terminal) = (Rc::clone(&old.allocator), old.terminal.clone());
    new.free_handles.clone_from(&old.free_handles);
    Some(())
}

/// The new word for each old one. Words that share a name, or have none, are paired in order.
fn namesakes(old: &Forth, new: &Forth) -> FxHashMap<WordId, WordId> {
    let mut waiting: FxHashMap<&[u8], Vec<WordId>> = FxHashMap::default();
    new.dictionary.all().rev().for_each(|(id, word)| waiting.entry(&word.name).or_default().push(id));
    old.dictionary.all().filter_map(|(id, word)| Some((id, waiting.get_mut(&*word.name)?.pop()?))).collect()
}
