//! Breaking text into lines.

/// Puts line ends into text so that no line is wider than `limit`, unless it is a single character.
/// The spaces at a break are dropped, and the text's own line ends stay.
pub fn wrap(text: &str, limit: f64, width_of: impl Fn(char) -> f64) -> String {
    let mut wrapped = String::with_capacity(text.len());
    for with_end in text.split_inclusive('\n') {
        let mut rest = with_end.lines().next().unwrap_or("");
        let end = &with_end[rest.len()..];
        while !rest.is_empty() {
            let (line, after) = rest.split_at(first_break(rest, limit, &width_of));
            wrapped += if after.is_empty() { line } else { line.trim_end_matches(' ') };
            rest = after.trim_start_matches(' ');
            // An indent that leaves no room for its word is dropped, rather than left as a blank line.
            if !rest.is_empty() && !line.trim_start_matches(' ').is_empty() {
                wrapped.push('\n');
            }
        }
        wrapped += end;
    }
    wrapped
}

/// The length in bytes of a paragraph's first line. Only a line that starts with a space can have none.
fn first_break(paragraph: &str, limit: f64, width_of: impl Fn(char) -> f64) -> usize {
    let (mut width, mut last_space) = (0.0, None);
    for (offset, character) in paragraph.char_indices() {
        if character == ' ' {
            last_space = Some(offset);
        }
        let step = width_of(character);
        width += step;
        // A character with no width is an accent, which stays with its letter.
        if width > limit && step > 0.0 && (offset > 0 || character == ' ') {
            return last_space.unwrap_or(offset);
        }
    }
    paragraph.len()
}

#[cfg(test)]
mod tests {
    use super::wrap;

    fn width_of(character: char) -> f64 {
        match character {
            '\u{301}' => 0.0,
            'i' | ' ' => 2.0,
            'W' => 7.0,
            _ => 4.0,
        }
    }

    fn width(text: &str) -> f64 {
        text.chars().map(width_of).sum()
    }

    #[test]
    fn an_accent_stays_with_its_letter() {
        assert_eq!(wrap("e\u{301}e\u{301}", 1.0, width_of), "e\u{301}\ne\u{301}");
    }

    #[test]
    fn any_text_fits_loses_only_spaces_and_keeps_each_word_that_can_be_kept() {
        let mut random = fastrand::Rng::with_seed(1);
        let letters = ['a', 'i', 'W', 'é', 'a', ' ', ' ', '\n'];
        for _ in 0..5_000 {
            let text: String = (0..random.usize(..30)).map(|_| letters[random.usize(..8)]).collect();
            let limit = f64::from(random.i8(-2..40));
            let wrapped = wrap(&text, limit, width_of);
            let case = format!("{text:?} in {limit} gives {wrapped:?}");
            assert!(wrapped.lines().all(|line| width(line) <= limit || line.chars().count() <= 1), "{case}");
            assert_eq!(wrapped.replace([' ', '\n'], ""), text.replace([' ', '\n'], ""), "{case}");
            assert_eq!(wrap(&wrapped, limit, width_of), wrapped, "{case}");
            if text.split_whitespace().all(|word| width(word) <= limit) {
                assert!(wrapped.split_whitespace().eq(text.split_whitespace()), "{case}");
            }
        }
    }
}
