//! Buttons, keys and the mouse.

use super::prelude::*;
use crate::machine::input::{Button, Latch};
use crate::machine::profile::Profile;

pub const TOPIC: Topic = Topic { title: "Input", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "btn ( button -- bool )",
        "True while a button is held. A button is `up:` `right:` `down:` `left:` `select:` `start:` `a:` `b:` \
         `l:` or `r:`, the same with `p2-` to `p4-` in front, `mouse-left:` `mouse-right:` or `mouse-middle:`, \
         or its offset from `pads`.",
        ("left: btn .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).held(button(vm, name)?) }).main_only(),
    ),
    word(
        "btnp ( button -- bool )",
        "True on the frame in which a button is pressed.",
        ("p2-a: btnp .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).pressed(button(vm, name)?) }).main_only(),
    ),
    word(
        "btnr ( button -- bool )",
        "True on the frame in which a button is released.",
        ("mouse-left: btnr .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).released(button(vm, name)?) }).main_only(),
    ),
    word(
        "key-down? ( key -- bool )",
        "True while a key is held. A key is a symbol such as `a:`, `space:` or `left-shift:`, or its offset \
         from `pads`.",
        ("space: key-down? .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).held(key(vm, name)?) }).main_only(),
    ),
    word(
        "key-pressed? ( key -- bool )",
        "True on the frame in which a key is pressed. Auto-repeat doesn't count.",
        ("enter: key-pressed? .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).pressed(key(vm, name)?) }).main_only(),
    ),
    word(
        "key-released? ( key -- bool )",
        "True on the frame in which a key is released.",
        ("escape: key-released? .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).released(key(vm, name)?) }).main_only(),
    ),
    word(
        "mouse ( -- x y )",
        "The screen pixel that the mouse is over, or nearest to.",
        ("mouse . .", "0.0 0.0"),
        native!(|vm| -> (f64, f64) {
            let (x, y) = with_mouse(vm)?.mouse();
            (x.into(), y.into())
        })
        .main_only(),
    ),
    word(
        "wheel ( -- n )",
        "The steps that the mouse's wheel has turned in this frame, positive away from the player.",
        ("wheel .", "0.0"),
        native!(|vm| -> f64 { with_mouse(vm)?.wheel().into() }).main_only(),
    ),
];

fn input(vm: &Vm) -> &Latch {
    &vm.machine.devices.input
}

fn with_mouse(vm: &Vm) -> Outcome<&Latch> {
    if vm.machine.profile == Profile::Standard { Ok(input(vm)) } else { Err(lacking(vm, "mouse")) }
}

pub fn button(vm: &Vm, value: Value) -> Outcome<Button> {
    resolve(vm, value, |name| {
        Button::named(name).ok_or_else(|| {
            let fault = Fault::argument(format!("There is no button {name}:"));
            match Button::nearest(name).map(|near| (near, near.key_name())) {
                Some((_, Some(key))) => fault.hint(format!("for the key, use `{key}: key-down?`")),
                Some((near, None)) => fault.hint(format!("did you mean `{near}:`?")),
                None => fault.hint("a pad has up: right: down: left: select: start: a: b: l: and r:"),
            }
        })
    })
}

fn key(vm: &Vm, value: Value) -> Outcome<Button> {
    resolve(vm, value, |name| {
        Button::key(name).ok_or_else(|| {
            let fault = Fault::argument(format!("There is no key {name}:"));
            match Button::nearest(&format!("key-{name}")).and_then(Button::key_name) {
                Some(near) => fault.hint(format!("did you mean `{near}:`?")),
                None => fault.hint("the manual's page on input lists the keys"),
            }
        })
    })
}

/// The button that a symbol names, or whose offset from `pads` is a number.
fn resolve(vm: &Vm, value: Value, named: impl Fn(&str) -> Outcome<Button>) -> Outcome<Button> {
    let button = match (value.as_symbol(), value.as_number()) {
        (Some(name), _) => named(vm.program.name(name))?,
        (_, Some(offset)) => (usize::try_from(vm.unsigned(offset)).ok().and_then(Button::at_offset))
            .ok_or_else(|| Fault::argument(format!("There is no button at offset {offset} from pads")))?,
        _ => return Err(Fault::expected("Symbol or Number", value)),
    };
    if button.exists_in(vm.machine.profile) { Ok(button) } else { Err(lacking(vm, button)) }
}

#[cold]
fn lacking(vm: &Vm, device: impl std::fmt::Display) -> Fault {
    Fault::new(Cause::Limit, format!("The {} profile has no {device}", vm.machine.profile))
}
