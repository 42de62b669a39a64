//! Plain data, for a host that talks to a cart of its own through the cart's variables.

use std::sync::Arc;

use super::Console;
use crate::machine::graphics::Image;
use crate::vm::Vm;
use crate::vm::data::value::Value;

/// Deeper than any message, so a list that holds itself still ends.
const DEEPEST: usize = 16;

/// A copy of a value, with no ties to a heap. A table is a list of keys and values in turn.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Data {
    /// Also what is read in place of a handle.
    #[default]
    Undefined,
    /// It is read back as a number.
    Bool(bool),
    Number(f64),
    Symbol(String),
    Text(String),
    /// A list of nothing but numbers, which may be millions long.
    Numbers(Vec<f64>),
    List(Vec<Data>),
    Image(Arc<Image>),
}

/// Makes a [`Data`] table from keys and whatever converts to data.
macro_rules! table {
    ($($key:literal: $value:expr),* $(,)?) => {{
        use $crate::console::data::Data;
        Data::List(vec![$(Data::Symbol($key.into()), Data::from($value)),*])
    }};
}
pub(crate) use table;

impl Data {
    /// The value under a key of a table, or Undefined.
    pub fn get(&self, key: &str) -> &Self {
        let pair = self.list().as_chunks().0.iter().find(|[name, _]| name.text() == key);
        pair.map_or(&Self::Undefined, |[_, value]| value)
    }

    /// The table with one more key.
    pub fn with(mut self, key: &str, value: impl Into<Self>) -> Self {
        if let Self::List(items) = &mut self {
            items.extend([Self::Symbol(key.into()), value.into()]);
        }
        self
    }

    /// The value under a key, which is left Undefined.
    pub fn take(&mut self, key: &str) -> Self {
        let Self::List(items) = self else { return Self::Undefined };
        let pair = items.as_chunks_mut().0.iter_mut().find(|[name, _]| name.text() == key);
        pair.map_or(Self::Undefined, |[_, value]| std::mem::take(value))
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Bool(truth) => Some(if truth { 0.0 } else { 1.0 }),
            _ => None,
        }
    }

    pub fn index(&self) -> Option<usize> {
        usize::try_from(self.number()? as i64).ok()
    }

    pub fn is_true(&self) -> bool {
        self.number() == Some(0.0)
    }

    /// This and the next two are empty for data of another type.
    pub fn text(&self) -> &str {
        if let Self::Text(text) | Self::Symbol(text) = self { text } else { "" }
    }

    pub fn list(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn numbers(&self) -> &[f64] {
        if let Self::Numbers(numbers) = self { numbers } else { &[] }
    }

    fn of(vm: &Vm, value: Value, depth: usize) -> Self {
        if let Some(block) = value.as_block().filter(|_| depth < DEEPEST) {
            let items = vm.heap.items(block);
            if items.iter().all(|item| item.is_number()) {
                return Self::Numbers(items.iter().map(|item| item.as_double()).collect());
            }
            return Self::List(items.iter().map(|&item| Self::of(vm, item, depth + 1)).collect());
        }
        let symbol = || value.as_symbol().map(|name| Self::Symbol(vm.program.name(name).into()));
        let text = || vm.heap.text(value).map(|text| Self::Text(text.as_str().into()));
        value.as_number().map(Self::Number).or_else(symbol).or_else(text).unwrap_or_default()
    }

    fn into_value(self, vm: &mut Vm) -> Value {
        let items = match self {
            Self::Undefined => return Value::UNDEFINED,
            Self::Bool(truth) => return Value::bool(truth),
            Self::Number(number) => return Value::number(number),
            Self::Symbol(name) => return vm.program.intern(&name).map_or(Value::UNDEFINED, Value::symbol),
            Self::Text(text) => return vm.heap.new_string(text),
            Self::Image(image) => return vm.heap.new_resource(image, Vec::new()).value(),
            Self::Numbers(numbers) => numbers.into_iter().map(Value::number).collect(),
            Self::List(items) => items.into_iter().map(|item| item.into_value(vm)).collect(),
        };
        Value::block(vm.heap.adopt_block(items))
    }
}

macro_rules! conversions {
    ($($type:ty: |$value:ident| $data:expr;)*) => {$(
        impl From<$type> for Data {
            fn from($value: $type) -> Self {
                $data
            }
        }
    )*};
}

conversions! {
    bool: |truth| Self::Bool(truth);
    f64: |number| Self::Number(number);
    i32: |number| Self::Number(number.into());
    u32: |number| Self::Number(number.into());
    usize: |count| Self::Number(count as f64);
    &str: |text| Self::Text(text.into());
    String: |text| Self::Text(text);
    Vec<f64>: |numbers| Self::Numbers(numbers);
    Vec<Data>: |items| Self::List(items);
    Image: |image| Self::Image(Arc::new(image));
}

impl Console {
    /// Empties the list in one of the cart's variables, between frames, and gives what it held.
    pub(crate) fn take_list(&mut self, variable: &str) -> Vec<Data> {
        let items = self.items_in(variable);
        if !items.is_empty() {
            self.store_list(variable, Vec::new());
        }
        items.into_iter().map(|item| Data::of(&self.vm, item, 0)).collect()
    }

    /// Adds to the list in one of the cart's variables, between frames.
    pub(crate) fn extend_list(&mut self, variable: &str, more: Vec<Data>) {
        if !more.is_empty() {
            let mut items = self.items_in(variable);
            items.extend(more.into_iter().map(|item| item.into_value(&mut self.vm)));
            self.store_list(variable, items);
        }
    }

    fn items_in(&mut self, variable: &str) -> Vec<Value> {
        let list = self.vm.variable_named(variable).and_then(|value| value.as_block());
        list.map_or(Vec::new(), |list| self.vm.heap.items(list).to_vec())
    }

    fn store_list(&mut self, variable: &str, items: Vec<Value>) {
        let list = Value::block(self.vm.heap.adopt_block(items));
        if let Some(value) = self.vm.variable_named(variable) {
            *value = list;
        }
    }
}
