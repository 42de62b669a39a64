//! Bytecode as nested blocks, with each name from `let` or `with` tied to where it is bound.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stack::Value;
use crate::cart::code::Opcode;
use crate::cart::{AssetKind, Contents, Place};
use crate::vm::data::value::Type;

pub struct Node<'a> {
    pub element: Element<'a>,
    pub place: Place,
}

pub enum Element<'a> {
    Constant(Value<'a>),
    /// A name, with the documentation that stands before it.
    Word(&'a str, Option<&'a str>),
    /// A name that the symbol at this place binds.
    Bound(Place),
    Block(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
    pub fn block(&self) -> Option<&[Self]> {
        if let Element::Block(nodes) = &self.element { Some(nodes) } else { None }
    }

    pub fn word(&self) -> Option<&'a str> {
        if let Element::Word(name, _) = self.element { Some(name) } else { None }
    }

    /// The names in a block like `[ a: b: ]`.
    pub fn names(&self) -> Option<Vec<(&'a str, Place)>> {
        let name = |node: &Self| match node.element {
            Element::Constant(Value::Symbol(name)) => Some((name, node.place)),
            _ => None,
        };
        self.block()?.iter().map(name).collect()
    }
}

/// Whether a word is among some code, however deep in its blocks.
pub fn mentions(nodes: &[Node], word: &str) -> bool {
    nodes.iter().any(|node| node.word() == Some(word) || node.block().is_some_and(|it| mentions(it, word)))
}

#[derive(Default)]
pub struct Tree<'a> {
    pub top_level: Vec<Node<'a>>,
    /// Where each symbol is written.
    pub symbols: FxHashMap<&'a str, Vec<Place>>,
    /// The maps and other files that may hold keys.
    files: Vec<&'a [u8]>,
    texts: FxHashSet<&'a str>,
    /// Every name that `let` or `with` binds, and the places of those that are used.
    pub binders: Vec<(&'a str, Place)>,
    pub used_binders: FxHashSet<Place>,
    /// Some image has frames, and so may serve as a sheet.
    pub has_frames: bool,
}

/// For each name, where it is bound, innermost last. A binding at the top level ends with its file.
type Scope<'a> = FxHashMap<&'a str, Vec<(Place, bool)>>;

impl<'a> Tree<'a> {
    /// The code of several carts, one after another. Each one's files are numbered on from the last's.
    pub fn of(carts: &[&'a Contents]) -> Self {
        let (mut tree, mut nodes, mut first_file) = (Self::default(), Vec::new(), 0);
        for cart in carts {
            tree.read(cart, first_file, &mut nodes);
            first_file += cart.files.len() as u32;
            let holds_keys = |kind| matches!(kind, AssetKind::Map | AssetKind::Text | AssetKind::Bytes);
            let assets = cart.assets.iter().filter(|asset| holds_keys(asset.kind));
            tree.files.extend(assets.flat_map(|asset| [&asset.bytes[..], &asset.extension[..]]));
            tree.has_frames |=
                cart.assets.iter().any(|it| it.kind == AssetKind::Image && !it.extension.is_empty());
        }
        tree.bind(&mut nodes, &mut Scope::default(), true);
        Self { top_level: nodes, ..tree }
    }

    /// Whether the name is written as a symbol, or as a string where those can become symbols.
    pub fn spells(&self, name: &str, counts_strings: bool) -> bool {
        self.symbols.contains_key(name) || (counts_strings && self.texts.contains(name))
    }

    /// Whether a key is in a string or a file, from which a table may be made.
    pub fn spells_elsewhere(&self, key: &str) -> bool {
        let is_in_file = |file: &&[u8]| file.windows(key.len()).any(|bytes| bytes == key.as_bytes());
        self.texts.contains(key) || self.files.iter().any(is_in_file)
    }

    fn read(&mut self, cart: &'a Contents, first_file: u32, nodes: &mut Vec<Node<'a>>) {
        let string = |index: u32| cart.strings[index as usize].as_str();
        let (mut enclosing, mut doc) = (Vec::new(), None);
        for instruction in &cart.code {
            let mut place = Place { file: first_file + instruction.place.file, ..instruction.place };
            let element = match instruction.opcode {
                Opcode::Open => {
                    enclosing.push((std::mem::take(nodes), place));
                    continue;
                }
                Opcode::Doc(text) => {
                    doc = Some(string(text));
                    continue;
                }
                Opcode::Close => {
                    let (outer, start) = enclosing.pop().unwrap_or_default();
                    place = start;
                    Element::Block(std::mem::replace(nodes, outer))
                }
                Opcode::Number(number) => Element::Constant(Value::Number(number)),
                Opcode::Bool(_) => Element::Constant(Value::Of(Type::Bool)),
                Opcode::Undefined => Element::Constant(Value::Of(Type::Undefined)),
                Opcode::Text(text) => {
                    self.texts.insert(string(text).trim_end_matches(':'));
                    Element::Constant(Value::Text(string(text)))
                }
                Opcode::Symbol(name) => {
                    self.symbols.entry(string(name)).or_default().push(place);
                    Element::Constant(Value::Symbol(string(name)))
                }
                Opcode::Word(name) => Element::Word(string(name), doc.take()),
            };
            nodes.push(Node { element, place });
        }
    }

    fn bind(&mut self, nodes: &mut [Node<'a>], scope: &mut Scope<'a>, is_top_level: bool) {
        let mut by_let = Vec::new();
        for index in 0..nodes.len() {
            let is_followed_by = |word| nodes.get(index + 1).and_then(Node::word) == Some(word);
            let is_body = nodes[index].block().is_some() && is_followed_by("with");
            let is_let = nodes[index].word() == Some("let");
            let names = index.checked_sub(1).filter(|_| is_body || is_let).and_then(|it| nodes[it].names());
            let names = names.unwrap_or_default();
            for &(name, place) in &names {
                scope.entry(name).or_default().push((place, is_let && is_top_level));
                self.binders.push((name, place));
            }
            let Node { element, place } = &mut nodes[index];
            match element {
                Element::Block(inside) => self.bind(inside, scope, false),
                Element::Word(name, _) if !is_let => {
                    let mut bindings = scope.get(name).into_iter().flatten().rev();
                    if let Some(&(binder, _)) = bindings.find(|(at, ends)| !ends || at.file == place.file) {
                        self.used_binders.insert(binder);
                        *element = Element::Bound(binder);
                    }
                }
                _ => {}
            }
            if is_let { by_let.extend(names) } else { unbind(&names, scope) }
        }
        unbind(&by_let, scope);
    }
}

fn unbind<'a>(names: &[(&'a str, Place)], scope: &mut Scope<'a>) {
    for (name, _) in names {
        scope.get_mut(name).and_then(Vec::pop);
    }
}
