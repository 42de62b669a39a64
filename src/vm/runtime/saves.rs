//! What a cart has saved, as the program sees it. The host is told of changes, and stores them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::limits;
use crate::vm::data::fault::{Cause, Fault, Outcome};

/// Encoded keys and values.
pub type SaveData = BTreeMap<Vec<u8>, Vec<u8>>;

#[derive(Clone, Default)]
pub struct Saves {
    data: Arc<SaveData>,
    bytes: usize,
    /// Each key that has changed since the host was told, and whether the host has it.
    changed: BTreeMap<Vec<u8>, bool>,
}

impl Saves {
    pub fn new(data: SaveData) -> Self {
        let bytes = data.iter().map(|(key, value)| key.len() + value.len()).sum();
        Self { data: Arc::new(data), bytes, changed: BTreeMap::new() }
    }

    pub fn all(&self) -> &SaveData {
        &self.data
    }

    pub fn get(&self, key: &[u8]) -> Option<&[u8]> {
        self.data.get(key).map(Vec::as_slice)
    }

    /// `None` removes the key. Past the limit, nothing changes.
    pub fn set(&mut self, key: Vec<u8>, value: Option<Vec<u8>>) -> Outcome {
        let size = |value: Option<&[u8]>| value.map_or(0, |value| key.len() + value.len());
        let bytes = self.bytes - size(self.get(&key)) + size(value.as_deref());
        if bytes > limits::SAVE_BYTES && bytes > self.bytes {
            let limit = limits::SAVE_BYTES;
            return Err(Fault::new(
                Cause::Limit,
                format!("The saves would take {bytes} bytes, over the limit of {limit}"),
            ));
        }
        if self.get(&key) != value.as_deref() {
            self.bytes = bytes;
            let old = match value {
                Some(value) => Arc::make_mut(&mut self.data).insert(key.clone(), value),
                None => Arc::make_mut(&mut self.data).remove(&key),
            };
            // Keys that come and go within a frame must not pile up.
            let is_stored = *self.changed.entry(key.clone()).or_insert(old.is_some());
            if !is_stored && !self.data.contains_key(&key) {
                self.changed.remove(&key);
            }
        }
        Ok(())
    }

    /// Each key that has changed since the last call, with its value now.
    pub fn take_changes(&mut self) -> Vec<(Vec<u8>, Option<Vec<u8>>)> {
        let with_value = |key: Vec<u8>| {
            let value = self.data.get(&key).cloned();
            (key, value)
        };
        std::mem::take(&mut self.changed).into_keys().map(with_value).collect()
    }
}
