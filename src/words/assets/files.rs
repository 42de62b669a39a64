//! Files that a cart holds as they are.

use crate::cart::AssetKind;
use crate::vm::compile::native::{IntoValue, Kind};
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Files", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "file-bytes ( name -- offset length )",
        "Packs the file with this literal name into the data section, and gives where it is for `data-peek`.",
        (r#""story.txt" file-bytes .  data-peek chr ."#, "17.0 O"),
        native!(|vm, name: Str| -> (usize, usize) {
            let range = vm.data_range(name)?;
            (range.start, range.len())
        }),
    ),
    word(
        "file-text ( name -- string )",
        "Packs the text file with this literal name into the cart, and gives its text.",
        (r#""story.txt" file-text trim ."#, "Once upon a time"),
        native!(|vm, name: Str| -> Literal {
            let text = String::from_utf8_lossy(&vm.packed_asset(AssetKind::Text, name)?.bytes);
            Literal(vm.program.intern(&text)?)
        }),
    ),
];

/// A string that counts as part of the cart, like one in the source, and not against a profile's memory.
struct Literal(Name);

impl IntoValue for Literal {
    const KIND: Kind = Kind::String;

    fn into_value(self, _: &mut Vm) -> Value {
        Value::literal(self.0)
    }
}
