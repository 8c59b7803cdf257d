//! Finding hubs, and learning from each who it is and what it controls.

use std::collections::BTreeSet;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::prelude::*;

use crate::connection::Connection;
use crate::hub::{self, Hub};

const PORT: u16 = 8088;
const SEARCH_TARGET: &str = "urn:myharmony-com:device:harmony:1";
/// A hub refuses requests from any other origin. Nothing is sent there.
const ORIGIN: &str = "http://sl.dhg.myharmony.com";
const USUAL_DOMAIN: &str = "svcs.myharmony.com";
const SEARCH_TIME: Duration = Duration::from_millis(1_500);
const CONFIG_TIMEOUT: Duration = Duration::from_secs(5);

pub fn hubs(at: Option<&str>) -> Result<Vec<Hub>> {
    let addresses = match at {
        Some(at) => BTreeSet::from([with_port(at)]),
        None => candidates()?,
    };
    let answers = http::send_all(addresses.iter().map(|address| provisioning(address)).collect());
    let deadline = Deadline::after(CONFIG_TIMEOUT);
    let (mut hubs, mut failure) = (Vec::<Hub>::new(), None);
    for (address, answer) in addresses.iter().zip(answers) {
        let answer = answer.and_then(|answer| answer.json::<Value>());
        let Some(hub) = answer.ok().and_then(|answer| identify(address, &answer)) else { continue };
        if hubs.iter().any(|other| other.id == hub.id) {
            continue;
        }
        match describe(hub, deadline) {
            Ok(hub) => hubs.push(hub),
            Err(error) => failure = Some(error),
        }
    }
    hubs.iter().try_for_each(Hub::save)?;
    failure.filter(|_| hubs.is_empty()).map_or(Ok(hubs), Err)
}

/// Hubs often miss a search, so those that were seen before are asked too.
fn candidates() -> Result<BTreeSet<String>> {
    let announcements = discovery::ssdp(SEARCH_TARGET, None, SEARCH_TIME)?;
    // Some other devices answer every search.
    let hubs = announcements.iter().filter(|answer| answer.header("st") == Some(SEARCH_TARGET));
    let hosts = hubs.filter_map(|answer| Some(with_port(answer.peer.rsplit_once(':')?.0)));
    Ok(hosts.chain(Hub::known()?.into_iter().map(|hub| hub.address)).collect())
}

fn with_port(address: &str) -> String {
    let has_port = address.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
    if has_port { address.to_owned() } else { format!("{address}:{PORT}") }
}

fn provisioning(address: &str) -> http::Request {
    http::post(format!("http://{address}/"))
        .header("Origin", ORIGIN)
        .header("Accept", "application/json")
        .json(&json!({"id": 1, "cmd": "setup.account?getProvisionInfo", "params": {}}))
        .timeout(SEARCH_TIME)
}

/// The answer also holds the owner's account and e-mail address, which are not kept.
fn identify(address: &str, answer: &Value) -> Option<Hub> {
    let data = &answer["data"];
    let domain = data["discoveryServer"].as_str().and_then(|url| url.split('/').nth(2));
    Some(Hub {
        id: hub::id(&data["activeRemoteId"])?,
        address: address.to_owned(),
        domain: domain.unwrap_or(USUAL_DOMAIN).to_owned(),
        ..Hub::default()
    })
}

fn describe(hub: Hub, deadline: Deadline) -> Result<Hub> {
    let mut connection = Connection::open(&hub, deadline)?;
    let about = connection.get("connect.discoveryinfo?get", deadline)?;
    let digest = connection.get("vnd.logitech.connect/vnd.logitech.statedigest?get", deadline)?;
    let name = about["friendlyName"].as_str().filter(|name| !name.trim().is_empty());
    let name = name.unwrap_or("Harmony Hub").to_owned();
    Hub { name, config_version: digest["configVersion"].as_i64(), ..hub }
        .with_config(&connection.config(deadline)?)
}
