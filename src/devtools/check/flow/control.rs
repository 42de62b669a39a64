//! The words that branch, loop and bind.

use super::Flow;
use super::depths::{Stack, Stray};
use super::heap::Slot;
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::devtools::check::stack::MOST_VALUES;
use crate::devtools::check::tree::{Node, mentions};
use crate::vm::compile::control::{Control, Course, Exit, Turn};
use crate::vm::compile::native::Kind;
use crate::vm::compile::word::Word;
use crate::vm::data::print::Format;

/// A loop that changes the depth is followed turn by turn, if it is known to have no more than this.
const MOST_TURNS: usize = 32;

/// A loop, as each of its turns sees it.
struct Loop<'a> {
    name: &'static str,
    place: Place,
    body: Value<'a>,
    /// The condition of a `while`.
    test: Option<Value<'a>>,
    form: Turn,
    /// What the turns have answered, and the stacks with which they have left.
    answers: Value<'a>,
    ends: Vec<(Place, Stack<'a>)>,
}

impl<'a> Flow<'a> {
    pub(super) fn control(
        &mut self,
        word: &'static Word,
        control: Control,
        doc: Option<&'a str>,
        place: Place,
        stack: &mut Stack<'a>,
    ) {
        if let Course::Define(definer) = control.course {
            return self.define(definer, doc, stack);
        }
        let (name, arguments) = (word.name(), self.take(control.takes.len(), stack));
        for (value, &kind) in arguments.iter().zip(control.takes).filter(|(_, kind)| **kind != Kind::Block) {
            if (control.course, kind) != (Course::Convert, Kind::Any) {
                self.expect(name, place, value, kind);
            }
        }
        match (control.course, &arguments[..]) {
            (Course::Sequence(_), blocks) => blocks.iter().rev().for_each(|it| self.call(it, place, stack)),
            (Course::Either, [_, blocks @ ..]) => self.branch(blocks, false, place, stack),
            (Course::Maybe { answer: None }, [_, blocks @ ..]) => self.branch(blocks, true, place, stack),
            (Course::Maybe { answer: Some(kind) }, [_, block]) => {
                self.fork(stack);
                let mut path = stack.clone();
                self.call(block, place, &mut path);
                let answer = self.pop(&mut path);
                self.expect(name, place, &answer, kind);
                *stack = self.meet(place, stack.depth(), vec![(place, stack.clone()), (place, path)]);
                stack.items.push(Atom::Bool.into());
            }
            (Course::Convert, [table, key, block]) => {
                let old = self.get(name, place, table, key);
                stack.items.push(old);
                self.call(block, place, stack);
                let new = self.pop(stack);
                self.set(name, place, [table, key, &new]);
            }
            (Course::Turns(form), _) => self.visit(word, form, &arguments, place, stack),
            (Course::While | Course::Forever, [test @ .., body]) => {
                let form = Turn { offers: &[], answer: None, carries_answer: false };
                let mut it = Loop::new(name, place, body, form);
                it.test = test.first().cloned();
                self.fork(stack);
                self.repeat(&mut it, &[], stack);
                *stack = self.meet(place, stack.depth(), it.ends);
            }
            (Course::Try, [block]) => {
                let was_muted = std::mem::replace(&mut self.pass.is_muted, true);
                self.call(block, place, &mut stack.clone());
                self.pass.is_muted = was_muted;
                self.lose(stack);
                stack.items.push(Atom::Number.into());
            }
            (Course::Collect, [block]) => self.collect(block, place, stack),
            (Course::Case, [value, table]) => self.case(value, table, place, stack),
            (Course::Let, [names]) => self.bind(names, false, stack),
            (Course::With, [names, body]) => {
                let bound = self.pass.bound.len();
                self.bind(names, true, stack);
                self.call(body, place, stack);
                self.pass.bound.truncate(bound);
            }
            (Course::Exit(kind), _) => self.pass.exits.push((kind, std::mem::replace(stack, Stack::dead()))),
            (Course::Adjust, [address, amount]) => {
                self.refuse_bool(name, place, amount);
                let old = self.fetch(name, place, address);
                self.note_misuses(name, place, &old, |atom| matches!(atom, Atom::Variable(..)));
                if let (Some(Atom::Variable(variable, _)), Some(Atom::Undefined)) =
                    (address.only(), old.only())
                {
                    let warning =
                        Error::new(format!("{name}: {variable} is never given a value to start from"));
                    self.echo(place, warning.hint(format!("write `{variable}: 0 var`")));
                }
                if old.only() != Some(Atom::Undefined) && !old.is_always(Atom::is_address) && !old.is_empty()
                {
                    self.store(name, place, address, &Atom::Number.into());
                }
            }
            (Course::Grab, [down]) => {
                let index = down.exactly().and_then(|down| usize::try_from(down).ok());
                let found = index.and_then(|index| stack.items.iter().rev().nth(index)).cloned();
                stack.items.push(found.unwrap_or_else(|| self.unknown.clone()));
            }
            (Course::Format, [template]) => {
                match template.only() {
                    Some(Atom::Text(Some(text))) if let Ok(holes) = Format::holes(text) => {
                        self.take(holes, stack).iter().for_each(|value| self.show(name, place, value));
                    }
                    _ => self.lose(stack),
                }
                stack.items.push(Atom::Text(None).into());
            }
            _ => self.lose(stack),
        }
    }

    fn paths_through(
        &mut self,
        blocks: &[Value<'a>],
        place: Place,
        stack: &mut Stack<'a>,
    ) -> Vec<(Place, Stack<'a>)> {
        self.fork(stack);
        let through = |block: &Value<'a>| {
            let mut path = stack.clone();
            self.call(block, place, &mut path);
            (block.lists().next().unwrap_or(place), path)
        };
        blocks.iter().map(through).collect()
    }

    fn branch(&mut self, blocks: &[Value<'a>], may_skip: bool, place: Place, stack: &mut Stack<'a>) {
        let mut paths = self.paths_through(blocks, place, stack);
        paths.extend(may_skip.then(|| (place, stack.clone())));
        *stack = self.meet(place, stack.depth(), paths);
    }

    /// If the blocks change the depth, their keys are taken to cover every value.
    fn case(&mut self, value: &Value<'a>, table: &Value<'a>, place: Place, stack: &mut Stack<'a>) {
        self.compare("case", place, value, &Atom::Number.into());
        let table = self.tables_in("case", place, table);
        let arms: Vec<Value> = self.heap.lookup(&table, None).atoms().map(Value::from).collect();
        if arms.is_empty() {
            return self.lose(stack);
        }
        let mut paths = self.paths_through(&arms, place, stack);
        if paths.iter().all(|(_, path)| path.is_dead || path.depth() == stack.depth()) {
            paths.push((place, stack.clone()));
        }
        *stack = self.meet(place, stack.depth(), paths);
    }

    fn bind(&mut self, names: &Value<'a>, needs_a_use: bool, stack: &mut Stack<'a>) {
        let Some(Atom::List(names)) = names.only() else { return self.lose(stack) };
        let Some(names) = self.nodes(names) else { return self.lose(stack) };
        let is_used = |name: &Node| self.tree.used_binders.contains(&name.place);
        if needs_a_use && !names.iter().any(is_used) {
            return self.lose(stack);
        }
        for name in names.iter().rev() {
            let value = self.pop(stack);
            self.heap.add(Slot::Bound(name.place), &value);
            self.pass.bound.push((name.place, value));
        }
    }

    fn collect(&mut self, block: &Value<'a>, place: Place, stack: &mut Stack<'a>) {
        let floor = stack.floor.filter(|_| stack.strays.is_empty());
        let mut end = Stack { strays: Vec::new(), floor, ..stack.clone() };
        let outer = std::mem::replace(&mut self.pass.collecting, block.lists().next());
        self.call(block, place, &mut end);
        self.pass.collecting = outer;
        let is_counted = end.epoch == stack.epoch && end.strays.is_empty();
        match usize::try_from(end.depth() - stack.depth()) {
            _ if end.is_dead => return *stack = end,
            Ok(count) if is_counted => {
                let items = self.take(count, &mut end);
                items.iter().for_each(|item| self.consume(item));
                self.heap.collect(place, &items);
                (stack.items, stack.borrowed) = (end.items, end.borrowed);
            }
            Err(_) if is_counted => self.lose(stack),
            _ if self.is_hopeful() => return stack.items.push(Value::default()),
            _ => {
                self.heap.resize(place);
                self.heap.add(Slot::Elements(place), &Value::unknown());
            }
        }
        stack.items.push(Atom::List(place).into());
    }

    /// The loops over numbers and lists.
    fn visit(
        &mut self,
        word: &'static Word,
        form: Turn,
        arguments: &[Value<'a>],
        place: Place,
        stack: &mut Stack<'a>,
    ) {
        let (name, [first, .., body]) = (word.name(), arguments) else { return self.lose(stack) };
        let is_over_list = word.takes()[0] == Kind::Block;
        let list = if is_over_list { self.lists_in(name, place, first) } else { Value::default() };
        let elements = self.heap.elements(&list);
        let offer = |&kind: &Kind| if kind == Kind::Any { elements.clone() } else { Atom::Number.into() };
        let mut offers: Vec<Value> = form.offers.iter().map(offer).collect();
        let end = match (name, list.only()) {
            ("loop", _) => arguments[1].exactly(),
            ("each-index", Some(Atom::List(list))) => {
                self.heap.length(list).and_then(|it| it.try_into().ok())
            }
            _ => None,
        };
        if let (Some(end), Some(index)) = (end, offers.last_mut())
            && !self.may_stop_early(body)
        {
            *index = Atom::Below(end).into();
        }
        stack.short_row = None;
        // The answer so far stays on the stack between turns.
        if form.carries_answer {
            stack.items.push(arguments[1].widened());
            offers.remove(0);
        }
        let (mut it, start) = (Loop::new(name, place, body, form), stack.clone());
        let is_even = self.repeat(&mut it, &offers, stack);
        if !is_even && let Some(runs) = self.known_turns(form, arguments, &list) {
            it.ends.clear();
            for (from, turns) in runs {
                let mut path = start.clone();
                turns.iter().for_each(|offers| self.turn(&mut it, offers, &mut path));
                it.ends.push((from.unwrap_or(place), path));
            }
        } else {
            it.ends.push((place, stack.clone()));
        }
        *stack = self.meet(place, start.depth(), std::mem::take(&mut it.ends));
        self.pass.uses.visited.extend(list.lists().filter(|_| is_even));
        let result = match name {
            "map" => {
                self.heap.add(Slot::Elements(place), &it.answers);
                Atom::List(place).into()
            }
            "filter" | "sort-by" => list.or(&Atom::Rearranged.into()),
            "find" | "min-by" => elements,
            "any?" => Atom::Bool.into(),
            "keep" => return list.lists().for_each(|list| self.heap.resize(list)),
            _ if form.answer.is_none() || form.carries_answer => return,
            _ => self.unknown.clone(),
        };
        stack.items.push(result);
    }

    fn may_stop_early(&self, body: &Value<'a>) -> bool {
        let Some(Atom::List(body)) = body.only() else { return true };
        let stops = |nodes| ["break", "return", "throw", "quit"].iter().any(|word| mentions(nodes, word));
        self.nodes(body).is_none_or(stops)
    }

    /// For each list that a loop may be given, or for its count, what each turn is offered.
    fn known_turns(&self, form: Turn, arguments: &[Value<'a>], lists: &Value<'a>) -> Option<Vec<Run<'a>>> {
        let count = |value: &Value| usize::try_from(value.exactly()?).ok().filter(|&it| it <= MOST_TURNS);
        let run = |atom| {
            let Atom::List(list) = atom else { return None };
            let length = self.heap.length(list).filter(|&length| length <= MOST_TURNS)?;
            let changed = self.heap.read(Slot::Elements(list));
            Some((
                Some(list),
                (0..length).map(|index| vec![self.heap.item(list, index).or(&changed)]).collect(),
            ))
        };
        match (form.offers, form.answer, arguments) {
            ([], None, [times, _]) => Some(vec![(None, vec![Vec::new(); count(times)?])]),
            ([Kind::Number], None, [from, to, _]) => {
                let turns = count(to)?.checked_sub(count(from)?)?;
                Some(vec![(None, vec![vec![Atom::Number.into()]; turns])])
            }
            ([Kind::Any], None, _) if !lists.is_empty() => lists.atoms().map(run).collect(),
            _ => None,
        }
    }

    /// Makes the stack what it may be after any number of turns, and says whether they keep its depth.
    fn repeat(&mut self, it: &mut Loop<'a>, offers: &[Value<'a>], stack: &mut Stack<'a>) -> bool {
        // The second time shows what becomes of the values that the first has changed.
        for _ in 0..2 {
            let mut end = stack.clone();
            it.ends.clear();
            self.turn(it, offers, &mut end);
            let change = end.depth() - stack.depth();
            if end.is_dead {
                break;
            }
            if end.epoch != stack.epoch || end.items.len() > MOST_VALUES {
                self.lose(stack);
                it.ends.push((it.place, stack.clone()));
                break;
            }
            stack.strays = std::mem::take(&mut end.strays);
            if change != 0 {
                let stray = Stray { fork: it.place, place: it.place, change, rival: None };
                for path in it.ends.iter_mut().map(|(_, path)| path).chain([&mut *stack]) {
                    path.strays.push(stray);
                    self.blur(path);
                }
                self.blur(&mut end);
                return false;
            }
            it.ends.iter_mut().for_each(|(_, path)| path.strays.clone_from(&stack.strays));
            let before = stack.items.clone();
            self.merge(stack, &end);
            if stack.items == before {
                break;
            }
        }
        true
    }

    fn turn(&mut self, it: &mut Loop<'a>, offers: &[Value<'a>], stack: &mut Stack<'a>) {
        let (exits, depth) = (self.pass.exits.len(), stack.depth());
        if let Some(test) = &it.test {
            self.call(test, it.place, stack);
            let condition = self.pop(stack);
            self.expect(it.name, it.place, &condition, Kind::Bool);
            it.ends.push((it.place, stack.clone()));
        }
        stack.items.extend_from_slice(offers);
        self.call(&it.body, it.place, stack);
        if let Some(kind) = it.form.answer.filter(|_| !it.form.carries_answer && !stack.is_dead) {
            let answer = self.pop(stack);
            self.expect(it.name, it.place, &answer, kind);
            it.answers = it.answers.or(&answer);
        }
        let mut paths = vec![(it.place, std::mem::take(stack))];
        for (kind, path) in self.pass.exits.split_off(exits) {
            match kind {
                Exit::Return => self.pass.exits.push((kind, path)),
                Exit::Break => it.ends.push((it.place, path)),
                Exit::Continue => paths.push((it.place, path)),
            }
        }
        *stack = self.meet(it.place, depth, paths);
    }
}

/// A list, if the loop is over one, and what each turn is offered.
type Run<'a> = (Option<Place>, Vec<Vec<Value<'a>>>);

impl<'a> Loop<'a> {
    fn new(name: &'static str, place: Place, body: &Value<'a>, form: Turn) -> Self {
        Self {
            name,
            place,
            body: body.clone(),
            test: None,
            form,
            answers: Value::default(),
            ends: Vec::new(),
        }
    }
}
