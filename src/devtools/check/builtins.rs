//! The built-in words that run no blocks. The word table gives their counts and types.

use super::stack::{Base, Item, Stack, Value};
use super::walk::{Checker, Context, Later, Use, needs_fetch};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::expand::no_fractions;
use crate::vm::compile::intrinsic::{Compare, Intrinsic, Math};
use crate::vm::compile::native::Native;
use crate::vm::compile::word::{Action, Rule, Word};
use crate::vm::data::fault::{Fault, Wanted};
use crate::vm::data::value::Type;

impl<'a> Checker<'a> {
    pub fn builtin(&mut self, builtin: &'static Word, word: Use<'a>, stack: &mut Stack<'a>) {
        let place = word.place;
        match builtin.action {
            Action::Control(control) => self.control(builtin, control, word, stack),
            Action::Native(native) => {
                match word.literals.split_last().filter(|_| matches!(builtin.rule, Rule::RunsLater)) {
                    Some((code, rest)) => {
                        self.store(rest, stack);
                        let context = Context { allows_any_depth: false, may_be_data: false, ..self.context };
                        self.pass.later.push_back(Later::Block(code.block().unwrap_or_default(), context));
                        stack.push(Value::Of(Type::Block), code.place);
                    }
                    None => self.store(word.literals, stack),
                }
                self.native(builtin, &native, place, stack);
            }
            Action::Shuffle(takes, gives) => {
                self.store(word.literals, stack);
                let items = stack.take(takes.into(), place);
                self.pass.addresses.note_copies(&items);
                for item in gives.iter().map(|&index| items[usize::from(index)]) {
                    stack.push(item.value, item.place);
                }
            }
            Action::Constant(value) => {
                self.store(word.literals, stack);
                stack.push(Value::Of(value.type_of()), place);
            }
        }
    }

    fn native(&mut self, word: &'static Word, native: &Native, place: Place, stack: &mut Stack<'a>) {
        let (name, profile) = (word.name(), self.profile);
        if profile.is_16_bit() && native.needs_fractions() {
            self.refuse(name, place, Some(no_fractions(profile)));
        }
        let arguments = stack.take(native.takes.len(), place);
        if native.intrinsic == Some(Intrinsic::Store)
            && matches!(
                arguments[..],
                [Item { value: Value::Number(_), .. }, Item { value: Value::Variable(..), .. }]
            )
        {
            return self.address_comes_first(name, place);
        }
        for (position, &item) in arguments.iter().enumerate() {
            self.expect_argument(word, position, place, item);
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
        for &kind in native.gives {
            stack.push(known.unwrap_or(Value::of_kind(kind)), place);
        }
    }

    /// Follows a word's rule. Gives its result, where that is better known than its kind.
    fn particular(
        &mut self,
        word: &'static Word,
        place: Place,
        arguments: &[Item<'a>],
        stack: &mut Stack<'a>,
    ) -> Option<Value<'a>> {
        let (name, profile) = (word.name(), self.profile);
        let first = arguments.first().map_or(Value::Unknown, |item| item.value);
        match word.rule {
            Rule::Plain | Rule::RunsLater => {}
            Rule::ChangesDepth => stack.lose(),
            Rule::Ends => stack.is_dead = true,
            Rule::Throws => match first {
                Value::Number(code) => stack.is_dead |= code != 0.0,
                _ => stack.lose(),
            },
            Rule::ReservesBytes => self.reserve_many(first, 1, place, stack),
            Rule::ReservesCells => {
                self.reserve_many(first, profile.cell_bytes(), place, stack);
                self.pass.addresses.are_untracked = true;
                return Some(Value::Of(Type::Address));
            }
            Rule::MakesSymbol => self.names.makes_symbols = true,
            Rule::Inspects => {
                if let Value::Argument(word, index) = first {
                    self.pass.needs.insert((word, index), None);
                }
            }
            Rule::Shows => self.refuse_address(name, first),
            Rule::Needs(check) => self.refuse(name, place, check(profile).err()),
            Rule::Names(check) => match arguments.last()?.value {
                Value::Symbol(symbol) => self.refuse(name, place, check(symbol, profile).err()),
                other => self.refuse_address(name, other),
            },
            Rule::Parses(check) => {
                if let (Value::Text(text), true) = (first, self.is_reporting()) {
                    self.refuse(name, place, check(text).err());
                }
            }
        }
        None
    }

    fn reserve_many(&mut self, count: Value, size: usize, place: Place, stack: &Stack) {
        if let (Base::Empty, Value::Number(count)) = (stack.base, count) {
            self.reserve((count as usize).saturating_mul(size), place);
        }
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
        let error = Error::new(format!("{name}: {}", Wanted::One(Type::Address).but_found(Type::Number)));
        self.error(
            place,
            error.hint(format!("the address comes first: write `x 10 {name}`, not `10 x {name}`")),
        );
    }

    /// Reports what the word would, if it were run.
    pub fn refuse(&mut self, name: &str, place: Place, fault: Option<Fault>) {
        if let Some(fault) = fault.filter(|_| !self.context.may_be_data) {
            self.fail(Some(name), place, &fault);
        }
    }

    /// Reports one of the VM's own errors.
    pub fn fail(&mut self, word: Option<&str>, place: Place, fault: &Fault) {
        let mut error = Error::new(word.map(|word| format!("{word}: ")).unwrap_or_default() + &fault.message);
        error.0.hint = fault.hint.clone();
        self.error(place, error);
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
