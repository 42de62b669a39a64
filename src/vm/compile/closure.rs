//! Closures: how a template, with some names replaced by values, becomes a block and is found again.
//!
//! A block is only a list. It remembers the closure that it came from until it is changed, and the
//! values that were put into it are read back out when it is called. A block that was changed or put
//! together at run time gets a template made from its contents.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::program::{Name, Program, lock};
use super::template::{Element, TemplateId, Token};
use crate::cart::Place;
use crate::limits;
use crate::machine::widths::fixed_size;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::{Block, Heap, Stamp};
use crate::vm::data::value::{BlockId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct ClosureId(pub NonZeroU32);

/// An element that is filled in when a block is made.
pub enum Fill {
    Capture(usize),
    /// A nested block, and which of this closure's captures are its own.
    Nested(ClosureId, Vec<usize>),
}

/// What to look at in a block to get its captures back, and to see that its nested blocks are unchanged.
pub enum Probe {
    Capture { index: usize, number: usize },
    Nested { index: usize, origin: ClosureId, inside: Box<[Probe]> },
}

pub struct Closure {
    pub template: TemplateId,
    /// The names that are replaced, sorted. Captured values go in this order.
    pub captured: Vec<Name>,
    pub elements: Vec<Value>,
    pub fills: Vec<(usize, Fill)>,
    /// The heap that one block takes, with its nested blocks.
    pub bytes: usize,
    probes: OnceLock<Arc<[Probe]>>,
}

#[derive(Default)]
pub(in crate::vm) struct Closures {
    all: boxcar::Vec<Closure>,
    by_template: Mutex<FxHashMap<(TemplateId, Vec<Name>), ClosureId>>,
    assembled: Mutex<FxHashMap<Vec<Token>, TemplateId>>,
}

impl Program {
    #[inline]
    pub fn closure(&self, id: ClosureId) -> &Closure {
        &self.closures.all[id.0.get() as usize - 1]
    }

    /// [`Self::close`] for a template that may be closed again and again, over other names each time.
    pub fn close_within_limit(
        &self,
        template: TemplateId,
        is_bound: &dyn Fn(Name) -> bool,
    ) -> Outcome<ClosureId> {
        self.charge(0).map(|()| self.close(template, is_bound))
    }

    /// The closure that captures those of a template's free names that are bound.
    pub fn close(&self, template: TemplateId, is_bound: &dyn Fn(Name) -> bool) -> ClosureId {
        let source = self.template(template);
        let captured: Vec<Name> = source.free.iter().copied().filter(|&name| is_bound(name)).collect();
        let key = (template, captured);
        if let Some(&id) = lock(&self.closures.by_template).get(&key) {
            return id;
        }
        let captured = &key.1;
        let (mut elements, mut fills) = (Vec::new(), Vec::new());
        let mut bytes = Heap::block_bytes(source.tokens.len());
        self.visit_scopes(&source.tokens, |index, element, is_hidden| {
            let capture = |name| captured.binary_search(&name).ok().filter(|_| !is_hidden(name));
            elements.push(match element {
                Element::Constant(value) => value,
                Element::Word(name, place) => capture(name).map_or(Value::word(name, place), |capture| {
                    fills.push((index, Fill::Capture(capture)));
                    Value::UNDEFINED
                }),
                Element::Nested(inner) => {
                    let inner = self.close(inner, &|name| capture(name).is_some());
                    let passed = self.closure(inner).captured.iter().filter_map(|&name| capture(name));
                    fills.push((index, Fill::Nested(inner, passed.collect())));
                    bytes += self.closure(inner).bytes;
                    Value::UNDEFINED
                }
            });
        });
        let own = size_of_val(&elements[..])
            + fills.len() * fixed_size::<(usize, Fill), 48>()
            + size_of_val(&captured[..]);
        // One template is no larger than the source, so the next is soon enough to refuse.
        let _ = self.charge(fixed_size::<Closure, 128>() + 2 * own);
        let (captured, probes) = (captured.clone(), OnceLock::new());
        let closure = Closure { template, captured, elements, fills, bytes, probes };
        let id = ClosureId(NonZeroU32::MIN.saturating_add(self.closures.all.push(closure) as u32));
        *lock(&self.closures.by_template).entry(key).or_insert(id)
    }

    #[inline]
    pub fn probes(&self, id: ClosureId) -> &Arc<[Probe]> {
        self.closure(id).probes.get_or_init(|| self.probes_numbered(id, &|number| number).into())
    }

    /// `outermost` gives a capture's number in the closure that is being called.
    fn probes_numbered(&self, id: ClosureId, outermost: &dyn Fn(usize) -> usize) -> Box<[Probe]> {
        let probe = |&(index, ref fill): &(usize, Fill)| match *fill {
            Fill::Capture(number) => Probe::Capture { index, number: outermost(number) },
            Fill::Nested(origin, ref passed) => {
                let inside = self.probes_numbered(origin, &|number| outermost(passed[number]));
                Probe::Nested { index, origin, inside }
            }
        };
        self.closure(id).fills.iter().map(probe).collect()
    }
}

impl Heap {
    /// Makes a fresh block, and fresh blocks inside it.
    #[inline]
    pub fn instantiate(&mut self, program: &Program, id: ClosureId, captures: &[Value]) -> BlockId {
        self.fill_in(program, id, program.probes(id), captures, captures.len())
    }

    /// `spare` is the room that a call will want for the captures.
    fn fill_in(
        &mut self,
        program: &Program,
        id: ClosureId,
        probes: &[Probe],
        captures: &[Value],
        spare: usize,
    ) -> BlockId {
        let elements = &program.closure(id).elements;
        let stamp = Stamp { origin: Some(id), layout: self.layouts.of_literal(id.0.get(), elements) };
        let (block, items) = self.claim_block(elements.len() + spare, stamp);
        items.assign(elements);
        for probe in probes {
            let (index, value) = match *probe {
                Probe::Capture { index, number } => (index, captures[number]),
                Probe::Nested { index, origin, ref inside } => {
                    let inner = self.fill_in(program, origin, inside, captures, 0);
                    self.mark_nested(inner);
                    (index, Value::block(inner))
                }
            };
            self.block_mut(block).items[index] = value;
        }
        block
    }

    /// The closure that runs a block as it is now, with its captured values left in `captures`.
    pub fn recognise(&self, block: BlockId, captures: &mut Vec<Value>) -> Outcome<ClosureId> {
        if let Some(id) = self.block(block).origin {
            captures.resize(self.program().closure(id).captured.len(), Value::UNDEFINED);
            if self.read_captures(self.block(block), self.program().probes(id), captures) {
                return Ok(id);
            }
        }
        captures.clear();
        let mut assembly = Assembly { heap: self, captures, inside: Vec::new(), elements: 0 };
        let template = assembly.template(block)?;
        Ok(self.program().close(template, &|name| name.0 >= FIRST_UNNAMED))
    }

    /// `block` is unchanged. False if a block that was made inside it is not.
    #[inline(always)]
    pub fn read_captures(&self, block: &Block, probes: &[Probe], captures: &mut [Value]) -> bool {
        for probe in probes {
            match *probe {
                Probe::Capture { index, number } => captures[number] = block.items[index],
                Probe::Nested { index, origin, ref inside } => {
                    let nested = self.block(BlockId(block.items[index].payload()));
                    if nested.origin != Some(origin)
                        || !(inside.is_empty() || self.read_nested_captures(nested, inside, captures))
                    {
                        return false;
                    }
                }
            }
        }
        true
    }

    #[inline(never)]
    fn read_nested_captures(&self, block: &Block, probes: &[Probe], captures: &mut [Value]) -> bool {
        self.read_captures(block, probes, captures)
    }
}

/// Values in a block that was put together are captured under names from here on, which no program can use.
const FIRST_UNNAMED: u32 = limits::NAMES as u32;
/// Capturing the first numbers lets blocks that differ only in them share their code.
const CAPTURED_NUMBERS: usize = 16;

struct Assembly<'a> {
    heap: &'a Heap,
    captures: &'a mut Vec<Value>,
    inside: Vec<BlockId>,
    elements: usize,
}

impl Assembly<'_> {
    fn template(&mut self, block: BlockId) -> Outcome<TemplateId> {
        let (heap, program) = (self.heap, self.heap.program());
        let items = heap.items(block);
        self.elements += items.len();
        self.inside.push(block);
        let mut tokens = Vec::new();
        for &value in items.iter() {
            if self.elements > limits::TOKENS || self.captures.len() >= limits::REGISTERS / 2 {
                return Err(Fault::new(Cause::Limit, "This block is too large to call"));
            }
            let mut place = Place::default();
            let element = match (value.as_word(), value.as_block()) {
                (Some((name, index)), _) => {
                    place = program.place(index);
                    Element::Word(name, index)
                }
                (_, Some(inner)) if self.is_literal(inner) => Element::Nested(self.template(inner)?),
                _ if value.is_on_heap() || (value.is_number() && self.captures.len() < CAPTURED_NUMBERS) => {
                    self.captures.push(value);
                    Element::Word(Name(FIRST_UNNAMED + self.captures.len() as u32 - 1), 0)
                }
                _ => Element::Constant(value),
            };
            tokens.push(Token { element, place });
        }
        self.inside.pop();
        let mut assembled = lock(&program.closures.assembled);
        if let Some(&template) = assembled.get(&tokens) {
            return Ok(template);
        }
        program.charge(256 + 4 * size_of_val(&tokens[..]))?;
        let template = program.add_template(tokens.clone());
        assembled.insert(tokens, template);
        Ok(template)
    }

    /// A block that was written inside another is still code there. Any other is a value, as is a cycle.
    fn is_literal(&self, block: BlockId) -> bool {
        self.heap.is_nested(block) && self.inside.len() < limits::NESTING && !self.inside.contains(&block)
    }
}
