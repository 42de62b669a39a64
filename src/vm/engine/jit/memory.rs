//! Variables, lists, tables, bytes, pixels and the real stacks in compiled code. Every access is bounds-checked.
//!
//! Each of these is guards followed by a load or a store. A list's header is found again from its index at
//! every use, since the heap's table of blocks may move whenever one is made. For a table, the key is looked
//! for first at the position where the interpreter last found it.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::known::{Known, Range};
use super::translate::{Area, Translator};
use super::{Exit, runtime};
use crate::machine::memory::{RAM, SCREEN_END};
use crate::machine::palette::COLOURS;
use crate::vm::compile::intrinsic::{Intrinsic, Math};
use crate::vm::data::heap::Block;
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// A block's header starts with its items, so these serve both blocks and stacks.
const POINTER: usize = offset_of!(Items, pointer);
const LENGTH: usize = offset_of!(Items, length);
const CAPACITY: usize = offset_of!(Items, capacity);
const ORIGIN: usize = offset_of!(Block, origin);
const KEYED: usize = offset_of!(Block, keyed);
const _: () = assert!(offset_of!(Block, items) == 0);

const VALUE_BYTES: usize = size_of::<Value>();

impl Translator<'_> {
    pub fn access(&mut self, intrinsic: Intrinsic, a: Known, b: Known, c: Known) -> Option<Known> {
        match intrinsic {
            Intrinsic::Fetch | Intrinsic::Store => {
                let cell = self.cell(a);
                self.read_or_write(Area::Variables, cell, (intrinsic == Intrinsic::Store).then_some(b))
            }
            Intrinsic::Length | Intrinsic::At | Intrinsic::Put | Intrinsic::Push | Intrinsic::Pop => {
                self.list(intrinsic, a, b, c)
            }
            Intrinsic::Get | Intrinsic::Set | Intrinsic::AddTo => self.table(intrinsic, a, b, c),
            Intrinsic::SetPixel | Intrinsic::GetPixel => {
                self.pixel(a, b, (intrinsic == Intrinsic::SetPixel).then_some(c))
            }
            _ => self.bytes(intrinsic, a, b),
        }
    }

    fn read_or_write(&mut self, area: Area, pointer: ir::Value, written: Option<Known>) -> Option<Known> {
        let Some(written) = written else {
            return Some(Known::Boxed(self.load(area, types::I64, pointer, 0)));
        };
        self.store_value(area, written, pointer, 0);
        None
    }

    pub fn guard_below(&mut self, index: ir::Value, end: ir::Value) {
        let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, index, end);
        self.guard(is_inside);
    }

    pub fn guard_below_constant(&mut self, index: ir::Value, end: usize) {
        let end = self.constant(end as i64);
        self.guard_below(index, end);
    }

    pub fn element(&mut self, first: ir::Value, index: ir::Value) -> ir::Value {
        let offset = self.ins().imul_imm_s(index, VALUE_BYTES as i64);
        self.ins().iadd(first, offset)
    }

    fn header(&mut self, block: Known) -> ir::Value {
        let bits = self.block(block);
        let index = self.ins().ireduce(types::I32, bits);
        let index = self.ins().uextend(types::I64, index);
        let offset = self.ins().imul_imm_s(index, size_of::<Block>() as i64);
        let first = self.load_from(Area::Machinery, types::I64, self.request.addresses.first_block);
        self.ins().iadd(first, offset)
    }

    pub fn count(&mut self, header: ir::Value, field: usize) -> ir::Value {
        self.load_unsigned(Area::Headers, types::I32, header, field)
    }

    pub fn item(&mut self, header: ir::Value, index: ir::Value) -> ir::Value {
        let first = self.load(Area::Headers, types::I64, header, POINTER);
        self.element(first, index)
    }

    pub fn set_length(&mut self, header: ir::Value, length: ir::Value) {
        let length = self.ins().ireduce(types::I32, length);
        self.store(Area::Headers, length, header, LENGTH);
    }

    /// Notes that a block is no longer as its literal made it.
    fn mark_changed(&mut self, header: ir::Value) {
        let none = self.ins().iconst(types::I32, 0);
        self.store(Area::Origins, none, header, ORIGIN);
    }

    fn append(&mut self, header: ir::Value, value: Known) {
        let (length, capacity) = (self.count(header, LENGTH), self.count(header, CAPACITY));
        self.guard_below(length, capacity);
        let (slot, longer) = (self.item(header, length), self.ins().iadd_imm_s(length, 1));
        self.store_value(Area::Elements, value, slot, 0);
        self.set_length(header, longer);
    }

    fn remove_last(&mut self, header: ir::Value) -> Known {
        let length = self.count(header, LENGTH);
        self.guard(length);
        let shorter = self.ins().iadd_imm_s(length, -1);
        let slot = self.item(header, shorter);
        self.set_length(header, shorter);
        Known::Boxed(self.load(Area::Elements, types::I64, slot, 0))
    }

    fn stack(&mut self, stack: usize) -> ir::Value {
        // Overflow and underflow are errors, from which there is nothing to learn.
        self.fallback = (None, Exit::Planned);
        self.constant(self.request.addresses.stacks[stack] as i64)
    }

    pub fn push(&mut self, stack: usize, value: Known) {
        let stack = self.stack(stack);
        self.append(stack, value);
    }

    pub fn pop(&mut self, stack: usize) -> Known {
        let stack = self.stack(stack);
        self.remove_last(stack)
    }

    fn list(&mut self, intrinsic: Intrinsic, list: Known, second: Known, third: Known) -> Option<Known> {
        let header = self.header(list);
        if matches!(intrinsic, Intrinsic::Put | Intrinsic::Pop) {
            let keyed = self.count(header, KEYED);
            let has_no_keys = self.ins().icmp_imm_s(IntCC::Equal, keyed, 0);
            self.guard(has_no_keys);
        }
        let result = match intrinsic {
            Intrinsic::Length => Some(Known::Integer(self.count(header, LENGTH), Range::UNSIGNED_32)),
            Intrinsic::Pop => Some(self.remove_last(header)),
            Intrinsic::Push => {
                self.append(header, second);
                None
            }
            _ => {
                let (index, length) = (self.position(second), self.count(header, LENGTH));
                self.guard_below(index, length);
                let slot = self.item(header, index);
                self.read_or_write(Area::Elements, slot, (intrinsic == Intrinsic::Put).then_some(third))
            }
        };
        if !matches!(intrinsic, Intrinsic::Length | Intrinsic::At) {
            self.mark_changed(header);
        }
        result
    }

    /// The instruction looks up a key that the interpreter has never found.
    pub fn lacks_guess(&self) -> bool {
        self.request.guesses[self.address].is_some_and(|guess| guess.position.is_none())
    }

    /// The slot of the key's pair, guarding that it is at the position and is the first match.
    fn pair_at(&mut self, header: ir::Value, position: ir::Value, key: ir::Value) -> ir::Value {
        let keyed = self.count(header, KEYED);
        self.guard_below(position, keyed);
        let pair = self.item(header, position);
        let found = self.load(Area::Elements, types::I64, pair, 0);
        let is_key = self.ins().icmp(IntCC::Equal, found, key);
        self.guard(is_key);
        pair
    }

    fn table(&mut self, intrinsic: Intrinsic, table: Known, key: Known, value: Known) -> Option<Known> {
        let (guess, header, key) = (self.request.guesses[self.address]?, self.header(table), self.boxed(key));
        let pair = match guess.position.filter(|_| !self.is_unusual()) {
            Some(position) => {
                let position = self.constant(position.into());
                self.pair_at(header, position, key)
            }
            None => self.pair_by_cache(table, header, key, guess.address),
        };
        let slot = self.ins().iadd_imm_s(pair, VALUE_BYTES as i64);
        let written = match intrinsic {
            Intrinsic::Get => return self.read_or_write(Area::Elements, slot, None),
            Intrinsic::Set => value,
            _ => {
                let old = self.read_or_write(Area::Elements, slot, None)?;
                self.math(Math::Add, old, value)
            }
        };
        self.mark_changed(header);
        self.read_or_write(Area::Elements, slot, Some(written))
    }

    /// For tables of many layouts: tries where the key was last time, and otherwise searches.
    fn pair_by_cache(&mut self, table: Known, header: ir::Value, key: ir::Value, cache: usize) -> ir::Value {
        let (missed, found) = (self.builder.create_block(), self.builder.create_block());
        let missing = self.fallback.0.replace(missed);
        let cache = self.constant(cache as i64);
        let position = self.load_unsigned(Area::Machinery, types::I32, cache, 0);
        let pair = self.pair_at(header, position, key);
        self.ins().jump(found, &[pair.into()]);
        self.builder.switch_to_block(missed);
        self.fallback.0 = missing;
        let table = self.boxed(table);
        let pair = self.call_runtime(runtime::find_pair as *const (), &[table, key, cache]);
        self.guard(pair);
        self.ins().jump(found, &[pair.into()]);
        self.builder.switch_to_block(found);
        self.builder.append_block_param(found, types::I64)
    }

    fn byte_at(&mut self, address: ir::Value) -> ir::Value {
        let memory = self.request.addresses.memory as i64;
        self.ins().iadd_imm_s(address, memory)
    }

    /// Guards that some bytes are in the screen, the input devices or the reserved bytes, as a read needs.
    fn guard_readable(&mut self, address: ir::Value, width: usize) {
        let reserved = self.load_from(Area::Machinery, types::I64, self.request.addresses.reserved);
        let end = self.ins().iadd_imm_s(reserved, (RAM + 1 - width) as i64);
        self.guard_below(address, end);
    }

    fn guard_writable(&mut self, address: ir::Value, width: usize, may_be_screen: bool) {
        self.guard_readable(address, width);
        let mut is_writable = self.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, address, RAM as i64);
        if may_be_screen {
            let is_screen =
                self.ins().icmp_imm_s(IntCC::UnsignedLessThanOrEqual, address, (SCREEN_END - width) as i64);
            let is_shown = self.load_from(Area::Machinery, types::I8, self.request.addresses.is_shown);
            let is_shown_screen = self.ins().band(is_screen, is_shown);
            is_writable = self.ins().bor(is_writable, is_shown_screen);
        }
        self.guard(is_writable);
    }

    fn bytes(&mut self, intrinsic: Intrinsic, a: Known, b: Known) -> Option<Known> {
        let (address, written, width) = match intrinsic {
            Intrinsic::Peek => (self.position(a), None, 1),
            Intrinsic::Poke => (self.position(a), Some(self.small_whole(b)), 1),
            Intrinsic::CellFetch(width) => (self.boxed(a), None, width.into()),
            Intrinsic::CellStore(width) => (self.boxed(b), Some(self.boxed(a)), width.into()),
            _ => unreachable!("the other intrinsics are not in memory"),
        };
        let cell = if matches!(intrinsic, Intrinsic::CellStore(_)) { b } else { a };
        let reserved = RAM as u64..=(self.request.reserved_end - width) as u64;
        let is_variable =
            !self.request.is_typed && matches!(cell, Known::Constant(at) if reserved.contains(&at.bits()));
        match written {
            _ if is_variable => {}
            Some(_) => self.guard_writable(address, width, self.request.is_typed || self.is_unusual()),
            None => self.guard_readable(address, width),
        }
        let (pointer, kind) = (self.byte_at(address), ir::Type::int_with_byte_size(width as u16)?);
        let Some(written) = written else {
            let read = self.load_unsigned(Area::Bytes, kind, pointer, 0);
            return Some(if self.request.is_typed {
                Known::Integer(read, Range(0, u8::MAX.into()))
            } else {
                Known::Boxed(read)
            });
        };
        let narrow = if kind == types::I64 { written } else { self.ins().ireduce(kind, written) };
        self.store(Area::Bytes, narrow, pointer, 0);
        None
    }

    /// A number rounded down. Unless it is known to be whole, this guards that it is from 0 and fits 32 bits.
    fn small_whole(&mut self, known: Known) -> ir::Value {
        let whole = self.position(known);
        if self.range(known).is_none() {
            self.guard_below_constant(whole, u32::MAX as usize);
        }
        whole
    }

    fn as_colour(&mut self, number: ir::Value, range: Option<Range>) -> ir::Value {
        if range.is_some_and(|range| range.is_within(Range(0, COLOURS as i64 - 1))) {
            return number;
        }
        self.guard_below_constant(number, u32::MAX as usize);
        let narrow = self.ins().ireduce(types::I32, number);
        let colour = self.ins().urem_imm_u(narrow, COLOURS as i64);
        self.ins().uextend(types::I64, colour)
    }

    fn pixel(&mut self, x: Known, y: Known, colour: Option<Known>) -> Option<Known> {
        let is_plain = self.load_from(Area::Machinery, types::I8, self.request.addresses.is_screen_plain);
        self.guard(is_plain);
        let (width, height) = self.request.screen;
        let (x, y) = (self.position(x), self.position(y));
        self.guard_below_constant(x, width);
        self.guard_below_constant(y, height);
        let row = self.ins().imul_imm_s(y, width as i64);
        let address = self.ins().iadd(row, x);
        let pointer = self.byte_at(address);
        let Some(colour) = colour else {
            let byte = self.load_unsigned(Area::Bytes, types::I8, pointer, 0);
            return Some(Known::Integer(self.as_colour(byte, None), Range(0, COLOURS as i64 - 1)));
        };
        let number = self.position(colour);
        let colour = self.as_colour(number, self.range(colour));
        let byte = self.ins().ireduce(types::I8, colour);
        self.store(Area::Bytes, byte, pointer, 0);
        None
    }
}
