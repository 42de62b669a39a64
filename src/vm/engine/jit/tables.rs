//! Tables in compiled code.
//!
//! Where the interpreter has met only one layout, a guard for it is all that finding the key takes. Elsewhere
//! the heap's table of recent lookups is read in line, and the native does what that lacks.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::blocks::LAYOUT;
use super::known::{Known, Range, Shape};
use super::runtime;
use super::state::Fact;
use super::translate::{Area, Translator};
use crate::vm::compile::intrinsic::{Intrinsic, Math, ROUNDED};
use crate::vm::data::heap::layout::{ABSENT, LAYOUT_STRIDE, LOOKUPS, Lookup};
use crate::vm::data::value::{Value, tag};
use crate::vm::engine::fields::{Field, History};

impl Translator<'_> {
    /// Where the key is, if this instruction can count on one layout and needs no native for it.
    pub fn known_field(&self, intrinsic: Intrinsic) -> Option<Field> {
        let may_lack = matches!(intrinsic, Intrinsic::Get | Intrinsic::Has);
        self.request.fields[self.address].filter(|field| {
            field.history == History::OneLayout && !self.is_unusual() && (field.position != 0 || may_lack)
        })
    }

    /// Whether the key may be a name, in a table that has a layout.
    pub fn may_be_field(&self, key: Known) -> bool {
        let history = self.request.fields[self.address].map(|field| field.history);
        self.shape(key) == Shape::Boxed
            && !(self.request.has_been_interpreted && history == Some(History::ComputedKey))
    }

    /// Reads a table through the runtime, which is much quicker to call than the native.
    pub fn search_table(&mut self, intrinsic: Intrinsic, table: Known, key: Known) -> Known {
        let (table, bound) = (self.block(table), ROUNDED as i64 - 1);
        let value = match self.integer(key) {
            Some((whole, range)) if range.is_within(Range(-bound, bound)) => {
                self.call_runtime(runtime::value_under_whole as *const (), &[table, whole])
            }
            _ => {
                let key = self.boxed(key);
                self.call_runtime(runtime::value_under as *const (), &[table, key])
            }
        };
        let is_there = self.ins().icmp_imm_s(IntCC::NotEqual, value, Value::HOLE.bits() as i64);
        match intrinsic {
            Intrinsic::Has => return Known::Bool(is_there),
            Intrinsic::Need => {
                self.guard(is_there);
                return Known::Boxed(value);
            }
            _ => {}
        }
        let [missing, done] = [(); 2].map(|()| self.builder.create_block());
        self.ins().brif(is_there, done, &[value.into()], missing, &[]);
        self.builder.switch_to_block(missing);
        let mut bits = self.boxed(key);
        let undefined = self.constant(Value::UNDEFINED.bits() as i64);
        if matches!(self.shape(key), Shape::Boxed | Shape::Block) {
            // As `Heap::miss` does, this remembers no block or handle.
            let from_block =
                self.ins().iadd_imm_s(bits, (Value::boxed(tag::BLOCK, 0).bits() as i64).wrapping_neg());
            let is_large = self.ins().icmp_imm_s(
                IntCC::UnsignedLessThan,
                from_block,
                i64::from(tag::END - tag::BLOCK) << 32,
            );
            bits = self.ins().select(is_large, undefined, bits);
        }
        self.miss(bits);
        self.ins().jump(done, &[undefined.into()]);
        self.builder.switch_to_block(done);
        Known::Boxed(self.builder.append_block_param(done, types::I64))
    }

    pub fn table(&mut self, intrinsic: Intrinsic, table: Known, key: Known, value: Known) -> Option<Known> {
        if !self.may_be_field(key) {
            return Some(self.search_table(intrinsic, table, key));
        }
        let (header, key) = (self.header(table), self.boxed(key));
        let table = if let Known::Boxed(bits) = table { Known::Block(bits) } else { table };
        if let Some(field) = self.known_field(intrinsic) {
            return self.field(intrinsic, (table, header), field, key, value);
        }
        let layout = self.load(Area::Headers, types::I32, header, LAYOUT);
        let pair = self.recent_lookup(layout, key);
        let is_there = self.ins().icmp_imm_u(IntCC::NotEqual, pair, i64::from(ABSENT));
        let pair = self.ins().uextend(types::I64, pair);
        let position = self.ins().iadd_imm_s(pair, 1);
        match intrinsic {
            Intrinsic::Has => return Some(Known::Bool(is_there)),
            Intrinsic::Get => return Some(self.get_or_miss(header, position, is_there, key)),
            _ => self.guard(is_there),
        }
        let slot = self.item(header, position);
        if intrinsic == Intrinsic::Need {
            return self.read_or_write(Area::Elements, slot, None);
        }
        self.change(intrinsic, (table, header), slot, None, value);
        None
    }

    fn field(
        &mut self,
        intrinsic: Intrinsic,
        (table, header): (Known, ir::Value),
        Field { layout, position, .. }: Field,
        key: ir::Value,
        value: Known,
    ) -> Option<Known> {
        if !self.state.knows(Fact::HasLayout(table, layout)) {
            self.guard_layout(header, IntCC::Equal, layout);
            self.state.learn(Fact::HasLayout(table, layout));
        }
        let remembered = self.state.field((table, position));
        match intrinsic {
            Intrinsic::Has => return Some(Known::Constant(Value::bool(position != 0))),
            _ if position == 0 => return Some(self.miss(key)),
            Intrinsic::Get | Intrinsic::Need if remembered.is_some() => return remembered,
            _ => {}
        }
        let index = self.constant(position.into());
        let slot = self.item(header, index);
        let is_read = matches!(intrinsic, Intrinsic::Get | Intrinsic::Need);
        let value = if is_read {
            self.read_or_write(Area::Elements, slot, None)?
        } else {
            let written = self.change(intrinsic, (table, header), slot, remembered, value);
            // Any other table may be this one.
            self.state
                .forget(|fact| matches!(*fact, Fact::Field { position: other, .. } if other == position));
            written
        };
        self.state.learn(Fact::Field { table, position, value });
        is_read.then_some(value)
    }

    /// Sets a table's value or adds to it, and gives the new one. The old one may be known.
    fn change(
        &mut self,
        intrinsic: Intrinsic,
        (table, header): (Known, ir::Value),
        slot: ir::Value,
        old: Option<Known>,
        mut value: Known,
    ) -> Known {
        if intrinsic == Intrinsic::AddTo {
            let old = old.unwrap_or_else(|| Known::Boxed(self.load(Area::Elements, types::I64, slot, 0)));
            value = self.sum(old, value);
        } else if old.is_none_or(|old| matches!(self.shape(old), Shape::Boxed | Shape::Block)) {
            self.note_removed(slot);
        }
        if !self.state.knows(Fact::IsChanged(table)) {
            self.mark_changed(header);
            self.state.learn(Fact::IsChanged(table));
        }
        self.read_or_write(Area::Elements, slot, Some(value));
        value
    }

    /// Unlike `+`, this takes no addresses.
    fn sum(&mut self, a: Known, b: Known) -> Known {
        let [a, b] = [a, b].map(|known| match self.shape(known) {
            Shape::Boxed => Known::Float(self.float(known)),
            _ => known,
        });
        self.math(Math::Add, a, b)
    }

    /// The position of the key's pair or [`ABSENT`], guarding that it has been looked up in this layout.
    fn recent_lookup(&mut self, layout: ir::Value, key: ir::Value) -> ir::Value {
        let spread = self.ins().imul_imm_s(layout, i64::from(LAYOUT_STRIDE));
        let name = self.ins().ireduce(types::I32, key);
        let hash = self.ins().iadd(spread, name);
        let index = self.ins().band_imm_u(hash, LOOKUPS as i64 - 1);
        let index = self.ins().uextend(types::I64, index);
        let offset = self.ins().imul_imm_s(index, size_of::<Lookup>() as i64);
        let first = self.request.addresses.lookups;
        let entry = self.ins().iadd_imm_s(offset, first as i64);
        for (wanted, kind, field) in
            [(key, types::I64, offset_of!(Lookup, key)), (layout, types::I32, offset_of!(Lookup, layout))]
        {
            let found = self.load(Area::Machinery, kind, entry, field);
            let is_wanted = self.ins().icmp(IntCC::Equal, found, wanted);
            self.guard(is_wanted);
        }
        self.load(Area::Machinery, types::I32, entry, offset_of!(Lookup, position))
    }

    fn miss(&mut self, key: ir::Value) -> Known {
        let missed_key = self.constant(self.request.addresses.missed_key as i64);
        self.store(Area::Notes, key, missed_key, 0);
        Known::Constant(Value::UNDEFINED)
    }

    fn get_or_miss(
        &mut self,
        header: ir::Value,
        position: ir::Value,
        is_there: ir::Value,
        key: ir::Value,
    ) -> Known {
        let [missing, done] = [(); 2].map(|()| self.builder.create_block());
        self.require(is_there, missing);
        let slot = self.item(header, position);
        let value = self.load(Area::Elements, types::I64, slot, 0);
        self.ins().jump(done, &[value.into()]);
        self.builder.switch_to_block(missing);
        let undefined = self.miss(key);
        let undefined = self.boxed(undefined);
        self.ins().jump(done, &[undefined.into()]);
        self.builder.switch_to_block(done);
        Known::Boxed(self.builder.append_block_param(done, types::I64))
    }
}
