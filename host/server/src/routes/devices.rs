//! The home's devices: seeing, driving, finding and editing them.

use jarvis_assistant::{Assistant, Certainty, Controlled, DeviceEdit, ScanReport, opening_actions};
use jarvis_types::{Action, Device, DeviceState, Kind, Outcome, Pairing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::turns::certainty_of;
use crate::clients::{checked_name, optional_name, origin_of};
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
    /// Those of its actions that let people in.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    opening_actions: Vec<String>,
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
    let (actions, state): (Vec<_>, _) = (actions.unwrap_or_else(usual), "unknown".to_owned());
    let (attributes, error) = (None, None);
    Listed {
        id,
        name,
        domain,
        class,
        area,
        floor,
        aliases,
        opening_actions: opening_actions(device, &actions),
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
    let is_agreed = body.confirm.is_some_and(|ticket| host.tickets.redeem(&ticket, &subject));
    let is_confirmed = is_agreed || certainty_of(client) == Certainty::Confirmed;
    let (assistant, origin, deed) = (&host.assistant, origin_of(client, None), action.name.clone());
    match assistant.devices.control(id, action, origin.clone(), is_confirmed)? {
        Controlled::Done(state) => {
            // The household should be able to see who opened a door.
            if let Some(device) = assistant.devices.household()?.device(id).filter(|_| is_agreed) {
                let control = format!("{}: {}", deed.replace('_', " "), device.name);
                assistant.history.note_tap(&origin, control, "Confirmed.".to_owned());
            }
            Ok(Acted { state })
        }
        Controlled::Unconfirmed(question) => Err(host.tickets.ask(question, subject)),
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct EditBody {
    name: Option<String>,
    area: Option<String>,
    floor: Option<String>,
    aliases: Option<Vec<String>>,
    /// Leaves its others as they are.
    add_alias: Option<String>,
    remove_alias: Option<String>,
    hidden: Option<bool>,
    reset: bool,
}

fn edit(request: &Request, Json(body): Json<EditBody>) -> Reply<Listed> {
    let assistant = &request.host.assistant;
    // An empty text undoes the edit.
    let word = |text: Option<String>| text.map(|text| optional_name(Some(&text))).transpose();
    let (name, area, floor) = (word(body.name)?, word(body.area)?, word(body.floor)?);
    let area = area.map(|area| area.map(|it| assistant.devices.room_called(it)).transpose());
    let (area, _alone) = (area.transpose()?, crate::lock(&request.host.editing));
    let household = assistant.devices.household()?;
    let before = household.find(request.param("id"))?;
    let shown = &before.aliases;
    let aliases = aliases(shown, body.aliases, body.add_alias, body.remove_alias)?;
    let after = Device {
        name: name.clone().flatten().unwrap_or_else(|| before.name.clone()),
        area: area.clone().flatten().or_else(|| before.area.clone()),
        aliases: aliases.clone().unwrap_or_else(|| shown.clone()),
        ..before.clone()
    };
    refuse_twins(household.devices(), before, &after)?;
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

/// `None` if they are to stay as they are.
fn aliases(
    shown: &[String],
    all: Option<Vec<String>>,
    added: Option<String>,
    removed: Option<String>,
) -> Reply<Option<Vec<String>>> {
    let named = [&added, &removed].into_iter().flatten();
    let Some(mut all) = all.or_else(|| named.clone().next().map(|_| shown.to_vec())) else {
        return Ok(None);
    };
    all.retain(|alias| !named.clone().any(|other| is_same(alias, other)));
    all.extend(added.clone());
    if all.len() > MAX_ALIASES {
        return Err(ApiError::invalid(format!("A device may have {MAX_ALIASES} aliases.")));
    }
    Ok(Some(all.iter().map(|alias| checked_name(alias)).collect::<Result<_, _>>()?))
}

/// Two of one name in one room could not be told apart. Twins that a hub has made may stay.
fn refuse_twins(all: &[Device], before: &Device, after: &Device) -> Reply<()> {
    let names = |device: &Device| [std::slice::from_ref(&device.name), &device.aliases].concat();
    let others = all.iter().filter(|other| other.id != after.id && other.area == after.area);
    let taken = Vec::from_iter(others.flat_map(names));
    let is_new = |name: &String| after.area != before.area || !names(before).contains(name);
    let twin =
        names(after).into_iter().filter(is_new).find(|it| taken.iter().any(|old| is_same(old, it)));
    let place = after.area.as_ref().map(|area| format!(" in {area}")).unwrap_or_default();
    twin.map_or(Ok(()), |name| {
        Err(ApiError::conflict(format!(
            "Another device{place} is called {name}. Use another name."
        )))
    })
}

fn is_same(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}

fn scan(request: &Request, Json(body): Json<ScanBody>) -> Reply<Scan> {
    let at = body.at.as_deref().map(checked_name).transpose()?;
    Ok(Scan { reports: request.host.assistant.devices.scan(at.as_deref())? })
}

fn pair(request: &Request, Json(body): Json<PairingBody>) -> Reply<Pairing> {
    let address = checked_name(&body.address)?;
    Ok(request.host.assistant.devices.pair(&body.package, &address, body.code.as_deref())?)
}
