//! What a text parameter can be, such as a town's stops or a library's albums. Always available.
//!
//! A list serves the parameters of its own name, and lasts until it is replaced. Give it in
//! [`Lifecycle::initialize`](crate::Lifecycle::initialize), which then runs as soon as the package
//! is installed and set up, and again from an agent or a command whenever it changes.
//!
//! ```
//! use jarvis_sdk::values::{self, Entry};
//!
//! values::replace("route", ["7", "12", "X5"])?;
//! values::replace("stop", [Entry::new("4711").named(["Central Station", "the station"])])?;
//! # Ok::<(), jarvis_sdk::Error>(())
//! ```

use crate::{Result, host};

/// One value of a list. Text converts into one that is its own name.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// What the command receives.
    pub value: String,
    /// What people call it. With none, the value is its name.
    pub names: Vec<String>,
}

impl Entry {
    pub fn new(value: impl Into<String>) -> Self {
        Self { value: value.into(), names: Vec::new() }
    }

    #[must_use]
    pub fn named(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names.extend(names.into_iter().map(Into::into));
        self
    }
}

impl<T: AsRef<str>> From<T> for Entry {
    fn from(value: T) -> Self {
        Self::new(value.as_ref())
    }
}

/// A package may have 50,000 entries in all. Past a limit this fails with `limit`, and the list
/// stays as it was. Giving the same entries again writes nothing.
pub fn replace(list: &str, entries: impl IntoIterator<Item = impl Into<Entry>>) -> Result<()> {
    host::replace_values(list, entries.into_iter().map(Into::into).collect())
}

pub fn remove(list: &str) -> Result<()> {
    host::replace_values(list, Vec::new())
}
