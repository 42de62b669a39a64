//! The small game that `xfvm new` writes. Its source files lie beside this one, with `{name}` for what
//! depends on the profile.

use super::edit::blank;
use crate::{Language, Profile};

/// Where the game's test looks for the picture of its first frame.
pub const SNAPSHOT: &str = "snapshots/start.png";
pub const IGNORE_FILE: (&str, &str) =
    (".gitignore", "*.actual.png\n*.diff.png\n*.monkey-*.txt\n.*.unsaved\n");

const SCENERY: &str = "\nlevel: \"level.tmx\" tilemap val\n\"theme.mml\" song music\n";
const HERO: &str = r#"
  <object id="1" name="hero" type="start" x="120" y="208" width="16" height="16"/>"#;

/// The map's rows, down to the last. Each letter is one of `TILES`.
const LEVEL: &str = "\
    ..........(-)...\
    .(-)............\
    ................\
    ......(-).......\
    ................\
    ................\
    ................\
    ................\
    ................\
    ................\
    .*b........m.b*.\
    ================";
const TILES: [(char, u32); 7] = [('=', 2), ('*', 22), ('b', 23), ('m', 24), ('(', 29), ('-', 30), (')', 31)];

/// Each file's name and contents, with the main file first. `None` if there is no such game.
pub fn files(title: &str, language: Language, profile: Profile) -> Option<Vec<(&'static str, Vec<u8>)>> {
    let (name, main, test) = match (language, profile) {
        (Language::XForth, _) => ("main.xf", include_str!("main.xf"), include_str!("main.test.xf")),
        (Language::Forth, Profile::Standard) => {
            ("main.fs", include_str!("main.fs"), include_str!("forth.test.xf"))
        }
        _ => return None,
    };
    let (sprites, numbers, falling): (&[u8], _, _) = match profile {
        Profile::Chip8 => {
            (include_bytes!("small-sprites.png"), [5, 1, 0, 1], "frame 4 mod 0 == [ star-y 1 += ] when")
        }
        _ => (include_bytes!("sprites.png"), [16, 3, 13, 3], "star-y 2 +="),
    };
    let screen = [("width", profile.budget().screen_width), ("height", profile.budget().screen_height)];
    let numbers = ["size", "speed", "sky", "text-scale"].into_iter().zip(numbers).chain(screen);
    // Neither language can have these in a plain string.
    let title = title.replace(|letter: char| letter.is_control() || matches!(letter, '"' | '\\'), " ");
    // The small profiles have no memory to spare for a map.
    let has_scenery = profile == Profile::Standard;
    let [rows, scenery, draw] =
        if has_scenery { ["2", SCENERY, "  level 0 0 draw-map"] } else { ["1", "", ""] };
    let texts = [("falling", falling), ("rows", rows), ("scenery", scenery), ("draw-scenery", draw)];
    let texts = texts.map(|(name, text)| (name, text.to_owned())).into_iter();
    let texts = texts.chain([("profile", profile.to_string()), ("title", title)]);
    let blanks: Vec<_> = numbers.map(|(name, number)| (name, number.to_string())).chain(texts).collect();
    let fill = |text: &str| {
        blanks.iter().fold(text.to_owned(), |text, (name, value)| text.replace(&format!("{{{name}}}"), value))
    };
    let mut files = vec![(name, fill(main).into()), ("main.test.xf", fill(test).into())];
    files.push(("sprites.png", sprites.into()));
    if has_scenery {
        let tile = |letter| TILES.iter().find(|tile| tile.0 == letter).map_or(0, |tile| tile.1);
        let cells: Vec<u32> = LEVEL.chars().map(tile).collect();
        files.push(("level.tmx", blank::map(blank::TILES.1, &cells, HERO).ok()?.into()));
        files.push((blank::TILES.0, blank::TILES.1.into()));
        files.push(("theme.mml", include_bytes!("theme.mml").into()));
    }
    Some(files)
}
