//! `tween`, for a cell.

use crate::lang::forth::{memory, tasks};
use crate::vm::compile::native::{Native, native};
use crate::vm::data::value::Value;
use crate::words::motion::{Curve, Tween};

pub const TWEEN: Native = native!(|vm, address: i64, to: i64, frames: i64, curve: i64| -> i64 {
    let (from, curve) = (memory::fetch(vm, address)?, Curve::of(vm, Value::number(curve as f64))?);
    // Storing it back finds an address that can only be read now, and not a frame later.
    memory::store(vm, address, from)?;
    let tween = Tween { from: from as f64, to: to as f64, frames: frames.max(0).cast_unsigned(), curve };
    let work = tween.steps(move |vm, number| {
        // A double can't hold every cell.
        memory::store(vm, address, if number == tween.to { to } else { libm::round(number) as i64 })
    });
    tasks::start(vm, address, work)?
})
.open();
