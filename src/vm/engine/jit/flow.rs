//! Control flow: joining what is known where paths meet, and guessing what a loop keeps.
//!
//! Instructions are translated in order. Code that starts inside nested loops goes round in laps: when
//! it jumps back to a loop that it never entered, that loop is translated in a new lap, so every loop
//! has one way in.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, BlockArg, InstBuilder};
use rustc_hash::FxHashMap;

use super::Exit;
use super::known::{Known, Range, Shape, whole};
use super::liveness::{Live, accesses, members, read};
use super::request::Request;
use super::state::{Slot, State};
use super::translate::Translator;
use crate::vm::compile::code::{Instruction, Operand, Register};

/// Jumps that would need more laps than this exit to the interpreter.
const MOST_LAPS: usize = 6;
/// After this many passes, loops keep everything boxed, which needs no more.
const MOST_PASSES: u32 = 16;

const BRIEF_COUNTS: Range = Range(-4_096, 4_096);

/// The form that one register has at the start of one loop.
#[derive(Clone, Copy)]
struct Carried {
    shape: Shape,
    /// It is guarded on the way in, where it is boxed.
    is_assumed: bool,
    /// How often the loop has outgrown its form. One that has is never assumed again.
    widenings: u32,
}

/// What earlier passes have learned, by lap, loop and register.
#[derive(Default)]
pub struct Loops {
    carried: FxHashMap<(usize, usize, Register), Carried>,
    passes: u32,
}

struct Header {
    block: ir::Block,
    /// The registers that it counts on the register file to have.
    kept: Live,
    /// The form of each live register, and the join of those that come round the loop.
    shapes: Vec<(Register, Shape, Option<Shape>)>,
}

pub struct Flow<'a> {
    loops: &'a mut Loops,
    /// The last jump back to each instruction that starts a loop.
    loop_ends: FxHashMap<usize, usize>,
    headers: FxHashMap<usize, Header>,
    /// Blocks that are waiting to jump to an instruction that has not been reached.
    waiting: BTreeMap<usize, Vec<(ir::Block, State)>>,
    lap: usize,
    has_changed: bool,
}

impl<'a> Flow<'a> {
    pub fn new(request: &Request, loops: &'a mut Loops) -> Self {
        let backward = |(address, instruction): (usize, &Instruction)| match *instruction {
            Instruction::Loop { target } | Instruction::Repeat { target, .. } => {
                Some((target as usize, address))
            }
            _ => None,
        };
        loops.passes += 1;
        let loop_ends = request.code.instructions.iter().enumerate().filter_map(backward).collect();
        Self {
            loops,
            loop_ends,
            headers: FxHashMap::default(),
            waiting: BTreeMap::new(),
            lap: 0,
            has_changed: false,
        }
    }

    pub fn is_settled(&self) -> bool {
        !self.has_changed
    }

    /// Compares what came round each loop with what was expected, for the next pass.
    fn end_lap(&mut self, request: &Request) {
        for (address, header) in self.headers.drain() {
            for (register, shape, came) in header.shapes {
                let (Some(came), Some(carried)) =
                    (came, self.loops.carried.get_mut(&(self.lap, address, register)))
                else {
                    continue;
                };
                if shape.join(came) != shape {
                    carried.shape = widen(shape.join(came), carried.widenings);
                    carried.widenings += 1;
                    // Only these forms can be guarded for exactly.
                    carried.is_assumed &= carried.shape == Shape::Float;
                    self.has_changed = true;
                } else if shape == Shape::Boxed
                    && carried.widenings == 0
                    && may_assume(request, address)
                    && self.loops.passes < MOST_PASSES
                {
                    let Some(assumed) = assumable(came) else { continue };
                    *carried = Carried { shape: assumed, is_assumed: true, widenings: 1 };
                    self.has_changed = true;
                }
            }
        }
        self.lap += 1;
    }
}

fn may_assume(request: &Request, address: usize) -> bool {
    request.unusual_loops.as_ref().is_some_and(|loops| !loops.contains(&(address as u32)))
}

/// What to guard a boxed value for on the way into a loop, so that its checks leave the loop.
fn assumable(came_round: Shape) -> Option<Shape> {
    match came_round {
        Shape::Float | Shape::Integer(_) => Some(Shape::Float),
        Shape::Block => Some(Shape::Block),
        Shape::Boxed | Shape::Bool => None,
    }
}

/// A range that keeps growing belongs to a sum, which only a double holds.
fn widen(shape: Shape, widenings: u32) -> Shape {
    if matches!(shape, Shape::Integer(_)) && widenings >= 2 { Shape::Float } else { shape }
}

impl Translator<'_> {
    pub fn translate_body(&mut self) {
        let (code, start) = (&self.request.code, self.request.start);
        self.check_depth();
        self.load_registers(self.live[start]);
        self.wait_for(start);
        while let Some((&first, _)) = self.flow.waiting.first_key_value() {
            if self.flow.lap == MOST_LAPS {
                return self.abandon_waiting();
            }
            let mut is_reached = false;
            for address in first..code.instructions.len() {
                self.address = address;
                is_reached = self.arrive(is_reached) && self.instruction(&code.instructions[address]);
                let is_round = |earlier: &usize| self.flow.loop_ends.get(earlier) == Some(&address);
                if self.flow.waiting.range(..=address).map(|(earlier, _)| earlier).any(is_round) {
                    if is_reached {
                        self.wait_for(address + 1);
                    }
                    break;
                }
            }
            self.flow.end_lap(self.request);
        }
    }

    fn abandon_waiting(&mut self) {
        for (address, edges) in std::mem::take(&mut self.flow.waiting) {
            for (block, state) in edges {
                self.builder.switch_to_block(block);
                (self.address, self.state) = (address, state);
                let exit = self.exit(Exit::Planned);
                self.ins().jump(exit, &[]);
            }
        }
    }

    /// Ends the current block with a jump to an instruction that is still to be translated.
    fn wait_for(&mut self, address: usize) {
        self.store_pushed();
        let edge = self.builder.create_block();
        self.ins().jump(edge, &[]);
        self.flow.waiting.entry(address).or_default().push((edge, self.state.clone()));
    }

    /// Gathers the ways to the current instruction, and says whether there is any.
    fn arrive(&mut self, falls_in: bool) -> bool {
        let is_joined = self.flow.waiting.contains_key(&self.address);
        if is_joined {
            if falls_in {
                self.wait_for(self.address);
            }
            let edges = self.flow.waiting.remove(&self.address).unwrap_or_default();
            self.join(edges);
        }
        if (falls_in || is_joined) && self.flow.loop_ends.contains_key(&self.address) {
            self.start_loop();
        }
        falls_in || is_joined
    }

    fn join(&mut self, mut edges: Vec<(ir::Block, State)>) {
        self.make_disputed_lists(&mut edges);
        let Some((_, first)) = edges.first() else { return };
        let (meeting, mut joined, mut passed) = (self.builder.create_block(), first.clone(), Vec::new());
        for register in members(self.live[self.address]).map(usize::from) {
            let slots = || edges.iter().map(|(_, state)| state[register]);
            joined[register].is_stored = slots().all(|slot| slot.is_stored);
            if slots().any(|slot| slot.known != first[register].known) {
                let shape =
                    slots().map(|slot| self.shape(slot.known)).reduce(Shape::join).unwrap_or(Shape::Boxed);
                joined[register].known =
                    shape.holding(self.builder.append_block_param(meeting, shape.machine_type()));
                passed.push((register, shape));
            }
        }
        joined.forget(|&fact| !edges.iter().all(|(_, state)| state.knows(fact)));
        for (block, state) in edges {
            self.builder.switch_to_block(block);
            self.pass_to(
                meeting,
                passed.iter().map(|&(register, shape)| (state[register].known, shape)).collect(),
            );
        }
        self.builder.switch_to_block(meeting);
        self.state = joined;
    }

    fn pass_to(&mut self, block: ir::Block, values: Vec<(Known, Shape)>) {
        let arguments: Vec<BlockArg> =
            values.into_iter().map(|(known, shape)| self.in_shape(known, shape).into()).collect();
        self.ins().jump(block, &arguments);
    }

    /// The counters and ends of the counted loops around the current instruction.
    fn counters(&self) -> Live {
        let around =
            self.request.code.instructions[self.address..].iter().filter_map(
                |instruction| match *instruction {
                    Instruction::Repeat { counter, end, step, target }
                        if target as usize <= self.address
                            && step.constant().is_none_or(|it| whole(it).is_some()) =>
                    {
                        Some(read(&[Operand::Register(counter), end, step]))
                    }
                    _ => None,
                },
            );
        around.fold(0, |set: Live, registers: Live| set | registers)
    }

    /// The registers that the loop which starts here writes.
    fn written_in_loop(&self) -> Live {
        let (code, end) = (&self.request.code, self.flow.loop_ends[&self.address]);
        let written = |instruction: &Instruction| match *instruction {
            Instruction::Repeat { counter, .. } => 1 << counter,
            _ => accesses(instruction, code).1,
        };
        code.instructions[self.address..=end].iter().fold(0, |set, instruction| set | written(instruction))
    }

    fn start_loop(&mut self) {
        let (block, address) = (self.builder.create_block(), self.address);
        self.make_lists(self.live[address]);
        self.store_pushed();
        // What the loop never writes is stored once, and not by each of its exits.
        let kept = self.live[address] & !self.written_in_loop();
        self.store_registers(kept);
        let counters = if may_assume(self.request, address) { self.counters() } else { 0 };
        let (mut shapes, mut values, is_brief) = (Vec::new(), Vec::new(), self.is_brief());
        self.fallback = (None, Exit::LoopGuard);
        for register in members(self.live[address]) {
            let slot = usize::from(register);
            // Only code that starts inside a loop finds its counter boxed.
            if counters >> register & 1 == 1
                && matches!(self.state[slot].known, Known::Boxed(_))
                && address == self.request.start
            {
                self.assume_integer(self.state[slot].known);
            }
            let coming = self.shape(self.state[slot].known);
            let fresh = Carried { shape: coming, is_assumed: false, widenings: 0 };
            let carried = self.flow.loops.carried.entry((self.flow.lap, address, register)).or_insert(fresh);
            if carried.widenings == 0 {
                *carried = fresh;
            }
            let shape = match coming {
                _ if self.flow.loops.passes >= MOST_PASSES => Shape::Boxed,
                Shape::Boxed if carried.is_assumed => carried.shape,
                _ => carried.shape.join(coming),
            };
            shapes.push((register, shape, None));
            values.push((self.state[slot].known, shape));
        }
        self.pass_to(block, values);
        self.builder.switch_to_block(block);
        for &(register, shape, _) in &shapes {
            let known = shape.holding(self.builder.append_block_param(block, shape.machine_type()));
            self.state[usize::from(register)] = Slot { known, is_stored: kept >> register & 1 == 1 };
        }
        self.state.forget_all();
        self.flow.headers.insert(address, Header { block, kept, shapes });
        if !is_brief {
            self.check_interrupt();
        }
    }

    /// Whether the loop that starts here is sure to end soon, so that nothing need interrupt it.
    fn is_brief(&self) -> bool {
        let (instructions, last) = (&self.request.code.instructions, self.flow.loop_ends[&self.address]);
        let Instruction::Repeat { counter, end, step, .. } = instructions[last] else { return false };
        let [first, end, step] =
            [Operand::Register(counter), end, step].map(|it| self.range(self.operand(it)));
        let is_quick = |address: usize| match instructions[address] {
            Instruction::Apply { native, .. } | Instruction::Branch { test: native, .. } => {
                native.intrinsic.is_some() && !native.is_open && !self.request.unusual[address]
            }
            Instruction::Move { .. } | Instruction::Jump { .. } | Instruction::MakeList { .. } => true,
            _ => false,
        };
        step.and(first.zip(end)).is_some_and(|(first, end)| first.hull(end).is_within(BRIEF_COUNTS))
            && (self.address..last).all(is_quick)
    }

    pub fn jump(&mut self, target: usize) {
        match self.go_round(target) {
            Some((header, arguments)) => _ = self.ins().jump(header, &arguments),
            None => self.wait_for(target),
        }
    }

    /// The start of a loop that has been entered, and what to give it.
    fn go_round(&mut self, target: usize) -> Option<(ir::Block, Vec<BlockArg>)> {
        let mut header = self.flow.headers.remove(&target)?;
        self.make_lists(self.live[target]);
        self.store_registers(header.kept);
        let mut arguments = Vec::new();
        for (register, shape, came) in &mut header.shapes {
            let known = self.state[usize::from(*register)].known;
            *came = Some(came.map_or(self.shape(known), |earlier| earlier.join(self.shape(known))));
            // If a value doesn't fit its shape, this pass is thrown away.
            arguments.push(self.in_shape(known, *shape).into());
        }
        let block = header.block;
        self.flow.headers.insert(target, header);
        Some((block, arguments))
    }

    /// Goes to `target` if the condition's truth is `when`.
    pub fn branch(&mut self, condition: ir::Value, when: bool, target: usize) {
        let (taken, arguments) = self.go_round(target).unwrap_or_else(|| {
            let edge = self.builder.create_block();
            self.flow.waiting.entry(target).or_default().push((edge, self.state.clone()));
            (edge, Vec::new())
        });
        let next = self.builder.create_block();
        match when {
            true => self.ins().brif(condition, taken, &arguments, next, &[]),
            false => self.ins().brif(condition, next, &[], taken, &arguments),
        };
        self.builder.switch_to_block(next);
    }

    pub fn repeat(&mut self, counter: Register, end: Operand, step: Operand, target: usize) {
        let [count, end, step] = [Operand::Register(counter), end, step].map(|operand| self.operand(operand));
        let direction = if let Known::Constant(step) = step { Some(step.as_double() > 0.0) } else { None };
        let is_small = self.range(step).is_some_and(|steps| steps.is_within(Range::SIGNED_32));
        if let (true, Some((step, _)), Some((count, counts)), Some((end, ends))) =
            (is_small, self.integer(step), self.integer(count), self.integer(end))
        {
            let next = self.ins().iadd(count, step);
            let range = match direction {
                Some(true) => Range(counts.0, (ends.1 - 1).max(counts.0)),
                Some(false) => Range((ends.0 + 1).min(counts.1), counts.1),
                None => counts.hull(ends),
            };
            let goes_on = match direction {
                Some(true) => self.ins().icmp(IntCC::SignedLessThan, next, end),
                Some(false) => self.ins().icmp(IntCC::SignedGreaterThan, next, end),
                None => {
                    // Flipping every bit reverses the order.
                    let flips = self.ins().sshr_imm_u(step, 63);
                    let [next, end] = [next, end].map(|number| self.ins().bxor(number, flips));
                    self.ins().icmp(IntCC::SignedLessThan, next, end)
                }
            };
            // The counter is out of scope once the loop is over.
            self.set(counter, Known::Integer(next, range));
            return self.branch(goes_on, true, target);
        }
        let [count, end, step] = [count, end, step].map(|number| self.number_unchecked(number));
        let next = self.ins().fadd(count, step);
        let goes_on = match direction {
            Some(true) => self.ins().fcmp(FloatCC::LessThan, next, end),
            Some(false) => self.ins().fcmp(FloatCC::GreaterThan, next, end),
            None => {
                let one = self.ins().f64const(1.0);
                let sign = self.ins().fcopysign(one, step);
                let [next, end] = [next, end].map(|number| self.ins().fmul(number, sign));
                self.ins().fcmp(FloatCC::LessThan, next, end)
            }
        };
        self.set(counter, Known::Float(next));
        self.branch(goes_on, true, target);
    }

    /// A loop's bounds were checked when it began.
    fn number_unchecked(&mut self, known: Known) -> ir::Value {
        if matches!(known, Known::Integer(..)) { self.float(known) } else { self.raw_float(known) }
    }
}
