//! goforth's built-in words, and its view of the console's.

use std::any::Any;

use super::{Defined, Meaning, state};
use crate::lang::xforth::hints;
use crate::vm::Vm;
use crate::vm::compile::native::{Kind, Native, Unsigned, native};
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{Routine, Step};
use crate::vm::compile::word::Action;
use crate::vm::data::cells;
use crate::vm::data::fault::{Cause, Fault};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Flow, done};
use crate::words::{self, character};

const SYNTAX: [&str; 7] = [":", ";", "@", "if", "else", "then", "goto"];

/// The engines' comparisons give -1 for true, and goforth's give 1.
macro_rules! comparison {
    ($test:ident) => {
        &[Step::Apply(&cells::$test), Step::Push(Value::from_bits(1)), Step::Apply(&cells::AND)]
    };
}

const WORDS: &[(&str, &[Step])] = &[
    ("dup", &[Step::Shuffle(1, &[0, 0])]),
    ("drop", &[Step::Shuffle(1, &[])]),
    ("swap", &[Step::Shuffle(2, &[1, 0])]),
    ("over", &[Step::Shuffle(2, &[0, 1, 0])]),
    ("rot", &[Step::Shuffle(3, &[1, 2, 0])]),
    ("cross", &[Step::ToSide]),
    ("back", &[Step::FromSide]),
    ("+", &[Step::Apply(&cells::ADD)]),
    ("-", &[Step::Apply(&cells::SUBTRACT)]),
    ("*", &[Step::Apply(&cells::MULTIPLY)]),
    ("/", &[Step::Apply(&cells::DIVIDE)]),
    ("mod", &[Step::Apply(&cells::REMAINDER)]),
    ("<", comparison!(LESS)),
    (">", comparison!(GREATER)),
    ("=", comparison!(EQUAL)),
    (".", &[Step::Apply(&PRINT)]),
    ("emit", &[Step::Apply(&EMIT)]),
    ("key", &[Step::Apply(&KEY)]),
];

const PRINT: Native = native!(|vm, number: i64| vm.print(&number.to_string())?);
const EMIT: Native = native!(|vm, code: i64| vm.print(character(Unsigned(code))?.encode_utf8(&mut [0; 4]))?);
const KEY: Native =
    native!(|vm| -> i64 { vm.read_key()?.map_or(-1, |typed| u32::from(typed).into()) }).open();

/// Whether a program can't define the name. It can hide the console's words.
pub fn is_reserved(name: &str) -> bool {
    SYNTAX.contains(&name) || WORDS.iter().any(|&(word, _)| word == name)
}

/// Adds the steps of a name that the program has not defined.
pub fn add(routine: &mut Routine, text: &str, name: Name) {
    if let Some((_, steps)) = WORDS.iter().find(|&&(word, _)| word == text) {
        steps.iter().for_each(|step| routine.add(step.clone()));
    } else if let Some((_, native)) = console_words().find(|&(word, _)| word == text) {
        convert(routine, native.takes.len(), &TO_NUMBER);
        routine.add(Step::Apply(native));
        convert(routine, native.gives.len(), &TO_CELL);
    } else {
        routine.add(Step::Push(Value::symbol(name)));
        routine.add(Step::Apply(&LOOK_UP));
    }
}

/// Those that need nothing but whole numbers.
fn console_words() -> impl Iterator<Item = (&'static str, &'static Native)> {
    let is_plain = |native: &Native| {
        native.takes.iter().all(|kind| matches!(kind, Kind::Number | Kind::Any))
            && native.gives.iter().all(|kind| matches!(kind, Kind::Number | Kind::Bool | Kind::Any))
    };
    let all = words::topics().filter(|topic| topic.is_console).flat_map(|topic| topic.words);
    all.filter_map(move |word| match &word.action {
        Action::Native(native) if is_plain(native) => Some((word.name(), native)),
        _ => None,
    })
}

static TO_NUMBER: Native = native!(|_, cell: i64| -> f64 { cell as f64 }).pure();
static TO_CELL: Native = native!(|_, value: Value| -> i64 {
    match value {
        Value::TRUE => 1,
        Value::FALSE => 0,
        _ => value.as_number().unwrap_or(0.0) as i64,
    }
})
.pure();

/// Converts each of the top values, and leaves them in the same order.
fn convert(routine: &mut Routine, count: usize, conversion: &'static Native) {
    let locals: Vec<_> = (0..count).map(|_| routine.local()).collect();
    for &local in locals.iter().rev() {
        routine.add(Step::Apply(conversion));
        routine.add(Step::Bind(local));
    }
    for local in locals {
        routine.add(Step::Get(local));
        routine.add(Step::Release(local));
    }
}

/// A later entry at the prompt may have defined the name by the time that it is reached.
static LOOK_UP: Native = native!(|vm, name: Name| -> Flow {
    let text = vm.program.name(name).to_owned();
    match state(vm).names.get(&text).copied() {
        Some(Meaning::Word(function)) => vm.call(function)?,
        Some(Meaning::Label(number)) => done(vm.push(Value::from_bits(number as u64)))?,
        None => return Err(undefined(vm, name)),
    }
})
.open();

fn undefined(vm: &Vm, name: Name) -> Fault {
    let (text, mut fault) = (vm.program.name(name).to_owned(), vm.undefined(name));
    let digits = text.strip_prefix('-').unwrap_or(&text);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Fault::new(Cause::Range, "The number doesn't fit in 64 bits");
    }
    let names = names(vm);
    let nearest = || hints::nearest(&text, names.iter().map(String::as_str).filter(|&other| other != text));
    fault.hint = hints::for_typography(&text).or_else(|| Some(format!("did you mean `{}`?", nearest()?)));
    fault
}

/// Every name that means something, the program's own first.
pub fn names(vm: &Vm) -> Vec<String> {
    let defined = vm.state.front_end.as_deref().and_then(|it| (it as &dyn Any).downcast_ref::<Defined>());
    let mut names: Vec<String> = defined.iter().flat_map(|defined| defined.names.keys()).cloned().collect();
    names.sort();
    let built_in = WORDS.iter().map(|&(word, _)| word).chain(SYNTAX);
    names.extend(built_in.chain(console_words().map(|(word, _)| word)).map(str::to_owned));
    names
}
