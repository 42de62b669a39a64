//! Seeded random programs whose values change type while they are hot.

use fastrand::Rng;

const PRELUDE: &str = r#"
g: 1 var  h: 0.5 var  odd: 3 var
cells: 8 alloc con  ram: 16 bytes con  pointer: cells var
list: [ 1 2 3 4 5 6 7 8 ] val
tables: [ [ x: 1 y: 2 ] [ y: 3 x: 4 ] [ z: 0 x: 5 ] [ x: 6 x: 7 y: 8 ] ] val
blocks: [ [ 1 + ] [ 2 * ] [ dup * 7 mod ] ] val
surprises: [ 0.5 -1 -0.0 1e10 -3e9 1e300 True False "a" a: Undefined [ 1 ] 9007199254740993 2147483648 ] val
adder: [ [ n: ] let [ True [ n + ] when ] ] con
blocks 2 adder push  blocks [ drop g @ blocks 0 at call ] push
makers: [ [ 1 2 ] [ odd @ 1 + 3 ] [ 4 ] ] val
vec: [ [ x: y: ] let [ x: x y: y ] ] con
held: 1 2 vec var
book: [ 0 20 [ dup ] loop ] collect val
bag: [ "k1" 1 ] val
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

pub struct Writer {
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
        match self.random.u8(..31) {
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
            16 => format!("{} blocks {} at call", self.value(less), self.index(less, 5)),
            17 => format!("[ x: {} y: {} ] collect y: get", self.value(less), self.value(less)),
            18 if self.loops < 2 => {
                let start = self.value(less);
                format!("{start} {}", self.counted(less, &["sum", "i"], |this| this.value(less)))
            }
            19 => format!("{} {} pget", self.value(less), self.value(less)),
            20 => format!("{} get {} default", self.entry(less), self.leaf()),
            21 => format!("{} has?", self.entry(less)),
            22 | 23 => format!(
                "{} {}",
                self.vector(less),
                self.pick(&["x: get", "y: need", "3 at", "length", "last"])
            ),
            24 => format!("{} {} {}", self.vector(less), self.vector(less), self.pick(&["same?", "=="])),
            25 => format!("{} {} same?", self.value(less), self.value(less)),
            27 => format!("{} blocks {} at call", self.value(less), self.pick(&["0", "1", "3", "4"])),
            28 => format!("{} makers {} at call + +", self.value(less), self.index(less, 2)),
            26 => format!("{} length", self.pick(&["book", "bag", "book keys"])),
            _ => self.leaf(),
        }
    }

    /// A table that is new, which compiled code may never make, or an old one.
    fn vector(&mut self, depth: u8) -> String {
        let Some(less) = depth.checked_sub(1) else { return format!("{} {} vec", self.leaf(), self.leaf()) };
        match self.random.u8(..8) {
            0 => "held @".into(),
            1 => format!("{} [ {} ] [ {} ] if", self.condition(less), self.vector(less), self.vector(less)),
            2 => format!("{} dup {} [ held swap ! ] [ drop ] if", self.vector(less), self.condition(less)),
            3 => format!("{} dup dup x: {} set drop", self.vector(less), self.value(less)),
            4 => format!("{} {} drop", self.vector(less), self.value(depth)),
            5 => format!(
                "{} \"k{{}}\" format 1 vec {} x: get swap x: get length vec",
                self.leaf(),
                self.vector(less)
            ),
            _ => format!("{} {} vec", self.value(less), self.value(less)),
        }
    }

    /// A table and a key that it may lack.
    fn entry(&mut self, depth: u8) -> String {
        match self.random.u8(..5) {
            0 => format!("book {}", self.index(depth, 24)),
            1 => format!("bag {} \"k{{}}\" format", self.index(depth, 12)),
            2 => format!("bag {}", self.pick(&["\"k1\"", "\"k2\"", "k1:"])),
            3 => format!("tables {} at [ x: y: w: ] {} at", self.index(depth, 4), self.index(depth, 3)),
            _ => format!("tables {} at w:", self.index(depth, 2)),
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
        match self.random.u8(..17) {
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
            11 => format!("{} {} {}", self.entry(1), self.value(2), self.pick(&["set", "add-to"])),
            12 => format!("{} delete", self.entry(1)),
            13 => format!(
                "held @ z: get  held {} !  held @ swap z: swap {} default set",
                self.vector(2),
                self.vector(1)
            ),
            _ => format!("{} .", self.value(3)),
        }
    }

    fn statements(&mut self, depth: u8) -> String {
        (0..self.random.u8(1..4)).map(|_| self.statement(depth) + "\n  ").collect()
    }

    pub fn program(seed: u64) -> String {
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
        source + &format!("0 60 {round} loop\n{ending} list . tables . book . bag . held @ . g @ . h @ . .s")
    }
}
