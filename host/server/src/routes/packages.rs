//! Browsing the Pantry, and managing what is installed.

use jarvis_assistant::Assistant;
use jarvis_registry::{
    Background, Damaged, Hit, Installed, Package, Pantry, Source, check_name, markdown,
};
use jarvis_store::Denial;
use jarvis_types::{CommandSpec, Kind, Manifest, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::ApiError;
use crate::route::Access::{Member, Owner};
use crate::route::{Done, Json, Query, Reply, Request, Route};

const MAX_HITS: usize = 100;
const MAX_REVIEWS: usize = 100;
const EXAMPLES_SHOWN: usize = 5;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/pantry", Member, "Search the packages on offer", search),
        Route::new("GET /api/v1/packages", Member, "The installed packages", list),
        Route::new("GET /api/v1/packages/{name}", Member, "A package, installed or on offer", info),
        Route::new(
            "PATCH /api/v1/packages/{name}",
            Owner,
            "Disable, pin or revoke a grant",
            change,
        ),
        Route::new("DELETE /api/v1/packages/{name}", Owner, "Remove a package", remove),
    ]
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Package")]
struct Summary {
    name: String,
    version: String,
    description: String,
    #[schemars(with = "Vec<String>")]
    kinds: Vec<Kind>,
    source: PackageSource,
    installed: bool,
    enabled: bool,
    pinned: bool,
    fault: Option<String>,
    settings_needed: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct PackageSource {
    /// `bundled`, `local` or `registry`.
    kind: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    publisher: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    folder: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct PackageDetails {
    #[serde(flatten)]
    summary: Summary,
    homepage: Option<String>,
    license: Option<String>,
    readme: Option<String>,
    /// The same as HTML, in which any markup of its own is text.
    readme_html: Option<String>,
    examples: Vec<String>,
    commands: Vec<CommandSpec>,
    denials: Vec<Denial>,
    grants: Vec<HeldGrant>,
    #[serde(flatten)]
    background: Background,
}

#[derive(Serialize, JsonSchema)]
struct HeldGrant {
    granted: bool,
    id: String,
    description: String,
}

pub fn package_name(request: &Request) -> Result<&str, ApiError> {
    let name = request.param("name");
    check_name(name).map(|()| name).map_err(|cause| ApiError::invalid(format!("{cause}.")))
}

/// A registry that fails is noted, and its last good copy serves.
pub fn refresh(pantry: &Pantry) -> Result<Vec<String>, ApiError> {
    let registries = pantry.registries()?;
    let failures =
        registries.iter().filter_map(|registry| pantry.refresh(&registry.name, &mut |_| {}).err());
    Ok(failures.map(|error| error.to_string()).collect())
}

pub fn settings_needed(
    assistant: &Assistant,
    manifest: &Manifest,
) -> Result<Vec<String>, ApiError> {
    Ok(assistant
        .settings
        .missing(manifest)?
        .iter()
        .map(|setting| setting.label().to_owned())
        .collect())
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
struct Search {
    search: String,
    refresh: bool,
}

#[derive(Serialize, JsonSchema)]
struct Hits {
    hits: Vec<Hit>,
    notes: Vec<String>,
}

fn search(request: &Request, Query(query): Query<Search>) -> Reply<Hits> {
    let pantry = &request.host.assistant.plugins.pantry;
    let notes = if query.refresh { refresh(pantry)? } else { Vec::new() };
    Ok(Hits { hits: pantry.search(&query.search, MAX_HITS)?, notes })
}

#[derive(Serialize, JsonSchema)]
struct Packages {
    packages: Vec<Summary>,
    damaged: Vec<Damaged>,
    /// Those that are gone, and whose data and secrets are kept until they are purged.
    removed: Vec<String>,
}

fn list(request: &Request, (): ()) -> Reply<Packages> {
    let assistant = &request.host.assistant;
    let snapshot = assistant.plugins.pantry.snapshot()?;
    let packages =
        snapshot.packages.iter().map(|it| summary(assistant, &it.manifest, &it.source, Some(it)));
    Ok(Packages {
        packages: packages.collect::<Reply<_>>()?,
        damaged: snapshot.damaged,
        removed: assistant.plugins.pantry.removed()?,
    })
}

fn summary(
    assistant: &Assistant,
    manifest: &Manifest,
    source: &Source,
    installed: Option<&Installed>,
) -> Reply<Summary> {
    let package = &manifest.package;
    Ok(Summary {
        name: package.name.clone(),
        version: package.version.to_string(),
        description: package.description.clone(),
        kinds: package.kinds.clone(),
        source: serde_json::from_value(json!(source)).map_err(ApiError::internal)?,
        installed: installed.is_some(),
        enabled: installed.is_some_and(|it| it.enabled),
        pinned: installed.is_some_and(|it| it.pinned),
        fault: installed.map(|it| assistant.plugins.set_aside(it.name())).transpose()?.flatten(),
        settings_needed: settings_needed(assistant, manifest)?,
    })
}

#[derive(Deserialize, JsonSchema)]
struct Shelf {
    registry: Option<String>,
}

fn info(request: &Request, Query(shelf): Query<Shelf>) -> Reply<PackageDetails> {
    let (assistant, name) = (&request.host.assistant, package_name(request)?);
    let registry = shelf.registry.as_deref();
    let snapshot = assistant.plugins.pantry.snapshot()?;
    let is_asked_for = |it: &&Installed| {
        registry.is_none_or(
            |asked| matches!(&it.source, Source::Registry { name, .. } if name == asked),
        )
    };
    let installed = snapshot.get(name).filter(is_asked_for);
    let (package, source) = match installed {
        Some(installed) => (installed.package()?, installed.source.clone()),
        None => best_offer(&assistant.plugins.pantry, name, registry)?,
    };
    let manifest = package.manifest();
    let held = installed.map(|it| it.granted.grants()).unwrap_or_default();
    let grants = manifest.permissions.grants().into_iter().map(|grant| HeldGrant {
        granted: held.contains(&grant),
        id: grant.id,
        description: grant.description,
    });
    let mut background = assistant.plugins.pantry.background(&package, &source)?;
    background.reviews.truncate(MAX_REVIEWS);
    let readme = package.file("README.md").and_then(|bytes| text::decode(bytes).ok());
    Ok(PackageDetails {
        background,
        summary: summary(assistant, manifest, &source, installed)?,
        homepage: manifest.package.homepage.clone(),
        license: manifest.package.license.clone(),
        readme_html: readme.as_deref().map(|readme| markdown::to_html(readme, 1)),
        readme,
        examples: package.examples().into_iter().take(EXAMPLES_SHOWN).collect(),
        commands: package.commands().to_vec(),
        denials: installed
            .map(|_| assistant.plugins.denials(name))
            .transpose()?
            .unwrap_or_default(),
        grants: grants.collect(),
    })
}

fn best_offer(
    pantry: &Pantry,
    name: &str,
    registry: Option<&str>,
) -> Result<(Package, Source), ApiError> {
    let offers = pantry.offers(name, registry)?;
    let offer = offers
        .iter()
        .min_by_key(|it| (it.yanked, it.incompatible.is_some(), !it.version.pre.is_empty()));
    let offer = offer.ok_or_else(|| ApiError::not_found(format!("No package is named {name}.")))?;
    Ok((pantry.unwrap_offer(offer)?, offer.source.clone()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ChangeBody {
    enabled: Option<bool>,
    pinned: Option<bool>,
    revoke: Option<String>,
    grant: Option<String>,
}

fn change(request: &Request, Json(body): Json<ChangeBody>) -> Reply {
    let ChangeBody { enabled, pinned, revoke, grant } = body;
    let (assistant, name) = (&request.host.assistant, package_name(request)?);
    let pantry = &assistant.plugins.pantry;
    revoke.map(|id| pantry.set_granted(name, &id, false)).transpose()?;
    grant.map(|id| pantry.set_granted(name, &id, true)).transpose()?;
    pinned.map(|pinned| pantry.set_pinned(name, pinned)).transpose()?;
    enabled.map(|enabled| pantry.set_enabled(name, enabled)).transpose()?;
    if enabled == Some(true) {
        assistant.plugins.forgive(name)?;
    }
    Ok(Done {})
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
struct Removal {
    purge: bool,
}

fn remove(request: &Request, Query(Removal { purge }): Query<Removal>) -> Reply {
    let (assistant, name) = (&request.host.assistant, package_name(request)?);
    if !(purge && assistant.plugins.pantry.was_removed(name)?) {
        assistant.plugins.pantry.remove(&[name.to_owned()])?;
        assistant.plugins.withdraw_orphaned_alerts()?;
    }
    if purge {
        assistant.plugins.purge(name)?;
        assistant.plugins.pantry.forget(name)?;
    }
    Ok(Done {})
}
