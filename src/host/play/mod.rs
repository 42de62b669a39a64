//! Playing a cart.
