//! The readers of what isn't code: MML, input scripts, saves and small text files.

use std::sync::LazyLock;

use super::Verdict;
use super::checksums::with_right_ending;
use super::imports::import;
use super::programs::play;
use crate::cart::AssetKind;
use crate::lang::text;
use crate::machine::memory::Memory;
use crate::machine::sound::{Chip, Ending, SAMPLES_PER_FRAME};
use crate::machine::{Devices, Machine};
use crate::player::controls::{Bindings, Device, file_edits};
use crate::player::saves::format as save_format;
use crate::player::script::{Event, Script};
use crate::player::settings::Settings;
use crate::vm::runtime::saves::SaveData;
use crate::{Button, Cart, Console, Language, Profile};

pub const CART_ID: &str = "game";
const FRAMES: u64 = 20;

/// What is read plays as music, and under it as an effect. A mistake is placed inside the text.
pub fn mml(input: &[u8]) -> Verdict {
    let text = String::from_utf8_lossy(input);
    let mut chip = Chip::default();
    if let Err(error) = chip.music_on(0, &text, Ending::Loop) {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
        return Verdict::Refused;
    }
    assert!(chip.sfx_on(input.len() % 4, &text).is_ok());
    (0..FRAMES).for_each(|_| chip.render_frame(&mut [0; SAMPLES_PER_FRAME]));
    Verdict::Accepted
}

/// What is read is the same once it is written and read again, and the machine takes its input.
pub fn script(input: &[u8]) -> Verdict {
    let Ok(Ok(script)) = text::decode(input).map(|text| Script::parse(&text)) else {
        return Verdict::Refused;
    };
    let written = text::decode(script.to_string().as_bytes());
    assert_eq!(written.map(|text| Script::parse(&text)), Ok(Ok(script.clone())));
    let memory = Memory::new(0, [].into());
    let mut machine = Machine { profile: Profile::default(), memory, devices: Devices::default() };
    for frame in 1..=FRAMES {
        for event in script.events_in(frame) {
            if let Event::Input(change) = event {
                machine.devices.input.apply(change);
            }
        }
        machine.begin_frame();
    }
    Verdict::Accepted
}

/// The input goes to the readers of fonts, palettes, songs, settings and controls.
pub fn text_file(input: &[u8]) -> Verdict {
    let imported = [AssetKind::Font, AssetKind::Palette, AssetKind::Song].map(|kind| import(kind, &[input]));
    let Ok(text) = text::decode(input) else { return Verdict::Refused };
    let settings = Settings::parse(&text);
    assert_eq!(Settings::parse(&settings.to_string()), settings);
    if imported.contains(&Verdict::Accepted) { Verdict::Accepted } else { controls(&text) }
}

/// However a controls file is written, the menu can change it and reset it.
fn controls(text: &str) -> Verdict {
    let Ok(bindings) = Bindings::parse(text) else { return Verdict::Refused };
    bindings.describe(&[]);
    let button = Button::named("a").expect("a pad has it");
    for (device, control) in [(Device::Keyboard, "k"), (Device::Gamepad, "east")] {
        let changed = file_edits::rebind(text, (device, control), button, &[]).expect("it was read above");
        let bindings = Bindings::parse(&changed).unwrap_or_else(|fault| panic!("{fault}: {changed:?}"));
        assert!(bindings.controls_of(device, button, &[]).contains(&control), "{changed:?}");
    }
    let emptied = file_edits::reset(text).expect("it was read above");
    assert_eq!(Bindings::parse(&emptied), Ok(Bindings::default()), "{emptied:?}");
    Verdict::Accepted
}

/// The input is a save file whose checksum may be wrong, or else one saved value.
pub fn saves(input: &[u8]) -> Verdict {
    let Ok(data) = save_format::decode(CART_ID, &with_right_ending(input)) else { return value(input) };
    assert_eq!(save_format::decode(CART_ID, &save_format::encode(CART_ID, &data)).as_ref(), Ok(&data));
    data.values().next().map_or(Verdict::Accepted, |bytes| value(bytes))
}

/// A value that loads can be printed, and saving it again changes nothing more after the first time.
fn value(bytes: &[u8]) -> Verdict {
    /// The number 0 as a key.
    const KEY: [u8; 2] = [3, 0];
    static COPIER: LazyLock<Cart> = LazyLock::new(|| {
        Cart::from_source("1 0 load save  2 1 load save  2 load .", Language::XForth).expect("it builds")
    });
    let mut console = Console::new(&COPIER);
    console.set_saves(SaveData::from([(KEY.into(), bytes.into())]));
    match play(console).as_ref().map(|run| &run.saves[..]) {
        None => Verdict::TimedOut,
        Some([]) => Verdict::Refused,
        Some(copies) => {
            assert!(matches!(copies, [(_, first), (_, second)] if first == second), "{copies:?}");
            Verdict::Accepted
        }
    }
}
