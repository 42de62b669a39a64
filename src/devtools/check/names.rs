//! The program's own names: defining them, using them, and holding words to their stack comments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forgotten::is_listlike;
use super::stack::{Base, Depth, MOST_VALUES, Stack, Value, excess, values};
use super::tree::Node;
use super::walk::{Checker, Context, Later, Use};
use crate::cart::Place;
use crate::lang::xforth::hints;
use crate::vm::compile::control::Definer;
use crate::vm::compile::dictionary::{is_reserved, redefinition};
use crate::vm::data::value::Type;
use crate::vm::runtime::game_loop::CALLBACKS;
use crate::words::reference::split_doc;
use crate::{Error, limits};

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Variable,
    Constant(Value<'a>),
    Word(&'a [Node<'a>]),
    /// It has more than one, or is a constant that may be a block.
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub name: &'a str,
    pub place: Place,
    pub meaning: Meaning<'a>,
    pub doc: Option<&'a str>,
    /// It is made whenever the top-level code gets this far, and at no other time.
    is_in_order: bool,
}

#[derive(Default)]
pub struct Names<'a> {
    pub defined: FxHashMap<&'a str, Definition<'a>>,
    /// Names with several definitions, and symbols that may have been defined.
    uncertain: FxHashSet<&'a str>,
    /// The program defines, or binds with `with`, a name that is known only as it runs.
    defines_any_symbol: bool,
    pub binds_any_symbol: bool,
    pub makes_symbols: bool,
}

impl Names<'_> {
    /// Whether each name has one definition, which has been seen.
    pub fn are_all_known(&self) -> bool {
        self.uncertain.is_empty() && !self.defines_any_symbol
    }
}

/// The counts in a stack comment, unless it has none or allows several, as `( ? n -- )` and `( -- x | )` do.
pub fn promised(doc: &str) -> Option<Depth> {
    let effect = split_doc(doc).0;
    let is_open = |name: &str| {
        name == "?" || name == "or" || name.contains("..") || name.contains(['|', '…', '*', '['])
    };
    let count = |side: &str| {
        Some(side.split_whitespace().count())
            .filter(|&it| it < MOST_VALUES && !side.split_whitespace().any(is_open))
    };
    let (before, after) = effect.split_once("--")?;
    Some(Depth { taken: count(before)?, given: count(after)?, ..Depth::default() })
}

impl<'a> Checker<'a> {
    pub fn word(&mut self, word: Use<'a>, stack: &mut Stack<'a>) {
        let Use { name, place, .. } = word;
        let is_reached = self.pass.reached.contains(name);
        if let Some(&builtin) = self.builtins.get(name).filter(|_| !is_reached || is_reserved(name)) {
            if !self.may_be_hidden(name, stack) {
                return self.builtin(builtin, word, stack);
            }
            self.store(word.literals, stack);
            return stack.lose();
        }
        self.within(Context { is_handed_over: true, ..self.context }, |it| it.store(word.literals, stack));
        let Some(&definition) = self.names.defined.get(name).filter(|_| !self.names.uncertain.contains(name))
        else {
            self.undefined(name, place);
            return stack.lose();
        };
        if stack.base == Base::Empty && definition.is_in_order && !is_reached && !self.may_be_defined(name) {
            let hint = format!("it is not defined until {}", self.describe(definition.place));
            self.error(place, Error::new(format!("Undefined token {name}")).hint(hint));
        }
        match definition.meaning {
            Meaning::Variable => {
                self.pass.addresses.loose.insert(place);
                stack.push(Value::Variable(name, place), place);
            }
            Meaning::Constant(value) => stack.push(value, place),
            Meaning::Word(body) => {
                if definition.doc.and_then(promised).is_none() && is_listlike(body) {
                    self.pass.listlike_calls.push((name, place));
                }
                self.call(definition, place, stack);
            }
            Meaning::Unknown => stack.lose(),
        }
    }

    /// Whether a built-in word that has not been seen to be hidden may be so by the time that this code runs.
    fn may_be_hidden(&self, name: &str, stack: &Stack) -> bool {
        let is_early = |definition: &Definition| stack.base != Base::Empty || !definition.is_in_order;
        let is_computed = self.names.defines_any_symbol && self.tree.spells(name, self.names.makes_symbols);
        !is_reserved(name)
            && (self.names.defined.get(name).is_some_and(is_early)
                || self.names.uncertain.contains(name)
                || is_computed)
    }

    fn may_be_defined(&self, name: &str) -> bool {
        let Names { defines_any_symbol, binds_any_symbol, makes_symbols, .. } = self.names;
        let is_computed = defines_any_symbol || (binds_any_symbol && self.context.is_stored);
        self.names.uncertain.contains(name)
            || (is_computed && (makes_symbols || self.tree.symbols.contains_key(name)))
    }

    fn undefined(&mut self, name: &str, place: Place) {
        if !self.is_reporting() || self.may_be_defined(name) {
            return;
        }
        let mut own: Vec<&str> = self.names.defined.keys().copied().collect();
        own.sort_unstable();
        // A list may hold any word. But one that is nearly a name of the program's is a slip, whatever holds it.
        if self.context.may_be_data
            && (self.tree.symbols.contains_key(name) || hints::nearest(name, own.iter().copied()).is_none())
        {
            return;
        }
        own.extend(crate::words::all().map(|word| word.name()));
        let is_near = |at: &Place| {
            at.file == place.file && (at.line..=at.line + hints::LINES_BACK).contains(&place.line)
        };
        let bound: Vec<String> =
            self.tree.binders.iter().filter(|(_, at)| is_near(at)).map(|&(name, _)| name.into()).collect();
        let mut error = Error::new(format!("Undefined token {name}"));
        error.0.hint = hints::suggest(name, (self.locate)(place).rest_of_line(), &own, &bound);
        self.error(place, error);
    }

    fn call(&mut self, definition: Definition<'a>, place: Place, stack: &mut Stack<'a>) {
        let followed = self.effect_of(definition).filter(|effect| !effect.is_lost);
        let is_followed = followed.is_some();
        let by_comment = || Some(Stack::with_depth(definition.doc.and_then(promised)?, place));
        let Some(mut effect) = followed.or_else(by_comment) else { return stack.lose() };
        let arguments = stack.take(std::mem::take(&mut effect.takers).len(), place);
        for (index, &item) in arguments.iter().rev().enumerate() {
            // The word may look at an argument before it uses it, so only a missing `@` is certain.
            match (self.pass.needs.get(&(definition.place, index)), item.value) {
                (Some(&Some(wanted)), Value::Variable(..) | Value::Argument(..)) => {
                    self.expect(definition.name, place, item, wanted);
                }
                // A comment can't count what a block does when the word calls it.
                (_, Value::Of(Type::Block)) if !is_followed => effect.lose(),
                _ => {}
            }
        }
        effect.items.iter_mut().for_each(|item| (item.value, item.place) = (item.value.outside(), place));
        stack.append(effect);
    }

    /// What a word does, unless it is being followed now or the chain of calls is too long to follow.
    pub fn effect_of(&mut self, definition: Definition<'a>) -> Option<Stack<'a>> {
        let Meaning::Word(body) = definition.meaning else { return None };
        if !self.pass.effects.contains_key(&definition.place) && self.pass.nesting < limits::NESTING {
            self.pass.effects.insert(definition.place, None);
            let allows_any_depth =
                definition.doc.is_some_and(|doc| split_doc(doc).0.contains("--") && promised(doc).is_none());
            let effect = self.within(Context { allows_any_depth, ..Context::default() }, |this| {
                let end = this.follow(body, Stack::on(Base::Arguments(definition.place)));
                let end = this.gather_returns(end);
                this.hold_to_promise(definition, end)
            });
            self.pass.effects.insert(definition.place, Some(effect));
        }
        self.pass.effects.get(&definition.place).cloned().flatten()
    }

    /// Compares a word with its comment, and gives what its callers are to go by.
    fn hold_to_promise(&mut self, definition: Definition<'a>, mut end: Stack<'a>) -> Stack<'a> {
        let (name, depth) = (definition.name, end.depth());
        let (promise, why) = match definition.doc.and_then(|doc| Some((promised(doc)?, split_doc(doc).0))) {
            // These two may keep their state on the stack.
            _ if CALLBACKS.contains(&name) => {
                let taken = depth.taken.min(depth.given);
                (
                    Depth { taken, given: taken, ..depth },
                    format!("`{name}` must leave the stack as it found it"),
                )
            }
            Some((promise, effect)) => (promise, format!("the comment of `{name}` says ( {effect} )")),
            None if self.context.allows_any_depth && depth.doubt.is_some() => {
                return Stack::with_depth(Depth { is_lost: true, ..Depth::default() }, definition.place);
            }
            None => return end,
        };
        if end.is_dead || end.is_lost {
            return end;
        }
        let change = depth.change() - promise.change();
        let is_kept = change == 0 && depth.taken <= promise.taken;
        match depth.doubt {
            None if is_kept => return end,
            Some(doubt) if is_kept => {
                let what = if doubt.word == "break" { "It" } else { "Each turn" };
                let error = Error::new(format!("{}: {what} {}", doubt.word, excess(doubt.change)));
                self.error(doubt.place, error.hint(why));
            }
            Some(_) => {}
            None => {
                let (takes, leaves) = (values(depth.taken), depth.given);
                let mut error = Error::new(match CALLBACKS.contains(&name) {
                    true => format!("{name}: Unbalanced stack, it {}", excess(change)),
                    false => format!(
                        "{name}: It takes {takes} and leaves {leaves}, which is not what its comment says"
                    ),
                });
                let clue = match (end.takers.get(promise.taken), end.items.first().filter(|_| change > 0)) {
                    (Some(&taker), _) => Some(("it first takes a value that it wasn't given at", taker)),
                    (_, Some(item)) => Some(("the deepest value that it leaves is from", item.place)),
                    _ => None,
                };
                error.0.notes.extend(clue.map(|(what, place)| format!("{what} {}", self.describe(place))));
                let hint = match clue.and_then(|(_, place)| self.list_hint(place)) {
                    Some(hint) => {
                        error.0.notes.push(why);
                        hint
                    }
                    None => why,
                };
                self.error(definition.place, error.hint(hint));
            }
        }
        // Its callers go by the comment, so that one mistake is reported once.
        end.lose();
        end
    }

    /// `con`, `val` and `var`.
    pub fn define(&mut self, definer: Definer, word: Use<'a>, stack: &mut Stack<'a>) {
        let body = word.literals.split_last().filter(|_| definer == Definer::Con);
        self.store(body.map_or(word.literals, |(_, rest)| rest), stack);
        let meaning = match (body, definer, &stack.items[..]) {
            (Some((body, _)), ..) => Meaning::Word(body.block().unwrap_or_default()),
            (_, Definer::Var, [.., below, top]) if is_symbol(top.value) && !is_symbol(below.value) => {
                self.names.defines_any_symbol |= below.value.type_of().is_none();
                Meaning::Variable
            }
            (_, Definer::Var, [top]) if is_symbol(top.value) && stack.buried.is_empty() => {
                self.names.defines_any_symbol |= stack.base != Base::Empty;
                Meaning::Variable
            }
            _ => match (definer, stack.pop(word.place).value.outside()) {
                (Definer::Var, _) => Meaning::Variable,
                (Definer::Con, Value::Unknown | Value::Of(Type::Block)) => Meaning::Unknown,
                (_, value) => Meaning::Constant(value),
            },
        };
        let (name, place) = self.name_to_define(word, stack).unwrap_or(("", word.place));
        let definition =
            Definition { name, place, meaning, doc: word.doc, is_in_order: stack.base == Base::Empty };
        self.pass.later.push_back(Later::Word(definition));
        if !name.is_empty() {
            self.record(definition);
        }
    }

    fn name_to_define(&mut self, word: Use<'a>, stack: &mut Stack<'a>) -> Option<(&'a str, Place)> {
        let buried = std::mem::take(&mut stack.buried);
        let item = stack.pop(word.place);
        match (item.value, &buried[..]) {
            (Value::Symbol(name), _) => return Some((name, item.place)),
            (Value::Unknown, &[only]) => return Some(only),
            (Value::Unknown, [_, ..]) => self.names.uncertain.extend(buried.iter().map(|&(name, _)| name)),
            (Value::Unknown | Value::Argument(..) | Value::Of(Type::Symbol), _) => {
                self.names.defines_any_symbol = true
            }
            _ => self.expect(word.name, word.place, item, Type::Symbol),
        }
        None
    }

    fn record(&mut self, definition: Definition<'a>) {
        let Definition { name, place, is_in_order, .. } = definition;
        let is_variable = |it: &Definition| matches!(it.meaning, Meaning::Variable);
        let is_first = self.pass.reached.insert(name);
        if is_reserved(name) {
            self.fail(None, place, &redefinition(name, None));
        } else if let Some(word) = self.builtins.get(name).filter(|_| is_first) {
            let warning = Error::new(format!("{name} hides the built-in word {}", word.heading));
            self.warn(place, warning.hint("from here on the name has this meaning in every file"));
        }
        if is_first && is_in_order && is_variable(&definition) {
            self.reserve(self.profile.cell_bytes(), place);
        }
        let earlier = self.names.defined.entry(name).or_insert(definition);
        if earlier.place == place {
            *earlier = Definition { is_in_order: earlier.is_in_order, ..definition };
        } else if is_variable(earlier) && is_variable(&definition) {
            earlier.is_in_order &= is_in_order;
        } else {
            let (is_certain, earlier) = (earlier.is_in_order && is_in_order && !is_first, earlier.place);
            self.names.uncertain.insert(name);
            if is_certain {
                self.fail(None, place, &redefinition(name, Some(self.describe(earlier))));
            }
        }
    }
}

fn is_symbol(value: Value) -> bool {
    value.type_of() == Some(Type::Symbol)
}
