//! A cart's saves. Keys and values are bytes that only the VM understands.

pub mod format;

pub(crate) use crate::console::between_frames::SaveChanges;
pub use crate::vm::runtime::saves::SaveData;

/// The changes that make one set of saves into another.
pub fn differences(before: &SaveData, after: &SaveData) -> SaveChanges {
    let removed = before.keys().filter(|&key| !after.contains_key(key)).map(|key| (key.clone(), None));
    let changed = after.iter().filter(|&(key, value)| before.get(key) != Some(value));
    removed.chain(changed.map(|(key, value)| (key.clone(), Some(value.clone())))).collect()
}

pub fn apply(data: &mut SaveData, changes: impl IntoIterator<Item = (Vec<u8>, Option<Vec<u8>>)>) {
    for (key, value) in changes {
        match value {
            Some(value) => data.insert(key, value),
            None => data.remove(&key),
        };
    }
}
