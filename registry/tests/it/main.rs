//! The crate through its public interface, against real folders and git repositories.

mod archives;
mod home;
mod manifests;
mod messages;
mod resolution;
mod search;
mod support;
mod trust;
