//! What is installed. Needs `read-packages = true`.

use crate::{Result, host};

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    pub name: String,
    pub description: String,
    /// Things to say to it, one for each of its commands that has any.
    pub examples: Vec<String>,
}

/// The enabled packages, by name.
pub fn enabled() -> Result<Vec<Summary>> {
    host::enabled_packages()
}
