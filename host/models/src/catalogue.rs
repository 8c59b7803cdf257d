//! The models that can be pulled, read from `catalogue.toml`.

use std::path::Path;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::Role;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub name: String,
    pub role: Role,
    pub about: String,
    pub licence: String,
    #[serde(default)]
    pub default: bool,
    pub pypi: Option<PypiCopy>,
    pub converted_sha256: Option<String>,
    pub file: HubFile,
    /// A voice's JSON file.
    pub settings: Option<HubFile>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HubFile {
    pub name: String,
    pub hub: String,
    pub size: u64,
    pub sha256: String,
}

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PypiCopy {
    Same,
    Converted,
}

/// Every entry, in order of preference within its role.
pub fn entries() -> &'static [Entry] {
    #[derive(Deserialize)]
    struct Catalogue {
        model: Vec<Entry>,
    }
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
        toml::from_str(include_str!("../catalogue.toml")).expect("the built-in catalogue is valid")
    });
    &CATALOGUE.model
}

/// Finds an entry by its name, or by its file's name with or without the extension.
pub fn find(name: &str) -> Option<&'static Entry> {
    entries().iter().find(|entry| {
        let file = entry.file.name.as_str();
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        [entry.name.as_str(), file, stem].iter().any(|known| known.eq_ignore_ascii_case(name))
    })
}

pub fn entry_of(path: &Path) -> Option<&'static Entry> {
    let name = path.file_name()?;
    entries().iter().find(|entry| name == entry.file.name.as_str())
}

pub fn default_for(role: Role) -> &'static Entry {
    let found = entries().iter().find(|entry| entry.role == role && entry.default);
    found.expect("the built-in catalogue has a default for each role")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_can_be_had_without_the_hub() {
        for role in Role::ALL {
            assert!(default_for(role).pypi.is_some(), "{role}");
        }
    }

    #[test]
    fn every_entry_is_pinned_and_answers_to_its_own_names() {
        for entry in entries() {
            assert_eq!(find(&entry.name.to_uppercase()).unwrap().name, entry.name);
            assert_eq!(find(&entry.file.name).unwrap().name, entry.name);
            assert!(entry.name.parse::<Role>().is_err());
            assert_eq!(entry.settings.is_some(), entry.role == Role::Voice);
            for file in entry.settings.iter().chain([&entry.file]) {
                assert_eq!(hex::decode(&file.sha256).unwrap().len(), 32, "{}", file.name);
                assert!(!file.hub.contains("/resolve/main/"), "{} may move", file.hub);
            }
        }
    }
}
