//! The parsers that are public in the host's lighter crates. Any other has its property beside it,
//! in a `fuzz.rs`.

mod packages;
mod sentences;
mod types;
