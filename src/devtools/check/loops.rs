//! The words that run a block many times, over numbers and over lists.

use super::stack::{Depth, Doubt, Exit, Stack, Value, excess};
use super::walk::{Checker, Use};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::expand::Control;
use crate::vm::data::value::Type;

const NUMBER: Value = Value::Of(Type::Number);
const LIST: Value = Value::Of(Type::Block);

/// How a loop that counts, or goes through a list, uses the stack.
struct Form {
    /// What it takes from below its block, from the top down.
    takes: &'static [Type],
    /// What each turn starts with.
    offers: &'static [Value<'static>],
    /// Each turn ends by taking a value from the block.
    wants_answer: bool,
    gives: Option<Value<'static>>,
}

fn form_of(control: Control) -> Form {
    let counting = |takes, offers| Form { takes, offers, wants_answer: false, gives: None };
    let asking = |gives| Form { takes: &[Type::Block], offers: &[Value::Unknown], wants_answer: true, gives };
    match control {
        Control::Times => counting(&[Type::Number], &[]),
        Control::Loop => counting(&[Type::Number; 2], &[NUMBER]),
        Control::LoopBy => counting(&[Type::Number; 3], &[NUMBER]),
        Control::Each => counting(&[Type::Block], &[Value::Unknown]),
        Control::EachIndex => counting(&[Type::Block], &[Value::Unknown, NUMBER]),
        Control::Fold => Form { offers: &[Value::Unknown; 2], ..asking(Some(Value::Unknown)) },
        Control::Find => asking(Some(Value::Unknown)),
        Control::Any => asking(Some(Value::Of(Type::Bool))),
        Control::Keep => asking(None),
        _ => asking(Some(LIST)),
    }
}

impl<'a> Checker<'a> {
    pub fn repeat(&mut self, control: Control, name: &'static str, word: Use<'a>, stack: &mut Stack<'a>) {
        let place = word.place;
        let mut turn = Stack::default();
        match control {
            Control::Forever => {
                let [body] = self.bodies(word, stack);
                stack.append(self.turns(name, place, body, Stack { is_dead: true, ..turn }));
            }
            Control::While => {
                let [mut condition, body] = self.bodies(word, stack);
                self.take_as(name, place, Type::Bool, &mut condition);
                let end = Stack { exits: Vec::new(), ..condition.clone() };
                condition.append(body);
                stack.append(self.turns(name, place, condition, end));
            }
            _ => {
                let (form, [body]) = (form_of(control), self.bodies(word, stack));
                if control == Control::Fold {
                    stack.pop(place);
                }
                form.takes.iter().for_each(|&wanted| self.take_as(name, place, wanted, stack));
                form.offers.iter().for_each(|&value| turn.push(value, place));
                turn.append(body);
                if form.wants_answer {
                    self.take_answer(control, name, place, &mut turn);
                }
                stack.append(self.turns(name, place, turn, Stack::default()));
                form.gives.into_iter().for_each(|value| stack.push(value, place));
            }
        }
    }

    fn take_answer(&mut self, control: Control, name: &str, place: Place, turn: &mut Stack<'a>) {
        match control {
            Control::Map | Control::SortBy | Control::Fold => _ = turn.pop(place),
            _ => self.take_as(name, place, Type::Bool, turn),
        }
        if control == Control::Fold {
            // The result so far stays on the stack, so an exit leaves it there too.
            turn.exits
                .iter_mut()
                .filter(|exit| exit.control != Control::Return)
                .for_each(|exit| exit.depth = exit.depth.then(Depth { taken: 1, ..Depth::default() }));
        }
        let depth = turn.depth();
        if depth.is_certain() && depth.change() != 0 && !turn.is_dead && !self.context.allows_any_depth {
            let message = format!("{name}: The block must give one value, and {}", excess(depth.change()));
            self.error(place, Error::new(message));
            turn.lose();
        }
    }

    /// What any number of turns do. `end` is the way out that needs no `break`, from the start of a turn.
    fn turns(
        &mut self,
        word: &'static str,
        place: Place,
        mut turn: Stack<'a>,
        mut end: Stack<'a>,
    ) -> Stack<'a> {
        let (returns, exits): (Vec<Exit>, Vec<Exit>) =
            std::mem::take(&mut turn.exits).into_iter().partition(|exit| exit.control == Control::Return);
        let never_ends =
            end.is_dead && returns.is_empty() && exits.iter().all(|exit| exit.control != Control::Break);
        for Exit { control, place, depth } in exits {
            let (path, change) = (Stack::with_depth(depth, place), depth.change() - end.depth().change());
            if control == Control::Continue {
                turn = self.meet(turn, path, place, |by| {
                    format!("continue: Compared with a whole turn, it {}", excess(by))
                });
            } else if change != 0 && depth.is_certain() && end.depth().is_certain() && !end.is_dead {
                end.doubt = Some(Doubt { word: "break", place, change });
            } else if end.doubt.is_none() || depth.is_lost {
                end = end.join(path).0;
            }
        }
        // The turns may have changed every value that they reach.
        let mut depth = if turn.is_dead { Default::default() } else { turn.depth() };
        match depth.change() {
            0 => {}
            _ if !depth.is_certain() => depth.is_lost = true,
            change if never_ends => {
                self.error(place, Error::new(format!("{word}: Each turn {}", excess(change))))
            }
            change => depth.doubt = Some(Doubt { word, place, change }),
        }
        depth.taken = depth.taken.min(depth.given);
        depth.given = depth.taken;
        let mut all = Stack::with_depth(depth, place);
        all.append(Stack { exits: returns, ..end });
        all
    }
}
