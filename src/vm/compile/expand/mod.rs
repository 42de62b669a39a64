//! Expansion: from an X-Forth template to a routine. Names are resolved, and literal blocks that are
//! given to control words become jumps and locals.
//!
//! A literal block is not made as soon as it is met. It waits in `literals`, in case the next word is a
//! control word that can write its tokens in line. Any other word has it made as a value first. So
//! `[ 1 . ] when` costs a branch, and `[ 1 . ] b swap !` a list.

mod control;
mod loops;
pub mod support;

use rustc_hash::{FxHashMap, FxHashSet};

use super::control::Course;
use super::functions::Source;
use super::routine::{Label, Local, Routine, Site, Step};
use crate::limits;
use crate::machine::profile::Profile;
use crate::vm::Vm;
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::native::Native;
use crate::vm::compile::program::{Name, Program};
use crate::vm::compile::template::{Element, TemplateId, Token};
use crate::vm::compile::word::{Action, Word};
use crate::vm::data::fault::{Cause, Fault};
use crate::vm::data::value::Value;
pub use control::{outside, unwritten_names};
pub use loops::{LoopExits, Visit};

/// A block that a control word runs.
#[derive(Clone, Copy)]
pub enum Body {
    Literal(TemplateId),
    Value(Local),
}

/// Writes one routine. Its public methods are what control words are written with.
pub struct Expander<'a> {
    vm: &'a mut Vm,
    program: &'a Program,
    routine: Routine,
    site: Site,
    /// The locals that each name has had in the enclosing blocks, innermost last.
    scope: FxHashMap<Name, Vec<Local>>,
    /// What to undo when a block or a control word ends.
    bound: Vec<(Option<Name>, Local)>,
    loops: Vec<LoopExits>,
    can_return: bool,
    /// Literal blocks that were just passed, and that the next word may take as they are.
    literals: Vec<Token>,
    /// Symbols passed since the last definition, one of which the next may define.
    symbols: Vec<Name>,
    /// Names that the prompt or a reload may define again while this routine runs, so it must look them up.
    late: FxHashSet<Name>,
    /// The last token, if it pushed a constant.
    constant: Option<Value>,
    /// The index of the place of the word that is being expanded.
    place: u32,
}

pub fn expand(vm: &mut Vm, source: Source) -> Routine {
    let program = vm.program.clone();
    let mut expander = Expander {
        vm,
        program: &program,
        routine: Routine::default(),
        site: Site::default(),
        scope: FxHashMap::default(),
        bound: Vec::new(),
        loops: Vec::new(),
        can_return: false,
        literals: Vec::new(),
        symbols: Vec::new(),
        late: FxHashSet::default(),
        constant: None,
        place: 0,
    };
    match source {
        Source::Name(name) => expander.definition(name),
        Source::Block { closure, as_word } => {
            expander.can_return = as_word;
            expander.closure(closure);
        }
        Source::TopLevel(closure) => {
            expander.routine.keeps_its_frame = true;
            expander.closure(closure);
        }
    }
    expander.routine
}

pub fn no_fractions(profile: Profile) -> Fault {
    Fault::new(Cause::Misplaced, format!("Needs fractions, which the {profile} profile doesn't have"))
}

impl Expander<'_> {
    fn definition(&mut self, name: Name) {
        self.vm.functions.assumed.insert(name);
        let Binding::Word(definition) = self.vm.dictionary.get(name).clone() else {
            self.at(Site { word: Some(name), ..self.site });
            return self.global(name, 0);
        };
        (self.site.inside, self.can_return) = (Some(name), true);
        let closure = self.program.closure(definition.closure);
        for (&name, &value) in closure.captured.iter().zip(&definition.captures) {
            self.add(Step::Push(value));
            self.bind(Some(name));
        }
        self.whole_block(closure.template);
    }

    fn closure(&mut self, closure: ClosureId) {
        let closure = self.program.closure(closure);
        self.routine.captures = closure.captured.len() as u16;
        for &name in &closure.captured {
            let local = self.routine.local();
            self.name(local, name);
        }
        self.whole_block(closure.template);
    }

    fn whole_block(&mut self, template: TemplateId) {
        self.late.extend(self.vm.names_to_follow(template));
        self.block(template);
    }

    fn at(&mut self, site: Site) {
        self.site = site;
        self.routine.at(site);
    }

    pub fn add(&mut self, step: Step) {
        self.routine.add(step);
    }

    pub fn apply(&mut self, native: &'static Native) {
        self.add(Step::Apply(native));
    }

    pub fn get(&mut self, locals: &[Local]) {
        locals.iter().for_each(|&local| self.add(Step::Get(local)));
    }

    fn settle(&mut self) {
        if self.vm.is_16_bit {
            self.add(Step::Settle);
        }
    }

    pub fn label(&mut self) -> Label {
        self.routine.label()
    }

    /// A local that lasts to the end of the innermost [`Self::scoped`].
    pub fn new_local(&mut self, name: Option<Name>) -> Local {
        let local = self.routine.local();
        if let Some(name) = name {
            self.name(local, name);
        }
        self.bound.push((name, local));
        local
    }

    fn name(&mut self, local: Local, name: Name) {
        self.scope.entry(name).or_default().push(local);
        // A block that was put together captures values under names that have no spelling.
        if (name.0 as usize) < limits::NAMES {
            self.routine.names.insert(local, (name, self.site.inside));
        }
    }

    /// Pops into a local that never changes.
    pub fn bind(&mut self, name: Option<Name>) -> Local {
        let local = self.new_local(name);
        self.add(Step::Bind(local));
        local
    }

    /// Pops into a local that can be assigned.
    pub fn declare(&mut self) -> Local {
        let local = self.new_local(None);
        self.add(Step::Declare(local));
        local
    }

    fn local(&self, name: Name) -> Option<Local> {
        self.scope.get(&name)?.last().copied()
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        inside(self);
        for (name, local) in self.bound.split_off(outer).into_iter().rev() {
            name.and_then(|name| self.scope.get_mut(&name)?.pop());
            self.add(Step::Release(local));
        }
    }

    fn block(&mut self, template: TemplateId) {
        self.scoped(|this| {
            this.constant = None;
            this.program.template(template).tokens.iter().for_each(|token| this.token(token));
            this.make_literals(0);
        });
    }

    pub fn run(&mut self, body: Body) {
        self.settle();
        match body {
            Body::Literal(template) => {
                let site = self.site;
                self.block(template);
                self.at(site);
            }
            Body::Value(local) => {
                self.get(&[local]);
                self.add(Step::CallBlock { as_word: false });
            }
        }
    }

    fn token(&mut self, token: &Token) {
        match token.element {
            Element::Nested(_) => return self.literals.push(*token),
            Element::Constant(value) => {
                self.make_literals(0);
                self.symbols.extend(value.as_symbol());
                self.at(Site { place: token.place, word: None, ..self.site });
                self.add(Step::Push(value));
            }
            Element::Word(name, place) => {
                self.at(Site { place: token.place, word: Some(name), ..self.site });
                match self.local(name) {
                    Some(local) => {
                        self.make_literals(0);
                        self.get(&[local]);
                    }
                    None => self.global(name, place),
                }
            }
        }
        self.constant = if let Element::Constant(value) = token.element { Some(value) } else { None };
        self.settle();
    }

    /// Makes blocks of the literals that are waiting, except the last few.
    pub fn make_literals(&mut self, except: usize) {
        let made: Vec<Token> = self.literals.drain(..self.literals.len().saturating_sub(except)).collect();
        let site = self.site;
        for token in &made {
            let Element::Nested(template) = token.element else { continue };
            let closure = self.program.close_within_limit(template, &|name| self.local(name).is_some());
            let step = closure.map_or_else(Step::Fail, |closure| {
                let captured = &self.program.closure(closure).captured;
                Step::MakeBlock(closure, captured.iter().filter_map(|&name| self.local(name)).collect())
            });
            self.at(Site { place: token.place, word: None, ..site });
            self.add(step);
            self.settle();
        }
        if !made.is_empty() {
            self.constant = None;
            self.at(site);
        }
    }

    /// What a name means, noting that this routine depends on it.
    fn binding(&mut self, name: Name) -> Binding {
        self.vm.functions.assumed.insert(name);
        if self.late.contains(&name) { Binding::Unbound } else { self.vm.dictionary.get(name).clone() }
    }

    fn global(&mut self, name: Name, place: u32) {
        let steps = match self.binding(name) {
            Binding::Builtin(word) if self.program.may_hide(name) => return self.hideable(name, word, place),
            Binding::Builtin(word) => return self.builtin(word, place),
            Binding::Unbound => vec![Step::CallName(name)],
            Binding::Variable(cell) => vec![Step::Push(Value::variable(cell))],
            Binding::Constant(value) => vec![Step::Push(value)],
            Binding::Word(_) => vec![Step::Call(self.vm.functions.of(Source::Name(name)))],
            Binding::Block(block) => vec![Step::Push(block), Step::CallBlock { as_word: true }],
        };
        self.make_literals(0);
        steps.into_iter().for_each(|step| self.add(step));
    }

    /// A built-in word whose name the program may define while this routine runs. Both meanings are written
    /// out, so that a control word still has its literal blocks, and `break` in them its loop.
    fn hideable(&mut self, name: Name, word: &'static Word, place: u32) {
        let literals = self.literals.clone();
        self.add(Step::Push(Value::symbol(name)));
        let (hidden, done) = (self.skip_if(&support::IS_BUILT_IN, false), self.label());
        self.builtin(word, place);
        self.add(Step::Jump(done));
        self.add(Step::Label(hidden));
        self.literals = literals;
        self.make_literals(0);
        self.add(Step::CallName(name));
        self.add(Step::Label(done));
    }

    fn builtin(&mut self, word: &'static Word, place: u32) {
        self.place = place;
        let step = match &word.action {
            // Its names outlast it, so it can't have a scope of its own.
            Action::Control(control) if control.course == Course::Let => return (control.expand)(self),
            Action::Control(control) => return self.scoped(control.expand),
            Action::Native(native) if self.vm.is_job && native.is_main_only => {
                let message = "Not allowed in a job, which can only compute its results";
                Step::Fail(Fault::new(Cause::Misplaced, message))
            }
            Action::Native(native) if self.vm.is_16_bit && native.needs_fractions() => {
                Step::Fail(no_fractions(self.vm.machine.profile))
            }
            Action::Native(native) => Step::Apply(native),
            Action::Shuffle(takes, gives) => Step::Shuffle(*takes, gives),
            Action::Constant(value) => Step::Push(*value),
        };
        self.make_literals(0);
        self.add(step);
    }

    /// The blocks that a control word takes from the top of the stack, deepest first.
    pub fn bodies<const COUNT: usize>(&mut self) -> [Body; COUNT] {
        self.make_literals(COUNT);
        let mut bodies = [(); COUNT].map(|()| match self.literals.pop() {
            Some(Token { element: Element::Nested(template), .. }) => Body::Literal(template),
            _ => {
                self.apply(&support::AS_BLOCK);
                Body::Value(self.bind(None))
            }
        });
        bodies.reverse();
        bodies
    }
}
