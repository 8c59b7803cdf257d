//! The files that people write: as they really save them, and at their limits.

mod kinds;
mod limits;
mod rewriting;
mod saved;
