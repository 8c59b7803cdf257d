//! The interfaces that hold only types.

use jarvis_types::PluginError;
use wasmtime::component::ResourceTableError;

use crate::bindings::{network, types};
use crate::instance::HostState;

capability!(types "types" |_| None, network "network" |_| None);

impl types::Host for HostState {}
impl network::Host for HostState {}

impl From<ResourceTableError> for types::Error {
    fn from(error: ResourceTableError) -> Self {
        PluginError::limit(format!("The connection cannot be used: {error}.")).into()
    }
}
