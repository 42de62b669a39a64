//! The words that branch, bind or run a block once.

use super::stack::{Exit, Item, MOST_VALUES, Stack, Value, excess, values};
use super::tree::{Element, Node};
use super::walk::{Checker, Context, Use};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::expand::Control;
use crate::vm::data::print::Format;
use crate::vm::data::value::Type;

impl<'a> Checker<'a> {
    pub fn control(&mut self, control: Control, name: &'static str, word: Use<'a>, stack: &mut Stack<'a>) {
        let place = word.place;
        match control {
            Control::Con | Control::Val | Control::Var => self.define(control, word, stack),
            Control::Let => self.bind_by_let(word, stack),
            Control::With => self.with(word, stack),
            Control::Case => self.case(word, stack),
            Control::Call => self.bodies::<1>(word, stack).into_iter().for_each(|body| stack.append(body)),
            Control::Apply => {
                self.bodies::<2>(word, stack).into_iter().rev().for_each(|body| stack.append(body))
            }
            Control::If => {
                let paths = self.bodies(word, stack);
                self.branch(word, paths, stack, |by| {
                    format!(
                        "The {} block leaves {} more than the other",
                        if by > 0 { "second" } else { "first" },
                        values(by.unsigned_abs())
                    )
                });
            }
            Control::When | Control::Unless => {
                let [body] = self.bodies(word, stack);
                self.branch(word, [Stack::default(), body], stack, |by| format!("The block {}", excess(by)));
            }
            Control::AndThen | Control::OrElse => {
                let [mut body] = self.bodies(word, stack);
                self.take_as(name, place, Type::Bool, &mut body);
                self.branch(word, [Stack::default(), body], stack, |by| {
                    format!("The block must give one condition, and {}", excess(by))
                });
                stack.push(Value::Of(Type::Bool), place);
            }
            Control::Try => {
                let [body] =
                    self.within(Context { is_tried: true, ..self.context }, |it| it.bodies(word, stack));
                if body.takers.len() > stack.items.len() {
                    stack.lose();
                }
                stack.append(body.join(Stack::default()).0);
                stack.push(Value::Of(Type::Number), place);
            }
            Control::Collect => {
                let [mut body] = self
                    .within(Context { allows_any_depth: true, ..self.context }, |it| it.bodies(word, stack));
                let depth = body.depth();
                body.items.truncate(depth.taken);
                (body.is_lost, body.doubt) = (depth.taken > 0 && !depth.is_certain(), None);
                stack.append(body);
                stack.push(Value::Of(Type::Block), place);
            }
            Control::Return | Control::Break | Control::Continue => {
                self.store(word.literals, stack);
                let exit = Exit { control, place, depth: stack.depth() };
                stack.exits.extend(Some(exit).filter(|_| !stack.is_dead));
                stack.is_dead = true;
            }
            Control::Increase | Control::Decrease | Control::Grab | Control::Format => {
                self.store(word.literals, stack);
                let top = stack.pop(place);
                self.take_more(control, word, top, stack);
            }
            _ => self.repeat(control, name, word, stack),
        }
    }

    /// The words that run no block, given the value that was on top.
    fn take_more(&mut self, control: Control, word: Use<'a>, top: Item<'a>, stack: &mut Stack<'a>) {
        let Use { name, place, .. } = word;
        match (control, top.value) {
            (Control::Grab, Value::Number(down)) if (0.0..MOST_VALUES as f64).contains(&down) => {
                let items = stack.take(down as usize + 1, place);
                self.pass.addresses.note_copies(&items[..1]);
                items.iter().for_each(|item| stack.push(item.value, item.place));
                stack.push(items[0].value, place);
            }
            (Control::Grab, _) => {
                self.pass.addresses.are_untracked = true;
                stack.push(Value::Unknown, place);
            }
            (Control::Format, last) if !matches!(last, Value::Text(_)) && has_early_template(stack) => {
                let error = Error::new("format: The template is below its values")
                    .hint(r#"the template comes last: write `x @ "{}" format`, not `"{}" x @ format`"#);
                match last.type_of() {
                    // It may be a template, and the string with holes only one of its values.
                    None | Some(Type::String) => self.warn(place, error),
                    Some(_) => self.error(place, error),
                }
                stack.lose();
                stack.push(Value::Of(Type::String), place);
            }
            (Control::Format, template) => {
                self.expect(name, place, top, Type::String);
                match if let Value::Text(text) = template {
                    Format::holes(text).map_err(Some)
                } else {
                    Err(None)
                } {
                    Ok(holes) => {
                        stack.take(holes, place).iter().for_each(|it| self.refuse_address(name, it.value))
                    }
                    Err(fault) => {
                        self.refuse(name, place, fault);
                        stack.lose();
                    }
                }
                stack.push(Value::Of(Type::String), place);
            }
            _ => match (stack.pop(place), top.value) {
                (Item { value: Value::Number(_), .. }, Value::Variable(..)) => {
                    self.address_comes_first(name, place)
                }
                (address, _) => {
                    self.expect(name, place, address, Type::Address);
                    self.expect(name, place, top, Type::Number);
                }
            },
        }
    }

    pub fn take_as(&mut self, name: &str, place: Place, wanted: Type, stack: &mut Stack<'a>) {
        let item = stack.pop(place);
        if !stack.is_dead {
            self.expect(name, place, item, wanted);
        }
    }

    /// What each of the blocks that a word takes does, deepest first. Only a literal's can be known.
    pub fn bodies<const COUNT: usize>(&mut self, word: Use<'a>, stack: &mut Stack<'a>) -> [Stack<'a>; COUNT] {
        let (stored, literals) = word.literals.split_at(word.literals.len().saturating_sub(COUNT));
        self.store(stored, stack);
        let computed = COUNT - literals.len();
        (0..computed).for_each(|_| self.take_as(word.name, word.place, Type::Block, stack));
        std::array::from_fn(|index| match index.checked_sub(computed) {
            Some(index) => self.block(literals[index].block().unwrap_or_default()),
            None => Stack { is_lost: true, ..Stack::default() },
        })
    }

    fn branch(
        &mut self,
        word: Use<'a>,
        [first, second]: [Stack<'a>; 2],
        stack: &mut Stack<'a>,
        fault: impl Fn(isize) -> String,
    ) {
        self.take_as(word.name, word.place, Type::Bool, stack);
        stack.append(self.meet(first, second, word.place, |by| format!("{}: {}", word.name, fault(by))));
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
        let returns: Vec<Exit> = end.exits.extract_if(.., |exit| exit.control == Control::Return).collect();
        self.refuse_exits(&end);
        end.exits.clear();
        returns.into_iter().fold(end, |end, exit| {
            let fault = |by| format!("return: Compared with the word's other paths, it {}", excess(by));
            self.meet(end, Stack::with_depth(exit.depth, exit.place), exit.place, fault)
        })
    }

    pub fn refuse_exits(&mut self, end: &Stack<'a>) {
        for exit in &end.exits {
            let message = match exit.control {
                Control::Return => "return: Not inside a word",
                Control::Break => "break: Not inside a loop",
                _ => "continue: Not inside a loop",
            };
            self.error(exit.place, Error::new(message));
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
                self.error(
                    word.place,
                    Error::new("let: Its names must be written just before it, as in `[ x: y: ] let`"),
                );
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
