//! `install`, `update` and `rollback`.

use std::path::{Path, PathBuf};

use jarvis_registry::{LockFile, Package, Want};

use super::consent::Consent;
use super::fetch::{Fetch, with_progress};
use super::{name, pantry};
use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("what").required(true).args(["packages", "local", "lock"]))]
pub struct InstallArgs {
    /// Such as `jokes`, `jokes@1.2.0` or `jokes@1`
    #[arg(value_name = "NAME[@RANGE]", value_parser = want)]
    packages: Vec<Want>,
    /// Install the package in this folder
    #[arg(long, value_name = "DIR")]
    local: Option<PathBuf>,
    /// Have exactly the packages in this lock file
    #[arg(long, value_name = "FILE")]
    lock: Option<PathBuf>,
    /// Take them from this registry
    #[arg(long, value_parser = name, conflicts_with_all = ["local", "lock"])]
    registry: Option<String>,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    fetch: Fetch,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("what").required(true).args(["names", "all"]))]
pub struct UpdateArgs {
    /// The packages to update
    #[arg(value_name = "NAME", value_parser = name)]
    names: Vec<String>,
    /// Update every package that is not pinned
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    fetch: Fetch,
}

#[derive(clap::Args)]
pub struct RollbackArgs {
    /// The package's name
    #[arg(value_parser = name)]
    name: String,
    #[command(flatten)]
    consent: Consent,
}

fn want(text: &str) -> Result<Want, String> {
    if text.contains('/') || text.starts_with('.') {
        return Err("to install from a folder, put --local before it".to_owned());
    }
    text.parse()
}

pub fn install(args: InstallArgs, app: &App) -> Result<(), Failure> {
    let pantry = pantry(app)?;
    let plan = if let Some(folder) = &args.local {
        // Only a package with dependencies has any use for the registries.
        if !Package::from_folder(folder)?.manifest().dependencies.is_empty() {
            args.fetch.refresh(pantry)?;
        }
        return install_local(folder, args.consent.yes, app);
    } else if let Some(file) = &args.lock {
        let lock = LockFile::read(file)?;
        args.fetch.refresh(pantry)?;
        with_progress("the lock file's registries", |report| pantry.plan_lock(&lock, report))?
    } else {
        let is_bundled = |want: &Want| pantry.is_bundled(&want.name).unwrap_or(false);
        if args.registry.is_some() || !args.packages.iter().all(is_bundled) {
            args.fetch.refresh(pantry)?;
        }
        pantry.plan_install(&args.packages, args.registry.as_deref())?
    };
    args.consent.carry_out(&plan, app)
}

/// Installs from a folder, with the registries as last fetched.
pub fn install_local(folder: &Path, yes: bool, app: &App) -> Result<(), Failure> {
    Consent { yes }.carry_out(&pantry(app)?.plan_local(folder)?, app)
}

/// A registry that can no longer be trusted, or stored, fails the verb, so that a nightly job
/// notices.
pub fn update(args: UpdateArgs, app: &App) -> Result<(), Failure> {
    let pantry = pantry(app)?;
    let failure = args.fetch.refresh(pantry)?;
    args.consent.carry_out(&pantry.plan_update(&args.names)?, app)?;
    failure.map_or(Ok(()), Err)
}

pub fn roll_back(RollbackArgs { name, consent }: RollbackArgs, app: &App) -> Result<(), Failure> {
    consent.carry_out(&pantry(app)?.plan_rollback(&name)?, app)?;
    output::note(format_args!("To stay on this version: jarvis pantry pin {name}"));
    Ok(())
}
