//! What this plugin reads in English.

pub mod hearing;
mod numbers;
pub mod units;
