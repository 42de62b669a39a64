//! `menu-item`, which takes an execution token in place of a block.

use crate::lang::forth::{interpreter, memory};
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::Flow;
use crate::vm::runtime::menu_items::Action;

pub const MENU_ITEM: Native = native!(|vm, address: i64, length: i64, token: i64| {
    let text = memory::text(vm, address, length)?;
    // A wrong token is an error now, and not when a player chooses it.
    let function = (token != 0).then(|| interpreter::function(vm, token)).transpose()?;
    vm.set_menu_item(&text, function.map(|_| Action::Token(token, execute)))?
})
.main_only();

fn execute(vm: &mut Vm, token: i64) -> Outcome<Flow> {
    let function = interpreter::function(vm, token)?;
    vm.call(function)
}
