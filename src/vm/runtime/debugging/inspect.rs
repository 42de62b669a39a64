//! Reading and changing a program that has stopped. Showing a value costs the same however large it is.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::cart::Place;
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::code::Operand;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::program::Name;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::print::Style;
use crate::vm::data::value::{CellAddress, Value};
use crate::vm::engine::strand::Strand;

/// The longest list or string that is spelled out.
const LONGEST: usize = 40;
const CELL_BYTES: usize = 8;

/// A task's number, or `None` for the main program.
pub type Thread = Option<u64>;

/// Where a value is. One from a name or an address still leads there after going back in time.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    root: Root,
    /// An index in each list on the way.
    steps: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Root {
    Global(Name),
    /// Raw cells in memory.
    Memory {
        address: i64,
        cells: usize,
        is_float: bool,
    },
    Register(Thread, usize),
    Stack(Thread, usize),
    Side(Thread, usize),
    Fixed(Value),
}

impl Path {
    fn of(root: Root) -> Self {
        Self { root, steps: Vec::new() }
    }

    fn then(&self, index: usize) -> Self {
        Self { root: self.root, steps: [&self.steps[..], &[index]].concat() }
    }

    pub fn to_value(value: Value) -> Self {
        Self::of(Root::Fixed(value))
    }

    fn lasts(&self) -> bool {
        matches!(self.root, Root::Global(_) | Root::Memory { .. })
    }

    /// Whether what is there belongs on the side stack, as a float does in Forth.
    pub fn is_of_side_stack(&self) -> bool {
        matches!(self.root, Root::Side(..) | Root::Memory { is_float: true, .. })
    }
}

/// A value as it is shown.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    pub text: String,
    pub path: Path,
    /// How many items it opens into, and whether those are known by their keys.
    pub parts: usize,
    pub is_table: bool,
}

/// One call in progress.
#[derive(Clone, Debug)]
pub struct Call {
    /// `None` in a block or at the top level.
    pub word: Option<String>,
    pub place: Place,
    pub locals: Vec<Item>,
}

/// A variable of a language that keeps them in memory.
pub struct RawVariable {
    pub name: String,
    pub address: i64,
    pub cells: usize,
    pub is_float: bool,
}

impl Vm {
    fn strand_of(&self, thread: Thread) -> Option<&Strand> {
        thread.map_or(Some(&self.state.main), |task| self.state.tasks.strand(task))
    }

    fn strand_of_mut(&mut self, thread: Thread) -> Option<&mut Strand> {
        match thread {
            Some(task) => self.state.tasks.strand_mut(task),
            None => Some(&mut self.state.main),
        }
    }

    /// Innermost first, with inlined words as they were written.
    pub fn calls(&self, thread: Thread, most: usize) -> Vec<Call> {
        let mut calls = Vec::new();
        for (code, address, base) in self.strand_of(thread).into_iter().flat_map(Strand::calls).take(most) {
            for link in code.sites[code.notes[address].site as usize].links(&code.sites) {
                let mut locals: Vec<Item> = Vec::new();
                for local in
                    code.locals.iter().filter(|it| it.inside == link.inside && it.span.contains(&address))
                {
                    let name = self.program.name(local.name);
                    locals.retain(|hidden| hidden.name != name);
                    locals.push(self.item(name.to_owned(), Path::of(root_of(local.operand, thread, base))));
                }
                locals.sort_by(|a, b| a.name.cmp(&b.name));
                let word = link.inside.map(|name| self.program.name(name).to_owned());
                calls.push(Call { word, place: link.place, locals });
            }
        }
        let interpreting =
            self.state.front_end.iter().filter(|_| thread.is_none()).flat_map(|it| it.places());
        calls.extend(interpreting.map(|place| Call { word: None, place, locals: Vec::new() }));
        calls
    }

    /// Deepest first. It takes in the arguments of the word that is about to run, which may be in registers.
    pub fn stack_items(&self, thread: Thread) -> Vec<Item> {
        let Some(strand) = self.strand_of(thread) else { return Vec::new() };
        let stacked = (0..strand.data.len()).map(|index| Root::Stack(thread, index));
        let (arguments, base) = strand.next_arguments();
        let arguments = arguments.iter().map(|&operand| root_of(operand, thread, base));
        let roots: Vec<Root> = stacked.chain(arguments).collect();
        let below_top = (0..roots.len()).rev();
        roots
            .iter()
            .zip(below_top)
            .map(|(&root, depth)| self.item(depth.to_string(), Path::of(root)))
            .collect()
    }

    pub fn side_items(&self, thread: Thread) -> Vec<Item> {
        let count = self.strand_of(thread).map_or(0, |strand| strand.side.len());
        let item =
            |index: usize| self.item((count - 1 - index).to_string(), Path::of(Root::Side(thread, index)));
        (0..count).map(item).collect()
    }

    /// The program's variables, and its constants that open, in the order of the source.
    pub fn global_items(&self) -> Vec<Item> {
        if let Some(front_end) = &self.state.front_end {
            let item = |RawVariable { name, address, cells, is_float }| {
                self.item(name, Path::of(Root::Memory { address, cells, is_float }))
            };
            return front_end.variables().into_iter().map(item).collect();
        }
        let is_shown = |binding: &Binding| match binding {
            Binding::Constant(value) => value.as_block().is_some() || value.as_cell_address().is_some(),
            Binding::Variable(_) => true,
            _ => false,
        };
        let shown = self.dictionary.entries().into_iter().filter(|(_, entry)| is_shown(&entry.binding));
        shown
            .map(|(name, _)| self.item(self.program.name(name).to_owned(), Path::of(Root::Global(name))))
            .collect()
    }

    /// Any variable or constant.
    pub fn global_item(&self, name: &str) -> Option<Item> {
        if self.state.front_end.is_some() {
            return self.global_items().into_iter().rfind(|item| item.name.eq_ignore_ascii_case(name));
        }
        let path = Path::of(Root::Global(self.program.find(name)?));
        self.read_path(&path).map(|_| self.item(name.to_owned(), path))
    }

    /// Some of what an item opens into.
    pub fn parts_of(&self, item: &Item, range: Range<usize>) -> Vec<Item> {
        let step = |index: usize| item.path.then(index);
        let part = |index: usize| match item.is_table {
            true => self.item(self.item(String::new(), step(2 * index)).text, step(2 * index + 1)),
            false => self.item(index.to_string(), step(index)),
        };
        (range.start..range.end.min(item.parts)).map(part).collect()
    }

    pub fn item(&self, name: String, path: Path) -> Item {
        let (text, parts, is_table) = match (path.root, self.read_path(&path)) {
            (Root::Memory { cells: cells @ 2.., .. }, _) if path.steps.is_empty() => {
                (format!("[ {cells} cells ]"), cells, false)
            }
            (_, None) => ("?".into(), 0, false),
            (_, Some(cell)) if path.is_of_side_stack() && self.has_floats() => {
                (cell.as_double().to_string(), 0, false)
            }
            (_, Some(cell)) if !self.is_typed() => (cell.bits().cast_signed().to_string(), 0, false),
            (_, Some(value)) => {
                let (parts, is_table) = self.count_parts(value);
                (self.sketch(value), parts, is_table)
            }
        };
        Item { name, text, path, parts, is_table }
    }

    fn has_floats(&self) -> bool {
        self.blueprint.language == crate::cart::Language::Forth
    }

    fn count_parts(&self, value: Value) -> (usize, bool) {
        if let Some(CellAddress { region, offset: 0 }) = value.as_cell_address() {
            return (self.variables.region(region as usize).map_or(0, |it| it.length as usize), false);
        }
        let items = value.as_block().map_or(&[][..], |block| self.heap.items(block));
        let is_key = |key: &Value| key.as_symbol().is_some();
        let is_table = items.len().is_multiple_of(2) && items.iter().step_by(2).take(LONGEST).all(is_key);
        if is_table { (items.len() / 2, true) } else { (items.len(), false) }
    }

    /// A value on one line. Of a long or nested list, it gives only the length.
    fn sketch(&self, value: Value) -> String {
        let is_long = |value: &Value| self.heap.text(*value).is_some_and(|text| text.characters() > LONGEST);
        let is_large = |value: &Value| value.as_block().is_some() || is_long(value);
        match (value.as_block().map(|block| self.heap.items(block)), self.heap.text(value)) {
            (Some(items), _) if items.len() > LONGEST || items.iter().any(is_large) => {
                match self.count_parts(value) {
                    (keys, true) => format!("[ {keys} keys ]"),
                    (count, false) => format!("[ {count} items ]"),
                }
            }
            (_, Some(text)) if is_long(&value) => format!("{:?}..", text.slice(0, LONGEST)),
            _ => {
                let is_text = value.is_string() || value.as_symbol().is_some();
                self.spell(value, if is_text { Style::Source } else { Style::Plain }).unwrap_or_default()
            }
        }
    }

    pub fn read_path(&self, path: &Path) -> Option<Value> {
        let root = match path.root {
            Root::Memory { address, .. } => {
                let bytes = self.machine.memory.read(address_of(address, &path.steps), CELL_BYTES).ok()?;
                return Some(Value::from_bits(u64::from_le_bytes(bytes.try_into().ok()?)));
            }
            Root::Global(name) => match *self.dictionary.get(name) {
                Binding::Variable(cell) => self.through_variable(Value::variable(cell)),
                Binding::Constant(value) => value,
                _ => return None,
            },
            Root::Register(thread, index) => *self.strand_of(thread)?.registers.get(index)?,
            Root::Stack(thread, index) => *self.strand_of(thread)?.data.get(index)?,
            Root::Side(thread, index) => *self.strand_of(thread)?.side.get(index)?,
            Root::Fixed(value) => value,
        };
        path.steps.iter().try_fold(root, |outer, &index| match outer.as_block() {
            Some(block) => self.heap.items(block).get(index).copied(),
            None => self.variables.cells().get(self.variables.index(cell_in(outer, index)?)?).copied(),
        })
    }

    /// A path to the same place that still leads there once the call has ended. For a part of a local's
    /// list, it searches all that the program's names hold for that list.
    pub fn lasting_path(&self, path: &Path) -> Option<Path> {
        if path.lasts() {
            return Some(path.clone());
        }
        let (&last, outer) = path.steps.split_last()?;
        let wanted = self.read_path(&Path { root: path.root, steps: outer.to_vec() })?;
        let globals = self.global_items().into_iter().map(|item| item.path);
        let mut pending: VecDeque<_> =
            globals.filter_map(|path| Some((self.read_path(&path)?, path))).collect();
        let mut seen = FxHashSet::default();
        while let Some((value, path)) = pending.pop_front() {
            if value.bits() == wanted.bits() {
                return Some(path.then(last));
            }
            let Some(list) = value.as_block().filter(|_| seen.insert(value.bits())) else { continue };
            let lists = self.heap.items(list).iter().enumerate().filter(|(_, it)| it.as_block().is_some());
            pending.extend(lists.map(|(index, &inner)| (inner, path.then(index))));
        }
        None
    }

    pub fn write_path(&mut self, path: &Path, value: Value) -> Outcome {
        let fixed = || Fault::argument("This is a constant, which can't be changed");
        self.read_path(path).ok_or_else(|| Fault::argument("This is no longer there"))?;
        let slot = match (path.root, path.steps.split_last()) {
            (Root::Memory { address, .. }, _) => {
                let bytes = self.write_memory(address_of(address, &path.steps), CELL_BYTES)?;
                bytes.copy_from_slice(&value.bits().to_le_bytes());
                return Ok(());
            }
            (root, Some((&index, outer))) => {
                let outer = self.read_path(&Path { root, steps: outer.to_vec() }).ok_or_else(fixed)?;
                if let Some(block) = outer.as_block() {
                    self.heap.put(block, index, value);
                    return Ok(());
                }
                self.variables.cell(cell_in(outer, index).ok_or_else(fixed)?).ok()
            }
            (Root::Global(name), _) => match *self.dictionary.get(name) {
                Binding::Variable(cell) => self.variables.cell(Value::variable(cell)).ok(),
                _ => None,
            },
            (Root::Register(thread, index), _) => {
                self.strand_of_mut(thread).map(|it| &mut it.registers[index])
            }
            (Root::Stack(thread, index), _) => self.strand_of_mut(thread).map(|it| &mut it.data[index]),
            (Root::Side(thread, index), _) => self.strand_of_mut(thread).map(|it| &mut it.side[index]),
            (Root::Fixed(_), _) => None,
        };
        *slot.ok_or_else(fixed)? = value;
        Ok(())
    }

    /// Differs once the program's data, its words, its tasks or the screen have changed.
    pub fn fingerprint(&mut self) -> u64 {
        let (mut hasher, state) = (DefaultHasher::new(), &self.state);
        let mut values = [self.variables.cells(), &self.dictionary.values()].concat();
        for strand in state.tasks.strands().chain([&state.main]) {
            values.extend(strand.values().chain(strand.side.iter().copied()));
        }
        values.iter().for_each(|value| value.bits().hash(&mut hasher));
        let memory = &self.machine.memory;
        // In Forth, printing alone draws on the screen and may make a function.
        let shown = self.is_typed().then(|| (memory.screen(), self.definitions()));
        (shown, state.saves.all()).hash(&mut hasher);
        // Forth's own buffers lie among its variables, and printing a number changes them.
        for variable in state.front_end.iter().flat_map(|it| it.variables()) {
            memory.read(variable.address, variable.cells * CELL_BYTES).ok().hash(&mut hasher);
        }
        let rest = if state.front_end.is_some() { limits::FORTH_DATA_BYTES } else { 0 };
        memory.reserved().get(rest..).hash(&mut hasher);
        if self.is_typed() {
            self.heap.pack(&[&values]).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// A copy of a thread's stacks, for code that is to run as if it were there.
    pub fn stacks_of(&self, thread: Thread) -> [Vec<Value>; 2] {
        self.strand_of(thread).map(|strand| [strand.data.clone(), strand.side.clone()]).unwrap_or_default()
    }
}

fn root_of(operand: Operand, thread: Thread, base: usize) -> Root {
    match operand {
        Operand::Register(register) => Root::Register(thread, base + usize::from(register)),
        Operand::Constant(value) => Root::Fixed(value),
    }
}

fn address_of(first: i64, steps: &[usize]) -> i64 {
    first + steps.first().map_or(0, |&index| (index * CELL_BYTES) as i64)
}

fn cell_in(allocation: Value, index: usize) -> Option<Value> {
    Some(Value::cell_address(CellAddress { offset: index as i64, ..allocation.as_cell_address()? }))
}
