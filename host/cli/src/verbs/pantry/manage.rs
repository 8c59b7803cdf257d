//! Verbs that change an installed package without installing anything.

use std::path::PathBuf;

use jarvis_assistant::Assistant;
use jarvis_types::CLOCK_CHANGED;
use serde_json::json;

use super::{name, pantry};
use crate::app::App;
use crate::failure::Failure;
use crate::output;
use crate::verbs::agents::local_time;

/// A package that is woken needs these to find what is due, and to tell of it.
const NEEDED_TO_RING: [&str; 3] = ["notify", "schedule", "storage"];

#[derive(clap::Args)]
pub struct RemoveArgs {
    /// The packages to remove
    #[arg(value_name = "NAME", required = true, value_parser = name)]
    names: Vec<String>,
    /// Also delete its data, settings and secrets, and forget its publisher
    #[arg(long)]
    purge: bool,
    /// Removing asks nothing; scripts may pass this to every verb that changes packages.
    #[arg(long, short, hide = true)]
    yes: bool,
}

#[derive(clap::Args)]
pub struct GrantArgs {
    /// The package's name
    #[arg(value_parser = name)]
    name: String,
    /// As `jarvis pantry info` shows it, or a whole kind, such as `network`
    permission: String,
}

#[derive(clap::Args)]
pub struct LockArgs {
    /// Where to write it; standard output if left out
    file: Option<PathBuf>,
}

pub fn remove(RemoveArgs { names, purge, .. }: RemoveArgs, app: &App) -> Result<(), Failure> {
    let (assistant, pantry) = (app.assistant()?, pantry(app)?);
    let mut present = Vec::new();
    for name in &names {
        // What was removed earlier can still be purged.
        if !(purge && pantry.was_removed(name)?) {
            present.push(name.clone());
        }
    }
    pantry.remove(&present)?;
    assistant.plugins.withdraw_orphaned_alerts()?;
    for name in &names {
        warn_of_jobs(assistant, name, "will not ring or run without the package");
        if purge {
            // In this order, a kill never leaves data behind a name that anyone may take.
            assistant.plugins.purge(name)?;
            pantry.forget(name)?;
        }
        if !app.json {
            let data = if purge {
                "with its data and settings"
            } else {
                "and kept its data (--purge deletes it)"
            };
            output::line(format_args!("Removed {name}, {data}."));
        }
    }
    if app.json {
        output::json(&json!({"removed": names, "purged": purge}));
    }
    Ok(())
}

pub fn set_pinned(name: &str, pinned: bool, app: &App) -> Result<(), Failure> {
    pantry(app)?.set_pinned(name, pinned)?;
    output::note(format_args!("{name} is {}.", if pinned { "pinned" } else { "no longer pinned" }));
    Ok(())
}

pub fn set_enabled(name: &str, enabled: bool, app: &App) -> Result<(), Failure> {
    pantry(app)?.set_enabled(name, enabled)?;
    if enabled {
        app.assistant()?.plugins.forgive(name)?;
        app.assistant()?.primer.package_changed(name);
    }
    output::note(format_args!("{name} is {}.", if enabled { "enabled" } else { "disabled" }));
    if !enabled {
        warn_of_jobs(app.assistant()?, name, "will not ring or run while it is disabled");
    }
    Ok(())
}

pub fn set_granted(args: GrantArgs, granted: bool, app: &App) -> Result<(), Failure> {
    let may = if granted { "may again" } else { "may no longer" };
    let grants = pantry(app)?.set_granted(&args.name, args.permission.trim(), granted)?;
    for grant in &grants {
        output::note(format_args!("{} {may}: {}", args.name, grant.description));
    }
    if !granted && grants.iter().any(|grant| NEEDED_TO_RING.contains(&grant.id.as_str())) {
        warn_of_jobs(app.assistant()?, &args.name, "may not ring or run without that permission");
    }
    Ok(())
}

pub fn warn_of_jobs(assistant: &Assistant, name: &str, fate: &str) {
    // Jobs that cannot be read must not keep a package from being removed.
    let mut jobs = assistant.home.store.jobs(name).unwrap_or_default();
    jobs.retain(|job| job.id != CLOCK_CHANGED);
    let Some(first) = jobs.first() else { return };
    let (things, at) = (output::count(jobs.len(), "thing"), local_time(assistant, first.at));
    let (which, they) = if jobs.len() == 1 { ("at", "That") } else { ("the first at", "They") };
    output::note(format_args!("warning: {name} has {things} due, {which} {at}. {they} {fate}."));
}

pub fn lock(args: LockArgs, app: &App) -> Result<(), Failure> {
    let lock = pantry(app)?.lock_file()?;
    match args.file {
        Some(file) => {
            lock.write(&file)?;
            output::note(format_args!(
                "Elsewhere, run: jarvis pantry install --lock {}",
                file.display()
            ));
        }
        None if app.json => output::json(&lock),
        None => lock.text()?.lines().for_each(output::line),
    }
    Ok(())
}
