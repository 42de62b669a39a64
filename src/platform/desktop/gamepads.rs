//! The system's gamepads, through gilrs.

use gilrs::{Axis, Button, EventType, Gilrs, GilrsBuilder};

use crate::player::controls::{Event, GamepadEvent, Part};

/// The d-pad's opposite directions, with the one at an axis's low end first.
const DPAD_AXES: [[Button; 2]; 2] =
    [[Button::DPadLeft, Button::DPadRight], [Button::DPadUp, Button::DPadDown]];

/// The gamepads that are plugged in.
pub struct Gamepads(Gilrs);

impl Gamepads {
    /// Gives `None` where the system has no way to reach gamepads.
    pub fn open() -> Option<Self> {
        let mut gilrs = GilrsBuilder::new().with_force_feedback(false).build().ok()?;
        for id in gilrs.gamepads().map(|(id, _)| id).collect::<Vec<_>>() {
            gilrs.insert_event(gilrs::Event::new(id, EventType::Connected));
        }
        Some(Self(gilrs))
    }

    pub fn next_event(&mut self) -> Option<Event> {
        let gilrs::Event { id, event, .. } = self.0.next_event()?;
        let is_mapped = |button| self.0.gamepad(id).button_code(button).is_some();
        Some(Event::Gamepad(id.into(), translate(event, is_mapped)))
    }
}

/// Most retro pads have a d-pad on two axes, which their mappings give in halves, as in `dpup:-a1`. gilrs
/// keeps only one half, and makes the whole axis that direction's button, with a value from 0 to 1. So a
/// direction whose opposite has no mapping is read as the axis that it is.
fn translate(event: EventType, is_mapped: impl Fn(Button) -> bool) -> GamepadEvent {
    let whole_axis = |button| {
        let [low, high] = DPAD_AXES.into_iter().find(|ends| ends.contains(&button))?;
        (is_mapped(low) != is_mapped(high)).then_some([button_part(low)?, button_part(high)?])
    };
    let moved = |button, is_down| {
        let part = button_part(button).filter(|_| whole_axis(button).is_none())?;
        Some(GamepadEvent::Button(part, is_down))
    };
    let event = match event {
        EventType::Disconnected => Some(GamepadEvent::Disconnected),
        EventType::ButtonPressed(button, _) => moved(button, true),
        EventType::ButtonReleased(button, _) => moved(button, false),
        EventType::ButtonChanged(button, value, _) => {
            whole_axis(button).map(|ends| GamepadEvent::Axis(ends, value * 2.0 - 1.0))
        }
        EventType::AxisChanged(axis, value, _) => {
            axis_parts(axis).map(|ends| GamepadEvent::Axis(ends, value))
        }
        _ => None,
    };
    // Any sign of life earns a gamepad its place.
    event.unwrap_or(GamepadEvent::Connected)
}

fn button_part(button: Button) -> Option<Part> {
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
        Button::Mode => "guide",
        Button::C | Button::Z | Button::Unknown => return None,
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
    use gilrs::Button::*;
    use gilrs::EventType::{Connected, Disconnected};

    use super::*;
    use crate::player::frontend::Frontend;
    use crate::player::frontend::tests::{self as front, frontend, keys};

    fn press(button: Button) -> EventType {
        EventType::ButtonPressed(button, button.to_nec().unwrap())
    }

    fn release(button: Button) -> EventType {
        EventType::ButtonReleased(button, button.to_nec().unwrap())
    }

    fn lean(axis: Axis, value: f32) -> EventType {
        EventType::AxisChanged(axis, value, South.to_nec().unwrap())
    }

    fn send(controls: &mut Frontend, gamepad: usize, events: &[EventType]) -> String {
        front::send(controls, events.iter().map(|&it| Event::Gamepad(gamepad, translate(it, |_| true))))
    }

    fn first_pad(events: &[EventType]) -> String {
        send(&mut frontend(""), 0, events)
    }

    #[test]
    fn the_default_layout() {
        let buttons = [South, West, North, LeftTrigger, RightTrigger, Select];
        assert_eq!(first_pad(&buttons.map(press)), "+a +b +l +r +select");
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
    fn a_dpad_that_is_mapped_in_half_axes_has_all_four_directions() {
        for (kept, expected) in [(DPadUp, "+up -up +down -down"), (DPadRight, "+left -left +right -right")] {
            let at = |value| EventType::ButtonChanged(kept, value, South.to_nec().unwrap());
            // gilrs takes the high end for a press of the direction that it has kept.
            let events = [at(0.498), at(0.0), at(0.498), press(kept), at(1.0), release(kept), at(0.498)];
            let events = events.map(|event| Event::Gamepad(0, translate(event, |button| button == kept)));
            assert_eq!(front::send(&mut frontend(""), events), expected);
        }
    }

    #[test]
    fn a_trembling_stick_does_not_chatter() {
        let leans = [0.3, 0.49, 0.51, 0.45, 0.55, 0.4, -0.9, f32::NAN];
        assert_eq!(first_pad(&leans.map(|value| lean(Axis::LeftStickX, value))), "+right +left -right -left");
    }

    #[test]
    fn pads_come_and_go_and_keep_their_numbers() {
        let controls = &mut frontend("");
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
        let controls = &mut frontend("");
        assert_eq!(send(controls, 0, &[press(South)]), "+a");
        assert_eq!(keys(controls, "+z"), "+key-z");
        assert_eq!(front::send(controls, [Event::FocusLost]), "-key-z");
        assert_eq!(send(controls, 0, &[Disconnected]), "-a");
    }

    #[test]
    fn a_remapping_applies_to_every_gamepad() {
        let controls = &mut frontend("[gamepad]\na = 'east'\nb = 'south'");
        assert_eq!(send(controls, 0, &[press(East)]), "+a");
        assert_eq!(send(controls, 1, &[press(West), press(South)]), "+p2-b");
    }
}
