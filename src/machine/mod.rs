//! The hardware, as plain data that can be cloned. It knows no language and no operating system.

pub mod graphics;
pub mod input;
pub mod palette;
pub mod picture;
pub mod profile;
pub mod sound;
