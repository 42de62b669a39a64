//! The window on Windows.
//!
//! A window procedure of ours goes in front of minifb's. It hears every key and click as it comes, and lets
//! Alt+F4 through to the system, which minifb doesn't.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::{mem, ptr};

use image::RgbaImage;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, MONITOR_DEFAULTTOPRIMARY, MONITORINFO, MonitorFromWindow,
};
use windows_sys::Win32::UI::HiDpi::{
    DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2, GetDpiForSystem, SetProcessDpiAwarenessContext,
};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::scan_codes;
use super::system::{self, Heard, NoWindow, Opened, Room, System};
use crate::machine::input::Button;
use crate::player::controls::{Event, Key, MouseButton};

/// Marks the scan codes that a keyboard sends after `0xE0`.
const EXTENDED: u32 = 0x100;

/// The places that differ from the first PC's. Windows has Pause where that had Num Lock.
#[rustfmt::skip]
const LATER_PLACES: [(u32, &str); 19] = [
    (0x045, "pause"), (0x145, "num-lock"), (0x11C, "numpad-enter"), (0x135, "numpad-slash"),
    (0x11D, "right-ctrl"), (0x138, "right-alt"), (0x15B, "left-super"), (0x15C, "right-super"),
    (0x148, "up"), (0x14D, "right"), (0x150, "down"), (0x14B, "left"), (0x15D, "menu"),
    (0x147, "home"), (0x14F, "end"), (0x149, "page-up"), (0x151, "page-down"),
    (0x152, "insert"), (0x153, "delete"),
];

const SHIFT_KEYS: [u32; 2] = [0x2A, 0x36];

// A window procedure is called on its window's thread, with no argument of ours.
thread_local! {
    static HEARD: RefCell<Vec<Heard>> = const { RefCell::new(Vec::new()) };
    static MINIFB_PROCEDURE: Cell<WNDPROC> = const { Cell::new(None) };
    /// The first half of a character that takes two UTF-16 units.
    static HIGH_SURROGATE: Cell<Option<u16>> = const { Cell::new(None) };
}

fn hear(heard: impl Into<Heard>) {
    HEARD.with_borrow_mut(|all| all.push(heard.into()));
}

pub fn has_display() -> bool {
    true
}

/// Without this, Windows stretches the window on a dense display, and blurs its pixels.
pub fn prepare_process() {
    // SAFETY: it takes no pointer that it reads.
    unsafe { SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2) };
}

pub fn open(
    title: &str,
    _class: &str,
    size_for: impl FnOnce(Option<Room>) -> (usize, usize),
) -> Result<Opened, NoWindow> {
    let area = monitor_of(ptr::null_mut()).map(|monitor| monitor.rcWork);
    // SAFETY: it takes no arguments.
    let density = unsafe { GetDpiForSystem() } as f32 / USER_DEFAULT_SCREEN_DPI as f32;
    let room = area.map(size_of_rect).map(|(x, y)| Room { size: (x as usize, y as usize), density });
    let mut window = system::open_minifb(title, size_for(room), false)?;
    // minifb's procedure follows the window's size only after an update.
    window.update();
    let handle: HWND = window.get_window_handle();
    // SAFETY: the window is this thread's, and what it had as its procedure is one.
    unsafe {
        let former = SetWindowLongPtrW(handle, GWLP_WNDPROC, procedure as *const () as _);
        MINIFB_PROCEDURE.set(mem::transmute::<usize, WNDPROC>(former as usize));
        let mut frame = RECT::default();
        // Windows staggers new windows down the screen, whether or not they still fit.
        if let Some(area) = area.filter(|_| GetWindowRect(handle, &mut frame) != 0) {
            let ((width, height), (across, down)) = (size_of_rect(frame), size_of_rect(area));
            let (x, y) = (area.left + (across - width).max(0) / 2, area.top + (down - height).max(0) / 2);
            SetWindowPos(handle, HWND_TOP, x, y, 0, 0, SWP_NOSIZE);
        }
        hear(layout());
        if GetFocus() == handle {
            hear(Event::FocusGained(held_keys()));
        }
    }
    Ok((Box::new(WindowsWindow { handle, former_place: None }), window))
}

fn size_of_rect(rect: RECT) -> (i32, i32) {
    (rect.right - rect.left, rect.bottom - rect.top)
}

/// The monitor that shows most of a window, or else the main one.
fn monitor_of(window: HWND) -> Option<MONITORINFO> {
    let mut about = MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..MONITORINFO::default() };
    // SAFETY: Windows checks the handle, and `about` says how large it is.
    let found = unsafe { GetMonitorInfoW(MonitorFromWindow(window, MONITOR_DEFAULTTOPRIMARY), &mut about) };
    (found != 0).then_some(about)
}

fn move_to(window: HWND, rect: RECT) {
    let (width, height) = size_of_rect(rect);
    // SAFETY: Windows checks the handle.
    unsafe { SetWindowPos(window, HWND_TOP, rect.left, rect.top, width, height, SWP_FRAMECHANGED) };
}

struct WindowsWindow {
    handle: HWND,
    /// Where it was before it filled the screen.
    former_place: Option<WINDOWPLACEMENT>,
}

impl System for WindowsWindow {
    fn listen(&mut self, window: &minifb::Window, heard: &mut Vec<Heard>) {
        heard.append(&mut HEARD.take());
        heard.extend(system::pointer(window));
    }

    fn set_full_screen(&mut self, is_on: bool) -> bool {
        let (window, Some(monitor)) = (self.handle, monitor_of(self.handle)) else { return false };
        let mut place = WINDOWPLACEMENT { length: size_of::<WINDOWPLACEMENT>() as u32, ..Default::default() };
        // SAFETY: Windows checks the handle, and a placement says how large it is.
        unsafe {
            let style = GetWindowLongW(window, GWL_STYLE) as u32;
            if is_on && self.former_place.is_none() && GetWindowPlacement(window, &mut place) != 0 {
                self.former_place = Some(place);
                SetWindowLongW(window, GWL_STYLE, (style & !WS_OVERLAPPEDWINDOW) as i32);
                move_to(window, monitor.rcMonitor);
            } else if let Some(former) = self.former_place.take_if(|_| !is_on) {
                SetWindowLongW(window, GWL_STYLE, (style | WS_OVERLAPPEDWINDOW) as i32);
                SetWindowPlacement(window, &former);
                SetWindowPos(window, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE | SWP_FRAMECHANGED);
            }
        }
        hear(Event::FullScreen(self.former_place.is_some()));
        true
    }

    fn set_icon(&mut self, icon: &RgbaImage) {
        let colours: Vec<u8> = icon.pixels().flat_map(|&image::Rgba([r, g, b, a])| [b, g, r, a]).collect();
        let (mask, width, height) = (vec![0; colours.len()], icon.width() as i32, icon.height() as i32);
        // SAFETY: Windows copies four bytes of colour for each pixel, and less than that of the mask.
        unsafe {
            let icon = CreateIcon(ptr::null_mut(), width, height, 1, 32, mask.as_ptr(), colours.as_ptr());
            for size in [ICON_SMALL, ICON_BIG] {
                SendMessageW(self.handle, WM_SETICON, size as WPARAM, icon as LPARAM);
            }
        }
    }
}

impl Drop for WindowsWindow {
    fn drop(&mut self) {
        let former = MINIFB_PROCEDURE.get().map_or(0, |procedure| procedure as usize);
        // SAFETY: this is the procedure that the window had, and Windows checks the handle.
        unsafe { SetWindowLongPtrW(self.handle, GWLP_WNDPROC, former as _) };
    }
}

unsafe extern "system" fn procedure(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    match message {
        WM_SYSKEYDOWN if first == WPARAM::from(VK_F4) => {
            // SAFETY: the message is passed on as it came.
            return unsafe { DefWindowProcW(window, message, first, second) };
        }
        WM_KEYDOWN | WM_SYSKEYDOWN => hear_key(first, second, true),
        WM_KEYUP | WM_SYSKEYUP => hear_key(first, second, false),
        WM_CHAR | WM_SYSCHAR => {
            hear_text(first as u16);
            // The system would beep at a character that comes with Alt.
            return 0;
        }
        WM_LBUTTONDOWN | WM_LBUTTONUP => {
            click(window, MouseButton::Left, message == WM_LBUTTONDOWN, first, second)
        }
        WM_MBUTTONDOWN | WM_MBUTTONUP => {
            click(window, MouseButton::Middle, message == WM_MBUTTONDOWN, first, second)
        }
        WM_RBUTTONDOWN | WM_RBUTTONUP => {
            click(window, MouseButton::Right, message == WM_RBUTTONDOWN, first, second)
        }
        WM_MOUSEWHEEL => hear(Heard::Scroll(f32::from((first >> 16) as i16) / WHEEL_DELTA as f32)),
        WM_SETFOCUS => hear(Event::FocusGained(held_keys())),
        WM_KILLFOCUS => hear(Event::FocusLost),
        WM_INPUTLANGCHANGE => hear(layout()),
        // SAFETY: this message points to the place that suits the new monitor.
        WM_DPICHANGED => move_to(window, unsafe { *(second as *const RECT) }),
        // Once the player has logged off there is no time to finish the captures, so that starts now.
        WM_DESTROY | WM_QUERYENDSESSION => hear(Heard::Closed),
        _ => {}
    }
    // SAFETY: the message is passed on as it came.
    unsafe { CallWindowProcW(MINIFB_PROCEDURE.get(), window, message, first, second) }
}

fn hear_key(virtual_key: WPARAM, details: LPARAM, down: bool) {
    let code = match (details >> 16) as u32 & (EXTENDED | 0xFF) {
        // The digit row has these virtual keys in every layout. Wine makes up scan codes for some of it.
        _ if let Some(place) = b"1234567890".iter().position(|&it| virtual_key == WPARAM::from(it)) => {
            2 + place as u32
        }
        // On-screen keyboards may give no scan code.
        0 | EXTENDED => scan_code(virtual_key as u32),
        code => code,
    };
    // With both Shift keys held, only the last to go up is told of.
    let codes = if !down && SHIFT_KEYS.contains(&code) { &SHIFT_KEYS[..] } else { &[code] };
    codes.iter().copied().filter_map(key).for_each(|key| hear(Event::Key { key, down }));
}

fn hear_text(unit: u16) {
    if (0xD800..0xDC00).contains(&unit) {
        return HIGH_SURROGATE.set(Some(unit));
    }
    let units = HIGH_SURROGATE.take().into_iter().chain([unit]);
    char::decode_utf16(units).flatten().for_each(|letter| hear(Event::Text(letter)));
}

fn click(window: HWND, button: MouseButton, down: bool, held: WPARAM, place: LPARAM) {
    /// `MK_LBUTTON`, `MK_RBUTTON` and `MK_MBUTTON`.
    const ANY_BUTTON: WPARAM = 0x13;
    hear(Heard::Pointer((place as i16).into(), ((place >> 16) as i16).into()));
    hear(button.moves(down));
    // A button that is let go outside the window is heard of only if the mouse has been captured.
    // SAFETY: Windows checks the handle.
    unsafe {
        if down {
            SetCapture(window);
        } else if held & ANY_BUTTON == 0 {
            ReleaseCapture();
        }
    }
}

fn key(code: u32) -> Option<Key> {
    match LATER_PLACES.iter().find(|pair| pair.0 == code) {
        Some((_, name)) => Button::key(name).map(Key::fixed),
        None if code & EXTENDED != 0 => None,
        None => Key::in_layout(scan_codes::place(code), typed_by(code), || scan_codes::is_latin(typed_by)),
    }
}

/// What a key of the main block types in the active layout, with no modifier held.
fn typed_by(code: u32) -> Option<char> {
    /// Keeps a dead key that is waiting for its letter.
    const CHANGE_NOTHING: u32 = 4;
    if !scan_codes::TYPING_KEYS.contains(&code) {
        return None;
    }
    let (nothing_held, mut units) = ([0; 256], [0; 4]);
    // SAFETY: the keyboard's state is 256 bytes, and Windows writes no more than the buffer's length.
    let count = unsafe {
        let virtual_key = MapVirtualKeyW(code, MAPVK_VSC_TO_VK);
        ToUnicode(virtual_key, code, nothing_held.as_ptr(), units.as_mut_ptr(), 4, CHANGE_NOTHING)
    };
    char::from_u32(units[usize::try_from(count - 1).ok()?.min(3)].into())
}

fn layout() -> Event {
    Event::Layout(scan_codes::TYPING_KEYS.filter_map(key).collect())
}

fn scan_code(virtual_key: u32) -> u32 {
    // SAFETY: it takes no pointers.
    let code = unsafe { MapVirtualKeyW(virtual_key, MAPVK_VK_TO_VSC_EX) };
    // For the arrows and their neighbours, Windows gives the numeric keypad's codes.
    let is_extended = code > 0xFF || (VK_PRIOR..=VK_DELETE).contains(&(virtual_key as u16));
    code & 0xFF | if is_extended { EXTENDED } else { 0 }
}

fn held_keys() -> Vec<Key> {
    // These three stand for either of two keys, which have numbers of their own.
    let virtual_keys = (VK_BACK..0xFF).filter(|it| ![VK_SHIFT, VK_CONTROL, VK_MENU].contains(it));
    // SAFETY: it takes no pointers.
    let held = virtual_keys.filter(|&it| unsafe { GetAsyncKeyState(it.into()) } < 0);
    held.filter_map(|it| key(scan_code(it.into()))).collect()
}
