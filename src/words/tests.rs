//! Checks that hold for every entry in the table.

use crate::lang::build::Choices;
use crate::vm::compile::control::{Control, Course};
use crate::vm::compile::native::Kind;
use crate::vm::compile::word::{Action, Rule, Word};
use crate::vm::data::value::Type;
use crate::{Cart, Console, Engine, Error, Settings, Status};

/// Examples that name files find them here.
const EXAMPLE_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/word-examples/example.xf");

fn run(code: &str, engine: Engine) -> Result<String, Error> {
    let path = std::path::Path::new(EXAMPLE_FILE);
    let built = crate::lang::build::Builder::new(
        &crate::platform::files::Disk,
        path,
        code.into(),
        Choices::default(),
    )
    .build()?;
    let cart = Cart { built, name: "example".into() };
    let mut console = Console::with_settings(&cart, Settings { engine, ..Settings::default() });
    while console.step()? == Status::Running && console.frame() < 10 {}
    Ok(console.take_output())
}

/// The names before and after `--`.
fn sides(word: &Word) -> (Vec<&str>, Vec<&str>) {
    let inside = word.effect().strip_prefix("( ").and_then(|effect| effect.strip_suffix(" )"));
    let (takes, gives) =
        inside.and_then(|inside| inside.split_once("--")).unwrap_or_else(|| panic!("{}", word.heading));
    (takes.split_whitespace().collect(), gives.split_whitespace().collect())
}

#[test]
fn every_example_prints_its_result() {
    let mut wrong = Vec::new();
    for (word, engine) in super::all().flat_map(|word| [(word, Engine::Interp), (word, Engine::Jit)]) {
        let (code, expected) = word.example;
        let printed = run(code, engine).map(|text| text.trim_end().replace('\n', " "));
        if printed.as_deref() != Ok(expected) || expected.is_empty() || !code.contains(word.name()) {
            wrong.push(format!("{} on {engine:?}: {printed:?}", word.name()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_word_is_documented_once_and_does_what_its_effect_says() {
    let mut names = std::collections::HashSet::new();
    for word in super::all() {
        assert!(names.insert(word.name()), "{} is there twice", word.name());
        assert!(word.text.ends_with('.'), "{}", word.name());
        let (takes, gives) = sides(word);
        let count = |side: &[&str]| side.iter().filter(|&&name| name != "?").count();
        let counts = match &word.action {
            Action::Native(native) => (native.takes.len(), native.gives.len()),
            Action::Shuffle(takes, gives) => (usize::from(*takes), gives.len()),
            Action::Constant(_) => (0, 1),
            Action::Control(control) => (control.takes.len(), control.gives.len()),
        };
        if let (Action::Native(_), true) = (&word.action, takes.contains(&"?") || gives.contains(&"?")) {
            assert!(matches!(word.rule, Rule::ChangesDepth), "{}", word.heading);
        }
        assert_eq!((count(&takes), count(&gives)), counts, "{}", word.heading);
    }
}

/// Code that pushes a value of each type.
const SAMPLES: [(Type, &str); 14] = [
    (Type::Number, "1"),
    (Type::Bool, "True"),
    (Type::Symbol, "left:"),
    (Type::String, r#""c" "" append"#),
    (Type::Address, "v"),
    (Type::Block, "[ ] copy"),
    (Type::Word, "[ dup ] 0 at"),
    (Type::Undefined, "Undefined"),
    (Type::Image, "8 8 canvas"),
    (Type::Sheet, "8 8 canvas 4 4 sheet"),
    (Type::Map, "8 8 canvas 4 4 sheet 2 2 new-map"),
    (Type::Sample, r#""beep.wav" sample"#),
    (Type::Job, "[ ] spawn"),
    (Type::Task, "[ ] task"),
];

/// `let` can only be given a literal.
fn kinds(word: &Word) -> &'static [Kind] {
    if matches!(word.action, Action::Control(Control { course: Course::Let, .. })) {
        &[]
    } else {
        word.takes()
    }
}

fn usual(kind: Kind) -> &'static str {
    SAMPLES.iter().find(|(given, _)| kind.accepts(*given)).map_or("", |(_, code)| code)
}

#[test]
fn too_few_arguments_are_an_underflow_at_the_word() {
    for word in super::all() {
        let kinds = kinds(word);
        for missing in 1..=kinds.len() {
            let given: Vec<&str> = kinds[missing..].iter().map(|&kind| usual(kind)).collect();
            let code = format!("{}\n{}", given.join(" "), word.name());
            let error = run(&code, Engine::Interp).expect_err(&code);
            assert_eq!(error.message(), format!("{}: Stack underflow", word.name()), "{code}");
            assert_eq!(error.place().map(|(_, line, column)| (line, column)), Some((2, 1)), "{code}");
        }
    }
}

#[test]
fn every_wrong_type_is_an_error_at_the_word() {
    let mut wrong = Vec::new();
    for word in super::all().filter(|word| word.name() != "forever") {
        let kinds = kinds(word);
        for (position, &kind) in kinds.iter().enumerate() {
            // One program tries every type, and prints the first line of each error.
            let attempt = |(_, sample): &(Type, &str)| {
                let argument =
                    |(index, &kind): (usize, &Kind)| if index == position { *sample } else { usual(kind) };
                let arguments: Vec<&str> = kinds.iter().enumerate().map(argument).collect();
                format!(
                    "[ {} {} ] try 0 == [ \"fine\" ] [ error-message ] if \"\\n@\" write . clear\n",
                    arguments.join(" "),
                    word.name()
                )
            };
            let code = format!("v: 0 var\n{}", SAMPLES.iter().map(attempt).collect::<String>());
            let printed = run(&code, Engine::Interp).unwrap_or_else(|error| panic!("{code}{error}"));
            let outcomes: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix('@')).collect();
            assert_eq!(outcomes.len(), SAMPLES.len(), "{code}");
            for (outcome, (given, _)) in outcomes.iter().zip(SAMPLES) {
                let expected = if kind.accepts(given) { "" } else { ": Invalid Stack, expected " };
                let is_right = outcome.starts_with(&format!("{}{expected}", word.name()))
                    || (expected.is_empty() && matches!(*outcome, "fine" | "Undefined token left"));
                if !is_right {
                    wrong.push(format!("{} given {given} at {position}: {outcome}", word.name()));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
