//! Words that take a value that isn't theirs. This shows even where the depth at the end isn't known.
//!
//! ```text
//! f: [ [ 2 * ] collect ] ( -- list ) con     the comment sets a floor, and `*` goes below it
//! [ [ 1 2 ] [ 3 ] [ 4 5 ] ] [ call + ] each  one row runs out before `+` has its second value
//! ```

use super::Flow;
use super::depths::Stack;
use super::shapes::FEWEST_ROWS;
use super::uses::Uses;
use crate::Error;
use crate::cart::Place;

/// A word, and where it is written.
pub type Taker<'a> = (&'a str, Place);

/// One of several rows that may just have been unpacked, which has fewer values than the rest.
#[derive(Clone, Copy)]
pub struct ShortRow {
    list: Place,
    /// The depth, as it is counted for the rest, at which this one is used up.
    floor: isize,
}

impl<'a> Flow<'a> {
    /// Runs code that may take nothing from below a depth, and gives the first word that does.
    pub(super) fn above(
        &mut self,
        floor: Option<isize>,
        stack: &mut Stack<'a>,
        work: impl FnOnce(&mut Self, &mut Stack<'a>),
    ) -> Option<Taker<'a>> {
        let (outer_floor, epoch) = (std::mem::replace(&mut stack.floor, floor), stack.epoch);
        let outer_underflow = self.pass.underflow.take();
        work(self, stack);
        stack.floor = outer_floor.filter(|_| stack.epoch == epoch);
        std::mem::replace(&mut self.pass.underflow, outer_underflow)
    }

    /// Notes that the top value is about to be taken.
    pub(super) fn note_taking(&mut self, stack: &mut Stack<'a>) {
        let Some(taker) = self.pass.word.filter(|_| !stack.is_dead && !self.pass.is_muted) else { return };
        let depth = stack.depth();
        if stack.floor.is_some_and(|floor| depth <= floor) && !self.may_have_more(stack) {
            self.pass.underflow.get_or_insert(taker);
        }
        if let Some(row) = stack.short_row.take_if(|row| depth <= row.floor) {
            self.pass.uses.short_rows.entry(row.list).or_insert(taker);
        }
    }

    /// Whether a path that was not counted may be the only one to come here. In `collect`, branches add
    /// elements that are optional, so what follows them in its own block can't rely on those.
    fn may_have_more(&self, stack: &Stack<'a>) -> bool {
        let is_in_collect = self.pass.running.last().is_some_and(|&it| Some(it) == self.pass.collecting);
        stack.strays.iter().any(|stray| stray.rival.is_none() || !is_in_collect)
    }

    /// `why` says what there was to take.
    pub(super) fn report_underflow(&mut self, underflow: Option<Taker<'a>>, why: &str) {
        if let Some((word, place)) = underflow {
            self.echo(place, Error::new(format!("{word}: There are too few values for it")).hint(why));
        }
    }

    /// The odd one out, if each path has put the elements of a list on a stack of depth `start`.
    pub(super) fn short_row(&self, start: isize, paths: &[(Place, Stack<'a>)]) -> Option<ShortRow> {
        let length = |(list, path): &(Place, Stack)| {
            let length = self.heap.length(*list)? as isize;
            (path.depth() == start + length).then_some((length, *list))
        };
        let mut rows: Vec<(isize, Place)> = paths.iter().map(length).collect::<Option<_>>()?;
        rows.sort();
        let [(shortest, list), (usual, _), .., (longest, _)] = rows[..] else { return None };
        let is_odd = rows.len() >= FEWEST_ROWS && shortest < usual && usual == longest;
        is_odd.then_some(ShortRow { list, floor: start + usual - shortest })
    }

    /// The program may know which block it calls, and push as many values as that one takes. But it is
    /// unlikely to where all the others leave the stack alone.
    pub(super) fn note_greedy_block(
        &mut self,
        takers: &[(Place, Taker<'a>)],
        start: &Stack<'a>,
        paths: &[(Place, Stack<'a>)],
    ) {
        let &[(block, taker)] = takers else { return };
        let is_counted = |path: &Stack| path.epoch == start.epoch && !path.is_dead;
        let counted = || paths.iter().filter(|(_, path)| is_counted(path));
        let fits = |(it, path): &(Place, Stack)| (path.depth() != start.depth()) == (*it == block);
        if counted().filter(|(it, _)| *it != block).count() >= FEWEST_ROWS && counted().all(fits) {
            self.pass.uses.greedy_blocks.insert(block, taker);
        }
    }

    pub(super) fn judge_greedy_blocks(&mut self, uses: &Uses<'a>) {
        for (&block, &(word, place)) in &uses.greedy_blocks {
            let mut warning = Error::new(format!("{word}: This block has too few values for it"));
            let at = self.describe(place);
            warning
                .0
                .notes
                .push(format!("the blocks that are called in its place take none, and `{word}` is at {at}"));
            self.echo(block, warning);
        }
    }

    pub(super) fn judge_short_rows(&mut self, uses: &Uses<'a>) {
        for (&list, &(word, place)) in &uses.short_rows {
            // The program may tell this row from the rest before it unpacks it.
            let is_indexed = uses.reaches.iter().any(|reach| reach.lists.lists().any(|it| it == list));
            if !is_indexed && !uses.measured.contains(&list) {
                let mut warning = Error::new(format!("{word}: This row has too few values for it"));
                let note = format!("the other rows are longer, and `{word}` is at {}", self.describe(place));
                warning.0.notes.push(note);
                self.echo(list, warning);
            }
        }
    }
}
