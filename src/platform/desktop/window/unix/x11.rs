//! The window on X11.
//!
//! A second connection to the server takes over the keyboard and the mouse buttons from minifb's, and sends
//! only the pixels that have changed. Xlib ends the process when a window or a connection goes without
//! notice, which would lose the captures, so its handlers are replaced by ones that only make a note.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_long, c_ulong, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, mem, ptr, slice};

use image::RgbaImage;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::xlib::{self, Atom, Display, XErrorEvent, XEvent, XImage, XKeyEvent, XWindowAttributes, Xlib};

use super::super::system::{self, Heard, NoWindow, Opened, Room, System};
use super::keysyms::{self, Typist};
use crate::player::controls::{Event, MouseButton};
use crate::player::viewport::Patch;

const TAKEN_OVER: c_long =
    xlib::ButtonPressMask | xlib::ButtonReleaseMask | xlib::KeyPressMask | xlib::KeyReleaseMask;
const SHARED: c_long =
    xlib::FocusChangeMask | xlib::KeymapStateMask | xlib::StructureNotifyMask | xlib::PropertyChangeMask;

/// An event's state has the keyboard's group in two bits from this one.
const GROUP_SHIFT: u32 = 13;
/// `XkbUseCoreKbd`.
const CORE_KEYBOARD: u32 = 0x100;

static IS_CONNECTION_LOST: AtomicBool = AtomicBool::new(false);

pub fn open(
    title: &str,
    class: &str,
    size_for: impl FnOnce(Option<Room>) -> (usize, usize),
) -> Result<Opened, NoWindow> {
    let server = Server::connect()?;
    let window = system::open_minifb(title, size_for(server.room()), false)?;
    let ours = X11Window::take_over(server, &window, class);
    Ok((Box::new(ours.ok_or_else(|| NoWindow("it was gone as soon as it opened".into()))?), window))
}

struct Server {
    xlib: Box<Xlib>,
    display: *mut Display,
    root: xlib::Window,
}

impl Server {
    fn connect() -> Result<Self, NoWindow> {
        /// The only errors to expect are from a window that has been destroyed, which an event tells of.
        unsafe extern "C" fn ignore_error(_: *mut Display, _: *mut XErrorEvent) -> c_int {
            0
        }
        unsafe extern "C" fn note_lost_connection(_: *mut Display) -> c_int {
            IS_CONNECTION_LOST.store(true, Ordering::Relaxed);
            0
        }
        let xlib = Box::new(Xlib::open().map_err(|error| NoWindow(error.to_string()))?);
        // SAFETY: minifb calls `XInitThreads`, which must come before any other call. The handlers call
        // nothing, and the connection is checked for null.
        unsafe {
            (xlib.XInitThreads)();
            let display = (xlib.XOpenDisplay)(ptr::null());
            if display.is_null() {
                let name = env::var(super::X11_DISPLAY).unwrap_or_default();
                return Err(NoWindow(format!("no X server answers at DISPLAY={name}")));
            }
            (xlib.XSetErrorHandler)(Some(ignore_error));
            (xlib.XSetIOErrorHandler)(Some(note_lost_connection));
            outlive_connection(display);
            Ok(Self { root: (xlib.XDefaultRootWindow)(display), xlib, display })
        }
    }

    fn room(&self) -> Option<Room> {
        let screen = self.attributes(self.root)?;
        let size = match self.numbers(self.root, c"_NET_WORKAREA")[..] {
            [_, _, width, height, ..] => (width as usize, height as usize),
            _ => (screen.width as usize, screen.height as usize),
        };
        Some(Room { size, density: 1.0 })
    }

    fn atom(&self, name: &CStr) -> Atom {
        // SAFETY: the connection is open, and Xlib only reads the name.
        unsafe { (self.xlib.XInternAtom)(self.display, name.as_ptr(), xlib::False) }
    }

    fn attributes(&self, window: xlib::Window) -> Option<XWindowAttributes> {
        // SAFETY: the attributes are numbers and pointers, for which zeroes will do.
        unsafe {
            let mut found = mem::zeroed();
            ((self.xlib.XGetWindowAttributes)(self.display, window, &mut found) != 0).then_some(found)
        }
    }

    /// The start of a property that holds 32-bit numbers.
    fn numbers(&self, window: xlib::Window, property: &CStr) -> Vec<c_ulong> {
        let (mut kind, mut format, mut count, mut left, mut data) = (0, 0, 0, 0, ptr::null_mut());
        let (display, property, get) = (self.display, self.atom(property), self.xlib.XGetWindowProperty);
        // SAFETY: Xlib gives `count` longs for a property of this format, and they are ours to free.
        unsafe {
            get(
                display,
                window,
                property,
                0,
                64,
                0,
                0,
                &mut kind,
                &mut format,
                &mut count,
                &mut left,
                &mut data,
            );
            if data.is_null() {
                return Vec::new();
            }
            let count = if format == 32 { count as usize } else { 0 };
            let numbers = slice::from_raw_parts(data.cast::<c_ulong>(), count).to_vec();
            (self.xlib.XFree)(data.cast());
            numbers
        }
    }

    fn next_event(&self) -> Option<XEvent> {
        let mut event = XEvent { pad: [0; 24] };
        // SAFETY: the connection is open, and with an event waiting `XNextEvent` does not block.
        unsafe {
            if (self.xlib.XPending)(self.display) <= 0 {
                return None;
            }
            (self.xlib.XNextEvent)(self.display, &mut event);
        }
        Some(event)
    }

    fn active_group(&self) -> u32 {
        // `XkbStateRec` is smaller than this, and starts with the group.
        let mut state = [0_u32; 16];
        // SAFETY: the connection is open, and the buffer is large enough and aligned.
        unsafe { (self.xlib.XkbGetState)(self.display, CORE_KEYBOARD, state.as_mut_ptr().cast()) };
        state[0].to_ne_bytes()[0].into()
    }

    /// Gives each keycode's keysym in a group, with no modifier held.
    fn plain_keysyms(&self, group: u32) -> impl Fn(u32) -> u32 {
        move |keycode| {
            let (mut used, mut keysym, state) = (0, 0, group << GROUP_SHIFT);
            // SAFETY: the connection is open, and Xlib checks the keycode.
            unsafe {
                (self.xlib.XkbLookupKeySym)(self.display, keycode as u8, state, &mut used, &mut keysym)
            };
            keysym as u32
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // SAFETY: `connect` opened it, and nothing uses it after this.
        unsafe { (self.xlib.XCloseDisplay)(self.display) };
    }
}

/// Has Xlib return from its calls once a connection is lost. That came in Xlib 1.7, and x11-dl lacks it.
///
/// # Safety
/// The connection must be open.
unsafe fn outlive_connection(display: *mut Display) {
    type Handler = extern "C" fn(*mut Display, *mut c_void);
    type Setter = unsafe extern "C" fn(*mut Display, Handler, *mut c_void);
    extern "C" fn carry_on(_: *mut Display, _: *mut c_void) {}
    // SAFETY: Xlib is loaded already, so this runs none of its code and unloads nothing. The signature is
    // the one in `Xlib.h`.
    unsafe {
        let Ok(library) = libloading::Library::new("libX11.so.6") else { return };
        if let Ok(set) = library.get::<Setter>(b"XSetIOErrorExitHandler") {
            set(display, carry_on, ptr::null_mut());
        }
    }
}

struct X11Window {
    server: Server,
    /// minifb's connection, which is open for as long as the window is.
    theirs: *mut Display,
    id: xlib::Window,
    context: xlib::GC,
    depth: i32,
    typist: Typist,
    /// The group that the last [`Event::Layout`] was for, unless the layouts have changed since.
    group: Option<u32>,
    /// The focus has just come, and the next event says which keys are held.
    awaits_keymap: bool,
    /// Where it was before it filled a screen that has no window manager.
    former_place: Option<XWindowAttributes>,
    heard: Vec<Heard>,
}

impl X11Window {
    fn take_over(server: Server, window: &minifb::Window, class: &str) -> Option<Self> {
        let handles = (window.display_handle().ok()?.as_raw(), window.window_handle().ok()?.as_raw());
        let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(handle)) = handles else { return None };
        let (theirs, id) = (display.display?.as_ptr().cast::<Display>(), handle.window);
        let (xlib, ours, class) = (&server.xlib, server.display, CString::new(class).unwrap_or_default());
        let name = class.as_ptr().cast_mut();
        let (mut focus, mut keymap) = (0, [0; 32]);
        // SAFETY: `theirs` and `id` are good while `window` is borrowed, Xlib only reads `name`, and a keymap
        // is 32 bytes.
        let context = unsafe {
            outlive_connection(theirs);
            (xlib.XSetClassHint)(theirs, id, &mut xlib::XClassHint { res_name: name, res_class: name });
            // Only one connection may listen for a window's buttons, so minifb's must have let go first.
            (xlib.XSelectInput)(theirs, id, xlib::StructureNotifyMask);
            (xlib.XSync)(theirs, xlib::False);
            (xlib.XkbSetDetectableAutoRepeat)(ours, xlib::True, ptr::null_mut());
            (xlib.XSelectInput)(ours, id, TAKEN_OVER | SHARED);
            (xlib.XGetInputFocus)(ours, &mut focus, &mut 0);
            (xlib.XQueryKeymap)(ours, keymap.as_mut_ptr());
            (xlib.XCreateGC)(ours, id, 0, ptr::null_mut())
        };
        let mut taken = Self {
            depth: server.attributes(id)?.depth,
            server,
            theirs,
            id,
            context,
            typist: Typist::default(),
            group: None,
            awaits_keymap: false,
            former_place: None,
            heard: Vec::new(),
        };
        taken.use_group(taken.server.active_group());
        if focus == id {
            taken.gain_focus(keymap);
        }
        Some(taken)
    }

    fn hear(&mut self, event: XEvent) {
        let follows_focus = mem::replace(&mut self.awaits_keymap, event.get_type() == xlib::FocusIn);
        match event.get_type() {
            xlib::KeyPress | xlib::KeyRelease => self.hear_key(event.into()),
            xlib::ButtonPress | xlib::ButtonRelease => self.hear_button(event.into()),
            xlib::KeymapNotify if follows_focus => {
                self.gain_focus(xlib::XKeymapEvent::from(event).key_vector)
            }
            xlib::FocusOut => self.heard.push(Event::FocusLost.into()),
            xlib::MappingNotify => {
                // SAFETY: Xlib made the event, for a connection that is open.
                unsafe { (self.server.xlib.XRefreshKeyboardMapping)(&mut event.into()) };
                self.group = None;
            }
            xlib::PropertyNotify => self.hear_property(xlib::XPropertyEvent::from(event).atom),
            xlib::DestroyNotify => self.heard.push(Heard::Closed),
            _ => {}
        }
    }

    fn use_group(&mut self, group: u32) {
        if self.group.replace(group) != Some(group) {
            self.heard.push(keysyms::layout(self.server.plain_keysyms(group)).into());
        }
    }

    fn hear_key(&mut self, mut event: XKeyEvent) {
        let (group, down) = (event.state >> GROUP_SHIFT & 3, event.type_ == xlib::KeyPress);
        self.use_group(group);
        let key = keysyms::key(event.keycode, self.server.plain_keysyms(group));
        self.heard.extend(key.map(|key| Event::Key { key, down }.into()));
        if down && event.state & xlib::ControlMask == 0 {
            let (mut keysym, mut latin_1, look_up) = (0, [0; 8], self.server.xlib.XLookupString);
            // SAFETY: Xlib made the event, and writes no more than the buffer's length.
            unsafe { look_up(&mut event, latin_1.as_mut_ptr(), 8, &mut keysym, ptr::null_mut()) };
            self.heard.extend(self.typist.press(keysym as u32).map(Heard::from));
        }
    }

    fn hear_button(&mut self, event: xlib::XButtonEvent) {
        let down = event.type_ == xlib::ButtonPress;
        self.heard.push(Heard::Pointer(event.x as f32, event.y as f32));
        self.heard.push(match event.button {
            1 => MouseButton::Left.moves(down).into(),
            2 => MouseButton::Middle.moves(down).into(),
            3 => MouseButton::Right.moves(down).into(),
            4 if down => Heard::Scroll(1.0),
            5 if down => Heard::Scroll(-1.0),
            _ => return,
        });
    }

    fn hear_property(&mut self, property: Atom) {
        if property == self.server.atom(c"_NET_WM_STATE") {
            let states = self.server.numbers(self.id, c"_NET_WM_STATE");
            let is_on = states.contains(&self.server.atom(c"_NET_WM_STATE_FULLSCREEN"));
            self.heard.push(Event::FullScreen(is_on).into());
        }
    }

    /// The keymap has a bit for each keycode.
    fn gain_focus(&mut self, keymap: [c_char; 32]) {
        let plain = self.server.plain_keysyms(self.server.active_group());
        let is_held = |keycode: &u32| keymap[*keycode as usize / 8] >> (keycode % 8) & 1 != 0;
        let held = (keysyms::FIRST_KEYCODE..256).filter(is_held).filter_map(|it| keysyms::key(it, &plain));
        self.heard.push(Event::FocusGained(held.collect()).into());
    }

    fn ask_window_manager(&self, is_on: bool) {
        let Server { ref xlib, display, root } = self.server;
        let (state, full_screen) = (c"_NET_WM_STATE", c"_NET_WM_STATE_FULLSCREEN");
        const FROM_AN_APPLICATION: c_long = 1;
        let data = [is_on.into(), self.server.atom(full_screen) as c_long, 0, FROM_AN_APPLICATION, 0];
        let mut message = XEvent::from(xlib::XClientMessageEvent {
            type_: xlib::ClientMessage,
            serial: 0,
            send_event: xlib::True,
            display,
            window: self.id,
            message_type: self.server.atom(state),
            format: 32,
            data: data.into(),
        });
        let listeners = xlib::SubstructureRedirectMask | xlib::SubstructureNotifyMask;
        // SAFETY: the connection is open, and Xlib only reads the message.
        unsafe { (xlib.XSendEvent)(display, root, xlib::False, listeners, &mut message) };
    }
}

impl System for X11Window {
    /// The window manager sends its messages to the connection that made the window.
    fn take_close_request(&mut self) -> bool {
        let (mut event, take) = (XEvent { pad: [0; 24] }, self.server.xlib.XCheckTypedWindowEvent);
        // SAFETY: the connection is open, and only this thread uses it.
        let is_taken = unsafe { take(self.theirs, self.id, xlib::ClientMessage, &mut event) } != 0;
        let protocol = || xlib::XClientMessageEvent::from(event).data.get_long(0) as Atom;
        is_taken && protocol() == self.server.atom(c"WM_DELETE_WINDOW")
    }

    fn listen(&mut self, window: &minifb::Window, heard: &mut Vec<Heard>) {
        while let Some(event) = self.server.next_event() {
            self.hear(event);
        }
        heard.append(&mut self.heard);
        heard.extend(system::pointer(window));
        heard.extend(IS_CONNECTION_LOST.load(Ordering::Relaxed).then_some(Heard::Closed));
    }

    fn present(&mut self, pixels: &[u32], width: usize, patches: &[Patch]) -> bool {
        let Server { ref xlib, display, .. } = self.server;
        let order = if cfg!(target_endian = "little") { xlib::LSBFirst } else { xlib::MSBFirst };
        // SAFETY: the image describes `pixels`, which Xlib only reads, and it cuts each patch to the image.
        // Zeroes will do for the rest of it.
        unsafe {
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
            if self.context.is_null() || (xlib.XInitImage)(&mut image) == 0 {
                return false;
            }
            for Patch { columns, rows } in patches {
                let (x, y) = (columns.start as i32, rows.start as i32);
                let (across, down) = (columns.len() as u32, rows.len() as u32);
                (xlib.XPutImage)(display, self.id, self.context, &mut image, x, y, x, y, across, down);
            }
            // Waiting keeps pictures from piling up in front of a slow server.
            (xlib.XSync)(display, xlib::False);
        }
        true
    }

    fn set_full_screen(&mut self, is_on: bool) -> bool {
        let Some(screen) = self.server.attributes(self.server.root) else { return false };
        if screen.all_event_masks & xlib::SubstructureRedirectMask != 0 {
            self.ask_window_manager(is_on);
            return true;
        }
        // With no window manager, as on a kiosk, the window places itself.
        let former = self.former_place.take();
        if is_on {
            self.former_place = former.or_else(|| self.server.attributes(self.id));
        }
        if let Some(XWindowAttributes { x, y, width, height, .. }) = is_on.then_some(screen).or(former) {
            let Server { ref xlib, display, .. } = self.server;
            // SAFETY: the connection is open.
            unsafe { (xlib.XMoveResizeWindow)(display, self.id, x, y, width as u32, height as u32) };
        }
        self.heard.push(Event::FullScreen(is_on).into());
        true
    }

    fn set_icon(&mut self, icon: &RgbaImage) {
        let colours = icon.pixels().map(|&image::Rgba([r, g, b, a])| u32::from_be_bytes([a, r, g, b]));
        let data: Vec<c_ulong> =
            [icon.width(), icon.height()].into_iter().chain(colours).map(c_ulong::from).collect();
        let (start, count) = (data.as_ptr().cast(), data.len() as c_int);
        let (property, change) = (self.server.atom(c"_NET_WM_ICON"), self.server.xlib.XChangeProperty);
        let (kind, mode) = (xlib::XA_CARDINAL, xlib::PropModeReplace);
        // SAFETY: Xlib takes a 32-bit property as longs, and only reads them.
        unsafe { change(self.server.display, self.id, property, kind, 32, mode, start, count) };
    }
}

impl Drop for X11Window {
    fn drop(&mut self) {
        if !self.context.is_null() {
            // SAFETY: `take_over` made it, and the connection is closed only after this.
            unsafe { (self.server.xlib.XFreeGC)(self.server.display, self.context) };
        }
    }
}
