//! `info`: all about one package, installed or on offer.

use jarvis_registry::{Background, Installed, Offer, Package, Pantry, Source, Want};
use jarvis_types::{Grant, Manifest};
use serde::Serialize;

use super::browse::tags;
use super::fetch::Fetch;
use super::{name, pantry, quotes};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

const EXAMPLES_SHOWN: usize = 5;
const DENIALS_SHOWN: usize = 10;
const QUOTES_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// Such as `jokes` or `jokes@1`
    #[arg(value_name = "NAME[@RANGE]")]
    package: Want,
    /// Look in this registry
    #[arg(long, value_parser = name)]
    registry: Option<String>,
    /// Print its README instead
    #[arg(long)]
    readme: bool,
    /// Show all of its release notes and reviews, and not just the newest
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    fetch: Fetch,
}

#[derive(Serialize)]
struct Info<'a> {
    #[serde(flatten)]
    package: &'a jarvis_types::PackageInfo,
    source: Source,
    digest: &'a str,
    installed: bool,
    enabled: bool,
    pinned: bool,
    fault: Option<String>,
    commands: &'a [jarvis_types::CommandSpec],
    examples: Vec<String>,
    dependencies: Vec<String>,
    grants: Vec<GrantState>,
    settings_needed: Vec<String>,
    denials: Vec<Denial>,
    versions: Vec<Offer>,
    readme: Option<String>,
    #[serde(flatten)]
    background: Background,
}

#[derive(Serialize)]
struct GrantState {
    #[serde(flatten)]
    grant: Grant,
    granted: bool,
}

#[derive(Serialize)]
struct Denial {
    at: jiff::Timestamp,
    message: String,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let (assistant, pantry) = (app.assistant()?, pantry(app)?);
    let (name, snapshot) = (&args.package.name, pantry.snapshot()?);
    snapshot.damaged.iter().filter(|it| it.name == *name).for_each(|it| log::warn!("{}", it.cause));
    let asks_for_other = args.package.range.is_some() || args.registry.is_some();
    let installed = snapshot.get(name).filter(|_| !asks_for_other);
    let (package, source, versions) = find(pantry, &args, installed)?;

    let manifest = package.manifest();
    let held = installed.map(|it| it.granted.grants()).unwrap_or_default();
    let grants = manifest.permissions.grants().into_iter();
    let denials =
        installed.map(|_| assistant.plugins.denials(name)).transpose()?.unwrap_or_default();
    let denials = denials.into_iter().take(DENIALS_SHOWN).map(|denial| Denial {
        at: jiff::Timestamp::from_millisecond(denial.at).unwrap_or_default(),
        message: denial.message,
    });
    let missing = assistant.settings.missing(manifest)?;
    let info = Info {
        package: &manifest.package,
        background: pantry.background(&package, &source)?,
        source,
        digest: package.digest(),
        installed: installed.is_some(),
        enabled: installed.is_some_and(|it| it.enabled),
        pinned: installed.is_some_and(|it| it.pinned),
        fault: installed.map(|_| assistant.plugins.set_aside(name)).transpose()?.flatten(),
        commands: package.commands(),
        examples: package.examples().into_iter().take(EXAMPLES_SHOWN).collect(),
        dependencies: manifest
            .dependencies
            .iter()
            .map(|(name, range)| format!("{name} {range}"))
            .collect(),
        grants: grants.map(|grant| GrantState { granted: held.contains(&grant), grant }).collect(),
        settings_needed: missing.into_iter().map(|setting| setting.key).collect(),
        denials: denials.collect(),
        versions,
        readme: package.file("README.md").and_then(|bytes| jarvis_types::text::decode(bytes).ok()),
    };
    if app.json {
        output::json(&info);
    } else if args.readme {
        info.readme.as_deref().unwrap_or("It has no README.").lines().for_each(output::line);
    } else {
        print(&info, manifest);
        let Background { release_notes, reviews, .. } = &info.background;
        let most = if args.all { usize::MAX } else { QUOTES_SHOWN };
        let unseen = release_notes.iter().filter(|note| note.version > *package.version()).count();
        quote("Release notes", release_notes, most.max(unseen), quotes::note);
        quote("Reviews", reviews, most, quotes::review);
    }
    Ok(())
}

/// An installed package is shown as it is here, without waiting for any registry.
fn find(
    pantry: &Pantry,
    args: &Args,
    installed: Option<&Installed>,
) -> Result<(Package, Source, Vec<Offer>), Failure> {
    let Want { name, range } = &args.package;
    if let Some(installed) = installed {
        let is_local = matches!(installed.source, Source::Local { .. });
        let offers = pantry.offers(name, None).ok().filter(|_| !is_local).unwrap_or_default();
        return Ok((installed.package()?, installed.source.clone(), offers));
    }
    if args.registry.is_some() || !pantry.is_bundled(name)? {
        args.fetch.refresh(pantry)?;
    }
    let offers = pantry.offers(name, args.registry.as_deref())?;
    let in_range =
        offers.iter().filter(|it| range.as_ref().is_none_or(|range| range.matches(&it.version)));
    let offer = in_range
        .min_by_key(|it| (it.yanked, it.incompatible.is_some(), !it.version.pre.is_empty()));
    let offer = offer.ok_or_else(|| {
        let cure = format!("`jarvis pantry info {name}` lists those that it has.");
        Failure::new(Exit::NotFound, format!("{name} has no such version. {cure}"))
    })?;
    Ok((pantry.unwrap_offer(offer)?, offer.source.clone(), offers))
}

fn print(info: &Info, manifest: &Manifest) {
    let package = info.package;
    let state = tags([
        (true, if info.installed { "installed" } else { "not installed" }),
        (info.installed && !info.enabled, "disabled"),
        (info.pinned, "pinned"),
    ]);
    output::line(format_args!(
        "{} {}, from {} ({state})",
        package.name, package.version, info.source
    ));
    output::line(&package.description);
    if let Source::Registry { publisher, .. } = &info.source {
        output::line(format_args!("Signed by {publisher}"));
    }
    info.background.key_changes.iter().for_each(|change| output::line(&change.message));
    info.background.rating.iter().for_each(|rating| output::line(format_args!("Rated {rating}")));
    package.license.iter().for_each(|license| output::line(format_args!("Licence: {license}")));
    package.homepage.iter().chain(&info.fault).for_each(output::line);

    section(
        "Commands",
        info.commands.iter().map(|it| vec![it.name.clone(), it.description.clone()]),
    );
    section("Try", info.examples.iter().map(|example| vec![format!("\"{example}\"")]));
    section("Needs", info.dependencies.iter().map(|dependency| vec![dependency.clone()]));
    let grants = info.grants.iter().map(|GrantState { grant, granted }| {
        let revoked = if info.installed && !granted { "REVOKED: " } else { "" };
        vec![grant.id.clone(), format!("{revoked}{}", grant.description)]
    });
    let none = info.grants.is_empty().then(|| vec!["none".to_owned()]);
    section("Permissions", grants.chain(none));
    let settings = manifest.settings.iter().map(|setting| {
        let sealed = format!("sealed to {}", setting.sealed_to.join(", "));
        let is_needed = info.settings_needed.contains(&setting.key);
        let notes = tags([(is_needed, "NEEDED"), (setting.is_sealed(), &sealed)]);
        vec![setting.key.clone(), setting.description.clone(), notes]
    });
    section("Settings", settings);
    let denials = info.denials.iter().map(|denial| {
        let at = denial.at.to_zoned_datetime(jiff::tz::TimeZone::system());
        vec![at.strftime("%Y-%m-%d %H:%M").to_string(), denial.message.clone()]
    });
    section("Recent denials", denials);
    let versions = info.versions.iter().map(|offer| {
        let unfit =
            (offer.incompatible.is_some(), offer.incompatible.as_deref().unwrap_or_default());
        let notes = tags([(offer.verified, "verified"), (offer.yanked, "yanked"), unfit]);
        vec![offer.version.to_string(), notes]
    });
    section("Versions", versions);
}

fn quote<T>(heading: &str, items: &[T], most: usize, lines: fn(&T) -> Vec<String>) {
    if !items.is_empty() {
        output::line("");
        output::line(heading);
        items.iter().take(most).flat_map(lines).for_each(output::line);
    }
    if items.len() > most {
        output::line(format_args!("  --all shows {} more.", items.len() - most));
    }
}

fn section(heading: &str, rows: impl Iterator<Item = Vec<String>>) {
    let rows: Vec<_> = rows.map(|row| [vec![String::new()], row].concat()).collect();
    if !rows.is_empty() {
        output::line("");
        output::line(heading);
        output::table(rows);
    }
}
