//! What minifb leaves undone on X11. It keeps only the last state of each mouse button, which loses the
//! instant clicks of touch screens and remote desktops, and it doesn't say whose window this is.
#![allow(unsafe_code)]

use std::ffi::{c_long, c_uint};
use std::{mem, ptr};

use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::xlib::{self, Display, XClassHint, XEvent, XWindowAttributes, Xlib};

const BUTTON_EVENTS: c_long = xlib::ButtonPressMask | xlib::ButtonReleaseMask;

pub struct Click {
    /// From 1: left, middle, right, then the wheel's steps away from the player and towards.
    pub button: c_uint,
    pub is_down: bool,
    pub place: (f32, f32),
}

/// A second connection to the server, which hears the window's mouse buttons in minifb's place.
pub struct Clicks {
    xlib: Box<Xlib>,
    connection: *mut Display,
}

impl Clicks {
    /// Also gives the window the class that matches it with `xfvm.desktop`. `None` if it is not on X11.
    pub fn take_over(window: &minifb::Window) -> Option<Self> {
        let handles = (window.display_handle().ok()?.as_raw(), window.window_handle().ok()?.as_raw());
        let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(handle)) = handles else { return None };
        let (theirs, id) = (display.display?.as_ptr().cast::<Display>(), handle.window);
        let xlib = Box::new(Xlib::open().ok()?);
        let name = c"xfvm".as_ptr().cast_mut();
        // SAFETY: `theirs` and `id` are good while `window` is borrowed, and `connection` is checked for
        // null. Xlib only reads `name`, and the attributes are numbers and pointers, for which zeroes will do.
        unsafe {
            (xlib.XSetClassHint)(theirs, id, &mut XClassHint { res_name: name, res_class: name });
            let mut attributes: XWindowAttributes = mem::zeroed();
            if (xlib.XGetWindowAttributes)(theirs, id, &mut attributes) == 0 {
                return None;
            }
            let connection = ptr::NonNull::new((xlib.XOpenDisplay)(ptr::null()))?.as_ptr();
            // Only one connection may listen for a window's buttons, so minifb's must have let go first.
            (xlib.XSelectInput)(theirs, id, attributes.your_event_mask & !BUTTON_EVENTS);
            (xlib.XSync)(theirs, xlib::False);
            (xlib.XSelectInput)(connection, id, BUTTON_EVENTS);
            (xlib.XSync)(connection, xlib::False);
            Some(Self { xlib, connection })
        }
    }

    /// The oldest press or release that has not been taken.
    pub fn take(&mut self) -> Option<Click> {
        // SAFETY: the connection is open until `drop`, and an event of these types is a button event.
        let event = unsafe {
            loop {
                if (self.xlib.XPending)(self.connection) == 0 {
                    return None;
                }
                let mut event = XEvent { pad: [0; 24] };
                (self.xlib.XNextEvent)(self.connection, &mut event);
                if matches!(event.get_type(), xlib::ButtonPress | xlib::ButtonRelease) {
                    break event.button;
                }
            }
        };
        let (is_down, place) = (event.type_ == xlib::ButtonPress, (event.x as f32, event.y as f32));
        Some(Click { button: event.button, is_down, place })
    }
}

impl Drop for Clicks {
    fn drop(&mut self) {
        // SAFETY: `take_over` opened it, and nothing uses it after this.
        unsafe { (self.xlib.XCloseDisplay)(self.connection) };
    }
}
