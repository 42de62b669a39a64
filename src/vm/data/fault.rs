//! Errors at run time.

use super::value::{Type, Value};
use crate::cart::Place;
use crate::limits::MESSAGE_BYTES;
use crate::machine::memory::Refusal;
use crate::vm::compile::program::Name;

pub type Outcome<T = ()> = Result<T, Fault>;

/// What went wrong. The codes that `try` gives are kept for good.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    Underflow,
    Overflow,
    CallDepth,
    Type,
    UndefinedName(Name),
    Redefinition,
    /// An index is outside a list, a string or an allocation.
    Range,
    /// A byte address can't be read or written.
    Memory,
    OutOfMemory,
    /// A value has the right type, but the word can't use it.
    Argument,
    /// A word is used where it has no meaning, such as `break` outside a loop.
    Misplaced,
    /// A limit of the console or the profile, other than those above.
    Limit,
    /// The awaited job or task was cancelled.
    Cancelled,
    /// Standard input or output failed.
    Io,
    /// `throw` in X-Forth.
    Thrown(f64),
    /// An exception of standard Forth, with its code.
    Exception(i64),
    /// A time-out, an interrupt or `cancel`, which can't be caught.
    Stopped,
    /// `quit`, which can't be caught and is no error.
    Quit,
    /// Asks the engine to collect garbage and run the word again. Programs never see it.
    Collect,
    /// These two ask for the word to be run again too: in the next frame, and once the host has had its turn.
    NextFrame,
    Later,
}

impl Cause {
    pub fn asks_to_run_again(self) -> bool {
        matches!(self, Self::NextFrame | Self::Later)
    }

    /// What `try` gives, or `None` if this can't be caught.
    pub fn code(self) -> Option<f64> {
        Some(match self {
            Self::Underflow => -1.0,
            Self::Overflow => -2.0,
            Self::CallDepth => -3.0,
            Self::Type => -4.0,
            Self::UndefinedName(_) => -5.0,
            Self::Redefinition => -6.0,
            Self::Range => -7.0,
            Self::Memory => -8.0,
            Self::OutOfMemory | Self::Collect => -9.0,
            Self::Argument => -10.0,
            Self::Misplaced => -11.0,
            Self::Limit => -12.0,
            Self::Cancelled => -13.0,
            Self::Io => -14.0,
            Self::Thrown(code) => code,
            Self::Exception(code) => code as f64,
            Self::Stopped | Self::Quit | Self::NextFrame | Self::Later => return None,
        })
    }
}

/// One link in the chain of calls: a place, and the word that it is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub place: Place,
    pub inside: Option<Name>,
}

/// What a word wanted in place of the value that it found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    One(Type),
    Either(Type, Type),
    Described(&'static str),
}

impl Wanted {
    pub fn includes(self, kind: Type) -> bool {
        match self {
            Self::One(only) => only == kind,
            Self::Either(first, second) => first == kind || second == kind,
            Self::Described(_) => false,
        }
    }

    /// The message for finding a value of another type.
    pub fn but_found(self, found: Type) -> String {
        let wanted = match self {
            Self::One(only) => only.to_string(),
            Self::Either(first, second) => format!("{first} or {second}"),
            Self::Described(text) => text.into(),
        };
        format!("Invalid Stack, expected {wanted} but found {found}")
    }
}

impl From<Type> for Wanted {
    fn from(only: Type) -> Self {
        Self::One(only)
    }
}

impl From<&'static str> for Wanted {
    fn from(text: &'static str) -> Self {
        Self::Described(text)
    }
}

/// The facts of a wrong type, from which hints are made.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch {
    pub wanted: Wanted,
    /// The collector doesn't look here, so only its type and its bits can be relied on.
    pub found: Value,
    /// Which argument of the native it was, counting from the deepest.
    pub position: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub cause: Cause,
    pub message: String,
    /// The word that failed. The engine fills this in.
    pub word: Option<Name>,
    /// The message is the whole first line, with no word before it.
    pub stands_alone: bool,
    pub hint: Option<String>,
    pub mismatch: Option<Mismatch>,
    /// Innermost first.
    pub chain: Vec<Link>,
    /// How many links were left off the end of a long chain.
    pub omitted: usize,
    /// The positions in the chain of the places where tasks were started.
    pub task_starts: Vec<usize>,
    /// It has left a task that was woken, and the calls further out only happened to be in progress.
    is_traced: bool,
}

/// A [`Report`] behind one pointer, so that an [`Outcome`] fits in a register.
#[derive(Clone, Debug)]
#[repr(transparent)]
pub struct Fault(Box<Report>);

/// Runaway recursion makes a chain of 100,000 links, and its start says all that there is to say.
const LONGEST_CHAIN: usize = 200;

impl Fault {
    #[cold]
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        let mut message = message.into();
        if message.len() > MESSAGE_BYTES {
            message = format!("{}…", &message[..message.floor_char_boundary(MESSAGE_BYTES)]);
        }
        let (word, hint, chain) = (None, None, Vec::new());
        Self(Box::new(Report {
            cause,
            message,
            word,
            stands_alone: false,
            hint,
            mismatch: None,
            chain,
            omitted: 0,
            task_starts: Vec::new(),
            is_traced: false,
        }))
    }

    pub fn argument(message: impl Into<String>) -> Self {
        Self::new(Cause::Argument, message)
    }

    pub fn underflow() -> Self {
        Self::new(Cause::Underflow, "Stack underflow")
    }

    /// A wrong type.
    #[cold]
    pub fn expected(wanted: impl Into<Wanted>, found: Value) -> Self {
        let wanted = wanted.into();
        let mut fault = Self::new(Cause::Type, wanted.but_found(found.type_of()));
        fault.mismatch = Some(Mismatch { wanted, found, position: None });
        fault
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    pub fn standing_alone(mut self) -> Self {
        self.0.stands_alone = true;
        self
    }

    /// Notes that the chain so far is inside a task. In its first turn, the chain goes on through what started it.
    pub fn left_task(&mut self, started_at: Place, is_first_turn: bool) {
        if self.is_traced {
            return;
        }
        self.0.task_starts.push(self.0.chain.len());
        if !is_first_turn {
            self.passed(None, Link { place: started_at, inside: None });
            self.is_traced = true;
        }
    }

    /// Adds the next place outward. The first call names the word that failed.
    pub fn passed(&mut self, word: Option<Name>, link: Link) {
        if self.is_traced {
            return;
        }
        if self.chain.is_empty() && self.word.is_none() {
            self.word = word;
        }
        if self.chain.len() < LONGEST_CHAIN {
            self.chain.push(link);
        } else {
            self.omitted += 1;
        }
    }
}

impl std::ops::Deref for Fault {
    type Target = Report;

    fn deref(&self) -> &Report {
        &self.0
    }
}

impl std::ops::DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut Report {
        &mut self.0
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        let fault = Self::new(Cause::Memory, refusal.to_string());
        match refusal {
            Refusal::Variables { .. } => fault.hint("`bytes` reserves memory for `peek` and `poke`"),
            _ => fault,
        }
    }
}
