//! Carts.

pub mod bytes;
