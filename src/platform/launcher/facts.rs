//! What the menu is told, and how that becomes X-Forth tables.

use std::sync::Arc;

use super::Source;
use super::pictures::Pictures;
use crate::machine::graphics::Image;
use crate::vm::Vm;
use crate::vm::data::value::Value;
use crate::{Cart, Error};

/// More of a cart's text than the menu has room for.
const LONGEST_TEXT: usize = 200;

pub struct News {
    /// The cart's place on the shelf, from 0.
    pub place: usize,
    pub fact: Fact,
}

pub enum Fact {
    /// The first news of each place, and the places come in order.
    Found(Source),
    /// Keys of the cart's table, with their text.
    Described(Vec<(&'static str, String)>),
    Pictured(Pictures),
    Played,
}

impl Fact {
    pub fn details(cart: &Cart) -> Self {
        let details = &cart.contents().details;
        Self::Described(vec![
            ("title", one_line(cart.title())),
            ("author", one_line(&details.author)),
            ("language", details.language.name().to_owned()),
            ("profile", details.profile.to_string()),
        ])
    }

    /// The cart can't be loaded.
    pub fn damaged(error: &Error) -> Self {
        let message = error.message();
        let after_name = message.to_ascii_lowercase().find(".xfb: ").map_or(0, |at| at + ".xfb: ".len());
        Self::Described(vec![("damage", one_line(&message[after_name..]))])
    }

    /// The cart loads, but didn't get as far as its picture.
    pub fn trouble(error: &Error) -> Self {
        Self::Described(vec![("trouble", one_line(error.message()))])
    }

    fn pairs(&self, vm: &mut Vm) -> Vec<(&'static str, Value)> {
        let heap = &mut vm.heap;
        match self {
            Self::Found(Source::Bundled(name)) => vec![("title", heap.new_string(one_line(name)))],
            Self::Found(Source::File(path)) => {
                let name = heap.new_string(one_line(&path.to_string_lossy()));
                vec![("title", name), ("file", name)]
            }
            Self::Described(texts) => {
                texts.iter().map(|(key, text)| (*key, heap.new_string(text.clone()))).collect()
            }
            Self::Pictured(Pictures { whole, label }) => {
                let mut handle =
                    |image: &Arc<Image>| heap.new_resource(Arc::clone(image), Vec::new()).value();
                vec![("picture", handle(whole)), ("label", handle(label))]
            }
            Self::Played => vec![("played", Value::TRUE)],
        }
    }
}

fn one_line(text: &str) -> String {
    text.chars().take(LONGEST_TEXT).map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// Makes the menu's list as long as `all`. Before its top-level code has run, it has no list to fill.
pub fn deliver(all: &[News], menu: &mut Vm) -> Option<()> {
    let list = menu.variable_named("news")?.as_block()?;
    let missing = all.get(menu.heap.items(list).len()..).filter(|missing| !missing.is_empty())?;
    let mut tables = menu.heap.items(list).to_vec();
    for news in missing {
        let mut table = Vec::new();
        for (key, value) in
            news.fact.pairs(menu).into_iter().chain([("place", menu.number(news.place as f64))])
        {
            table.extend([Value::symbol(menu.program.intern(key).ok()?), value]);
        }
        tables.push(Value::block(menu.heap.adopt_block(table)));
    }
    let list = Value::block(menu.heap.adopt_block(tables));
    *menu.variable_named("news")? = list;
    Some(())
}
