//! Values that are kept from one run to the next.

mod encoding;

use super::prelude::*;

pub const TOPIC: Topic = Topic { title: "Saves", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "save ( key value -- )",
        "Keeps a number, bool, string, symbol or block of these under a key. Undefined forgets the key.",
        ("best: 120 save  best: load .", "120.0"),
        native!(|vm, key: Value, value: Value| {
            let key = encoding::encode_key(vm, key)?;
            let value = (value != Value::UNDEFINED).then(|| encoding::encode(vm, value)).transpose()?;
            vm.state.saves.set(key, value)?;
        })
        .main_only(),
    ),
    word(
        "load ( key -- value )",
        "A copy of what was saved under a key, in this run or an earlier one, or Undefined.",
        ("best: load 0 default .", "0.0"),
        native!(|vm, key: Value| -> Value {
            match vm.state.saves.get(&encoding::encode_key(vm, key)?).map(<[u8]>::to_vec) {
                Some(bytes) => encoding::decode(vm, &bytes)?,
                None => Value::UNDEFINED,
            }
        })
        .main_only(),
    ),
];
