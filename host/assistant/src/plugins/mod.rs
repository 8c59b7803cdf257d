//! Installed packages, and the way every call into one is made.

mod catalog;
mod inspector;
mod services;
mod supervisor;

pub use catalog::CommandSummary;
pub(crate) use catalog::{Catalog, Loaded};
pub(crate) use services::Scene;

use crate::Error;

pub(crate) fn not_installed(package: &str) -> Error {
    Error::NotFound(format!("No package named {package} is installed. See `jarvis pantry list`."))
}
