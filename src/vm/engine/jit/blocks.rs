//! Lists and the real stacks in compiled code. Every access is bounds-checked.
//!
//! Each is guards followed by a load or a store. A list's header is found again from its index at every use,
//! since the heap's table of blocks may move whenever one is made.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::Exit;
use super::known::{Known, Range};
use super::translate::{Area, Translator};
use crate::vm::compile::effect::DATA;
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::data::heap::{Block, Layout, Phase};
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// A block's header starts with its items, so these three serve both blocks and stacks.
const POINTER: usize = offset_of!(Items, pointer);
pub const LENGTH: usize = offset_of!(Items, length);
pub const CAPACITY: usize = offset_of!(Items, capacity);
pub const ORIGIN: usize = offset_of!(Block, origin);
pub const LAYOUT: usize = offset_of!(Block, layout);
const _: () = assert!(offset_of!(Block, items) == 0);

impl Translator<'_> {
    pub fn header(&mut self, block: Known) -> ir::Value {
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
    pub fn mark_changed(&mut self, header: ir::Value) {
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

    fn stack(&mut self, stack: usize) -> ir::Value {
        // Overflow and underflow are errors, from which there is nothing to learn.
        self.fallback = (None, Exit::Planned);
        self.constant(self.request.addresses.stacks[stack] as i64)
    }

    pub fn push(&mut self, stack: usize, value: Known) {
        let header = self.stack(stack);
        if stack != DATA {
            return self.append(header, value);
        }
        self.guard_room(self.state.pushed.len() + 1);
        self.state.pushed.push(value);
    }

    /// Guards that this many more values can be stored on the data stack.
    pub fn guard_room(&mut self, count: usize) {
        let stack = self.constant(self.request.addresses.stacks[DATA] as i64);
        let (length, capacity) = (self.count(stack, LENGTH), self.count(stack, CAPACITY));
        let last = self.ins().iadd_imm_s(length, count as i64 - 1);
        self.guard_below(last, capacity);
    }

    /// Stores the values that have been pushed. That is put off, since a call or a pop often takes them next.
    pub fn store_pushed(&mut self) {
        let pushed = std::mem::take(&mut self.state.pushed);
        if pushed.is_empty() {
            return;
        }
        let stack = self.constant(self.request.addresses.stacks[DATA] as i64);
        let length = self.count(stack, LENGTH);
        let (first, longer) = (self.item(stack, length), self.ins().iadd_imm_s(length, pushed.len() as i64));
        for (index, value) in pushed.into_iter().enumerate() {
            self.store_value(Area::Elements, value, first, index * size_of::<Value>());
        }
        self.set_length(stack, longer);
    }

    pub fn pop(&mut self, stack: usize) -> Known {
        if let Some(pushed) = self.state.pushed.pop_if(|_| stack == DATA) {
            return pushed;
        }
        let stack = self.stack(stack);
        let length = self.count(stack, LENGTH);
        self.guard(length);
        let shorter = self.ins().iadd_imm_s(length, -1);
        let slot = self.item(stack, shorter);
        self.set_length(stack, shorter);
        Known::Boxed(self.load(Area::Elements, types::I64, slot, 0))
    }

    /// Logs the value in a slot while the collector is marking. The interpreter deals with a full log.
    pub fn note_removed(&mut self, slot: ir::Value) {
        let [logging, done] = [(); 2].map(|()| self.builder.create_block());
        let phase = self.load_from(Area::Machinery, types::I8, self.request.addresses.phase);
        let is_marking = self.ins().icmp_imm_u(IntCC::Equal, phase, Phase::Marking as i64);
        self.ins().brif(is_marking, logging, &[], done, &[]);
        self.builder.set_cold_block(logging);
        self.builder.switch_to_block(logging);
        let log = self.constant(self.request.addresses.removed as i64);
        let [length, capacity] =
            [LENGTH, CAPACITY].map(|field| self.load(Area::Notes, types::I32, log, field));
        let has_room = self.ins().icmp(IntCC::UnsignedLessThan, length, capacity);
        let (adding, full) = (self.builder.create_block(), self.exit(Exit::Failed));
        self.ins().brif(has_room, adding, &[], full, &[]);
        self.builder.set_cold_block(adding);
        self.builder.switch_to_block(adding);
        let (first, index) =
            (self.load(Area::Notes, types::I64, log, POINTER), self.ins().uextend(types::I64, length));
        let (entry, old) = (self.element(first, index), self.load(Area::Elements, types::I64, slot, 0));
        let longer = self.ins().iadd_imm_s(length, 1);
        self.store(Area::Notes, old, entry, 0);
        self.store(Area::Notes, longer, log, LENGTH);
        self.ins().jump(done, &[]);
        self.builder.switch_to_block(done);
    }

    pub fn guard_layout(&mut self, header: ir::Value, comparison: IntCC, layout: Layout) {
        let found = self.load(Area::Headers, types::I32, header, LAYOUT);
        let holds = self.ins().icmp_imm_u(comparison, found, i64::from(layout.0));
        self.guard(holds);
    }

    pub fn list(&mut self, intrinsic: Intrinsic, list: Known, second: Known, third: Known) -> Option<Known> {
        let header = self.header(list);
        let length = self.count(header, LENGTH);
        let is_change = matches!(intrinsic, Intrinsic::Put | Intrinsic::Push | Intrinsic::Pop);
        if is_change {
            self.guard_layout(header, IntCC::Equal, Layout::PLAIN);
        }
        let index = match intrinsic {
            Intrinsic::Length => {
                self.guard_layout(header, IntCC::NotEqual, Layout::HOLED);
                return Some(Known::Integer(length, Range(0, i32::MAX.into())));
            }
            Intrinsic::Push => {
                self.append(header, second);
                self.mark_changed(header);
                return None;
            }
            Intrinsic::Last | Intrinsic::Pop => self.ins().iadd_imm_s(length, -1),
            _ => self.position(second),
        };
        self.guard_below(index, length);
        let slot = self.item(header, index);
        if is_change {
            self.note_removed(slot);
            self.mark_changed(header);
        }
        if intrinsic == Intrinsic::Pop {
            self.set_length(header, index);
        }
        self.read_or_write(Area::Elements, slot, (intrinsic == Intrinsic::Put).then_some(third))
    }
}
