//! Images, maps and the other files of a cart. A job may use all of these words but `draw-map`.

mod collision;
mod files;
mod grids;
mod images;
mod layers;
mod maps;
mod properties;

use super::prelude::*;
pub use images::Cells;

pub const TOPICS: &[Topic] =
    &[images::TOPIC, maps::TOPIC, layers::TOPIC, collision::TOPIC, grids::TOPIC, files::TOPIC];

/// The machine gives its reasons in lower case, since the loaders put a file's name before them.
#[cold]
pub fn refused(reason: impl ToString) -> Fault {
    let mut message = reason.to_string();
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    Fault::argument(message)
}
