//! The crate through its public interface, against real folders and git repositories.

mod archives;
mod handovers;
mod home;
mod manifests;
mod messages;
mod notes;
mod resolution;
mod reviews;
mod search;
mod site;
mod support;
mod trust;
