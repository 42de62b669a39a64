//! What players and tools set and read between frames. They reach the VM in no other way.

use super::Console;
use crate::lang::prompt::Prompt;
use crate::machine::input::Button;
use crate::vm::engine::interrupt::Interrupt;
use crate::vm::runtime::host::Host;
use crate::vm::runtime::jobs::Delivery;
use crate::vm::runtime::saves::{SaveData, Saves};
use crate::vm::runtime::typing::Keyboard;

/// Keys of the saves, each with its new value, or `None` if it was removed.
pub(crate) type SaveChanges = Vec<(Vec<u8>, Option<Vec<u8>>)>;

impl Console {
    /// Stops the program, from this thread or another.
    pub(crate) fn interrupt(&self) -> Interrupt {
        self.vm.interrupt.clone()
    }

    pub(crate) fn host(&mut self) -> &mut dyn Host {
        self.vm.host.as_mut()
    }

    pub(crate) fn show_screen(&mut self) {
        self.vm.show_screen();
    }

    /// The entries that the program has added to the players' menu.
    pub(crate) fn menu_items(&self) -> Vec<String> {
        self.vm.state.held.menu.texts().map(str::to_owned).collect()
    }

    pub(crate) fn is_shown(&self) -> bool {
        self.vm.state.frames.is_shown
    }

    /// Has text be left out of all that is drawn from now on.
    pub(crate) fn hide_text(&mut self) {
        self.vm.machine.devices.drawing.hides_text = true;
    }

    pub(crate) fn is_sounding(&self) -> bool {
        self.vm.machine.devices.sound.is_playing()
    }

    pub(crate) fn set_keyboard(&mut self, keyboard: Keyboard) {
        self.vm.state.typing.keyboard = keyboard;
    }

    /// Whether the next frame will find a button down.
    pub(crate) fn is_down(&self, button: Button) -> bool {
        self.vm.machine.devices.input.is_down(button)
    }

    /// Whether the last frame found a button down.
    pub(crate) fn was_held(&self, button: Button) -> bool {
        self.vm.machine.devices.input.held(button)
    }

    pub(crate) fn mouse(&self) -> (i16, i16) {
        self.vm.machine.devices.input.mouse()
    }

    pub(crate) fn saves(&self) -> &SaveData {
        self.vm.state.saves.all()
    }

    /// Replaces the saves, and forgets any changes that have not been taken.
    pub(crate) fn set_saves(&mut self, saves: SaveData) {
        self.vm.state.saves = Saves::new(saves);
    }

    pub(crate) fn take_save_changes(&mut self) -> SaveChanges {
        self.vm.state.saves.take_changes()
    }

    pub(crate) fn job_delivery(&mut self) -> &mut Delivery {
        &mut self.vm.jobs.delivery
    }

    /// The number of each job that has been delivered since the last call, with its frame.
    pub(crate) fn take_delivered_jobs(&mut self) -> Vec<(u64, u64)> {
        std::mem::take(&mut self.vm.jobs.deliveries)
    }

    /// A count that changes whenever a word is defined.
    pub(crate) fn definitions(&self) -> u64 {
        self.vm.definitions()
    }

    /// The names that the prompt can complete.
    pub(crate) fn names(&self, prompt: &dyn Prompt) -> Vec<String> {
        prompt.names(&self.vm)
    }

    /// The bytes in use: in variables and reserved memory, and on the heap.
    pub(crate) fn bytes_used(&self) -> (usize, usize) {
        (self.vm.memory_used(), self.vm.heap.used())
    }

    pub(crate) fn number_in(&mut self, variable: &str) -> Option<f64> {
        self.vm.variable_named(variable)?.as_number()
    }

    pub(crate) fn length_of_list_in(&mut self, variable: &str) -> Option<usize> {
        let list = self.vm.variable_named(variable)?.as_block()?;
        Some(self.vm.heap.items(list).len())
    }
}
