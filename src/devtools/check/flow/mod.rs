//! Following values through a whole program: into words, variables, lists and tables, and out again.
//!
//! The walk beside this looks at one word at a time, and gives errors. This runs the program on sets of
//! possible values, taking every branch, and gives only warnings. A word is followed anew for each call,
//! and a block wherever it is called. A variable, or a key of the tables from one literal, has one set for
//! all time, so the program is run again until no set grows.
//!
//! ```text
//! last: 0 var  x: 0 var       last holds { Number }
//! last x !                    last holds { Number, the address from this `x` }
//! last @ 2 *                  that address is misused, and nothing ever reads through it
//! ```
//!
//! A set may hold more than any one run would, so a misuse alone proves nothing. It is reported only if the
//! token that made the value has no proper use anywhere.

mod control;
mod depths;
mod heap;
mod lists;
mod natives;
mod run;
mod shapes;
mod underflow;
mod uses;
mod value;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Node, Tree};
use super::walk::Checker;
use crate::Error;
use crate::cart::Place;
use crate::lang::diagnostic::Location;
use crate::vm::compile::control::Exit;
use crate::vm::compile::word::Word;
use depths::Stack;
use heap::Heap;
use underflow::Taker;
use uses::Uses;
use value::Value;

/// A program that needs more is left alone, and told so. A step is one thing that a value may be.
const MOST_STEPS: usize = 30_000_000;
/// What following a token costs besides.
const TOKEN_STEPS: usize = 10;
const MOST_PASSES: usize = 40;

struct Flow<'a> {
    tree: &'a Tree<'a>,
    builtins: &'a FxHashMap<String, &'static Word>,
    locate: &'a dyn Fn(Place) -> Location,
    heap: Heap<'a>,
    /// What stands for a value that can't be known. It is nothing until the sets have first stopped
    /// growing, since a later pass may know it, and no set ever shrinks.
    unknown: Value<'a>,
    steps: usize,
    pass: Pass<'a>,
}

/// A word, its arguments, and whether warnings are muted.
type Call<'a> = (&'a str, Vec<Value<'a>>, bool);

#[derive(Default)]
struct Pass<'a> {
    /// The names whose definitions have been passed, in order.
    reached: Vec<&'a str>,
    is_reached: FxHashSet<&'a str>,
    /// The blocks that have been run, and those that are running.
    ran: FxHashSet<Place>,
    running: Vec<Place>,
    /// The names from `let` and `with`, innermost last.
    bound: Vec<(Place, Value<'a>)>,
    /// The innermost word that is running, and the first that has gone below the stack's floor.
    word: Option<Taker<'a>>,
    underflow: Option<Taker<'a>>,
    /// The block of the innermost `collect`.
    collecting: Option<Place>,
    exits: Vec<(Exit, Stack<'a>)>,
    /// What words with stack comments have given for their arguments.
    results: FxHashMap<Call<'a>, Vec<Value<'a>>>,
    losses: usize,
    /// The product of how many blocks there were to choose from, at each call that is running. 0 for none.
    choices: usize,
    /// Inside `try`, or a block that may not be code.
    is_muted: bool,
    uses: Uses<'a>,
    /// Warnings of a kind that the walk may have reported already, in another place.
    echoes: Vec<(Place, Error)>,
    warnings: Vec<(Place, Error)>,
}

/// The warnings for a program that has been walked.
pub fn warnings<'a>(checker: &'a Checker<'a>) -> Vec<(Place, Error)> {
    let mut flow = Flow {
        tree: checker.tree,
        builtins: &checker.builtins,
        locate: checker.locate,
        heap: Heap::of(checker.tree),
        unknown: Value::default(),
        steps: 0,
        pass: Pass::default(),
    };
    if !flow.settle() {
        let warning = Error::new("The program is too large to follow values through all of it")
            .hint("this is no mistake, but the warnings that need the whole program are left out");
        return checker.tree.top_level.last().map(|node| (node.place, warning)).into_iter().collect();
    }
    flow.judge_uses(checker.names.makes_symbols);
    let found = &checker.pass.findings;
    let has_errors = found.iter().any(|(_, finding)| !finding.is_warning);
    let Pass { mut warnings, echoes, .. } = flow.pass;
    warnings.extend(echoes.into_iter().filter(|_| !has_errors));
    let mut places: FxHashSet<Place> = found.iter().map(|&(place, _)| place).collect();
    warnings.retain(|&(place, _)| places.insert(place));
    warnings
}

impl<'a> Flow<'a> {
    /// Runs the program until a pass learns nothing, and says whether that came about.
    fn settle(&mut self) -> bool {
        for _ in 0..MOST_PASSES {
            (self.pass, self.heap.has_grown) = (Pass::default(), false);
            self.run_program();
            match (self.steps < MOST_STEPS, self.heap.has_grown, self.is_hopeful()) {
                (false, ..) => break,
                (_, true, _) => {}
                (_, false, true) => self.unknown = Value::unknown(),
                (_, false, false) => return true,
            }
        }
        false
    }

    fn is_hopeful(&self) -> bool {
        self.unknown.is_empty()
    }

    fn describe(&self, place: Place) -> String {
        let Location { file, line, column, .. } = (self.locate)(place);
        format!("{file}:{line}:{column}")
    }

    fn warn(&mut self, place: Place, warning: Error) {
        if !self.pass.is_muted {
            self.pass.warnings.push((place, warning));
        }
    }

    fn echo(&mut self, place: Place, warning: Error) {
        if !self.pass.is_muted {
            self.pass.echoes.push((place, warning));
        }
    }

    fn nodes(&self, block: Place) -> Option<&'a [Node<'a>]> {
        self.heap.literals.get(&block).copied()
    }
}
