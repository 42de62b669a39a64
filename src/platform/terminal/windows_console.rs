//! The console on Windows, which has to be asked for what a Unix terminal does anyway.
#![allow(unsafe_code)]

use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, CONSOLE_MODE, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT,
    ENABLE_PROCESSED_INPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, GetStdHandle,
    STD_ERROR_HANDLE, STD_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetConsoleMode,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW};

const WHOLE_LINES: CONSOLE_MODE = ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT;

/// False if the stream is not a console.
fn change_mode(stream: STD_HANDLE, change: impl FnOnce(CONSOLE_MODE) -> CONSOLE_MODE) -> bool {
    let mut mode = 0;
    // SAFETY: Windows checks the handle.
    unsafe {
        let handle = GetStdHandle(stream);
        GetConsoleMode(handle, &mut mode) != 0 && SetConsoleMode(handle, change(mode)) != 0
    }
}

fn has_standard_error() -> bool {
    // SAFETY: it takes no pointers.
    !unsafe { GetStdHandle(STD_ERROR_HANDLE) }.is_null()
}

/// Turns on colours and cursor movement. An exported game has no console, so it borrows its shell's.
pub fn prepare() {
    if !has_standard_error() {
        // SAFETY: it takes no pointers.
        unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
    }
    for stream in [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] {
        change_mode(stream, |mode| mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    }
}

/// Ctrl-C still interrupts. False if standard input is not a console.
pub fn read_single_keys() -> bool {
    change_mode(STD_INPUT_HANDLE, |mode| mode & !WHOLE_LINES | ENABLE_PROCESSED_INPUT)
}

pub fn read_whole_lines() {
    change_mode(STD_INPUT_HANDLE, |mode| mode | WHOLE_LINES | ENABLE_PROCESSED_INPUT);
}

/// Shows an error that has nowhere else to go, as when a game was started from Explorer.
pub fn alert_unless_seen(text: &str) {
    let wide = |text: &str| text.encode_utf16().chain([0]).collect::<Vec<u16>>();
    if !has_standard_error() {
        // SAFETY: both texts end with a zero.
        unsafe {
            MessageBoxW(std::ptr::null_mut(), wide(text).as_ptr(), wide("Error").as_ptr(), MB_ICONERROR)
        };
    }
}
