//! The window on Wayland, where there is no XWayland.
//!
//! A second keyboard and pointer on minifb's connection get the same events as minifb's own, in a queue of
//! ours. minifb keeps the toplevel to itself, so full screen is left to the compositor's own key.
#![allow(unsafe_code)]

use std::env;

use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
use wayland_client::backend::Backend;
use wayland_client::protocol::wl_keyboard::{self, WlKeyboard};
use wayland_client::protocol::wl_output::{self, WlOutput};
use wayland_client::protocol::wl_pointer::{self, Axis, ButtonState, WlPointer};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_seat::{self, Capability, WlSeat};
use wayland_client::{Connection, Dispatch, EventQueue, QueueHandle, WEnum};

use super::super::system::{self, Heard, NoWindow, Opened, Room, System};
use super::wayland_keyboard::Keyboard;
use crate::player::controls::MouseButton;

/// The first version that counts the wheel's steps, and the one that minifb needs.
const SEAT_VERSION: u32 = 5;

/// How far a touchpad scrolls for one step.
const SCROLL_PER_STEP: f64 = 15.0;

/// Wayland doesn't say how much of a display the panels take.
const PANEL_HEIGHT: usize = 32;

/// What a connection has been told.
#[derive(Default)]
struct State {
    seat: Option<WlSeat>,
    devices: Option<Capability>,
    draws_title_bars: bool,
    /// The first display's size in its own pixels, and how many of those make one of a window's.
    output: (Option<(i32, i32)>, i32),
    has_output: bool,
    keyboard: Keyboard,
    /// The wheel's steps have been counted, so the distance that follows says nothing new.
    has_counted_steps: bool,
    heard: Vec<Heard>,
}

impl State {
    fn ask(connection: &Connection) -> Option<(Self, EventQueue<Self>)> {
        let (mut state, mut queue) = (Self::default(), connection.new_event_queue());
        connection.display().get_registry(&queue.handle(), ());
        // The first answer lists the globals, and the second describes those that were bound.
        queue.roundtrip(&mut state).and_then(|_| queue.roundtrip(&mut state)).ok()?;
        Some((state, queue))
    }
}

/// A compositor that minifb can use.
pub struct Compositor(State);

impl Compositor {
    /// minifb would drop the cause of a failure here, and try X11.
    pub fn find() -> Result<Self, NoWindow> {
        let Some((state, _)) = Connection::connect_to_env().ok().as_ref().and_then(State::ask) else {
            let name = env::var(super::WAYLAND_DISPLAY).unwrap_or_default();
            return Err(NoWindow(format!("no compositor answers at WAYLAND_DISPLAY={name}")));
        };
        let devices = state.devices.unwrap_or(Capability::empty());
        let missing = match (devices.contains(Capability::Keyboard), devices.contains(Capability::Pointer)) {
            (true, true) => return Ok(Self(state)),
            (true, false) => "no pointer",
            (false, true) => "no keyboard",
            (false, false) => "no keyboard and no pointer",
        };
        Err(NoWindow(format!("the Wayland seat has {missing}; plug one in, or turn on XWayland")))
    }

    pub fn open(
        self,
        title: &str,
        class: &str,
        size_for: impl FnOnce(Option<Room>) -> (usize, usize),
    ) -> Result<Opened, NoWindow> {
        let (size, scale) = self.0.output;
        let side = |pixels: i32| (pixels / scale.max(1)).max(0) as usize;
        let size = size.map(|(width, height)| (side(width), side(height).saturating_sub(PANEL_HEIGHT)));
        let size = size_for(size.map(|size| Room { size, density: 1.0 }));
        // minifb takes the app id from the first title, and prints a warning if it asks for a frame in vain.
        let mut window = system::open_minifb(class, size, !self.0.draws_title_bars)?;
        window.set_title(title);
        let ours = WaylandWindow::join(&window).ok_or_else(|| NoWindow("the compositor has gone".into()))?;
        Ok((Box::new(ours), window))
    }
}

struct WaylandWindow {
    state: State,
    queue: EventQueue<State>,
}

impl WaylandWindow {
    fn join(window: &minifb::Window) -> Option<Self> {
        let RawDisplayHandle::Wayland(handle) = window.display_handle().ok()?.as_raw() else { return None };
        // SAFETY: a `System` is dropped before its window, which owns the display.
        let backend = unsafe { Backend::from_foreign_display(handle.display.as_ptr().cast()) };
        let (state, queue) = State::ask(&Connection::from_backend(backend))?;
        let seat = state.seat.as_ref()?;
        seat.get_keyboard(&queue.handle(), ());
        seat.get_pointer(&queue.handle(), ());
        Some(Self { state, queue })
    }
}

impl System for WaylandWindow {
    /// minifb's update has read the socket, and closes the window if that fails.
    fn listen(&mut self, _: &minifb::Window, heard: &mut Vec<Heard>) {
        let _ = self.queue.dispatch_pending(&mut self.state);
        heard.append(&mut self.state.heard);
        self.state.keyboard.repeat(heard);
    }

    fn set_full_screen(&mut self, _: bool) -> bool {
        false
    }
}

impl Dispatch<WlRegistry, ()> for State {
    fn event(
        state: &mut Self,
        registry: &WlRegistry,
        event: wl_registry::Event,
        (): &(),
        _: &Connection,
        queue: &QueueHandle<Self>,
    ) {
        let wl_registry::Event::Global { name, interface, version } = event else { return };
        match interface.as_str() {
            "wl_seat" if state.seat.is_none() && version >= SEAT_VERSION => {
                state.seat = Some(registry.bind(name, SEAT_VERSION, queue, ()));
            }
            "wl_output" if !state.has_output => {
                registry.bind::<WlOutput, _, _>(name, version.min(2), queue, ());
                state.has_output = true;
            }
            "zxdg_decoration_manager_v1" => state.draws_title_bars = true,
            _ => {}
        }
    }
}

/// Passes an interface's events to a method.
macro_rules! dispatch {
    ($interface:ty, $method:ident) => {
        impl Dispatch<$interface, ()> for State {
            fn event(
                state: &mut Self,
                _: &$interface,
                event: <$interface as wayland_client::Proxy>::Event,
                (): &(),
                _: &Connection,
                _: &QueueHandle<Self>,
            ) {
                state.$method(event);
            }
        }
    };
}

dispatch!(WlSeat, hear_seat);
dispatch!(WlOutput, hear_output);
dispatch!(WlKeyboard, hear_keyboard);
dispatch!(WlPointer, hear_pointer);

impl State {
    fn hear_seat(&mut self, event: wl_seat::Event) {
        if let wl_seat::Event::Capabilities { capabilities } = event {
            self.devices = capabilities.into_result().ok();
        }
    }

    fn hear_output(&mut self, event: wl_output::Event) {
        match event {
            wl_output::Event::Mode { flags: WEnum::Value(flags), width, height, .. }
                if flags.contains(wl_output::Mode::Current) =>
            {
                self.output.0 = Some((width, height));
            }
            wl_output::Event::Scale { factor } => self.output.1 = factor,
            _ => {}
        }
    }

    fn hear_keyboard(&mut self, event: wl_keyboard::Event) {
        self.keyboard.hear(event, &mut self.heard);
    }

    fn hear_pointer(&mut self, event: wl_pointer::Event) {
        use wl_pointer::Event::{AxisDiscrete, Button, Enter, Frame, Motion};
        const VERTICAL: WEnum<Axis> = WEnum::Value(Axis::VerticalScroll);
        match event {
            Enter { surface_x: x, surface_y: y, .. } | Motion { surface_x: x, surface_y: y, .. } => {
                self.heard.push(Heard::Pointer(x as f32, y as f32));
            }
            Button { button, state, .. } => {
                // The kernel's `BTN_LEFT`, `BTN_RIGHT` and `BTN_MIDDLE`.
                let button = match button {
                    0x110 => MouseButton::Left,
                    0x111 => MouseButton::Right,
                    0x112 => MouseButton::Middle,
                    _ => return,
                };
                self.heard.push(button.moves(state == WEnum::Value(ButtonState::Pressed)).into());
            }
            // Compositors differ in how far a step goes, so steps are counted where they are given.
            AxisDiscrete { axis: VERTICAL, discrete } => {
                self.heard.push(Heard::Scroll(-(discrete as f32)));
                self.has_counted_steps = true;
            }
            wl_pointer::Event::Axis { axis: VERTICAL, value, .. } if !self.has_counted_steps => {
                self.heard.push(Heard::Scroll((-value / SCROLL_PER_STEP) as f32));
            }
            Frame => self.has_counted_steps = false,
            _ => {}
        }
    }
}
