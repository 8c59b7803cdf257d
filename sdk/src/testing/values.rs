//! The fake host's lists of values, within the real host's limits.

use super::FakeHost;
use super::state::with;
use crate::values::Entry;
use crate::{Error, Result};

impl FakeHost {
    /// What the plugin last gave for a list.
    pub fn values(&self, list: &str) -> Vec<Entry> {
        with(|state| state.values.get(list).cloned().unwrap_or_default())
    }
}

pub fn replace_values(list: &str, entries: Vec<Entry>) -> Result<()> {
    if list.trim().is_empty() || entries.iter().any(|entry| entry.value.trim().is_empty()) {
        return Err(Error::invalid("Neither a list's name nor a value may be blank."));
    }
    let mut lists = with(|state| state.values.clone());
    lists.insert(list.to_owned(), entries);
    lists.retain(|_, entries| !entries.is_empty());
    let entries = || lists.values().flatten();
    let sizes = || entries().flat_map(|it| it.names.iter().chain([&it.value])).map(String::len);
    for (what, count, most) in [
        ("values in a package", entries().count(), 50_000),
        ("lists of values in a package", lists.len(), 32),
        ("bytes of values and names in a package", sizes().sum(), 8 << 20),
        ("bytes in a value or a name", sizes().fold(list.len(), usize::max), 512),
        ("names for one value", entries().map(|it| it.names.len()).fold(0, usize::max), 16),
    ] {
        if count > most {
            return Err(Error::limit(format!("There may be {most} {what}, not {count}.")));
        }
    }
    with(|state| state.values = lists);
    Ok(())
}
