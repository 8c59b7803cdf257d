//! Real components that misbehave, and the sandbox around them.
//!
//! Every address here is loopback, or lies inside a network namespace that the test makes.

mod cache;
mod capabilities;
mod components;
mod drivers;
mod exports;
mod faults;
mod http;
#[cfg(target_os = "linux")]
mod lan;
mod policy;
mod python;
mod sealed_tcp;
mod secrets;
mod sockets;
mod support;
