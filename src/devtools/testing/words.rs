//! The words of a test file, and the desk at which they leave their requests for the runner.

use std::any::Any;
use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use crate::limits;
use crate::machine::input::Change;
use crate::platform::threads;
use crate::vm::Vm;
use crate::vm::compile::native::{Str, Unsigned, native};
use crate::vm::compile::word::{Rule, Word, word};
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::print::Style;
use crate::vm::data::value::{BlockId, Value};
use crate::vm::engine::flow::{Flow, Pause, done};
use crate::vm::runtime::host::{Host, Threads};
use crate::words::input::{NAMES_BUTTON, button};

/// Each example is the body of a test, in a file that includes no game.
pub const WORDS: &[Word] = &[
    word(
        "test ( name block -- )",
        "Declares a test. The block runs on a fresh console, after the top-level code.",
        (r#"[ "inner" [ ] test ] try ."#, "-11.0"),
        native!(|vm, name: Str, block: BlockId| declare(vm, name, block)?).open().main_only(),
    )
    .checked(Rule::RunsLater),
    word(
        "hold ( button -- )",
        "Holds a button from the next frame on. A key is a button too, as in `key-space:`.",
        ("right: hold  2 frames  right: btn .", "True"),
        native!(|vm, name: Value| give(vm, Change::Down(button(vm, name)?))).main_only(),
    )
    .checked(NAMES_BUTTON),
    word(
        "release ( button -- )",
        "Lets a button go.",
        ("a: hold  1 frames  a: release  1 frames  a: btnr .", "True"),
        native!(|vm, name: Value| give(vm, Change::Up(button(vm, name)?))).main_only(),
    )
    .checked(NAMES_BUTTON),
    word(
        "tap ( button -- )",
        "Presses a button for the next frame only.",
        ("a: tap  1 frames  a: btn .  1 frames  a: btn .", "True False"),
        native!(|vm, name: Value| {
            let button = button(vm, name)?;
            for change in [Change::Up(button), Change::Down(button), Change::Up(button)] {
                give(vm, change);
            }
        })
        .main_only(),
    )
    .checked(NAMES_BUTTON),
    word(
        "move-mouse ( x y -- )",
        "Puts the mouse over a pixel from the next frame on.",
        ("30 40 move-mouse  1 frames  mouse . .", "40.0 30.0"),
        native!(|vm, x: f64, y: f64| give(vm, Change::Mouse { x: x.floor() as i16, y: y.floor() as i16 }))
            .main_only(),
    ),
    word(
        "type-text ( string -- )",
        "Types characters for `key` and `input` to read.",
        (r#""Al\n" type-text  input ."#, "Al"),
        native!(|vm, text: Str| {
            let text = vm.text(text).to_owned();
            text.chars().for_each(|letter| give(vm, Change::Typed(letter)));
        })
        .main_only(),
    ),
    word(
        "frames ( n -- )",
        "Runs the game for n frames.",
        ("5 frames  frame .", "5.0"),
        native!(|vm, count: Unsigned| -> Flow {
            let count = u64::try_from(count.0).map_err(|_| Fault::argument("The count must be 0 or more"))?;
            ask(vm, Request::Frames(count))?
        })
        .open()
        .main_only(),
    ),
    word(
        "expect ( actual expected -- )",
        "Fails the test unless the two values are equal, as `==` has it.",
        (r#"2 3 + 5 expect  "equal" ."#, "equal"),
        native!(|vm, actual: Value, expected: Value| expect(vm, actual, expected)?).main_only(),
    ),
    word(
        "snapshot ( name -- )",
        "Fails the test unless the screen looks like `snapshots/NAME.png` beside the test file.",
        (r#"[ "../title" snapshot ] try ."#, "-10.0"),
        native!(|vm, name: Str| -> Flow {
            let name = vm.text(name).to_owned();
            if name.is_empty() || name.starts_with('.') || name.contains(['/', '\\', '\0']) {
                return Err(Fault::argument("The name must be fit for a file, with no folder"));
            }
            ask(vm, Request::Snapshot(name))?
        })
        .open()
        .main_only(),
    ),
    word(
        "replay ( file -- )",
        "Plays a recording or an input script beside the test file, to its last frame.",
        ("[ 7 replay ] try .", "-4.0"),
        native!(|vm, name: Str| -> Flow {
            let name = vm.text(name).to_owned();
            ask(vm, Request::Replay(name))?
        })
        .open()
        .main_only(),
    ),
    word(
        "forth ( string -- ? )",
        "Interprets text in a standard Forth game, and gives the cells that it leaves, as Numbers.",
        (r#"[ "score @" forth ] try ."#, "-11.0"),
        native!(|vm, text: Str| -> Flow {
            let text = vm.text(text).to_owned();
            let asked = ask(vm, Request::Forth(text));
            vm.then(asked, |vm| {
                let cells = desk(vm)?.borrow_mut().cells.split_off(0);
                done(cells.into_iter().try_for_each(|cell| vm.push(Value::number(cell as f64))))
            })?
        })
        .open()
        .main_only(),
    )
    .checked(Rule::ChangesDepth),
];

/// What bytecode calls a test word. No source can spell it, so a game is free to use the word's name.
pub fn alias(word: &Word) -> String {
    format!("\0 {}", word.name())
}

/// What a test waits for the runner to do.
pub(super) enum Request {
    StartGame,
    Frames(u64),
    Snapshot(String),
    Replay(String),
    Forth(String),
}

#[derive(Default)]
pub(super) struct Desk {
    pub request: Option<Request>,
    /// What the last text for a Forth game left.
    pub cells: Vec<i64>,
    /// The name of each test that the top-level code has declared, and its block.
    pub tests: Vec<(String, BlockId)>,
    /// The test that is running, once the top-level code has ended.
    pub running: Option<String>,
    pub printed: String,
}

/// The host of a test and its game.
#[derive(Clone, Default)]
pub(super) struct TestHost(pub Rc<RefCell<Desk>>);

impl Host for TestHost {
    /// What goes past the limit is dropped, since nobody will read that far.
    fn print(&mut self, text: &str) -> io::Result<()> {
        let printed = &mut self.0.borrow_mut().printed;
        if printed.len() + text.len() <= limits::PRINTED_BYTES {
            printed.push_str(text);
        }
        Ok(())
    }

    fn threads(&self) -> Option<Threads> {
        Some(threads::THREADS)
    }
}

/// Ends the test, whatever `try` is around it.
pub(super) fn failure(message: impl Into<String>) -> Fault {
    Fault::new(Cause::Stopped, message)
}

fn desk(vm: &Vm) -> Outcome<Rc<RefCell<Desk>>> {
    let host = (vm.host.as_ref() as &dyn Any).downcast_ref::<TestHost>();
    host.map(|host| Rc::clone(&host.0)).ok_or_else(|| Fault::new(Cause::Misplaced, "No test is running"))
}

/// If the runner refuses, its error is raised here.
pub(super) fn ask(vm: &mut Vm, request: Request) -> Outcome<Flow> {
    desk(vm)?.borrow_mut().request = Some(request);
    Ok(vm.suspend(Pause::Host))
}

fn give(vm: &mut Vm, change: Change) {
    vm.machine.devices.input.apply(change);
}

fn declare(vm: &mut Vm, name: Str, block: BlockId) -> Outcome {
    let desk = desk(vm)?;
    if desk.borrow().running.is_some() {
        return Err(Fault::new(Cause::Misplaced, "One test can't be inside another"));
    }
    desk.borrow_mut().tests.push((vm.text(name).to_owned(), block));
    vm.state.held.pinned.push(Value::block(block));
    Ok(())
}

fn expect(vm: &Vm, actual: Value, expected: Value) -> Outcome {
    if vm.heap.equal(actual, expected) {
        return Ok(());
    }
    let [found, wanted] = [vm.spell(actual, Style::Source)?, vm.spell(expected, Style::Source)?];
    let fault = failure(format!("Expected {wanted} but found {found}"));
    Err(match actual.as_variable() {
        Some(_) => fault.hint("a variable's name gives its address: put `@` after it for its value"),
        None => fault,
    })
}
