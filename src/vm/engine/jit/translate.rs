//! From lowered code to Cranelift's, an instruction at a time, keeping track of what is known of each register.
//!
//! A register is a [`Known`] here, in a machine register, and reaches the VM's register file only if other
//! code may look at it. In `x 1 + x *`, the first use guards that `x` is a number, and from then on it is a
//! double that needs no check.
//!
//! A guard that fails goes to an *exit*, which stores the live registers as they were before the instruction,
//! and returns its address. So an instruction changes nothing until its last guard has passed.

use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, types};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext};

use super::Exit;
use super::flow::{Flow, Loops};
use super::known::Known;
use super::liveness::{self, Live};
use super::request::Request;
use super::state::{Slot, State};
use super::unmade::Unmade;
use crate::vm::compile::code::{Instruction, Operand, Register};
use crate::vm::compile::effect::MOST_HELD;
use crate::vm::compile::intrinsic::{Intrinsic, Math};
use crate::vm::compile::native::{Kind, Native};
use crate::vm::data::value::Value;
use crate::vm::engine::fields::History;
use crate::vm::runtime::debugging::probes::Trail;

/// Every exit has the code to store the values that have been pushed.
const MOST_UNSTORED: usize = 6;

/// Kinds of memory that never overlap, so that a store to one leaves loads from the others good.
#[derive(Clone, Copy)]
pub enum Area {
    Registers,
    Variables,
    Scratch,
    Headers,
    Origins,
    Elements,
    Bytes,
    /// What compiled code notes for the heap, and doesn't otherwise read.
    Notes,
    Machinery,
}

/// An exit whose code is written at the end, out of the way.
struct LateExit {
    block: ir::Block,
    state: State,
    needed: Live,
    status: u32,
}

pub struct Translator<'a> {
    pub request: &'a Request,
    pub builder: FunctionBuilder<'a>,
    pub live: &'a [Live],
    pub flow: Flow<'a>,
    pub state: State,
    /// The instruction being translated.
    pub address: usize,
    pub registers: ir::Value,
    pub depth: ir::Value,
    /// Where arguments are put for natives and for new blocks.
    pub scratch: ir::StackSlot,
    pub convention: CallConv,
    /// Where a failed guard goes, once one has needed it, and the exit that it is if it is made then.
    pub fallback: (Option<ir::Block>, Exit),
    pub unmade: Vec<Unmade>,
    areas: [MemFlagsData; Area::Machinery as usize + 1],
    late_exits: Vec<LateExit>,
}

/// Each pass may find that a loop changes the form of a value, and then the next starts from that.
pub fn translate(request: &Request, target: TargetFrontendConfig) -> ir::Function {
    let live = liveness::before_each(&request.code);
    let mut loops = Loops::default();
    loop {
        let mut function = ir::Function::new();
        function.signature = signature(target.default_call_conv, 2, Some(types::I32));
        let mut context = FunctionBuilderContext::new();
        let builder = FunctionBuilder::new(&mut function, &mut context);
        let mut translator = Translator::new(request, builder, &live, &mut loops, target.default_call_conv);
        translator.translate_body();
        if translator.flow.is_settled() {
            translator.finish(target);
            return function;
        }
    }
}

/// All the parameters are 64 bits.
pub fn signature(convention: CallConv, parameters: usize, result: Option<ir::Type>) -> ir::Signature {
    let params = vec![AbiParam::new(types::I64); parameters];
    ir::Signature { params, returns: result.into_iter().map(AbiParam::new).collect(), call_conv: convention }
}

impl<'a> Translator<'a> {
    fn new(
        request: &'a Request,
        mut builder: FunctionBuilder<'a>,
        live: &'a [Live],
        loops: &'a mut Loops,
        convention: CallConv,
    ) -> Self {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let scratch =
            StackSlotData::new(StackSlotKind::ExplicitSlot, (MOST_HELD * size_of::<Value>()) as u32, 3);
        let areas = std::array::from_fn(|area| {
            let region = ir::AliasRegionData { user_id: area as u32, description: "".into() };
            MemFlagsData::new()
                .with_notrap()
                .with_alias_region(Some(builder.func.dfg.alias_regions.insert(region)))
        });
        Self {
            request,
            live,
            flow: Flow::new(request, loops),
            state: State::new(request.code.registers),
            address: request.start,
            registers: builder.block_params(entry)[0],
            depth: builder.block_params(entry)[1],
            scratch: builder.create_sized_stack_slot(scratch),
            convention,
            fallback: (None, Exit::Guard),
            unmade: Vec::new(),
            areas,
            late_exits: Vec::new(),
            builder,
        }
    }

    fn finish(mut self, target: TargetFrontendConfig) {
        for LateExit { block, state, needed, status } in std::mem::take(&mut self.late_exits) {
            self.builder.switch_to_block(block);
            self.state = state;
            self.store_registers(needed);
            self.store_pushed();
            self.return_status(status);
        }
        self.builder.seal_all_blocks();
        self.builder.finalize(target);
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub fn load(&mut self, area: Area, kind: ir::Type, pointer: ir::Value, offset: usize) -> ir::Value {
        let flags = self.areas[area as usize];
        self.ins().load(kind, flags, pointer, offset as i32)
    }

    /// Loads something narrower than 64 bits, and widens it with zeroes.
    pub fn load_unsigned(
        &mut self,
        area: Area,
        kind: ir::Type,
        pointer: ir::Value,
        offset: usize,
    ) -> ir::Value {
        let narrow = self.load(area, kind, pointer, offset);
        if kind == types::I64 { narrow } else { self.ins().uextend(types::I64, narrow) }
    }

    pub fn load_from(&mut self, area: Area, kind: ir::Type, address: usize) -> ir::Value {
        let pointer = self.constant(address as i64);
        self.load(area, kind, pointer, 0)
    }

    pub fn store(&mut self, area: Area, value: ir::Value, pointer: ir::Value, offset: usize) {
        let flags = self.areas[area as usize];
        self.ins().store(flags, value, pointer, offset as i32);
    }

    pub fn store_value(&mut self, area: Area, known: Known, pointer: ir::Value, offset: usize) {
        let value = self.storable(known);
        self.store(area, value, pointer, offset);
    }

    pub fn store_registers(&mut self, wanted: Live) {
        self.make_lists(wanted);
        for register in liveness::members(wanted).map(usize::from) {
            if !std::mem::replace(&mut self.state[register].is_stored, true) {
                self.store_value(
                    Area::Registers,
                    self.state[register].known,
                    self.registers,
                    register * size_of::<Value>(),
                );
            }
        }
    }

    pub fn load_registers(&mut self, wanted: Live) {
        for register in liveness::members(wanted).map(usize::from) {
            let bits = self.load(Area::Registers, types::I64, self.registers, register * size_of::<Value>());
            self.state[register] = Slot { known: Known::Boxed(bits), is_stored: true };
        }
    }

    pub fn set(&mut self, register: Register, known: Known) {
        self.state[usize::from(register)] = Slot { known, is_stored: false };
        // The 16-bit profiles count what registers can reach, so none may be stale.
        if self.request.is_16_bit {
            self.store_registers(1 << register);
        }
    }

    pub fn return_status(&mut self, status: u32) {
        let status = self.ins().iconst(types::I32, i64::from(status));
        self.ins().return_(&[status]);
    }

    /// A block that hands the call to the interpreter at this instruction, with the given registers.
    pub fn exit_with(&mut self, exit: Exit, needed: Live) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        self.late_exits.push(LateExit {
            block,
            state: self.state.clone(),
            needed,
            status: exit.at(self.address),
        });
        block
    }

    pub fn exit(&mut self, exit: Exit) -> ir::Block {
        self.exit_with(exit, self.live[self.address])
    }

    /// Goes on only if the condition is not 0.
    pub fn require(&mut self, condition: ir::Value, otherwise: ir::Block) {
        let next = self.builder.create_block();
        self.ins().brif(condition, next, &[], otherwise, &[]);
        self.builder.switch_to_block(next);
    }

    /// Leaves the usual case unless the condition holds. Nothing may have been changed yet.
    pub fn guard(&mut self, condition: ir::Value) {
        let fallback = self.fallback.0.unwrap_or_else(|| self.exit(self.fallback.1));
        self.fallback.0 = Some(fallback);
        self.require(condition, fallback);
    }

    fn mark_trail(&mut self, point: u32) {
        let (trail, deepest) = (self.constant(self.request.addresses.trail as i64), Trail::DEPTHS as i64 - 1);
        let (depth, deepest) = (self.depth, self.constant(deepest));
        let depth = self.ins().umin(depth, deepest);
        let size = self.constant(size_of::<u32>() as i64);
        let offset = self.ins().imul(depth, size);
        let slot = self.ins().iadd(trail, offset);
        let point = self.ins().iconst(types::I32, i64::from(point | Trail::COMPILED));
        self.store(Area::Machinery, point, slot, std::mem::offset_of!(Trail, points));
        let depth = self.ins().ireduce(types::I32, depth);
        self.store(Area::Machinery, depth, trail, std::mem::offset_of!(Trail, depth));
    }

    pub fn is_unusual(&self) -> bool {
        self.request.unusual[self.address]
    }

    /// Gives whether the next instruction can be reached from this one.
    pub fn instruction(&mut self, instruction: &Instruction) -> bool {
        self.fallback = (None, Exit::Guard);
        if self.read_or_make_lists(instruction) {
            return true;
        }
        let history = self.request.fields[self.address].map(|field| field.history);
        if self.request.may_prune && history == Some(History::Unused) && !self.is_unusual() {
            let exit = self.exit(Exit::Pruned);
            self.ins().jump(exit, &[]);
            return false;
        }
        let leaves_stack_alone = match *instruction {
            Instruction::Apply { native, .. } => native.intrinsic.is_some() && !native.is_open,
            Instruction::CallOpen { callee, .. } => callee.value().is_some(),
            _ => matches!(
                instruction,
                Instruction::Move { .. } | Instruction::Push { .. } | Instruction::Pop { .. }
            ),
        };
        if !leaves_stack_alone || self.state.pushed.len() > MOST_UNSTORED {
            self.store_pushed();
        }
        match *instruction {
            Instruction::Move { to, from } => self.set(to, self.operand(from)),
            Instruction::Apply { native, .. } | Instruction::Branch { test: native, .. }
                if native.needs_driver() =>
            {
                return self.in_interpreter(instruction);
            }
            Instruction::Apply { native, ref arguments, ref results } => {
                let values = self.apply(native, arguments);
                results.iter().zip(values).for_each(|(&to, known)| self.set(to, known));
            }
            Instruction::Branch { test, ref arguments, when, target } => {
                let truth = match self.apply(test, arguments)[0] {
                    flag if test.gives == [Kind::Cell] => self.boxed(flag),
                    truth => self.truth(truth),
                };
                self.branch(truth, when, target as usize);
            }
            Instruction::Jump { target } | Instruction::Loop { target } => {
                self.jump(target as usize);
                return false;
            }
            Instruction::Repeat { counter, end, step, target } => {
                self.repeat(counter, end, step, target as usize)
            }
            Instruction::Push { stack, from } => self.push(stack, self.operand(from)),
            Instruction::Pop { stack, to } => {
                let popped = self.pop(stack);
                self.set(to, popped);
            }
            Instruction::MakeBlock { ref captures, .. } if captures.len() > MOST_HELD => {
                return self.in_interpreter(instruction);
            }
            Instruction::MakeBlock { closure, ref captures, to } => self.make_block(closure, captures, to),
            Instruction::MakeList { ref elements, stamp, to } => self.new_list(elements, stamp, to),
            Instruction::Call { callee, base, takes, gives, is_tail: false } => {
                self.call(callee, base, takes, gives)
            }
            Instruction::Call { callee, takes, .. } => {
                self.tail_call(callee, takes);
                return false;
            }
            Instruction::CallOpen { callee, base, is_tail } => {
                let Some((callee, is_block)) = callee.value() else {
                    return self.in_interpreter(instruction);
                };
                self.call_value(callee, is_block, base, is_tail);
                return !is_tail;
            }
            Instruction::Probe(point) if self.request.addresses.trail != 0 => self.mark_trail(point),
            Instruction::Probe(_) | Instruction::Fail(_) => return self.in_interpreter(instruction),
            Instruction::Return => {
                self.store_registers(self.live[self.address]);
                self.return_status(0);
                return false;
            }
        }
        true
    }

    /// Does a native's usual case in line. Other cases exit, or if they are expected, call the native.
    fn apply(&mut self, native: &Native, arguments: &[Operand]) -> Vec<Known> {
        let values: Vec<Known> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        let Some(intrinsic) = native.intrinsic.filter(|&intrinsic| self.can_inline(intrinsic, &values))
        else {
            return self.call_native(native, &values);
        };
        let is_rarely_slow = matches!(
            intrinsic,
            Intrinsic::Push | Intrinsic::SetPixel | Intrinsic::GetPixel | Intrinsic::FunctionOfToken
        );
        let lacks_field = intrinsic.is_for_tables()
            && self.may_be_field(values[1])
            && self.known_field(intrinsic).is_none();
        if !self.is_unusual() && !is_rarely_slow && !lacks_field {
            return self.intrinsic(intrinsic, &values).into_iter().collect();
        }
        let (before, slow, done) =
            (self.state.clone(), self.builder.create_block(), self.builder.create_block());
        if !self.is_unusual() {
            self.builder.set_cold_block(slow);
        }
        self.fallback.0 = Some(slow);
        let shape = native.gives.first().map(|&kind| Self::shape_of_result(kind));
        let finish = |this: &mut Self, result: Option<Known>| {
            let result = result.zip(shape).map(|(known, shape)| this.in_shape(known, shape).into());
            this.ins().jump(done, result.as_slice());
            this.state.clone_from(&before);
        };
        let result = self.intrinsic(intrinsic, &values);
        finish(self, result);
        self.builder.switch_to_block(slow);
        if let Intrinsic::Math(math @ (Math::Add | Math::Subtract)) = intrinsic {
            let slower = self.builder.create_block();
            self.fallback.0 = Some(slower);
            let moved = self.move_any_address(math, values[0], values[1]);
            finish(self, Some(moved));
            self.builder.switch_to_block(slower);
        }
        let result = self.call_native(native, &values).pop();
        finish(self, result);
        self.builder.switch_to_block(done);
        self.state.forget_after(native);
        shape
            .map(|shape| shape.holding(self.builder.append_block_param(done, shape.machine_type())))
            .into_iter()
            .collect()
    }

    fn can_inline(&self, intrinsic: Intrinsic, values: &[Known]) -> bool {
        use Intrinsic::*;
        match intrinsic {
            Compare(_) | Same | Truth | Not | And | Or | IsDefined | Default | AsBlock => true,
            Fetch | Store => true,
            // The 16-bit profiles wrap every result, which only the natives do.
            _ if self.request.is_16_bit => false,
            // Unlike `+` and `-`, this takes no addresses.
            Lerp => values.iter().all(|&value| self.region_of(value).is_none()),
            Set | AddTo => self.may_be_field(values[1]),
            OnStack => false,
            Peek | Poke | CellFetch(_) | CellStore(_) | SetPixel | GetPixel => !self.request.is_job,
            _ => true,
        }
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, values: &[Known]) -> Option<Known> {
        let value = |index: usize| values[index.min(values.len() - 1)];
        let (a, b, c) = (value(0), value(1), value(2));
        Some(match intrinsic {
            Intrinsic::Math(math) => self.math(math, a, b),
            Intrinsic::Compare(compare) => Known::Bool(self.compare(compare, a, b)),
            Intrinsic::Same => Known::Bool(self.equal(a, b, false)),
            Intrinsic::Truth | Intrinsic::Not | Intrinsic::And | Intrinsic::Or => {
                Known::Bool(self.logic(intrinsic, a, b))
            }
            Intrinsic::IsDefined => Known::Bool(self.is_defined(a)),
            Intrinsic::Default => {
                let (is_defined, a, b) = (self.is_defined(a), self.boxed(a), self.boxed(b));
                Known::Boxed(self.ins().select(is_defined, a, b))
            }
            Intrinsic::Clamp => {
                let raised = self.math(Math::Max, a, b);
                self.math(Math::Min, raised, c)
            }
            Intrinsic::Lerp => {
                let distance = self.math(Math::Subtract, b, a);
                let part = self.math(Math::Multiply, distance, c);
                self.math(Math::Add, a, part)
            }
            Intrinsic::LoopBound => self.loop_bound(a),
            Intrinsic::AsBlock => Known::Block(self.block(a)),
            Intrinsic::Cell(math) => Known::Boxed(self.cell_math(math, a, b)),
            Intrinsic::CellCompare(..) | Intrinsic::FloatCompare(_) => self.flag(intrinsic, a, b),
            Intrinsic::Float(math) => Known::Float(self.float_math(math, a, b)),
            Intrinsic::FunctionOfToken => self.function_of_token(a),
            Intrinsic::CellToFloat => {
                let cell = self.boxed(a);
                Known::Float(self.ins().fcvt_from_sint(types::F64, cell))
            }
            _ => return self.access(intrinsic, a, b, c),
        })
    }
}
