//! `jarvis serve` and `jarvis pair`, through the real binary and real HTTP.

mod access;
mod beside;
mod cards;
#[cfg(target_os = "linux")]
mod clocks;
mod home;
mod oauth;
mod people;
mod screens;
mod sync;
mod teaching;
mod transport;
mod verbs;
