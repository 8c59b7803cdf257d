//! Where the home is, and what a first run looks for and fetches.

use jarvis_assistant::{Config, LANGUAGES};
use jarvis_store::HOST;
use jarvis_types::Manifest;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::ApiError;
use crate::fetching::{self, Models};
use crate::mdns;
use crate::route::Access::Owner;
use crate::route::{Json, Reply, Request, Route};
use crate::satellites::{self, Found};

const SET_UP: &str = "first-run";

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/home", Owner, "The home's place and language", read),
        Route::new("PATCH /api/v1/home", Owner, "Change them", change),
        Route::new("GET /api/v1/drivers", Owner, "The packages that bring devices", drivers),
        Route::new("POST /api/v1/lan-searches", Owner, "Look for hubs and satellites", search),
        Route::new("GET /api/v1/models", Owner, "The models that are lacking", |request, ()| {
            Ok(fetching::status(&request.host))
        }),
        Route::new("POST /api/v1/models", Owner, "Begin fetching them", fetch),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Home {
    zone: String,
    /// Otherwise it is that of the host's machine.
    is_zone_chosen: bool,
    /// A latitude and a longitude, such as `52.52, 13.40`.
    location: Option<String>,
    language: String,
    languages: Vec<Language>,
    /// It has no real devices, and nobody has been through the first run.
    is_new: bool,
}

#[derive(Serialize, JsonSchema)]
struct Language {
    tag: &'static str,
    name: &'static str,
}

pub fn zone_name(config: &Config) -> String {
    config.zone().iana_name().unwrap_or("UTC").to_owned()
}

fn read(request: &Request, (): ()) -> Reply<Home> {
    let assistant = &request.host.assistant;
    let config = assistant.home.current();
    Ok(Home {
        zone: zone_name(&config),
        is_zone_chosen: config.time_zone.is_some(),
        location: config.location.map(String::from),
        language: config.language.clone().unwrap_or_else(|| LANGUAGES[0].0.to_owned()),
        languages: LANGUAGES.iter().map(|&(tag, name)| Language { tag, name }).collect(),
        is_new: assistant.home.store.storage_get(HOST, SET_UP)?.is_none()
            && assistant.devices.household()?.is_placeholder(),
    })
}

/// An empty text removes a value.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct HomeChange {
    zone: Option<String>,
    location: Option<String>,
    language: Option<String>,
    /// With `false`, the first run is over.
    is_new: Option<bool>,
}

fn change(request: &Request, Json(change): Json<HomeChange>) -> Reply<Home> {
    let (home, HomeChange { zone, location, language, is_new }) =
        (&request.host.assistant.home, change);
    for (key, value) in [("location", location), ("time-zone", zone), ("language", language)] {
        let Some(value) = value else { continue };
        Config::set(&home.paths, key, Some(value.trim()).filter(|value| !value.is_empty()))?;
    }
    if let Some(is_new) = is_new {
        home.store.storage_set(HOST, SET_UP, (!is_new).then_some(b"true"), None)?;
    }
    read(request, ())
}

#[derive(Serialize, JsonSchema)]
struct Drivers {
    drivers: Vec<Driver>,
}

#[derive(Serialize, JsonSchema)]
struct Driver {
    package: String,
    service: String,
    description: String,
    installed: bool,
}

fn drivers(request: &Request, (): ()) -> Reply<Drivers> {
    let plugins = &request.host.assistant.plugins;
    let installed = plugins.pantry.snapshot()?;
    let driver = |manifest: Manifest| Driver {
        service: super::settings::service(&manifest).to_owned(),
        installed: installed.get(&manifest.package.name).is_some(),
        package: manifest.package.name,
        description: manifest.package.description,
    };
    Ok(Drivers { drivers: plugins.drivers_on_offer()?.into_iter().map(driver).collect() })
}

#[derive(Serialize, JsonSchema)]
struct Finds {
    hubs: Vec<Hub>,
    /// Without those that the home has.
    satellites: Vec<Found>,
}

#[derive(Serialize, JsonSchema)]
struct Hub {
    package: String,
    name: String,
    /// The value for `setting` or, with none, what to pair with.
    address: String,
    setting: Option<String>,
}

/// The mDNS services that a package's hubs announce, each with a setting and its scheme.
fn announcements(manifest: &Manifest) -> Vec<(&str, Option<(&str, &str)>)> {
    let paired = manifest.permissions.discovery.iter();
    let paired = paired.filter_map(|rule| Some((rule.strip_prefix("mdns:")?, None)));
    let set = manifest.settings.iter().filter_map(|setting| {
        setting.announced_as().map(|(scheme, service)| (service, Some((&*setting.key, scheme))))
    });
    paired.chain(set).collect()
}

fn search(request: &Request, (): ()) -> Reply<Finds> {
    let assistant = &request.host.assistant;
    let (config, drivers) = (assistant.home.current(), assistant.plugins.drivers_on_offer()?);
    let services = drivers.iter().flat_map(announcements).map(|(service, _)| service);
    let services = Vec::from_iter(services.chain([satellites::SERVICE]));
    let found = mdns::browse(&services, assistant.home.config.network.reach)
        .map_err(|error| ApiError::failed(format!("The network cannot be searched: {error}.")))?;
    let mut hubs = Vec::new();
    for manifest in &drivers {
        for (service, setting) in announcements(manifest) {
            hubs.extend(found.iter().filter(|it| mdns::is_of(it, service)).filter_map(|it| {
                let ip = it.get_addresses_v4().into_iter().min()?;
                Some(Hub {
                    package: manifest.package.name.clone(),
                    name: mdns::instance_name(it).to_owned(),
                    address: match setting {
                        Some((_, scheme)) => format!("{scheme}://{ip}:{}", it.port),
                        None => format!("{ip}:{}", it.port),
                    },
                    setting: setting.map(|(key, _)| key.to_owned()),
                })
            }));
        }
    }
    let mut satellites = satellites::among(&found);
    satellites.retain(|new| config.satellites().all(|(_, old)| old.address.0 != new.address));
    Ok(Finds { hubs, satellites })
}

fn fetch(request: &Request, (): ()) -> Reply<Models> {
    fetching::begin(&request.host);
    Ok(fetching::status(&request.host))
}
