//! Standard Forth. It compiles by running, so a cart holds its source, and the text interpreter turns
//! each colon definition into a routine for the same engines that run X-Forth.
//!
//! The built-in words are natives and inline operations from `words`, the console's words, and the Forth in `prelude`.
//!
//! Each part keeps its state in [`Forth`], and uses only the parts in the rows above its own:
//!
//! | parts | give |
//! |---|---|
//! | `op`, `exception`, `allocator`, `numbers`, `scanner`, `library` | Plain data and text. |
//! | `dictionary`, `memory`, `pack` | Words, data space, and carts. |
//! | `thrown`, `terminal`, `later`, `reload`, `variables` | The state of a system that is running. |
//! | `input`, then `files`, then `output` | Where source and data come from, and where text goes. |
//! | `compiler` | Definitions. |
//! | `interpreter` | The text interpreter. |
//! | `catch`, `include`, `tasks`, `prompt` | The ways to run code from within code. |
//! | `words`, `console` | The built-in words. |

mod allocator;
mod catch;
mod compiler;
pub mod console;
mod dictionary;
mod exception;
mod files;
mod include;
mod input;
mod interpreter;
mod later;
pub mod library;
mod memory;
pub mod numbers;
mod op;
mod output;
mod pack;
pub mod prompt;
mod reload;
mod scanner;
mod tasks;
mod terminal;
mod thrown;
mod variables;
mod words;

use std::any::Any;
use std::rc::Rc;

use super::build::Built;
use crate::cart::{AssetKind, Place};
use crate::vm::Vm;
use crate::vm::compile::routine::{FunctionId, Site};
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::engine::flow::{Flow, done};
use crate::vm::runtime::debugging::inspect::RawVariable;
use crate::vm::runtime::game_loop::CALLBACKS;
use crate::vm::runtime::state::FrontEnd;
use dictionary::Dictionary;
use input::Lines;
pub use memory::RAM_BYTES;
pub use pack::{Piece, command_line, compile};

/// In the order that they build on each other.
const PRELUDE: [&str; 8] = [
    include_str!("prelude/core.fs"),
    include_str!("prelude/double.fs"),
    include_str!("prelude/text.fs"),
    include_str!("prelude/float.fs"),
    include_str!("prelude/system.fs"),
    include_str!("prelude/block.fs"),
    include_str!("prelude/gforth.fs"),
    include_str!("prelude/console.fs"),
];

/// All of a Forth system that is not in the console's memory. What may be large is shared with snapshots.
#[derive(Clone, Default)]
struct Forth {
    dictionary: Rc<Dictionary>,
    space: memory::Space,
    allocator: Rc<allocator::Allocator>,
    /// The input sources, innermost last.
    sources: Vec<input::Source>,
    /// The token that is being interpreted.
    site: Site,
    definition: Option<compiler::Definition>,
    /// What `nextname` has given for the next word.
    next_name: Option<Vec<u8>>,
    returns: compiler::ReturnStack,
    files: Rc<files::Files>,
    terminal: terminal::Terminal,
    /// The places among the pinned values that handles no longer use.
    free_handles: Vec<usize>,
    substitutions: Rc<words::Substitutions>,
    /// The code and message of the last exception, which `throw` uses if it is given that code.
    last_exception: Option<(i64, String)>,
    /// The address and length of the message for each code that `exception` has given out.
    own_exceptions: Rc<Vec<(i64, i64)>>,
    /// `quit` is unwinding to the outermost interpreter.
    is_quitting: bool,
    set_up: Option<Rc<reload::SetUp>>,
}

impl FrontEnd for Forth {
    /// The Block word set has an `update` of its own, so only the program's definitions count.
    fn function_named(&self, name: &str) -> Option<FunctionId> {
        let word =
            self.dictionary.find(name.as_bytes()).filter(|&word| !self.dictionary.is_built_in(word))?;
        self.dictionary[word].own_function()
    }

    fn duplicate(&self) -> Box<dyn FrontEnd> {
        Box::new(self.clone())
    }

    fn variables(&self) -> Vec<RawVariable> {
        variables::own(self)
    }

    fn places(&self) -> Vec<Place> {
        self.sources.iter().rev().filter_map(input::Source::place_in_file).collect()
    }

    fn side_underflow(&self) -> Fault {
        exception::float_underflow()
    }

    fn can_be_taken_over(&self) -> bool {
        self.set_up.is_some()
    }

    fn take_over(
        &mut self,
        memory: &mut Vec<u8>,
        old: &dyn FrontEnd,
        old_memory: &[u8],
        keeps_code: bool,
    ) -> bool {
        (old as &dyn Any)
            .downcast_ref()
            .and_then(|old| reload::take_over(self, memory, old, old_memory, keeps_code))
            .is_some()
    }
}

#[inline]
fn forth(vm: &mut Vm) -> &mut Forth {
    let front_end = vm.state.front_end.as_deref_mut().map(|front_end| front_end as &mut dyn Any);
    front_end.and_then(<dyn Any>::downcast_mut).expect("Forth's words run only after it has started")
}

fn dictionary(vm: &mut Vm) -> &mut Dictionary {
    vm.state.executed.forget();
    Rc::make_mut(&mut forth(vm).dictionary)
}

/// Starts a Forth system, and interprets the cart's main file.
pub fn run(vm: &mut Vm, cart: &Built) -> Outcome<Flow> {
    start(vm)?;
    forth(vm).terminal.has_frames = pack::uses_frames(&cart.contents);
    let main = load(vm, cart)?;
    files::note_included(vm, main.path.clone());
    let mut main = Some(main);
    let interpreted = vm.repeat(move |vm| {
        let interpreted = match main.take() {
            Some(main) => interpreter::interpret_lines(vm, main),
            None if std::mem::take(&mut forth(vm).is_quitting) => {
                compiler::abandon(vm).and_then(|()| interpreter::interpret_user_input(vm))
            }
            None => return Ok(None),
        };
        vm.finally(
            interpreted,
            |vm, outcome| if forth(vm).is_quitting { Ok(Flow::Done) } else { done(outcome) },
        )
        .map(Some)
    });
    vm.then(interpreted, |vm| done(finish(vm)))
}

fn finish(vm: &mut Vm) -> Outcome {
    compiler::check_finished(vm)?;
    reload::note_set_up(vm);
    // Any kind of word may be a callback, and only a colon definition has a function already.
    let callbacks = CALLBACKS.map(|name| forth(vm).dictionary.find(name.as_bytes()));
    callbacks.into_iter().flatten().try_for_each(|word| interpreter::function(vm, word.token()).map(drop))
}

/// Interprets some text in a system that has started.
pub fn query(vm: &mut Vm, text: &str) -> Outcome<Flow> {
    interpreter::interpret_lines(vm, Lines::unplaced(text.into()))
}

fn start(vm: &mut Vm) -> Outcome {
    vm.state.front_end = Some(Box::new(Forth::default()));
    vm.state.executed.forget();
    memory::start(vm)?;
    words::define_all(vm)?;
    let first_console_word = forth(vm).dictionary.next();
    console::define_all(vm)?;
    later::sort_console_words(vm, first_console_word);
    for text in PRELUDE {
        vm.at_once(move |vm| interpreter::interpret_lines(vm, Lines::unplaced(text.into())))?;
    }
    later::declare_pending(vm)?;
    dictionary(vm).seal();
    Ok(())
}

/// Makes a cart's files available, and gives its main source.
fn load(vm: &mut Vm, cart: &Built) -> Outcome<Lines> {
    vm.program.load(&cart.contents, &[])?;
    files::learn_names(vm, &cart.contents);
    let main = cart.contents.assets.iter().find(|asset| asset.kind == AssetKind::Source);
    let main = main.ok_or_else(|| Fault::argument("Damaged cart, it holds no source"))?;
    let (path, text) = (cart.sources.first().cloned())
        .unwrap_or_else(|| (main.name.clone(), String::from_utf8_lossy(&main.bytes).into()));
    Ok(files::lines_of(vm, path.as_ref(), &main.name, text))
}
