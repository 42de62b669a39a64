//! Words written in Rust: how they are declared, and how their arguments and results are converted.
//!
//! ```text
//! native!(|vm, list: BlockId, index: f64| -> Value { ... })
//! ```
//!
//! The closure's types are the word's. They check and convert its arguments, and they tell lowering, the
//! checker and the other languages what it takes and gives. A native may be run again from the start, after a
//! collection or in a later frame, so it changes nothing until it can no longer ask for that.

use super::intrinsic::Intrinsic;
use super::program::Name;
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::heap::{Handle, Resource};
use crate::vm::data::value::{BlockId, Type, Value};
use crate::vm::engine::flow::Flow;

/// The most values that a native takes or gives.
pub const SLOTS: usize = 16;

/// Arguments come in the first slots, deepest first, and results go back the same way.
pub type Slots = [Value; SLOTS];

/// Compiled code calls natives directly, hence the C convention.
pub type Run = extern "C-unwind" fn(&mut Vm, &mut Slots) -> Outcome;

/// What a native takes or gives. Other front ends convert their own values by this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Any,
    Number,
    /// A number that means nothing without its fraction. The 16-bit profiles refuse such words.
    Fraction,
    /// A condition, or a Bool as a result.
    Bool,
    Symbol,
    String,
    /// A block, or as an argument the address of a variable that holds one.
    Block,
    Handle(Type),
    /// A raw 64-bit cell.
    Cell,
}

impl Kind {
    /// The one type that stands for it, if it is particular.
    pub fn usual_type(self) -> Option<Type> {
        match self {
            Self::Any | Self::Cell => None,
            Self::Number | Self::Fraction => Some(Type::Number),
            Self::Bool => Some(Type::Bool),
            Self::Symbol => Some(Type::Symbol),
            Self::String => Some(Type::String),
            Self::Block => Some(Type::Block),
            Self::Handle(handle) => Some(handle),
        }
    }

    pub fn accepts(self, given: Type) -> bool {
        match self.usual_type() {
            Some(Type::Number | Type::Bool) => matches!(given, Type::Number | Type::Bool),
            wanted => wanted.is_none_or(|wanted| wanted == given),
        }
    }
}

/// Notes which of a native's arguments a wrong type is, if it is one of them.
#[cold]
#[inline(never)]
pub fn blame_argument(mut fault: Fault, slots: &Slots, takes: &[Kind]) -> Fault {
    let is_own = fault.chain.is_empty();
    if let Some(mismatch) = fault.mismatch.as_mut().filter(|_| is_own) {
        let found = mismatch.found;
        let alike = (0..takes.len()).filter(|&position| slots[position] == found);
        let refused = alike.clone().find(|&position| !takes[position].accepts(found.type_of()));
        // Arguments are converted in order. But a native that takes any value may have looked at either.
        let untyped: Vec<usize> = alike.filter(|&position| takes[position] == Kind::Any).collect();
        mismatch.position = refused.or(untyped.first().copied().filter(|_| untyped.len() == 1));
    }
    fault
}

#[derive(Clone, Copy)]
pub struct Native {
    pub run: Run,
    pub takes: &'static [Kind],
    pub gives: &'static [Kind],
    /// What the engines may do in place of calling `run`, which remains the definition.
    pub intrinsic: Option<Intrinsic>,
    pub is_pure: bool,
    pub is_open: bool,
    pub is_main_only: bool,
    pub changes_lists: bool,
    pub waits: bool,
}

impl Native {
    pub const fn new(run: Run, takes: &'static [Kind], gives: &'static [Kind]) -> Self {
        let (is_pure, is_open, is_main_only, changes_lists) = (false, false, false, false);
        Self {
            run,
            takes,
            gives,
            intrinsic: None,
            is_pure,
            is_open,
            is_main_only,
            changes_lists,
            waits: false,
        }
    }

    /// Its results depend only on its arguments and it allocates nothing, so it can run while lowering.
    pub const fn pure(self) -> Self {
        Self { is_pure: true, ..self }
    }

    /// It uses the stacks beyond its own arguments, runs other code, or waits for a frame.
    pub const fn open(self) -> Self {
        Self { is_open: true, changes_lists: true, ..self }
    }

    /// It is how a task lets frames go by.
    pub const fn waiting(self) -> Self {
        Self { waits: true, ..self.open().main_only() }
    }

    /// It draws, sounds, saves or reads input, which a job may not.
    pub const fn main_only(self) -> Self {
        Self { is_main_only: true, ..self }
    }

    /// It may change a block that it is given. Loops over lists copy them only if their body might.
    pub const fn changing_lists(self) -> Self {
        Self { changes_lists: true, ..self }
    }

    pub const fn known_as(self, intrinsic: Intrinsic) -> Self {
        Self { intrinsic: Some(intrinsic), ..self }
    }

    /// It is open for more than its use of the stack.
    pub fn needs_driver(&self) -> bool {
        self.is_open && self.intrinsic != Some(Intrinsic::OnStack)
    }

    pub fn needs_fractions(&self) -> bool {
        self.takes.iter().chain(self.gives).any(|&kind| kind == Kind::Fraction)
    }
}

impl std::fmt::Debug for Native {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.intrinsic {
            Some(intrinsic) => write!(out, "{intrinsic:?}"),
            None => write!(out, "Native{:?}", self.takes),
        }
    }
}

/// Declares a [`Native`] from a closure whose parameters are [`Argument`]s and whose result is an
/// [`Output`]. The body may use `?`, and `return Err(…)`.
macro_rules! native {
    (|$vm:pat_param $(, $name:ident: $kind:ty)*| -> $output:ty $body:block) => {{
        use $crate::vm::compile::native::{Output as _, Slots};
        const TAKES: &[$crate::vm::compile::native::Kind] = &[$(<$kind as $crate::vm::compile::native::Argument>::KIND),*];
        extern "C-unwind" fn run(vm: &mut $crate::vm::Vm, slots: &mut Slots) -> $crate::vm::data::fault::Outcome {
            run_body(vm, slots).map_err(|fault| $crate::vm::compile::native::blame_argument(fault, slots, TAKES))
        }
        #[inline(always)]
        #[allow(unused_variables, unused_mut, unreachable_code, clippy::diverging_sub_expression)]
        fn run_body(vm: &mut $crate::vm::Vm, slots: &mut Slots) -> $crate::vm::data::fault::Outcome {
            let mut values = slots.iter().copied();
            $(let $name = <$kind as $crate::vm::compile::native::Argument>::take(vm, values.next().unwrap_or_default())?;)*
            if <$output as $crate::vm::compile::native::Output>::ALLOCATES {
                vm.heap.reserve(0)?;
            }
            let output: $output = {
                let $vm = &mut *vm;
                $body
            };
            output.give(vm, slots);
            Ok(())
        }
        $crate::vm::compile::native::Native::new(
            run,
            TAKES,
            <$output as $crate::vm::compile::native::Output>::KINDS,
        )
    }};
    (|$vm:pat_param $(, $name:ident: $kind:ty)*| $body:expr) => {
        native!(|$vm $(, $name: $kind)*| -> () { $body })
    };
}
pub(crate) use native;

/// A number that is of no use without its fraction, such as an angle.
#[derive(Clone, Copy)]
pub struct Fraction(pub f64);

/// A string argument. [`Vm::text`] gives its text.
#[derive(Clone, Copy)]
pub struct Str(pub Value);

/// A byte address or a length: rounded down, and unsigned in the 16-bit profiles.
#[derive(Clone, Copy)]
pub struct Unsigned(pub i64);

impl Unsigned {
    pub fn length(self) -> Outcome<usize> {
        if self.0 < 0 {
            Err(Fault::argument("A length must be 0 or more"))
        } else {
            Ok(widths::index(self.0))
        }
    }
}

pub trait Argument: Sized {
    const KIND: Kind;
    fn take(vm: &Vm, value: Value) -> Outcome<Self>;
}

/// One result.
pub trait IntoValue {
    const KIND: Kind;
    const ALLOCATES: bool = false;
    fn into_value(self, vm: &mut Vm) -> Value;
}

/// All the results of a native.
pub trait Output {
    const KINDS: &'static [Kind];
    const ALLOCATES: bool;
    fn give(self, vm: &mut Vm, slots: &mut Slots);
}

macro_rules! arguments {
    ($($type:ty as $kind:ident: |$vm:pat_param, $value:ident| $take:expr;)*) => {$(
        impl Argument for $type {
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn take($vm: &Vm, $value: Value) -> Outcome<Self> {
                $take
            }
        }
    )*};
}

arguments! {
    Value as Any: |_, value| Ok(value);
    i64 as Cell: |_, value| Ok(value.bits() as i64);
    f64 as Number: |_, value| value.as_number().ok_or_else(|| Fault::expected(Type::Number, value));
    Fraction as Fraction: |vm, value| f64::take(vm, value).map(Fraction);
    Unsigned as Number: |vm, value| f64::take(vm, value).map(|number| Unsigned(vm.unsigned(number)));
    bool as Bool: |_, value| value.as_number().map(|number| number == 0.0).ok_or_else(|| Fault::expected("Bool or Number", value));
    Name as Symbol: |_, value| value.as_symbol().ok_or_else(|| Fault::expected(Type::Symbol, value));
    Str as String: |_, value| if value.is_string() { Ok(Str(value)) } else { Err(Fault::expected(Type::String, value)) };
    BlockId as Block: |vm, value| vm.block_in(value);
}

impl<T: Resource> Argument for Handle<T> {
    const KIND: Kind = Kind::Handle(T::TYPE);

    #[inline]
    fn take(_: &Vm, value: Value) -> Outcome<Self> {
        Self::of(value)
    }
}

macro_rules! results {
    ($($type:ty as $kind:ident, allocates $allocates:literal: |$vm:pat_param, $result:ident| $value:expr;)*) => {$(
        impl IntoValue for $type {
            const KIND: Kind = Kind::$kind;
            const ALLOCATES: bool = $allocates;

            #[inline]
            fn into_value(self, $vm: &mut Vm) -> Value {
                let $result = self;
                $value
            }
        }
    )*};
}

results! {
    Value as Any, allocates false: |_, value| value;
    i64 as Cell, allocates false: |_, cell| Value::from_bits(cell as u64);
    f64 as Number, allocates false: |vm, number| vm.number(number);
    usize as Number, allocates false: |vm, count| vm.number(count as f64);
    Fraction as Fraction, allocates false: |_, number| Value::number(number.0);
    bool as Bool, allocates false: |_, truth| Value::bool(truth);
    Name as Symbol, allocates false: |_, name| Value::symbol(name);
    BlockId as Block, allocates false: |_, block| Value::block(block);
    String as String, allocates true: |vm, text| vm.heap.new_string(text);
    Vec<Value> as Block, allocates true: |vm, values| Value::block(vm.heap.adopt_block(values));
}

impl<T: Resource> IntoValue for Handle<T> {
    const KIND: Kind = Kind::Handle(T::TYPE);
    const ALLOCATES: bool = true;

    fn into_value(self, _: &mut Vm) -> Value {
        self.value()
    }
}

/// `None` gives Undefined.
impl<T: IntoValue> IntoValue for Option<T> {
    const KIND: Kind = Kind::Any;
    const ALLOCATES: bool = T::ALLOCATES;

    fn into_value(self, vm: &mut Vm) -> Value {
        self.map_or(Value::UNDEFINED, |value| value.into_value(vm))
    }
}

impl<T: IntoValue> Output for T {
    const KINDS: &'static [Kind] = &[T::KIND];
    const ALLOCATES: bool = T::ALLOCATES;

    #[inline]
    fn give(self, vm: &mut Vm, slots: &mut Slots) {
        slots[0] = self.into_value(vm);
    }
}

/// For an open native that runs code or waits. Its results, if any, go straight on the stack.
impl Output for Flow {
    const KINDS: &'static [Kind] = &[];
    const ALLOCATES: bool = false;

    #[inline]
    fn give(self, vm: &mut Vm, _: &mut Slots) {
        debug_assert_eq!(self, vm.flow());
    }
}

impl Output for () {
    const KINDS: &'static [Kind] = &[];
    const ALLOCATES: bool = false;

    #[inline]
    fn give(self, _: &mut Vm, _: &mut Slots) {}
}

macro_rules! tuples {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: IntoValue),*> Output for ($($type,)*) {
            const KINDS: &'static [Kind] = &[$($type::KIND),*];
            const ALLOCATES: bool = $($type::ALLOCATES)||*;

            #[inline]
            fn give(self, vm: &mut Vm, slots: &mut Slots) {
                $(slots[$index] = self.$index.into_value(vm);)*
            }
        }
    )*};
}

tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}
