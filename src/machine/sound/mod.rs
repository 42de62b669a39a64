//! The sound chip.
