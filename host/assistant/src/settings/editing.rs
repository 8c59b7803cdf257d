//! Listing and changing settings on the user's behalf.

use jarvis_store::{DeviceScan, SettingId, person_of};
use jarvis_types::{Kind, Manifest, Origin, Scope, SettingSpec, text};
use serde::Serialize;

use super::values::Settings;
use crate::error::{Error, Result};

/// Declares the host's own secrets, so that they are set like any package's.
const HOST_MANIFEST: &str = r#"
[package]
name = "jarvis"
version = "0.0.0"
description = "The host"
service = "Jarvis"

[[settings]]
key = "LLM_API_KEY"
name = "Language model API key"
description = "Sent to the server that config.toml names as llm.url"
required = false

[[settings]]
key = "NTFY_TOKEN"
name = "ntfy access token"
description = "Sent to the server that config.toml names as alerts.ntfy-url"
required = false
"#;

/// One row of `jarvis secret list`.
#[derive(Debug, Clone, Serialize)]
pub struct SettingStatus {
    pub package: String,
    pub service: String,
    pub key: String,
    pub name: String,
    pub description: String,
    pub room: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub person: Option<String>,
    pub sensitive: bool,
    pub set: bool,
    /// The package cannot run until it is set.
    pub missing: bool,
    /// The stored value or the default. Never a sensitive one.
    pub value: Option<String>,
}

impl Settings {
    /// Every declared setting, with a further row for each room or person that has its own value.
    pub fn list(&self, package: Option<&str>) -> Result<Vec<SettingStatus>> {
        let manifests = match package {
            Some(package) => vec![self.manifest(package)?],
            None => self.manifests()?,
        };
        let stored = self.vault.list()?;
        let mut rows = Vec::new();
        for (manifest, spec) in
            manifests.iter().flat_map(|m| m.settings.iter().map(move |spec| (m, spec)))
        {
            let package = &manifest.package.name;
            let unset = SettingStatus {
                package: package.clone(),
                service: manifest.package.service.clone().unwrap_or_else(|| package.clone()),
                key: spec.key.clone(),
                name: spec.label().to_owned(),
                description: spec.description.clone(),
                room: None,
                person: None,
                sensitive: spec.is_sensitive(),
                set: false,
                missing: self.is_missing(manifest, spec, &Origin::default())?,
                value: spec.default.clone().filter(|_| !spec.is_sensitive()),
            };
            let values: Vec<_> =
                stored.iter().filter(|s| s.package == *package && s.key == spec.key).collect();
            if values.iter().all(|stored| stored.room.is_some()) {
                rows.push(unset.clone());
            }
            rows.extend(values.into_iter().map(|stored| SettingStatus {
                room: stored.room.clone().filter(|_| spec.scope != Scope::Person),
                person: stored.room.as_deref().and_then(person_of).map(str::to_owned),
                set: true,
                missing: false,
                value: stored.value.clone().filter(|_| !spec.is_sensitive()),
                ..unset.clone()
            }));
        }
        rows.sort_by_key(|row| row.service.to_lowercase());
        Ok(rows)
    }

    /// Finds a declared setting, in any letter case, and checks that it can be set for `room`,
    /// which may be a person's [`holder_for`](jarvis_store::holder_for).
    pub fn find(
        &self,
        package: &str,
        key: &str,
        room: Option<&str>,
    ) -> Result<(String, SettingSpec)> {
        let manifest = self.manifest(package)?;
        let package = manifest.package.name;
        let Some(spec) = manifest.settings.iter().find(|spec| spec.key.eq_ignore_ascii_case(key))
        else {
            let keys: Vec<&str> = manifest.settings.iter().map(|spec| spec.key.as_str()).collect();
            let has = if keys.is_empty() { "none".to_owned() } else { keys.join(", ") };
            return Err(Error::NotFound(format!("{package} has no setting {key}. It has {has}.")));
        };
        let cause = match (room.map(person_of), spec.scope) {
            (None, _) | (Some(None), Scope::Room) | (Some(Some(_)), Scope::Person) => {
                return Ok((package, spec.clone()));
            }
            (Some(None), Scope::Household) => "for the whole household. Leave out the room",
            (Some(None), Scope::Person) => "for each person. Leave out the room",
            (Some(Some(_)), _) => "the same for everybody. Leave out the person",
        };
        Err(Error::Invalid(format!("{} is {cause}.", spec.key)))
    }

    /// Stores a value, or with none removes it. Says whether there is or was one.
    pub fn set(
        &self,
        package: &str,
        key: &str,
        room: Option<&str>,
        value: Option<&str>,
    ) -> Result<bool> {
        let (package, spec) = self.find(package, key, room)?;
        let changed = match value {
            Some(value) => self.write(&package, &spec, room, value).map(|()| true)?,
            None => self.vault.remove(SettingId { package: &package, key: &spec.key, room })?,
        };
        self.outdate_scan(&package)?;
        Ok(changed)
    }

    /// Has a manager whose settings have changed scanned again before the next turn.
    fn outdate_scan(&self, package: &str) -> Result<()> {
        if self.manifest(package)?.is(Kind::DeviceManager) {
            let store = &self.home.store;
            let devices = store.device_scan(package)?.map(|scan| scan.devices).unwrap_or_default();
            store.save_device_scan(package, &DeviceScan { digest: String::new(), devices })?;
        }
        Ok(())
    }

    /// Those of the installed packages, and one for the host's own settings.
    pub fn manifests(&self) -> Result<Vec<Manifest>> {
        let host = text::from_toml(HOST_MANIFEST.as_bytes()).expect("the host's manifest is valid");
        let installed =
            self.pantry.snapshot()?.packages.into_iter().map(|package| package.manifest);
        Ok(installed.chain([host]).collect())
    }

    fn manifest(&self, package: &str) -> Result<Manifest> {
        let found =
            self.manifests()?.into_iter().find(|m| m.package.name.eq_ignore_ascii_case(package));
        found.ok_or_else(|| Error::not_installed(package))
    }
}
