//! `jarvis pantry key`, and the key and registry that the verbs which sign are given.

use std::path::PathBuf;

use jarvis_registry::{PublicKey, Registry, SigningKey};
use serde_json::json;

use super::fetch::with_progress;
use super::{name, pantry};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    key: Key,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Move your packages in a registry to a new key, signed by the old one
    Rotate(Target),
    /// As a registry's owner, give packages whose key is lost or stolen to a new one
    Replace {
        /// The packages
        #[arg(value_name = "NAME", required = true, value_parser = name)]
        names: Vec<String>,
        /// The new key, as its holder's `jarvis pantry key` prints it
        #[arg(long, value_name = "KEY")]
        to: PublicKey,
        #[command(flatten)]
        target: Target,
    },
}

#[derive(clap::Args)]
pub struct Key {
    /// The key to sign with, in place of this home's
    #[arg(long, value_name = "FILE", env = "JARVIS_PUBLISHER_KEY", global = true)]
    key: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Target {
    /// A registry's name, git URL or folder; not needed if this home has just one
    #[arg(long)]
    registry: Option<String>,
    #[command(flatten)]
    pub key: Key,
}

impl Target {
    pub fn registry(&self, app: &App) -> Result<Registry, Failure> {
        Ok(pantry(app)?.registry(self.registry.as_deref())?)
    }
}

impl Key {
    /// A file that was named must exist: a slip of the finger must not make a new identity.
    pub fn load(&self, app: &App) -> Result<SigningKey, Failure> {
        match &self.key {
            Some(path) => Ok(SigningKey::load(path)?),
            None => self.load_or_create(app),
        }
    }

    fn path(&self, app: &App) -> Result<PathBuf, Failure> {
        self.key.clone().map_or_else(|| pantry(app).map(|it| it.key_path()), Ok)
    }

    fn load_or_create(&self, app: &App) -> Result<SigningKey, Failure> {
        let path = self.path(app)?;
        let is_new = !path.exists();
        let key = SigningKey::load_or_create(&path)?;
        if is_new {
            output::note(format_args!(
                "Made a signing key in {}. Keep a copy: only it can sign your next versions and \
                 change your reviews.",
                path.display()
            ));
        }
        Ok(key)
    }
}

pub fn run(Args { action, key }: Args, app: &App) -> Result<(), Failure> {
    match action {
        None => show(&key, app),
        Some(Action::Rotate(target)) => rotate(&target, app),
        Some(Action::Replace { names, to, target }) => replace(&names, to, &target, app),
    }
}

fn show(key: &Key, app: &App) -> Result<(), Failure> {
    let key = key.load_or_create(app)?.public();
    if app.json {
        output::json(&json!({"key": key}));
    } else {
        output::line(key);
    }
    Ok(())
}

fn rotate(target: &Target, app: &App) -> Result<(), Failure> {
    let (registry, file) = (target.registry(app)?, target.key.path(app)?);
    if !file.exists() {
        return Err(Failure::new(
            Exit::NotFound,
            format!(
                "There is no key in {}. Name yours with `--key`. If it is lost, ask the registry's \
                 owner to run `jarvis pantry key replace`.",
                file.display()
            ),
        ));
    }
    let rotation = with_progress("the registry", |report| registry.rotate(&file, report))?;
    if app.json {
        output::json(&rotation);
    } else {
        output::line(format_args!("Moved {} to {}.", rotation.packages.join(", "), rotation.key));
    }
    let file = file.display();
    output::note(match rotation.is_new {
        true => format!(
            "{file} now holds the new key too: copy it over your backups. Run this once for each \
             other registry that you publish to."
        ),
        false => format!(
            "An earlier rotation put that key in {file}. To make a newer one, run this again."
        ),
    });
    if rotation.owns_registry {
        output::note("The registry's owner is still the key that made it, which that file keeps.");
    }
    Ok(())
}

fn replace(names: &[String], to: PublicKey, target: &Target, app: &App) -> Result<(), Failure> {
    let (registry, key) = (target.registry(app)?, target.key.load(app)?);
    let replaced =
        with_progress("the registry", |report| registry.replace_key(names, to, &key, report))?;
    if app.json {
        output::json(&json!({"key": to, "packages": names, "replaced": replaced}));
    } else if replaced {
        output::line(format_args!("Gave {} to {to}.", names.join(", ")));
    } else {
        output::line(format_args!("That key has {} already.", names.join(", ")));
    }
    if replaced {
        output::note(
            "Homes will be asked before they take a version from it. If the old key was stolen, \
             yank whatever the thief published.",
        );
    }
    Ok(())
}
