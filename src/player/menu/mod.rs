//! The players' menu: its pages, and where the cursor is. The [frontend](super::frontend) acts on it.

mod layout;
mod view;

use super::controls::{Bindings, Device, Key, Pointer};
use super::settings::{FULL_VOLUME, Settings};
use crate::machine::input::{Button, PADS};
use layout::Spot;
pub use view::View;

/// In the order that a player thinks of them.
const BUTTONS: [&str; 10] = ["Up", "Down", "Left", "Right", "A", "B", "L", "R", "Start", "Select"];

/// What the menu needs to know of the game that is playing.
#[derive(Clone, Default, PartialEq)]
pub struct Game {
    pub title: String,
    /// The entries that it has added with `menu-item`.
    pub items: Vec<String>,
    /// Escape is the cart's, and doesn't open the menu.
    pub has_escape: bool,
    pub exit: Exit,
    /// The function keys that work, with what each does.
    pub keys: Vec<(&'static str, &'static str)>,
}

/// Where a player can go from the game.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Exit {
    /// As on a web page.
    #[default]
    Nowhere,
    Quit,
    Launcher,
    /// The editors are waiting behind the game.
    Editors,
    /// The cart is the editors. They have no menu, which could restart them, and they ask before closing.
    Guarded,
}

/// All that the pages show.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub game: &'a Game,
    pub settings: Settings,
    pub is_full_screen: bool,
    pub bindings: &'a Bindings,
    pub layout: &'a [Key],
}

/// What a press means to the menu.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Up,
    Down,
    Left,
    Right,
    Choose,
    Back,
}

impl Step {
    pub fn of(button: Button) -> Option<Self> {
        Some(match button.on_pad(0).unwrap_or(button).to_string().trim_start_matches("key-") {
            "up" => Self::Up,
            "down" => Self::Down,
            "left" => Self::Left,
            "right" => Self::Right,
            "enter" | "numpad-enter" | "start" => Self::Choose,
            "a" if button.pad().is_some() => Self::Choose,
            "b" if button.pad().is_some() => Self::Back,
            "escape" | "backspace" => Self::Back,
            _ => return None,
        })
    }
}

/// What the player has asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Resume,
    /// One of the game's own entries.
    Item(usize),
    Restart,
    Volume(u8),
    FullScreen,
    Crt,
    ResetControls,
    Exit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Row {
    Does(Choice),
    Opens(Page),
    /// Chooses whose buttons are listed.
    Pad,
    Button(&'static str),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Page {
    #[default]
    Main,
    Controls,
    Keys,
}

#[derive(Default)]
pub struct Menu {
    page: Page,
    cursor: usize,
    /// The pad whose controls are shown, from 0.
    pad: usize,
    /// The button that the next control to be pressed is for.
    pub awaited: Option<Button>,
    /// It is shown until the next step.
    pub problem: Option<String>,
}

impl Menu {
    pub fn step(&mut self, step: Step, facts: Facts) -> Option<Choice> {
        self.problem = None;
        let rows = self.rows(facts.game);
        self.cursor = self.cursor.min(rows.len() - 1);
        match (step, rows[self.cursor]) {
            (Step::Up, _) => self.cursor = (self.cursor + rows.len() - 1) % rows.len(),
            (Step::Down, _) => self.cursor = (self.cursor + 1) % rows.len(),
            (Step::Back, _) if self.page == Page::Main => return Some(Choice::Resume),
            (Step::Back, _) => self.open(Page::Main, facts.game),
            (_, Row::Does(Choice::Volume(_))) => {
                let volume = facts.settings.volume;
                return Some(Choice::Volume(match step {
                    Step::Left => volume.saturating_sub(1),
                    Step::Right => FULL_VOLUME.min(volume + 1),
                    _ => (volume + 1) % (FULL_VOLUME + 1),
                }));
            }
            (_, Row::Pad) => self.pad = (self.pad + if step == Step::Left { PADS - 1 } else { 1 }) % PADS,
            (Step::Choose, Row::Does(choice))
            | (_, Row::Does(choice @ (Choice::FullScreen | Choice::Crt))) => {
                return Some(choice);
            }
            (Step::Choose, Row::Opens(page)) => self.open(page, facts.game),
            (Step::Choose, Row::Button(name)) => self.awaited = self.button(name),
            (Step::Left | Step::Right, _) => {}
        }
        None
    }

    /// A click chooses a row, or turns its value down or up. Beside the page, it goes back.
    pub fn click(&mut self, pointer: Pointer, facts: Facts) -> Option<Choice> {
        if self.awaited.take().is_some() {
            return None;
        }
        let step = match Spot::under(pointer, &self.view(facts)) {
            _ if self.page == Page::Keys => Step::Back,
            Spot::Outside => Step::Back,
            Spot::TitleOrHint => return None,
            Spot::Row { index, is_left_side } => {
                self.cursor = index;
                match self.rows(facts.game)[index] {
                    Row::Pad | Row::Does(Choice::Volume(_)) if is_left_side => Step::Left,
                    Row::Pad | Row::Does(Choice::Volume(_)) => Step::Right,
                    _ => Step::Choose,
                }
            }
        };
        self.step(step, facts)
    }

    /// Going back puts the cursor on the page that was left.
    fn open(&mut self, page: Page, game: &Game) {
        let left = Row::Opens(std::mem::replace(&mut self.page, page));
        let is_going_back = page == Page::Main;
        self.cursor = self.rows(game).iter().position(|&row| is_going_back && row == left).unwrap_or(0);
    }

    fn button(&self, name: &str) -> Option<Button> {
        Button::named(&name.to_lowercase())?.on_pad(self.pad)
    }

    fn rows(&self, game: &Game) -> Vec<Row> {
        let back = Row::Opens(Page::Main);
        match self.page {
            Page::Main => {
                let mut rows = vec![Row::Does(Choice::Resume)];
                rows.extend((0..game.items.len()).map(|index| Row::Does(Choice::Item(index))));
                rows.extend(
                    [Choice::Restart, Choice::Volume(0), Choice::FullScreen, Choice::Crt].map(Row::Does),
                );
                rows.extend([Page::Controls, Page::Keys].map(Row::Opens));
                rows.extend((game.exit != Exit::Nowhere).then_some(Row::Does(Choice::Exit)));
                rows
            }
            Page::Controls => {
                [&BUTTONS.map(Row::Button)[..], &[Row::Pad, Row::Does(Choice::ResetControls), back]].concat()
            }
            Page::Keys => vec![back],
        }
    }

    pub fn view(&self, facts: Facts) -> View {
        let rows = self.rows(facts.game);
        let cursor = self.cursor.min(rows.len() - 1);
        let hint = match (&self.problem, self.awaited, rows[cursor]) {
            (Some(problem), ..) => problem.clone(),
            (_, Some(_), _) => "Escape or the guide button leaves it as it is".into(),
            (.., Row::Pad | Row::Does(Choice::Volume(_))) => "Left and right change it".into(),
            _ => "A or Enter chooses, B or Escape goes back".into(),
        };
        let rows = rows.iter().map(|&row| self.describe(row, facts)).collect();
        match self.page {
            Page::Main => View { title: facts.game.title.clone(), rows, cursor: Some(cursor), hint },
            Page::Controls => View { title: "Controls".into(), rows, cursor: Some(cursor), hint },
            Page::Keys => View { title: "Keys".into(), rows: list_of_keys(facts), cursor: None, hint },
        }
    }

    fn describe(&self, row: Row, facts: Facts) -> (String, String) {
        let switch = |is_on| if is_on { "On" } else { "Off" }.to_owned();
        let (label, value) = match row {
            Row::Does(Choice::Resume) => ("Resume", String::new()),
            Row::Does(Choice::Item(index)) => (facts.game.items[index].as_str(), String::new()),
            Row::Does(Choice::Restart) => ("Restart", String::new()),
            Row::Does(Choice::Volume(_)) => ("Volume", format!("< {} >", facts.settings.volume)),
            Row::Does(Choice::FullScreen) => ("Full screen", switch(facts.is_full_screen)),
            Row::Does(Choice::Crt) => ("CRT look", switch(facts.settings.is_crt)),
            Row::Does(Choice::ResetControls) => ("Reset all controls", String::new()),
            Row::Does(Choice::Exit) if facts.game.exit == Exit::Quit => ("Quit", String::new()),
            Row::Does(Choice::Exit) if facts.game.exit == Exit::Editors => {
                ("Back to the editors", String::new())
            }
            Row::Does(Choice::Exit) => ("Back to the launcher", String::new()),
            Row::Opens(Page::Main) => ("Back", String::new()),
            Row::Opens(Page::Controls) => ("Controls", String::new()),
            Row::Opens(Page::Keys) => ("Keys", String::new()),
            Row::Pad => ("Player", format!("< {} >", self.pad + 1)),
            Row::Button(name) if self.button(name) == self.awaited => {
                (name, "Press a key or a button".into())
            }
            Row::Button(name) => {
                (name, self.button(name).map(|it| controls_of(it, facts)).unwrap_or_default())
            }
        };
        (label.to_owned(), value)
    }
}

/// A button's first key, and its first control on a gamepad.
fn controls_of(button: Button, facts: Facts) -> String {
    let first = |device, button| facts.bindings.controls_of(device, button, facts.layout).first().copied();
    let key = first(Device::Keyboard, button).unwrap_or("-").to_uppercase();
    format!("{key:15} {}", button.on_pad(0).and_then(|button| first(Device::Gamepad, button)).unwrap_or("-"))
}

fn list_of_keys(facts: Facts) -> Vec<(String, String)> {
    let opens = if facts.game.has_escape { "F1" } else { "F1 or Escape" };
    let own = [(opens, "This menu"), ("Start and Select", "This menu"), ("Alt+Enter", "Full screen")];
    let keys = own.iter().chain(&facts.game.keys);
    keys.map(|&(key, does)| (key.to_owned(), does.to_owned())).collect()
}
