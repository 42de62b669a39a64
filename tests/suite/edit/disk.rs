//! No work is lost: not the user's, and not another program's.

use super::*;

#[test]
fn work_that_was_not_saved_is_offered_back() {
    for name in ["a.png", "a.tmx", "a.mml"] {
        let (sandbox, saved) = (Sandbox::new(), Sandbox::new());
        edit(&saved, name, "128,120 ctrl+s");
        edit(&sandbox, name, "128,120");
        assert_ne!(sandbox.read(name), saved.read(name));
        // An offer that gets no answer is made again.
        edit(&sandbox, name, "");
        edit(&sandbox, ".", "r ctrl+s");
        assert_eq!(sandbox.read(name), saved.read(name), "{name}");
        assert!(!sandbox.path(&format!(".{name}.unsaved")).exists());
    }
}

#[test]
fn closing_asks_and_does_as_it_is_told() {
    for (answer, pixels, is_kept) in [("s", 1, false), ("d", 0, false), ("escape", 0, true)] {
        let sandbox = Sandbox::new();
        edit(&sandbox, "a.png", &format!("128,120 ctrl+q {answer}"));
        assert_eq!((painted(&sandbox, "a.png"), sandbox.path(".a.png.unsaved").exists()), (pixels, is_kept));
    }
}

#[test]
fn a_damaged_file_is_reported_and_left_alone() {
    let map = r#"<map width="2" height="1" tilewidth="8" tileheight="8">"#;
    let cases: [(_, Vec<u8>, _); 6] = [
        ("a.png", png(gradient())[..60].into(), "not a PNG"),
        ("a.png", Vec::new(), "not a PNG"),
        ("a.tmx", format!("{map}\n<layer>").into(), "line 2"),
        ("a.tmx", format!(r#"{map}<layer><data encoding="csv">1</data></layer></map>"#).into(), "cells"),
        ("a.tmx", format!(r#"{map}<tileset firstgid="1" source="gone.tsx"/></map>"#).into(), "gone.tsx"),
        ("a.mml", "# One\nc d\ne x".into(), "line 3: 'x'"),
    ];
    for (name, bytes, cause) in cases {
        let sandbox = Sandbox::new();
        try_to_edit(sandbox.write(name, &bytes), name, "128,120 ctrl+s").fails(1, &[name, cause]);
        assert_eq!(sandbox.read(name), bytes);
    }
}

#[test]
fn a_save_that_fails_keeps_the_work() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("a.png", png(gradient())).path("a.png");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(path, permissions).unwrap();
    try_to_edit(&sandbox, "a.png", "128,120 ctrl+q s").fails(0, &["Can't save a.png", "read-only"]);
    assert_eq!(picture(&sandbox, "a.png"), gradient());
    assert!(sandbox.path(".a.png.unsaved").exists());
}
