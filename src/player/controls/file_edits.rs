//! Changing the controls file as the menu asks, and leaving every other character of it as it was typed.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Key;
use super::bindings::{Bindings, Device, with_plain_spaces};
use crate::machine::input::Button;
use crate::player::text_file::Fault;

/// Has a button worked by one control alone. A button that this leaves with none gets the old one.
pub fn rebind(
    text: &str,
    (device, control): (Device, &'static str),
    button: Button,
    layout: &[Key],
) -> Result<String, Fault> {
    let bindings = Bindings::parse(text)?;
    let former = bindings.controls_of(device, button, layout);
    if former.contains(&control) {
        return Ok(text.to_owned());
    }
    let mut text = set(text, device, button, &[control]);
    for other in Button::all().filter(|&other| other != button) {
        let mut controls = bindings.controls_of(device, other, layout);
        let was_chosen = bindings.has_chosen(device, other);
        if controls.extract_if(.., |name| *name == control).count() > 0 && (controls.is_empty() || was_chosen)
        {
            controls.extend(former.first().filter(|_| controls.is_empty()));
            text = set(&text, device, other, &controls);
        }
    }
    Ok(text)
}

/// Takes out every button, and leaves the comments.
pub fn reset(text: &str) -> Result<String, Fault> {
    Bindings::parse(text)?;
    let mut text = text.to_owned();
    for device in [Device::Keyboard, Device::Gamepad] {
        while let Some((name, value)) =
            Section::find(&text, device).and_then(|it| it.entries.first().cloned())
        {
            // A dotted key starts before its last name, and an inline table has commas.
            let before = text[..name.start].trim_end_matches(|letter| !matches!(letter, '\n' | '{' | ','));
            let after = text[value.end..].trim_start_matches([' ', ',']);
            let (start, end) = (before.len(), text.len() - after.len());
            let comments = comments_in(&text[value], line_end(&text));
            text.replace_range(start..end, &comments);
        }
    }
    Ok(text)
}

/// The places of a device's name, and of the name and the value of each button under it.
struct Section {
    name: Range<usize>,
    value: Range<usize>,
    entries: Vec<(Range<usize>, Range<usize>)>,
}

impl Section {
    fn find(text: &str, device: Device) -> Option<Self> {
        let plain = with_plain_spaces(text);
        let document = DeTable::parse(&plain).ok()?;
        let (name, value) = document.get_ref().iter().find(|(name, _)| name.get_ref() == device.section())?;
        let DeValue::Table(table) = value.get_ref() else { return None };
        let entries = table.iter().map(|(name, value)| (name.span(), Spanned::span(value))).collect();
        Some(Self { name: name.span(), value: value.span(), entries })
    }
}

fn set(text: &str, device: Device, button: Button, controls: &[&str]) -> String {
    let (section_name, line_end) = (device.section(), line_end(text));
    let names = controls.iter().map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join(", ");
    let list = if controls.len() == 1 { names.clone() } else { format!("[{names}]") };
    let mut text = text.to_owned();
    if !text.is_empty() && !text.ends_with('\n') {
        text += line_end;
    }
    let Some(section) = Section::find(&text, device) else {
        let gap = if text.is_empty() { "" } else { line_end };
        return format!("{text}{gap}[{section_name}]{line_end}{button} = {list}{line_end}");
    };

    let is_for_button = |name: &Range<usize>| {
        text[name.clone()].trim_matches(['"', '\'']).to_lowercase().parse() == Ok(button)
    };
    let mut values = Vec::from_iter(section.entries.iter().filter(|it| is_for_button(&it.0)).map(|it| &it.1));
    values.sort_by_key(|value| std::cmp::Reverse(value.start));
    if values.is_empty() {
        let last = section.entries.iter().map(|(_, value)| value.end).max().unwrap_or(section.name.end);
        let next_line = text[last..].find('\n').map_or(text.len(), |offset| last + offset + 1);
        let (place, entry) = if text[section.value.start..].starts_with('{') {
            (section.value.start + 1, format!(" {button} = {list},"))
        } else if text[..section.name.start].trim_end_matches([' ', '\t']).ends_with('[') {
            (next_line, format!("{button} = {list}{line_end}"))
        } else {
            (next_line, format!("{section_name}.{button} = {list}{line_end}"))
        };
        text.insert_str(place, &entry);
    }
    for value in values {
        let comments = comments_in(&text[value.clone()], line_end);
        let new = if comments.is_empty() { list.clone() } else { format!("[ {comments}{names}]") };
        text.replace_range(value.clone(), &new);
    }
    text
}

/// The comments inside a list that takes several lines. No control has a `#` in its name.
fn comments_in(value: &str, line_end: &str) -> String {
    value.lines().filter_map(|line| Some(format!("{}{line_end}", &line[line.find('#')?..]))).collect()
}

fn line_end(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TYPED: [&str; 8] = [
        "",
        "# one",
        "# one\r\n[keyboard] # two\r\nA\u{a0}= 'y' # three\r\n\r\n# four\r\n[gamepad]\r\n",
        "[gamepad]\na = 'east' # one\n[ keyboard ]",
        "[keyboard]\n\"p1-a\" = [ # one\n  'y', # two\n  'k',\n] # three\nb = ['k', 'j']",
        "keyboard.up = 'k' # one\n[gamepad]\nb = []",
        "keyboard = { up = 'i', b = 'k' } # one",
        "keyboard = {} # one",
    ];

    fn a_is(text: &str, key: &'static str) -> String {
        rebind(text, (Device::Keyboard, key), "a".parse().unwrap(), &[]).unwrap()
    }

    #[test]
    fn any_way_of_typing_the_file_takes_a_change_and_keeps_its_comments() {
        for typed in TYPED {
            let changed = a_is(typed, "j");
            let bindings = Bindings::parse(&changed).expect(&changed);
            let keys = |name: &str| bindings.controls_of(Device::Keyboard, name.parse().unwrap(), &[]);
            assert!(keys("a") == ["j"] && !keys("b").contains(&"j"), "{changed}");
            let emptied = reset(&changed).unwrap();
            assert_eq!(Bindings::parse(&emptied), Ok(Bindings::default()), "{emptied}");
            for text in [changed, emptied] {
                assert_eq!(comments_in(&text, "\n"), comments_in(typed, "\n"), "{text}");
                assert_eq!(text.contains('\r'), typed.contains('\r'));
            }
        }
    }

    #[test]
    fn a_button_that_loses_its_only_key_gets_the_old_one() {
        assert_eq!(a_is("", "q"), "[keyboard]\na = \"q\"\nl = \"z\"\n");
        assert_eq!(a_is("", "x"), "[keyboard]\na = \"x\"\n", "B still has Shift");
        assert_eq!(a_is("", "space"), "", "nothing changes");
    }
}
