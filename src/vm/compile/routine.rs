//! Routines: flat stack code with labels and locals. Every front end compiles to this.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cart::Place;
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::native::Native;
use crate::vm::compile::program::Name;
use crate::vm::data::fault::Fault;
use crate::vm::data::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Local(pub u32);

/// One step, on the data stack unless it says otherwise.
///
/// A local is in scope from its `Bind` or `Declare` to its `Release`, in the order that the steps are
/// written. Every local in scope at a label must be in scope at each jump to it.
#[derive(Clone, Debug)]
pub enum Step {
    Push(Value),
    /// Takes values and gives back those listed, counting from the deepest.
    Shuffle(u8, &'static [u8]),
    /// Copies a value to the top, where 0 is the top itself.
    Pick(u8),
    Apply(&'static Native),
    /// Moves a value to or from the side stack: Forth's floating-point stack, or goforth's second one.
    ToSide,
    FromSide,
    /// Pops into a local that never changes. It costs nothing, so if the value came from a declared
    /// local, that one must not be assigned while this one is in scope.
    Bind(Local),
    /// Pops into a local that can be assigned.
    Declare(Local),
    Assign(Local),
    Get(Local),
    Release(Local),
    Label(Label),
    Jump(Label),
    /// Applies a native that gives one Bool or one flag, and jumps if its truth is `when`.
    Branch {
        test: &'static Native,
        when: bool,
        to: Label,
    },
    /// Adds `step`, which is not 0, to a Number in a declared local, and jumps back unless it has reached `end`.
    Repeat {
        counter: Local,
        end: Local,
        step: Local,
        to: Label,
    },
    Call(FunctionId),
    /// Pops a raw cell that holds a [`FunctionId`], and calls that function.
    CallFunction,
    /// Pops a block and calls it.
    CallBlock {
        as_word: bool,
    },
    /// Looks up a name when it is reached.
    CallName(Name),
    MakeBlock(ClosureId, Vec<Local>),
    /// Takes this many values into a new block.
    MakeList(u8),
    /// Notes the depth of the stack in a new local, for the `Gather` that takes all above it into a block.
    Mark(Local),
    Gather(Local),
    /// An error in the steps up to the matching `EndTry` jumps to the label. The stacks must have
    /// been settled by an open native just before.
    Try(Label),
    EndTry,
    /// Puts every value on the real stack, so that its limit is exact.
    Settle,
    /// Tells a debugger or a profiler that this point has been reached.
    Probe(u32),
    Fail(Fault),
    /// Applies a native that always fails, with the routine's other values on the real stacks for Forth's `catch`.
    Raise(&'static Native),
    Return,
}

/// The token that a step came from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub place: Place,
    /// The word that an error here is blamed on.
    pub word: Option<Name>,
    /// The word whose definition the token is in.
    pub inside: Option<Name>,
    /// The site of the call, if that definition was inlined.
    pub caller: Option<u32>,
}

/// The body of a function. Running off its end returns.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    /// Each step, with the index of its site.
    pub steps: Vec<(Step, u32)>,
    pub sites: Vec<Site>,
    pub labels: u32,
    pub locals: u32,
    /// The name of each local that has one, and of the word that it is in.
    pub names: FxHashMap<Local, (Name, Option<Name>)>,
    /// The first locals are a closure's captured values, and are in scope throughout.
    pub captures: u16,
    /// Calls at its end are ordinary ones that count toward the depth, and show in the chain of calls.
    pub keeps_its_frame: bool,
}

impl Routine {
    /// Sets the site of the steps that follow.
    pub fn at(&mut self, site: Site) {
        self.sites.push(site);
    }

    pub fn add(&mut self, step: Step) {
        if self.sites.is_empty() {
            self.at(Site::default());
        }
        self.steps.push((step, self.sites.len() as u32 - 1));
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn local(&mut self) -> Local {
        self.locals += 1;
        Local(self.locals - 1)
    }

    /// The index of each label's step. One that was never placed is at the end.
    pub(super) fn label_positions(&self) -> Vec<usize> {
        let mut positions = vec![self.steps.len(); self.labels as usize];
        for (index, (step, _)) in self.steps.iter().enumerate() {
            if let Step::Label(label) = step {
                positions[label.0 as usize] = index;
            }
        }
        positions
    }

    /// The index of each label that is jumped back to.
    pub(super) fn loop_starts(&self) -> FxHashSet<usize> {
        let positions = self.label_positions();
        let targets = self.steps.iter().enumerate();
        let targets =
            targets.filter_map(|(index, (step, _))| Some((index, positions[step.target()?.0 as usize])));
        targets.filter(|&(index, target)| target < index).map(|(_, target)| target).collect()
    }

    /// For each position, and the one past the end, whether all that is left to do from there is return.
    pub(super) fn endings(&self) -> Vec<bool> {
        let positions = self.label_positions();
        let mut is_ending = vec![true; self.steps.len() + 1];
        for (index, (step, _)) in self.steps.iter().enumerate().rev() {
            is_ending[index] = match step {
                Step::Return => true,
                Step::Label(_) | Step::Release(_) | Step::Settle => is_ending[index + 1],
                Step::Jump(to) => positions[to.0 as usize] > index && is_ending[positions[to.0 as usize]],
                _ => false,
            };
        }
        is_ending
    }
}

impl Step {
    pub const DROP: Self = Self::Shuffle(1, &[]);
    pub const SWAP: Self = Self::Shuffle(2, &[1, 0]);

    /// The label that this may jump to.
    pub(super) fn target(&self) -> Option<Label> {
        match *self {
            Self::Jump(to) | Self::Branch { to, .. } | Self::Repeat { to, .. } | Self::Try(to) => Some(to),
            _ => None,
        }
    }

    pub(super) fn falls_through(&self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Fail(_) | Self::Raise(_) | Self::Return)
    }
}
