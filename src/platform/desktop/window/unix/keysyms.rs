//! From keysyms, which is how both X11 and Wayland say what a key does, to keys and text.
#![allow(unsafe_code)]

use std::cell::LazyCell;
use std::env;
use std::ffi::CString;
use std::ops::RangeInclusive;

use xkbcommon_dl::{self as xkb, keysyms as sym, xkb_compose_state, xkb_compose_status};
use xkeysym::Keysym;

use super::super::scan_codes;
use crate::machine::input::Button;
use crate::player::controls::{Event, Key};

/// A keycode is the kernel's code for the key, plus this.
pub const FIRST_KEYCODE: u32 = 8;

/// Keys that type no character go by their keysyms, so that Caps Lock is Escape if the player made it so.
#[rustfmt::skip]
const NAMES: [(&[u32], &str); 44] = [
    (&[sym::Up], "up"), (&[sym::Right], "right"), (&[sym::Down], "down"), (&[sym::Left], "left"),
    (&[sym::Return], "enter"), (&[sym::Tab], "tab"), (&[sym::BackSpace], "backspace"),
    (&[sym::Escape], "escape"), (&[sym::Insert], "insert"), (&[sym::Delete], "delete"),
    (&[sym::Home], "home"), (&[sym::End], "end"), (&[sym::Prior], "page-up"), (&[sym::Next], "page-down"),
    (&[sym::Shift_L], "left-shift"), (&[sym::Shift_R], "right-shift"),
    (&[sym::Control_L], "left-ctrl"), (&[sym::Control_R], "right-ctrl"),
    (&[sym::Alt_L], "left-alt"), (&[sym::Alt_R, sym::ISO_Level3_Shift], "right-alt"),
    (&[sym::Super_L], "left-super"), (&[sym::Super_R], "right-super"),
    (&[sym::KP_0, sym::KP_Insert], "numpad-0"), (&[sym::KP_1, sym::KP_End], "numpad-1"),
    (&[sym::KP_2, sym::KP_Down], "numpad-2"), (&[sym::KP_3, sym::KP_Next], "numpad-3"),
    (&[sym::KP_4, sym::KP_Left], "numpad-4"), (&[sym::KP_5, sym::KP_Begin], "numpad-5"),
    (&[sym::KP_6, sym::KP_Right], "numpad-6"), (&[sym::KP_7, sym::KP_Home], "numpad-7"),
    (&[sym::KP_8, sym::KP_Up], "numpad-8"), (&[sym::KP_9, sym::KP_Prior], "numpad-9"),
    (&[sym::KP_Decimal, sym::KP_Separator, sym::KP_Delete], "numpad-period"),
    (&[sym::KP_Divide], "numpad-slash"), (&[sym::KP_Multiply], "numpad-asterisk"),
    (&[sym::KP_Subtract], "numpad-minus"), (&[sym::KP_Add], "numpad-plus"),
    (&[sym::KP_Enter], "numpad-enter"), (&[sym::Caps_Lock], "caps-lock"), (&[sym::Num_Lock], "num-lock"),
    (&[sym::Scroll_Lock], "scroll-lock"), (&[sym::Pause], "pause"), (&[sym::Menu], "menu"),
    (&[sym::space], "space"),
];

const DEAD_KEYS: RangeInclusive<u32> = sym::dead_grave..=sym::dead_greek;

/// The key with a keycode. `plain` gives any keycode's keysym in the active group, with no modifier held.
pub fn key(keycode: u32, plain: impl Fn(u32) -> u32) -> Option<Key> {
    let keysym = plain(keycode);
    if let Some((_, name)) = NAMES.iter().find(|(keysyms, _)| keysyms.contains(&keysym)) {
        return Button::key(name).map(Key::fixed);
    }
    if (sym::F1..=sym::F12).contains(&keysym) {
        return Button::key(&format!("f{}", keysym - sym::F1 + 1)).map(Key::fixed);
    }
    let place = keycode.checked_sub(FIRST_KEYCODE).and_then(scan_codes::place);
    let is_latin = || scan_codes::is_latin(|code| character(plain(code + FIRST_KEYCODE)));
    Key::in_layout(place, character(keysym), is_latin)
}

/// Tells of the keys whose names depend on the layout.
pub fn layout(plain: impl Fn(u32) -> u32) -> Event {
    Event::Layout(scan_codes::TYPING_KEYS.filter_map(|code| key(code + FIRST_KEYCODE, &plain)).collect())
}

fn character(keysym: u32) -> Option<char> {
    Keysym::new(keysym).key_char()
}

/// Makes text of key presses, joining a dead key or a Compose sequence to what follows it.
pub struct Typist {
    /// Reading the sequences takes some milliseconds, and most players never need them.
    composer: LazyCell<Option<Composer>>,
    is_composing: bool,
}

impl Default for Typist {
    fn default() -> Self {
        Self { composer: LazyCell::new(Composer::for_locale), is_composing: false }
    }
}

impl Typist {
    /// What a press types. The keysym is the one that the held modifiers give.
    pub fn press(&mut self, keysym: u32) -> impl Iterator<Item = Event> + use<> {
        let may_compose = self.is_composing || keysym == sym::Multi_key || DEAD_KEYS.contains(&keysym);
        let text = match may_compose.then(|| self.composer.as_ref()).flatten() {
            Some(composer) => {
                let text = composer.feed(keysym);
                self.is_composing = text.is_none();
                text.unwrap_or_default()
            }
            None => character(keysym).into_iter().collect(),
        };
        text.into_iter().map(Event::Text)
    }
}

struct Composer {
    library: &'static xkb::XkbCommonCompose,
    state: *mut xkb_compose_state,
}

impl Composer {
    fn for_locale() -> Option<Self> {
        let (common, library) = (xkb::xkbcommon_option()?, xkb::xkbcommon_compose_option()?);
        let names = ["LC_ALL", "LC_CTYPE", "LANG"].map(|name| env::var(name).unwrap_or_default());
        let chosen = names.iter().map(String::as_str).find(|name| !name.is_empty());
        let mut locales = chosen.into_iter().chain(["en_US.UTF-8"]).filter_map(|it| CString::new(it).ok());
        // SAFETY: each pointer is checked before it is used. The state keeps its own references to the
        // table and the context, and the library only reads a locale's name.
        unsafe {
            let context = (common.xkb_context_new)(xkb::xkb_context_flags::XKB_CONTEXT_NO_FLAGS);
            if context.is_null() {
                return None;
            }
            (common.xkb_context_set_log_level)(context, xkb::xkb_log_level::XKB_LOG_LEVEL_CRITICAL);
            let table = locales.find_map(|locale| {
                let flags = xkb::xkb_compose_compile_flags::XKB_COMPOSE_COMPILE_NO_FLAGS;
                let table = (library.xkb_compose_table_new_from_locale)(context, locale.as_ptr(), flags);
                (!table.is_null()).then_some(table)
            });
            (common.xkb_context_unref)(context);
            let flags = xkb::xkb_compose_state_flags::XKB_COMPOSE_STATE_NO_FLAGS;
            let state = (library.xkb_compose_state_new)(table?, flags);
            (library.xkb_compose_table_unref)(table?);
            (!state.is_null()).then(|| Self { library, state })
        }
    }

    /// `None` while the sequence goes on. One that means nothing gives only its last key's character.
    fn feed(&self, keysym: u32) -> Option<Vec<char>> {
        let Self { library, state } = *self;
        let mut text = [0_u8; 64];
        // SAFETY: the state lives until `drop`, and the library writes no more than the buffer's length.
        let status = unsafe {
            (library.xkb_compose_state_feed)(state, keysym);
            (library.xkb_compose_state_get_utf8)(state, text.as_mut_ptr().cast(), text.len());
            (library.xkb_compose_state_get_status)(state)
        };
        match status {
            xkb_compose_status::XKB_COMPOSE_COMPOSING => None,
            xkb_compose_status::XKB_COMPOSE_COMPOSED => {
                Some(String::from_utf8_lossy(&text).trim_end_matches('\0').chars().collect())
            }
            _ => Some(character(keysym).into_iter().collect()),
        }
    }
}

impl Drop for Composer {
    fn drop(&mut self) {
        // SAFETY: `for_locale` made the state, and nothing uses it after this.
        unsafe { (self.library.xkb_compose_state_unref)(self.state) }
    }
}
