//! The set of things that a value may be.

use std::rc::Rc;

use crate::cart::Place;

const MOST_SYMBOLS: usize = 24;

/// One thing that a value may be. A place is that of the token that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom<'a> {
    Unknown,
    Undefined,
    Number,
    Exactly(i32),
    /// A number that may come up to just below this one, as those from `mod`, `min` and `loop` do.
    Below(i32),
    Bool,
    /// A string, with its text if that is known.
    Text(Option<&'a str>),
    Symbol(&'a str, Place),
    /// Any symbol, once there have been too many to tell apart.
    AnySymbol,
    /// A name in a list, which nothing has run.
    Word(&'a str, Place),
    Handle(Place),
    Variable(&'a str, Place),
    /// An address among the cells of an `alloc`, and the word that last gave it.
    Cell {
        cells: Place,
        from: Place,
    },
    /// A literal block, or the lists that one use of a word makes.
    List(Place),
    /// The value is made from its lists, as by `filter`: it has their elements, in other positions.
    Rearranged,
    /// The value is the result of this `append`.
    Appended(Place),
}

/// Its atoms are in order. With none, no value has been seen to come this way.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value<'a>(Rc<[Atom<'a>]>);

impl<'a> From<Atom<'a>> for Value<'a> {
    fn from(atom: Atom<'a>) -> Self {
        Self(Rc::new([atom]))
    }
}

impl<'a> FromIterator<Atom<'a>> for Value<'a> {
    /// Numbers that differ become any number, and so for strings, which keeps the sets small.
    fn from_iter<T: IntoIterator<Item = Atom<'a>>>(atoms: T) -> Self {
        let mut atoms: Vec<Atom> = atoms.into_iter().collect();
        atoms.sort();
        atoms.dedup();
        atoms.dedup_by(|next, kept| {
            let is_alike = next.widened() == kept.widened();
            if is_alike {
                *kept = kept.widened();
            }
            is_alike
        });
        if atoms.contains(&Atom::AnySymbol) || atoms.iter().filter(|it| it.is_symbol()).count() > MOST_SYMBOLS
        {
            let first = atoms.iter().position(|&atom| atom.is_symbol() || atom == Atom::AnySymbol);
            atoms.retain(|&atom| !atom.is_symbol() && atom != Atom::AnySymbol);
            atoms.insert(first.unwrap_or(0), Atom::AnySymbol);
        }
        Self(atoms.into())
    }
}

impl Atom<'_> {
    fn widened(self) -> Self {
        match self {
            Self::Exactly(_) | Self::Below(_) => Self::Number,
            Self::Text(_) => Self::Text(None),
            other => other,
        }
    }

    fn is_symbol(self) -> bool {
        matches!(self, Self::Symbol(..))
    }

    pub fn is_address(self) -> bool {
        matches!(self, Self::Variable(..) | Self::Cell { .. })
    }

    pub fn is_number(self) -> bool {
        self.widened() == Self::Number
    }
}

impl<'a> Value<'a> {
    pub fn unknown() -> Self {
        Atom::Unknown.into()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom<'a>> {
        self.0.iter().copied()
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, atom: Atom<'a>) -> bool {
        self.0.binary_search(&atom).is_ok()
    }

    pub fn only(&self) -> Option<Atom<'a>> {
        if let [atom] = *self.0 { Some(atom) } else { None }
    }

    /// Whether it passes a test whenever it is not Undefined, and sometimes is not.
    pub fn is_always(&self, test: impl Fn(Atom<'a>) -> bool) -> bool {
        let mut defined = self.atoms().filter(|&atom| atom != Atom::Undefined).peekable();
        defined.peek().is_some() && defined.all(test)
    }

    pub fn lists(&self) -> impl Iterator<Item = Place> {
        self.atoms().filter_map(|atom| if let Atom::List(list) = atom { Some(list) } else { None })
    }

    /// Whether it may be all that another value may be.
    pub fn covers(&self, other: &Self) -> bool {
        let mut own = self.0.iter().peekable();
        let covers = |atom: Atom<'a>| {
            while own.next_if(|&&it| it < atom).is_some() {}
            own.next_if_eq(&&atom).is_some()
                || self.has(atom.widened())
                || (atom.is_symbol() && self.has(Atom::AnySymbol))
        };
        Rc::ptr_eq(&self.0, &other.0) || other.atoms().all(covers)
    }

    pub fn or(&self, other: &Self) -> Self {
        match () {
            _ if self.is_empty() => other.clone(),
            _ if self.covers(other) => self.clone(),
            _ => self.atoms().chain(other.atoms()).collect(),
        }
    }

    /// As it is once it has been stored, and may be replaced.
    pub fn widened(&self) -> Self {
        match self.atoms().all(|atom| atom == atom.widened()) {
            true => self.clone(),
            false => self.atoms().map(Atom::widened).collect(),
        }
    }

    /// As it is where a test may have narrowed its range.
    pub fn without_range(&self) -> Self {
        let is_range = |atom| matches!(atom, Atom::Below(_));
        match self.atoms().any(is_range) {
            true => self.atoms().map(|atom| if is_range(atom) { Atom::Number } else { atom }).collect(),
            false => self.clone(),
        }
    }

    pub fn exactly(&self) -> Option<i32> {
        if let Some(Atom::Exactly(number)) = self.only() { Some(number) } else { None }
    }
}
