//! The settings and secrets that the manifest declares.

use jarvis_types::SettingSpec;

use crate::Served;
use crate::bindings::{Answer, settings};
use crate::instance::HostState;
use crate::limits::{self, check_size};

capability!(settings "settings" |_| None);

pub trait Settings: Send + Sync {
    /// The real value, even of a sealed secret, or else `spec.default`.
    fn get(&self, spec: &SettingSpec) -> Served<Option<String>>;
    fn set(&self, spec: &SettingSpec, value: Option<&str>) -> Served<()>;
}

impl HostState {
    fn declared(&self, key: &str) -> Served<SettingSpec> {
        check_size("A setting's key", key.len(), limits::NAME_BYTES)?;
        self.context.profile.manifest.setting(key).cloned().ok_or_else(|| {
            let why = format!(r#"its plugin.toml would need `key = "{key}"` under [[settings]]"#);
            self.context.deny(&format!("use the setting {key}"), &why)
        })
    }
}

impl settings::Host for HostState {
    fn get(&mut self, key: String) -> Answer<Option<String>> {
        let spec = self.declared(&key)?;
        if spec.is_sealed() {
            let why = "it is sealed, so `settings.sealed` must stand in for it";
            return Err(self.context.deny(&format!("read the secret {key}"), why).into());
        }
        let value = self.context.services.get::<dyn Settings>()?.get(&spec)?;
        self.context.sensitive.note(&spec, value.as_deref());
        Ok(value)
    }

    fn sealed(&mut self, key: String) -> Answer<Option<String>> {
        let spec = self.declared(&key)?;
        if !spec.is_sealed() {
            let why = r#"that setting would need `sealed-to = ["https://HOST"]`"#;
            return Err(self.context.deny(&format!("use {key} as a sealed secret"), why).into());
        }
        let value = self.context.services.get::<dyn Settings>()?.get(&spec)?;
        Ok(value.map(|value| self.context.profile.placeholders.of(&key, &value)).transpose()?)
    }

    fn set(&mut self, key: String, value: Option<String>) -> Answer<()> {
        let spec = self.declared(&key)?;
        if !spec.writable {
            let why = "that setting would need `writable = true`";
            return Err(self.context.deny(&format!("change the setting {key}"), why).into());
        }
        check_size("A setting", value.as_ref().map_or(0, String::len), limits::TEXT_BYTES)?;
        self.context.sensitive.note(&spec, value.as_deref());
        Ok(self.context.services.get::<dyn Settings>()?.set(&spec, value.as_deref())?)
    }
}
