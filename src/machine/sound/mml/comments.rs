//! Telling a remark from notes after a `;`.
//!
//! BASIC puts `;` between commands, and most other dialects start a comment with it. A string may do either.

/// English words that are made only of notes and rests, and that nobody would write as a run of notes.
/// Those that are also a scale or a chord, such as `ace`, `bag`, `fed` and `gab`, are left out.
const WORDS: &str = "add added age aged ape are area babe bad badge bar bare bard beef beep beeped beer bed \
    bee beg brace bread cab cafe cage cap car card care crab dab dad dagger dare dead deaf dear decade \
    deed deep deeper drag dread drab ear ebb edge egg era face fade faded far fear fee feed free gag gap gear \
    grab grace grade pace pad page peep per prep preface race rage rap rare read rear red refer";

/// Whether the rest of a line is a remark. `before` is the character just before its `;`.
pub(super) fn is_remark(before: Option<char>, rest: &str, is_mml: impl Fn(&str) -> bool) -> bool {
    let stands_apart = before.is_none_or(char::is_whitespace) || rest.starts_with([' ', '\t', ';']);
    let mut words = rest.split_whitespace().map(|word| word.trim_end_matches([',', '.', ':', '!', '?']));
    let (is_last, is_all_mml) = (!rest.trim_start_matches(';').contains(';'), is_mml(rest));
    stands_apart
        && words.any(|word| {
            let is_english = WORDS.split(' ').any(|known| known.eq_ignore_ascii_case(word));
            let is_other_word = || word.chars().count() >= 3 && word.chars().all(char::is_alphabetic);
            (is_english && is_last) || (!is_all_mml && is_other_word() && !is_mml(word))
        })
}
