//! What a program has done so far, apart from its memory. A snapshot copies this whole.

use super::debugging::inspect::RawVariable;
use super::debugging::probes::Position;
use super::game_loop::Frames;
use super::menu_items::MenuItems;
use super::saves::Saves;
use super::tasks::Tasks;
use super::typing::Typing;
use super::{jobs, reload, top_level};
use crate::cart::Place;
use crate::vm::compile::routine::FunctionId;
use crate::vm::compile::shortcuts::Executed;
use crate::vm::data::fault::Fault;
use crate::vm::data::value::Value;
use crate::vm::engine::strand::Strand;

/// Anything that has to go back when a game is rewound belongs here.
#[derive(Clone, Default)]
pub struct State {
    /// The program itself, while it is not running.
    pub main: Strand,
    pub tasks: Tasks,
    pub jobs: jobs::Pending,
    pub frames: Frames,
    pub typing: Typing,
    pub held: Held,
    pub saves: Saves,
    /// The last error that `try` caught.
    pub caught: Option<Fault>,
    pub front_end: Option<Box<dyn FrontEnd>>,
    pub executed: Executed,
    pub record: reload::Record,
    pub position: Position,
    pub(in crate::vm) top_level_names: top_level::Names,
}

impl State {
    /// Adds what the collector must keep. Stacks count only if they are `typed`, and don't hold raw cells.
    pub(in crate::vm) fn add_values(&self, values: &mut Vec<Value>, is_typed: bool) {
        let Self {
            main,
            tasks,
            jobs,
            held,
            record,
            top_level_names,
            frames: _,
            typing: _,
            saves: _,
            caught: _,
            front_end: _,
            executed: _,
            position: _,
        } = self;
        values.extend(held.values().chain(jobs.values()).chain(tasks.handles()).chain(record.values()));
        values.extend(top_level_names.values());
        if is_typed {
            values.extend(tasks.strands().chain([main]).flat_map(Strand::values));
            values.extend(held.prompt_stacks.iter().flatten());
        }
    }
}

/// The state of a language that keeps its own dictionary.
pub trait FrontEnd: std::any::Any {
    /// The function that a name such as `update` has now.
    fn function_named(&self, name: &str) -> Option<FunctionId>;
    /// A copy for a snapshot.
    fn duplicate(&self) -> Box<dyn FrontEnd>;
    /// The program's own, oldest first.
    fn variables(&self) -> Vec<RawVariable> {
        Vec::new()
    }
    /// Where its text interpreter has got to in each file, innermost first.
    fn places(&self) -> Vec<Place> {
        Vec::new()
    }
    /// The error for taking from an empty side stack.
    fn side_underflow(&self) -> Fault {
        Fault::underflow()
    }
    /// Whether the program is at a point where a new version might carry on from it.
    fn can_be_taken_over(&self) -> bool {
        false
    }
    /// Takes on an older version's state, if it can. Each has its own reserved bytes.
    /// `keeps_code` says that tasks are to go on in the older version's code.
    fn take_over(
        &mut self,
        _memory: &mut Vec<u8>,
        _old: &dyn FrontEnd,
        _old_memory: &[u8],
        _keeps_code: bool,
    ) -> bool {
        false
    }
}

impl Clone for Box<dyn FrontEnd> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// Values that the console's words keep between calls.
#[derive(Clone, Default)]
pub struct Held {
    /// The canvas that is drawn on, or `None` for the screen.
    pub target: Option<Value>,
    /// The sheet that text is drawn from, and the code of its first character.
    pub font: Option<(Value, u32)>,
    /// Values that a front end refers to by their position here.
    pub pinned: Vec<Value>,
    /// The data and side stacks as the last entry at the prompt left them.
    pub prompt_stacks: [Vec<Value>; 2],
    pub menu: MenuItems,
}

impl Held {
    fn values(&self) -> impl Iterator<Item = Value> {
        let for_drawing = self.target.into_iter().chain(self.font.map(|(sheet, _)| sheet));
        self.pinned.iter().copied().chain(for_drawing).chain(self.menu.values())
    }
}
