//! What the console says over the game.

use super::panel::Panel;
use crate::machine::FRAMES_A_SECOND;

/// How long a passing remark stays up.
const REMARK_TICKS: u32 = 3 * FRAMES_A_SECOND;

#[derive(Default)]
pub struct Overlays {
    pub shows_inspector: bool,
    /// Why the game has stopped.
    pub error: Option<String>,
    /// Why the files on disk are not what is running.
    pub mistake: Option<String>,
    /// What a click during a pause has found out.
    pub answer: Option<String>,
    /// With the ticks that it has left.
    remark: Option<(String, u32)>,
    /// What the platform has.
    sent: Vec<Panel>,
}

impl Overlays {
    pub fn remark(&mut self, text: impl Into<String>) {
        self.remark = Some((text.into(), REMARK_TICKS));
    }

    pub fn tick(&mut self) {
        self.remark = self.remark.take().and_then(|(text, left)| Some((text, left.checked_sub(1)?)));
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
        let remark = self.remark.as_ref().map(|(text, _)| text).or(state.as_ref());
        let panels: Vec<Panel> = [
            self.shows_inspector.then(|| Panel::readout(&inspect())),
            self.mistake.as_ref().or(self.error.as_ref()).map(|text| Panel::error(text)),
            self.answer.as_ref().map(|text| Panel::notice(text)),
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
