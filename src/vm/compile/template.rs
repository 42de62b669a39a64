//! Templates: blocks as they are written, from which each evaluation makes a fresh block.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::program::{Lines, Name, Program, lock};
use crate::cart::code::Opcode;
use crate::cart::{Contents, Place};
use crate::limits::NAMES_IN_BLOCKS;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TemplateId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    /// A value that is not on the heap.
    Constant(Value),
    /// A name, and the index of its place.
    Word(Name, u32),
    Nested(TemplateId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub element: Element,
    pub place: Place,
}

pub struct Template {
    pub tokens: Vec<Token>,
    /// The names used here or further in that no `let` or `with` here binds, sorted.
    pub free: Vec<Name>,
}

impl Token {
    pub fn is_word(&self, name: Name) -> bool {
        matches!(self.element, Element::Word(word, _) if word == name)
    }
}

impl Program {
    pub fn template(&self, id: TemplateId) -> &Template {
        &self.templates[id.0 as usize]
    }

    pub fn add_template(&self, tokens: Vec<Token>) -> TemplateId {
        let mut free = Vec::new();
        self.visit_scopes(&tokens, |_, element, is_bound| match element {
            Element::Word(name, _) if !is_bound(name) => free.push(name),
            Element::Nested(inner) => {
                free.extend(self.template(inner).free.iter().filter(|&&name| !is_bound(name)))
            }
            _ => {}
        });
        free.sort_unstable();
        free.dedup();
        free.shrink_to_fit();
        TemplateId(self.templates.push(Template { tokens, free }) as u32)
    }

    /// The same for templates that are written alike, wherever they are.
    pub fn digest(&self, id: TemplateId) -> u64 {
        let mut digest = DefaultHasher::new();
        for token in &self.template(id).tokens {
            match token.element {
                Element::Constant(value) => value.hash(&mut digest),
                Element::Word(name, _) => name.hash(&mut digest),
                Element::Nested(inner) => (self.digest(inner), ']').hash(&mut digest),
            }
        }
        digest.finish()
    }

    /// The names in a token like `[ a: b: ]`.
    pub fn binder_names(&self, token: &Token) -> Option<Vec<Name>> {
        let Element::Nested(id) = token.element else { return None };
        let symbol = |token: &Token| match token.element {
            Element::Constant(value) => value.as_symbol(),
            _ => None,
        };
        self.template(id).tokens.iter().map(symbol).collect()
    }

    /// Visits each element with a test of whether a `let` or `with` among these tokens binds a name there.
    pub fn visit_scopes(
        &self,
        tokens: &[Token],
        mut visit: impl FnMut(usize, Element, &dyn Fn(Name) -> bool),
    ) {
        let mut by_let = FxHashSet::default();
        for (index, token) in tokens.iter().enumerate() {
            let names_before = || self.binder_names(tokens.get(index.checked_sub(1)?)?);
            let is_body = matches!(token.element, Element::Nested(_))
                && tokens.get(index + 1).is_some_and(|next| next.is_word(self.known.with));
            let by_with: FxHashSet<Name> =
                is_body.then(names_before).into_iter().flatten().flatten().collect();
            visit(index, token.element, &|name| by_let.contains(&name) || by_with.contains(&name));
            if token.is_word(self.known.r#let) {
                by_let.extend(names_before().unwrap_or_default());
            }
        }
    }

    /// Takes in a verified cart, and gives its top-level code. `sources` has each file's path and
    /// text if the cart was built just now.
    pub fn load(&self, cart: &Arc<Contents>, sources: &[(String, Arc<str>)]) -> Outcome<Vec<Token>> {
        self.carts.push(cart.clone());
        let add_file = |(index, name): (usize, &String)| match sources.get(index) {
            Some((path, text)) => self.add_file(path.clone(), Lines::Text(text.clone())),
            None => self.add_file(name.clone(), Lines::Rebuilt(cart.clone(), index as u32)),
        };
        let files: Vec<u32> = cart.files.iter().enumerate().map(add_file).collect();
        let names = cart.strings.iter().map(|text| self.intern(text)).collect::<Outcome<Vec<Name>>>()?;
        let mut enclosing = Vec::new();
        let mut tokens = Vec::new();
        let (mut doc, mut free_names) = (None, 0);
        for instruction in &cart.code {
            let mut place = Place { file: files[instruction.place.file as usize], ..instruction.place };
            let element = match instruction.opcode {
                Opcode::Open => {
                    enclosing.push((std::mem::take(&mut tokens), place));
                    continue;
                }
                Opcode::Doc(text) => {
                    doc = Some(names[text as usize]);
                    continue;
                }
                Opcode::Close => {
                    let (outer, start) = enclosing.pop().unwrap_or_default();
                    place = start;
                    let template = self.add_template(std::mem::replace(&mut tokens, outer));
                    free_names += self.template(template).free.len();
                    if free_names > NAMES_IN_BLOCKS {
                        let message = format!("The blocks use over the limit of {NAMES_IN_BLOCKS} names");
                        return Err(Fault::new(Cause::Limit, message));
                    }
                    Element::Nested(template)
                }
                Opcode::Number(number) => Element::Constant(Value::number(number)),
                Opcode::Bool(truth) => Element::Constant(Value::bool(truth)),
                Opcode::Undefined => Element::Constant(Value::UNDEFINED),
                Opcode::Symbol(name) => Element::Constant(Value::symbol(names[name as usize])),
                Opcode::Text(text) => Element::Constant(Value::literal(names[text as usize])),
                Opcode::Word(name) => {
                    let index = self.places.push(place) as u32;
                    if let Some(doc) = doc.take() {
                        lock(&self.docs).insert(index, doc);
                    }
                    Element::Word(names[name as usize], index)
                }
            };
            tokens.push(Token { element, place });
        }
        lock(&self.hiding).learn(self, &tokens);
        self.top_levels.push(tokens.clone());
        Ok(tokens)
    }
}
