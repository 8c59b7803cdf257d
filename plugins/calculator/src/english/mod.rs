//! Everything that this plugin says or reads in English.

pub mod answers;
pub mod hearing;
mod numbers;
pub mod units;
