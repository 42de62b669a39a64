//! Open calls of a function from compiled code. Once the runtime has made one, compiled code finds the
//! body in a table, and moves the arguments and results itself.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::runtime;
use super::translate::{Area, Translator};
use crate::vm::compile::effect::{DATA, Effect};
use crate::vm::compile::functions::Functions;
use crate::vm::compile::routine::FunctionId;
use crate::vm::data::items::Items;

#[derive(Clone, Copy)]
struct CachedCall {
    body: usize,
    /// Counts of values on the data stack.
    takes: usize,
    gives: usize,
}

/// No stack is deep enough for this.
const MISSING: CachedCall = CachedCall { body: 0, takes: usize::MAX, gives: 0 };

#[derive(Default)]
pub struct CallCache {
    by_function: Vec<CachedCall>,
    /// Its address and length, for compiled code.
    first: usize,
    count: usize,
}

impl CallCache {
    /// The function must have been analysed. One that has values on the side stack is left out.
    #[inline]
    pub fn note(&mut self, functions: &Functions, function: FunctionId) {
        let (takes, gives) = match functions.effect(function) {
            Effect::Fixed { takes: [takes, 0], gives: [gives, 0] } => (takes, gives),
            Effect::Open => (0, 0),
            _ => return,
        };
        let index = function.0 as usize;
        self.by_function.resize(self.count.max(index + 1), MISSING);
        self.by_function[index] = CachedCall { body: functions.body(function).address(), takes, gives };
        (self.first, self.count) = (self.by_function.as_ptr() as usize, self.by_function.len());
    }
}

impl Translator<'_> {
    /// Calls a function whose registers start at `registers`, and gives 0 if that didn't work.
    pub fn call_function(&mut self, function: ir::Value, registers: ir::Value) -> ir::Value {
        let [slow, unfinished, done] = [(); 3].map(|()| self.builder.create_block());
        let table = self.constant(self.request.addresses.call_cache as i64);
        let stack = self.constant(self.request.addresses.stacks[DATA] as i64);
        let count = self.load(Area::Machinery, types::I64, table, offset_of!(CallCache, count));
        let is_listed = self.ins().icmp(IntCC::UnsignedLessThan, function, count);
        self.require(is_listed, slow);
        let first = self.load(Area::Machinery, types::I64, table, offset_of!(CallCache, first));
        let offset = self.ins().imul_imm_s(function, size_of::<CachedCall>() as i64);
        let shortcut = self.ins().iadd(first, offset);
        let [body, takes, gives] =
            [offset_of!(CachedCall, body), offset_of!(CachedCall, takes), offset_of!(CachedCall, gives)]
                .map(|field| self.load(Area::Machinery, types::I64, shortcut, field));

        let length = self.count(stack, offset_of!(Items, length));
        let has_arguments = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, takes, length);
        self.require(has_arguments, slow);
        let shorter = self.ins().isub(length, takes);
        self.set_length(stack, shorter);
        let arguments = self.item(stack, shorter);
        self.copy_values((Area::Elements, arguments), (Area::Registers, registers), takes);

        let status = self.call_body(body, registers);
        let status = self.ins().uextend(types::I64, status);
        let has_returned = self.ins().icmp_imm_s(IntCC::Equal, status, 0);
        self.require(has_returned, unfinished);
        let (length, capacity) =
            (self.count(stack, offset_of!(Items, length)), self.count(stack, offset_of!(Items, capacity)));
        let longer = self.ins().iadd(length, gives);
        let has_room = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, longer, capacity);
        self.require(has_room, unfinished);
        self.set_length(stack, longer);
        let results = self.item(stack, length);
        self.copy_values((Area::Registers, registers), (Area::Elements, results), gives);
        let worked = self.constant(1);
        self.ins().jump(done, &[worked.into()]);

        let depth = self.depth;
        for (block, finisher, arguments) in [
            (slow, runtime::call_value::<false, false> as *const (), &[function, registers, depth][..]),
            (unfinished, runtime::finish_open_call as *const (), &[body, registers, depth, status]),
        ] {
            self.builder.set_cold_block(block);
            self.builder.switch_to_block(block);
            let has_worked = self.call_runtime(finisher, arguments);
            self.ins().jump(done, &[has_worked.into()]);
        }
        self.builder.switch_to_block(done);
        self.builder.append_block_param(done, types::I64)
    }

    fn copy_values(&mut self, from: (Area, ir::Value), to: (Area, ir::Value), count: ir::Value) {
        let [next, done] = [(); 2].map(|()| self.builder.create_block());
        self.ins().brif(count, next, &[count.into()], done, &[]);
        self.builder.switch_to_block(next);
        let left = self.builder.append_block_param(next, types::I64);
        let index = self.ins().iadd_imm_s(left, -1);
        let (source, destination) = (self.element(from.1, index), self.element(to.1, index));
        let value = self.load(from.0, types::I64, source, 0);
        self.store(to.0, value, destination, 0);
        self.ins().brif(index, next, &[index.into()], done, &[]);
        self.builder.switch_to_block(done);
    }
}
