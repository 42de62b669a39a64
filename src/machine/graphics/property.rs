//! What a map says about its tiles and objects, in no language's own types.

use std::collections::BTreeMap;

use crate::machine::unicode::find_named;
use crate::machine::widths::fixed_size;

/// Named values, in the order of their names.
pub type Properties = BTreeMap<String, Property>;

/// A node of a B-tree, which is the least that a table with anything in it takes.
const NODE_BYTES: usize = 640;

#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Property>),
    Table(Properties),
}

impl Property {
    /// Whether it counts as set: anything but false, 0, and the texts "", "0" and "false".
    pub fn is_set(&self) -> bool {
        match self {
            Self::Bool(flag) => *flag,
            Self::Number(number) => *number != 0.0,
            Self::Text(text) => !matches!(text.as_str(), "" | "0" | "false"),
            Self::List(_) | Self::Table(_) => true,
        }
    }

    /// About how much memory it holds.
    pub fn byte_size(&self) -> usize {
        fixed_size::<Self, 32>()
            + match self {
                Self::Bool(_) | Self::Number(_) => 0,
                Self::Text(text) => text.len(),
                Self::List(items) => items.iter().map(Self::byte_size).sum(),
                Self::Table(table) => table_size(table),
            }
    }
}

/// A property, by its name in any normal form.
pub fn property_named<'a>(table: &'a Properties, name: &str) -> Option<&'a Property> {
    let entries = || table.iter().map(|(name, property)| (name.as_str(), property));
    table.get(name).or_else(|| if name.is_ascii() { None } else { find_named(entries(), name) })
}

/// About how much memory a table holds.
pub fn table_size(table: &Properties) -> usize {
    let entries =
        table.iter().map(|(name, value)| fixed_size::<String, 24>() + name.len() + value.byte_size());
    fixed_size::<Properties, 24>() + entries.sum::<usize>().max(if table.is_empty() { 0 } else { NODE_BYTES })
}
