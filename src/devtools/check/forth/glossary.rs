//! What is known of a word without running it, and so of each built-in one.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::lang::forth::console::reference;
use crate::lang::forth::prompt::StandardForth;
use crate::{Cart, Console, Language};

/// Cells of the data stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub takes: usize,
    pub gives: usize,
}

/// How much of the source a word takes when it runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    #[default]
    Nothing,
    Names(usize),
    Anything,
}

impl Reading {
    pub fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::Nothing, other) | (other, Self::Nothing) => other,
            (Self::Names(first), Self::Names(second)) => Self::Names(first.saturating_add(second)),
            _ => Self::Anything,
        }
    }
}

/// The kinds of number that a word works on, where one name in a comment is not one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Numbers {
    pub doubles: bool,
    pub floats: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Meaning {
    pub effect: Option<Effect>,
    pub reading: Reading,
    pub numbers: Numbers,
    pub is_immediate: bool,
    /// What the words that it defines do.
    pub child: Option<(Option<Effect>, Reading)>,
}

impl Meaning {
    pub fn counted(takes: usize, gives: usize) -> Self {
        Self { effect: Some(Effect { takes, gives }), ..Self::default() }
    }

    pub fn of_child(self) -> Self {
        let (effect, reading) = self.child.unwrap_or_default();
        Self { effect, reading, numbers: self.numbers, ..Self::default() }
    }
}

/// What words take, what they give, and their names. Any word that is not listed has an unknown effect.
type Effects = &'static [(usize, usize, &'static str)];

const OF_CELLS: Effects = &[
    (0, 0, "cr space align decimal hex page noop .s <# <<# #>> recursive"),
    (
        0,
        1,
        "true false bl cell here pad base state unused key key? ekey ekey? r/o w/o r/w stdin stdout stderr",
    ),
    (0, 1, "i j k i' char '"),
    (0, 2, "parse-name form"),
    (1, 0, "drop . u. ? emit xemit spaces allot , c, on off ms hold sign dec. hex."),
    (1, 1, "@ c@ 0= 0<> 0< 0> 0<= 0>= 1+ 1- 2+ 2- 2* 2/ invert negate abs sgn cells cell+ chars char+"),
    (1, 1, "aligned >body free close-file flush-file bin toupper word defer@"),
    (1, 2, "dup count allocate 2@ parse"),
    (2, 0, "2drop ! c! +! type erase blank .r u.r at-xy holds dump 2, defer!"),
    (2, 1, "nip + - * / mod min max umin umax and or xor lshift rshift arshift accept delete-file"),
    (2, 1, "= <> < > <= >= u< u> u<= u>="),
    (2, 2, "swap /mod bounds -trailing resize"),
    (2, 3, "over tuck"),
    (2, 4, "2dup"),
    (3, 0, "2! fill move cmove cmove> place +place"),
    (3, 1, "*/ within write-file write-line"),
    (3, 2, "*/mod /string scan skip open-file create-file read-file under+"),
    (3, 3, "rot -rot read-line"),
    (4, 1, "compare str="),
    (4, 2, "2nip"),
    (4, 3, "search"),
    (4, 4, "2swap"),
    (4, 6, "2over 2tuck"),
    (6, 6, "2rot"),
];

const OF_DOUBLES: Effects = &[
    (0, 2, "utime"),
    (1, 2, "s>d"),
    (1, 3, "file-size file-position"),
    (2, 0, "d. ud."),
    (2, 1, "d>s d0= d0<> d0< d0>"),
    (2, 2, "m* um* dnegate dabs d2* d2/ # #s #>"),
    (3, 0, "d.r ud.r"),
    (3, 1, "reposition-file"),
    (3, 2, "m+ um/mod sm/rem fm/mod"),
    (4, 1, "d= d<> d< d> d<= d>= du<"),
    (4, 2, "d+ d- dmin dmax m*/"),
    (4, 4, ">number"),
];

const OF_FLOATS: Effects = &[
    (
        0,
        0,
        "fdrop fdup fswap fover frot fnip ftuck f+ f- f* f/ f** f2* f2/ fnegate fabs fmin fmax floor fround",
    ),
    (0, 0, "fsqrt fsin fcos ftan fsincos fasin facos fatan fatan2 fexp fln flog pi f. fs. fe. f, falign"),
    (0, 1, "f>s f0= f0<> f0< f0> f= f<> f< f> f<= f>= f~ float"),
    (0, 2, "f>d"),
    (1, 0, "s>f f@ f! sf@ sf! df@ df! set-precision"),
    (1, 1, "floats float+ faligned"),
    (2, 0, "d>f"),
];

/// The words that define the next name, with what that takes and gives.
const DEFINERS: Effects = &[
    (
        0,
        1,
        "create variable 2variable fvariable constant value buffer: begin-structure avariable aconstant avalue",
    ),
    (0, 2, "2constant 2value end-struct"),
    (0, 0, "fconstant fvalue"),
    (1, 1, "+field field field: cfield: 2field: ffield: sffield: dffield:"),
];
const OTHER_DEFINERS: &str = "defer vocabulary marker alias create-field interpret/compile:";
const TAKE_A_NAME: &str = "char ' parse-name parse-word name defined see use forget comp' <is>";
const TAKE_ANYTHING: &str = ": :noname ] ; parse word sword \\\"-parse refill source >in restore-input evaluate \
    execute-parsing load thru +load +thru --> include included require required needs include-file nextname noname \
    (local) synonym immediate const-does> ,\" ( \\ s\" [if] [else] [ifdef] [ifndef] locals| { {:";

pub static BUILT_IN: LazyLock<FxHashMap<String, Meaning>> = LazyLock::new(|| {
    let mut words: FxHashMap<String, Meaning> =
        names().into_iter().map(|name| (name.to_ascii_lowercase(), Meaning::default())).collect();
    let mut describe = |names: &str, change: &dyn Fn(&mut Meaning)| {
        names.split_whitespace().for_each(|name| words.get_mut(name).into_iter().for_each(change));
    };
    for (name, meaning) in reference::markdown().lines().filter_map(console_word) {
        describe(name, &|it| *it = meaning);
    }
    let kinds = [(OF_CELLS, false, false), (OF_DOUBLES, true, false), (OF_FLOATS, false, true)];
    for (effects, doubles, floats) in kinds {
        for &(takes, gives, names) in effects {
            let numbers = Numbers { doubles, floats };
            describe(names, &|it| *it = Meaning { numbers, ..Meaning::counted(takes, gives) });
        }
    }
    for &(takes, gives, names) in DEFINERS {
        let child = Some((Some(Effect { takes, gives }), Reading::Nothing));
        let numbers = Numbers { doubles: gives == 2, floats: gives == 0 };
        describe(names, &|it| *it = Meaning { reading: Reading::Names(1), child, numbers, ..*it });
    }
    describe(OTHER_DEFINERS, &|it| (it.reading, it.child) = (Reading::Names(1), Some(Default::default())));
    describe(TAKE_A_NAME, &|it| it.reading = Reading::Names(1));
    describe(TAKE_ANYTHING, &|it| it.reading = Reading::Anything);
    for (name, meaning) in &mut words {
        if ["btn-", "key-", "ease-"].iter().any(|start| name.starts_with(start)) && name != "key-file" {
            meaning.effect.get_or_insert(Effect { takes: 0, gives: 1 });
        }
    }
    words
});

/// The names in a system that has only just started.
fn names() -> Vec<String> {
    let Ok(cart) = Cart::from_source("", Language::Forth) else { return Vec::new() };
    let mut console = Console::new(&cart);
    console.step().map(|_| console.names(&StandardForth)).unwrap_or_default()
}

/// A row of the console's reference, in which each name in a stack comment is one cell.
fn console_word(row: &str) -> Option<(&str, Meaning)> {
    let heading = row.strip_prefix("| `")?.split('`').next()?;
    let (name, comments) = heading.split_once(" ( ")?;
    let cells = comments.split(')').next().filter(|it| !it.contains("...") && !it.contains('*'))?;
    let (before, after) = cells.split_once("--")?;
    let [takes, gives] = [before, after].map(|side| side.split_whitespace().count());
    let numbers = Numbers { doubles: false, floats: comments.contains("F:") };
    Some((name, Meaning { numbers, ..Meaning::counted(takes, gives) }))
}
