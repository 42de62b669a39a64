//! Literals, types, and conversions between them.

use super::prelude::*;
use crate::vm::compile::native::Native;

pub const TOPIC: Topic = Topic { title: "Types", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    special(
        "True ( -- bool )",
        "The true Bool, which is 0.",
        ("True 0 == .", "True"),
        Action::Constant(Value::TRUE),
    ),
    special(
        "False ( -- bool )",
        "The false Bool, which is 1.",
        ("False to-number .", "1.0"),
        Action::Constant(Value::FALSE),
    ),
    special(
        "Undefined ( -- x )",
        "What a lookup gives when it finds nothing.",
        ("Undefined type .", "Undefined:"),
        Action::Constant(Value::UNDEFINED),
    ),
    word(
        "type ( x -- symbol )",
        "The name of a value's type.",
        (r#""hi" type ."#, "String:"),
        native!(|vm, value: Value| -> Name { vm.program.intern(&value.type_of().to_string())? }),
    )
    .checked(Rule::Inspects),
    word(
        "to-bool ( n -- bool )",
        "True for 0, and False for any other number.",
        ("5 to-bool .", "False"),
        support::TRUTH,
    ),
    word(
        "to-number ( x -- n )",
        "A Bool as 0 or 1, or the number that a string spells. Undefined if it spells none.",
        (r#""2.5" to-number ."#, "2.5"),
        native!(|vm, value: Value| -> Option<f64> {
            match (value.as_number(), vm.heap.text(value)) {
                (Some(number), _) => Some(number),
                (_, Some(text)) => super::numerals::number(text.as_str().trim()),
                _ => return Err(Fault::expected("Number, Bool or String", value)),
            }
        }),
    ),
    word(
        "to-string ( x -- string )",
        "A value as `.` prints it, but for a symbol's colon.",
        ("hero: to-string length .", "4.0"),
        native!(|vm, value: Value| -> String {
            let text = vm.spell(value, Style::Text)?;
            vm.heap.reserve(text.len())?;
            text
        }),
    ),
    word(
        "to-symbol ( string -- symbol )",
        "The symbol with a name, which may end in a colon.",
        (r#""hero" to-symbol ."#, "hero:"),
        TO_SYMBOL,
    )
    .checked(Rule::MakesSymbol),
    word(
        "symbol-from-string ( string -- symbol )",
        "Another name for `to-symbol`.",
        (r#""hero:" symbol-from-string ."#, "hero:"),
        TO_SYMBOL,
    )
    .checked(Rule::MakesSymbol),
];

const TO_SYMBOL: Native = native!(|vm, name: Str| -> Name {
    let name = vm.text(name);
    vm.program.intern(name.strip_suffix(':').unwrap_or(name))?
});
