//! One module for each interface that a plugin may import.

mod alerts;
mod assistant;
mod clock;
mod devices;
mod discovery;
mod http;
mod llm;
mod log;
mod protocols;
mod random;
mod schedule;
mod settings;
mod speech;
mod storage;
pub mod tcp;
pub mod udp;
pub mod wasi;
pub mod websocket;

use jarvis_types::PluginError;
use wasmtime::component::ResourceTableError;

use crate::bindings::{network, types};
use crate::instance::HostState;

impl types::Host for HostState {}
impl network::Host for HostState {}

impl From<ResourceTableError> for types::Error {
    fn from(error: ResourceTableError) -> Self {
        PluginError::limit(format!("The connection cannot be used: {error}.")).into()
    }
}
