//! The calls between the page's script and the console. `page/machine.mjs` is the other side.
//!
//! Only numbers cross. To pass text or bytes in, the script asks for room and writes them there, and the
//! function that it calls next takes them in the same order.

// Naming an export and declaring an import are unsafe, because the linker can't check either.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::Duration;

use super::tab::Tab;
use crate::Cart;
use crate::player::controls::{Event, GamepadEvent, MouseButton};

mod import {
    // SAFETY: These are the signatures in `machine.mjs`. It only reads the bytes that it is pointed to,
    // and only during the call.
    #[link(wasm_import_module = "page")]
    unsafe extern "C" {
        pub safe fn now() -> f64;
        pub safe fn print(kind: u32, text: *const u8, length: usize);
        pub safe fn show(rgba: *const u32, width: usize, height: usize);
        pub safe fn play(samples: *const i16, count: usize, gain: f32);
        pub safe fn load(key: *const u8, length: usize) -> bool;
        pub safe fn store(key: *const u8, key_length: usize, bytes: *const u8, length: usize) -> bool;
        pub safe fn begin(title: *const u8, length: usize);
        pub safe fn offer(name: *const u8, name_length: usize, text: *const u8, length: usize);
        pub safe fn fill_screen(is_on: bool);
    }
}

/// A function of the browser's console.
#[derive(Clone, Copy)]
pub enum Level {
    Log,
    Warn,
    Error,
}

pub fn now() -> Duration {
    duration(import::now())
}

pub fn print(level: Level, line: &str) {
    import::print(level as u32, line.as_ptr(), line.len());
}

/// Each pixel is the bytes red, green, blue and alpha.
pub fn show(rgba: &[u32], width: usize) {
    import::show(rgba.as_ptr(), width, rgba.len() / width);
}

pub fn play(samples: &[i16], gain: f32) {
    import::play(samples.as_ptr(), samples.len(), gain);
}

/// `None` if the key has nothing, or there is no storage.
pub fn load(key: &str) -> Option<Vec<u8>> {
    import::load(key.as_ptr(), key.len()).then(take_bytes)
}

/// False if there is no storage, or no room in it.
pub fn store(key: &str, bytes: &[u8]) -> bool {
    import::store(key.as_ptr(), key.len(), bytes.as_ptr(), bytes.len())
}

/// A cart with this title has started.
pub fn begin(title: &str) {
    import::begin(title.as_ptr(), title.len());
}

/// Shows a link that downloads a text file.
pub fn offer(name: &str, text: &str) {
    import::offer(name.as_ptr(), name.len(), text.as_ptr(), text.len());
}

pub fn fill_screen(is_on: bool) {
    import::fill_screen(is_on);
}

thread_local! {
    static GIVEN: RefCell<VecDeque<Vec<u8>>> = RefCell::default();
    /// The page's carts, until it starts.
    static CARTS: RefCell<Vec<Cart>> = RefCell::default();
    static TAB: RefCell<Option<Tab>> = RefCell::default();
}

fn take_bytes() -> Vec<u8> {
    GIVEN.with_borrow_mut(VecDeque::pop_front).unwrap_or_default()
}

fn take_text() -> String {
    String::from_utf8_lossy(&take_bytes()).into_owned()
}

fn duration(milliseconds: f64) -> Duration {
    Duration::try_from_secs_f64(milliseconds / 1e3).unwrap_or_default()
}

fn with_tab<T>(work: impl FnOnce(&mut Tab) -> T) -> Option<T> {
    TAB.with_borrow_mut(|tab| tab.as_mut().map(work))
}

fn hear(event: Event) {
    with_tab(|tab| tab.hear(event));
}

#[unsafe(no_mangle)]
extern "C" fn make_room(length: usize) -> *mut u8 {
    let mut room = vec![0; length];
    let address = room.as_mut_ptr();
    GIVEN.with_borrow_mut(|given| given.push_back(room));
    address
}

#[unsafe(no_mangle)]
extern "C" fn add_cart() {
    let (name, bytes) = (take_text(), take_bytes());
    match Cart::from_bytes(&bytes) {
        Ok(cart) => CARTS.with_borrow_mut(|carts| carts.push(Cart { name, ..cart })),
        Err(error) => print(Level::Error, &error.to_string()),
    }
}

/// Plays the first cart. With a launcher, that is its menu. False if there is none.
#[unsafe(no_mangle)]
extern "C" fn start(has_launcher: bool, entropy: f64) -> bool {
    std::panic::set_hook(Box::new(|panic| print(Level::Error, &panic.to_string())));
    TAB.set(Tab::new(CARTS.take(), has_launcher, entropy as u64));
    with_tab(|_| ()).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn open_file() {
    let (name, bytes) = (take_text(), take_bytes());
    with_tab(|tab| tab.open_file(&name, &bytes));
}

/// The display is about to show a frame, with so much room for the canvas. True if the cart's own frame is
/// still not finished.
#[unsafe(no_mangle)]
extern "C" fn advance(now: f64, width: usize, height: usize) -> bool {
    with_tab(|tab| tab.advance(duration(now), (width, height))).unwrap_or(false)
}

#[unsafe(no_mangle)]
extern "C" fn key(is_down: bool, is_modified: bool) {
    let (code, typed) = (take_text(), take_text());
    if let Some(key) = with_tab(|tab| tab.layout.key(&code, &typed, is_modified)).flatten() {
        hear(Event::Key { key, down: is_down });
    }
}

#[unsafe(no_mangle)]
extern "C" fn text() {
    take_text().chars().map(Event::Text).for_each(hear);
}

/// The place is a share of the canvas's width and height.
#[unsafe(no_mangle)]
extern "C" fn mouse(across: f32, down: f32) {
    with_tab(|tab| tab.move_mouse(across, down));
}

/// The buttons are numbered as the bits of a pointer event's `buttons`.
#[unsafe(no_mangle)]
extern "C" fn mouse_button(button: usize, is_down: bool) {
    if let Some(button) = [MouseButton::Left, MouseButton::Right, MouseButton::Middle].get(button) {
        hear(button.moves(is_down));
    }
}

#[unsafe(no_mangle)]
extern "C" fn wheel(steps: f64) {
    hear(Event::Wheel(steps as i16));
}

/// Buttons and axes are numbered as on the web's standard gamepad.
#[unsafe(no_mangle)]
extern "C" fn gamepad_button(gamepad: usize, button: usize, is_down: bool) {
    #[rustfmt::skip]
    const BUTTONS: [&str; 17] = [
        "south", "east", "west", "north", "left-shoulder", "right-shoulder", "left-trigger", "right-trigger",
        "select", "start", "left-stick-press", "right-stick-press",
        "dpad-up", "dpad-down", "dpad-left", "dpad-right", "guide",
    ];
    if let Some(part) = BUTTONS.get(button) {
        hear(Event::Gamepad(gamepad, GamepadEvent::Button(part, is_down)));
    }
}

#[unsafe(no_mangle)]
extern "C" fn gamepad_axis(gamepad: usize, axis: usize, lean: f32) {
    const AXES: [[&str; 2]; 4] = [
        ["left-stick-left", "left-stick-right"],
        ["left-stick-up", "left-stick-down"],
        ["right-stick-left", "right-stick-right"],
        ["right-stick-up", "right-stick-down"],
    ];
    if let Some(&ends) = AXES.get(axis) {
        hear(Event::Gamepad(gamepad, GamepadEvent::Axis(ends, lean)));
    }
}

#[unsafe(no_mangle)]
extern "C" fn gamepad_gone(gamepad: usize) {
    hear(Event::Gamepad(gamepad, GamepadEvent::Disconnected));
}

#[unsafe(no_mangle)]
extern "C" fn full_screen(is_on: bool) {
    hear(Event::FullScreen(is_on));
}

/// The page may be closed next, with no more warning.
#[unsafe(no_mangle)]
extern "C" fn focus_lost() {
    hear(Event::FocusLost);
    with_tab(Tab::write_saves);
}
