//! `xfvm new`.

use xfvm::{Cart, Console, Profile};

use crate::support::Sandbox;

#[test]
fn each_kind_of_game_passes_its_tests_and_the_checker_and_makes_a_sound() {
    let kinds = [
        ("xforth", "standard", Profile::Standard),
        ("xforth", "nes", Profile::Nes),
        ("xforth", "chip8", Profile::Chip8),
        ("forth", "standard", Profile::Standard),
    ];
    for (language, name, profile) in kinds {
        // Windows allows no quotes in a name.
        let folder = if cfg!(windows) { "games/Zoë  ł  {size}" } else { "games/Zoë \"ł\" {size}" };
        let sandbox = Sandbox::new();
        sandbox.run(&["new", folder, "--lang", language, "--profile", name]).ok();
        assert!(sandbox.run(&["test", folder]).ok().contains("looks right"));
        assert_eq!(sandbox.run(&["check", folder]).fails(0, &[]), "");

        let cart = Cart::open(sandbox.path(folder)).unwrap();
        assert_eq!((cart.title(), cart.profile()), ("Zoë  ł  {size}", profile));
        let mut console = Console::new(&cart);
        let is_heard = |_| console.step().is_ok() && console.samples().iter().any(|&sample| sample != 0);
        assert!((0..130).any(is_heard), "{language} {name}");
    }
}

#[test]
fn overwrites_nothing() {
    for name in ["main.xf", "main.fs", "sprites.png", "snapshots/start.png"] {
        let (sandbox, mine) = (Sandbox::new(), format!("game/{name}"));
        sandbox.write(&mine, "mine").run(&["new", "game"]).fails(2, &[&mine, "nothing was written"]);
        assert_eq!(sandbox.read(&mine), b"mine");
        assert!(!sandbox.path("game/main.test.xf").exists());
    }
    let sandbox = Sandbox::new();
    sandbox.write(".gitignore", "mine").run(&["new", "."]).ok();
    assert_eq!(sandbox.read(".gitignore"), b"mine");
    sandbox.run(&["new", "main.xf"]).fails(1, &["main.xf: Can't write the game"]);
}

#[test]
fn refuses_what_it_has_no_game_for() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "game", "--lang", "forth", "--profile", "nes"]).fails(2, &["the standard one"]);
    sandbox.run(&["new", "game", "--lang", "goforth"]).fails(2, &["xforth"]);
    assert!(!sandbox.path("game").exists());
}
