//! The words that branch, bind or run a block once.

use super::stack::{Exit, MOST_VALUES, Stack, Value, excess, values};
use super::tree::{Element, Node};
use super::walk::{Checker, Context, Use};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::control::{self, Control, Course};
use crate::vm::compile::expand::{outside, unwritten_names};
use crate::vm::compile::native::Kind;
use crate::vm::compile::word::Word;
use crate::vm::data::print::Format;
use crate::vm::data::value::Type;

impl<'a> Checker<'a> {
    pub fn control(
        &mut self,
        builtin: &'static Word,
        control: Control,
        word: Use<'a>,
        stack: &mut Stack<'a>,
    ) {
        let Use { name, place, .. } = word;
        match control.course {
            Course::Sequence(count) => {
                let bodies = self.any_bodies(count, word, stack);
                self.take_below_blocks(builtin, count, place, stack);
                bodies.into_iter().rev().for_each(|body| stack.append(body));
            }
            Course::Either => {
                let [first, second] = self.bodies(word, stack);
                self.take_below_blocks(builtin, 2, place, stack);
                stack.append(self.meet(first, second, place, |by| {
                    let (block, more) = (if by > 0 { "second" } else { "first" }, values(by.unsigned_abs()));
                    format!("{name}: The {block} block leaves {more} more than the other")
                }));
            }
            Course::Maybe { answer } => {
                let [mut body] = self.bodies(word, stack);
                answer.into_iter().for_each(|kind| self.take_kind(name, place, kind, &mut body));
                self.take_below_blocks(builtin, 1, place, stack);
                let duty = if answer.is_some() { "must give one condition, and " } else { "" };
                let fault = |by| format!("{name}: The block {duty}{}", excess(by));
                stack.append(self.meet(Stack::default(), body, place, fault));
            }
            Course::Convert => {
                let ([body], mut turn) = (self.bodies(word, stack), Stack::default());
                turn.push(Value::Unknown, place);
                turn.append(body);
                self.take_kind(name, place, Kind::Any, &mut turn);
                self.take_below_blocks(builtin, 1, place, stack);
                let fault =
                    |by| format!("{name}: The block must turn one value into one, and {}", excess(by));
                stack.append(self.meet(Stack::default(), turn, place, fault));
            }
            Course::Turns(turn) => self.repeat(builtin, turn, word, stack),
            Course::While => self.repeat_while(builtin, word, stack),
            Course::Forever => self.repeat_forever(builtin, word, stack),
            Course::Try => {
                let [body] =
                    self.within(Context { is_tried: true, ..self.context }, |it| it.bodies(word, stack));
                if body.takers.len() > stack.items.len() {
                    stack.lose();
                }
                stack.append(body.join(Stack::default()).0);
            }
            Course::Collect => {
                let [mut body] = self
                    .within(Context { allows_any_depth: true, ..self.context }, |it| it.bodies(word, stack));
                let depth = body.depth();
                body.items.truncate(depth.taken);
                (body.is_lost, body.doubt) = (depth.taken > 0 && !depth.is_certain(), None);
                stack.append(body);
            }
            Course::Case => self.case(word, stack),
            Course::Let => self.bind_by_let(word, stack),
            Course::With => self.with(word, stack),
            Course::Define(definer) => self.define(definer, word, stack),
            Course::Exit(kind) => {
                self.store(word.literals, stack);
                let exit = Exit { kind, word: builtin.name(), place, depth: stack.depth() };
                stack.exits.extend(Some(exit).filter(|_| !stack.is_dead));
                stack.is_dead = true;
            }
            Course::Adjust => self.adjust(word, stack),
            // Its result is better known than its kind.
            Course::Grab => return self.grab(word, stack),
            Course::Format => self.format(word, stack),
        }
        control.gives.iter().for_each(|&kind| stack.push(Value::of_kind(kind), place));
    }

    /// Takes the arguments that lie below a control word's blocks.
    pub fn take_below_blocks(&mut self, word: &Word, blocks: usize, place: Place, stack: &mut Stack<'a>) {
        for position in (0..word.takes().len() - blocks).rev() {
            let item = stack.pop(place);
            if !stack.is_dead {
                self.expect_argument(word, position, place, item);
            }
        }
    }

    fn adjust(&mut self, Use { name, place, literals, .. }: Use<'a>, stack: &mut Stack<'a>) {
        self.store(literals, stack);
        let (amount, address) = (stack.pop(place), stack.pop(place));
        if let (Value::Number(_), Value::Variable(..)) = (address.value, amount.value) {
            return self.address_comes_first(name, place);
        }
        self.expect(name, place, address, Type::Address);
        self.expect(name, place, amount, Type::Number);
    }

    fn grab(&mut self, Use { place, literals, .. }: Use<'a>, stack: &mut Stack<'a>) {
        self.store(literals, stack);
        match stack.pop(place).value {
            Value::Number(down) if (0.0..MOST_VALUES as f64).contains(&down) => {
                let items = stack.take(down as usize + 1, place);
                self.pass.addresses.note_copies(&items[..1]);
                items.iter().for_each(|item| stack.push(item.value, item.place));
                stack.push(items[0].value, place);
            }
            _ => {
                self.pass.addresses.are_untracked = true;
                stack.push(Value::Unknown, place);
            }
        }
    }

    fn format(&mut self, Use { name, place, literals, .. }: Use<'a>, stack: &mut Stack<'a>) {
        self.store(literals, stack);
        let top = stack.pop(place);
        match top.value {
            Value::Text(text) => match Format::holes(text) {
                Ok(holes) => {
                    let items = stack.take(holes, place);
                    return items.iter().for_each(|item| self.refuse_address(name, item.value));
                }
                Err(fault) => self.refuse(name, place, Some(fault)),
            },
            last if has_early_template(stack) => {
                let error = Error::new("format: The template is below its values")
                    .hint(r#"the template comes last: write `x @ "{}" format`, not `"{}" x @ format`"#);
                match last.type_of() {
                    // It may be a template, and the string with holes only one of its values.
                    None | Some(Type::String) => self.warn(place, error),
                    Some(_) => self.error(place, error),
                }
            }
            _ => self.expect(name, place, top, Type::String),
        }
        stack.lose();
    }

    pub fn take_kind(&mut self, name: &str, place: Place, kind: Kind, stack: &mut Stack<'a>) {
        let item = stack.pop(place);
        if let Some(wanted) = kind.usual_type().filter(|_| !stack.is_dead) {
            self.expect(name, place, item, wanted);
        }
    }

    /// What each of the blocks that a word takes does, deepest first. Only a literal's can be known.
    fn any_bodies(&mut self, count: usize, word: Use<'a>, stack: &mut Stack<'a>) -> Vec<Stack<'a>> {
        let (stored, literals) = word.literals.split_at(word.literals.len().saturating_sub(count));
        self.store(stored, stack);
        let mut bodies = vec![Stack { is_lost: true, ..Stack::default() }; count - literals.len()];
        bodies.iter().for_each(|_| self.take_kind(word.name, word.place, Kind::Block, stack));
        bodies.extend(literals.iter().map(|literal| self.block(literal.block().unwrap_or_default())));
        bodies
    }

    pub fn bodies<const COUNT: usize>(&mut self, word: Use<'a>, stack: &mut Stack<'a>) -> [Stack<'a>; COUNT] {
        let mut bodies = self.any_bodies(COUNT, word, stack).into_iter();
        std::array::from_fn(|_| bodies.next().unwrap_or_default())
    }

    /// Joins two paths, which must leave the same depth. `fault` is given how much more the second leaves.
    pub fn meet(
        &mut self,
        first: Stack<'a>,
        second: Stack<'a>,
        place: Place,
        fault: impl Fn(isize) -> String,
    ) -> Stack<'a> {
        let (joined, difference) = first.join(second);
        if let Some(difference) = difference.filter(|_| !self.context.allows_any_depth) {
            let hint =
                "every path must leave the same depth, except in `collect` or a word whose comment has a `?`";
            self.error(place, Error::new(fault(difference)).hint(hint));
        }
        joined
    }

    /// Joins a word's `return`s to its end.
    pub fn gather_returns(&mut self, mut end: Stack<'a>) -> Stack<'a> {
        let returns: Vec<Exit> =
            end.exits.extract_if(.., |exit| exit.kind == control::Exit::Return).collect();
        self.refuse_exits(&end);
        end.exits.clear();
        returns.into_iter().fold(end, |end, exit| {
            let fault = |by| format!("return: Compared with the word's other paths, it {}", excess(by));
            self.meet(end, Stack::with_depth(exit.depth, exit.place), exit.place, fault)
        })
    }

    pub fn refuse_exits(&mut self, end: &Stack<'a>) {
        for exit in &end.exits {
            self.fail(Some(exit.word), exit.place, &outside(exit.kind));
        }
    }

    fn bind(&mut self, names: &[(&'a str, Place)], place: Place, stack: &mut Stack<'a>) {
        for &(_, binder) in names.iter().rev() {
            self.pass.bound.insert(binder, stack.pop(place).value);
        }
    }

    fn bind_by_let(&mut self, word: Use<'a>, stack: &mut Stack<'a>) {
        match word.literals.split_last().and_then(|(names, rest)| Some((names.names()?, rest))) {
            Some((names, rest)) => {
                self.store(rest, stack);
                self.bind(&names, word.place, stack);
            }
            None => {
                self.fail(Some(word.name), word.place, &unwritten_names());
                stack.lose();
            }
        }
    }

    fn with(&mut self, word: Use<'a>, stack: &mut Stack<'a>) {
        let literals = word.literals.split_last_chunk();
        let Some((rest, names, body)) =
            literals.and_then(|(rest, [names, body])| Some((rest, names.names()?, body)))
        else {
            self.names.binds_any_symbol = true;
            self.store(word.literals, stack);
            return stack.lose();
        };
        self.store(rest, stack);
        if names.iter().any(|(_, binder)| self.tree.used_binders.contains(binder)) {
            self.bind(&names, word.place, stack);
        } else if !names.is_empty() {
            let warning =
                Error::new("with: The body uses none of the names, so the values stay on the stack");
            self.warn(word.place, warning.hint("`let` always takes its values"));
        }
        stack.append(self.block(body.block().unwrap_or_default()));
    }

    /// If the blocks change the depth and there is no `else:`, the keys are taken to cover every value.
    fn case(&mut self, word: Use<'a>, stack: &mut Stack<'a>) {
        let is_arm = |[key, body]: &[Node; 2]| key.block().is_none() && body.block().is_some();
        let table = word.literals.split_last().and_then(|(table, rest)| match table.block()?.as_chunks() {
            (arms, []) if arms.iter().all(is_arm) => Some((arms, rest)),
            _ => None,
        });
        let Some((arms, rest)) = table else {
            self.store(word.literals, stack);
            stack.pop(word.place);
            self.refuse_address(word.name, stack.pop(word.place).value);
            return stack.lose();
        };
        self.store(rest, stack);
        self.refuse_address(word.name, stack.pop(word.place).value);
        let mut end = Stack { is_dead: true, ..Stack::default() };
        for [key, body] in arms {
            self.block(std::slice::from_ref(key));
            let arm = self.block(body.block().unwrap_or_default());
            end = self.meet(end, arm, key.place, |by| {
                format!("case: Compared with those before it, this block {}", excess(by))
            });
        }
        let has_default =
            arms.iter().any(|[key, _]| matches!(key.element, Element::Constant(Value::Symbol("else"))));
        if !has_default && (end.is_dead || end.depth().change() == 0) {
            end = end.join(Stack::default()).0;
        }
        stack.append(end);
    }
}

/// Whether a string lies below as many values as it has holes, counting one that was taken from the top.
fn has_early_template(stack: &Stack) -> bool {
    stack.items.iter().rev().zip(1..).any(|(item, above)| {
        matches!(item.value, Value::Text(text) if Format::holes(text).is_ok_and(|holes| holes == above))
    })
}
