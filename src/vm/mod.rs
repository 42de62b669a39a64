//! The virtual machine: values, heap, lowering, engines and contexts. It knows no source syntax, and
//! reaches the operating system only through [`Host`].

pub mod compile;
pub mod data;
pub mod engine;
pub mod runtime;

use std::any::Any;
use std::sync::Arc;

use crate::cart::{Language, Place};
use crate::limits::QUOTED_CHARACTERS;
use crate::machine::graphics::{Image, PaintScratch};
use crate::machine::memory::{self, Memory};
use crate::machine::profile::Profile;
use crate::machine::{Devices, Machine};
use compile::dictionary::Dictionary;
use compile::functions::Functions;
use compile::intrinsic;
use compile::native::Str;
use compile::program::Program;
use compile::routine::FunctionId;
use data::fault::{Cause, Fault, Outcome};
use data::heap::{self, Heap};
use data::value::{BlockId, Type, Value};
use data::variables::Variables;
use engine::interrupt::Interrupt;
use engine::stacks::Stacks;
use engine::{Engine, Engines};
use runtime::host::{self, Host};
use runtime::{game_loop, jobs, reload, saves, top_level};

/// What it takes to make a context for a program.
#[derive(Clone)]
pub struct Blueprint {
    pub program: Arc<Program>,
    pub profile: Profile,
    pub language: Language,
    pub engine: Engine,
    /// The room for variables and reserved bytes.
    pub ram_bytes: usize,
    /// The data section.
    pub data: Arc<[u8]>,
}

/// The state of a language that keeps its own dictionary.
pub trait FrontEnd: Any {
    /// The function that a name such as `update` has now.
    fn function_named(&self, name: &str) -> Option<FunctionId>;
    /// A copy for a snapshot.
    fn duplicate(&self) -> Box<dyn FrontEnd>;
    /// The names and values of the program's variables, given its reserved bytes.
    fn variables(&self, _memory: &[u8]) -> Vec<(String, String)> {
        Vec::new()
    }
    /// The error for taking from an empty side stack.
    fn side_underflow(&self) -> Fault {
        Fault::underflow()
    }
    /// Whether the program is at a point where a new version might carry on from it.
    fn can_be_taken_over(&self) -> bool {
        false
    }
    /// Takes on an older version's state, if it can. Each has its own reserved bytes.
    fn take_over(&mut self, _memory: &mut Vec<u8>, _old: &dyn FrontEnd, _old_memory: &[u8]) -> bool {
        false
    }
}

/// Values that the console's words keep between calls.
#[derive(Clone, Default)]
pub struct Held {
    /// The canvas that is drawn on, or `None` for the screen.
    pub target: Option<Value>,
    /// The sheet that text is drawn from, and the code of its first character.
    pub font: Option<(Value, u32)>,
    /// Values that a front end refers to by their position here.
    pub pinned: Vec<Value>,
    /// The data and side stacks as the last entry at the prompt left them.
    pub prompt_stacks: [Vec<Value>; 2],
}

impl Held {
    fn values(&self) -> impl Iterator<Item = Value> {
        self.pinned.iter().copied().chain(self.target).chain(self.font.map(|(sheet, _)| sheet))
    }
}

/// Memory that the drawing words reuse from call to call, so that they allocate nothing.
#[derive(Default)]
pub struct Scratch {
    pub text: String,
    pub paint: PaintScratch,
    /// The old pixels of a canvas that is being drawn on itself.
    pub image: Image,
}

/// One context. It is boxed because compiled code holds its address.
pub struct Vm {
    pub machine: Machine,
    pub heap: Heap,
    pub stacks: Stacks,
    pub variables: Variables,
    pub dictionary: Dictionary,
    pub functions: Functions,
    pub program: Arc<Program>,
    pub blueprint: Blueprint,
    pub host: Box<dyn Host>,
    pub front_end: Option<Box<dyn FrontEnd>>,
    pub held: Held,
    pub scratch: Scratch,
    pub frames: game_loop::Frames,
    pub jobs: jobs::Jobs,
    pub saves: saves::Saves,
    pub interrupt: Interrupt,
    /// The last error that `try` caught.
    pub caught: Option<Fault>,
    pub is_job: bool,
    pub is_16_bit: bool,
    pub record: reload::Record,
    set_aside: Option<Box<reload::SetAside>>,
    top_level_names: top_level::Names,
    /// The stacks of fibers that are not running.
    parked: Vec<Option<Stacks>>,
    engines: Engines,
}

impl Vm {
    pub fn new(blueprint: Blueprint, host: Box<dyn Host>) -> Box<Self> {
        let (profile, budget) = (blueprint.profile, blueprint.profile.budget());
        let memory = Memory::new(blueprint.ram_bytes, blueprint.data.clone());
        let is_16_bit = profile.is_16_bit();
        Box::new(Self {
            machine: Machine { profile, memory, devices: Devices::default() },
            heap: Heap::new(blueprint.program.clone(), budget.heap_bytes),
            stacks: Stacks::default(),
            variables: Variables::new(budget.memory_bytes / if is_16_bit { 2 } else { size_of::<Value>() }),
            dictionary: Dictionary::new(&blueprint.program),
            functions: Functions::default(),
            program: blueprint.program.clone(),
            engines: Engines::new(blueprint.engine),
            blueprint,
            host,
            front_end: None,
            held: Held::default(),
            scratch: Scratch::default(),
            frames: game_loop::Frames::default(),
            jobs: jobs::Jobs::default(),
            saves: saves::Saves::default(),
            interrupt: Interrupt::new(budget.call_depth),
            caught: None,
            is_job: false,
            is_16_bit,
            top_level_names: top_level::Names::default(),
            record: reload::Record::default(),
            set_aside: None,
            parked: Vec::new(),
        })
    }

    /// Whether the stacks and registers hold values, and not raw cells that may look like any value.
    pub fn is_typed(&self) -> bool {
        matches!(self.blueprint.language, Language::XForth | Language::Draft)
    }

    /// A Number as the profile keeps it.
    #[inline]
    pub fn number(&self, number: f64) -> Value {
        Value::number(if self.is_16_bit { (intrinsic::wrap_32(number) as i16).into() } else { number })
    }

    /// A byte address or a length. A NaN is outside any memory.
    #[inline]
    pub fn unsigned(&self, number: f64) -> i64 {
        match intrinsic::floor(number) {
            whole if self.is_16_bit => (whole as i64 as u16).into(),
            whole if whole.is_nan() => -1,
            whole => whole as i64,
        }
    }

    #[inline]
    pub fn text(&self, string: Str) -> &str {
        self.heap.text(string.0).map_or("", heap::Text::as_str)
    }

    /// What a variable holds if this is its address, or else the value itself.
    #[inline]
    pub fn through_variable(&self, value: Value) -> Value {
        self.variables
            .index(value)
            .and_then(|index| self.variables.cells().get(index).copied())
            .unwrap_or(value)
    }

    /// A block, or the block in a variable.
    #[inline]
    pub fn block_in(&self, value: Value) -> Outcome<BlockId> {
        value.as_block().map_or_else(
            || {
                let inside = self.through_variable(value);
                inside.as_block().ok_or_else(|| Fault::expected(Type::Block, inside))
            },
            Ok,
        )
    }

    #[inline]
    pub fn read_memory(&self, address: i64, length: usize) -> Outcome<&[u8]> {
        self.check_reach(address)?;
        Ok(self.machine.memory.read(address, length)?)
    }

    /// Writing to the screen shows it.
    #[inline]
    pub fn write_memory(&mut self, address: i64, length: usize) -> Outcome<&mut [u8]> {
        self.check_reach(address)?;
        if (0..memory::SCREEN_END as i64).contains(&address) && length > 0 {
            self.show_screen();
        }
        Ok(self.machine.memory.write(address, length)?)
    }

    #[inline]
    fn check_reach(&self, address: i64) -> Outcome {
        if self.is_job && (0..memory::RAM as i64).contains(&address) {
            return Err(Fault::new(Cause::Misplaced, "A job can't reach the screen or the input devices"));
        }
        Ok(())
    }

    pub fn print(&mut self, text: &str) -> Outcome {
        self.host.print(text).map_err(host::output_fault)
    }

    /// The first line of an error, without `ERROR: `.
    pub fn headline(&self, fault: &Fault) -> String {
        match fault.word.filter(|_| !fault.stands_alone) {
            Some(word) => format!("{:.QUOTED_CHARACTERS$}: {}", self.program.name(word), fault.message),
            None => fault.message.clone(),
        }
    }

    /// A place as `file:line:column`.
    pub fn describe_place(&self, place: Place) -> String {
        let file = self.program.files.get(place.file as usize).map_or("?", |file| &file.name);
        format!("{file:.QUOTED_CHARACTERS$}:{}:{}", place.line, place.column)
    }

    /// The values that are neither in variables nor on a stack, and that a job may need.
    fn constant_roots(&self) -> Vec<Value> {
        [self.dictionary.values(), self.top_level_names.values()].concat()
    }

    /// Those, and the ones that only the main context has.
    fn lasting_roots(&self) -> Vec<Value> {
        let mut roots = self.constant_roots();
        roots.extend(self.held.values().chain(self.jobs.pending.values()).chain(self.record.values()));
        roots.extend(self.held.prompt_stacks.iter().flatten().filter(|_| self.is_typed()));
        roots.extend(self.set_aside.iter().flat_map(|old| old.values()));
        roots
    }

    /// Runs `work`, and if it asks for a collection, collects and runs it again. Every value that
    /// `work` uses must be somewhere that the collector looks.
    #[inline]
    pub fn with_room<T>(&mut self, mut work: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<T> {
        match work(self) {
            Err(fault) if fault.cause == Cause::Collect => {
                self.collect();
                let result = work(self);
                self.heap.settle();
                result.map_err(|fault| if fault.cause == Cause::Collect { self.heap.full() } else { fault })
            }
            result => result,
        }
    }

    #[cold]
    fn collect(&mut self) {
        let lasting = self.lasting_roots();
        let mut roots = vec![&lasting[..], self.variables.cells()];
        for stacks in self.parked.iter().flatten().chain([&self.stacks]).filter(|_| self.is_typed()) {
            roots.extend([&stacks.data[..], stacks.registers_in_use()]);
        }
        self.heap.collect(&roots);
    }
}
