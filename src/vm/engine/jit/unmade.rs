//! Lists that compiled code puts off making, so that a vector which is only read never reaches the heap.
//!
//! A new list is at first only its elements, in machine registers. Reading one by a constant key or index
//! costs nothing. Any other use makes the list, for every register that holds it, and so does every way out:
//! a call, a loop, an exit, or a meeting with a path that holds something else.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::known::{Known, whole};
use super::liveness::{self, Live, members};
use super::state::{Fact, State};
use super::translate::{Area, Translator};
use super::{Exit, runtime};
use crate::vm::compile::code::{Instruction, Operand, Register};
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::data::heap::{Heap, Stamp};
use crate::vm::data::value::Value;

/// Every exit that a list is waiting at has the code to make it.
const LONGEST_UNMADE: usize = 8;

#[derive(Clone)]
pub struct Unmade {
    elements: Vec<Known>,
    stamp: Stamp,
}

impl Translator<'_> {
    /// The collector has its chance here, since it has none when the list is made.
    pub fn new_list(&mut self, elements: &[Operand], stamp: Stamp, to: Register) {
        let [used, threshold] =
            self.request.addresses.room.map(|address| self.load_from(Area::Machinery, types::I64, address));
        let needed = self.ins().iadd_imm_s(used, Heap::block_bytes(elements.len()) as i64);
        let has_room = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, needed, threshold);
        let collect = self.exit(Exit::Failed);
        self.require(has_room, collect);
        self.unmade.push(Unmade { elements: elements.iter().map(|&it| self.operand(it)).collect(), stamp });
        self.set(to, Known::Unmade(self.unmade.len() - 1));
        if !(1..=LONGEST_UNMADE).contains(&elements.len()) {
            self.make_lists(1 << to);
        }
    }

    /// Makes those that these registers hold.
    pub fn make_lists(&mut self, registers: Live) {
        for register in members(registers) {
            let waiting = self.state[usize::from(register)].known;
            let Known::Unmade(number) = waiting else { continue };
            let Unmade { elements, stamp } = self.unmade[number].clone();
            let origin = stamp.origin.map_or(0, |closure| closure.0.get());
            let details =
                [elements.len() as i64, origin.into(), stamp.layout.0.into()].map(|it| self.constant(it));
            let list = Known::Block(self.call_runtime(runtime::make_list as *const (), &details));
            let (header, start) = (self.header(list), self.constant(0));
            let first = self.item(header, start);
            for (index, element) in elements.into_iter().enumerate() {
                self.store_value(Area::Elements, element, first, index * size_of::<Value>());
            }
            self.state.replace(waiting, list);
            if stamp.layout.is_shared() {
                self.state.learn(Fact::HasLayout(list, stamp.layout));
            }
        }
    }

    /// Does an instruction that only reads a waiting list, and gives true. For any other, makes what it needs.
    pub fn read_or_make_lists(&mut self, instruction: &Instruction) -> bool {
        let needed = match *instruction {
            Instruction::Move { .. } => 0,
            Instruction::Apply { native, ref arguments, ref results } if !native.is_open => {
                if let Some(value) =
                    native.intrinsic.and_then(|intrinsic| self.read_unmade(intrinsic, arguments))
                {
                    self.set(results[0], value);
                    return true;
                }
                liveness::accesses(instruction, &self.request.code).0
            }
            Instruction::Branch { test, .. } if test.is_open => self.live[self.address],
            // The collector may run, and can't see the elements.
            Instruction::Apply { .. }
            | Instruction::Call { .. }
            | Instruction::CallOpen { .. }
            | Instruction::MakeBlock { .. } => self.live[self.address],
            _ => liveness::accesses(instruction, &self.request.code).0,
        };
        self.make_lists(needed);
        false
    }

    fn read_unmade(&self, intrinsic: Intrinsic, arguments: &[Operand]) -> Option<Known> {
        let list @ Known::Unmade(number) = self.operand(*arguments.first()?) else { return None };
        let Unmade { elements, stamp } = &self.unmade[number];
        match (intrinsic, self.operand(*arguments.last()?)) {
            (Intrinsic::AsBlock, _) => Some(list),
            (Intrinsic::Length, _) => Some(Known::Constant(Value::number(elements.len() as f64))),
            (Intrinsic::At, Known::Constant(index)) => {
                elements.get(usize::try_from(whole(index)?).ok()?).copied()
            }
            (Intrinsic::Get | Intrinsic::Need, key) if stamp.layout.is_shared() => {
                elements.as_chunks::<2>().0.iter().find(|pair| pair[0] == key).map(|pair| pair[1])
            }
            _ => None,
        }
    }

    /// Makes the lists that some of these paths hold where others don't, before they meet.
    pub fn make_disputed_lists(&mut self, edges: &mut [(ir::Block, State)]) {
        loop {
            let is_disputed = |&register: &Register| {
                let mut held = edges.iter().map(|(_, state)| state[usize::from(register)].known);
                let first = held.clone().find(|known| matches!(known, Known::Unmade(_)));
                first.is_some_and(|first| held.any(|known| known != first))
            };
            let Some(register) = members(self.live[self.address]).find(is_disputed) else { return };
            for (block, state) in edges.iter_mut() {
                self.builder.switch_to_block(*block);
                std::mem::swap(&mut self.state, state);
                self.make_lists(1 << register);
                std::mem::swap(&mut self.state, state);
                *block = self.builder.create_block();
                self.ins().jump(*block, &[]);
            }
        }
    }
}
