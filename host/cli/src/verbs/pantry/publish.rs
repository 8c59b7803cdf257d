//! The verbs that sign: `publish`, `yank`, `verify` and `key`.

use std::path::PathBuf;

use jarvis_registry::{Checked, Mark, Package, SigningKey, Want};
use serde_json::json;

use super::fetch::with_progress;
use super::pantry;
use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Key {
    /// The key to sign with, in place of this home's
    #[arg(long, value_name = "FILE", env = "JARVIS_PUBLISHER_KEY")]
    key: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Target {
    /// A registry's name, git URL or folder; not needed if this home has just one
    #[arg(long)]
    registry: Option<String>,
    #[command(flatten)]
    key: Key,
}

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

impl Key {
    /// A file that was named must exist: a slip of the finger must not make a new identity.
    pub fn load(&self, app: &App) -> Result<SigningKey, Failure> {
        match &self.key {
            Some(path) => Ok(SigningKey::load(path)?),
            None => self.load_or_create(app),
        }
    }

    fn load_or_create(&self, app: &App) -> Result<SigningKey, Failure> {
        let path = self.key.clone().map_or_else(|| pantry(app).map(|it| it.key_path()), Ok)?;
        let is_new = !path.exists();
        let key = SigningKey::load_or_create(&path)?;
        if is_new {
            output::note(format_args!(
                "Made a signing key in {}. Keep a copy: only it can sign your next versions.",
                path.display()
            ));
        }
        Ok(key)
    }
}

pub fn show_key(key: &Key, app: &App) -> Result<(), Failure> {
    let key = key.load_or_create(app)?.public();
    if app.json {
        output::json(&json!({"key": key}));
    } else {
        output::line(key);
    }
    Ok(())
}

pub fn publish(
    PublishArgs { folder, dry_run, target }: PublishArgs,
    app: &App,
) -> Result<(), Failure> {
    let package = Package::from_folder(&folder)?;
    let pantry = pantry(app)?;
    let registry = (!dry_run).then(|| pantry.registry(target.registry.as_deref())).transpose()?;
    let checked = Checked::new(package.clone(), &*app.assistant()?.inspector)?;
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

pub fn mark(
    MarkArgs { package, undo, target }: MarkArgs,
    mark: Mark,
    app: &App,
) -> Result<(), Failure> {
    let name = &package.name;
    let version = package
        .exact()
        .ok_or_else(|| Failure::usage(format!("Name one version, as in {name}@1.2.0.")))?;
    let (registry, key) =
        (pantry(app)?.registry(target.registry.as_deref())?, target.key.load(app)?);
    with_progress("the registry", |report| {
        registry.set_mark((name, &version), mark, !undo, &key, report)
    })?;
    let word = if mark == Mark::Yanked { "yanked" } else { "verified" };
    output::note(format_args!("{name} {version} is {}{word}.", if undo { "not " } else { "" }));
    Ok(())
}
