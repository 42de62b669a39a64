//! How a program's output shares the terminal with the prompt. There is one terminal, so this is global.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crossbeam_channel::Sender;

static DIVERSION: Mutex<Option<Sender<String>>> = Mutex::new(None);
static HAS_EDITOR: AtomicBool = AtomicBool::new(false);
static IS_MID_LINE: AtomicBool = AtomicBool::new(false);

/// A line editor is going to read the terminal, so nothing else may be left waiting on it.
pub fn note_editor() {
    HAS_EDITOR.store(true, Ordering::Relaxed);
}

pub(super) fn has_editor() -> bool {
    HAS_EDITOR.load(Ordering::Relaxed)
}

/// While an entry is being typed, text goes to the line editor, which prints it above the entry.
pub fn divert(to: Option<Sender<String>>) {
    *DIVERSION.lock().unwrap_or_else(PoisonError::into_inner) = to;
}

/// Whether the line editor took the text.
pub(super) fn try_diverting(text: &str) -> bool {
    let diversion = DIVERSION.lock().unwrap_or_else(PoisonError::into_inner);
    diversion.as_ref().is_some_and(|editor| editor.try_send(text.to_owned()).is_ok())
}

pub(super) fn note_printed(text: &[u8]) {
    if let Some(&last) = text.last() {
        IS_MID_LINE.store(last != b'\n', Ordering::Relaxed);
    }
}

/// Whether the program has printed something and not ended the line.
pub fn is_mid_line() -> bool {
    IS_MID_LINE.load(Ordering::Relaxed)
}
