//! The engines agree on everything but speed: seeded random programs whose values change type while hot.

use fastrand::Rng;
use xfvm::{Cart, Console, Engine, Language, Settings};

/// What a program printed, how it ended, and its last picture.
fn outcome(source: &str, engine: Engine) -> (String, String, xfvm::Picture) {
    let mut settings = Settings::default();
    settings.engine = engine;
    let mut console = Console::with_settings(&Cart::from_source(source, Language::XForth).unwrap(), settings);
    let ending = console.step().map_or_else(|error| error.to_string(), |status| format!("{status:?}"));
    (console.take_output(), ending, console.picture().clone())
}

#[track_caller]
fn agreed(source: &str) -> (String, String) {
    let expected = outcome(source, Engine::Interp);
    for engine in [Engine::Jit, Engine::Auto] {
        let found = outcome(source, engine);
        let difference = expected.0.lines().zip(found.0.lines()).enumerate().find(|(_, (a, b))| a != b);
        assert_eq!(difference, None, "{engine:?} prints something else for:\n{source}");
        assert!(expected == found, "{engine:?} ends otherwise:\n{source}\n{}\n{}", expected.1, found.1);
    }
    (expected.0, expected.1)
}

const PRELUDE: &str = r#"
g: 1 var  h: 0.5 var  odd: 3 var
cells: 8 alloc con  ram: 16 bytes con  pointer: cells var
list: [ 1 2 3 4 5 6 7 8 ] val
tables: [ [ x: 1 y: 2 ] [ y: 3 x: 4 ] [ z: 0 x: 5 ] [ x: 6 x: 7 y: 8 ] ] val
blocks: [ [ 1 + ] [ 2 * ] [ dup * 7 mod ] ] val
surprises: [ 0.5 -1 -0.0 1e10 -3e9 1e300 True False "a" a: Undefined [ 1 ] 9007199254740993 2147483648 ] val
surprises 1e308 10 * dup - push
"#;

const SMALL: [&str; 12] = ["0", "1", "2", "3", "7", "8", "-1", "-5", "0.5", "256", "1000003", "2147483647"];
const BINARY: [&str; 18] = [
    "+", "-", "*", "+", "-", "*", "/", "mod", "div", "min", "max", "band", "bor", "bxor", "shl", "shr",
    "default", "atan2",
];
const UNARY: [&str; 13] = [
    "neg",
    "abs",
    "floor",
    "ceil",
    "round",
    "sqrt",
    "sin",
    "sign",
    "bnot",
    "dup *",
    "0 9 clamp",
    "odd @ 9 clamp",
    "3 h @ lerp",
];
const COMPARISONS: [&str; 6] = ["<", ">", "<=", ">=", "==", "!="];

struct Writer {
    random: Rng,
    names: Vec<String>,
    words: usize,
    loops: usize,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].into()
    }

    fn leaf(&mut self) -> String {
        match self.random.u8(..8) {
            0..4 if !self.names.is_empty() => self.names[self.random.usize(..self.names.len())].clone(),
            4 | 5 => self.pick(&["g @", "h @", "odd @"]),
            _ => self.pick(&SMALL),
        }
    }

    /// Mostly in range, and sometimes not.
    fn index(&mut self, depth: u8, length: u8) -> String {
        let value = self.value(depth);
        if self.random.u8(..8) == 0 { value } else { format!("{value} {length} mod") }
    }

    fn address(&mut self, depth: u8) -> String {
        let index = self.index(depth, 8);
        match self.random.u8(..6) {
            0 => format!("pointer @ {index} +"),
            1 => format!("{index} pointer @ +"),
            2 => format!("pointer @ 7 + {index} -"),
            3 => format!("[ g h cells odd ] collect {} at", self.index(depth, 3)),
            _ => format!("cells {index} +"),
        }
    }

    fn table(&mut self, depth: u8) -> String {
        let index = if self.random.bool() { self.index(depth, 4) } else { self.pick(&["0", "1"]) };
        format!("tables {index} at {}", self.pick(&["x:", "x:", "y:"]))
    }

    fn condition(&mut self, depth: u8) -> String {
        let less = depth.saturating_sub(1);
        match self.random.u8(..8) {
            0 if depth > 0 => {
                format!("{} {} {}", self.condition(less), self.condition(less), self.pick(&["and", "or"]))
            }
            1 if depth > 0 => format!("{} not", self.condition(less)),
            2 => self.value(less),
            _ => format!("{} {} {}", self.value(less), self.value(less), self.pick(&COMPARISONS)),
        }
    }

    fn value(&mut self, depth: u8) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.leaf() };
        match self.random.u8(..22) {
            0..7 => format!("{} {} {}", self.value(less), self.value(less), self.pick(&BINARY)),
            7 | 8 => format!("{} {}", self.value(less), self.pick(&UNARY)),
            9 => format!("{} [ {} ] [ {} ] if", self.condition(less), self.value(less), self.value(less)),
            10 => format!("list {} at", self.index(less, 8)),
            11 => format!("{} @", self.address(less)),
            12 => format!("{} get", self.table(less)),
            13 => format!("ram {} + peek", self.index(less, 16)),
            14 => self.condition(less),
            15 if self.words > 0 => {
                format!("{} {} w{}", self.value(less), self.value(less), self.random.usize(..self.words))
            }
            16 => format!("{} blocks {} at call", self.value(less), self.index(less, 3)),
            17 => format!("[ x: {} y: {} ] collect y: get", self.value(less), self.value(less)),
            18 if self.loops < 2 => {
                let start = self.value(less);
                format!("{start} {}", self.counted(less, &["sum", "i"], |this| this.value(less)))
            }
            19 => format!("{} {} pget", self.value(less), self.value(less)),
            _ => self.leaf(),
        }
    }

    fn binding(&mut self, names: &[&str], body: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.names.len();
        self.names.extend(names.iter().map(|name| format!("{name}{outer}")));
        let symbols: String = self.names[outer..].iter().map(|name| format!("{name}: ")).collect();
        let body = body(self);
        self.names.truncate(outer);
        format!("[ [ {symbols}] let {body} ]")
    }

    fn counted(&mut self, depth: u8, names: &[&str], body: impl FnOnce(&mut Self) -> String) -> String {
        let end =
            if self.random.bool() { self.pick(&["3", "5"]) } else { format!("{} 5 mod", self.value(depth)) };
        self.loops += 1;
        let body = self.binding(names, body);
        self.loops -= 1;
        match self.random.u8(..6) {
            0 => format!("{end} -2 -1 {body} loop-by"),
            1 => format!("0 {end} 0.75 {body} loop-by"),
            2 => format!("-1 {end} odd @ 3 mod 1 + {body} loop-by"),
            3 => format!("list {body} each"),
            _ => format!("0 {end} {body} loop"),
        }
    }

    fn statement(&mut self, depth: u8) -> String {
        let less = depth.saturating_sub(1);
        match self.random.u8(..13) {
            0 | 1 => format!("{} {} {}", self.pick(&["g", "h"]), self.value(3), self.pick(&["!", "+="])),
            2 => format!("list {} {} put", self.index(1, 8), self.value(2)),
            3 => format!("{} {} !", self.address(1), self.value(2)),
            4 => format!("{} {} {}", self.table(1), self.value(2), self.pick(&["set", "add-to"])),
            5 => format!("ram {} + {} poke", self.index(1, 16), self.value(2)),
            6 => format!("{} {} {} pset", self.value(1), self.value(1), self.value(2)),
            7 if depth > 0 => format!("{} [ {} ] when", self.condition(2), self.statements(less)),
            8 if depth > 0 && self.loops < 2 => self.counted(1, &["i"], |this| {
                let exit = this.pick(&["break", "continue"]);
                format!("{} [ {exit} ] when {}", this.condition(1), this.statements(less))
            }),
            9 if depth > 0 => format!("[ {} ] try .", self.statements(less)),
            10 => format!("list {} push  list pop .", self.value(1)),
            _ => format!("{} .", self.value(3)),
        }
    }

    fn statements(&mut self, depth: u8) -> String {
        (0..self.random.u8(1..4)).map(|_| self.statement(depth) + "\n  ").collect()
    }

    fn program(seed: u64) -> String {
        let mut writer = Self { random: Rng::with_seed(seed), names: Vec::new(), words: 0, loops: 1 };
        let mut source = PRELUDE.to_owned();
        for word in 0..2 {
            source += &format!("w{word}: {} con\n", writer.binding(&["a", "b"], |this| this.value(3)));
            writer.words += 1;
        }
        writer.loops = 0;
        let round = writer.binding(&["n"], |this| {
            let body = this.statements(2) + &this.statements(2);
            let change = "n0 20 > [ odd surprises n0 15 mod at ! ] when";
            let mend = "error-message .  g 1 !  h 2 !  list n0 8 mod n0 put";
            format!("{change}\n  [ {body}] try [ ] [ {mend} ] if")
        });
        let ending = writer.statements(1);
        source + &format!("0 60 {round} loop\n{ending} list . tables . g @ . h @ . .s")
    }
}

/// `XFVM_SEEDS` sets how many programs are tried.
#[test]
fn random_programs_give_the_same_on_every_engine() {
    let count = std::env::var("XFVM_SEEDS").map_or(120, |count| count.parse().unwrap());
    let lines: usize = (0..count).map(|seed| agreed(&Writer::program(seed)).0.lines().count()).sum();
    assert!(lines > 60 * count as usize, "the programs end too early to test anything");
}

#[test]
fn an_error_in_a_hot_loop_has_the_same_text_and_place() {
    let source =
        "half: [ 2 / ] con\nitems: 50000 1 filled val  items 49999 \"x\" put\n0 items [ half + ] each";
    let (_, error) = agreed(source);
    assert!(error.contains("expected Number but found String") && error.contains(":1:11"), "{error}");
}

#[test]
fn limits_are_the_same_in_hot_code() {
    let (deepest, _) = agreed("n: 0 var  down: [ n 1 += down 1 + ] con  [ down ] try drop  n @ .");
    assert_eq!(deepest, "100000.0\n");
    let (tallest, _) = agreed("n: 0 var  [ [ n 1 += 1 ] forever ] try drop  n @ .");
    assert_eq!(tallest, "65537.0\n");
}

#[test]
fn a_sum_that_outgrows_integers_rounds_as_doubles_do() {
    let (printed, _) = agreed("1  0 30000 [ 7 mod 2 + * 1e18 mod 1 + ] loop dup 1e18 < .  0 -1 * .");
    assert_eq!(printed, "True\n-0.0\n");
}

#[test]
fn collecting_keeps_what_only_compiled_code_holds() {
    let source = "
        pair: [ [ a: b: ] let [ a b ] collect ] con
        tree: [ [ n: ] let  n 0 == [ 1 ] [ n 1 - tree  n 1 - tree pair ] if ] con
        size: [ [ t: ] let  t type Block: == [ t 0 at size  t 1 at size + ] [ t ] if ] con
        0 4 [ 15 tree size + ] times .";
    assert_eq!(agreed(source).0, "131072.0\n");
}

#[test]
fn tail_calls_between_words_and_through_blocks_take_no_depth() {
    let source = "
        even?: [ dup 0 == [ drop True ] [ 1 - odd? ] if ] con
        odd?: [ dup 0 == [ drop False ] [ 1 - even? ] if ] con
        steps: [ [ 1 - hop ] [ 1 - hop ] [ drop 7 8 ] ] val
        hop: [ dup 0 == [ 2 ] [ dup 2 mod ] if  steps swap at call ] con
        150001 even? .  150000 hop . .";
    assert_eq!(agreed(source).0, "False\n8.0\n7.0\n");
}

#[test]
fn a_block_that_is_changed_while_hot_runs_as_it_now_is() {
    let source = "
        adder: [ [ n: ] let [ True [ n + ] when ] ] con
        step: 2 adder val
        0  0 20000 [ 10000 == [ step 1 at 0 5 put ] when  step call ] loop .";
    assert_eq!(agreed(source).0, "70000.0\n");
}
