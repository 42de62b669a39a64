//! Pressing random buttons, in search of an error.

use std::path::Path;

use super::Runner;
use super::words::TestHost;
use crate::lang::build::Choices;
use crate::machine::random::Random;
use crate::platform::files;
use crate::player::script::{Event, Script};
use crate::{Button, Cart, Change, Console, Error, Profile, Status};

/// The monkey changes its pace this often, so that it both mashes buttons and walks a long way.
const FRAMES_A_MOOD: u64 = 300;
/// For each mood, the frames that a button stays as it is, on average.
const PACES: [u64; 3] = [4, 16, 64];
/// Start and select often pause a game, so they are pressed this many times less.
const MENU_RARITY: u64 = 8;

struct Monkey {
    random: Random,
    pace: u64,
    /// Each button of the first two pads, and whether it is held.
    buttons: Vec<(Button, bool)>,
}

impl Monkey {
    fn new(seed: u64, profile: Profile) -> Self {
        let buttons =
            Button::all().filter(|button| matches!(button.pad(), Some(0 | 1)) && button.exists_in(profile));
        // The game's generator starts from the same seed, and the two should have nothing in common.
        Self {
            random: Random::new(!seed),
            pace: PACES[0],
            buttons: buttons.map(|button| (button, false)).collect(),
        }
    }

    fn changes(&mut self, frame: u64) -> Vec<Change> {
        if frame.is_multiple_of(FRAMES_A_MOOD) {
            self.pace = PACES[self.random.bits() as usize % PACES.len()];
        }
        let mut changes = Vec::new();
        for (button, is_held) in &mut self.buttons {
            let is_menu = ["start", "select"].map(Button::named).contains(&button.on_pad(0));
            let wait = if is_menu && !*is_held { self.pace * MENU_RARITY } else { self.pace };
            if self.random.bits().is_multiple_of(wait) {
                *is_held = !*is_held;
                changes.push(if *is_held { Change::Down(*button) } else { Change::Up(*button) });
            }
        }
        changes
    }
}

/// What the monkey did, worked out again from its seed so that a long run needs no more memory.
fn recording(cart: &Cart, seed: u64, last_frame: u64) -> Script {
    let (mut monkey, mut script) = (Monkey::new(seed, cart.profile()), Script::default());
    (script.cart, script.seed, script.last_frame) = (Some(cart.checksum()), Some(seed), Some(last_frame));
    for frame in 1..=last_frame {
        monkey.changes(frame).into_iter().for_each(|change| script.push(frame, Event::Input(change)));
    }
    script
}

/// The flags that make the same choices, each after a space.
fn flags(choices: Choices) -> String {
    let language = choices.language.map(|language| format!(" --lang {}", language.name()));
    language.into_iter().chain(choices.profile.map(|profile| format!(" --profile {profile}"))).collect()
}

/// Plays one game and reports how it went. After an error, the recording is left beside the game.
pub fn play(runner: &mut Runner, cart: &Cart, path: &Path, frames: u64) -> Result<(), Error> {
    let (settings, label) = (runner.plan.settings, format!("{}: monkey", path.display()));
    let mut console = Console::with_host(cart, settings, Box::new(TestHost::default()));
    let mut monkey = Monkey::new(settings.seed, cart.profile());
    let mut outcome = Ok(Status::Running);
    runner.report.begin(&label);
    while outcome == Ok(Status::Running) && console.frame() < frames {
        let frame = console.frame() + 1;
        monkey.changes(frame).into_iter().for_each(|change| console.apply(change));
        outcome = runner.watch.during(frame, console.interrupt(), || console.step());
        runner.check_interrupt()?;
        runner.report.advance(frame, frames);
    }
    if let Err(error) = &mut outcome {
        let recording = recording(cart, settings.seed, console.frame());
        let saved = path.with_extension(format!("monkey-{}.txt", settings.seed));
        error.0.notes.push(match files::write(&saved, recording.to_string().as_bytes()) {
            Ok(()) => format!(
                "in frame {}; to see it: xfvm run {}{} --input {}",
                console.frame(),
                path.display(),
                flags(runner.plan.choices),
                saved.display()
            ),
            Err(why) => format!("in frame {}; can't write {}: {why}", console.frame(), saved.display()),
        });
    }
    runner.report.add(&label, console.frame(), &outcome.map(drop))
}
