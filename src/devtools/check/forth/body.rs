//! Counting the stack through a colon definition, along each of its paths.

use super::glossary::{Effect, Meaning, Numbers, Reading};
use super::source::Token;

/// Past this the count is given up, so that words which double it can't overflow.
const MOST_CELLS: usize = 256;

/// The depths of the data stack and the return stack, from the start of the definition.
#[derive(Clone, Copy, Default, PartialEq)]
struct Depths {
    data: isize,
    returns: isize,
}

/// An entry of the control-flow stack. It has no depths if no path reaches it.
enum Open {
    /// A jump that has yet to land.
    Origin(Option<Depths>),
    /// A place to jump back to.
    Destination(Option<Depths>),
    Loop(Option<Depths>),
    Case,
}

#[derive(Default)]
pub struct Body<'a> {
    /// `None` where no path reaches.
    depths: Option<Depths>,
    lowest: isize,
    open: Vec<Open>,
    /// The depths at an `exit`.
    exit: Option<Depths>,
    /// Where paths of different depths meet.
    uneven: Vec<Token<'a>>,
    /// A path that seems to go on may not, or the default of a `case` may never be taken.
    may_skip_paths: bool,
    is_lost: bool,
    pub reading: Reading,
    pub numbers: Numbers,
    pub child: Option<(Option<Effect>, Reading)>,
}

/// What a whole definition does to the stack.
pub enum Outcome<'a> {
    Counted(Effect),
    /// Its paths differ at one place, so nothing makes up for it.
    Uneven(Token<'a>),
    Unknown,
}

impl<'a> Body<'a> {
    /// The code after `does>` starts with an address.
    pub fn starting_with(cells: isize) -> Self {
        Self { depths: Some(Depths { data: cells, returns: 0 }), ..Self::default() }
    }

    pub fn lose(&mut self) {
        self.is_lost = true;
    }

    pub fn apply(&mut self, takes: usize, gives: usize) {
        self.is_lost |= takes.max(gives) > MOST_CELLS;
        if let Some(depths) = self.depths.as_mut().filter(|_| !self.is_lost) {
            self.lowest = self.lowest.min(depths.data - takes as isize);
            depths.data += gives as isize - takes as isize;
        }
    }

    pub fn call(&mut self, meaning: Meaning) {
        match meaning.effect {
            Some(Effect { takes, gives }) => self.apply(takes, gives),
            None => self.lose(),
        }
        let is_always_once = self.open.is_empty() && self.exit.is_none();
        let is_counted = is_always_once || meaning.reading == Reading::Nothing;
        self.reading = self.reading.then(if is_counted { meaning.reading } else { Reading::Anything });
        self.numbers.doubles |= meaning.numbers.doubles;
        self.numbers.floats |= meaning.numbers.floats;
        if let Some((effect, reading)) = meaning.child {
            let is_sure = is_always_once && self.child.is_none();
            self.child = Some((effect.filter(|_| is_sure), reading.then(self.child.unwrap_or_default().1)));
        }
    }

    fn move_to_returns(&mut self, cells: isize) {
        self.apply(cells.max(0).unsigned_abs(), cells.min(0).unsigned_abs());
        if let Some(depths) = &mut self.depths {
            depths.returns += cells;
            self.is_lost |= depths.returns < 0;
        }
    }

    fn met(&mut self, first: Option<Depths>, second: Option<Depths>, token: Token<'a>) -> Option<Depths> {
        if let Some((first, second)) = first.zip(second).filter(|(first, second)| first != second) {
            self.is_lost |= first.returns != second.returns;
            self.uneven.push(token);
        }
        first.or(second)
    }

    /// A loop that changes the depth may well be meant to.
    fn jump_back(&mut self, start: Option<Depths>) {
        self.is_lost |= self.depths.is_some() && self.depths != start;
    }

    fn land(&mut self, token: Token<'a>) {
        match self.open.pop() {
            Some(Open::Origin(jump)) => self.depths = self.met(self.depths, jump, token),
            _ => self.lose(),
        }
    }

    fn swap_open(&mut self) {
        match self.open.len() {
            count @ 2.. => self.open.swap(count - 1, count - 2),
            _ => self.lose(),
        }
    }

    /// `?dup if`, whose other path has no copy.
    pub fn branch_on_copy(&mut self, is_while: bool) {
        self.apply(1, 0);
        self.open.push(Open::Origin(self.depths));
        self.apply(0, 1);
        if is_while {
            self.swap_open();
        }
    }

    /// Follows a built-in word if it is one that jumps or uses the return stack. `literal` is the number
    /// just before it.
    pub fn control(&mut self, name: &str, token: Token<'a>, literal: Option<i64>) -> bool {
        match name {
            "if" | "while" => {
                self.apply(1, 0);
                self.open.push(Open::Origin(self.depths));
                if name == "while" {
                    self.swap_open();
                }
            }
            "of" => {
                self.apply(2, 1);
                self.open.push(Open::Origin(self.depths));
                self.apply(1, 0);
            }
            "else" | "endof" => {
                self.open.push(Open::Origin(self.depths.take()));
                self.swap_open();
                self.land(token);
            }
            "then" | "endif" => self.land(token),
            "case" => self.open.push(Open::Case),
            "endcase" => {
                let uneven = self.uneven.len();
                self.apply(1, 0);
                while matches!(self.open.last(), Some(Open::Origin(_))) {
                    self.land(token);
                }
                self.is_lost |= !matches!(self.open.pop(), Some(Open::Case)) || self.uneven.len() > uneven;
            }
            "begin" => self.open.push(Open::Destination(self.depths)),
            "until" | "again" | "repeat" => {
                self.apply(usize::from(name == "until"), 0);
                match self.open.pop() {
                    Some(Open::Destination(start)) => self.jump_back(start),
                    _ => self.lose(),
                }
                self.depths = self.depths.filter(|_| name == "until");
                if name == "repeat" {
                    self.land(token);
                }
            }
            "do" | "?do" | "+do" | "u+do" | "-do" | "u-do" | "for" => {
                self.apply(if name == "for" { 1 } else { 2 }, 0);
                self.open.push(Open::Loop(self.depths));
            }
            "loop" | "+loop" | "-loop" | "next" => {
                self.apply(usize::from(matches!(name, "+loop" | "-loop")), 0);
                let Some(Open::Loop(start)) = self.open.pop() else { return self.lost() };
                self.jump_back(start);
                self.depths = start;
            }
            "leave" => {
                let start = |open: &Open| if let Open::Loop(start) = *open { Some(start) } else { None };
                self.jump_back(self.open.iter().rev().find_map(start).flatten());
                self.depths = None;
            }
            "unloop" => {}
            "exit" => {
                let depths = self.depths.take();
                self.exit = self.met(self.exit, depths, token);
            }
            "abort" | "bye" | "quit" => self.depths = None,
            "throw" | "abort\"" => {
                self.apply(1, 0);
                self.may_skip_paths = true;
                self.depths = self.depths.filter(|_| literal.is_none_or(|code| code == 0));
            }
            ">r" | "2>r" => self.move_to_returns(if name == ">r" { 1 } else { 2 }),
            "r>" | "2r>" => self.move_to_returns(if name == "r>" { -1 } else { -2 }),
            "r@" | "2r@" => self.apply(0, if name == "r@" { 1 } else { 2 }),
            "rdrop" => {
                self.move_to_returns(-1);
                self.apply(1, 0);
            }
            "pick" | "roll" => {
                let Some(down) = literal.and_then(|it| u8::try_from(it).ok()) else { return self.lost() };
                self.apply(usize::from(down) + 2, usize::from(down) + 1 + usize::from(name == "pick"));
            }
            _ => return false,
        }
        true
    }

    fn lost(&mut self) -> bool {
        self.lose();
        true
    }

    pub fn end(&mut self, token: Token<'a>) -> Outcome<'a> {
        let end = self.met(self.exit, self.depths, token).filter(|end| end.returns == 0);
        match (end, &self.uneven[..]) {
            _ if self.is_lost || !self.open.is_empty() => Outcome::Unknown,
            (Some(end), []) => Outcome::Counted(Effect {
                takes: self.lowest.unsigned_abs(),
                gives: end.data.abs_diff(self.lowest),
            }),
            (Some(_), &[place]) if !self.may_skip_paths => Outcome::Uneven(place),
            _ => Outcome::Unknown,
        }
    }
}
