//! What is known of the stack at a point in a block, counted from the block's start.

use crate::cart::Place;
use crate::vm::compile::control;
use crate::vm::compile::native::Kind;
use crate::vm::data::value::Type;

/// Past this many values the count is given up, so that words which double it can't fill memory.
pub const MOST_VALUES: usize = 256;

/// What is known of one value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    Unknown,
    Of(Type),
    /// What `+` and `-` give: a number, or the address of a cell.
    Sum,
    Number(f64),
    Symbol(&'a str),
    Text(&'a str),
    /// A variable's address, and where its name was written.
    Variable(&'a str, Place),
    /// An argument of the word defined at this place, counted from the top.
    Argument(Place, usize),
}

impl Value<'_> {
    pub fn of_kind(kind: Kind) -> Self {
        kind.usual_type().map_or(Self::Unknown, Self::Of)
    }

    pub fn type_of(self) -> Option<Type> {
        match self {
            Self::Unknown | Self::Sum | Self::Argument(..) => None,
            Self::Of(kind) => Some(kind),
            Self::Number(_) => Some(Type::Number),
            Self::Symbol(_) => Some(Type::Symbol),
            Self::Text(_) => Some(Type::String),
            Self::Variable(..) => Some(Type::Address),
        }
    }

    /// The value as it is seen outside the word that made it.
    pub fn outside(self) -> Self {
        if let Self::Argument(..) = self { Self::Unknown } else { self }
    }

    /// A variable prevails, since a `@` that is missing on one path is missing.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (variable @ Self::Variable(..), _) | (_, variable @ Self::Variable(..)) => variable,
            _ => self.type_of().filter(|&kind| other.type_of() == Some(kind)).map_or(Self::Unknown, Self::Of),
        }
    }
}

/// A value, and the token that pushed it.
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    pub value: Value<'a>,
    pub place: Place,
}

/// A loop's turn, or a `break`, that changes the depth. That can be meant, as in `point [ ] each`, so the
/// count goes on as if it never ran. If the word then comes out just right, running it must be a mistake.
#[derive(Clone, Copy, Debug)]
pub struct Doubt {
    pub word: &'static str,
    pub place: Place,
    pub change: isize,
}

/// The depth, without the values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Depth {
    /// How many values from before the block have been taken, and how many lie in their place.
    pub taken: usize,
    pub given: usize,
    /// Something has had an effect that can't be known.
    pub is_lost: bool,
    pub doubt: Option<Doubt>,
}

impl Depth {
    pub fn change(self) -> isize {
        self.given as isize - self.taken as isize
    }

    pub fn is_certain(self) -> bool {
        !self.is_lost && self.doubt.is_none()
    }

    pub fn then(self, next: Self) -> Self {
        let taken = self.taken + next.taken.saturating_sub(self.given);
        let given = next.given + self.given.saturating_sub(next.taken);
        let may_cancel =
            self.doubt.zip(next.doubt).is_some_and(|(a, b)| a.change.signum() != b.change.signum());
        let is_lost = self.is_lost || next.is_lost || may_cancel || taken.max(given) > MOST_VALUES;
        Self { taken, given, is_lost, doubt: self.doubt.or(next.doubt).filter(|_| !is_lost) }
    }
}

/// A `break`, `continue` or `return` that has not reached its loop or word yet.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub kind: control::Exit,
    pub word: &'static str,
    pub place: Place,
    pub depth: Depth,
}

/// What lies below a block's own values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Base {
    #[default]
    Hidden,
    /// Nothing, as at the top level.
    Empty,
    /// The arguments of the word defined at this place.
    Arguments(Place),
}

#[derive(Clone, Debug, Default)]
pub struct Stack<'a> {
    pub base: Base,
    pub items: Vec<Item<'a>>,
    /// The token that took each value from before the block.
    pub takers: Vec<Place>,
    pub is_lost: bool,
    pub doubt: Option<Doubt>,
    /// No path reaches this point.
    pub is_dead: bool,
    pub exits: Vec<Exit>,
    /// The symbols that were on the stack when the count was lost. A definition's name may be among them.
    pub buried: Vec<(&'a str, Place)>,
}

impl<'a> Stack<'a> {
    pub fn on(base: Base) -> Self {
        Self { base, ..Self::default() }
    }

    /// A stack of unknown values.
    pub fn with_depth(depth: Depth, place: Place) -> Self {
        let Depth { taken, given, is_lost, doubt } = depth;
        let (taken, given) = if is_lost { (0, 0) } else { (taken, given) };
        let items = vec![Item { value: Value::Unknown, place }; given];
        Self { items, takers: vec![place; taken], is_lost, doubt, ..Self::default() }
    }

    pub fn depth(&self) -> Depth {
        Depth { taken: self.takers.len(), given: self.items.len(), is_lost: self.is_lost, doubt: self.doubt }
    }

    pub fn lose(&mut self) {
        let symbol = |item: Item<'a>| {
            if let Value::Symbol(name) = item.value { Some((name, item.place)) } else { None }
        };
        self.buried.extend(self.items.drain(..).filter_map(symbol));
        (self.is_lost, self.doubt) = (true, None);
    }

    pub fn push(&mut self, value: Value<'a>, place: Place) {
        if self.items.len() == MOST_VALUES {
            self.lose();
        }
        self.items.push(Item { value, place });
    }

    pub fn pop(&mut self, place: Place) -> Item<'a> {
        if let Some(item) = self.items.pop() {
            return item;
        }
        let value = match self.base {
            Base::Arguments(word) if self.depth().is_certain() => Value::Argument(word, self.takers.len()),
            _ => Value::Unknown,
        };
        self.is_lost |= self.takers.len() == MOST_VALUES;
        self.takers.extend(Some(place).filter(|_| !self.is_lost));
        Item { value, place }
    }

    /// The top values, deepest first.
    pub fn take(&mut self, count: usize, place: Place) -> Vec<Item<'a>> {
        let mut items: Vec<_> = (0..count).map(|_| self.pop(place)).collect();
        items.reverse();
        items
    }

    /// Goes on with what a block does.
    pub fn append(&mut self, block: Self) {
        let (before, after) = (self.depth(), self.depth().then(block.depth()));
        if !self.is_dead {
            self.exits
                .extend(block.exits.iter().map(|&exit| Exit { depth: before.then(exit.depth), ..exit }));
        }
        for &place in &block.takers {
            self.pop(place);
        }
        if block.is_lost || (after.is_lost && !self.is_lost) {
            self.lose();
        }
        block.items.iter().for_each(|item| self.push(item.value, item.place));
        self.doubt = after.doubt;
        self.is_dead |= block.is_dead;
    }

    /// Where two paths meet. If their depths differ the count is lost, and the difference is given too
    /// if it is certain.
    pub fn join(mut self, mut other: Self) -> (Self, Option<isize>) {
        if self.is_dead {
            std::mem::swap(&mut self, &mut other);
        }
        self.exits.append(&mut other.exits);
        if other.is_dead {
            return (self, None);
        }
        let (own, others) = (self.depth(), other.depth());
        let difference = others.change() - own.change();
        if own.is_lost || others.is_lost || difference != 0 {
            self.takers.clear();
            self.lose();
            return (self, Some(difference).filter(|_| own.is_certain() && others.is_certain()));
        }
        if others.taken > own.taken {
            std::mem::swap(&mut self.takers, &mut other.takers);
            std::mem::swap(&mut self.items, &mut other.items);
        }
        let mut alternatives = other.items.iter().rev();
        for item in self.items.iter_mut().rev() {
            item.value = item.value.or(alternatives.next().map_or(Value::Unknown, |it| it.value));
        }
        self.doubt = own.doubt.or(others.doubt);
        (self, None)
    }
}

/// "1 value", "2 values".
pub fn values(count: usize) -> String {
    format!("{count} value{}", if count == 1 { "" } else { "s" })
}

/// "leaves 1 value too many", "takes 2 values too many".
pub fn excess(change: isize) -> String {
    format!("{} {} too many", if change > 0 { "leaves" } else { "takes" }, values(change.unsigned_abs()))
}
