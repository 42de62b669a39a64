//! Tests that listen to the chip.
