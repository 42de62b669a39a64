//! The virtual machine: values, heap, lowering, engines and contexts. It knows no source syntax, and
//! reaches the operating system only through [`Host`].
//!
//! A [`Vm`] is one context. `data` is what a program works on, `compile` turns its blocks into code for
//! registers, `engine` runs that code and can stop it anywhere, and `runtime` decides what runs when. The four
//! are the parts of one type, so most files add methods to `Vm`.

pub mod compile;
pub mod data;
pub mod engine;
pub mod runtime;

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
use data::budget::Share;
use data::fault::{Cause, Fault, Outcome};
use data::heap::{self, Heap};
use data::value::{BlockId, Type, Value};
use data::variables::Variables;
use engine::flow::Pause;
use engine::interrupt::Interrupt;
use engine::stacks::Stacks;
use engine::strand::Strand;
use engine::{Engine, Engines};
use runtime::debugging::probes::Probes;
use runtime::debugging::tracer::Tracer;
use runtime::host::{self, Host, Threads};
use runtime::state::State;
use runtime::{jobs, reload};

/// What it takes to make a context for a program.
#[derive(Clone)]
pub struct Blueprint {
    pub program: Arc<Program>,
    pub profile: Profile,
    pub language: Language,
    pub engine: Engine,
    pub threads: Option<Threads>,
    /// The room for variables and reserved bytes.
    pub ram_bytes: usize,
    /// The data section.
    pub data: Arc<[u8]>,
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
    pub state: State,
    /// A test or an entry at the prompt, while it is not running.
    pub guest: Strand,
    pub scratch: Scratch,
    pub jobs: jobs::Jobs,
    pub interrupt: Interrupt,
    /// The debugger's or the profiler's.
    pub probes: Option<Box<Probes>>,
    pub tracer: Option<Tracer>,
    pub is_job: bool,
    pub is_16_bit: bool,
    set_aside: Option<Box<reload::SetAside>>,
    engines: Engines,
    share: Share,
}

impl Vm {
    pub fn new(blueprint: Blueprint, host: Box<dyn Host>) -> Box<Self> {
        let (profile, budget) = (blueprint.profile, blueprint.profile.budget());
        let memory = Memory::new(blueprint.ram_bytes, blueprint.data.clone());
        let (is_16_bit, engines) = (profile.is_16_bit(), Engines::new(blueprint.engine, blueprint.threads));
        Box::new(Self {
            machine: Machine { profile, memory, devices: Devices::default() },
            heap: Heap::new(blueprint.program.clone(), budget.heap_bytes),
            stacks: Stacks::new(profile, engines.may_compile()),
            variables: Variables::new(budget.memory_bytes / if is_16_bit { 2 } else { size_of::<Value>() }),
            dictionary: Dictionary::new(&blueprint.program),
            functions: Functions::default(),
            program: blueprint.program.clone(),
            engines,
            share: blueprint.program.budget.share(),
            blueprint,
            host,
            state: State::default(),
            guest: Strand::default(),
            scratch: Scratch::default(),
            jobs: jobs::Jobs::default(),
            interrupt: Interrupt::new(budget.call_depth),
            probes: None,
            tracer: None,
            is_job: false,
            is_16_bit,
            set_aside: None,
        })
    }

    /// Runs the program until it ends, or gives the reason that it stopped for.
    pub fn run_main(&mut self) -> Outcome<Option<Pause>> {
        let mut strand = std::mem::take(&mut self.state.main);
        let pause = self.run_strand(&mut strand, Ok(()));
        self.state.main = strand;
        pause
    }

    /// The same for the guest. An error as `outcome` is raised at the point where it had stopped.
    pub fn run_guest(&mut self, outcome: Outcome) -> Outcome<Option<Pause>> {
        let mut strand = std::mem::take(&mut self.guest);
        let pause = self.run_strand(&mut strand, outcome);
        self.guest = strand;
        pause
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

    /// The string that `write` makes in an empty buffer, unless it has just been made from the same recipe.
    #[inline(always)]
    pub fn string_from(
        &mut self,
        recipe: &heap::Recipe,
        write: impl FnOnce(&Self, String) -> Outcome<String>,
    ) -> Outcome<Value> {
        // The 16-bit profiles count each string that a program holds.
        if let Some(string) = self.heap.string_made_from(recipe).filter(|_| !self.is_16_bit) {
            return Ok(string);
        }
        let buffer = self.heap.text_buffer();
        let text = write(self, buffer)?;
        self.heap.reserve(text.len())?;
        Ok(self.heap.new_string_from(recipe, text))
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
        [self.dictionary.values(), self.state.top_level_names.values()].concat()
    }

    /// Those, and the ones that only the main context has.
    fn lasting_roots(&self) -> Vec<Value> {
        let (mut roots, is_typed) = (self.dictionary.values(), self.is_typed());
        self.state.add_values(&mut roots, is_typed);
        self.set_aside.iter().for_each(|old| old.add_values(&mut roots, is_typed));
        let shown = self.probes.iter().flat_map(|probes| &probes.kept).copied();
        roots.extend(self.guest.values().chain(shown).filter(|_| is_typed));
        roots
    }

    /// Runs `work`, and if it asks for a collection, collects and runs it again. Every value that
    /// `work` uses must be somewhere that the collector looks.
    #[inline]
    pub fn with_room<T>(&mut self, mut work: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<T> {
        match work(self) {
            Err(fault) if fault.cause == Cause::Collect => self.with_more_room(work),
            result => result,
        }
    }

    #[cold]
    fn with_more_room<T>(&mut self, mut work: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if !self.heap.is_collecting() {
            self.begin_collection();
        }
        self.heap.allow_all();
        let mut result = work(self);
        if result.as_ref().is_err_and(|fault| fault.cause == Cause::Collect) {
            // Only a whole collection, begun now, shows that there is no room.
            self.heap.finish_collection();
            self.begin_collection();
            self.heap.finish_collection();
            self.heap.allow_all();
            result = work(self);
        }
        self.heap.settle();
        result.map_err(|fault| if fault.cause == Cause::Collect { self.heap.full() } else { fault })
    }

    fn begin_collection(&mut self) {
        let lasting = self.lasting_roots();
        let mut roots = vec![&lasting[..], self.variables.cells()];
        if self.is_typed() {
            roots.extend(self.stacks.values());
        }
        self.heap.begin_collection(&roots);
    }

    /// Counts what this context has outside its heap, and `more`, against the console's limit.
    pub fn count_memory(&mut self, more: usize) -> Outcome {
        let held = self.functions.bytes() + self.state.tasks.bytes() + self.memory_used();
        self.share.resize(held + more)
    }
}
