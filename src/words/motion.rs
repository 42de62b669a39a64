//! Curves, tweens, noise and directions: what makes things move well.

use std::f64::consts::TAU;

use super::prelude::*;
use crate::machine::random::Random;
use crate::vm::compile::native::Argument;
use crate::vm::engine::flow::{Work, done};
use crate::vm::runtime::tasks::Task;

pub const TOPIC: Topic = Topic { title: "Motion", is_console: true, words: WORDS };

const NAMES_CURVE: Rule = Rule::Names(|name, _| Curve::named(name).map(drop));

const WORDS: &[Word] = &[
    word(
        "ease ( t curve -- t )",
        "Reshapes t, how far a move has got from 0 to 1. It gives exactly 0 up to the start, and 1 from the \
         end on. A curve is `linear:` `in:` `out:` `in-out:` `back:` `bounce:` or `elastic:`.",
        ("0.5 out: ease .", "0.875"),
        native!(|vm, t: Fraction, curve: Value| -> Fraction { Fraction(Curve::of(vm, curve)?.at(t.0)) }),
    )
    .checked(NAMES_CURVE),
    word(
        "tween ( address to frames curve -- task )",
        "Starts a task that moves a variable to a number along a curve, a step a frame from the next frame on.",
        ("x: 0 var  x 8 4 linear: tween drop  flip x @ .", "2.0"),
        native!(|vm, address: Value, to: f64, frames: f64, curve: Value| -> Handle<Task> {
            let identity = [address, vm.number(to), vm.number(frames), curve];
            let from = *vm.variables.cell(address)?;
            let (from, curve) = (f64::take(vm, from)?, Curve::of(vm, curve)?);
            let work = Tween { from, to, frames: frames as u64, curve }.steps(move |vm, number| {
                let value = vm.number(if vm.is_16_bit { libm::round(number) } else { number });
                vm.variables.cell(address).map(|cell| *cell = value)
            });
            vm.start_task(&identity, None, work)?
        })
        .open()
        .main_only(),
    )
    .checked(NAMES_CURVE),
    word(
        "noise ( x y -- n )",
        "A smooth landscape from -1 to 1, whose hills are about 2 apart. It is the same whatever the seed.",
        ("3 4 noise  3.01 4 noise  - abs 0.05 < .", "True"),
        native!(|_, x: Fraction, y: Fraction| -> Fraction { Fraction(noise(x.0, y.0)) }).pure(),
    ),
    word(
        "normalize ( x y -- x y )",
        "The vector of length 1 that points the same way. 0 0 stays as it is.",
        ("3 -4 normalize .s", "<2> 0.6 -0.8 ok"),
        native!(|_, x: Fraction, y: Fraction| -> (Fraction, Fraction) {
            let [x, y] = normalize([x.0, y.0]);
            (Fraction(x), Fraction(y))
        }),
    ),
];

/// A way of getting from 0 to 1.
#[derive(Clone, Copy)]
pub enum Curve {
    Linear,
    In,
    Out,
    InOut,
    Back,
    Bounce,
    Elastic,
}

/// A curve's position here is its number, which is how standard Forth names it. So add only at the end.
pub const CURVES: [(&str, Curve); 7] = [
    ("linear", Curve::Linear),
    ("in", Curve::In),
    ("out", Curve::Out),
    ("in-out", Curve::InOut),
    ("back", Curve::Back),
    ("bounce", Curve::Bounce),
    ("elastic", Curve::Elastic),
];

impl Curve {
    /// The curve that a symbol names, or that has a number.
    pub fn of(vm: &Vm, value: Value) -> Outcome<Self> {
        match (value.as_symbol(), value.as_number()) {
            (Some(name), _) => Self::named(vm.program.name(name)),
            (_, Some(number)) => {
                let found = (0_u8..).zip(CURVES).find(|&(index, _)| f64::from(index) == number);
                let missing = || Fault::argument(format!("There is no curve number {number}"));
                found.map(|(_, (_, curve))| curve).ok_or_else(missing)
            }
            _ => Err(Fault::expected("Symbol or Number", value)),
        }
    }

    fn named(name: &str) -> Outcome<Self> {
        let found = CURVES.iter().find(|(known, _)| *known == name);
        found.map(|&(_, curve)| curve).ok_or_else(|| {
            let names = CURVES.map(|(known, _)| format!("{known}:")).join(" ");
            Fault::argument(format!("There is no curve {name}:")).hint(format!("the curves are {names}"))
        })
    }

    /// Recordings depend on these numbers, so they can never change.
    pub fn at(self, t: f64) -> f64 {
        /// Takes `back:` a tenth of the way past its goal.
        const OVERSHOOT: f64 = 1.7;
        if t.is_nan() || t <= 0.0 {
            return 0.0;
        }
        if t >= 1.0 {
            return 1.0;
        }
        let (left, cube) = (1.0 - t, |n: f64| n * n * n);
        match self {
            Self::Linear => t,
            Self::In => cube(t),
            Self::Out => 1.0 - cube(left),
            Self::InOut if t < 0.5 => 4.0 * cube(t),
            Self::InOut => 1.0 - 4.0 * cube(left),
            Self::Back => 1.0 - left * left * (left - OVERSHOOT * t),
            Self::Bounce => bounce(t),
            // Three swings, which die away to nothing at the end.
            Self::Elastic => 1.0 - left * libm::exp2(-7.0 * t) * libm::cos(3.0 * TAU * t),
        }
    }
}

/// A move from one number to another.
#[derive(Clone, Copy)]
pub struct Tween {
    pub from: f64,
    pub to: f64,
    pub frames: u64,
    pub curve: Curve,
}

impl Tween {
    /// A task's work, which stores each frame's number. The last is exactly `to`.
    pub fn steps(self, store: impl Fn(&mut Vm, f64) -> Outcome + Copy + 'static) -> impl Work {
        let mut frame = 0;
        let turn = move |vm: &mut Vm| {
            if frame == self.frames {
                return Ok(None);
            }
            if frame > 0 {
                let share = self.curve.at(frame as f64 / self.frames as f64);
                store(vm, self.from + (self.to - self.from) * share)?;
            }
            frame += 1;
            vm.wait(1).map(Some)
        };
        move |vm: &mut Vm| {
            let moved = vm.repeat(turn);
            vm.then(moved, move |vm| done(store(vm, self.to)))
        }
    }
}

/// A ball that is dropped on the goal, and bounces three times, each at half the speed of the last.
fn bounce(t: f64) -> f64 {
    // The drop takes 1 unit of time, and the bounces 1, 1/2 and 1/4.
    let time = t * 2.75;
    let (apex, half_length) = match time {
        ..1.0 => (0.0, 1.0),
        ..2.0 => (1.5, 0.5),
        ..2.5 => (2.25, 0.25),
        _ => (2.625, 0.125),
    };
    1.0 - half_length * half_length + (time - apex) * (time - apex)
}

/// Each point of the whole-number grid has a height and a slope, and the four around a place are blended.
/// With slopes alone, as in Perlin's noise, every pair of whole numbers would give 0.
fn noise(x: f64, y: f64) -> f64 {
    if !(x.is_finite() && y.is_finite()) {
        return 0.0;
    }
    let (column, row) = (floor(x), floor(y));
    let (across, down) = (x - column, y - row);
    let corner = |right: u8, below: u8| {
        let column = (column as i64 as u64).wrapping_add(right.into());
        let row = (row as i64 as u64).wrapping_add(below.into());
        let bits = Random::new(Random::new(column).bits() ^ row).bits();
        let [height, east, south] = [0, 16, 32].map(|shift| f64::from((bits >> shift) as i16) / 32_768.0);
        height + east * (across - f64::from(right)) + south * (down - f64::from(below))
    };
    let blend = |from: f64, to: f64, t: f64| from + (to - from) * t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let top = blend(corner(0, 0), corner(1, 0), across);
    let bottom = blend(corner(0, 1), corner(1, 1), across);
    // The blend reaches 2, but seldom. This brings it into range with no flat tops.
    let height = blend(top, bottom, down);
    1.1 * height / libm::sqrt(1.0 + height * height)
}

fn normalize(vector: [f64; 2]) -> [f64; 2] {
    let [x, y] = vector;
    let (length, largest) = (libm::hypot(x, y), x.abs().max(y.abs()));
    if x.is_nan() || y.is_nan() || largest == 0.0 {
        [0.0; 2]
    } else if length.is_normal() {
        [x / length, y / length]
    } else {
        // The length has overflowed or lost its digits, so the vector is first brought near to 1.
        normalize(vector.map(|part| if part.is_infinite() { part.signum() } else { part / largest }))
    }
}
