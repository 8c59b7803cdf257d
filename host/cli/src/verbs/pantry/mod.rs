//! `jarvis pantry`: packages, and the registries that they come from.

mod browse;
mod consent;
mod fetch;
mod info;
mod install;
mod key;
mod manage;
mod publish;
mod quotes;
mod registry;
mod review;

pub use install::install_local;
use jarvis_registry::{Mark, Pantry, check_name};

use crate::app::App;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Find packages by name, description or something you would say
    Search(browse::SearchArgs),
    /// Show a package: its commands, permissions, versions, release notes and reviews
    Info(info::Args),
    /// Install packages from a registry, a folder or a lock file
    Install(install::InstallArgs),
    /// List the installed packages
    List,
    /// Move packages to their newest versions
    Update(install::UpdateArgs),
    /// Go back to the version that a package had before
    Rollback(install::RollbackArgs),
    /// Remove packages, keeping their data unless purged
    #[command(alias = "uninstall")]
    Remove(manage::RemoveArgs),
    /// Keep a package at its version
    Pin(Named),
    /// Let a package be updated again
    Unpin(Named),
    /// Switch a package on, also after it was set aside
    Enable(Named),
    /// Switch a package off without removing it
    Disable(Named),
    /// Take a permission away from a package
    Revoke(manage::GrantArgs),
    /// Give a revoked permission back
    Grant(manage::GrantArgs),
    /// Record this home's packages, for `install --lock` elsewhere
    Lock(manage::LockArgs),
    /// Check, sign and add a package to a registry
    Publish(publish::PublishArgs),
    /// Stop offering a published version; homes that have it keep it
    Yank(publish::MarkArgs),
    /// As a registry's owner, vouch for a version
    Verify(publish::MarkArgs),
    /// Rate a package in its registry, with a signed review
    Review(review::Args),
    /// Show the public key that you sign with, making one if need be; or rotate or replace a key
    Key(key::Args),
    /// Make, add, remove, list, refresh or check registries, or write one's web pages
    #[command(subcommand)]
    Registry(registry::Action),
}

#[derive(clap::Args)]
struct Named {
    /// The package's name
    #[arg(value_parser = name)]
    name: String,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    match args.action {
        Action::Search(args) => browse::search(args, app),
        Action::Info(args) => info::run(args, app),
        Action::Install(args) => install::install(args, app),
        Action::List => browse::list(app),
        Action::Update(args) => install::update(args, app),
        Action::Rollback(args) => install::roll_back(args, app),
        Action::Remove(args) => manage::remove(args, app),
        Action::Pin(Named { name }) => manage::set_pinned(&name, true, app),
        Action::Unpin(Named { name }) => manage::set_pinned(&name, false, app),
        Action::Enable(Named { name }) => manage::set_enabled(&name, true, app),
        Action::Disable(Named { name }) => manage::set_enabled(&name, false, app),
        Action::Revoke(args) => manage::set_granted(args, false, app),
        Action::Grant(args) => manage::set_granted(args, true, app),
        Action::Lock(args) => manage::lock(args, app),
        Action::Publish(args) => publish::publish(args, app),
        Action::Yank(args) => publish::mark(args, Mark::Yanked, app),
        Action::Verify(args) => publish::mark(args, Mark::Verified, app),
        Action::Review(args) => review::run(args, app),
        Action::Key(args) => key::run(args, app),
        Action::Registry(action) => registry::run(action, app),
    }
}

fn pantry(app: &App) -> Result<&Pantry, Failure> {
    Ok(&app.assistant()?.plugins.pantry)
}

/// Parses the name of a package or a registry, in any letter case.
pub fn name(text: &str) -> Result<String, String> {
    let name = text.trim().to_lowercase();
    check_name(&name).map(|()| name)
}
