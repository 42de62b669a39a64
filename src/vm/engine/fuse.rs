//! Ops that do two or three instructions at once, which saves dispatches and trips through the registers.
//!
//! One takes the place of the first instruction's op and skips the others, which stay as they are for jumps that
//! land on them. If any part is unusual it does nothing, and the driver does the first instruction alone.

use super::ops::{Op, Source};
use crate::vm::Vm;
use crate::vm::data::value::Value;

pub fn fuse(ops: &mut [Op], vm: &mut Vm) {
    for address in 0..ops.len() {
        if let Some(fused) = fused(&ops[address..], vm) {
            ops[address] = fused;
        }
    }
}

/// If an op adds something else to a register: where the sum goes, and what is added.
fn addition_to(op: &Op, register: u16, vm: &mut Vm) -> Option<(u16, Source)> {
    match *op {
        Op::Add { to, a, b } if (a == register) != (b == register) => Some((to, a ^ b ^ register)),
        Op::AddK { to, a, k } if a == register => Some((to, constant(k, vm)?)),
        _ => None,
    }
}

fn constant(number: f64, vm: &mut Vm) -> Option<Source> {
    vm.engines.constants.source(Value::number(number))
}

fn fused(ops: &[Op], vm: &mut Vm) -> Option<Op> {
    Some(match *ops {
        [Op::FetchVariable { to: old, cell }, ref add, Op::StoreVariable { from, cell: same }, ..]
            if cell == same =>
        {
            let (sum, amount) = addition_to(add, old, vm).filter(|&(sum, _)| sum == from)?;
            Op::AddToVariable { old, sum, amount, cell }
        }
        [Op::Multiply { to: product, a, b }, ref add, ..] => {
            let (to, c) = addition_to(add, product, vm)?;
            Op::MultiplyAdd { product, to, a, b, c }
        }
        [Op::MultiplyK { to: product, a, k }, ref add, ..] => {
            let (to, c) = addition_to(add, product, vm)?;
            Op::MultiplyAdd { product, to, a, b: constant(k, vm)?, c }
        }
        [Op::Offset { to, by, address }, Op::Fetch { to: same, address: moved }, ..]
            if to == same && to == moved =>
        {
            let address = address.as_cell_address().filter(|address| address.offset == 0)?;
            let region = vm.variables.region(address.region as usize)?;
            Op::FetchAt { to, index: by, start: region.start, length: region.length }
        }
        [Op::Order { or_equal, to: first, a, b }, Op::Logic { is_and, to, a: other, b: last }, ..]
            if last == first && other != first =>
        {
            Op::OrderLogic { or_equal, is_and, first, to, a, b, other }
        }
        [
            Op::Order { or_equal, to: first, a, b },
            Op::LogicBranch { is_and, when, a: other, b: last, by },
            ..,
        ] if last == first && other != first => {
            Op::OrderLogicBranch { or_equal, is_and, when, first, a, b, other, by }
        }
        _ => return None,
    })
}
