//! Recognising bridges, pairing with them, and remembering them.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

const SETTING: &str = "HUE_BRIDGES";
const FORMAT: u32 = 1;
const TIMEOUT: Duration = Duration::from_secs(3);
const BUTTON_NOT_PRESSED: u32 = 101;

/// What anyone may learn of a bridge, with no key.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    pub id: String,
    pub mac: Option<String>,
    pub address: String,
    pub certificate: String,
}

impl Identity {
    /// Each bridge that answers at these addresses, once.
    pub fn all_at(addresses: &[String]) -> Vec<Self> {
        let answers = http::send_all(addresses.iter().map(|at| Self::question(at)).collect());
        let mut found: Vec<Self> = Vec::new();
        for (address, answer) in addresses.iter().zip(answers) {
            if let Some(identity) = answer.ok().and_then(|answer| Self::read(address, answer))
                && found.iter().all(|other| {
                    other.id != identity.id || other.certificate != identity.certificate
                })
            {
                found.push(identity);
            }
        }
        found
    }

    fn question(address: &str) -> http::Request {
        http::get(url(address, "api/config")).trust(Trust::FirstUse).timeout(TIMEOUT)
    }

    fn read(address: &str, answer: http::Response) -> Option<Self> {
        let config: Value = answer.json().ok()?;
        Some(Self {
            id: config["bridgeid"].as_str()?.to_lowercase(),
            mac: config["mac"].as_str().map(str::to_owned),
            address: address.to_owned(),
            certificate: answer.certificate?,
        })
    }

    pub fn pair_again(&self, why: String) -> Error {
        Error::needs_setup(message!("pair-again", why, address = self.address))
    }

    pub fn changed_certificate(&self) -> Error {
        self.pair_again(message!("changed-certificate"))
    }
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bridge {
    pub identity: Identity,
    key: String,
}

impl Bridge {
    /// The only way in which the key is sent, so it never goes without the pin.
    pub fn request(&self, method: &str, path: &str) -> http::Request {
        http::Request::new(method, url(&self.identity.address, path))
            .trust(Trust::Pinned(self.identity.certificate.clone()))
            .header("hue-application-key", &self.key)
    }
}

/// Kept in the vault, because of the keys.
#[derive(Serialize, Deserialize)]
pub struct Bridges {
    format: u32,
    paired: Vec<Bridge>,
}

impl Bridges {
    pub fn load() -> Result<Self> {
        let Some(stored) = settings::get(SETTING)? else {
            return Ok(Self { format: FORMAT, paired: Vec::new() });
        };
        let bridges = serde_json::from_str::<Self>(&stored).ok();
        bridges
            .filter(|bridges| bridges.format == FORMAT)
            .ok_or_else(|| Error::needs_setup(message!("bridges-unreadable", key = SETTING)))
    }

    fn keep(&mut self, bridge: Bridge) -> Result<()> {
        self.paired.retain(|known| known.identity.id != bridge.identity.id);
        self.paired.push(bridge);
        settings::set(SETTING, &serde_json::to_string(self)?)
    }

    pub fn addresses(&self) -> Vec<String> {
        self.paired.iter().map(|bridge| bridge.identity.address.clone()).collect()
    }

    pub fn of(&self, device: &Device) -> Result<&Bridge> {
        let is_its = |bridge: &&Bridge| device.detail("bridge") == Some(&bridge.identity.id);
        self.paired
            .iter()
            .find(is_its)
            .ok_or_else(|| Error::not_found(message!("no-longer-paired")))
    }

    pub fn behind(&self, devices: &[Device]) -> Vec<&Bridge> {
        let is_needed = |bridge: &&Bridge| devices.iter().any(|one| self.of(one) == Ok(bridge));
        self.paired.iter().filter(is_needed).collect()
    }

    /// Follows a paired bridge to a new address, once it has shown the pinned certificate there.
    pub fn recognise(&mut self, found: &Identity) -> Result<Bridge> {
        let known = self.paired.iter().find(|known| known.identity.id == found.id).cloned();
        let known = known.ok_or_else(|| found.pair_again(message!("not-paired")))?;
        if known.identity.certificate != found.certificate {
            return Err(found.changed_certificate());
        }
        let bridge = Bridge { identity: found.clone(), key: known.key.clone() };
        if bridge != known {
            self.keep(bridge.clone())?;
        }
        Ok(bridge)
    }

    pub fn missing_from(&self, answered: &[Identity]) -> Vec<Error> {
        let known = self.paired.iter().map(|bridge| &bridge.identity);
        let missing = known.filter(|known| answered.iter().all(|found| found.id != known.id));
        let silent =
            |known: &Identity| Error::unreachable(message!("silent-at", address = known.address));
        missing.map(silent).collect()
    }
}

/// The press of the button is what vouches for the certificate.
pub fn pair(address: &str) -> Result<Pairing> {
    let none = message!("not-found", address);
    let answer = Identity::question(address).send().context(&none)?;
    let identity = Identity::read(address, answer).context(none)?;
    let mut bridges = Bridges::load()?;
    let answer: Value = http::post(url(address, "api"))
        .trust(Trust::Pinned(identity.certificate.clone()))
        .json(&json!({"devicetype": "jarvis#home"}))
        .timeout(TIMEOUT)
        .send()?
        .json()?;
    if answer[0]["error"]["type"] == BUTTON_NOT_PRESSED {
        return Ok(Pairing::Wait(message!("press-button")));
    }
    let refusal = || match answer[0]["error"]["description"].as_str() {
        Some(reason) => message!("pairing-refused", reason = format!("{reason:.200}")),
        None => message!("no-key"),
    };
    let key = answer[0]["success"]["username"].as_str();
    let key = key.with_context(refusal)?.to_owned();
    bridges.keep(Bridge { identity, key })?;
    Ok(Pairing::Paired(message!("paired", address)))
}

fn url(address: &str, path: &str) -> String {
    match address.parse::<std::net::Ipv6Addr>() {
        Ok(_) => format!("https://[{address}]/{path}"),
        Err(_) => format!("https://{address}/{path}"),
    }
}
