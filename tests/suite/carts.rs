//! Building carts, and loading good and bad ones.

use xfvm::{Cart, Console, Language};

use crate::support::Sandbox;

const GAME: &str = r#"[ title: "Dot" author: "XFVM" id: "dot-1" ] cart
"lib/greet.xf" include  greet  "table.bin" file-bytes drop data-peek .  data peek ."#;
const PRINTED: &str = "hello\n42.0\n42.0\n";

fn write_game(sandbox: &Sandbox, folder: &str) {
    sandbox
        .write(&format!("{folder}/main.xf"), GAME)
        .write(
            &format!("{folder}/lib/greet.xf"),
            r#"greet: [ "hello.txt" file-text . ] con  # a private remark"#,
        )
        .write(&format!("{folder}/lib/hello.txt"), "hello")
        .write(&format!("{folder}/table.bin"), [42]);
}

fn built(source: &str) -> Vec<u8> {
    Cart::from_source(source, Language::XForth).unwrap().bytes().to_vec()
}

/// Changes a cart, and makes its checksum right again.
fn edited(cart: &[u8], edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = cart[..cart.len() - 4].to_vec();
    edit(&mut bytes);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn a_cart_needs_no_other_file_and_holds_no_source() {
    let (maker, player) = (Sandbox::new(), Sandbox::new());
    write_game(&maker, "dot");
    let listed = maker.run(&["build", "dot"]).ok();
    for file in ["dot/main.xf", "dot/lib/greet.xf", "dot/lib/hello.txt", "dot/table.bin"] {
        assert!(listed.contains(file), "{listed}");
    }
    let cart = maker.read("dot.xfb");
    assert!(!String::from_utf8_lossy(&cart).contains("private remark"));
    assert_eq!(player.write("renamed", cart).run(&["renamed"]).ok(), PRINTED);
    let info = player.run(&["info", "renamed"]).ok();
    assert!(info.starts_with("title:    Dot\nauthor:   XFVM\nid:       dot-1\nlanguage: xforth\n"), "{info}");
}

#[test]
fn the_same_sources_give_the_same_bytes_wherever_they_are_built() {
    let sandbox = Sandbox::new();
    write_game(&sandbox, "one");
    write_game(&sandbox, "Zoë ł 日本/two");
    sandbox.run(&["build", "one/main.xf"]).ok();
    let absolute = sandbox.path("Zoë ł 日本/two");
    sandbox.run(&["build", absolute.to_str().unwrap(), "-o", "absolute.xfb"]).ok();
    assert!(sandbox.command(&["build", "."]).current_dir(&absolute).output().unwrap().status.success());
    for other in ["absolute.xfb", "Zoë ł 日本/two/two.xfb"] {
        assert_eq!(sandbox.read(other), sandbox.read("one/main.xfb"), "{other}");
    }
}

#[test]
fn the_bytes_are_those_that_the_manual_gives() {
    let manual = std::fs::read_to_string(crate::support::project("docs/internals/cart-format.md")).unwrap();
    let listing = manual.rsplit("```text\n").next().unwrap().split("```").next().unwrap();
    let bytes = listing.lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    let bytes: Vec<u8> = bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", "2 40 + .\n").run(&["build", "a.xf"]).ok();
    assert_eq!(sandbox.read("a.xfb"), bytes);
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    let cart = built(r#"twice: [ 2 * ] con  "n" . 1.5 twice ."#);
    for index in 0..cart.len() {
        assert!(Cart::from_bytes(&cart[..index]).is_err(), "cut to {index}");
        let mut changed = cart.clone();
        changed[index] ^= 0x10;
        assert!(Cart::from_bytes(&changed).is_err(), "changed at {index}");
    }
}

#[test]
fn a_changed_cart_with_a_right_checksum_is_refused_or_runs() {
    let programs = [
        (Language::XForth, r#"twice: [ 2 * ] ( n -- n ) con  "n" . 1.5 twice ."#),
        (Language::Goforth, ": twice 2 * ; 1 if 3 twice . then"),
        (Language::Draft, "1.5 2 < show ."),
    ];
    for (language, source) in programs {
        let cart = Cart::from_source(source, language).unwrap();
        let (mut refused, mut failed) = (0, 0);
        for (index, bit) in (6..cart.bytes().len() - 4).flat_map(|index| [(index, 1), (index, 0x40)]) {
            match Cart::from_bytes(&edited(cart.bytes(), |bytes| bytes[index] ^= bit)) {
                Ok(cart) => {
                    failed +=
                        usize::from(Console::new(&cart).step().is_err_and(|it| !it.to_string().is_empty()))
                }
                Err(error) => refused += usize::from(error.message().starts_with("Damaged cart")),
            }
        }
        assert!(refused > 0 && failed > 0, "{language:?}: {refused} refused, {failed} failed");
    }
}

#[test]
fn each_command_says_what_is_wrong_with_a_cart() {
    let (sandbox, cart) = (Sandbox::new(), built("1 ."));
    let cases = [
        (cart[..cart.len() - 1].to_vec(), "ERROR: bad.xfb: Damaged cart, its checksum is wrong"),
        (Vec::new(), "ERROR: bad.xfb: Not a cart"),
        (b"1 .".to_vec(), "ERROR: bad.xfb: Not a cart"),
        (
            edited(&cart, |bytes| bytes[4] = 3),
            "ERROR: bad.xfb: This cart needs a newer XFVM: its format is version 3",
        ),
        (edited(&cart, |bytes| bytes.extend(b"Z\0")), "section 0x5a is not known"),
    ];
    for (bytes, message) in cases {
        sandbox.write("bad.xfb", bytes);
        for command in ["run", "info", "disasm"] {
            sandbox.run(&[command, "bad.xfb"]).fails(1, &[message]);
        }
    }
    sandbox.write("later.xfb", edited(&cart, |bytes| bytes.extend(b"z\x01!")));
    assert_eq!(sandbox.run(&["later.xfb"]).ok(), "1.0\n");
}

#[test]
fn no_capture_replaces_a_file_that_it_is_made_from() {
    let sandbox = Sandbox::new();
    sandbox.write("main.xf", r#""part.xf" include"#).write("part.xf", r#""story.txt" file-text drop"#);
    sandbox.write("story.txt", "Once").write("moves.txt", "1 +a").run(&["build", "main.xf"]).ok();
    let refuses = |file: &str, arguments: &[&str]| {
        let before = sandbox.read(file);
        sandbox.run(&[arguments, &[file]].concat()).fails(2, &[file, "would replace a file"]);
        assert_eq!(sandbox.read(file), before);
    };
    for (game, file) in [(".", "main.xf"), (".", "part.xf"), (".", "story.txt"), ("main.xfb", "main.xfb")] {
        refuses(file, &["shot", game, "-o"]);
        refuses(file, &["build", game, "-o"]);
        for flag in ["--screenshot", "--wav", "--gif", "--record"] {
            refuses(file, &["run", game, "--headless", flag]);
        }
    }
    refuses("moves.txt", &["shot", ".", "--input", "moves.txt", "-o"]);
    sandbox.run(&["run", ".", "--headless", "--input", "moves.txt", "--record", "moves.txt"]).ok();
}

#[test]
fn a_failed_build_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", "1 .").run(&["build", "game.xf"]).ok();
    sandbox
        .run(&["build", "game.xf", "-o", "./game.xf"])
        .fails(2, &["would replace a file that it is made from"]);
    sandbox.run(&["build", "game.xf", "-o", "game.xf/cart.xfb"]).fails(1, &["Can't write the cart"]);
    assert_eq!(sandbox.read("game.xf"), b"1 .");
    sandbox.write("game.xf", "2 .\n\"gone.txt\" file-text");
    sandbox.run(&["build", "game.xf"]).fails(1, &["ERROR: gone.txt: File Not Found", "game.xf:2:1"]);
    assert_eq!(sandbox.run(&["game.xfb"]).ok(), "1.0\n");
}

#[test]
fn a_file_from_outside_the_games_folder_is_announced() {
    let sandbox = Sandbox::new();
    sandbox.write("notes.txt", "mine").write("game/main.xf", r#""../notes.txt" file-text"#);
    sandbox.run(&["build", "game"]).fails(0, &["warning", "notes.txt is outside the game's folder"]);
}
