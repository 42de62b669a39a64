//! The launcher, the bundled games and the desktop entry.

use std::fs;

use xfvm::{Cart, Language, Picture};

use crate::support::{Sandbox, project};

const WHITE: u8 = 7;
const BLUE: u8 = 8;
/// Inside the label of the cartridge in the middle, and clear of any sticker.
const LABEL: (usize, usize) = (120, 60);

fn bundled_games() -> Vec<String> {
    let name = |entry: fs::DirEntry| Some(entry.file_name().to_str()?.strip_suffix(".xfb")?.to_owned());
    let mut names: Vec<String> = fs::read_dir(project("roms")).unwrap().flatten().filter_map(name).collect();
    names.retain(|name| name != "launcher" && name != "editors");
    names.sort();
    names
}

fn add_cart(folder: &Sandbox, file: &str, source: &str) {
    folder.write(file, Cart::from_source(source, Language::XForth).unwrap().bytes());
}

/// Blue in frame 30 alone.
fn timed_cart(title: &str) -> String {
    format!(r#"[ title: "{title}" ] cart  draw: [ frame 30 == [ {BLUE} ] [ {WHITE} ] if cls ] con"#)
}

/// The shelf is a ring, so a script reaches the folder's last cart by going left. Gives what is said and shown.
fn browse(folder: &Sandbox, script: &str) -> (String, Picture) {
    folder.write("moves.txt", format!("1 +left -left\n{script}"));
    let ran = folder.run(&["--headless", "--input=moves.txt", "--frames=60", "--screenshot=menu.png"]);
    assert_eq!(ran.err, "");
    (ran.ok(), Picture::read_png(folder.path("menu.png")).unwrap())
}

#[test]
fn every_bundled_game_plays_by_name_from_anywhere() {
    let folder = Sandbox::new();
    assert!(!bundled_games().is_empty());
    for name in bundled_games() {
        let rom = project(&format!("roms/{name}.xfb"));
        assert_eq!(folder.run(&["info", &name]).ok(), folder.run(&["info", rom.to_str().unwrap()]).ok());
        folder.run(&["shot", &name, "-o", "shot.png"]).ok();
        folder.run(&["run", &name, "--headless", "--frames=1", "--screenshot=run.png"]).ok();
        assert!(folder.read("shot.png") == folder.read("run.png"), "{name}");
        folder.run(&["no-such-game"]).fails(1, &["no-such-game: Source File Not Found", &name]);
    }
}

#[test]
fn the_users_own_game_wins_over_a_bundled_one() {
    let (folder, name) = (Sandbox::new(), &bundled_games()[0]);
    folder.write(&format!("{name}/notes.txt"), "").run(&["info", name]).ok();
    assert_eq!(folder.write(&format!("{name}/main.xf"), "\"mine\" .").run(&[name]).ok(), "mine\n");
}

#[test]
fn with_no_display_the_launcher_says_what_works_without_one() {
    Sandbox::new().run(&[]).fails(2, &["there is no display", "--headless", "xfvm shot"]);
}

#[test]
fn a_cart_is_shown_by_its_thirtieth_frame() {
    let folder = Sandbox::new();
    add_cart(&folder, "Zoë 日本.XFB", &timed_cart("Mine"));
    assert_eq!(browse(&folder, "").1.pixel(LABEL.0, LABEL.1), Some(BLUE));
}

/// How many pixels of the middle cartridge's label have a colour.
fn on_label(folder: &Sandbox, colour: u8) -> usize {
    let menu = browse(folder, "").1;
    let places = (40..165).flat_map(|y| (64..192).map(move |x| (x, y)));
    places.filter(|&(x, y)| menu.pixel(x, y) == Some(colour)).count()
}

#[test]
fn a_label_is_life_size_and_has_no_line_of_text_that_it_would_cut() {
    // Each of these characters is 32 pixels.
    let (short, long) = ("███", "█".repeat(40));
    let (folder, ink) = (Sandbox::new(), 47);
    let ball = "200 180 20 9 circlefill";
    for (code, pixels) in [
        (format!(r#""{short}" 20 20 {ink} print"#), 96),
        (format!(r#""{long}" 20 20 {ink} print"#), 126 * 8),
        (format!(r#"{ball} "{short}" 194 176 {ink} print "{long}" 90 190 {ink} print"#), 96),
        (format!("0 20 [ 2 * 190 + 200 1 9 {ink} rectfill ] loop"), 180),
    ] {
        add_cart(&folder, "mine.xfb", &format!("draw: [ 0 cls {code} ] con"));
        assert_eq!(on_label(&folder, ink), pixels, "{code}");
    }
}

#[test]
fn a_cart_may_bring_its_own_label() {
    let folder = Sandbox::new();
    folder.write("main.xf", r#""label.png" image drop  draw: [ 0 cls ] con"#);
    for (height, is_used) in [(120, true), (119, false)] {
        let green = image::RgbImage::from_pixel(128, height, image::Rgb([0xB8, 0xF8, 0xB8]));
        green.save(folder.path("label.png")).unwrap();
        folder.run(&["build", "-o", "mine.xfb"]).ok();
        assert_eq!(on_label(&folder, 47) > 0, is_used);
    }
}

#[test]
fn a_forth_carts_text_is_in_its_picture() {
    let folder = Sandbox::new();
    let source = ": fill-screen 1900 0 do [char] # emit loop ;  page fill-screen key drop";
    folder.write("text.xfb", Cart::from_source(source, Language::Forth).unwrap().bytes());
    let menu = browse(&folder, "").1;
    assert!((0..8).any(|row| (0..8).any(|column| menu.pixel(LABEL.0 + column, LABEL.1 + row) != Some(0))));
}

#[test]
fn pad_and_mouse_choose_among_the_carts() {
    let folder = Sandbox::new();
    for (file, title) in [("a.xfb", "First"), ("B.xfb", "Second"), ("c.xfb", "Third")] {
        add_cart(&folder, file, &timed_cart(title));
    }
    let click = "+mouse-left -mouse-left";
    for (script, title) in [
        ("3 +left -left\n5 +left -left\n7 +right\n9 +a".to_owned(), "Second"),
        ("3 wheel=2\n5 +start".to_owned(), "First"),
        (
            format!("3 mouse=9,99 {click}\n5 {click}\n7 mouse=240,99 {click}\n9 mouse=128,99 {click}"),
            "Second",
        ),
    ] {
        assert_eq!(browse(&folder, &script).0, format!("Chose {title}\n"), "{script}");
    }
}

#[test]
fn bad_carts_harm_nothing_and_a_damaged_one_is_not_played() {
    let folder = Sandbox::new();
    let whole = Cart::from_source("1 cls", Language::XForth).unwrap();
    add_cart(&folder, "1.xfb", &timed_cart("Good"));
    add_cart(&folder, "2.xfb", "[ [ ] forever ] spawn drop  [ [ [ ] forever ] try drop ] forever");
    add_cart(&folder, "3.xfb", r#""noise" .  "key" 1 save  update: [ oops ] con"#);
    folder.write("4.xfb", &whole.bytes()[..whole.bytes().len() - 1]).write("5.xfb", "");
    folder.write("folder.xfb/main.xf", "");
    let script = "3 +a -a\n5 wheel=1\n7 +a -a\n9 wheel=1\n10 wheel=1\n11 wheel=1\n12 +a";
    let (said, shown) = browse(&folder, script);
    assert_eq!((said.as_str(), shown.pixel(0, 0)), ("Chose Good\n", Some(BLUE)));
    assert!(!folder.path("home").exists(), "nothing was saved");
}

#[test]
fn no_other_cart_hears_of_the_shelf_or_chooses_from_it() {
    let folder = Sandbox::new();
    let source = "news: [ ] var  chosen: 0 var  update: [ frame 3 == [ news length .  quit ] when ] con";
    add_cart(&folder, "launcher.xfb", source);
    folder.write("launcher/main.xf", source);
    for file in ["launcher.xfb", "launcher"] {
        assert_eq!(folder.run(&[file, "--headless"]).ok(), "0.0\n");
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "window"))]
fn in_the_window_the_menu_returns_from_a_game_and_escape_then_quits() {
    use crate::support::eventually;
    use crate::window::{self, desktop::Desktop};

    let desktop = Desktop::new();
    add_cart(&desktop.files, "a.xfb", r#"[ title: "Faulty" ] cart  7 cls  oops"#);
    add_cart(&desktop.files, "b.xfb", r#"[ title: "Small" profile: chip8: ] cart  draw: [ 1 cls ] con"#);
    add_cart(
        &desktop.files,
        "c.xfb",
        r#"[ title: "Blue" ] cart  draw: [ 8 cls  a: btnp [ quit ] when ] con"#,
    );
    let xfvm = desktop.open("--mute");
    let has_title =
        |title: &str| eventually(title, || (xfvm.title() == format!("{title} - XFVM")).then_some(()));
    // The ring has the last cart on the left of the first.
    xfvm.shows("the last cart", |capture| (230..350).all(|y| capture[(30, y)] == window::BLUE));
    xfvm.xdotool("key Left Return");
    has_title("Blue");
    xfvm.xdotool("mousemove --window WINDOW 384 300 key Escape Up Return");
    has_title("Launcher");
    xfvm.xdotool("click 1");
    has_title("Blue");
    xfvm.shows("the game alone", |capture| capture.pixels().all(|&pixel| pixel == window::BLUE));
    xfvm.xdotool("key z");
    has_title("Launcher");

    xfvm.xdotool("key Left space");
    has_title("Small");
    xfvm.shows("a wide screen", |capture| {
        [0, 360].map(|y| capture[(0, y)]) == [window::BLACK, window::WHITE]
    });
    xfvm.xdotool("keydown Tab key Return keyup Tab key Up z");
    has_title("Launcher");

    xfvm.xdotool("key Left z");
    xfvm.says("stderr", "Undefined token oops");
    xfvm.xdotool("key Escape Up Return");
    has_title("Launcher");

    desktop.files.write("a.xfb", "spoilt meanwhile");
    xfvm.xdotool("key z");
    xfvm.says("stderr", "ERROR: a.xfb: ");
    xfvm.xdotool("key Escape Escape");
    assert_eq!(xfvm.status(), Some(0));
}

#[test]
#[cfg(target_os = "linux")]
fn the_desktop_entry_runs_this_very_command_and_can_be_removed() {
    let home = Sandbox::new();
    let said = home.run(&["desktop"]).ok();
    let files: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix("Wrote ")).collect();
    assert_eq!(files.len(), 3, "{said}");
    let entry = String::from_utf8(home.read("home/.local/share/applications/xfvm.desktop")).unwrap();
    let program = fs::canonicalize(env!("CARGO_BIN_EXE_xfvm")).unwrap();
    assert!(entry.contains(&format!("\nExec=\"{}\" run %f\n", program.display())), "{entry}");
    home.run(&["desktop", "--remove"]).ok();
    assert!(files.iter().all(|file| !fs::exists(file).unwrap()));
    assert_eq!(home.run(&["desktop", "--remove"]).ok(), "");
}
