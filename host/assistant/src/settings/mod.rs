//! Settings and secrets as packages declare them: scopes, defaults, conditions and redaction.

mod editing;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Once, OnceLock};
use std::time::{Duration, Instant};
use std::{cmp, env};

use jarvis_store::{HOST, KeyPlace, SettingId, Store, Vault};
use jarvis_types::{Manifest, Scope, SettingSpec, text};

pub use self::editing::SettingStatus;
use crate::assistant::lock;
use crate::{Config, Error, Result, files};

const LLM_API_KEY: &str = "LLM_API_KEY";
const MAX_PASSPHRASE_BYTES: usize = 64 << 10;

/// Shorter values are too likely to be ordinary words and numbers.
const SHORTEST_REDACTED: usize = 4;
/// How long to leave a locked keyring alone, so that it doesn't prompt on every turn.
const LOCKED_PAUSE: Duration = Duration::from_secs(300);

/// `JARVIS_PASSPHRASE`, or the contents of the file that `JARVIS_PASSPHRASE_FILE` names.
pub fn passphrase_from_environment() -> Option<String> {
    static REPORTED: Once = Once::new();
    let from_file = || {
        let outcome = read_passphrase(&passphrase_file()?);
        outcome.inspect_err(|error| REPORTED.call_once(|| log::warn!("{error}"))).ok()
    };
    env::var("JARVIS_PASSPHRASE")
        .ok()
        .filter(|passphrase| !passphrase.is_empty())
        .or_else(from_file)
}

fn passphrase_file() -> Option<PathBuf> {
    env::var_os("JARVIS_PASSPHRASE_FILE").filter(|path| !path.is_empty()).map(PathBuf::from)
}

fn read_passphrase(path: &Path) -> Result<String> {
    let bytes = files::read_up_to(path, MAX_PASSPHRASE_BYTES)?;
    let wrong = |what| Error::file(path, format!("{what}; correct JARVIS_PASSPHRASE_FILE"));
    let text = text::decode(&bytes.ok_or_else(|| wrong("there is no such file"))?);
    match text.map_err(|error| Error::file(path, error))?.trim_end_matches('\n') {
        "" => Err(wrong("this file is empty")),
        passphrase => Ok(passphrase.to_owned()),
    }
}

pub(crate) struct Settings {
    pub vault: Vault,
    typed_passphrase: Arc<OnceLock<String>>,
    store: Arc<Store>,
    sensitive: Mutex<Sensitive>,
}

/// The values to redact, which are decrypted again only after a setting has changed.
#[derive(Default)]
struct Sensitive {
    /// Longest first.
    values: Arc<[String]>,
    revision: Option<i64>,
    found_locked: Option<Instant>,
}

impl Settings {
    pub fn new(store: Arc<Store>, config: &Config) -> Self {
        let typed_passphrase = Arc::new(OnceLock::new());
        let typed = typed_passphrase.clone();
        let passphrase =
            Arc::new(move || typed.get().cloned().or_else(passphrase_from_environment));
        let vault = Vault::new(store.clone(), Self::first_key_place(config), passphrase);
        Self { vault, typed_passphrase, store, sensitive: Mutex::default() }
    }

    pub fn first_key_place(config: &Config) -> Option<KeyPlace> {
        // A file that cannot be read must not put the key somewhere weaker.
        let is_asked_for = passphrase_file().is_some() || passphrase_from_environment().is_some();
        config.vault.key.or(is_asked_for.then_some(KeyPlace::Passphrase))
    }

    /// The room's value, else the household's, else the default.
    pub fn value(
        &self,
        package: &str,
        spec: &SettingSpec,
        room: Option<&str>,
    ) -> Result<Option<String>> {
        let Some(id) = self.stored_at(package, spec, room)? else {
            return Ok(spec.default.clone());
        };
        let value = self.vault.get(id)?;
        if spec.is_sensitive() {
            // The vault is open after all, so what a plugin can now read must be redacted.
            lock(&self.sensitive).found_locked = None;
        }
        Ok(value)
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
        let (revision, mut known) = (self.store.settings_revision().ok(), lock(&self.sensitive));
        // While the vault is locked no plugin can read its values either.
        if (revision.is_none() || revision != known.revision)
            && known.found_locked.is_none_or(|at| at.elapsed() > LOCKED_PAUSE)
        {
            match self.vault.sensitive_values() {
                Ok(mut values) => {
                    values.retain(|value| value.len() >= SHORTEST_REDACTED);
                    values.sort_by_key(|value| cmp::Reverse(value.len()));
                    *known = Sensitive { values: values.into(), revision, found_locked: None };
                }
                Err(_) => known.found_locked = Some(Instant::now()),
            }
        }
        let values = known.values.clone();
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
