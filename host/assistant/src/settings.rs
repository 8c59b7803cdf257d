//! Settings and secrets as packages declare them: scopes, defaults, conditions and redaction.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};
use std::{cmp, env, fs};

use jarvis_store::{HOST, KeyPlace, SettingId, Store, Vault};
use jarvis_types::{Manifest, Scope, SettingSpec, text};
use serde::Serialize;

use crate::assistant::lock;
use crate::{Assistant, Config, Error, Result};

const LLM_API_KEY: &str = "LLM_API_KEY";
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

/// Shorter values are too likely to be ordinary words and numbers.
const SHORTEST_REDACTED: usize = 4;
/// How long to leave a locked keyring alone, so that it doesn't prompt on every turn.
const LOCKED_PAUSE: Duration = Duration::from_secs(300);

/// `JARVIS_PASSPHRASE`, or the contents of the file that `JARVIS_PASSPHRASE_FILE` names.
pub fn passphrase_from_environment() -> Option<String> {
    let from_file = || {
        let bytes = fs::read(env::var_os("JARVIS_PASSPHRASE_FILE")?).ok()?;
        Some(text::decode(&bytes).ok()?.trim_end_matches('\n').to_owned())
    };
    env::var("JARVIS_PASSPHRASE")
        .ok()
        .or_else(from_file)
        .filter(|passphrase| !passphrase.is_empty())
}

pub(crate) struct Settings {
    pub vault: Vault,
    typed_passphrase: Arc<OnceLock<String>>,
    found_locked: Mutex<Option<Instant>>,
}

impl Settings {
    pub fn new(store: Arc<Store>, config: &Config) -> Self {
        let typed_passphrase = Arc::new(OnceLock::new());
        let typed = typed_passphrase.clone();
        let passphrase =
            Arc::new(move || typed.get().cloned().or_else(passphrase_from_environment));
        let vault = Vault::new(store, Self::first_key_place(config), passphrase);
        Self { vault, typed_passphrase, found_locked: Mutex::default() }
    }

    pub fn first_key_place(config: &Config) -> Option<KeyPlace> {
        config.vault.key.or_else(|| passphrase_from_environment().map(|_| KeyPlace::Passphrase))
    }

    /// The room's value, else the household's, else the default.
    pub fn value(
        &self,
        package: &str,
        spec: &SettingSpec,
        room: Option<&str>,
    ) -> Result<Option<String>> {
        match self.stored_at(package, spec, room)? {
            Some(id) => Ok(self.vault.get(id)?),
            None => Ok(spec.default.clone()),
        }
    }

    pub fn set(
        &self,
        package: &str,
        spec: &SettingSpec,
        room: Option<&str>,
        value: &str,
    ) -> Result<()> {
        let value = spec
            .normalize(value)
            .map_err(|wanted| Error::Invalid(format!("{} must be {wanted}.", spec.key)))?;
        Ok(self.vault.set(
            SettingId { package, key: &spec.key, room },
            &value,
            spec.is_sensitive(),
        )?)
    }

    pub fn llm_api_key(&self) -> Result<Option<String>> {
        Ok(self.vault.get(SettingId { package: HOST, key: LLM_API_KEY, room: None })?)
    }

    pub fn ntfy_token(&self) -> Result<Option<String>> {
        Ok(self.vault.get(SettingId { package: HOST, key: "NTFY_TOKEN", room: None })?)
    }

    /// Removes every sensitive value from the texts it is given.
    pub fn redactor(&self) -> impl Fn(&str) -> String + use<> {
        let mut found_locked = lock(&self.found_locked);
        let mut values = Vec::new();
        // While the vault is locked no plugin can read its values either.
        if found_locked.is_none_or(|at| at.elapsed() > LOCKED_PAUSE) {
            match self.vault.sensitive_values() {
                Ok(found) => values = found,
                Err(_) => *found_locked = Some(Instant::now()),
            }
        }
        values.retain(|value| value.len() >= SHORTEST_REDACTED);
        values.sort_by_key(|value| cmp::Reverse(value.len()));
        move |text| {
            values.iter().fold(text.to_owned(), |text, value| text.replace(value, "[hidden]"))
        }
    }

    fn stored_at<'a>(
        &self,
        package: &'a str,
        spec: &'a SettingSpec,
        room: Option<&'a str>,
    ) -> Result<Option<SettingId<'a>>> {
        for room in [room.filter(|_| spec.scope == Scope::Room), None] {
            let id = SettingId { package, key: &spec.key, room };
            if self.vault.is_set(id)? {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    fn is_missing(
        &self,
        manifest: &Manifest,
        spec: &SettingSpec,
        room: Option<&str>,
    ) -> Result<bool> {
        let package = &manifest.package.name;
        if !spec.required
            || spec.default.is_some()
            || self.stored_at(package, spec, room)?.is_some()
        {
            return Ok(false);
        }
        let Some(condition) = &spec.when else { return Ok(true) };
        let other = manifest.setting(&condition.key).map(|other| self.value(package, other, room));
        Ok(other
            .transpose()?
            .flatten()
            .is_some_and(|value| value.eq_ignore_ascii_case(&condition.equals)))
    }
}

/// One row of `jarvis secret list`.
#[derive(Debug, Clone, Serialize)]
pub struct SettingStatus {
    pub package: String,
    pub service: String,
    pub key: String,
    pub name: String,
    pub description: String,
    pub room: Option<String>,
    pub sensitive: bool,
    pub set: bool,
    /// The package cannot run until it is set.
    pub missing: bool,
    /// The stored value or the default. Never a sensitive one.
    pub value: Option<String>,
}

impl Assistant {
    /// The required settings that have no value.
    pub fn missing_settings(
        &self,
        manifest: &Manifest,
        room: Option<&str>,
    ) -> Result<Vec<SettingSpec>> {
        let mut missing = Vec::new();
        for spec in &manifest.settings {
            if self.settings.is_missing(manifest, spec, room)? {
                missing.push(spec.clone());
            }
        }
        Ok(missing)
    }

    /// Every declared setting, with a further row for each room that has its own value.
    pub fn settings(&self, package: Option<&str>) -> Result<Vec<SettingStatus>> {
        let manifests = match package {
            Some(package) => vec![self.manifest(package)?],
            None => self.manifests()?,
        };
        let stored = self.settings.vault.list()?;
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
                sensitive: spec.is_sensitive(),
                set: false,
                missing: self.settings.is_missing(manifest, spec, None)?,
                value: spec.default.clone().filter(|_| !spec.is_sensitive()),
            };
            let values: Vec<_> =
                stored.iter().filter(|s| s.package == *package && s.key == spec.key).collect();
            if values.iter().all(|stored| stored.room.is_some()) {
                rows.push(unset.clone());
            }
            rows.extend(values.into_iter().map(|stored| SettingStatus {
                room: stored.room.clone(),
                set: true,
                missing: false,
                value: stored.value.clone().filter(|_| !spec.is_sensitive()),
                ..unset.clone()
            }));
        }
        rows.sort_by_key(|row| row.service.to_lowercase());
        Ok(rows)
    }

    /// Finds a declared setting, in any letter case, and checks that it can be set for `room`.
    pub fn setting(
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
        if room.is_some() && spec.scope != Scope::Room {
            return Err(Error::Invalid(format!(
                "{} is for the whole household. Leave out the room.",
                spec.key
            )));
        }
        Ok((package, spec.clone()))
    }

    /// Stores a value, or with none removes it. Says whether there is or was one.
    pub fn set_setting(
        &self,
        package: &str,
        key: &str,
        room: Option<&str>,
        value: Option<&str>,
    ) -> Result<bool> {
        let (package, spec) = self.setting(package, key, room)?;
        let changed = match value {
            Some(value) => self.settings.set(&package, &spec, room, value).map(|()| true)?,
            None => {
                self.settings.vault.remove(SettingId { package: &package, key: &spec.key, room })?
            }
        };
        self.outdate_scan(&package)?;
        Ok(changed)
    }

    /// Whether the vault wants a passphrase that the environment doesn't give.
    pub fn needs_passphrase(&self) -> Result<bool> {
        let place = self.settings.vault.key_place()?.or(self.config.vault.key);
        Ok(place == Some(KeyPlace::Passphrase) && passphrase_from_environment().is_none())
    }

    pub fn unlock(&self, passphrase: String) -> Result<()> {
        self.settings.typed_passphrase.get_or_init(|| passphrase);
        Ok(self.settings.vault.unlock()?)
    }

    /// Where the key is kept, or `None` before the first secret.
    pub fn key_place(&self) -> Result<Option<KeyPlace>> {
        Ok(self.settings.vault.key_place()?)
    }

    pub fn rotate_key(
        &self,
        place: Option<KeyPlace>,
        new_passphrase: Option<&str>,
    ) -> Result<KeyPlace> {
        Ok(self.settings.vault.rotate(place, new_passphrase)?)
    }

    /// Deletes every sensitive value, for when the key is lost. Returns how many there were.
    pub fn reset_vault(&self) -> Result<usize> {
        Ok(self.settings.vault.reset()?)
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
        found.ok_or_else(|| crate::plugins::not_installed(package))
    }
}
