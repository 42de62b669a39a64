//! The words that run a block many times, over numbers and over lists.

use super::stack::{Depth, Doubt, Exit, Stack, Value, excess};
use super::walk::{Checker, Use};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::control::Exit::{Break, Continue, Return};
use crate::vm::compile::control::Turn;
use crate::vm::compile::native::Kind;
use crate::vm::compile::word::Word;

impl<'a> Checker<'a> {
    pub fn repeat(&mut self, builtin: &'static Word, form: Turn, word: Use<'a>, stack: &mut Stack<'a>) {
        let (name, place, [body]) = (builtin.name(), word.place, self.bodies(word, stack));
        self.take_below_blocks(builtin, 1, place, stack);
        let mut turn = Stack::default();
        form.offers.iter().for_each(|&kind| turn.push(Value::of_kind(kind), place));
        turn.append(body);
        if let Some(answer) = form.answer {
            self.take_kind(name, place, answer, &mut turn);
            self.refuse_more_answers(name, place, &mut turn);
        }
        // The answer so far stays on the stack, so an exit leaves it there too.
        for exit in turn.exits.iter_mut().filter(|exit| form.carries_answer && exit.kind != Return) {
            exit.depth = exit.depth.then(Depth { taken: 1, ..Depth::default() });
        }
        stack.append(self.turns(name, place, turn, Stack::default()));
    }

    pub fn repeat_forever(&mut self, builtin: &'static Word, word: Use<'a>, stack: &mut Stack<'a>) {
        let ([body], end) = (self.bodies(word, stack), Stack { is_dead: true, ..Stack::default() });
        stack.append(self.turns(builtin.name(), word.place, body, end));
    }

    pub fn repeat_while(&mut self, builtin: &'static Word, word: Use<'a>, stack: &mut Stack<'a>) {
        let [mut turn, body] = self.bodies(word, stack);
        self.take_kind(word.name, word.place, Kind::Bool, &mut turn);
        let end = Stack { exits: Vec::new(), ..turn.clone() };
        turn.append(body);
        stack.append(self.turns(builtin.name(), word.place, turn, end));
    }

    fn refuse_more_answers(&mut self, name: &str, place: Place, turn: &mut Stack<'a>) {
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
            std::mem::take(&mut turn.exits).into_iter().partition(|exit| exit.kind == Return);
        let never_ends = end.is_dead && returns.is_empty() && exits.iter().all(|exit| exit.kind != Break);
        for Exit { kind, place, depth, .. } in exits {
            let (path, change) = (Stack::with_depth(depth, place), depth.change() - end.depth().change());
            if kind == Continue {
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
