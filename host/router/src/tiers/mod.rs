//! The ways of reading a clause, cheapest first.

mod extract;
mod frame;
mod hints;
mod hooks;
mod llm;
mod mask;
mod misheard;
mod similarity;
mod templates;
mod trust;

pub use mask::{Masked, mask};
pub use similarity::Ranking;
