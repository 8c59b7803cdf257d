//! Runs plugins on wasmtime, within their limits and grants.
//!
//! A [`Sandbox`] makes [`Plugin`] handles. Each call on a handle takes the [`Services`] that lie
//! behind the plugin's imports; the network is the sandbox's own. `docs/security.md` states the
//! promises that this crate keeps.

mod answers;
mod bindings;
mod cache;
mod capabilities;
mod context;
mod convert;
mod deadline;
mod driver;
mod engine;
mod error;
mod exports;
mod instance;
mod limits;
mod loaded;
mod memory;
mod net;
mod no_services;
mod permission;
mod plugin;
mod sandbox;
mod secrets;
mod services;
mod ticker;
mod unfolded;

pub use error::{Cause, Error};
pub use no_services::NoServices;
pub use plugin::Plugin;
pub use sandbox::{Code, Sandbox, digest};
pub use services::{Discoveries, Pending, Served, Services};

/// None of this crate's locks guards data that a panic could leave half changed.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
