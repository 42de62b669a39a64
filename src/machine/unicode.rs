//! Unicode can spell `é` as one character, or as `e` and an accent. The console takes both for the same.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The first byte of U+0300 in UTF-8. No character before that one combines or has another form.
const FIRST_COMBINING_BYTE: u8 = 0xCC;

/// The text in normal form C, where a letter and its accents are one character if Unicode has one.
#[inline]
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte < FIRST_COMBINING_BYTE) { text.into() } else { compose(text) }
}

#[inline(never)]
fn compose(text: &str) -> Cow<'_, str> {
    if unicode_normalization::is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// The first item with exactly this name, or else the first that spells it in another normal form.
pub fn find_named<'a, T>(items: impl Iterator<Item = (&'a str, T)> + Clone, name: &str) -> Option<T> {
    let exact = items.clone().find(|(own, _)| *own == name);
    let found = exact.or_else(|| {
        let wanted = composed(name);
        items.into_iter().find(|(own, _)| composed(own) == wanted)
    });
    found.map(|(_, item)| item)
}
