//! The system's gamepads, through gilrs.

use gilrs::{Axis, EventType, Gilrs, GilrsBuilder};

use crate::player::controls::{Controls, GamepadEvent, Part};

/// The gamepads that are plugged in.
pub struct Gamepads(Gilrs);

impl Gamepads {
    /// Gives `None` where the system has no way to reach gamepads.
    pub fn open(controls: &mut Controls) -> Option<Self> {
        let gilrs = GilrsBuilder::new().with_force_feedback(false).build().ok()?;
        for (id, _) in gilrs.gamepads() {
            controls.gamepad_event(id.into(), GamepadEvent::Connected);
        }
        Some(Self(gilrs))
    }

    pub fn poll(&mut self, controls: &mut Controls) {
        while let Some(event) = self.0.next_event() {
            pass_on(event.id.into(), event.event, controls);
        }
    }
}

fn pass_on(gamepad: usize, event: EventType, controls: &mut Controls) {
    let moved = |button, is_down| button_part(button).map(|part| GamepadEvent::Button(part, is_down));
    let event = match event {
        EventType::Disconnected => Some(GamepadEvent::Disconnected),
        EventType::ButtonPressed(button, _) => moved(button, true),
        EventType::ButtonReleased(button, _) => moved(button, false),
        EventType::AxisChanged(axis, value, _) => {
            axis_parts(axis).map(|ends| GamepadEvent::Axis(ends, value))
        }
        _ => None,
    };
    // Any sign of life earns a gamepad its place.
    controls.gamepad_event(gamepad, event.unwrap_or(GamepadEvent::Connected));
}

fn button_part(button: gilrs::Button) -> Option<Part> {
    use gilrs::Button;
    Some(match button {
        Button::South => "south",
        Button::East => "east",
        Button::West => "west",
        Button::North => "north",
        Button::LeftTrigger => "left-shoulder",
        Button::RightTrigger => "right-shoulder",
        Button::LeftTrigger2 => "left-trigger",
        Button::RightTrigger2 => "right-trigger",
        Button::Select => "select",
        Button::Start => "start",
        Button::LeftThumb => "left-stick-press",
        Button::RightThumb => "right-stick-press",
        Button::DPadUp => "dpad-up",
        Button::DPadRight => "dpad-right",
        Button::DPadDown => "dpad-down",
        Button::DPadLeft => "dpad-left",
        Button::C | Button::Z | Button::Mode | Button::Unknown => return None,
    })
}

/// An axis's negative and positive ends.
fn axis_parts(axis: Axis) -> Option<[Part; 2]> {
    Some(match axis {
        Axis::DPadX => ["dpad-left", "dpad-right"],
        Axis::DPadY => ["dpad-down", "dpad-up"],
        Axis::LeftStickX => ["left-stick-left", "left-stick-right"],
        Axis::LeftStickY => ["left-stick-down", "left-stick-up"],
        Axis::RightStickX => ["right-stick-left", "right-stick-right"],
        Axis::RightStickY => ["right-stick-down", "right-stick-up"],
        Axis::LeftZ | Axis::RightZ | Axis::Unknown => return None,
    })
}

#[cfg(test)]
mod tests {
    use gilrs::Button::{self, *};
    use gilrs::EventType::{Connected, Disconnected};

    use super::*;
    use crate::player::controls::Bindings;
    use crate::player::controls::tests::{changes, key};

    fn press(button: Button) -> EventType {
        EventType::ButtonPressed(button, button.to_nec().unwrap())
    }

    fn release(button: Button) -> EventType {
        EventType::ButtonReleased(button, button.to_nec().unwrap())
    }

    fn lean(axis: Axis, value: f32) -> EventType {
        EventType::AxisChanged(axis, value, South.to_nec().unwrap())
    }

    fn send(controls: &mut Controls, gamepad: usize, events: &[EventType]) -> String {
        events.iter().for_each(|&event| pass_on(gamepad, event, controls));
        changes(controls)
    }

    fn first_pad(events: &[EventType]) -> String {
        send(&mut Controls::new(Bindings::default()), 0, events)
    }

    #[test]
    fn the_default_layout() {
        let buttons = [South, West, North, LeftTrigger, RightTrigger, Select, Start];
        assert_eq!(first_pad(&buttons.map(press)), "+a +b +l +r +select +start");
        assert_eq!(first_pad(&[press(East), press(West), release(East)]), "+b");
    }

    #[test]
    fn buttons_axes_and_the_stick_give_the_same_changes() {
        for (name, button, axes, value) in [
            ("up", DPadUp, [Axis::DPadY, Axis::LeftStickY], 1.0),
            ("down", DPadDown, [Axis::DPadY, Axis::LeftStickY], -1.0),
            ("left", DPadLeft, [Axis::DPadX, Axis::LeftStickX], -1.0),
            ("right", DPadRight, [Axis::DPadX, Axis::LeftStickX], 1.0),
        ] {
            let expected = format!("+{name} -{name}");
            assert_eq!(first_pad(&[press(button), release(button)]), expected);
            for axis in axes {
                assert_eq!(first_pad(&[lean(axis, value), lean(axis, 0.0)]), expected);
            }
        }
    }

    #[test]
    fn a_trembling_stick_does_not_chatter() {
        let leans = [0.3, 0.49, 0.51, 0.45, 0.55, 0.4, -0.9, f32::NAN];
        assert_eq!(first_pad(&leans.map(|value| lean(Axis::LeftStickX, value))), "+right +left -right -left");
    }

    #[test]
    fn pads_come_and_go_and_keep_their_numbers() {
        let controls = &mut Controls::new(Bindings::default());
        let plug_in = [Connected, press(South)];
        let five = [7, 3, 9, 4, 5].map(|gamepad| send(controls, gamepad, &plug_in));
        assert_eq!(five, ["+a", "+p2-a", "+p3-a", "+p4-a", ""]);
        assert_eq!([7, 9].map(|gamepad| send(controls, gamepad, &[Disconnected])), ["-a", "-p3-a"]);
        assert_eq!(send(controls, 3, &[release(South)]), "-p2-a");
        assert_eq!(send(controls, 9, &plug_in), "+p3-a");
        assert_eq!(send(controls, 5, &[press(Start)]), "+start", "a spare pad takes a free number");
    }

    #[test]
    fn the_keyboard_and_the_first_gamepad_share_pad_1() {
        let controls = &mut Controls::new(Bindings::default());
        assert_eq!(send(controls, 0, &[press(South)]), "+a");
        assert_eq!(key(controls, "z", true), "+key-z");
        controls.lose_focus();
        assert_eq!(changes(controls), "-key-z");
        assert_eq!(send(controls, 0, &[Disconnected]), "-a");
    }

    #[test]
    fn a_remapping_applies_to_every_gamepad() {
        let controls = &mut Controls::new(Bindings::parse("[gamepad]\na = 'east'\nb = 'south'").unwrap());
        assert_eq!(send(controls, 0, &[press(East)]), "+a");
        assert_eq!(send(controls, 1, &[press(West), press(South)]), "+p2-b");
    }
}
