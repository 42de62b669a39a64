//! What the menu is told of a cart.

use super::pictures::Pictures;
use crate::console::data::{Data, table};
use crate::{Cart, Error};

/// More of a cart's text than the menu has room for.
const LONGEST_TEXT: usize = 200;

/// Keys for the menu's table of one cart, with their values.
pub struct Fact(Vec<(&'static str, Data)>);

impl Fact {
    /// The first fact of a bundled game.
    pub fn bundled(name: &str) -> Self {
        Self(vec![("title", one_line(name))])
    }

    /// The first fact of a cart in a file.
    pub fn file(name: &str) -> Self {
        Self(vec![("title", one_line(name)), ("file", one_line(name))])
    }

    pub fn details(cart: &Cart) -> Self {
        let details = &cart.contents().details;
        Self(vec![
            ("title", one_line(cart.title())),
            ("author", one_line(&details.author)),
            ("language", one_line(details.language.name())),
            ("profile", one_line(&details.profile.to_string())),
        ])
    }

    pub(super) fn pictured(Pictures { whole, label }: Pictures) -> Self {
        Self(vec![("picture", Data::Image(whole)), ("label", Data::Image(label))])
    }

    /// The cart can't be loaded.
    pub fn damaged(cause: &Error) -> Self {
        Self(vec![("damage", one_line(cause.message()))])
    }

    /// The cart loads, but didn't get as far as its picture.
    pub fn trouble(cause: &Error) -> Self {
        Self(vec![("trouble", one_line(cause.message()))])
    }

    pub(super) fn played() -> Self {
        Self(vec![("played", Data::Bool(true))])
    }

    pub(super) fn table(&self, place: usize) -> Data {
        self.0.iter().fold(table! { "place": place }, |table, (key, value)| table.with(key, value.clone()))
    }
}

fn one_line(text: &str) -> Data {
    let letters = text.chars().take(LONGEST_TEXT);
    Data::Text(letters.map(|letter| if letter.is_control() { ' ' } else { letter }).collect())
}
