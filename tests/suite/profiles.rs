//! The limits of the `nes` and `chip8` machines, from both sides. Their arithmetic is in `tests/language/profiles`.

use xfvm::{Cart, Console, Language};

use crate::language::outcome;
use crate::support::Sandbox;

struct Machine {
    name: &'static str,
    cart: usize,
    stack: usize,
    calls: usize,
    memory: usize,
}

const MACHINES: [Machine; 2] = [
    Machine { name: "nes", cart: 40_960, stack: 250, calls: 250, memory: 1_590 },
    Machine { name: "chip8", cart: 4_096, stack: 64, calls: 16, memory: 512 },
];

impl Machine {
    fn build(&self, code: &str) -> Cart {
        Cart::from_source(&format!("[ profile: {}: ] cart\n{code}", self.name), Language::XForth).unwrap()
    }

    /// The code runs with `most` in place of its `N`, and fails with one more.
    #[track_caller]
    fn allows(&self, most: usize, code: &str, message: &str) {
        let error = |n: usize| outcome(&self.build(&code.replace('N', &n.to_string()))).unwrap().1;
        assert_eq!(error(most), None, "{code} with {most} on {}", self.name);
        let error = error(most + 1).unwrap_or_else(|| panic!("{code} went past {most} on {}", self.name));
        assert!(error.message().contains(message), "{code}{error:?}");
    }
}

#[test]
fn the_stack_holds_exactly_its_values() {
    for machine in MACHINES {
        let message = format!("Stack overflow, the {} profile holds {} values", machine.name, machine.stack);
        machine.allows(machine.stack, "N [ 1 ] times", &message);
        // Values count even if they are gone again at once.
        machine.allows(machine.stack - 3, "N [ 1 ] times  1 2 3 + + drop", &message);
        machine.allows(machine.stack - 3, "sum: [ 1 2 3 + + drop ] con  N [ 1 ] times  sum", &message);
    }
}

#[test]
fn calls_go_exactly_so_deep_and_tail_calls_are_free() {
    for machine in MACHINES {
        let message = format!("the {} profile allows {} calls deep", machine.name, machine.calls);
        machine.allows(machine.calls, "down: [ dup 1 > [ 1 - down 1 + ] when ] con  N down", &message);
        let tail = machine.build("down: [ dup 0 > [ 1 - down ] when ] con  1000 down .");
        assert_eq!(outcome(&tail), Ok(("0\n".into(), None)));
    }
}

#[test]
fn variables_bytes_lists_and_strings_share_the_memory() {
    for machine @ Machine { name, memory, .. } in MACHINES {
        let message = format!("bytes and the {name} profile has {memory}");
        let allows = |most, code| machine.allows(most, code, &message);
        allows(memory, "N bytes drop");
        allows(memory / 2, "N alloc drop");
        allows(memory - 2, "N bytes drop  v: 0 var");
        allows(memory / 2 - 1, "list: [ ] var  N [ list 0 push ] times");
        allows(memory / 2, "list: [ ] val  N [ list 0 push ] times");
        allows(memory - 2, r#"text: "" var  N [ text text @ "é" append ! ] times"#);
        allows(memory - 10, "N bytes drop  v: [ 1 [ 2 3 ] ] var");
        allows(memory - 6, "N bytes drop  [ 1 2 ] [ 3 ] append [ held: ] let");
        allows(
            memory - 6,
            "N bytes drop  play: [ [ 1 2 ] [ 3 ] append [ held: ] let flip held drop ] con  play",
        );
    }
}

#[test]
fn only_what_can_be_reached_at_the_end_of_a_frame_counts() {
    for machine @ Machine { memory, .. } in MACHINES {
        let allows = |most, code| machine.allows(most, code, "Out of memory");
        allows(memory, "N bytes drop  update: [ [ ] 999 [ dup 0 push ] times drop ] con");
        allows(memory, r#"N bytes drop  table: [ 1 2 [ 3 ] "text" ] val  name: "constant" con"#);
        allows(memory - 8, "N bytes drop  a: [ 1 2 ] var  b: a @ var");
        allows(memory - 12, "N bytes drop  list: [ ] var  update: [ frame 5 <= [ list 0 push ] when ] con");
    }
}

#[test]
fn a_cart_may_fill_its_budget_to_the_byte() {
    for Machine { name, cart, .. } in MACHINES {
        let sandbox = Sandbox::new();
        sandbox.write("game.xf", r#""filler.bin" file-bytes"#);
        let build = |filler: usize| {
            sandbox.write("filler.bin", vec![7; filler]).run(&["build", "game.xf", "--profile", name])
        };
        build(cart - 500).ok();
        let filler = cart - 500 + cart - sandbox.read("game.xfb").len();
        let built = build(filler).ok();
        assert_eq!(sandbox.read("game.xfb").len(), cart);
        for shown in [built, sandbox.run(&["info", "game.xfb"]).ok()] {
            let total = format!("{cart} of {cart} bytes (100.0% of the {name} profile's cart)\n");
            let parts = shown.split_once(&total).unwrap_or_else(|| panic!("{shown}")).1;
            assert!(
                parts.contains(&format!("{filler}  filler.bin")) && parts.contains("  code\n"),
                "{parts}"
            );
            let size = |line: &str| line.split_whitespace().next().unwrap().parse::<usize>().unwrap();
            assert_eq!(parts.lines().map(size).sum::<usize>(), cart);
        }
        let refusal = format!("The cart takes {} bytes, and the {name} profile allows {cart}", cart + 1);
        build(filler + 1).fails(1, &[&refusal, &format!("filler.bin (bytes): {}", filler + 1)]);
        assert_eq!(sandbox.read("game.xfb").len(), cart);
    }
}

#[test]
fn chip8_shows_64_by_32_in_two_colours() {
    let mut console = Console::new(&MACHINES[1].build("0 0 29 pset  1 0 30 pset  63 31 1 pset  64 0 1 pset"));
    console.step().unwrap();
    let shown =
        [(0, 0), (1, 0), (63, 31), (0, 1), (64, 0), (0, 32)].map(|(x, y)| console.picture().pixel(x, y));
    assert_eq!(shown, [Some(7), Some(0), Some(7), Some(0), None, None]);
}

#[test]
fn the_flag_overrides_the_source_but_not_a_cart() {
    let sandbox = Sandbox::new();
    sandbox.write("half.xf", "[ profile: nes: ] cart  7 2 / .").run(&["build", "half.xf"]).ok();
    assert_eq!(sandbox.run(&["half.xfb"]).ok(), "3\n");
    assert_eq!(sandbox.run(&["half.xf", "--profile", "standard"]).ok(), "3.5\n");
    sandbox.run(&["half.xfb", "--profile", "standard"]).fails(1, &["for the nes profile"]);
}
