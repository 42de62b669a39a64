//! The shape of a program: its definitions, labels and `if`s.

use rustc_hash::FxHashSet;

use super::words;
use crate::cart::Place;
use crate::lang::plain::Token;
use crate::lang::scanner::Mistake;

#[derive(Clone, Copy)]
pub enum Item<'a> {
    /// A number or a name, with `if`, `else` and `then` properly nested.
    Token(&'a Token<'a>),
    /// The name after an `@`.
    Label(&'a str),
}

#[derive(Default)]
pub struct Body<'a> {
    /// The top level has none.
    pub name: Option<&'a Token<'a>>,
    pub items: Vec<Item<'a>>,
    /// Each `if` that is open, and whether it has had its `else`.
    open: Vec<(Place, bool)>,
}

impl<'a> Body<'a> {
    fn add(&mut self, token: &'a Token<'a>) -> Result<(), Mistake> {
        match (&*token.text, self.open.last_mut()) {
            ("if", _) => self.open.push((token.place, false)),
            ("else", Some((_, has_else @ false))) => *has_else = true,
            ("else", Some(_)) => return Err(Mistake::new(token.place, "Unmatched else, this if has one")),
            ("then", Some(_)) => drop(self.open.pop()),
            (word @ ("else" | "then"), None) => {
                return Err(Mistake::new(token.place, format!("Unmatched {word}, no if is open")));
            }
            _ => {}
        }
        self.items.push(Item::Token(token));
        Ok(())
    }

    fn finish(self) -> Result<Self, Mistake> {
        match self.open.last() {
            Some(&(place, _)) => Err(Mistake::unclosed("if", "then", place)),
            None => Ok(self),
        }
    }
}

/// Each definition, and last the top level. `is_taken` knows the names from earlier entries at the prompt.
pub fn bodies<'a>(
    tokens: &'a [Token<'a>],
    is_taken: &dyn Fn(&str) -> bool,
) -> Result<Vec<Body<'a>>, Mistake> {
    let (mut bodies, mut top_level, mut definition) = (Vec::new(), Body::default(), None::<Body>);
    let mut names = FxHashSet::default();
    let mut tokens = tokens.iter();
    while let Some(token) = tokens.next() {
        let mut new_name = || {
            let missing = || Mistake::new(token.place, format!("{}: A name must follow it", token.text));
            let name = tokens.next().ok_or_else(|| Mistake { is_unfinished: true, ..missing() })?;
            let why = match &*name.text {
                text if text.parse::<i64>().is_ok() => "A number can't be a name",
                text if words::is_reserved(text) => "Already defined, as a built-in word",
                text if is_taken(text) || !names.insert(text) => {
                    "Already defined, and words and labels are unique"
                }
                _ => return Ok(name),
            };
            Err(Mistake::new(name.place, format!("{}: {why}", name.text)))
        };
        match &*token.text {
            ":" if definition.is_some() => {
                return Err(Mistake::new(
                    token.place,
                    "Definitions don't nest, a ; is missing before this one",
                ));
            }
            ":" => definition = Some(Body { name: Some(new_name()?), ..Body::default() }),
            ";" => {
                let unmatched = || Mistake::new(token.place, "Unmatched ;, no definition is open");
                let finished = definition.take().ok_or_else(unmatched)?.finish();
                bodies.push(finished.map_err(|mistake| Mistake { is_unfinished: false, ..mistake })?);
            }
            "@" => definition.as_mut().unwrap_or(&mut top_level).items.push(Item::Label(&new_name()?.text)),
            _ => definition.as_mut().unwrap_or(&mut top_level).add(token)?,
        }
    }
    if let Some(name) = definition.and_then(|body| body.name) {
        return Err(Mistake::unclosed("definition", ';', name.place));
    }
    bodies.push(top_level.finish()?);
    Ok(bodies)
}
