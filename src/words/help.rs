//! Looking words up from inside a program.

use super::prelude::*;
use super::reference;
use crate::vm::compile::dictionary::Binding;

pub const TOPIC: Topic = Topic { title: "Help", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "sig ( symbol -- )",
        "Prints a word's stack effect.",
        ("swap: sig", "( a b -- b a )"),
        native!(|vm, name: Name| {
            let (effect, _) = documentation(vm, name)?;
            vm.print(&format!("{effect}\n"))?;
        }),
    ),
    word(
        "help ( symbol -- )",
        "Prints a word's name and stack effect, and on the next line its text.",
        (r#"twice: [ 2 * ] ( n -- n "Doubles n." ) con  twice: help"#, "twice ( n -- n ) Doubles n."),
        native!(|vm, name: Name| {
            let (effect, text) = documentation(vm, name)?;
            let text = if text.is_empty() { text } else { text + "\n" };
            vm.print(&format!("{} {effect}\n{text}", vm.program.name(name)))?;
        }),
    ),
    word(
        "see ( symbol -- )",
        "Prints a name's definition.",
        ("twice: [ 2 * ] con  twice: see", "twice: [ 2.0 * ] con"),
        native!(|vm, name: Name| {
            let text = definition(vm, name)? + "\n";
            vm.print(&text)?;
        }),
    ),
    word(
        "words ( -- )",
        "Prints the program's own names, and then the built-in ones.",
        ("[ words ] length .", "1.0"),
        native!(|vm| {
            let text = names(vm);
            vm.print(&text)?;
        }),
    ),
];

/// A name's stack effect and text.
fn documentation(vm: &Vm, name: Name) -> Outcome<(String, String)> {
    match (vm.dictionary.get(name), vm.dictionary.entry(name)) {
        (Binding::Builtin(word), _) => Ok((word.effect().into(), word.text.into())),
        (binding, Some(entry)) => {
            let (effect, text) =
                reference::split_doc(vm.program.doc_at(entry.place).map_or("", |doc| vm.program.name(doc)));
            let effect = match binding {
                _ if !effect.is_empty() => &effect,
                Binding::Variable(_) => "-- address",
                Binding::Constant(_) => "-- x",
                _ => "?",
            };
            Ok((format!("( {effect} )"), text))
        }
        _ => Err(vm.undefined(name)),
    }
}

fn definition(vm: &mut Vm, name: Name) -> Outcome<String> {
    let (value, definer) = match vm.dictionary.get(name).clone() {
        Binding::Unbound => return Err(vm.undefined(name)),
        Binding::Builtin(word) => return Ok(format!("{} is built in", word.heading)),
        Binding::Variable(cell) => (vm.through_variable(Value::variable(cell)), "var"),
        Binding::Constant(value) => (value, if value.as_block().is_some() { "val" } else { "con" }),
        Binding::Block(block) => (block, "con"),
        Binding::Word(word) => {
            vm.heap.reserve(vm.program.closure(word.closure).bytes)?;
            (Value::block(vm.heap.instantiate(&vm.program, word.closure, &word.captures)), "con")
        }
    };
    let doc = vm.dictionary.entry(name).and_then(|entry| vm.program.doc_at(entry.place));
    let doc = doc.map(|doc| format!("( {} ) ", vm.program.name(doc))).unwrap_or_default();
    Ok(format!("{}: {} {doc}{definer}", vm.program.name(name), vm.spell(value, Style::Source)?))
}

fn names(vm: &Vm) -> String {
    let own: Vec<&str> = vm.dictionary.entries().iter().map(|&(name, _)| vm.program.name(name)).collect();
    let visible = vm.program.builtins.iter().filter(|(name, _)| vm.dictionary.entry(*name).is_none());
    reference::in_lines(own.into_iter()) + &reference::in_lines(visible.map(|(_, word)| word.name()))
}
