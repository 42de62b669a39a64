//! Stack comments. No standard binds them, so each name is allowed as many cells as it might stand for.

use std::ops::RangeInclusive;

use super::glossary::{Effect, Numbers};

/// A comment with one of these is a sentence, or allows several depths.
const PROSE: &str = "the of if is to and or not for in on with as it an etc nothing none empty stack";
/// A name with one of these in it may be two cells.
const PAIRS: [&str; 14] = [
    "str", "name", "text", "$", "xy", "pos", "point", "pair", "range", "buf", "file", "path", "line", "word",
];

/// The cells that a comment allows on each side.
pub struct Promise {
    takes: RangeInclusive<usize>,
    gives: RangeInclusive<usize>,
}

impl Promise {
    /// `None` if the comment gives no count.
    pub fn of(comment: &str, numbers: Numbers) -> Option<Self> {
        // What follows is a remark, or is about another stack.
        let is_end = |name: &&str| {
            matches!(*name, ";" | "\\") || name.eq_ignore_ascii_case("f:") || name.eq_ignore_ascii_case("r:")
        };
        let names: Vec<&str> = comment.split_whitespace().take_while(|name| !is_end(name)).collect();
        let mut sides = names.split(|name| matches!(*name, "--" | "---"));
        let mut side = || {
            let mut counts = sides.next()?.iter().map(|name| cells(&name.to_ascii_lowercase(), numbers));
            counts.try_fold(0..=0, |sum, next| next.map(|it| sum.start() + it.start()..=sum.end() + it.end()))
        };
        let (takes, gives) = (side()?, side()?);
        sides.next().is_none().then_some(Self { takes, gives })
    }

    /// A word need not touch all that its comment names.
    pub fn allows(&self, effect: Effect) -> bool {
        let mut untouched = self.takes.clone().filter_map(|takes| takes.checked_sub(effect.takes));
        untouched.any(|untouched| self.gives.contains(&(effect.gives + untouched)))
    }

    pub fn exactly(&self) -> Option<Effect> {
        let only = |range: &RangeInclusive<usize>| Some(*range.start()).filter(|it| it == range.end());
        Some(Effect { takes: only(&self.takes)?, gives: only(&self.gives)? })
    }
}

fn cells(name: &str, numbers: Numbers) -> Option<RangeInclusive<usize>> {
    let is_quoted = name.len() > 1 && name.starts_with(['"', '<']) && name.ends_with(['"', '>']);
    let is_open = name == "?"
        || name.contains("..")
        || name.contains("??")
        || name.contains(['|', '*', '/', '[', ']', '{', '(', ',', ';', ':', '=', '"', '…'])
        || name.ends_with('.')
        || PROSE.split(' ').any(|word| word == name);
    let stem = name.trim_start_matches('+').split(|letter: char| !letter.is_alphabetic()).next()?;
    let is_cell = matches!(stem, "n" | "u" | "addr" | "flag" | "xt" | "char") || name.contains("addr");
    let may_be_pair = matches!(stem, "d" | "ud" | "xd" | "s") || PAIRS.iter().any(|part| name.contains(part));
    let may_be_float = numbers.floats && !name.contains("addr") && stem != "flag";
    match () {
        _ if is_quoted => Some(0..=2),
        _ if is_open => None,
        _ => Some(usize::from(!may_be_float)..=1 + usize::from(may_be_pair || (numbers.doubles && !is_cell))),
    }
}
