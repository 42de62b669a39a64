//! A fantasy console.

mod assets;
mod cart;
mod host;
mod lang;
mod limits;
mod machine;

pub use machine::picture::Picture;
pub use machine::profile::Profile;
