//! Write Jarvis plugins in Rust.
