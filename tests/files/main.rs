//! The files that people write: as they really save them, and at their limits.

mod kinds;
mod limits;
mod rewriting;
mod saved;
#[path = "../support/sound.rs"]
mod sound;
#[path = "../support/mod.rs"]
mod support;
