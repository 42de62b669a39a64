//! Running blocks and the program's own words.

use super::Flow;
use super::depths::Stack;
use super::heap::{Definition, Slot};
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::devtools::check::names::promised;
use crate::devtools::check::stack::MOST_VALUES;
use crate::devtools::check::tree::{Element, Node};
use crate::vm::compile::control::{Definer, Exit};
use crate::vm::compile::word::Action;
use crate::vm::data::fault::Fault;
use crate::vm::runtime::game_loop::CALLBACKS;
use crate::words::reference::split_doc;

/// The most blocks that are followed one inside another.
const DEEPEST: usize = 80;
/// Blocks from tables that may call each other would be followed in every order.
const MOST_CHOICES: usize = 600;

impl<'a> Flow<'a> {
    pub(super) fn run_program(&mut self) {
        let (tree, mut stack) = (self.tree, Stack::default());
        for node in &tree.top_level {
            self.run(std::slice::from_ref(node), &mut stack);
            if stack.epoch == 0 && stack.borrowed > 0 && !stack.is_dead {
                if stack.strays.is_empty() {
                    let name = node.word().unwrap_or_default();
                    self.echo(node.place, Error::new(format!("{name}: {}", Fault::underflow().message)));
                }
                self.lose(&mut stack);
            }
        }
        for name in CALLBACKS {
            self.run_callback(name, &stack);
        }
        if !self.is_hopeful() {
            self.run_the_rest();
        }
    }

    fn run_callback(&mut self, name: &'a str, start: &Stack<'a>) {
        let Some((definition, body)) = self.word_named(name) else { return };
        let mut stack = Stack { is_dead: false, strays: Vec::new(), ..start.clone() };
        // It may keep its state there.
        self.blur(&mut stack);
        let floor = (start.epoch == 0 && start.strays.is_empty()).then_some(0);
        let underflow = self.above(floor, &mut stack, |flow, stack| flow.run_word(body, stack));
        let (why, echoes) = (format!("`{name}` must leave the stack as it found it"), self.pass.echoes.len());
        if stack.epoch == start.epoch && !stack.is_dead {
            self.judge_depth(name, definition.place, stack.depth() - start.depth(), &stack.strays, &why);
        }
        self.report_underflow(underflow.filter(|_| self.pass.echoes.len() == echoes), &why);
    }

    /// The code that nothing was seen to run may still run, and write to variables and tables.
    fn run_the_rest(&mut self) {
        // A word's callers mostly come after it, and know more of its arguments.
        for name in self.pass.reached.clone().into_iter().rev() {
            if let Some((definition, body)) = self.word_named(name)
                && !self.pass.ran.contains(&body)
            {
                self.run_apart(|flow, stack| flow.call_word(name, definition, body, stack));
            }
        }
        let has_words = |nodes: &[Node]| nodes.iter().any(|node| node.word().is_some());
        let mut blocks: Vec<Place> = self
            .heap
            .literals
            .iter()
            .filter(|(_, nodes)| has_words(nodes))
            .map(|(&place, _)| place)
            .collect();
        blocks.sort();
        self.pass.is_muted = true;
        for block in blocks {
            if !self.pass.ran.contains(&block) && !self.pass.uses.data.contains(&block) {
                self.run_apart(|flow, stack| flow.run_word(block, stack));
            }
        }
        self.pass.is_muted = false;
    }

    /// Runs code on a stack of which nothing is known, before or after.
    pub(super) fn run_apart(&mut self, work: impl FnOnce(&mut Self, &mut Stack<'a>)) {
        let (mut stack, exits) = (Stack::default(), self.pass.exits.len());
        self.lose(&mut stack);
        work(self, &mut stack);
        self.lose(&mut stack);
        self.pass.exits.truncate(exits);
    }

    fn run(&mut self, nodes: &'a [Node<'a>], stack: &mut Stack<'a>) {
        for node in nodes {
            self.steps += super::TOKEN_STEPS + stack.items.last().map_or(0, Value::size);
            if stack.is_dead {
                return;
            }
            if self.steps >= super::MOST_STEPS || stack.items.len() > MOST_VALUES {
                return self.lose(stack);
            }
            match node.element {
                Element::Word(name, doc) => {
                    let outer = self.pass.word.replace((name, node.place));
                    self.word(name, doc, node.place, stack);
                    self.pass.word = outer;
                }
                Element::Bound(binder) => {
                    let newest = self.pass.bound.iter().rfind(|(place, _)| *place == binder);
                    stack.items.push(newest.map_or_else(|| self.heap.written(node), |(_, it)| it.clone()));
                }
                Element::Constant(_) | Element::Block(_) => stack.items.push(self.heap.written(node)),
            }
        }
    }

    pub(super) fn run_block(&mut self, block: Place, stack: &mut Stack<'a>) {
        let running = &self.pass.running;
        // One block may well run inside itself once, as a loop of the program's own does when it is nested.
        let is_too_deep = running.len() == DEEPEST || running.iter().filter(|&&it| it == block).count() == 2;
        match (self.nodes(block), self.heap.length(block)) {
            _ if is_too_deep || self.heap.is_resized(block) => self.lose(stack),
            (Some(nodes), _) => {
                let bound = self.pass.bound.len();
                self.pass.ran.insert(block);
                self.pass.running.push(block);
                self.run(nodes, stack);
                self.pass.running.pop();
                self.pass.bound.truncate(bound);
            }
            (None, Some(length)) => stack.items.extend((0..length).map(|index| self.heap.item(block, index))),
            (None, None) => self.lose(stack),
        }
    }

    /// Runs each block that a value may be.
    pub(super) fn call(&mut self, code: &Value<'a>, place: Place, stack: &mut Stack<'a>) {
        if let Some(Atom::List(block)) = code.only() {
            return self.run_block(block, stack);
        }
        let code = self.blocks_in(code);
        let (mut paths, outer) = (Vec::new(), self.pass.choices);
        let choices = outer.max(1) * code.lists().count();
        if choices > MOST_CHOICES {
            return self.lose(stack);
        }
        self.pass.choices = choices;
        self.steps += code.size() * stack.items.iter().map(Value::size).sum::<usize>();
        self.fork(stack);
        let mut takers = Vec::new();
        for block in code.lists() {
            let mut path = stack.clone();
            let floor = Some(stack.depth());
            let taker = self.above(floor, &mut path, |flow, path| flow.run_block(block, path));
            takers.extend(taker.map(|taker| (block, taker)));
            paths.push((block, path));
        }
        self.pass.choices = outer;
        self.note_greedy_block(&takers, stack, &paths);
        let all_end = paths.iter().all(|(_, path)| path.is_dead);
        if paths.is_empty() || (all_end && code.has(Atom::Unknown)) || code.has(Atom::Rearranged) {
            self.lose(stack);
            paths.push((place, stack.clone()));
        }
        *stack = self.meet(place, stack.depth(), paths);
        // A block that isn't known is taken to leave as many values as those that are.
        if code.has(Atom::Unknown) {
            self.blur(stack);
        }
    }

    /// Runs a block that `return` leaves.
    pub(super) fn run_word(&mut self, body: Place, stack: &mut Stack<'a>) {
        let (exits, depth) = (self.pass.exits.len(), stack.depth());
        self.run_block(body, stack);
        if self.pass.exits.len() > exits {
            let returns = self.pass.exits.drain(exits..).filter(|(kind, _)| *kind == Exit::Return);
            let mut paths: Vec<_> = returns.map(|(_, path)| (body, path)).collect();
            paths.push((body, std::mem::take(stack)));
            *stack = self.meet(body, depth, paths);
        }
    }

    /// The definition and the body of one of the program's words.
    fn word_named(&self, name: &'a str) -> Option<(Definition<'a>, Place)> {
        let definition = self.heap.definitions.get(name)?.filter(|it| it.definer == Definer::Con)?;
        let Atom::List(body) = self.heap.read(Slot::Named(name)).only()? else { return None };
        Some((definition, body))
    }

    fn word(&mut self, name: &'a str, doc: Option<&'a str>, place: Place, stack: &mut Stack<'a>) {
        if let Some(&word) = self.builtins.get(name).filter(|_| !self.pass.is_reached.contains(name)) {
            // A task may wait until the program's own word of this name is defined.
            stack.floor.take_if(|_| self.heap.definitions.contains_key(name));
            return match word.action {
                Action::Control(control) => self.control(word, control, doc, place, stack),
                Action::Native(native) => self.native(word, &native, place, stack),
                Action::Shuffle(takes, gives) => {
                    let items = self.take(takes.into(), stack);
                    stack.items.extend(gives.iter().map(|&index| items[usize::from(index)].clone()));
                }
                Action::Constant(value) => stack.items.push(self.of_type(Some(value.type_of()), place)),
            };
        }
        let Some(&Some(definition)) = self.heap.definitions.get(name) else { return self.lose(stack) };
        let value = self.heap.read(Slot::Named(name));
        let may_be_code = value.is_empty() || value.has(Atom::Unknown) || value.lists().next().is_some();
        match (definition.definer, value.only()) {
            (Definer::Var, _) => return stack.items.push(Atom::Variable(name, place).into()),
            (Definer::Con, Some(Atom::List(body))) => self.call_word(name, definition, body, stack),
            (Definer::Con, _) if may_be_code => return self.lose(stack),
            (Definer::Con | Definer::Val, _) => stack.items.push(value),
        }
        let gives_nothing = definition.doc.and_then(promised).is_some_and(|promise| promise.given == 0);
        if let Some(top) = stack.items.last_mut().filter(|_| !gives_nothing) {
            self.note_giver(top, name, place);
        }
    }

    fn call_word(&mut self, name: &'a str, definition: Definition<'a>, body: Place, stack: &mut Stack<'a>) {
        let effect = definition.doc.map(|doc| split_doc(doc).0).unwrap_or_default();
        let Some(promise) = definition.doc.and_then(promised) else {
            if !effect.contains("--") {
                return self.run_word(body, stack);
            }
            // Its comment says that the depth varies.
            let strays = stack.strays.len();
            self.above(None, stack, |flow, stack| flow.run_word(body, stack));
            if stack.strays.len() > strays {
                self.lose(stack);
            }
            return;
        };
        let mut below = stack.clone();
        let call = (name, self.take(promise.taken, &mut below), self.pass.is_muted);
        if let Some(results) = self.pass.results.get(&call) {
            below.items.extend_from_slice(results);
            return *stack = below;
        }
        stack.strays.clear();
        let underflow = self.above(Some(below.depth()), stack, |flow, stack| flow.run_word(body, stack));
        // A comment can't count what a block does when the word calls it.
        let runs_argument = call.1.iter().flat_map(Value::lists).any(|list| self.pass.ran.contains(&list));
        let takes_code = effect.contains("block") || effect.contains("body");
        if runs_argument || stack.is_dead || (takes_code && stack.epoch != below.epoch) {
            return stack.strays.append(&mut below.strays);
        }
        let change = stack.depth() - below.depth() - promise.given as isize;
        let is_counted = stack.epoch == below.epoch;
        let (why, echoes) = (format!("the comment of `{name}` says ( {effect} )"), self.pass.echoes.len());
        if is_counted {
            self.judge_depth(name, definition.place, change, &stack.strays, &why);
        }
        self.report_underflow(underflow.filter(|_| self.pass.echoes.len() == echoes), &why);
        let results = match is_counted && change == 0 {
            true => self.take(promise.given, stack),
            false => vec![self.unknown.clone(); promise.given],
        };
        if !is_counted {
            self.blur(stack);
        }
        below.items.extend_from_slice(&results);
        *stack = below;
        self.pass.results.insert(call, results);
    }

    /// `con`, `val` and `var`.
    pub(super) fn define(&mut self, definer: Definer, doc: Option<&'a str>, stack: &mut Stack<'a>) {
        let is_name = |value: &Value| matches!(value.only(), Some(Atom::Symbol(..)));
        let has_no_value = definer == Definer::Var
            && stack.items.last().is_some_and(is_name)
            && !stack.items.iter().rev().nth(1).is_some_and(is_name);
        let value = if has_no_value { Atom::Undefined.into() } else { self.pop(stack) };
        self.consume(&value);
        let Some(Atom::Symbol(name, place)) = self.pop(stack).only() else { return self.let_go(&value) };
        self.pass.uses.names.insert(place);
        if self.pass.is_reached.insert(name) {
            self.pass.reached.push(name);
        }
        self.heap.has_grown |= !self.heap.definitions.contains_key(name);
        let known = self.heap.definitions.entry(name).or_insert(Some(Definition { definer, place, doc }));
        known.take_if(|known| known.definer != definer);
        self.heap.add(Slot::Named(name), &if definer == Definer::Var { value.widened() } else { value });
    }
}
