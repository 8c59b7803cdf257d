//! A manifest's `[oauth]` table: where the user signs in, and which setting gets the token.

use serde::{Deserialize, Serialize};

use crate::network::NetworkRule;
use crate::{Manifest, SettingType};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct OAuthSpec {
    /// What people call the service. Packages that name the same one may share a sign-in.
    pub provider: String,
    /// For a provider that the user runs: the setting with its address. The two URLs are then paths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub server_setting: Option<String>,
    pub authorize_url: String,
    pub token_url: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<String>,
    /// The sealed setting in which the host keeps the access token fresh.
    pub token_setting: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub client_id: Option<String>,
    /// For a provider with which each household registers an app of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub client_id_setting: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub client_secret_setting: Option<String>,
}

impl OAuthSpec {
    /// A name alone proves nothing, so the addresses must agree as well.
    pub fn is_same_provider(&self, other: &Self) -> bool {
        self.provider.eq_ignore_ascii_case(&other.provider)
            && self.authorize_url == other.authorize_url
            && self.token_url == other.token_url
    }

    /// With the paths turned into addresses on the user's server.
    pub fn at(mut self, server: &str) -> Self {
        for path in [&mut self.authorize_url, &mut self.token_url] {
            path.insert_str(0, server.trim_end_matches('/'));
        }
        self
    }

    /// The network rule for the server that one of the URLs is on. As with any rule, only the user
    /// can name this machine.
    fn server_of(&self, url: &str) -> Result<NetworkRule, String> {
        if let Some(key) = &self.server_setting {
            let cure = "with `server-setting`, give a path like \"/oauth/token\"";
            return url
                .starts_with('/')
                .then(|| NetworkRule::Setting(key.clone()))
                .ok_or(cure.to_owned());
        }
        let is_plain = |c: char| c.is_ascii_alphanumeric() || ".-:".contains(c);
        let host = url.strip_prefix("https://").and_then(|rest| rest.split(['/', '?']).next());
        let host = host.filter(|host| host.chars().all(is_plain));
        let host = host.ok_or("give an address like \"https://example.com/oauth\"")?;
        format!("https://{host}").parse::<NetworkRule>().map_err(|error| error.to_string())
    }

    /// An error is the key at fault, and the cure.
    pub fn check(&self, manifest: &Manifest) -> Result<(), (&'static str, String)> {
        if !(1..=64).contains(&self.provider.trim().chars().count()) {
            return Err(("provider", "name the service in 1 to 64 characters".to_owned()));
        }
        if let Some(key) = &self.server_setting
            && manifest.setting(key).is_none_or(|setting| {
                setting.kind != SettingType::Url
                    || setting.is_sensitive()
                    || setting.writable
                    || setting.default.is_some()
            })
        {
            let cure = format!(
                "declare {key} as a `url` with `sensitive = false`, no default and no `writable`"
            );
            return Err(("server-setting", cure));
        }
        self.server_of(&self.authorize_url).map_err(|cure| ("authorize-url", cure))?;
        let server = self.server_of(&self.token_url).map_err(|cure| ("token-url", cure))?;
        if self.scopes.iter().any(|scope| scope.is_empty() || scope.contains(char::is_whitespace)) {
            return Err(("scopes", "list each scope by itself, with no spaces".to_owned()));
        }
        let token = manifest.setting(&self.token_setting);
        if !token.is_some_and(|setting| setting.is_sealed() && setting.default.is_none()) {
            let cure = format!(
                "declare {} under [[settings]], with `sealed-to` and no default",
                self.token_setting
            );
            return Err(("token-setting", cure));
        }
        if self.client_id.is_some() == self.client_id_setting.is_some() {
            return Err((
                "client-id",
                "give one of `client-id` and `client-id-setting`".to_owned(),
            ));
        }
        if let Some(key) = &self.client_id_setting
            && manifest.setting(key).is_none_or(|setting| setting.is_sensitive())
        {
            let cure = format!("declare {key} under [[settings]], with `sensitive = false`");
            return Err(("client-id-setting", cure));
        }
        // The host sends it to the token address, which must not be a way around its seal.
        if let Some(key) = &self.client_secret_setting
            && !manifest
                .setting(key)
                .is_some_and(|setting| setting.sealed_rules().contains(&server))
        {
            let cure =
                format!("declare {key} under [[settings]], with `sealed-to = [\"{server}\"]`");
            return Err(("client-secret-setting", cure));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MANIFEST: &str = "[package]\nname = 'a'\nversion = '1.0.0'\ndescription = ''
        [oauth]\nprovider = 'Example'\nauthorize-url = 'https://example.com/in'
        token-url = 'https://example.com/token'\ntoken-setting = 'TOKEN'\nclient-id = 'app'
        client-secret-setting = 'SECRET'
        [[settings]]\nkey = 'TOKEN'\nsealed-to = ['https://api.example.com']
        [[settings]]\nkey = 'SECRET'\nsealed-to = ['https://example.com']";

    fn fault(from: &str, to: &str) -> Option<&'static str> {
        let manifest: Manifest = toml::from_str(&MANIFEST.replace(from, to)).unwrap();
        manifest.oauth.as_ref().unwrap().check(&manifest).err().map(|(key, _)| key)
    }

    #[test]
    fn a_token_or_secret_cannot_be_sent_astray() {
        assert_eq!(fault("Example", "Other"), None);
        assert_eq!(fault("https://example.com/in", "javascript://x"), Some("authorize-url"));
        assert_eq!(fault("https://example.com/token", "http://example.com/t"), Some("token-url"));
        assert_eq!(fault("https://example.com/token", "https://a.b@127.0.0.1"), Some("token-url"));
        assert_eq!(fault("example.com/token", "127.0.0.1:8123/t"), Some("token-url"));
        assert_eq!(
            fault("client-id =", "server-setting = 'TOKEN'\nclient-id ="),
            Some("server-setting")
        );
        assert_eq!(fault("example.com/token", "example.org/t"), Some("client-secret-setting"));
        assert_eq!(fault("'https://api.example.com'", ""), Some("token-setting"));
        assert_eq!(fault("client-id = 'app'", ""), Some("client-id"));
    }
}
