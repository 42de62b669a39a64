//! A quick look at a running program, at a cost that doesn't grow with its data.

use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::data::print::Style;
use crate::vm::data::value::Value;

/// The longest list or string that is spelled out.
const LONGEST: usize = 40;

impl Vm {
    /// How many variables the program has, and the names and values of the first, in the order of the source.
    pub fn sketch_variables(&self, most: usize) -> (usize, Vec<(String, String)>) {
        if let Some(front_end) = &self.state.front_end {
            let mut variables = front_end.variables(self.machine.memory.reserved());
            let count = variables.len();
            variables.truncate(most);
            return (count, variables);
        }
        let variable = |(name, _)| match *self.dictionary.get(name) {
            Binding::Variable(cell) => Some((name, self.through_variable(Value::variable(cell)))),
            _ => None,
        };
        let variables: Vec<_> = self.dictionary.entries().into_iter().filter_map(variable).collect();
        let line = |&(name, value)| (self.program.name(name).to_owned(), self.sketch(value));
        (variables.len(), variables.iter().take(most).map(line).collect())
    }

    /// A value on one line. Of a long or nested list, it gives only the length.
    pub fn sketch(&self, value: Value) -> String {
        // A language with its own dictionary keeps raw cells on its stack.
        if self.state.front_end.is_some() {
            return (value.bits() as i64).to_string();
        }
        let is_long = |value: &Value| self.heap.text(*value).is_some_and(|text| text.characters() > LONGEST);
        let is_large = |value: &Value| value.as_block().is_some() || is_long(value);
        match (value.as_block().map(|block| self.heap.items(block)), self.heap.text(value), value.as_number())
        {
            (Some(items), ..) if items.len() > LONGEST || items.iter().any(is_large) => {
                format!("[ {} items ]", items.len())
            }
            (_, Some(text), _) if is_long(&value) => format!("{:?}..", text.slice(0, LONGEST)),
            (.., Some(number)) if number.fract().abs() >= 0.001 => format!("{number:.3}"),
            _ => {
                let style = if value.is_string() || value.as_symbol().is_some() {
                    Style::Source
                } else {
                    Style::Plain
                };
                self.spell(value, style).unwrap_or_default()
            }
        }
    }
}
