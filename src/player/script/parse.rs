//! From text to a script.

use std::str::{Chars, FromStr};

use super::{Event, Script, VERSION};
use crate::limits::TYPED_CHARACTERS;
use crate::machine::input::{Button, Change};
use crate::player::text_file::{Fault, quoted};

impl Script {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut script = Self::default();
        for (index, line) in text.lines().enumerate() {
            script.parse_line(line).map_err(|cause| Fault { line: index + 1, cause })?;
        }
        script.events.sort_by_key(|&(frame, _)| frame);
        if !script.is_recording() && !script.types_text() {
            script.let_keys_type();
        }
        Ok(script)
    }

    /// Has each key that goes down type its character, as it would on a real keyboard.
    fn let_keys_type(&mut self) {
        let with_character = |(frame, event)| {
            let typed = if let Event::Input(Change::Down(key)) = event { character_of(key) } else { None };
            [(frame, event)]
                .into_iter()
                .chain(typed.map(|letter| (frame, Event::Input(Change::Typed(letter)))))
        };
        self.events = self.events.drain(..).flat_map(with_character).collect();
    }

    fn parse_line(&mut self, line: &str) -> Result<(), String> {
        match words(line)?[..] {
            [] => Ok(()),
            ["version", version] => match number::<u32>(version, "a version")? {
                1..=VERSION => Ok(()),
                other => Err(format!("the script is version {other}, and this xfvm reads up to {VERSION}")),
            },
            ["seed", seed] => set_once(&mut self.seed, number(seed, "a seed")?, "seed"),
            ["cart", checksum] => {
                let bytes = hex(checksum)?.try_into().map_err(|_| "a cart's checksum has 8 hex digits")?;
                set_once(&mut self.cart, u32::from_be_bytes(bytes), "cart")
            }
            ["jobs", "timed"] => {
                self.times_jobs = true;
                Ok(())
            }
            ["window"] => {
                self.starts_shown = true;
                Ok(())
            }
            ["save", key, value] => match self.saves.insert(hex(key)?, hex(value)?) {
                Some(_) => Err(format!("the save {} is given twice", quoted(key))),
                None => Ok(()),
            },
            [name @ ("version" | "seed" | "cart"), ..] => Err(format!("`{name}` takes one value")),
            ["save", ..] => Err("`save` takes a key and a value".into()),
            [frame, ref changes @ ..] => {
                let frame = match frame.parse() {
                    Ok(0) => return Err("frames count from 1".into()),
                    Ok(number) if !frame.starts_with('+') => number,
                    _ => return Err(format!("a line starts with a frame number, not {}", quoted(frame))),
                };
                if changes.is_empty() {
                    return Err(format!("frame {frame} has no change, such as `+a`"));
                }
                changes.iter().try_for_each(|word| self.parse_change(frame, word))
            }
        }
    }

    fn parse_change(&mut self, frame: u64, word: &str) -> Result<(), String> {
        let event = match (word.split_at_checked(1), word.split_once('=')) {
            (Some(("+", name)), _) => Event::Input(Change::Down(name.parse()?)),
            (Some(("-", name)), _) => Event::Input(Change::Up(name.parse()?)),
            (_, Some(("mouse", place))) => {
                let (x, y) = place.split_once(',').unwrap_or_default();
                let (Ok(x), Ok(y)) = (x.parse(), y.parse()) else {
                    return Err(format!("{} needs two whole numbers, as in `mouse=120,80`", quoted(word)));
                };
                Event::Input(Change::Mouse { x, y })
            }
            (_, Some(("wheel", steps))) => Event::Input(Change::Wheel(number(steps, "a number of steps")?)),
            (_, Some(("menu", entry))) => {
                let index = usize::from(number::<u16>(entry, "an entry's number")?).checked_sub(1);
                Event::Input(Change::MenuItem(index.ok_or("a game's entries in the menu count from 1")?))
            }
            (_, Some(("job", job))) => Event::Job(number(job, "a job's number")?),
            (_, Some(("text", text))) => {
                let typed = unquote(text)?.into_iter().map(|letter| Event::Input(Change::Typed(letter)));
                self.events.extend(typed.map(|event| (frame, event)));
                return Ok(());
            }
            (_, Some(("save", pair))) => {
                let (key, value) =
                    pair.split_once(',').map_or((pair, None), |(key, value)| (key, Some(value)));
                self.push_saves(frame, vec![(hex(key)?, value.map(hex).transpose()?)]);
                return Ok(());
            }
            _ if word == "end" => return set_once(&mut self.last_frame, frame, "end"),
            _ => return Err(not_a_change(word)),
        };
        self.events.push((frame, event));
        Ok(())
    }
}

fn character_of(key: Button) -> Option<char> {
    match key.key_name()? {
        "space" => Some(' '),
        name => key.control_character().or(name.parse().ok()),
    }
}

fn not_a_change(word: &str) -> String {
    let hint = if Button::named(word).is_some() {
        format!("`+{word}` presses it and `-{word}` releases it")
    } else if word.starts_with(['\u{2010}', '\u{2011}', '\u{2013}', '\u{2014}', '\u{2212}']) {
        "it starts with a typographic dash, where a plain `-` is needed".into()
    } else {
        "the changes are `+BUTTON`, `-BUTTON`, `mouse=X,Y`, `wheel=N` and `text=\"...\"`".into()
    };
    format!("{} is not a change; {hint}", quoted(word))
}

/// Splits a line at white space, up to its comment. Quotes protect both.
fn words(line: &str) -> Result<Vec<&str>, String> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        let (mut in_quotes, mut escaped) = (false, false);
        let end = rest.find(|letter: char| {
            in_quotes ^= letter == '"' && !escaped;
            escaped = in_quotes && letter == '\\' && !escaped;
            !in_quotes && (letter.is_whitespace() || letter == '#')
        });
        if in_quotes {
            return Err(format!("{} has no closing quote", quoted(rest)));
        }
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        words.push(word);
        rest = after.trim_start();
    }
    Ok(words)
}

fn unquote(text: &str) -> Result<Vec<char>, String> {
    let Some(inside) = text.strip_prefix('"') else {
        let kind = if text.starts_with(['“', '”', '„', '‘', '«']) {
            "straight, not curly,"
        } else {
            "double"
        };
        return Err(format!("text goes in {kind} quotes, as in `text=\"hello\"`"));
    };
    let (mut letters, mut typed) = (inside.chars(), Vec::new());
    while let Some(letter) = letters.next() {
        typed.push(match letter {
            '"' if letters.as_str().is_empty() => break,
            '"' => return Err(format!("{} follows the closing quote", quoted(letters.as_str()))),
            '\\' => escape(&mut letters).ok_or(
                r#"the escapes in text are \n, \t, \b, \", \\ and \u{1b}, and this is none of them"#,
            )?,
            _ => letter,
        });
        if typed.len() > TYPED_CHARACTERS {
            return Err(format!("the text is over the limit of {TYPED_CHARACTERS} characters"));
        }
    }
    Ok(typed)
}

fn escape(letters: &mut Chars) -> Option<char> {
    match letters.next()? {
        'n' => Some('\n'),
        't' => Some('\t'),
        'b' => Some('\x08'),
        'u' => {
            let (digits, rest) = letters.as_str().strip_prefix('{')?.split_once('}')?;
            *letters = rest.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        letter => matches!(letter, '"' | '\\').then_some(letter),
    }
}

fn number<T: FromStr>(word: &str, what: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("{} is not {what}", quoted(word)))
}

/// Two hex digits a byte, or `-` for no bytes.
fn hex(word: &str) -> Result<Vec<u8>, String> {
    if word == "-" {
        return Ok(Vec::new());
    }
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let bytes =
        word.as_bytes().chunks(2).map(|pair| Some((digit(&pair[0])? << 4 | digit(pair.get(1)?)?) as u8));
    bytes.collect::<Option<_>>().ok_or_else(|| format!("{} is not pairs of hex digits", quoted(word)))
}

fn set_once<T>(slot: &mut Option<T>, value: T, name: &str) -> Result<(), String> {
    slot.replace(value).map_or(Ok(()), |_| Err(format!("`{name}` is given twice")))
}
