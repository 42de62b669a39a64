//! The bytes and the name of a save file. `docs/internals/save-format.md` describes both.

use super::SaveData;
use crate::cart::bytes::{Damage, Reader, Writer};

const MAGIC: &[u8] = b"XFVMSAVE";
const VERSION: u64 = 1;
/// Well inside every file system's limit, with room for the endings that are added.
const LONGEST_NAME: usize = 100;

#[derive(Debug, PartialEq)]
pub enum Unreadable {
    Damaged(Damage),
    /// It is whole but not ours to change, for this reason.
    Foreign(String),
}

impl From<Damage> for Unreadable {
    fn from(damage: Damage) -> Self {
        Self::Damaged(damage)
    }
}

pub fn encode(cart_id: &str, data: &SaveData) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.raw(MAGIC);
    writer.unsigned(VERSION);
    writer.text(cart_id);
    writer.count(data.len());
    for (key, value) in data {
        writer.blob(key);
        writer.blob(value);
    }
    let mut bytes = writer.finish();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub fn decode(cart_id: &str, bytes: &[u8]) -> Result<SaveData, Unreadable> {
    let damaged = |damage: &'static str| Unreadable::Damaged(damage.into());
    let (checked, checksum) = bytes.split_last_chunk().ok_or_else(|| damaged("it ends too soon"))?;
    let mut reader =
        Reader::new(checked.strip_prefix(MAGIC).ok_or_else(|| damaged("it is not a save file"))?);
    // Every version ends with this checksum, so that damage is never taken for a newer version.
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum is wrong"));
    }
    match reader.unsigned()? {
        0 => return Err(damaged("its version is 0")),
        VERSION => {}
        newer => return Err(Unreadable::Foreign(format!("it is from a newer XFVM (save format {newer})"))),
    }
    if reader.text()? != cart_id {
        return Err(Unreadable::Foreign("it belongs to another cart".into()));
    }
    let mut data = SaveData::new();
    for _ in 0..reader.count()? {
        data.insert(reader.blob()?.to_vec(), reader.blob()?.to_vec());
    }
    reader.finish()?;
    Ok(data)
}

/// A name that is safe everywhere and differs from every other id's, even where case is ignored.
pub fn file_name(cart_id: &str) -> String {
    // The prefix keeps clear of the names that Windows reserves, such as `con`.
    let mut name = String::from("cart-");
    for byte in cart_id.bytes().take(LONGEST_NAME) {
        match byte {
            b'a'..=b'z' | b'0'..=b'9' | b'-' => name.push(byte.into()),
            b'A'..=b'Z' => name.extend(['+', byte.to_ascii_lowercase().into()]),
            b' ' => name.push('_'),
            _ => name += &format!("={byte:02x}"),
        }
    }
    if name.len() > LONGEST_NAME {
        // The file holds the whole id, so even two with one hash could not read each other's data.
        name = format!("{}~{:032x}", &name[..LONGEST_NAME - 33], fnv_1a(cart_id.as_bytes()));
    }
    name + ".save"
}

fn fnv_1a(bytes: &[u8]) -> u128 {
    const OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    bytes.iter().fold(OFFSET, |hash, &byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
}
