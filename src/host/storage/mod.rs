//! Files that the console writes.
