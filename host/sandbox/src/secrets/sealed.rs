//! Sealed secrets and their placeholders.

use std::borrow::Cow;
use std::sync::OnceLock;

use jarvis_types::PluginError;
use jarvis_types::network::NetworkRule;

use super::scrub::{Pattern, scrub, scrub_text};
use crate::Served;
use crate::capabilities::settings::Settings;
use crate::context::Context;

/// Placeholders are random, so that text from a server or a user never happens to hold one.
#[derive(Default)]
pub struct Placeholders(OnceLock<Option<[u8; 32]>>);

impl Placeholders {
    /// Lower-case letters and digits, which no encoding changes. It changes with the value, so
    /// that a plugin can tell that an open connection has an old secret.
    pub fn of(&self, key: &str, value: &str) -> Served<String> {
        let salt = self.0.get_or_init(|| {
            let mut salt = [0; 32];
            getrandom::fill(&mut salt).ok().map(|()| salt)
        });
        let salt = salt.ok_or_else(|| PluginError::failed("The system gave no random bytes."))?;
        Ok(format!(
            "sealed{}",
            &crate::digest(&[&salt, key.as_bytes(), b"=", value.as_bytes()].concat())[..32]
        ))
    }
}

pub(super) struct Secret {
    pub key: String,
    pub placeholder: String,
    pub value: String,
    pub rules: Vec<NetworkRule>,
}

/// All of a plugin's sealed secrets, not only those in a request: a server can repeat later what
/// it was sent earlier.
pub struct SealedSecrets {
    pub(super) secrets: Vec<Secret>,
    patterns: Vec<Pattern>,
}

impl SealedSecrets {
    pub fn load(context: &Context) -> Served<Self> {
        let mut secrets = Vec::new();
        for spec in context.profile.manifest.settings.iter().filter(|spec| spec.is_sealed()) {
            if let Some(value) = context.services.get::<dyn Settings>()?.get(spec)? {
                let placeholder = context.profile.placeholders.of(&spec.key, &value)?;
                let (key, rules) = (spec.key.clone(), spec.sealed_rules());
                secrets.push(Secret { key, placeholder, value, rules });
            }
        }
        let pattern = |secret: &Secret| Pattern::new(&secret.value, secret.placeholder.clone());
        Ok(Self { patterns: secrets.iter().map(pattern).collect(), secrets })
    }

    pub fn is_empty(&self) -> bool {
        self.secrets.is_empty()
    }

    /// Puts the placeholder wherever a server has repeated a value.
    pub fn reseal(&self, bytes: Vec<u8>) -> Vec<u8> {
        match scrub(&self.patterns, &bytes) {
            Cow::Owned(clean) => clean,
            Cow::Borrowed(_) => bytes,
        }
    }

    pub fn reseal_text(&self, text: &str) -> String {
        scrub_text(&self.patterns, text)
    }

    /// Header names arrive in lower case, where a repeated value would no longer be recognised.
    pub fn is_in_header_name(&self, name: &str) -> bool {
        let values = self.secrets.iter().map(|secret| secret.value.to_ascii_lowercase());
        values
            .filter(|value| value.len() >= super::scrub::SHORTEST)
            .any(|value| name.contains(&value))
    }

    pub fn reseal_error(&self, error: PluginError) -> PluginError {
        PluginError { message: self.reseal_text(&error.message), ..error }
    }
}
