//! Values as the bytes that `docs/internals/save-format.md` describes. Nothing here recurses.

use rustc_hash::FxHashMap;

use crate::cart::bytes::{Damage, Reader, Writer};
use crate::limits::SAVE_BYTES;
use crate::words::prelude::*;

/// Every value starts with this. Keys don't, so that any version can find them.
const VERSION: u8 = 1;
/// The heap that a string takes besides its text, rounded up.
const STRING_OVERHEAD: usize = 64;

mod tag {
    pub const UNDEFINED: u8 = 0;
    pub const TRUE: u8 = 1;
    pub const FALSE: u8 = 2;
    pub const WHOLE: u8 = 3;
    pub const DOUBLE: u8 = 4;
    pub const STRING: u8 = 5;
    pub const SYMBOL: u8 = 6;
    pub const BLOCK: u8 = 7;
    pub const EARLIER_BLOCK: u8 = 8;
}

/// One value, without what is inside it.
#[derive(Clone, Copy)]
enum Item<'a> {
    Undefined,
    Bool(bool),
    Number(f64),
    String(&'a str),
    Symbol(&'a str),
    /// This many elements follow.
    Block(usize),
    /// A block that has been seen, by its number. This keeps sharing and cycles.
    EarlierBlock(usize),
}

impl<'a> Item<'a> {
    /// A number, a bool, a string or a symbol.
    fn simple(vm: &'a Vm, value: Value) -> Option<Self> {
        match value.type_of() {
            Type::Number => Some(Self::Number(value.as_double())),
            Type::Bool => Some(Self::Bool(value == Value::TRUE)),
            Type::String => vm.heap.text(value).map(|text| Self::String(text.as_str())),
            _ => value.as_symbol().map(|name| Self::Symbol(vm.program.name(name))),
        }
    }

    fn least_bytes(self) -> usize {
        1 + if let Self::String(text) | Self::Symbol(text) = self { text.len() } else { 0 }
    }

    fn write(self, writer: &mut Writer) {
        let is_whole = |number: f64| f64::from(number as i32).to_bits() == number.to_bits();
        writer.byte(match self {
            Self::Undefined => tag::UNDEFINED,
            Self::Bool(true) => tag::TRUE,
            Self::Bool(false) => tag::FALSE,
            Self::Number(number) if is_whole(number) => tag::WHOLE,
            Self::Number(_) => tag::DOUBLE,
            Self::String(_) => tag::STRING,
            Self::Symbol(_) => tag::SYMBOL,
            Self::Block(_) => tag::BLOCK,
            Self::EarlierBlock(_) => tag::EARLIER_BLOCK,
        });
        match self {
            Self::Undefined | Self::Bool(_) => {}
            Self::Number(number) if is_whole(number) => writer.signed(number as i64),
            // Processors differ in the NaN that they make.
            Self::Number(number) => writer.double(Value::number(number).as_double()),
            Self::String(text) | Self::Symbol(text) => writer.text(text),
            Self::Block(count) | Self::EarlierBlock(count) => writer.count(count),
        }
    }

    fn read(reader: &mut Reader<'a>, blocks: usize) -> Result<Self, Damage> {
        Ok(match reader.byte()? {
            tag::UNDEFINED => Self::Undefined,
            tag::TRUE => Self::Bool(true),
            tag::FALSE => Self::Bool(false),
            tag::WHOLE => Self::Number(reader.signed()? as f64),
            tag::DOUBLE => Self::Number(reader.double()?),
            tag::STRING => Self::String(reader.text()?),
            tag::SYMBOL => Self::Symbol(reader.text()?),
            tag::BLOCK => Self::Block(reader.count()?),
            tag::EARLIER_BLOCK => Self::EarlierBlock(reader.below(blocks, "block")?),
            tag => return Err(Damage::OutOfRange("tag", tag.into())),
        })
    }

    fn heap_bytes(&self) -> usize {
        match *self {
            Self::String(text) => STRING_OVERHEAD + text.len(),
            Self::Block(length) => Heap::block_bytes(length),
            _ => 0,
        }
    }
}

fn too_large() -> Fault {
    Fault::new(Cause::Limit, format!("This is too large to save, the limit is {SAVE_BYTES} bytes"))
}

pub fn encode_key(vm: &Vm, key: Value) -> Outcome<Vec<u8>> {
    let item = match Item::simple(vm, key) {
        None => return Err(Fault::expected("a Symbol, String, Number or Bool as the key", key)),
        Some(item) if item.least_bytes() > SAVE_BYTES => return Err(too_large()),
        // Adding 0 makes -0 and 0 one key.
        Some(Item::Number(number)) => Item::Number(number + 0.0),
        Some(item) => item,
    };
    let mut writer = Writer::default();
    item.write(&mut writer);
    Ok(writer.finish())
}

pub fn encode(vm: &Vm, value: Value) -> Outcome<Vec<u8>> {
    let mut writer = Writer::default();
    writer.byte(VERSION);
    let (mut numbers, mut size) = (FxHashMap::default(), 0);
    let mut open = vec![std::slice::from_ref(&value).iter()];
    while let Some(elements) = open.last_mut() {
        let Some(&value) = elements.next() else {
            open.pop();
            continue;
        };
        let item = match value.as_block().map(|block| (block, numbers.get(&block).copied())) {
            Some((_, Some(number))) => Item::EarlierBlock(number),
            Some((block, None)) => {
                numbers.insert(block, numbers.len());
                open.push(vm.heap.items(block).iter());
                Item::Block(vm.heap.items(block).len())
            }
            None if value == Value::UNDEFINED => Item::Undefined,
            None => Item::simple(vm, value)
                .ok_or_else(|| Fault::expected("Number, Bool, String, Symbol or Block", value))?,
        };
        size += item.least_bytes();
        if size > SAVE_BYTES {
            return Err(too_large());
        }
        item.write(&mut writer);
    }
    Ok(writer.finish())
}

/// Checks all the bytes before it makes anything.
pub fn decode(vm: &mut Vm, bytes: &[u8]) -> Outcome<Value> {
    let items =
        parse(bytes).map_err(|why| Fault::argument(format!("The saved value can't be read: {why}")))?;
    vm.heap.reserve(items.iter().map(Item::heap_bytes).sum())?;
    let (mut whole, mut blocks) = (Value::UNDEFINED, Vec::new());
    // Each block that still lacks elements, with the position of the next.
    let mut open: Vec<(BlockId, usize)> = Vec::new();
    for item in items {
        let value = match item {
            Item::Undefined => Value::UNDEFINED,
            Item::Bool(truth) => Value::bool(truth),
            Item::Number(number) => vm.number(number),
            Item::String(text) => vm.heap.new_string(text.to_owned()),
            Item::Symbol(text) => Value::symbol(vm.program.intern(text)?),
            Item::Block(length) => {
                let block = vm.heap.adopt_block(vec![Value::UNDEFINED; length]);
                blocks.push(block);
                Value::block(block)
            }
            Item::EarlierBlock(number) => Value::block(blocks[number]),
        };
        match open.pop() {
            Some((block, position)) => {
                vm.heap.put(block, position, value);
                open.extend((position + 1 < vm.heap.items(block).len()).then_some((block, position + 1)));
            }
            None => whole = value,
        }
        if let Item::Block(1..) = item {
            open.extend(value.as_block().map(|block| (block, 0)));
        }
    }
    Ok(whole)
}

/// The items of exactly one value.
fn parse(bytes: &[u8]) -> Result<Vec<Item<'_>>, Damage> {
    let mut reader = Reader::new(bytes);
    let version = reader.byte()?;
    if version != VERSION {
        return Err(Damage::OutOfRange("the encoding's version", version.into()));
    }
    let (mut items, mut expected, mut blocks) = (Vec::new(), 1, 0);
    while items.len() < expected {
        let item = Item::read(&mut reader, blocks)?;
        if let Item::Block(length) = item {
            (expected, blocks) = (expected.saturating_add(length), blocks + 1);
        }
        items.push(item);
    }
    reader.finish()?;
    Ok(items)
}
