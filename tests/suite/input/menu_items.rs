//! A game's own entries in the menu, chosen by a script. `window/menu.rs` chooses one by hand.

use crate::support::{Ran, Sandbox};

fn play(file: &str, source: &str, script: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write(file, source).write("moves.txt", script);
    let flags = ["--headless", "--frames", "9", "--input", "moves.txt", "--engine"];
    let engines = ["interp", if cfg!(feature = "jit") { "jit" } else { "auto" }];
    let [interpreted, compiled] =
        engines.map(|engine| sandbox.run(&[&[file][..], &flags, &[engine]].concat()));
    assert_eq!(interpreted, compiled);
    compiled
}

#[test]
fn an_entry_is_called_at_the_start_of_its_frame_in_any_kind_of_program() {
    let items = r#""One" [ frame "one {}" format . ] menu-item  7 [ n: ] let  "Two" [ n . ] menu-item  "#;
    for rest in ["update: [ ] con", "[ flip ] forever", "0 cls  key .", "[ 99 wait ] task drop"] {
        assert_eq!(
            play("a.xf", &format!("{items}{rest}"), "3 menu=1\n5 menu=2\n6 menu=3").ok(),
            "one 3\n7.0\n"
        );
    }
    let forth = r#": one frame . ;  s" One" ' one menu-item  s" Gone" ' bye menu-item  s" Gone" 0 menu-item  : update ;"#;
    assert_eq!(play("a.fs", forth, "4 menu=1\n5 menu=2").ok(), "4 ");
}

#[test]
fn the_same_text_replaces_an_entry_and_undefined_removes_it() {
    let source = r#"
        "A" [ "old" . ] menu-item  "B" [ "b" .  "A" Undefined menu-item ] menu-item
        update: [ frame 3 == [ "A" [ "new" . ] menu-item ] when ] con"#;
    assert_eq!(play("a.xf", source, "2 menu=1\n4 menu=1\n5 menu=2\n6 menu=1").ok(), "old\nnew\nb\nb\n");
}

#[test]
fn mistakes_are_named() {
    for (code, script, error) in [
        (r#""A" 5 menu-item"#, "", "Block"),
        (r#"0 13 [ to-string [ ] menu-item ] loop"#, "", "Too many entries in the menu, the limit is 12"),
        (r#""A" [ 1 ] menu-item"#, "2 menu=1", "menu-item: Unbalanced stack"),
        (r#""A" [ flip ] menu-item"#, "2 menu=1", "Not allowed inside menu-item"),
        ("", "2 menu=0", "moves.txt:1: a game's entries in the menu count from 1"),
    ] {
        play("a.xf", &format!("{code}  update: [ ] con"), script).fails(1, &[error]);
    }
}
