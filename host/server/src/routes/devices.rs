//! The home's devices: seeing, driving, finding and editing them.

use jarvis_assistant::{Assistant, DeviceEdit};
use jarvis_types::{Action, Device, DeviceState, Kind};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::clients::checked_name;
use crate::error::ApiError;
use crate::route::Access::{Member, Owner};
use crate::route::{Reply, Request, Route, done, ok};

const MAX_ALIASES: usize = 32;

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/api/v1/devices", Member, "The devices and their states", list)
            .query(json!({"states?": "boolean"}))
            .gives(json!({
                "devices": ["Device"], "placeholder": "boolean", "needs_setup": ["DriverReport"],
                "pairable": ["string"],
            })),
        Route::post("/api/v1/devices/{id}/actions", Member, "Have a device do something", act)
            .takes(json!({"action": "string", "value?": "any"}))
            .gives(json!({"state?": "string", "attributes?": "object"})),
        Route::patch("/api/v1/devices/{id}", Owner, "Rename, place or hide a device", edit)
            .takes(json!({
                "name?": "string", "area?": "string", "floor?": "string", "aliases?": ["string"],
                "hidden?": "boolean", "reset?": "boolean",
            }))
            .gives(json!("Device")),
        Route::post(
            "/api/v1/device-scans",
            Owner,
            "Look for devices, everywhere or at one address",
            scan,
        )
        .takes(json!({"at?": "string"}))
        .gives(json!({"reports": ["DriverReport"]})),
        Route::post(
            "/api/v1/device-pairings",
            Owner,
            "Take one step in pairing with a bridge or a TV",
            pair,
        )
        .takes(json!({"package": "string", "address": "string", "code?": "string"}))
        .gives(json!({"step": "string", "message": "string"})),
    ]
}

pub fn device_shape() -> Value {
    json!({
        "id": "string", "name": "string", "domain": "string", "class?": "string", "area?": "string",
        "floor?": "string", "aliases?": ["string"], "actions": ["string"], "hidden": "boolean",
        "state": "string", "attributes?": "object", "error?": "string",
    })
}

fn list(request: Request) -> Reply {
    let assistant = &request.host.assistant;
    let household = assistant.household()?;
    let mut devices = match request.parsed("states", true)? {
        true => with_states(assistant, household.devices())?,
        false => household.devices().iter().map(|device| describe(device, false)).collect(),
    };
    devices.extend(household.hidden().iter().map(|device| describe(device, true)));
    let packages = assistant.pantry().snapshot()?;
    let pairable = packages.enabled().filter(|package| {
        let manifest = &package.manifest;
        let is_driver = manifest.is(Kind::DeviceManager) || manifest.is(Kind::DeviceProtocol);
        is_driver && !package.granted.network.is_empty()
    });
    ok(&json!({
        "devices": devices,
        "placeholder": household.is_placeholder(),
        "needs_setup": assistant.drivers_needing_setup()?,
        "pairable": Vec::from_iter(pairable.map(|package| package.name())),
    }))
}

fn describe(device: &Device, hidden: bool) -> Value {
    let mut description = json!(device);
    if device.actions.is_none() {
        description["actions"] = json!(Device::domain_actions(&device.domain));
    }
    description["hidden"] = hidden.into();
    description["state"] = "unknown".into();
    description
}

fn with_states(assistant: &Assistant, devices: &[Device]) -> Result<Vec<Value>, ApiError> {
    let outcomes =
        assistant.device_states(devices.iter().map(|device| device.id.clone()).collect())?;
    let described = devices.iter().zip(outcomes).map(|(device, outcome)| {
        let mut description = describe(device, false);
        match outcome.state {
            Ok(Some(DeviceState { state, attributes })) => {
                description["state"] = state.into();
                description["attributes"] = attributes.into();
            }
            Ok(None) => {}
            Err(error) => {
                description["state"] = "unavailable".into();
                description["error"] = error.message.into();
            }
        }
        description
    });
    Ok(described.collect())
}

fn act(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        action: String,
        #[serde(default)]
        value: Value,
    }
    let Body { action, value } = request.json()?;
    let state = request
        .host
        .assistant
        .control_device(request.param("id"), Action { name: action, value })?;
    state.map_or_else(done, |state| ok(&state))
}

fn edit(request: Request) -> Reply {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Body {
        name: Option<String>,
        area: Option<String>,
        floor: Option<String>,
        aliases: Option<Vec<String>>,
        hidden: Option<bool>,
        reset: bool,
    }
    let (assistant, body): (_, Body) = (&request.host.assistant, request.json()?);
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
    let shown = assistant.household()?.find(request.param("id"))?.aliases.clone();
    let device = assistant.edit_device(request.param("id"), |saved| {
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
    match assistant.household()?.device(&device.id) {
        Some(_) => ok(&with_states(assistant, &[device])?.first()),
        None => ok(&describe(&device, true)),
    }
}

fn scan(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        at: Option<String>,
    }
    let at = request.json::<Body>()?.at.as_deref().map(checked_name).transpose()?;
    ok(&json!({"reports": request.host.assistant.scan(at.as_deref())?}))
}

fn pair(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        package: String,
        address: String,
        code: Option<String>,
    }
    let Body { package, address, code } = request.json()?;
    ok(&request.host.assistant.pair(&package, &checked_name(&address)?, code.as_deref())?)
}
