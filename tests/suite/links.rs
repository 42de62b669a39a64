//! A symbolic link that is written through stays a link.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::Sandbox;

const GAME: &str = "runs: runs: load 0 default 1 + save  runs: load .  draw: [ 0 cls ] con";

const WRITERS: [&str; 7] = [
    "build a.xf -o",
    "export a.xf -o",
    "shot a.xf -o",
    "a.xf --headless --frames 1 --screenshot",
    "a.xf --headless --frames 1 --gif",
    "a.xf --headless --frames 1 --wav",
    "a.xf --headless --frames 1 --record",
];

#[test]
fn each_kind_of_file_is_written_where_dangling_links_lead() {
    for writer in WRITERS {
        let sandbox = Sandbox::new();
        sandbox.write("a.xf", GAME).write("out/other", "");
        let links = [("link", "out/next"), ("out/next", "real"), ("lost", "no/real"), ("ring", "ring")];
        links.iter().for_each(|(link, target)| symlink(target, sandbox.path(link)).unwrap());
        let write = |name| sandbox.run(&Vec::from_iter(writer.split(' ').chain([name])));
        write("link").ok();
        assert!(!sandbox.read("out/real").is_empty(), "{writer}");
        write("lost").fails(1, &["lost: Can't write"]);
        write("ring").fails(1, &["ring: Can't write", "circle"]);
        assert!(links.iter().all(|(link, _)| sandbox.path(link).is_symlink()), "{writer}");
    }
}

#[test]
fn a_save_is_written_where_its_link_leads_even_after_damage() {
    let sandbox = Sandbox::new();
    let play = || sandbox.run(&["a.xf", "--headless", "--frames", "1", "--save-dir", "saves"]).ok();
    sandbox.write("a.xf", GAME).write("synced/other", "");
    play();
    let mut files = fs::read_dir(sandbox.path("saves")).unwrap().map(|entry| entry.unwrap().path());
    let save = files.find(|path| path.extension().is_some_and(|it| it == "save")).unwrap();
    fs::remove_file(&save).unwrap();
    symlink("../synced/game.save", &save).unwrap();
    assert_eq!([play(), play()], ["1.0\n", "2.0\n"]);
    let whole = sandbox.read("synced/game.save");
    sandbox.write("synced/game.save", &whole[..whole.len() - 1]);
    assert_eq!([play(), play()], ["1.0\n", "2.0\n"]);
    assert!(save.is_symlink() && sandbox.read("synced/game.save") == whole);
}
