//! `jarvis serve` and `jarvis pair`, through the real binary and real HTTP.

mod access;
mod beside;
#[cfg(target_os = "linux")]
mod clocks;
mod oauth;
mod screens;
mod sync;
mod transport;
mod verbs;
