//! What minifb leaves undone on X11. It keeps only the last state of each mouse button, which loses the
//! instant clicks of touch screens and remote desktops, it doesn't say whose window this is, and it
//! copies and sends the whole window for any change.
#![allow(unsafe_code)]

use std::ffi::c_long;
use std::{mem, ptr};

use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::xlib::{self, Display, XClassHint, XEvent, XImage, XWindowAttributes, Xlib};

use super::mouse::Click;
use crate::player::viewport::Patch;

const BUTTON_EVENTS: c_long = xlib::ButtonPressMask | xlib::ButtonReleaseMask;

/// A second connection to the server, which hears the mouse buttons and sends the pixels in minifb's place.
pub struct Connection {
    xlib: Box<Xlib>,
    connection: *mut Display,
    window: xlib::Window,
    context: xlib::GC,
    depth: i32,
}

impl Connection {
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
            let context = (xlib.XCreateGC)(connection, id, 0, ptr::null_mut());
            Some(Self { xlib, connection, window: id, context, depth: attributes.depth })
        }
    }

    /// Sends parts of rows of `0xRRGGBB` to the same places in the window. False if that can't be done.
    pub fn send(&mut self, pixels: &[u32], width: usize, patches: &[Patch]) -> bool {
        // SAFETY: the image describes `pixels`, which Xlib only reads, and it cuts each patch to the image.
        // Zeroes will do for the rest of it. The window is open for as long as this is used.
        unsafe {
            let order = if cfg!(target_endian = "little") { xlib::LSBFirst } else { xlib::MSBFirst };
            let mut image = XImage {
                width: width as i32,
                height: (pixels.len() / width) as i32,
                format: xlib::ZPixmap,
                data: pixels.as_ptr().cast_mut().cast(),
                byte_order: order,
                bitmap_unit: 32,
                bitmap_bit_order: order,
                bitmap_pad: 32,
                depth: self.depth,
                bits_per_pixel: 32,
                ..mem::zeroed()
            };
            if self.context.is_null() || (self.xlib.XInitImage)(&mut image) == 0 {
                return false;
            }
            for Patch { columns, rows } in patches {
                let (x, y, across, down) =
                    (columns.start as i32, rows.start as i32, columns.len() as u32, rows.len() as u32);
                (self.xlib.XPutImage)(
                    self.connection,
                    self.window,
                    self.context,
                    &mut image,
                    x,
                    y,
                    x,
                    y,
                    across,
                    down,
                );
            }
            // Nothing may still be on its way when minifb closes the window.
            (self.xlib.XSync)(self.connection, xlib::False);
        }
        true
    }

    /// The oldest press or release that has not been taken.
    pub fn take_click(&mut self) -> Option<Click> {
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

impl Drop for Connection {
    fn drop(&mut self) {
        // SAFETY: `take_over` made both, and nothing uses them after this.
        unsafe {
            if !self.context.is_null() {
                (self.xlib.XFreeGC)(self.connection, self.context);
            }
            (self.xlib.XCloseDisplay)(self.connection);
        }
    }
}
