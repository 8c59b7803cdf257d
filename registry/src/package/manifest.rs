//! Reading `plugin.toml`, and the rules that its types alone don't enforce.

use std::path::Path;

use jarvis_types::network::DiscoveryRule;
use jarvis_types::text::{self, TextError};
use jarvis_types::{DeviceAccess, Kind, Manifest, Scope, SettingSpec, SettingType};

use super::layout::{self, MANIFEST};
use crate::{Error, Result, disk};

const RESERVED_NAME: &str = "jarvis";
const MAX_DESCRIPTION_CHARS: usize = 300;
pub const IDENTIFIER: &str = "up to 64 letters, digits, `_` and `-`, starting with a letter";

pub fn read_manifest(file: &Path) -> Result<Manifest> {
    parse_manifest(&disk::read(file, layout::size_limit(MANIFEST))?).map_err(Error::within(file))
}

pub fn parse_manifest(bytes: &[u8]) -> Result<Manifest, TextError> {
    let manifest = text::from_toml(bytes).map_err(|error| too_new(bytes).unwrap_or(error))?;
    let checks = [check_package, check_settings, check_permissions, check_oauth, check_agents];
    match checks.iter().try_for_each(|check| check(&manifest)) {
        Ok(()) => Ok(manifest),
        Err(fault) => {
            Err(TextError { line: text::line_of_key(bytes, &fault.key), cause: fault.cause })
        }
    }
}

/// A manifest for a later Jarvis may have keys that this one doesn't know, and is not at fault.
fn too_new(bytes: &[u8]) -> Option<TextError> {
    let document: toml::Table = text::from_toml(bytes).ok()?;
    let wanted = document.get("package")?.get("jarvis")?.as_str()?.parse().ok()?;
    let needs = super::component::incompatibility(Some(&wanted), None)?;
    Some(TextError { line: None, cause: format!("this package {needs}; update Jarvis") })
}

/// Whether a package or a registry may have this name.
pub fn check_name(name: &str) -> Result<(), String> {
    let is_plain = |word: &str| {
        !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
    };
    if is_identifier(name) && name.split('-').all(is_plain) {
        return Ok(());
    }
    Err(format!(
        "{:?} cannot be a name; use up to 64 small letters and digits, starting with a letter, \
         and `-` between words, as in \"bus-times\"",
        name.chars().take(70).collect::<String>()
    ))
}

pub fn is_identifier(name: &str) -> bool {
    name.len() <= 64
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}

struct Fault {
    /// A dotted path, such as `settings.2.key`.
    key: String,
    cause: String,
}

fn fault(key: impl Into<String>, cause: impl Into<String>) -> Result<(), Fault> {
    Err(Fault { key: key.into(), cause: cause.into() })
}

fn check_package(manifest: &Manifest) -> Result<(), Fault> {
    let package = &manifest.package;
    check_name(&package.name).or_else(|cause| fault("package.name", cause))?;
    if package.name == RESERVED_NAME {
        return fault(
            "package.name",
            "the host keeps its own secrets under this name; choose another",
        );
    }
    let version = package.version.to_string();
    // A version is a file name in a registry, and some file systems ignore letter case.
    if !package.version.build.is_empty() || version.len() > 64 || version != version.to_lowercase()
    {
        return fault(
            "package.version",
            "write the version like \"1.2.0\" or \"1.2.0-beta.1\": short, in small letters and \
             without a `+` part",
        );
    }
    if !(1..=MAX_DESCRIPTION_CHARS).contains(&package.description.trim().chars().count()) {
        let cause = format!("say what the package does in 1 to {MAX_DESCRIPTION_CHARS} characters");
        return fault("package.description", cause);
    }
    if (1..package.kinds.len()).any(|at| package.kinds[..at].contains(&package.kinds[at])) {
        return fault("package.kinds", "a kind is listed twice; remove one");
    }
    if package.placeholder && !manifest.is(Kind::DeviceManager) {
        return fault("package.placeholder", "only a device-manager can be a placeholder");
    }
    for name in manifest.dependencies.keys() {
        let key = format!("dependencies.{name}");
        check_name(name).or_else(|cause| fault(&key, cause))?;
        if *name == package.name {
            return fault(key, "a package cannot depend on itself; remove this line");
        }
    }
    Ok(())
}

/// Checks one rule at a time, so that a fault has a line.
fn check_permissions(manifest: &Manifest) -> Result<(), Fault> {
    if manifest.check_permissions().is_ok() {
        return Ok(());
    }
    let mut part = manifest.clone();
    part.permissions = Default::default();
    part.settings.iter_mut().for_each(|setting| setting.sealed_to.clear());
    let check = |part: &Manifest, key: String| {
        part.check_permissions().or_else(|error| fault(key, error.to_string()))
    };
    check(&part, "limits".to_owned())?;
    for (at, rule) in manifest.permissions.network.iter().enumerate() {
        part.permissions.network = vec![rule.clone()];
        check(&part, format!("permissions.network.{at}"))?;
    }
    for (at, rule) in manifest.permissions.discovery.iter().enumerate() {
        part.permissions.discovery = vec![rule.clone()];
        check(&part, format!("permissions.discovery.{at}"))?;
    }
    part.permissions = manifest.permissions.clone();
    check(&part, "permissions".to_owned())?;
    for (at, setting) in manifest.settings.iter().enumerate() {
        if setting.is_sealed() {
            part.settings[at] = setting.clone();
            check(&part, format!("settings.{at}.sealed-to"))?;
        }
    }
    check(manifest, "permissions".to_owned())
}

fn check_settings(manifest: &Manifest) -> Result<(), Fault> {
    for (at, setting) in manifest.settings.iter().enumerate() {
        let key = |field: &str| format!("settings.{at}.{field}");
        if !is_identifier(&setting.key) {
            return fault(key("key"), format!("a setting's key should be {IDENTIFIER}"));
        }
        if manifest.settings[..at].iter().any(|other| other.key.eq_ignore_ascii_case(&setting.key))
        {
            return fault(key("key"), format!("{} is declared twice; remove one", setting.key));
        }
        if let Some(Err(wanted)) = setting.default.as_ref().map(|value| setting.normalize(value)) {
            return fault(key("default"), format!("the default should be {wanted}"));
        }
        let is_announced = setting.announced_as().is_some_and(|(scheme, service)| {
            is_identifier(scheme) && format!("mdns:{service}").parse::<DiscoveryRule>().is_ok()
        });
        if setting.found_at.is_some() && !(is_announced && setting.kind == SettingType::Url) {
            return fault(key("found-at"), "it is for a url, and is like \"mqtt://_mqtt._tcp\"");
        }
        // Otherwise anyone could have the household's secret sent to a server of their own.
        let is_personal = |setting: &SettingSpec| setting.scope == Scope::Person;
        let is_shared_secret = |it: &SettingSpec| it.is_sensitive() && !is_personal(it);
        if is_personal(setting)
            && setting.kind == SettingType::Url
            && manifest.settings.iter().any(is_shared_secret)
        {
            return fault(key("scope"), "beside a personal address, every secret must be personal");
        }
        let Some(when) = &setting.when else { continue };
        let Some(other) = manifest.setting(&when.key).filter(|other| other.key != setting.key)
        else {
            let cause = format!("no other setting has the key {:?}; declare it", when.key);
            return fault(key("when"), cause);
        };
        if let Err(wanted) = other.normalize(&when.equals) {
            return fault(key("when"), format!("`equals` should be {wanted}"));
        }
    }
    Ok(())
}

fn check_oauth(manifest: &Manifest) -> Result<(), Fault> {
    let checked = manifest.oauth.as_ref().map_or(Ok(()), |oauth| oauth.check(manifest));
    checked.or_else(|(key, cause)| fault(format!("oauth.{key}"), cause))
}

fn check_agents(manifest: &Manifest) -> Result<(), Fault> {
    match (manifest.is(Kind::Agent), manifest.agents.is_empty()) {
        (true, true) => {
            return fault("package.kinds", "an agent needs an [[agents]] table; add one");
        }
        (false, false) => return fault("agents.0", "add \"agent\" to the package's `kinds`"),
        _ => {}
    }
    for (at, agent) in manifest.agents.iter().enumerate() {
        let key = |field: &str| format!("agents.{at}.{field}");
        if !is_identifier(&agent.name) {
            return fault(key("name"), format!("an agent's name should be {IDENTIFIER}"));
        }
        if manifest.agents[..at].iter().any(|other| other.name == agent.name) {
            return fault(key("name"), format!("{} is declared twice; rename one", agent.name));
        }
        if !agent.on_change.is_empty() && manifest.permissions.devices == DeviceAccess::None {
            return fault(key("on-change"), "this needs `devices = \"read\"` under [permissions]");
        }
        match (agent.every_seconds, &agent.cron) {
            (Some(_), Some(_)) => {
                return fault(key("cron"), "give `every-seconds` or `cron`, not both");
            }
            (Some(0), _) => return fault(key("every-seconds"), "this should be 1 or more"),
            (_, Some(cron)) if cron.split_whitespace().count() != 5 => {
                return fault(key("cron"), "a schedule has five fields, as in \"30 7 * * 1-5\"");
            }
            (None, None) if !agent.at_startup && agent.on_change.is_empty() => {
                let cause = "this agent would never run; add `every-seconds`, `cron`, `on-change` or `at-startup`";
                return fault(key("name"), cause);
            }
            _ => {}
        }
    }
    Ok(())
}
