//! The built-in words that run no blocks. The word table gives their counts and types.

use super::stack::{Base, Item, Stack, Value};
use super::walk::{Checker, Context, Later, Use, needs_fetch};
use crate::Error;
use crate::cart::Place;
use crate::machine::sound::Chip;
use crate::vm::compile::intrinsic::{Compare, Intrinsic, Math};
use crate::vm::compile::native::{Kind, Native};
use crate::vm::compile::word::{Action, Word};
use crate::vm::data::fault::Fault;
use crate::vm::data::value::Type;
use crate::words::input;

fn type_of(kind: Kind) -> Option<Type> {
    match kind {
        Kind::Any | Kind::Cell => None,
        Kind::Number | Kind::Fraction => Some(Type::Number),
        Kind::Bool => Some(Type::Bool),
        Kind::Symbol => Some(Type::Symbol),
        Kind::String => Some(Type::String),
        Kind::Block => Some(Type::Block),
        Kind::Handle(handle) => Some(handle),
    }
}

/// What a word's stack effect calls its last argument.
fn last_argument(word: &Word) -> &'static str {
    word.effect().split("--").next().and_then(|before| before.split_whitespace().next_back()).unwrap_or("")
}

impl<'a> Checker<'a> {
    pub fn builtin(&mut self, builtin: &'static Word, word: Use<'a>, stack: &mut Stack<'a>) {
        let place = word.place;
        if let Action::Control(control) = builtin.action {
            return self.control(control, builtin.name(), word, stack);
        }
        // `spawn`, `on-done` and `test` take code.
        match word.literals.split_last().filter(|_| last_argument(builtin) == "block") {
            Some((code, rest)) => {
                self.store(rest, stack);
                let context = Context { allows_any_depth: false, may_be_data: false, ..self.context };
                self.pass.later.push_back(Later::Block(code.block().unwrap_or_default(), context));
                stack.push(Value::Of(Type::Block), code.place);
            }
            None => self.store(word.literals, stack),
        }
        match builtin.action {
            Action::Native(native) => self.native(builtin, &native, place, stack),
            Action::Shuffle(takes, gives) => {
                let items = stack.take(takes.into(), place);
                self.pass.addresses.note_copies(&items);
                gives
                    .iter()
                    .map(|&index| items[usize::from(index)])
                    .for_each(|it| stack.push(it.value, it.place));
            }
            Action::Constant(value) => stack.push(Value::Of(value.type_of()), place),
            Action::Control(_) => {}
        }
    }

    fn native(&mut self, word: &'static Word, native: &Native, place: Place, stack: &mut Stack<'a>) {
        let (name, profile) = (word.name(), self.profile);
        if profile.is_16_bit() && native.needs_fractions() && !self.context.may_be_data {
            self.error(
                place,
                Error::new(format!("{name}: Needs fractions, which the {profile} profile doesn't have")),
            );
        }
        let arguments = stack.take(native.takes.len(), place);
        if name == "!"
            && matches!(
                arguments[..],
                [Item { value: Value::Number(_), .. }, Item { value: Value::Variable(..), .. }]
            )
        {
            return self.address_comes_first(name, place);
        }
        for (&item, wanted) in arguments.iter().zip(native.takes.iter().map(|&kind| type_of(kind))) {
            wanted.into_iter().for_each(|wanted| self.expect(name, place, item, wanted));
        }
        let known = match (native.intrinsic, &arguments[..]) {
            (Some(Intrinsic::Math(math)), &[a, b]) => Some(self.arithmetic(math, name, place, [a, b])),
            (Some(Intrinsic::Compare(compare)), &[a, b]) => {
                self.compare(compare, name, place, [a, b]);
                None
            }
            (Some(Intrinsic::Fetch | Intrinsic::Store), &[address, ..]) => {
                self.expect(name, place, address, Type::Address);
                if let (Some(Intrinsic::Fetch), Value::Variable(variable, _)) =
                    (native.intrinsic, address.value)
                {
                    self.pass.addresses.fetches.insert(place, variable);
                }
                None
            }
            _ => self.particular(word, place, &arguments, stack),
        };
        if word.effect().split_whitespace().any(|it| it == "?") {
            stack.lose();
        }
        for &kind in native.gives {
            stack.push(known.or(type_of(kind).map(Value::Of)).unwrap_or(Value::Unknown), place);
        }
    }

    /// What the table can't say of a word. Gives its result, where that is better known.
    fn particular(
        &mut self,
        word: &'static Word,
        place: Place,
        arguments: &[Item<'a>],
        stack: &mut Stack<'a>,
    ) -> Option<Value<'a>> {
        let (name, profile) = (word.name(), self.profile);
        match (name, arguments.first().map(|item| item.value)) {
            ("alloc" | "bytes", count) => {
                if let (Base::Empty, Some(Value::Number(count))) = (stack.base, count) {
                    let size = if name == "alloc" { profile.cell_bytes() } else { 1 };
                    self.reserve((count as usize).saturating_mul(size), place);
                }
                self.pass.addresses.are_untracked |= name == "alloc";
                return (name == "alloc").then_some(Value::Of(Type::Address));
            }
            ("throw", Some(Value::Number(code))) => stack.is_dead |= code != 0.0,
            ("quit", _) => stack.is_dead = true,
            // Code that asks for the depth may go on to change it by as much.
            ("throw" | "depth", _) => stack.lose(),
            ("to-symbol" | "symbol-from-string", _) => self.names.makes_symbols = true,
            ("type", Some(Value::Argument(word, index))) => {
                self.pass.needs.insert((word, index), None);
            }
            ("print" | "text-width", Some(value)) => self.refuse_address(name, value),
            ("sfx", Some(Value::Text(mml))) if self.is_reporting() && !self.context.may_be_data => {
                if let Err(why) = Chip::default().sfx(mml) {
                    self.error(place, Error::new(format!("{name}: {why}")));
                }
            }
            ("mouse" | "wheel", _) => self.refuse(name, place, input::check_mouse(profile).err()),
            (_, Some(Value::Symbol(button))) if arguments.len() == 1 => match last_argument(word) {
                "button" => self.refuse(name, place, input::button_named(button, profile).err()),
                "key" if name.starts_with("key-") => {
                    self.refuse(name, place, input::key_named(button, profile).err())
                }
                _ => {}
            },
            (_, Some(value)) if last_argument(word) == "button" => self.refuse_address(name, value),
            _ => {}
        }
        None
    }

    fn arithmetic(&mut self, math: Math, name: &str, place: Place, items: [Item<'a>; 2]) -> Value<'a> {
        let moves_addresses = matches!(math, Math::Add | Math::Subtract);
        for item in items.into_iter().filter(|item| moves_addresses && item.value != Value::Of(Type::Address))
        {
            self.expect(name, place, item, Type::Number);
        }
        let exact = match (math, items.map(|item| item.value)) {
            (Math::Add, [Value::Number(a), Value::Number(b)]) => Some(a + b),
            (Math::Subtract, [Value::Number(a), Value::Number(b)]) => Some(a - b),
            (Math::Multiply, [Value::Number(a), Value::Number(b)]) => Some(a * b),
            _ => None,
        };
        let is_number = |item: &Item| matches!(item.value.type_of(), Some(Type::Number | Type::Bool));
        // The sum may wrap in a 16-bit profile.
        match exact.filter(|number| number.abs() <= i16::MAX.into() || !self.profile.is_16_bit()) {
            Some(number) => Value::Number(number),
            None if moves_addresses && !items.iter().all(is_number) => Value::Sum,
            None => Value::Of(Type::Number),
        }
    }

    /// An address has no order, and equals nothing but an address.
    fn compare(&mut self, compare: Compare, name: &str, place: Place, [a, b]: [Item<'a>; 2]) {
        for (item, other) in [(a, b), (b, a)] {
            let is_other_type = other.value.type_of().is_some_and(|kind| kind != Type::Address);
            match (item.value, compare) {
                (Value::Variable(variable, at), Compare::Equal | Compare::NotEqual) if is_other_type => {
                    let error = Error::new(format!("{name}: An Address never equals this value"));
                    self.error(at, error.hint(needs_fetch(variable)));
                }
                (_, Compare::Equal | Compare::NotEqual) => {}
                (Value::Variable(..) | Value::Argument(..), _) => {
                    self.expect(name, place, item, Type::Number)
                }
                _ => {}
            }
        }
    }

    /// For words that take any value, but have no use for an address.
    pub fn refuse_address(&mut self, name: &str, value: Value<'a>) {
        if let Value::Variable(variable, place) = value {
            let error = Error::new(format!("{name}: It is given the address of {variable}, not the value"));
            self.error(place, error.hint(needs_fetch(variable)));
        }
    }

    pub fn address_comes_first(&mut self, name: &str, place: Place) {
        let error = Error::new(format!("{name}: Invalid Stack, expected Address but found Number"));
        self.error(
            place,
            error.hint(format!("the address comes first: write `x 10 {name}`, not `10 x {name}`")),
        );
    }

    /// Reports what the word would, if it were run.
    pub fn refuse(&mut self, name: &str, place: Place, fault: Option<Fault>) {
        if let Some(fault) = fault.filter(|_| !self.context.may_be_data) {
            let mut error = Error::new(format!("{name}: {}", fault.message));
            error.0.hint = fault.hint.clone();
            self.error(place, error);
        }
    }

    /// Counts memory that the top-level code is sure to take.
    pub fn reserve(&mut self, bytes: usize, place: Place) {
        let (profile, before) = (self.profile, self.pass.memory_bytes);
        let (needed, limit) = (before.saturating_add(bytes), profile.budget().memory_bytes);
        self.pass.memory_bytes = needed;
        if (before..needed).contains(&limit) {
            let message = format!(
                "Out of memory, variables and reserved bytes need {needed} bytes and the {profile} profile has {limit}"
            );
            self.error(place, Error::new(message));
        }
    }
}
