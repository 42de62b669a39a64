//! The small game that `xfvm new` writes. Its source files lie beside this one, with `{name}` for what
//! depends on the profile.

use crate::{Language, Profile};

/// Where the game's test looks for the picture of its first frame.
pub const SNAPSHOT: &str = "snapshots/start.png";
pub const IGNORE_FILE: (&str, &str) = (".gitignore", "*.actual.png\n*.diff.png\n*.monkey-*.txt\n");

/// Each file's name and contents, with the main file first. `None` if there is no such game.
pub fn files(title: &str, language: Language, profile: Profile) -> Option<[(&'static str, Vec<u8>); 3]> {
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
        _ => (include_bytes!("sprites.png"), [16, 3, 12, 3], "star-y 2 +="),
    };
    let screen = [("width", profile.budget().screen_width), ("height", profile.budget().screen_height)];
    let numbers = ["size", "speed", "sky", "text-scale"].into_iter().zip(numbers).chain(screen);
    // Neither language can have these in a plain string.
    let title = title.replace(|letter: char| letter.is_control() || matches!(letter, '"' | '\\'), " ");
    let texts = [("falling", falling.into()), ("profile", profile.to_string()), ("title", title)];
    let blanks: Vec<_> = numbers.map(|(name, number)| (name, number.to_string())).chain(texts).collect();
    let fill = |text: &str| {
        blanks.iter().fold(text.to_owned(), |text, (name, value)| text.replace(&format!("{{{name}}}"), value))
    };
    Some([(name, fill(main).into()), ("main.test.xf", fill(test).into()), ("sprites.png", sprites.into())])
}
