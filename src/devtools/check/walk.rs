//! Following a program's code token by token, with what is known of the stack in place of its values.
//!
//! Each block is followed once, from an empty [`Stack`], and what it does is then appended to the
//! stack of the code around it. A word is followed when it is first used, or else after the top level.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use super::forgotten::Addresses;
use super::names::{Definition, Names};
use super::stack::{Base, Exit, Item, Stack, Value};
use super::tree::{Element, Node, Tree};
use crate::cart::Place;
use crate::devtools::testing;
use crate::lang::diagnostic::Location;
use crate::vm::compile::control::Exit::Return;
use crate::vm::compile::expand::outside;
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::compile::word::{Action, Word};
use crate::vm::data::fault::{Fault, Wanted};
use crate::vm::data::value::Type;
use crate::{Error, Profile, words};

/// After this many the rest would go unread.
pub const MOST_FINDINGS: usize = 100;

/// What surrounds the code that is being followed.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// Inside `try`, where a failure may be meant.
    pub is_tried: bool,
    /// Inside `collect`, or a word whose comment gives no count.
    pub allows_any_depth: bool,
    /// Inside a block that nothing shows to be code.
    pub may_be_data: bool,
    /// Inside a block that is kept as a value, so that a computed `with` may bind its names.
    pub is_stored: bool,
    /// For a block that is written just before one of the program's own words.
    pub is_handed_over: bool,
}

/// Code that runs later than it is written, when more names may be defined.
pub enum Later<'a> {
    Word(Definition<'a>),
    Block(&'a [Node<'a>], Context),
}

pub struct Checker<'a> {
    pub tree: &'a Tree<'a>,
    pub profile: Profile,
    pub locate: &'a dyn Fn(Place) -> Location,
    pub builtins: FxHashMap<String, &'static Word>,
    pub names: Names<'a>,
    pub context: Context,
    pub pass: Pass<'a>,
}

/// What one pass over the program gathers.
#[derive(Default)]
pub struct Pass<'a> {
    pub is_last: bool,
    pub findings: Vec<(Place, Finding)>,
    pub later: VecDeque<Later<'a>>,
    /// The names whose definitions have been passed.
    pub reached: FxHashSet<&'a str>,
    /// What each word does, by the place of its definition. `None` while it is being followed.
    pub effects: FxHashMap<Place, Option<Stack<'a>>>,
    /// The type that a word needs of an argument. `None` if it may be an address.
    pub needs: FxHashMap<(Place, usize), Option<Type>>,
    pub bound: FxHashMap<Place, Value<'a>>,
    pub addresses: Addresses<'a>,
    /// The calls of words that hold only values and have no comment, which may be meant as lists.
    pub listlike_calls: Vec<(&'a str, Place)>,
    pub memory_bytes: usize,
    /// How many blocks are being followed, one inside another.
    pub nesting: usize,
}

impl<'a> Checker<'a> {
    /// Follows the whole program twice: once to learn its names, and once for what is wrong.
    pub fn run(tree: &'a Tree<'a>, profile: Profile, locate: &'a dyn Fn(Place) -> Location) -> Self {
        let test_words = testing::words::WORDS.iter().map(|word| (testing::words::alias(word), word));
        let builtins = words::all().map(|word| (word.name().to_owned(), word)).chain(test_words).collect();
        let (names, context, pass) = Default::default();
        let mut checker = Self { tree, profile, locate, builtins, names, context, pass };
        for is_last in [false, true] {
            (checker.pass, checker.context) = (Pass { is_last, ..Pass::default() }, Context::default());
            let end = checker.follow(&tree.top_level, Stack::on(Base::Empty));
            checker.refuse_exits(&end);
            while let Some(later) = checker.pass.later.pop_front() {
                match later {
                    Later::Word(definition) => drop(checker.effect_of(definition)),
                    Later::Block(nodes, context) => checker.follow_stored(nodes, context),
                }
            }
            checker.find_forgotten_words(&end);
        }
        checker
    }

    fn follow_stored(&mut self, nodes: &'a [Node<'a>], context: Context) {
        self.within(Context { is_handed_over: false, ..context }, |it| {
            let exits = it.block(nodes).exits;
            // The word may be one that defines others, so `return` may be right.
            let is_stranded = |exit: &Exit| exit.kind != Return && context.is_handed_over;
            for Exit { kind, word, place, .. } in exits.into_iter().filter(is_stranded) {
                let fault = outside(kind);
                let mut warning = Error::new(format!("{word}: {}", fault.message));
                warning.0.hint = fault.hint.clone();
                it.warn(place, warning);
            }
        });
    }

    pub fn is_reporting(&self) -> bool {
        self.pass.is_last && !self.context.is_tried && self.pass.findings.len() < MOST_FINDINGS
    }

    pub fn error(&mut self, place: Place, error: Error) {
        self.report(place, error, self.context.may_be_data);
    }

    pub fn warn(&mut self, place: Place, warning: Error) {
        self.report(place, warning, true);
    }

    fn report(&mut self, place: Place, error: Error, is_warning: bool) {
        if self.is_reporting() && self.pass.findings.iter().all(|(other, _)| *other != place) {
            self.pass.findings.push((place, Finding { error: error.at((self.locate)(place)), is_warning }));
        }
    }

    /// A place as `file:line:column`, if it is to be shown.
    pub fn describe(&self, place: Place) -> String {
        let location = self.is_reporting().then(|| (self.locate)(place));
        location.map(|it| format!("{}:{}:{}", it.file, it.line, it.column)).unwrap_or_default()
    }

    pub fn within<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
        result
    }

    pub fn block(&mut self, nodes: &'a [Node<'a>]) -> Stack<'a> {
        self.follow(nodes, Stack::default())
    }

    pub fn follow(&mut self, nodes: &'a [Node<'a>], mut stack: Stack<'a>) -> Stack<'a> {
        self.pass.nesting += 1;
        let mut first_literal = 0;
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.block().is_none()) {
            let literals = &nodes[std::mem::replace(&mut first_literal, index + 1)..index];
            let value = match node.element {
                Element::Word(name, doc) => {
                    self.word(Use { name, doc, place: node.place, literals }, &mut stack);
                    self.check_underflow(name, node.place, &mut stack);
                    continue;
                }
                Element::Constant(value) => value,
                Element::Bound(binder) => self.pass.bound.get(&binder).copied().unwrap_or(Value::Unknown),
                Element::Block(_) => continue,
            };
            self.store(literals, &mut stack);
            stack.push(value, node.place);
        }
        self.store(&nodes[first_literal..], &mut stack);
        self.pass.nesting -= 1;
        stack
    }

    fn check_underflow(&mut self, name: &str, place: Place, stack: &mut Stack<'a>) {
        if stack.base == Base::Empty && !stack.takers.is_empty() {
            if stack.doubt.is_none() && !stack.is_dead {
                let name = self.builtins.get(name).map_or(name, |word| word.name());
                let mut error = Error::new(format!("{name}: {}", Fault::underflow().message));
                error.0.hint = self.list_hint(place);
                self.error(place, error);
            }
            stack.takers.clear();
            stack.lose();
        }
    }

    /// Pushes literal blocks that are not run where they stand. Each is a list, a table or code for later.
    pub fn store(&mut self, literals: &'a [Node<'a>], stack: &mut Stack<'a>) {
        for literal in literals {
            let nodes = literal.block().unwrap_or_default();
            let may_be_data = !nodes.iter().filter_map(Node::word).any(|name| self.is_only_for_code(name));
            let context = Context { may_be_data, is_stored: true, ..self.context };
            self.pass.later.push_back(Later::Block(nodes, context));
            stack.push(Value::Of(Type::Block), literal.place);
        }
    }

    /// No list holds these words.
    fn is_only_for_code(&self, name: &str) -> bool {
        self.builtins.get(name).is_some_and(|word| match word.action {
            Action::Control(_) => true,
            Action::Native(native) => matches!(native.intrinsic, Some(Intrinsic::Fetch | Intrinsic::Store)),
            Action::Shuffle(..) | Action::Constant(_) => false,
        })
    }

    /// Checks an argument of `word` against the type that it needs.
    pub fn expect(&mut self, word: &str, place: Place, item: Item<'a>, wanted: Type) {
        self.expect_noting(word, place, item, wanted, |_| None);
    }

    /// The same for an argument of a built-in word, counting from the deepest.
    pub fn expect_argument(&mut self, word: &Word, position: usize, place: Place, item: Item<'a>) {
        if let Some(wanted) = word.takes()[position].usual_type() {
            let note = |found| word.describe_argument(position, found);
            self.expect_noting(word.name(), place, item, wanted, note);
        }
    }

    fn expect_noting(
        &mut self,
        word: &str,
        place: Place,
        item: Item<'a>,
        wanted: Type,
        note: impl Fn(Type) -> Option<String>,
    ) {
        let is_number = |kind| matches!(kind, Type::Number | Type::Bool);
        let takes_address = matches!(wanted, Type::Address | Type::Block);
        if takes_address {
            self.note_address(word, item, wanted);
        }
        let mismatch = |found| Error::new(format!("{word}: {}", Wanted::One(wanted).but_found(found)));
        match (item.value, item.value.type_of()) {
            (Value::Argument(word, index), _) if takes_address => {
                self.pass.needs.insert((word, index), None);
            }
            (Value::Argument(word, index), _) => {
                self.pass.needs.entry((word, index)).or_insert(Some(wanted));
            }
            (_, Some(Type::Address)) if takes_address => {}
            (_, Some(Type::Image)) if wanted == Type::Sheet && self.tree.has_frames => {}
            (Value::Variable(name, at), _) => self.error(at, mismatch(Type::Address).hint(needs_fetch(name))),
            // A key before a word, as in `[ x: width ]`, only looks like an argument.
            _ if self.context.may_be_data => {}
            (_, Some(found)) if found != wanted && !(is_number(found) && is_number(wanted)) => {
                let mut error = mismatch(found);
                error.0.hint = self.list_hint(item.place).filter(|_| wanted == Type::Block);
                error.0.notes.extend(note(found));
                error.0.notes.push(format!("the {found} is from {}", self.describe(item.place)));
                self.error(place, error);
            }
            _ => {}
        }
    }
}

/// A name in the code.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub name: &'a str,
    pub doc: Option<&'a str>,
    pub place: Place,
    /// The blocks written just before it, which have not been pushed yet.
    pub literals: &'a [Node<'a>],
}

pub fn needs_fetch(variable: &str) -> String {
    format!("`{variable}` is a variable, so its name gives its address: write `{variable} @` for its value")
}
