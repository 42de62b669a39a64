//! Variables, bytes and pixels in compiled code. Every access is bounds-checked.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::known::{Known, Range};
use super::state::Fact;
use super::translate::{Area, Translator};
use crate::machine::memory::{RAM, SCREEN_END};
use crate::machine::palette::COLOURS;
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::data::value::Value;

impl Translator<'_> {
    pub fn access(&mut self, intrinsic: Intrinsic, a: Known, b: Known, c: Known) -> Option<Known> {
        match intrinsic {
            Intrinsic::Fetch | Intrinsic::Store => {
                self.variable(a, (intrinsic == Intrinsic::Store).then_some(b))
            }
            Intrinsic::Length
            | Intrinsic::At
            | Intrinsic::Last
            | Intrinsic::Put
            | Intrinsic::Push
            | Intrinsic::Pop => self.list(intrinsic, a, b, c),
            _ if intrinsic.is_for_tables() => self.table(intrinsic, a, b, c),
            Intrinsic::SetPixel | Intrinsic::GetPixel => {
                self.pixel(a, b, (intrinsic == Intrinsic::SetPixel).then_some(c))
            }
            _ => self.bytes(intrinsic, a, b),
        }
    }

    fn variable(&mut self, address: Known, written: Option<Known>) -> Option<Known> {
        let named = if let Known::Constant(address) = address { address.as_variable() } else { None };
        if let (Some(value), None) = (named.and_then(|cell| self.state.variable(cell)), written) {
            return Some(value);
        }
        // A cell of an allocation is never a variable.
        if written.is_some() && self.region_of(address).is_none() {
            let may_be = |cell: u32| named.is_none_or(|named| named == cell);
            self.state.forget(|fact| matches!(*fact, Fact::Variable(cell, _) if may_be(cell)));
        }
        let cell = self.cell(address);
        let read = self.read_or_write(Area::Variables, cell, written);
        if let Some((cell, value)) = named.zip(written.or(read)) {
            self.state.learn(Fact::Variable(cell, value));
        }
        read
    }

    pub fn read_or_write(&mut self, area: Area, pointer: ir::Value, written: Option<Known>) -> Option<Known> {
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
        let offset = self.ins().imul_imm_s(index, size_of::<Value>() as i64);
        self.ins().iadd(first, offset)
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
