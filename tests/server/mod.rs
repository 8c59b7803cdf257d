//! `jarvis serve` and `jarvis pair`, through the real binary and real HTTP.

mod access;
mod beside;
mod oauth;
mod screens;
mod sync;
mod transport;
mod verbs;
