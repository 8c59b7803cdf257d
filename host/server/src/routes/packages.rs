//! Browsing the Pantry, and managing what is installed.

use jarvis_assistant::Assistant;
use jarvis_registry::{Installed, Package, Pantry, Source, check_name};
use jarvis_types::{Manifest, text};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::error::ApiError;
use crate::route::Access::{Member, Owner};
use crate::route::{Reply, Request, Route, done, ok};

const MAX_HITS: usize = 100;
const EXAMPLES_SHOWN: usize = 5;

pub fn routes() -> Vec<Route> {
    let summary = json!({
        "name": "string", "version": "string", "description": "string", "kinds": ["string"],
        "source": "object", "installed": "boolean", "enabled": "boolean", "pinned": "boolean",
        "fault?": "string", "settings_needed": ["string"],
    });
    let details = json!({
        "homepage?": "string", "license?": "string", "readme?": "string", "examples": ["string"],
        "commands": ["object"], "denials": [{"at": "integer", "message": "string"}],
        "grants": [{"id": "string", "description": "string", "granted": "boolean"}],
    });
    vec![
        Route::get("/api/v1/pantry", Member, "Search the packages on offer", search)
            .query(json!({"search?": "string", "refresh?": "boolean"}))
            .gives(json!({
                "notes": ["string"],
                "hits": [{
                    "name": "string", "version": "string", "description": "string",
                    "registry?": "string", "verified": "boolean", "installed": "boolean",
                    "example?": "string",
                }],
            })),
        Route::get("/api/v1/packages", Member, "The installed packages", list)
            .gives(json!({"packages": [summary], "damaged": [{"name": "string", "cause": "string"}]})),
        Route::get("/api/v1/packages/{name}", Member, "All about a package, installed or on offer", info)
            .query(json!({"registry?": "string"}))
            .gives(merged(summary, details)),
        Route::patch("/api/v1/packages/{name}", Owner, "Disable or pin a package, or revoke a grant", change)
            .takes(json!({"enabled?": "boolean", "pinned?": "boolean", "revoke?": "string", "grant?": "string"})),
        Route::delete("/api/v1/packages/{name}", Owner, "Remove a package", remove)
            .query(json!({"purge?": "boolean"})),
    ]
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
        .missing_settings(manifest, None)?
        .iter()
        .map(|setting| setting.label().to_owned())
        .collect())
}

fn search(request: Request) -> Reply {
    let pantry = request.host.assistant.pantry();
    let notes = if request.parsed("refresh", false)? { refresh(pantry)? } else { Vec::new() };
    ok(
        &json!({"hits": pantry.search(request.query("search").unwrap_or_default(), MAX_HITS)?, "notes": notes}),
    )
}

fn list(request: Request) -> Reply {
    let assistant = &request.host.assistant;
    let snapshot = assistant.pantry().snapshot()?;
    let packages =
        snapshot.packages.iter().map(|it| summary(assistant, &it.manifest, &it.source, Some(it)));
    let damaged = snapshot.damaged.iter().map(|it| json!({"name": it.name, "cause": it.cause}));
    ok(
        &json!({"packages": packages.collect::<Result<Vec<_>, _>>()?, "damaged": Vec::from_iter(damaged)}),
    )
}

fn summary(
    assistant: &Assistant,
    manifest: &Manifest,
    source: &Source,
    installed: Option<&Installed>,
) -> Result<Value, ApiError> {
    let package = &manifest.package;
    Ok(json!({
        "name": package.name,
        "version": package.version,
        "description": package.description,
        "kinds": package.kinds,
        "source": source,
        "installed": installed.is_some(),
        "enabled": installed.is_some_and(|it| it.enabled),
        "pinned": installed.is_some_and(|it| it.pinned),
        "fault": installed.map(|it| assistant.set_aside(it.name())).transpose()?,
        "settings_needed": settings_needed(assistant, manifest)?,
    }))
}

fn info(request: Request) -> Reply {
    let (assistant, name, registry) =
        (&request.host.assistant, package_name(&request)?, request.query("registry"));
    let snapshot = assistant.pantry().snapshot()?;
    let is_asked_for = |it: &&Installed| {
        registry.is_none_or(
            |asked| matches!(&it.source, Source::Registry { name, .. } if name == asked),
        )
    };
    let installed = snapshot.get(name).filter(is_asked_for);
    let (package, source) = match installed {
        Some(installed) => (installed.package()?, installed.source.clone()),
        None => best_offer(assistant.pantry(), name, registry)?,
    };
    let manifest = package.manifest();
    let held = installed.map(|it| it.granted.grants()).unwrap_or_default();
    let grants = manifest.permissions.grants().into_iter().map(|grant| {
        json!({"id": grant.id, "description": grant.description, "granted": held.contains(&grant)})
    });
    let details = json!({
        "homepage": manifest.package.homepage,
        "license": manifest.package.license,
        "readme": package.file("README.md").and_then(|bytes| text::decode(bytes).ok()),
        "examples": Vec::from_iter(package.examples().into_iter().take(EXAMPLES_SHOWN)),
        "commands": package.commands(),
        "denials": installed.map(|_| assistant.denials(name)).transpose()?.unwrap_or_default(),
        "grants": Vec::from_iter(grants),
    });
    ok(&merged(summary(assistant, manifest, &source, installed)?, details))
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

fn merged(mut object: Value, more: Value) -> Value {
    if let (Value::Object(members), Value::Object(more)) = (&mut object, more) {
        members.extend(more);
    }
    object
}

fn change(request: Request) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Body {
        enabled: Option<bool>,
        pinned: Option<bool>,
        revoke: Option<String>,
        grant: Option<String>,
    }
    let Body { enabled, pinned, revoke, grant } = request.json()?;
    let (assistant, name) = (&request.host.assistant, package_name(&request)?);
    let pantry = assistant.pantry();
    revoke.map(|id| pantry.set_granted(name, &id, false)).transpose()?;
    grant.map(|id| pantry.set_granted(name, &id, true)).transpose()?;
    pinned.map(|pinned| pantry.set_pinned(name, pinned)).transpose()?;
    enabled.map(|enabled| pantry.set_enabled(name, enabled)).transpose()?;
    if enabled == Some(true) {
        assistant.forgive(name)?;
    }
    done()
}

fn remove(request: Request) -> Reply {
    let (assistant, name) = (&request.host.assistant, package_name(&request)?);
    let purge = request.parsed("purge", false)?;
    if !(purge && assistant.pantry().was_removed(name)?) {
        assistant.pantry().remove(&[name.to_owned()])?;
    }
    if purge {
        assistant.purge(name)?;
        assistant.pantry().forget(name)?;
    }
    done()
}
