//! The entries that a game adds to the players' menu.

use crate::limits;
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::{BlockId, Value};
use crate::vm::engine::flow::{Flow, done};

const WORD: &str = "menu-item";

/// What choosing an entry calls.
#[derive(Clone, Copy)]
pub enum Action {
    Block(BlockId),
    /// A word of a language with its own dictionary, and how that language calls one.
    Token(i64, fn(&mut Vm, i64) -> Outcome<Flow>),
}

#[derive(Clone)]
struct Item {
    text: String,
    action: Action,
    is_from_set_up: bool,
}

#[derive(Clone, Default)]
pub struct MenuItems {
    items: Vec<Item>,
    /// The entries that top-level code left, whatever play has done with them since.
    set_up_texts: Vec<String>,
}

impl MenuItems {
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.items.iter().map(|item| item.text.as_str())
    }

    pub(super) fn values(&self) -> impl Iterator<Item = Value> {
        self.items.iter().filter_map(|item| match item.action {
            Action::Block(block) => Some(Value::block(block)),
            Action::Token(..) => None,
        })
    }

    /// Takes on what a reload's top-level code has `made`, and keeps what play has added or removed. A token
    /// may mean another word in the new code, so a language that has them starts its menu afresh.
    pub(super) fn follow_edits(&mut self, made: Self) {
        if self.items.iter().any(|item| matches!(item.action, Action::Token(..))) {
            *self = Self::default();
        }
        self.items.retain(|item| !item.is_from_set_up || made.set_up_texts.contains(&item.text));
        for (position, new) in made.items.into_iter().enumerate() {
            let count = self.items.len();
            match self.items.iter_mut().find(|item| item.text == new.text) {
                Some(item) if item.is_from_set_up => *item = new,
                None if !self.set_up_texts.contains(&new.text) && count < limits::MENU_ITEMS => {
                    self.items.insert(position.min(count), new);
                }
                _ => {}
            }
        }
        self.set_up_texts = made.set_up_texts;
    }
}

impl Vm {
    /// Adds an entry, changes what one with the same text does, or with no action removes it.
    pub fn set_menu_item(&mut self, text: &str, action: Option<Action>) -> Outcome {
        let text: String = text.chars().take(limits::MENU_ITEM_CHARACTERS).collect();
        let (is_from_set_up, menu) = (self.state.record.is_setting_up(), &mut self.state.held.menu);
        let position = menu.items.iter().position(|item| item.text == text);
        match (action.map(|action| Item { text, action, is_from_set_up }), position) {
            (Some(item), Some(position)) => menu.items[position] = item,
            (Some(item), None) if menu.items.len() < limits::MENU_ITEMS => menu.items.push(item),
            (Some(_), None) => {
                let message = format!("Too many entries in the menu, the limit is {}", limits::MENU_ITEMS);
                return Err(Fault::new(Cause::Limit, message));
            }
            (None, Some(position)) => drop(menu.items.remove(position)),
            (None, None) => {}
        }
        if is_from_set_up {
            menu.set_up_texts = menu.texts().map(str::to_owned).collect();
        }
        Ok(())
    }

    /// Begins a frame: calls the entry that the player has chosen, if there is one.
    pub(super) fn call_chosen_item(&mut self) -> Outcome<Flow> {
        let chosen = self.machine.devices.input.take_menu_item();
        let Some(&Item { action, .. }) = chosen.and_then(|index| self.state.held.menu.items.get(index))
        else {
            return Ok(Flow::Done);
        };
        let depth = self.stacks.data.len();
        let called = self.as_callback(WORD, |vm| match action {
            Action::Block(block) => vm.call_block(block),
            Action::Token(token, call) => call(vm, token),
        });
        self.then(called, move |vm| done(vm.check_balance(WORD, None, depth)))
    }
}
