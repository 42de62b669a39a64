//! The keyboard on Wayland, where each program applies the layout and repeats keys for itself.
#![allow(unsafe_code)]

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::ptr;
use std::time::{Duration, Instant};

use wayland_client::WEnum;
use wayland_client::protocol::wl_keyboard::{self, KeyState};
use xkbcommon_dl::{self as xkb, XkbCommon, xkb_keymap, xkb_state};

use super::super::system::Heard;
use super::keysyms::{self, FIRST_KEYCODE, Typist};
use crate::player::controls::Event;

#[derive(Default)]
pub struct Keyboard {
    keymap: Option<Keymap>,
    typist: Typist,
    group: u32,
    /// The wait before a held key first repeats, and then between repeats. `None` if keys don't repeat.
    repeat_times: Option<(Duration, Duration)>,
    /// The keycode that is to repeat, and when.
    next_repeat: Option<(u32, Instant)>,
}

impl Keyboard {
    pub fn hear(&mut self, event: wl_keyboard::Event, heard: &mut Vec<Heard>) {
        match (event, &self.keymap) {
            (wl_keyboard::Event::Keymap { fd, size, .. }, _) => {
                self.keymap = Keymap::read(&fd.into(), size as usize);
                heard.extend(self.keymap.as_ref().map(Keymap::layout));
            }
            (wl_keyboard::Event::RepeatInfo { rate, delay }, _) => {
                let delay = Duration::from_millis(delay.max(0) as u64);
                self.repeat_times = (rate > 0).then(|| (delay, Duration::from_secs(1) / rate as u32));
            }
            (wl_keyboard::Event::Enter { keys, .. }, Some(keymap)) => {
                let keycodes = keys.as_chunks().0.iter().map(|&code| keycode(u32::from_ne_bytes(code)));
                let held = keycodes.filter_map(|keycode| keysyms::key(keycode, |it| keymap.plain(it)));
                heard.push(Event::FocusGained(held.collect()).into());
            }
            (wl_keyboard::Event::Leave { .. }, _) => {
                self.next_repeat = None;
                heard.push(Event::FocusLost.into());
            }
            (wl_keyboard::Event::Key { key, state, .. }, Some(keymap)) => {
                let (keycode, down) = (keycode(key), state == WEnum::Value(KeyState::Pressed));
                self.next_repeat.take_if(|(repeating, _)| *repeating == keycode);
                if down && keymap.repeats(keycode) {
                    self.next_repeat = self.repeat_times.map(|(delay, _)| (keycode, Instant::now() + delay));
                }
                self.move_key(keycode, down, heard);
            }
            (
                wl_keyboard::Event::Modifiers { mods_depressed, mods_latched, mods_locked, group, .. },
                Some(keymap),
            ) => {
                keymap.set_modifiers([mods_depressed, mods_latched, mods_locked], group);
                if std::mem::replace(&mut self.group, group) != group {
                    heard.push(keymap.layout());
                }
            }
            _ => {}
        }
    }

    /// Presses the held key again, if that is due.
    pub fn repeat(&mut self, heard: &mut Vec<Heard>) {
        let now = Instant::now();
        if let Some((keycode, due)) = self.next_repeat.take_if(|(_, due)| *due <= now) {
            self.next_repeat = self.repeat_times.map(|(_, gap)| (keycode, (due + gap).max(now)));
            self.move_key(keycode, true, heard);
        }
    }

    fn move_key(&mut self, keycode: u32, down: bool, heard: &mut Vec<Heard>) {
        let Some(keymap) = &self.keymap else { return };
        let key = keysyms::key(keycode, |keycode| keymap.plain(keycode));
        heard.extend(key.map(|key| Event::Key { key, down }.into()));
        if down && let Some(keysym) = keymap.typed(keycode) {
            heard.extend(self.typist.press(keysym).map(Heard::from));
        }
    }
}

fn keycode(kernel_code: u32) -> u32 {
    kernel_code.saturating_add(FIRST_KEYCODE)
}

/// The compositor's layouts, and the modifiers that are held. Neither pointer is null.
struct Keymap {
    library: &'static XkbCommon,
    keymap: *mut xkb_keymap,
    state: *mut xkb_state,
}

impl Keymap {
    fn read(file: &File, size: usize) -> Option<Self> {
        let library = xkb::xkbcommon_option()?;
        // Other keyboards share the file and its position. The extra byte makes sure that the text ends.
        let mut text = vec![0_u8; size + 1];
        file.read_exact_at(&mut text[..size], 0).ok()?;
        let format = xkb::xkb_keymap_format::XKB_KEYMAP_FORMAT_TEXT_V1;
        let flags = xkb::xkb_keymap_compile_flags::XKB_KEYMAP_COMPILE_NO_FLAGS;
        // SAFETY: the text ends with a zero, each pointer is checked before it is used, and the keymap keeps
        // its own reference to the context.
        unsafe {
            let context = (library.xkb_context_new)(xkb::xkb_context_flags::XKB_CONTEXT_NO_FLAGS);
            if context.is_null() {
                return None;
            }
            let keymap = (library.xkb_keymap_new_from_string)(context, text.as_ptr().cast(), format, flags);
            (library.xkb_context_unref)(context);
            if keymap.is_null() {
                return None;
            }
            let made = Self { library, keymap, state: (library.xkb_state_new)(keymap) };
            (!made.state.is_null()).then_some(made)
        }
    }

    fn set_modifiers(&self, [held, latched, locked]: [u32; 3], group: u32) {
        // SAFETY: the state lives until `drop`.
        unsafe { (self.library.xkb_state_update_mask)(self.state, held, latched, locked, 0, 0, group) };
    }

    fn layout(&self) -> Heard {
        keysyms::layout(|keycode| self.plain(keycode)).into()
    }

    /// A key's keysym in the active group, with no modifier held.
    fn plain(&self, keycode: u32) -> u32 {
        let mut keysyms = ptr::null();
        // SAFETY: both live until `drop`, the library checks the keycode and the group, and it points to as
        // many keysyms as it counts.
        unsafe {
            let group = (self.library.xkb_state_key_get_layout)(self.state, keycode);
            let at_level = &self.library.xkb_keymap_key_get_syms_by_level;
            if at_level(self.keymap, keycode, group, 0, &mut keysyms) > 0 { *keysyms } else { 0 }
        }
    }

    /// The keysym that a key types now. With Ctrl held, it types nothing.
    fn typed(&self, keycode: u32) -> Option<u32> {
        let (ctrl, any_way) = (xkb::XKB_MOD_NAME_CTRL, xkb::xkb_state_component::XKB_STATE_MODS_EFFECTIVE);
        // SAFETY: the state lives until `drop`, and the name ends with a zero.
        unsafe {
            let has_ctrl =
                (self.library.xkb_state_mod_name_is_active)(self.state, ctrl.as_ptr().cast(), any_way);
            (has_ctrl <= 0).then(|| (self.library.xkb_state_key_get_one_sym)(self.state, keycode))
        }
    }

    fn repeats(&self, keycode: u32) -> bool {
        // SAFETY: the keymap lives until `drop`.
        unsafe { (self.library.xkb_keymap_key_repeats)(self.keymap, keycode) != 0 }
    }
}

impl Drop for Keymap {
    fn drop(&mut self) {
        // SAFETY: `read` made both, and the library ignores a null state.
        unsafe {
            (self.library.xkb_state_unref)(self.state);
            (self.library.xkb_keymap_unref)(self.keymap);
        }
    }
}
