//! Which built-in words a program may hide by defining their names.
//!
//! Code is lowered with each name's meaning built in. A definition throws that code away, but what is
//! already running carries on with it. In `go: [ setup lerp @ ] con`, `setup` may make `lerp` a variable
//! after `go` has begun. So each use of a word that *may* be hidden asks, when it is reached, whether it has
//! been. That is slower, so the question here is for how few words it can be.
//!
//! Each block is followed with only its symbols known, to see what every `con`, `var` and `val` is given for
//! a name. Where that can't be seen inside a block, the name may be any symbol that the program has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::control::{Control, Course, Definer};
use crate::vm::compile::dictionary::is_reserved;
use crate::vm::compile::program::{Name, Program};
use crate::vm::compile::template::{Element, Token};
use crate::vm::compile::word::{Action, Rule, Word};
use crate::vm::data::value::Value;

/// What all the code that has been loaded shows.
#[derive(Default)]
pub struct Hiding {
    /// The names that are seen to be given to a defining word.
    defined: FxHashSet<Name>,
    /// Those of them that only ever push one value, and those that may do anything else.
    values: FxHashSet<Name>,
    words: FxHashSet<Name>,
    /// Every symbol that is written, or that `to-symbol` makes from a literal.
    symbols: FxHashSet<Name>,
    /// Some block defines a name that can't be seen.
    defines_any_symbol: bool,
    /// `to-symbol` is given a string that can't be seen.
    makes_any_symbol: bool,
}

/// A value on the stack, if it is a literal.
type Slot = Option<Value>;

/// The stack of one block.
#[derive(Default)]
struct Stack {
    slots: Vec<Slot>,
    /// The symbols that were on it when a word with an unknown effect ran.
    buried: Vec<Name>,
}

impl Stack {
    fn pop(&mut self) -> Slot {
        self.slots.pop().flatten()
    }

    fn lose(&mut self) {
        self.buried.extend(self.slots.drain(..).flatten().filter_map(Value::as_symbol));
    }
}

impl Hiding {
    pub fn may_hide(&self, name: Name, text: &str) -> bool {
        let is_computed = self.defines_any_symbol && (self.makes_any_symbol || self.symbols.contains(&name));
        (is_computed || self.defined.contains(&name)) && !is_reserved(text)
    }

    /// Takes in some top-level code.
    pub fn learn(&mut self, program: &Program, top_level: &[Token]) {
        let builtins = program.builtins.iter().copied().collect();
        let mut reader = Reader { hiding: self, program, builtins, blocks: Vec::new() };
        reader.follow(top_level, true);
        while let Some(tokens) = reader.blocks.pop() {
            reader.follow(tokens, false);
        }
    }
}

struct Reader<'a> {
    hiding: &'a mut Hiding,
    program: &'a Program,
    builtins: FxHashMap<Name, &'static Word>,
    /// The blocks that are still to be followed.
    blocks: Vec<&'a [Token]>,
}

impl Reader<'_> {
    fn follow(&mut self, tokens: &[Token], is_top_level: bool) {
        let (program, mut stack) = (self.program, Stack::default());
        program.visit_scopes(tokens, |index, element, is_bound| match element {
            Element::Constant(value) => {
                self.hiding.symbols.extend(value.as_symbol());
                stack.slots.push(Some(value));
            }
            Element::Nested(template) => {
                // The names of a `let` are never values.
                if !tokens.get(index + 1).is_some_and(|next| next.is_word(program.known.r#let)) {
                    self.blocks.push(&program.template(template).tokens);
                }
                stack.slots.push(None);
            }
            Element::Word(name, _) if is_bound(name) || self.is_value(name) => stack.slots.push(None),
            Element::Word(name, _) => match self.builtins.get(&name) {
                Some(Word {
                    action: Action::Control(Control { course: Course::Define(definer), .. }),
                    ..
                }) => {
                    self.define(*definer, &mut stack, is_top_level);
                }
                Some(word) if !self.hiding.defined.contains(&name) => self.apply(word, &mut stack),
                _ => stack.lose(),
            },
        });
    }

    fn is_value(&self, name: Name) -> bool {
        self.hiding.values.contains(&name)
            && !self.hiding.words.contains(&name)
            && !self.builtins.contains_key(&name)
    }

    fn apply(&mut self, word: &Word, stack: &mut Stack) {
        let Some((takes, gives)) = word.counts() else { return stack.lose() };
        let mut taken: Vec<Slot> = (0..takes).map(|_| stack.pop()).collect();
        taken.reverse();
        match (&word.action, word.rule) {
            (Action::Shuffle(_, order), _) => {
                stack.slots.extend(order.iter().map(|&it| taken[usize::from(it)]))
            }
            (_, Rule::MakesSymbol) => {
                let text = taken[0].and_then(Value::as_literal).map(|text| self.program.name(text));
                // A name that nothing has used is no built-in word's.
                let name = text.and_then(|text| self.program.find(text.strip_suffix(':').unwrap_or(text)));
                self.hiding.makes_any_symbol |= text.is_none();
                self.hiding.symbols.extend(name);
                stack.slots.push(name.map(Value::symbol));
            }
            _ => stack.slots.extend(std::iter::repeat_n(None, gives)),
        }
    }

    fn define(&mut self, definer: Definer, stack: &mut Stack, is_top_level: bool) {
        let (value, below) = (stack.pop(), stack.pop());
        let mut name = below.and_then(Value::as_symbol);
        if name.is_none() {
            // `var` may be given a name alone.
            name = value.and_then(Value::as_symbol).filter(|_| definer == Definer::Var);
            // Games often have `hero: make-hero val` at the top level, where only a waiting task could be running.
            self.hiding.defines_any_symbol |= !is_top_level || (name.is_none() && stack.buried.is_empty());
            self.hiding.defined.extend(stack.buried.drain(..));
        }
        self.hiding.defined.extend(name);
        let is_value = definer != Definer::Con || value.is_some();
        if is_value { &mut self.hiding.values } else { &mut self.hiding.words }.extend(name);
    }
}

#[cfg(test)]
mod tests {
    use crate::vm::compile::program::Program;
    use crate::{Cart, Language};

    /// The built-in words whose uses are slower until they are hidden.
    fn hideable(cart: &Cart) -> Vec<&'static str> {
        let program = Program::new(crate::words::all());
        program.load(&cart.built.contents, &[]).unwrap();
        let slower = program.builtins.iter().filter(|(name, _)| program.may_hide(*name));
        slower.map(|(_, word)| word.name()).collect()
    }

    #[test]
    fn only_names_that_may_be_defined_are_slower() {
        for (source, names) in [
            ("t: [ max: 3 line: 4 ] val  top: t max: get con  f: [ [ min: ] let ] con  hero: f val", &[][..]),
            ("w: 8 con  setup: [ size: w 2 * con  time: 0 var ] con  [ max: 3 ] drop", &["time"]),
            ("def: [ 0 var ] con  max: def  \"min\" to-symbol def", &["min", "max"]),
        ] {
            assert_eq!(hideable(&Cart::from_source(source, Language::XForth).unwrap()), names, "{source}");
        }
    }

    #[test]
    fn no_bundled_game_is_slower() {
        for rom in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/roms")).unwrap().flatten() {
            let Ok(cart) = Cart::open(rom.path()) else { continue };
            assert_eq!(hideable(&cart), [""; 0], "{rom:?}");
        }
    }
}
