//! The home's devices: seeing, driving, finding and editing them.

use jarvis_assistant::{Assistant, Certainty, Controlled, DeviceEdit, ScanReport};
use jarvis_types::{Action, Device, DeviceState, Door, Kind, Origin, Outcome, Pairing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::turns::certainty_of;
use crate::clients::checked_name;
use crate::crypto;
use crate::error::ApiError;
use crate::route::Access::{Member, Owner};
use crate::route::{Json, Query, Reply, Request, Route};
use crate::wire::{PairingBody, Reading, Scan, ScanBody, States, StatesBody};

const MAX_ALIASES: usize = 32;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/devices", Member, "The devices and their states", list),
        Route::new("POST /api/v1/device-states", Member, "Read some devices' states", states)
            .limit(4 << 20),
        Route::new("POST /api/v1/devices/{id}/actions", Member, "Have a device do something", act),
        Route::new("PATCH /api/v1/devices/{id}", Owner, "Rename, place or hide a device", edit),
        Route::new("POST /api/v1/device-scans", Owner, "Look for devices", scan),
        Route::new(
            "POST /api/v1/device-pairings",
            Owner,
            "Take one step in pairing with a hub",
            pair,
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Detail {
    /// With `false`, no device is asked.
    states: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
struct Devices {
    devices: Vec<Listed>,
    placeholder: bool,
    needs_setup: Vec<ScanReport>,
    pairable: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Device")]
struct Listed {
    id: String,
    name: String,
    domain: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    floor: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    aliases: Vec<String>,
    actions: Vec<String>,
    hidden: bool,
    state: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    attributes: Option<Map<String, Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

fn list(request: &Request, Query(detail): Query<Detail>) -> Reply<Devices> {
    let assistant = &request.host.assistant;
    assistant.devices.await_first_scans()?;
    let household = assistant.devices.household()?;
    let mut devices = match detail.states {
        Some(false) => household.devices().iter().map(|device| describe(device, false)).collect(),
        _ => with_states(assistant, household.devices())?,
    };
    devices.extend(household.hidden().iter().map(|device| describe(device, true)));
    let packages = assistant.plugins.pantry.snapshot()?;
    let pairable = packages.enabled().filter(|package| {
        let manifest = &package.manifest;
        let is_driver = manifest.is(Kind::DeviceManager) || manifest.is(Kind::DeviceProtocol);
        is_driver && !package.granted.network.is_empty()
    });
    Ok(Devices {
        devices,
        placeholder: household.is_placeholder(),
        needs_setup: assistant.devices.drivers_needing_setup()?,
        pairable: pairable.map(|package| package.name().to_owned()).collect(),
    })
}

fn describe(device: &Device, hidden: bool) -> Listed {
    let Device { id, name, domain, class, area, floor, aliases, actions, .. } = device.clone();
    let usual = || Device::domain_actions(&domain).iter().map(|&it| it.to_owned()).collect();
    let (actions, state) = (actions.unwrap_or_else(usual), "unknown".to_owned());
    let (attributes, error) = (None, None);
    Listed {
        id,
        name,
        domain,
        class,
        area,
        floor,
        aliases,
        actions,
        hidden,
        state,
        attributes,
        error,
    }
}

fn with_states(assistant: &Assistant, devices: &[Device]) -> Reply<Vec<Listed>> {
    let outcomes = assistant.devices.states(devices.iter().map(|it| it.id.clone()).collect())?;
    let described = devices.iter().zip(outcomes).map(|(device, outcome)| {
        let listed = describe(device, false);
        match outcome.state {
            Ok(Some(DeviceState { state, attributes })) => {
                Listed { state, attributes: Some(attributes), ..listed }
            }
            Ok(None) => listed,
            Err(error) => {
                Listed { state: "unavailable".to_owned(), error: Some(error.message), ..listed }
            }
        }
    });
    Ok(described.collect())
}

fn states(request: &Request, Json(body): Json<StatesBody>) -> Reply<States> {
    let read = |Outcome { device, state }| Reading {
        device,
        error: state.as_ref().err().cloned(),
        state: state.ok().flatten(),
    };
    let outcomes = request.host.assistant.devices.states(body.devices)?;
    Ok(States { states: outcomes.into_iter().map(read).collect() })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ActionBody {
    action: String,
    #[serde(default)]
    value: Value,
    /// The ticket of an `unconfirmed` error.
    confirm: Option<String>,
}

/// Empty if the device did not say.
#[derive(Serialize, JsonSchema)]
struct Acted {
    #[serde(flatten)]
    state: Option<DeviceState>,
}

fn act(request: &Request, Json(body): Json<ActionBody>) -> Reply<Acted> {
    let (host, client, id) = (&request.host, request.client()?, request.param("id"));
    let action = Action { name: body.action, value: body.value };
    let subject = json!([client.id, id, action]);
    let is_confirmed = certainty_of(client) == Certainty::Confirmed
        || body.confirm.is_some_and(|ticket| host.tickets.redeem(&ticket, &subject));
    let origin = Origin::new(Door::Api, client.room.clone());
    match host.assistant.devices.control(id, action, origin, is_confirmed)? {
        Controlled::Done(state) => Ok(Acted { state }),
        Controlled::Unconfirmed(question) => {
            let mut error =
                ApiError::new(axum::http::StatusCode::CONFLICT, "unconfirmed", question);
            host.tickets.open(error.body.error.ticket.insert(crypto::secret()), subject);
            Err(error)
        }
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct EditBody {
    name: Option<String>,
    area: Option<String>,
    floor: Option<String>,
    aliases: Option<Vec<String>>,
    hidden: Option<bool>,
    reset: bool,
}

fn edit(request: &Request, Json(body): Json<EditBody>) -> Reply<Listed> {
    let assistant = &request.host.assistant;
    // An empty text undoes the edit.
    let word = |text: Option<String>| {
        text.map(|text| (!text.trim().is_empty()).then(|| checked_name(&text)).transpose())
            .transpose()
    };
    let (name, area, floor) = (word(body.name)?, word(body.area)?, word(body.floor)?);
    if body.aliases.as_ref().is_some_and(|aliases| aliases.len() > MAX_ALIASES) {
        return Err(ApiError::invalid(format!("A device may have {MAX_ALIASES} aliases.")));
    }
    let aliases =
        body.aliases.map(|aliases| aliases.iter().map(|alias| checked_name(alias)).collect());
    let aliases: Option<Vec<String>> = aliases.transpose()?;
    let shown = assistant.devices.household()?.find(request.param("id"))?.aliases.clone();
    let device = assistant.devices.edit(request.param("id"), |saved| {
        if let Some(mut aliases) = aliases {
            // Those that the device came with are there anyway.
            aliases.retain(|alias| saved.aliases.contains(alias) || !shown.contains(alias));
            saved.aliases = aliases;
        }
        saved.name = name.unwrap_or(saved.name.take());
        saved.area = area.unwrap_or(saved.area.take());
        saved.floor = floor.unwrap_or(saved.floor.take());
        saved.hidden = body.hidden.unwrap_or(saved.hidden);
        if body.reset {
            *saved = DeviceEdit::default();
        }
    })?;
    match assistant.devices.household()?.device(&device.id) {
        Some(_) => Ok(with_states(assistant, &[device])?.remove(0)),
        None => Ok(describe(&device, true)),
    }
}

fn scan(request: &Request, Json(body): Json<ScanBody>) -> Reply<Scan> {
    let at = body.at.as_deref().map(checked_name).transpose()?;
    Ok(Scan { reports: request.host.assistant.devices.scan(at.as_deref())? })
}

fn pair(request: &Request, Json(body): Json<PairingBody>) -> Reply<Pairing> {
    let address = checked_name(&body.address)?;
    Ok(request.host.assistant.devices.pair(&body.package, &address, body.code.as_deref())?)
}
