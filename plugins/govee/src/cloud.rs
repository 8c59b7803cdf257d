//! Govee's cloud API, as <https://developer.govee.com> describes it.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::light::Change;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::model::{self, Listing, Status, Transaction};
use crate::rate_limit;

const LISTING_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Cloud {
    url: String,
    key: settings::Sealed,
}

impl Cloud {
    /// `None` without a key.
    pub fn new() -> Result<Option<Self>> {
        let Some(key) = settings::sealed_if_set("GOVEE_API_KEY")? else { return Ok(None) };
        let url = settings::require("CLOUD_URL")?.trim_end_matches('/').to_owned();
        Ok(Some(Self { url, key }))
    }

    pub fn list(&self) -> Result<Vec<Listing>> {
        rate_limit::check(None)?;
        let request = self.request("GET", "user/devices").timeout(LISTING_TIMEOUT);
        let answer = read(request.send(), None)?;
        let devices = answer["data"].as_array().with_context(|| message!("garbled"))?;
        Ok(devices.iter().filter_map(listing).collect())
    }

    /// Finishes the transactions that are still open: first those that need a state, then the changes.
    pub fn run(&self, mut transactions: Vec<&mut Transaction>, deadline: Deadline) {
        let state = |transaction: &Transaction| match transaction.change {
            None => vec![self.about(&transaction.listing, "device/state", None)],
            Some(_) => Vec::new(),
        };
        for (transaction, answer) in send_all(&mut transactions, deadline, state) {
            match answer.and_then(|answer| status(&answer)) {
                Ok(status) => transaction.consider(Some(status)),
                Err(error) => transaction.end(Err(error)),
            }
        }
        let control = |transaction: &Transaction| {
            let all = transaction.change.map(capabilities).unwrap_or_default().into_iter();
            all.map(|one| self.about(&transaction.listing, "device/control", Some(one))).collect()
        };
        for (transaction, answer) in send_all(&mut transactions, deadline, control) {
            transaction.end(answer.map(|_| None));
        }
    }

    fn request(&self, method: &str, path: &str) -> http::Request {
        http::Request::new(method, format!("{}/router/api/v1/{path}", self.url))
            .header("Govee-API-Key", &self.key)
    }

    fn about(&self, listing: &Listing, path: &str, capability: Option<Value>) -> http::Request {
        let mut payload = json!({"sku": listing.model, "device": listing.cloud_id});
        if let Some(capability) = capability {
            payload["capability"] = capability;
        }
        self.request("POST", path).json(&json!({"requestId": random::id(), "payload": payload}))
    }
}

/// Sends the open transactions' requests at once. Gives each that had some its first failure, or else its
/// last answer.
fn send_all<'e, 'a>(
    transactions: &'e mut [&mut Transaction<'a>],
    deadline: Deadline,
    requests_of: impl Fn(&Transaction) -> Vec<http::Request>,
) -> Vec<(&'e mut Transaction<'a>, Result<Value>)> {
    let wait = deadline.left();
    let (mut askers, mut requests) = (Vec::new(), Vec::new());
    for transaction in transactions.iter_mut().filter(|e| !e.is_over && e.listing.is_in_cloud) {
        let own = requests_of(transaction);
        match rate_limit::check(Some(&transaction.listing.cloud_id)) {
            Err(error) => transaction.end(Err(error)),
            Ok(()) if own.is_empty() => {}
            Ok(()) => {
                askers.push((&mut **transaction, own.len()));
                requests.extend(own.into_iter().map(|request| request.timeout(wait)));
            }
        }
    }
    let mut responses = http::send_all(requests).into_iter();
    let answer = |(transaction, count): (&'e mut Transaction<'a>, usize)| {
        let own = responses.by_ref().take(count);
        let answers = own.map(|response| read(response, Some(&transaction.listing.cloud_id)));
        let answer = answers.reduce(Result::and).unwrap_or(Ok(Value::Null));
        (transaction, answer)
    };
    askers.into_iter().map(answer).collect()
}

/// Govee reports many failures in the body of a successful response.
fn read(response: Result<http::Response>, device: Option<&str>) -> Result<Value> {
    let response = response.with_context(|| message!("silent"))?;
    let answer: Value = serde_json::from_slice(&response.body).unwrap_or_default();
    let code =
        if response.status == 200 { answer["code"].as_u64() } else { Some(response.status.into()) };
    rate_limit::note(&response, code == Some(429), device)?;
    let outcome = &answer["capability"]["state"];
    match code {
        Some(200) if outcome["status"] != "failure" => Ok(answer),
        Some(401 | 403) => Err(Error::needs_setup(message!("wrong-key"))),
        Some(429) => Err(rate_limit::exceeded()),
        Some(code) => {
            let reasons = [&outcome["errorMsg"], &answer["msg"], &answer["message"]];
            Err(Error::failed(match reasons.into_iter().find_map(Value::as_str) {
                Some(reason) => message!("refused", reason = format!("{reason:.100}")),
                None => message!("refused-with-code", code),
            }))
        }
        None => Err(Error::failed(message!("garbled"))),
    }
}

fn capabilities(change: Change) -> Vec<Value> {
    let set = |kind: &str, instance: &str, value: u32| json!({"type": format!("devices.capabilities.{kind}"), "instance": instance, "value": value});
    let power = set("on_off", "powerSwitch", u32::from(change != Change::Off));
    let rest = match change {
        Change::On | Change::Off => return vec![power],
        Change::Brightness(percent) => set("range", "brightness", percent.round() as u32),
        Change::White(kelvin) => set("color_setting", "colorTemperatureK", kelvin),
        Change::Color(tint) => {
            let [r, g, b] = tint.rgb();
            set("color_setting", "colorRgb", u32::from_be_bytes([0, r, g, b]))
        }
    };
    vec![power, rest]
}

fn capability<'a>(holder: &'a Value, instance: &str) -> Option<&'a Value> {
    holder["capabilities"].as_array()?.iter().find(|one| one["instance"] == instance)
}

/// `None` for what is neither a light nor a plug.
pub fn listing(device: &Value) -> Option<Listing> {
    let kind = device["type"].as_str()?.strip_prefix("devices.types.")?;
    capability(device, "powerSwitch").filter(|_| ["light", "socket"].contains(&kind))?;
    let text = |key: &str| model::text(&device[key]);
    let bound = |end: &str| {
        let range = &capability(device, "colorTemperatureK")?["parameters"]["range"];
        u32::try_from(range[end].as_u64()?).ok()
    };
    let assumed = Listing::assumed(text("device")?, text("sku")?);
    Some(Listing {
        name: text("deviceName").unwrap_or_else(|| assumed.name.clone()),
        is_plug: kind == "socket",
        dims: capability(device, "brightness").is_some(),
        colors: capability(device, "colorRgb").is_some(),
        whites: bound("min").zip(bound("max")),
        is_in_cloud: true,
        ..assumed
    })
}

fn status(answer: &Value) -> Result<Status> {
    let value = |instance: &str| Some(&capability(&answer["payload"], instance)?["state"]["value"]);
    let number = |instance: &str| value(instance)?.as_u64();
    if value("online").is_some_and(|online| *online == false) {
        return Err(Error::unreachable(message!("offline")));
    }
    Ok(Status {
        is_on: number("powerSwitch").with_context(|| message!("garbled"))? != 0,
        brightness: number("brightness"),
        rgb: number("colorRgb").map(|rgb| [16, 8, 0].map(|shift| (rgb >> shift) as u8)),
        kelvin: number("colorTemperatureK").unwrap_or_default(),
    })
}
