//! What each name means, and the rules for defining one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::closure::ClosureId;
use super::program::{Name, Program};
use super::word::Word;
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;

/// The names that a program can't define. The list never grows, even by the name of a new type, because
/// some program may be using any other.
const RESERVED: &str = "+ - * / < > == != . .s drop dup show True False to-bool to-number to-string to-symbol \
    var con ! @ length append symbol-from-string include type call apply with let if when unless while break \
    continue return cart Image Sheet Map Sample Job Number Bool Symbol String Address Block Word Undefined";

pub fn is_reserved(name: &str) -> bool {
    RESERVED.as_bytes().split(|&byte| byte == b' ').any(|reserved| reserved == name.as_bytes())
}

/// The error for defining a reserved name, or one that was defined at the place given.
pub fn redefinition(name: &str, earlier: Option<String>) -> Fault {
    Fault::new(Cause::Redefinition, "Constant Redefinition").hint(match earlier {
        Some(place) => format!("`{name}` was already defined at {place}"),
        None => format!("`{name}` is reserved; choose another name"),
    })
}

/// A word's code, with the values that an enclosing `let` or `with` put into it.
pub struct Definition {
    pub closure: ClosureId,
    pub captures: Vec<Value>,
}

#[derive(Clone, Default)]
pub enum Binding {
    #[default]
    Unbound,
    Builtin(&'static Word),
    Variable(u32),
    /// A value that is pushed.
    Constant(Value),
    Word(Arc<Definition>),
    /// A block that is called as it is at the time, since the program may hold it and change it.
    Block(Value),
}

/// A name that the program defined.
#[derive(Clone)]
pub struct Entry {
    pub binding: Binding,
    /// The index of the defining word's place.
    pub place: u32,
}

/// Cheap to copy, for jobs and snapshots.
#[derive(Clone)]
pub struct Dictionary {
    builtins: Arc<[Binding]>,
    defined: Arc<FxHashMap<Name, Entry>>,
    /// How many definitions have been made.
    count: u64,
    /// At the prompt, a constant may be defined again.
    pub allows_redefinition: bool,
}

impl Dictionary {
    pub fn new(program: &Program) -> Self {
        let mut builtins =
            vec![
                Binding::Unbound;
                program.builtins.iter().map(|(name, _)| name.0 as usize + 1).max().unwrap_or(0)
            ];
        program.builtins.iter().for_each(|&(name, word)| builtins[name.0 as usize] = Binding::Builtin(word));
        Self { builtins: builtins.into(), defined: Arc::default(), count: 0, allows_redefinition: false }
    }

    pub fn get(&self, name: Name) -> &Binding {
        let defined = self.defined.get(&name).map(|entry| &entry.binding);
        defined.or(self.builtins.get(name.0 as usize)).unwrap_or(&Binding::Unbound)
    }

    pub fn entry(&self, name: Name) -> Option<&Entry> {
        self.defined.get(&name)
    }

    /// What the program has defined, in the order of the source.
    pub fn entries(&self) -> Vec<(Name, &Entry)> {
        let mut entries: Vec<_> = self.defined.iter().map(|(&name, entry)| (name, entry)).collect();
        entries.sort_by_key(|(name, entry)| (entry.place, *name));
        entries
    }

    /// Takes in an entry from another dictionary of the same VM.
    pub(in crate::vm) fn adopt(&mut self, name: Name, entry: Entry) {
        Arc::make_mut(&mut self.defined).insert(name, entry);
    }

    /// Gives a name that has been defined other values, as many as [`Binding::values`] lists.
    pub(in crate::vm) fn replace_values(&mut self, name: Name, values: &[Value]) {
        match (Arc::make_mut(&mut self.defined).get_mut(&name).map(|entry| &mut entry.binding), values) {
            (Some(Binding::Constant(old) | Binding::Block(old)), &[new]) => *old = new,
            (Some(Binding::Word(old)), _) if old.captures.len() == values.len() => {
                *old = Arc::new(Definition { closure: old.closure, captures: values.to_vec() });
            }
            _ => {}
        }
    }

    /// Whether the name means a built-in word, which the program has not hidden.
    pub fn is_built_in(&self, name: Name) -> bool {
        matches!(self.get(name), Binding::Builtin(_))
    }

    /// Whether the program has defined the name, and is allowed to again.
    pub fn may_define_again(&self, name: Name) -> bool {
        self.allows_redefinition && self.defined.contains_key(&name)
    }

    /// Whether code lowered for one dictionary is good for the other.
    pub(in crate::vm) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.defined, &other.defined)
    }

    /// The values that constants and words hold.
    pub(in crate::vm) fn values(&self) -> Vec<Value> {
        self.defined.values().flat_map(|entry| entry.binding.values()).copied().collect()
    }
}

impl Binding {
    /// What a constant is, or what was put into a word.
    pub fn values(&self) -> &[Value] {
        match self {
            Self::Constant(value) | Self::Block(value) => std::slice::from_ref(value),
            Self::Word(definition) => &definition.captures,
            Self::Unbound | Self::Builtin(_) | Self::Variable(_) => &[],
        }
    }
}

impl Vm {
    pub(in crate::vm) fn define(&mut self, name: Name, binding: Binding, place: u32) -> Outcome {
        self.check_definable(name)?;
        Arc::make_mut(&mut self.dictionary.defined).insert(name, Entry { binding, place });
        self.dictionary.count += 1;
        if self.functions.assumed.contains(&name) {
            self.functions.invalidate();
        }
        Ok(())
    }

    /// A number that changes whenever something is defined, in any language.
    pub fn definitions(&self) -> u64 {
        self.dictionary.count + if self.state.front_end.is_some() { self.functions.count() } else { 0 }
    }

    fn check_definable(&self, name: Name) -> Outcome {
        let text = self.program.name(name);
        match self.dictionary.entry(name) {
            _ if is_reserved(text) => Err(redefinition(text, None)),
            Some(entry) if !self.dictionary.allows_redefinition => {
                Err(redefinition(text, Some(self.describe_place(self.program.place(entry.place)))))
            }
            _ => Ok(()),
        }
    }

    pub(in crate::vm) fn declare_variable(&mut self, name: Name, value: Value, place: u32) -> Outcome {
        let cell = match *self.dictionary.get(name) {
            Binding::Variable(cell) => cell,
            _ => {
                self.check_definable(name)?;
                let earlier = self.set_aside.as_ref().and_then(|old| old.cell_of(name));
                let cell = earlier.map_or_else(|| self.add_cells(1), Ok)?;
                self.define(name, Binding::Variable(cell), place)?;
                cell
            }
        };
        *self.variables.cell(Value::variable(cell))? = value;
        Ok(())
    }

    pub fn undefined(&self, name: Name) -> Fault {
        Fault::new(Cause::UndefinedName(name), format!("Undefined token {}", self.program.name(name)))
            .standing_alone()
    }
}
