//! The books of the heap behind `allocate`. They are kept outside it, where a program can't spoil them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::limits;

const GRAIN: u32 = 16;
/// Freed blocks of up to this many grains wait to be used again as they are, which is quicker than merging.
const QUICK_SIZES: usize = 16;

/// Places are offsets from the start of the heap.
#[derive(Clone, Default)]
pub struct Allocator {
    sizes: FxHashMap<u32, u32>,
    quick: [Vec<u32>; QUICK_SIZES],
    /// Each gap's size by its place, and the same gaps by size. No two touch, and none reaches the end.
    gaps: BTreeMap<u32, u32>,
    gaps_by_size: BTreeSet<(u32, u32)>,
    end: u32,
}

impl Allocator {
    /// Nothing is allocated from here on.
    pub fn end(&self) -> u32 {
        self.end
    }

    pub fn size_at(&self, place: u32) -> Option<u32> {
        self.sizes.get(&place).copied()
    }

    pub fn allocate(&mut self, size: u32) -> Option<u32> {
        let size = size.max(1).checked_next_multiple_of(GRAIN)?;
        let place =
            self.quick_list(size).and_then(Vec::pop).or_else(|| self.find_room(size)).or_else(|| {
                self.merge_quick_lists();
                self.find_room(size)
            })?;
        self.sizes.insert(place, size);
        Some(place)
    }

    /// Gives the size of what was there.
    pub fn free(&mut self, place: u32) -> Option<u32> {
        let size = self.sizes.remove(&place)?;
        match self.quick_list(size) {
            Some(list) => list.push(place),
            None => self.merge(place, size),
        }
        Some(size)
    }

    fn quick_list(&mut self, size: u32) -> Option<&mut Vec<u32>> {
        self.quick.get_mut((size / GRAIN - 1) as usize)
    }

    fn find_room(&mut self, size: u32) -> Option<u32> {
        if let Some(&(room, place)) = self.gaps_by_size.range((size, 0)..).next() {
            self.take_gap(place);
            if room > size {
                self.merge(place + size, room - size);
            }
            return Some(place);
        }
        let end = self.end.checked_add(size).filter(|&end| end as usize <= limits::FORTH_HEAP_BYTES)?;
        Some(std::mem::replace(&mut self.end, end))
    }

    fn take_gap(&mut self, place: u32) -> u32 {
        let size = self.gaps.remove(&place).unwrap_or(0);
        self.gaps_by_size.remove(&(size, place));
        size
    }

    fn merge(&mut self, mut place: u32, mut size: u32) {
        size += self.take_gap(place + size);
        if let Some((&before, &room)) = self.gaps.range(..place).next_back()
            && before + room == place
        {
            size += self.take_gap(before);
            place = before;
        }
        if place + size == self.end {
            self.end = place;
        } else {
            self.gaps.insert(place, size);
            self.gaps_by_size.insert((size, place));
        }
    }

    fn merge_quick_lists(&mut self) {
        for (grains, list) in (1..).zip(std::mem::take(&mut self.quick)) {
            list.into_iter().for_each(|place| self.merge(place, grains * GRAIN));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_never_overlap_and_all_the_room_comes_back() {
        let (mut random, mut allocator) = (fastrand::Rng::with_seed(1), Allocator::default());
        let mut held: Vec<(u32, u32)> = Vec::new();
        for _ in 0..3_000 {
            if random.usize(..200) < held.len() {
                let (place, size) = held.swap_remove(random.usize(..held.len()));
                assert!(allocator.free(place).is_some_and(|freed| freed >= size));
                assert_eq!(allocator.free(place), None);
            } else {
                let size = 1 + (random.u32(..4_000) >> random.u32(..8));
                let place = allocator.allocate(size).unwrap();
                assert!(held.iter().all(|&(other, length)| place + size <= other || other + length <= place));
                held.push((place, size));
            }
        }
        held.into_iter().for_each(|(place, _)| assert!(allocator.free(place).is_some()));
        assert_eq!(allocator.allocate(limits::FORTH_HEAP_BYTES as u32), Some(0));
        assert_eq!(allocator.allocate(1), None);
    }
}
