//! The window on macOS. This is type-checked, and has never been run.
//!
//! minifb gives keys by their places, and AppKit is asked for the rest: minifb's `is_active` is inverted,
//! and its size and mouse are wrong in full screen.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::ffi::{CStr, c_char};
use std::mem;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use minifb::InputCallback;
use objc2::encode::{Encode, Encoding};
use objc2::rc::{Retained, autoreleasepool};
use objc2::runtime::{AnyObject, NSObject};
use objc2::{ClassType, class, define_class, msg_send, sel};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::system::{self, Heard, NoWindow, Opened, Room, System};
use crate::machine::input::Button;
use crate::player::controls::{Event, Key, MouseButton};

/// `NSWindowStyleMaskFullScreen`.
const FULL_SCREEN_STYLE: usize = 1 << 14;
/// `NSWindowCollectionBehaviorFullScreenPrimary`.
const MAY_FILL_SCREEN: usize = 1 << 7;
/// `NSEventTypeKeyDown` and `NSEventTypeKeyUp`.
const KEY_EVENTS: [usize; 2] = [10, 11];
/// `kVK_ANSI_Grave`, which minifb has no key for.
const BACKQUOTE: u16 = 0x32;

static IS_QUITTING: AtomicBool = AtomicBool::new(false);

#[repr(C)]
#[derive(Clone, Copy)]
struct Point(f64, f64);

#[repr(C)]
#[derive(Clone, Copy)]
struct Size(f64, f64);

#[repr(C)]
#[derive(Clone, Copy)]
struct Rect(Point, Size);

// SAFETY: this is the layout of Core Graphics' type.
unsafe impl Encode for Point {
    const ENCODING: Encoding = Encoding::Struct("CGPoint", &[f64::ENCODING, f64::ENCODING]);
}

// SAFETY: this is the layout of Core Graphics' type.
unsafe impl Encode for Size {
    const ENCODING: Encoding = Encoding::Struct("CGSize", &[f64::ENCODING, f64::ENCODING]);
}

// SAFETY: this is the layout of Core Graphics' type.
unsafe impl Encode for Rect {
    const ENCODING: Encoding = Encoding::Struct("CGRect", &[Point::ENCODING, Size::ENCODING]);
}

define_class!(
    // SAFETY: `NSObject` asks nothing of a subclass, and this one has no `Drop`.
    #[unsafe(super(NSObject))]
    struct XfvmDelegate;

    impl XfvmDelegate {
        /// Cmd-Q would end the process at once. It closes the window instead, so that saves are written.
        #[unsafe(method(applicationShouldTerminate:))]
        fn should_terminate(&self, _application: *mut AnyObject) -> usize {
            const CANCEL: usize = 0;
            IS_QUITTING.store(true, Ordering::Relaxed);
            CANCEL
        }
    }
);

pub fn has_display() -> bool {
    true
}

pub fn prepare_process() {}

fn application() -> Retained<AnyObject> {
    // SAFETY: this is the main thread, and the method always gives an object.
    unsafe { msg_send![class!(NSApplication), sharedApplication] }
}

pub fn open(
    title: &str,
    _class: &str,
    size_for: impl FnOnce(Option<Room>) -> (usize, usize),
) -> Result<Opened, NoWindow> {
    let application = application();
    // SAFETY: these are the methods' signatures.
    let room = unsafe {
        let screen: Option<Retained<AnyObject>> = msg_send![class!(NSScreen), mainScreen];
        screen.map(|screen| {
            let Rect(_, Size(width, height)) = msg_send![&screen, visibleFrame];
            Room { size: (width as usize, height as usize), density: 1.0 }
        })
    };
    let mut window = system::open_minifb(title, size_for(room), false)?;
    let keys = Rc::default();
    window.set_input_callback(Box::new(Keyboard { heard: Rc::clone(&keys), is_latin: true }));
    let Ok(RawWindowHandle::AppKit(handle)) = window.window_handle().map(|handle| handle.as_raw()) else {
        return Err(NoWindow("it has no view".into()));
    };
    // SAFETY: the view is minifb's and is in a window, and these are the methods' signatures.
    let ours = unsafe {
        let view: &AnyObject = handle.ns_view.cast().as_ref();
        let frame: Retained<AnyObject> = msg_send![view, window];
        let delegate: Retained<XfvmDelegate> = msg_send![XfvmDelegate::class(), new];
        let () = msg_send![&frame, setCollectionBehavior: MAY_FILL_SCREEN];
        let () = msg_send![&application, setDelegate: &*delegate];
        // The application doesn't keep its delegate alive, and outlasts the window.
        mem::forget(delegate);
        let view = msg_send![view, self];
        MacWindow { frame, view, keys, has_focus: false, is_full_screen: false, buttons: [false; 3] }
    };
    Ok((Box::new(ours), window))
}

struct MacWindow {
    frame: Retained<AnyObject>,
    view: Retained<AnyObject>,
    keys: Rc<RefCell<Vec<Heard>>>,
    has_focus: bool,
    is_full_screen: bool,
    buttons: [bool; 3],
}

impl System for MacWindow {
    fn listen(&mut self, window: &minifb::Window, heard: &mut Vec<Heard>) {
        // SAFETY: these are the methods' signatures.
        let (has_focus, style, Point(x, y), pressed): (bool, usize, Point, usize) = unsafe {
            let in_window: Point = msg_send![&self.frame, mouseLocationOutsideOfEventStream];
            (
                msg_send![&self.frame, isKeyWindow],
                msg_send![&self.frame, styleMask],
                msg_send![&self.view, convertPoint: in_window, fromView: None::<&AnyObject>],
                msg_send![class!(NSEvent), pressedMouseButtons],
            )
        };
        heard.append(&mut self.keys.take());
        if mem::replace(&mut self.has_focus, has_focus) && !has_focus {
            heard.push(Event::FocusLost.into());
        }
        let is_full_screen = style & FULL_SCREEN_STYLE != 0;
        if mem::replace(&mut self.is_full_screen, is_full_screen) != is_full_screen {
            heard.push(Event::FullScreen(is_full_screen).into());
        }
        heard.push(Heard::Pointer(x as f32, self.size(window).1 as f32 - y as f32));
        // minifb never hears the middle button, which is the third bit.
        let buttons = [
            (MouseButton::Left, window.get_mouse_down(minifb::MouseButton::Left)),
            (MouseButton::Right, window.get_mouse_down(minifb::MouseButton::Right)),
            (MouseButton::Middle, has_focus && pressed & 4 != 0),
        ];
        for ((button, down), was_down) in buttons.into_iter().zip(&mut self.buttons) {
            if mem::replace(was_down, down) != down {
                heard.push(button.moves(down).into());
            }
        }
        heard.extend(window.get_scroll_wheel().map(|(_, steps)| Heard::Scroll(steps)));
        heard.extend(IS_QUITTING.load(Ordering::Relaxed).then_some(Heard::Closed));
    }

    fn size(&self, _: &minifb::Window) -> (usize, usize) {
        // SAFETY: this is the method's signature.
        let Rect(_, Size(width, height)) = unsafe { msg_send![&self.view, bounds] };
        (width as usize, height as usize)
    }

    fn set_full_screen(&mut self, is_on: bool) -> bool {
        if is_on != self.is_full_screen {
            // SAFETY: this is the method's signature.
            let () = unsafe { msg_send![&self.frame, toggleFullScreen: None::<&AnyObject>] };
        }
        true
    }
}

/// Hears every key event. Polling minifb's key state instead would miss quick taps.
struct Keyboard {
    heard: Rc<RefCell<Vec<Heard>>>,
    /// Whether the last letter that was pressed was a Latin one.
    is_latin: bool,
}

impl InputCallback for Keyboard {
    fn add_char(&mut self, code: u32) {
        // The arrow and function keys send these private characters.
        let letter = char::from_u32(code).filter(|letter| !('\u{F700}'..='\u{F8FF}').contains(letter));
        self.heard.borrow_mut().extend(letter.map(|letter| Event::Text(letter).into()));
    }

    fn set_key_state(&mut self, key: minifb::Key, down: bool) {
        let (code, typed) = autoreleasepool(|_| key_in_hand()).unwrap_or_default();
        let name = if code == BACKQUOTE { "backquote".into() } else { place_name(key) };
        if let Some(letter) = typed.filter(|typed| typed.is_alphabetic() && name.len() == 1) {
            self.is_latin = letter < '\u{250}';
        }
        let typed = typed.filter(|_| !name.starts_with("numpad"));
        let key = Key::in_layout(Button::key(&name), typed, || self.is_latin);
        self.heard.borrow_mut().extend(key.map(|key| Event::Key { key, down }.into()));
    }
}

/// The code of the key event that AppKit is delivering, and what that key types with no modifier held.
fn key_in_hand() -> Option<(u16, Option<char>)> {
    // SAFETY: these are the methods' signatures, the event is checked to be a key's, and the text is read
    // before its pool is drained.
    unsafe {
        let event: Option<Retained<AnyObject>> = msg_send![&application(), currentEvent];
        let event = event.filter(|event| KEY_EVENTS.contains(&msg_send![event, type]))?;
        // This came with macOS 10.15.
        let can_ask: bool = msg_send![&event, respondsToSelector: sel!(charactersByApplyingModifiers:)];
        let text: Option<Retained<AnyObject>> = match can_ask {
            true => msg_send![&event, charactersByApplyingModifiers: 0_usize],
            false => msg_send![&event, charactersIgnoringModifiers],
        };
        let bytes: Option<*const c_char> = text.as_ref().map(|text| msg_send![text, UTF8String]);
        let text = bytes.filter(|bytes| !bytes.is_null()).map(|it| CStr::from_ptr(it).to_string_lossy());
        Some((msg_send![&event, keyCode], text.and_then(|text| text.chars().next())))
    }
}

/// minifb's `LeftShift`, `Key7` and `NumPad0` are the console's `left-shift`, `7` and `numpad-0`.
fn place_name(key: minifb::Key) -> String {
    let mut name = String::new();
    for letter in format!("{key:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('-');
        }
        name.push(letter.to_ascii_lowercase());
    }
    match name.strip_prefix("num-pad") {
        Some(rest) => format!("numpad-{}", rest.trim_start_matches('-').replace("dot", "period")),
        None => name.trim_start_matches("key").into(),
    }
}
