//! Reaching registries with git, and keeping a copy of each.

mod address;
mod credentials;
mod mirror;
mod transport;

pub(crate) use address::Address;
pub(crate) use mirror::Mirror;
pub use transport::Progress;
