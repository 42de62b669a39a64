//! The stack, and paths that disagree about its depth.
//!
//! Paths may differ on purpose, so the count goes on along one of them, and the others are noted. They are
//! judged where the right depth is known: at the end of `update`, `draw` or a word with a stack comment.

use super::Flow;
use super::underflow::ShortRow;
use super::value::Value;
use crate::Error;
use crate::cart::Place;
use crate::devtools::check::stack::{MOST_VALUES, excess};

#[derive(Clone, Default)]
pub struct Stack<'a> {
    pub items: Vec<Value<'a>>,
    /// How many values have been taken from below those.
    pub borrowed: usize,
    /// Which loss of the count the depth is measured from. Only depths from the same one can be compared.
    pub epoch: usize,
    /// No path reaches this point.
    pub is_dead: bool,
    pub strays: Vec<Stray>,
    /// The depth below which the values belong to other code, if that is known.
    pub floor: Option<isize>,
    pub short_row: Option<ShortRow>,
}

impl Stack<'_> {
    pub fn dead() -> Self {
        Self { is_dead: true, ..Self::default() }
    }

    pub fn depth(&self) -> isize {
        self.items.len() as isize - self.borrowed as isize
    }
}

/// A path that the count did not go along.
#[derive(Clone, Copy, PartialEq)]
pub struct Stray {
    /// The word at which the paths part.
    pub fork: Place,
    pub place: Place,
    /// How much more it leaves than the path that was counted.
    pub change: isize,
    /// That path. A loop's turn has none, and is counted as if it never ran.
    pub rival: Option<Place>,
}

impl<'a> Flow<'a> {
    pub(super) fn pop(&mut self, stack: &mut Stack<'a>) -> Value<'a> {
        self.note_taking(stack);
        stack.items.pop().unwrap_or_else(|| {
            stack.borrowed += 1;
            self.unknown.clone()
        })
    }

    /// The top values, deepest first.
    pub(super) fn take(&mut self, count: usize, stack: &mut Stack<'a>) -> Vec<Value<'a>> {
        let mut items: Vec<_> = (0..count).map(|_| self.pop(stack)).collect();
        items.reverse();
        items
    }

    /// Gives up the count. Anything may become of the values that were on the stack.
    pub(super) fn lose(&mut self, stack: &mut Stack<'a>) {
        self.blur(stack);
        self.pass.losses += 1;
        *stack = Stack { epoch: self.pass.losses, is_dead: stack.is_dead, ..Stack::default() };
    }

    /// Keeps the count, but not which value is where.
    pub(super) fn blur(&mut self, stack: &mut Stack<'a>) {
        for item in &mut stack.items {
            let value = std::mem::replace(item, self.unknown.clone());
            self.let_go(&value);
        }
    }

    /// Where paths part. The condition may rule out the end of a range, or a row that is short.
    pub(super) fn fork(&mut self, stack: &mut Stack<'a>) {
        stack.short_row = None;
        let bound = self.pass.bound.iter_mut().map(|(_, value)| value);
        stack.items.iter_mut().chain(bound).for_each(|value| *value = value.without_range());
    }

    /// Where paths meet, each with the place that stands for it. The commonest depth is counted, or else the
    /// one that is nearest to `usual`.
    pub(super) fn meet(
        &mut self,
        fork: Place,
        usual: isize,
        mut paths: Vec<(Place, Stack<'a>)>,
    ) -> Stack<'a> {
        paths.retain(|(_, path)| !path.is_dead);
        let votes = |depth| paths.iter().filter(|(_, path)| path.depth() == depth).count();
        let rank = |&index: &usize| {
            let depth = paths[index].1.depth();
            (std::cmp::Reverse(votes(depth)), depth.abs_diff(usual))
        };
        let Some(chosen) = (0..paths.len()).min_by_key(rank) else { return Stack::dead() };
        let short_row = self.short_row(usual, &paths);
        let (rival, mut end) = paths.swap_remove(chosen);
        end.short_row = short_row.or(end.short_row);
        let (mut is_lost, mut is_uneven) = (end.items.len() > MOST_VALUES, false);
        for (place, mut path) in paths {
            let change = path.depth() - end.depth();
            is_lost |= path.epoch != end.epoch;
            if path.epoch != end.epoch || change != 0 {
                is_uneven = true;
                self.blur(&mut path);
                path.strays.push(Stray { fork, place, change, rival: Some(rival) });
            } else {
                self.merge(&mut end, &path);
            }
            path.strays.retain(|stray| !end.strays.contains(stray));
            end.strays.append(&mut path.strays);
        }
        match (is_lost, is_uneven) {
            (true, _) => self.lose(&mut end),
            (_, true) => self.blur(&mut end),
            _ => {}
        }
        end
    }

    /// Adds the values of a stack of the same depth.
    pub(super) fn merge(&self, stack: &mut Stack<'a>, other: &Stack<'a>) {
        while stack.borrowed < other.borrowed {
            stack.borrowed += 1;
            stack.items.insert(0, self.unknown.clone());
        }
        let mut others = other.items.iter().rev();
        for item in stack.items.iter_mut().rev() {
            *item = item.or(others.next().unwrap_or(&self.unknown));
        }
    }

    /// Judges a word that ends with `change` values more than it should. `why` says what it should do.
    pub(super) fn judge_depth(
        &mut self,
        name: &str,
        place: Place,
        change: isize,
        strays: &[Stray],
        why: &str,
    ) {
        let mut blame = |place, what: &str, change| {
            self.echo(place, Error::new(format!("{what} {}", excess(change))).hint(why));
        };
        let path = format!("{name}: This path");
        match strays {
            [] if change == 0 => {}
            [] => blame(place, &format!("{name}: With the blocks that it runs, it"), change),
            // One may make up for another.
            [first, rest @ ..] if rest.iter().any(|stray| stray.fork != first.fork) => {}
            _ if change == 0 => {
                for stray in strays {
                    let turn = format!("{name}: Each turn of this loop");
                    blame(stray.place, if stray.rival.is_some() { &path } else { &turn }, stray.change);
                }
            }
            _ => {
                if let Some(rival) = strays.iter().find(|it| it.change == -change).and_then(|it| it.rival) {
                    blame(rival, &path, change);
                }
            }
        }
    }
}
