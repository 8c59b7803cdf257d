//! `publish`, `yank` and `verify`.

use std::path::{Path, PathBuf};

use jarvis_registry::{Checked, Mark, Package, ReleaseNote, Want, read_changelog};
use serde_json::json;

use super::fetch::with_progress;
use super::key::Target;
use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct PublishArgs {
    /// The package's folder, after `jarvis plugin build`
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Run the checks and stop
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    target: Target,
}

#[derive(clap::Args)]
pub struct MarkArgs {
    /// Such as `jokes@1.2.0`
    #[arg(value_name = "NAME@VERSION")]
    package: Want,
    /// Take the mark off again
    #[arg(long)]
    undo: bool,
    #[command(flatten)]
    target: Target,
}

pub fn publish(
    PublishArgs { folder, dry_run, target }: PublishArgs,
    app: &App,
) -> Result<(), Failure> {
    let package = Package::from_folder(&folder)?;
    crate::verbs::plugin::refuse_stale_build(&folder)?;
    let registry = (!dry_run).then(|| target.registry(app)).transpose()?;
    let checked = Checked::new(package.clone(), &*app.assistant()?.inspector)?;
    let checked = checked.with_notes(&changelog(&folder, &package)?)?;
    let is_new = match &registry {
        Some(registry) => {
            let key = target.key.load(app)?;
            with_progress("the registry", |report| registry.publish(&checked, &key, report))?
        }
        None => false,
    };
    let (name, version, digest) = (package.name(), package.version(), package.digest());
    if app.json {
        output::json(
            &json!({"name": name, "version": version, "digest": digest, "published": is_new}),
        );
    } else if is_new {
        output::line(format_args!("Published {name} {version}."));
    } else if dry_run {
        output::line(format_args!("{name} {version} passes the checks."));
    } else {
        output::line(format_args!("{name} {version} is already published, with these same files."));
    }
    Ok(())
}

fn changelog(folder: &Path, package: &Package) -> Result<Vec<ReleaseNote>, Failure> {
    let (notes, version) = (read_changelog(folder)?, package.version());
    if notes.as_ref().is_some_and(|notes| notes.iter().all(|note| note.version != *version)) {
        log::warn!("CHANGELOG.md has no notes for {version}. They go under `## {version}`.");
    }
    Ok(notes.unwrap_or_default())
}

pub fn mark(
    MarkArgs { package, undo, target }: MarkArgs,
    mark: Mark,
    app: &App,
) -> Result<(), Failure> {
    let name = &package.name;
    let version = package
        .exact()
        .ok_or_else(|| Failure::usage(format!("Name one version, as in {name}@1.2.0.")))?;
    let (registry, key) = (target.registry(app)?, target.key.load(app)?);
    with_progress("the registry", |report| {
        registry.set_mark((name, &version), mark, !undo, &key, report)
    })?;
    let word = if mark == Mark::Yanked { "yanked" } else { "verified" };
    output::note(format_args!("{name} {version} is {}{word}.", if undo { "not " } else { "" }));
    Ok(())
}
