//! What the console says over the game.

use std::time::{Duration, Instant};

use super::main_context::Origin;
use crate::player::controls::Bindings;
use crate::player::function_keys::{self, WAY_BACK};
use crate::player::panel::Panel;

/// How long a passing remark stays up.
const REMARK_TIME: Duration = Duration::from_secs(3);

#[derive(Default)]
pub struct Overlays {
    help: String,
    pub shows_help: bool,
    pub shows_inspector: bool,
    /// Why the game has stopped.
    pub error: Option<String>,
    /// Why the files on disk are not what is running.
    pub mistake: Option<String>,
    remark: Option<(String, Instant)>,
    /// What the window has.
    sent: Vec<Panel>,
}

impl Overlays {
    pub fn new(origin: Origin) -> Self {
        // The window's thread reports a controls file that can't be read.
        let pad = Bindings::load().unwrap_or_default().describe();
        let mut overlays = Self { help: format!("{}\n\n{pad}", function_keys::list()), ..Self::default() };
        if origin == Origin::Launcher {
            overlays.help += &format!("\n\n{WAY_BACK}");
            overlays.remark(format!("{pad}\n{WAY_BACK}"));
        }
        overlays
    }

    pub fn remark(&mut self, text: impl Into<String>) {
        self.remark = Some((text.into(), Instant::now()));
    }

    pub fn forget_remark(&mut self) {
        self.remark = None;
    }

    /// The panels to show, if they have changed. `state` is shown when there is nothing newer to say.
    pub fn take_changed(
        &mut self,
        state: Option<String>,
        inspect: impl FnOnce() -> String,
    ) -> Option<Vec<Panel>> {
        self.remark.take_if(|(_, since)| since.elapsed() > REMARK_TIME);
        let remark = self.remark.as_ref().map(|(text, _)| text).or(state.as_ref());
        let panels: Vec<Panel> = [
            self.shows_help.then(|| Panel::information(&self.help)),
            (self.shows_inspector && !self.shows_help).then(|| Panel::readout(&inspect())),
            self.mistake.as_ref().or(self.error.as_ref()).map(|text| Panel::error(text)),
            remark.map(|text| Panel::notice(text)),
        ]
        .into_iter()
        .flatten()
        .collect();
        (panels != self.sent).then(|| {
            self.sent.clone_from(&panels);
            panels
        })
    }
}
