//! Buttons, keys and the mouse.

use super::prelude::*;
use crate::machine::input::{Button, Latch};
use crate::machine::profile::Profile;

pub const TOPIC: Topic = Topic { title: "Input", is_console: true, words: WORDS };

pub const NAMES_BUTTON: Rule = Rule::Names(|name, profile| button_named(name, profile).map(drop));
const NAMES_KEY: Rule = Rule::Names(|name, profile| key_named(name, profile).map(drop));

const WORDS: &[Word] = &[
    word(
        "btn ( button -- bool )",
        "True while a button is held. A button is `up:` `right:` `down:` `left:` `select:` `start:` `a:` `b:` \
         `l:` or `r:`, the same with `p2-` to `p4-` in front, `mouse-left:` `mouse-right:` or `mouse-middle:`, \
         or its offset from `pads`.",
        ("left: btn .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).held(button(vm, name)?) }).main_only(),
    ).checked(NAMES_BUTTON),
    word(
        "btnp ( button -- bool )",
        "True on the frame in which a button is pressed.",
        ("p2-a: btnp .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).pressed(button(vm, name)?) }).main_only(),
    ).checked(NAMES_BUTTON),
    word(
        "btnr ( button -- bool )",
        "True on the frame in which a button is released.",
        ("mouse-left: btnr .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).released(button(vm, name)?) }).main_only(),
    ).checked(NAMES_BUTTON),
    word(
        "btn-repeat ( button -- bool )",
        "True on the frame in which a button is pressed, 15 frames later, and then every 4 while it is held.",
        ("down: btn-repeat .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).repeated(button(vm, name)?) }).main_only(),
    ).checked(NAMES_BUTTON),
    word(
        "axis ( -- dx dy )",
        "Pad 1's directions, each as -1, 0 or 1. Right and down are positive, and opposites cancel out.",
        ("axis .s", "<2> 0.0 0.0 ok"),
        native!(|vm| -> (f64, f64) {
            let (dx, dy) = input(vm).axis();
            (dx.into(), dy.into())
        })
        .main_only(),
    ),
    word(
        "key-down? ( key -- bool )",
        "True while a key is held. A key is a symbol such as `a:`, `space:` or `left-shift:`, or its offset \
         from `pads`.",
        ("space: key-down? .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).held(key(vm, name)?) }).main_only(),
    ).checked(NAMES_KEY),
    word(
        "key-pressed? ( key -- bool )",
        "True on the frame in which a key is pressed. Auto-repeat doesn't count.",
        ("enter: key-pressed? .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).pressed(key(vm, name)?) }).main_only(),
    ).checked(NAMES_KEY),
    word(
        "key-released? ( key -- bool )",
        "True on the frame in which a key is released.",
        ("escape: key-released? .", "False"),
        native!(|vm, name: Value| -> bool { input(vm).released(key(vm, name)?) }).main_only(),
    ).checked(NAMES_KEY),
    word(
        "mouse ( -- x y )",
        "The screen pixel that the mouse is over, or nearest to.",
        ("mouse . .", "0.0 0.0"),
        native!(|vm| -> (f64, f64) {
            let (x, y) = with_mouse(vm)?.mouse();
            (x.into(), y.into())
        })
        .main_only(),
    ).checked(Rule::Needs(check_mouse)),
    word(
        "wheel ( -- n )",
        "The steps that the mouse's wheel has turned in this frame, positive away from the player.",
        ("wheel .", "0.0"),
        native!(|vm| -> f64 { with_mouse(vm)?.wheel().into() }).main_only(),
    ).checked(Rule::Needs(check_mouse)),
];

fn input(vm: &Vm) -> &Latch {
    &vm.machine.devices.input
}

fn with_mouse(vm: &Vm) -> Outcome<&Latch> {
    check_mouse(vm.machine.profile).map(|()| input(vm))
}

fn check_mouse(profile: Profile) -> Outcome {
    if profile == Profile::Standard { Ok(()) } else { Err(lacking(profile, "mouse")) }
}

pub fn button(vm: &Vm, value: Value) -> Outcome<Button> {
    resolve(vm, value, button_named)
}

fn key(vm: &Vm, value: Value) -> Outcome<Button> {
    resolve(vm, value, key_named)
}

fn button_named(name: &str, profile: Profile) -> Outcome<Button> {
    let button = Button::named(name).ok_or_else(|| {
        let fault = Fault::argument(format!("There is no button {name}:"));
        match Button::nearest(name).map(|near| (near, near.key_name())) {
            Some((_, Some(key))) => fault.hint(format!("for the key, use `{key}: key-down?`")),
            Some((near, None)) => fault.hint(format!("did you mean `{near}:`?")),
            None => fault.hint("a pad has up: right: down: left: select: start: a: b: l: and r:"),
        }
    })?;
    present_in(profile, button)
}

fn key_named(name: &str, profile: Profile) -> Outcome<Button> {
    let key = Button::key(name).ok_or_else(|| {
        let fault = Fault::argument(format!("There is no key {name}:"));
        match Button::nearest(&format!("key-{name}")).and_then(Button::key_name) {
            Some(near) => fault.hint(format!("did you mean `{near}:`?")),
            None => fault.hint("the manual's page on input lists the keys"),
        }
    })?;
    present_in(profile, key)
}

/// The button that a symbol names, or whose offset from `pads` is a number.
fn resolve(vm: &Vm, value: Value, named: impl Fn(&str, Profile) -> Outcome<Button>) -> Outcome<Button> {
    match (value.as_symbol(), value.as_number()) {
        (Some(name), _) => named(vm.program.name(name), vm.machine.profile),
        (_, Some(offset)) => (usize::try_from(vm.unsigned(offset)).ok().and_then(Button::at_offset))
            .ok_or_else(|| Fault::argument(format!("There is no button at offset {offset} from pads")))
            .and_then(|button| present_in(vm.machine.profile, button)),
        _ => Err(Fault::expected("Symbol or Number", value)),
    }
}

fn present_in(profile: Profile, button: Button) -> Outcome<Button> {
    if button.exists_in(profile) { Ok(button) } else { Err(lacking(profile, button)) }
}

#[cold]
fn lacking(profile: Profile, device: impl std::fmt::Display) -> Fault {
    Fault::new(Cause::Limit, format!("The {profile} profile has no {device}"))
}
