//! Lists and tables that lack what the program looks for in them: a value, an element or a key.

use rustc_hash::FxHashSet;

use super::Flow;
use super::uses::Uses;
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::lang::library;
use crate::lang::xforth::hints;

/// Keys as short as `dx:` are close to others by chance.
const SHORTEST_SLIP: usize = 3;
/// With fewer rows, the others are no sign of how long one should be.
pub const FEWEST_ROWS: usize = 3;

/// An `at`, with its lists, and the length that its index is known to need.
#[derive(PartialEq, Eq, Hash)]
pub struct Reach<'a> {
    pub place: Place,
    pub lists: Value<'a>,
    pub needed: usize,
}

impl<'a> Flow<'a> {
    pub(super) fn judge_tables(&mut self, uses: &Uses<'a>) {
        for (&table, &is_certain) in &uses.tables {
            let Some(length) = self.heap.odd_length(table) else { continue };
            let key = |index: usize| match self.heap.item(table, index).only() {
                Some(Atom::Symbol(name, place)) => Some((name, place)),
                _ => None,
            };
            // A table with a value left out has keys in the even positions up to there, and then in the odd.
            let gap = (0..length).step_by(2).take_while(|&index| key(index).is_some()).last();
            let gap = gap.filter(|gap| (gap + 1..length).step_by(2).all(|index| key(index).is_some()));
            let hint = "a table is keys and values in turn";
            match gap.and_then(key) {
                Some((name, place)) if length > 1 || is_certain => {
                    self.echo(place, Error::new(format!("{name}: This key has no value")).hint(hint));
                }
                _ if is_certain => {
                    self.echo(table, Error::new("This table has an odd number of elements").hint(hint))
                }
                _ => {}
            }
        }
    }

    pub(super) fn judge_reaches(&mut self, uses: &Uses<'a>) {
        let mut reaches: Vec<&Reach> = uses.reaches.iter().collect();
        reaches.sort_by_key(|reach| (reach.place, reach.needed));
        for Reach { place, lists, needed } in reaches {
            // Lists that a loop goes through may well differ in length.
            let is_checked =
                |list| uses.measured.contains(&list) || (lists.size() > 1 && uses.visited.contains(&list));
            let length = |list| self.heap.length(list).filter(|_| !is_checked(list));
            let Some(lengths) = lists.lists().map(length).collect::<Option<Vec<usize>>>() else { continue };
            let longest = lengths.iter().copied().max().unwrap_or(0);
            let short: Vec<(Place, usize)> =
                lists.lists().zip(lengths.iter().copied()).filter(|it| it.1 < longest).collect();
            // Lists of several shapes may be told apart by their elements, so only one that is alone counts.
            let (list, length) = match (&short[..], lists.lists().next()) {
                ([], Some(list)) if longest < *needed => (list, longest),
                (&[(list, length)], _) if length < *needed && !self.is_tagged(list) => (list, length),
                (&[(list, length)], _) if *needed == 0 && lengths.len() >= FEWEST_ROWS => (list, length),
                _ => continue,
            };
            let mut warning = Error::new(format!("at: This list is too short, with a length of {length}"));
            let (at, wanted) = (self.describe(*place), longest.max(*needed));
            warning.0.notes.push(format!("`at` takes it to have {wanted} elements at {at}"));
            self.echo(list, warning);
        }
    }

    fn is_tagged(&self, list: Place) -> bool {
        self.heap.item(list, 0).atoms().any(|atom| matches!(atom, Atom::Symbol(..) | Atom::Text(_)))
    }

    pub(super) fn judge_keys(&mut self, uses: &Uses<'a>, makes_symbols: bool) {
        let tree = self.tree;
        let binders: FxHashSet<Place> = tree.binders.iter().map(|&(_, place)| place).collect();
        let is_no_write =
            |at: &Place| uses.read_keys.contains_key(at) || uses.names.contains(at) || binders.contains(at);
        let mut written = uses.written_keys.clone();
        let lists =
            self.heap.literals.keys().filter(|list| !self.pass.ran.contains(list)).chain(uses.tables.keys());
        for &list in lists {
            for index in (0..self.heap.count(list)).step_by(2) {
                if let Some(Atom::Symbol(name, at)) = self.heap.item(list, index).only()
                    && (uses.tables.contains_key(&list) || !is_no_write(&at))
                {
                    written.insert(name);
                }
            }
        }
        for (&place, &(key, word)) in &uses.read_keys {
            let may_be_written = key.chars().count() < SHORTEST_SLIP
                || written.contains(key)
                || !tree.symbols[key].iter().all(is_no_write)
                || tree.spells_elsewhere(key)
                || self.builtins.values().any(|word| word.text.contains(&format!("`{key}:`")));
            // Keys that are made as the program runs may well be numbered.
            if may_be_written || (makes_symbols && key.contains(|letter: char| letter.is_ascii_digit())) {
                continue;
            }
            // The library reads many keys that a game may leave out.
            if let Some(near) = hints::nearest(key, written.iter().copied())
                && library::file((self.locate)(place).file).is_none()
            {
                let warning = Error::new(format!("{word}: The key {key}: is read, but never written"));
                self.warn(place, warning.hint(format!("did you mean `{near}:`?")));
            }
        }
    }
}
