//! `jarvis pantry registry`.

use std::path::{Path, PathBuf};

use jarvis_registry::{PublicKey, Registry, Site};
use serde_json::json;

use super::fetch::with_progress;
use super::key::Key;
use super::{name, pantry};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Subcommand)]
pub enum Action {
    /// Make a registry that you own, as a git repository
    Init {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// With no working files, for a server that is pushed to
        #[arg(long)]
        bare: bool,
        #[command(flatten)]
        key: Key,
    },
    /// Take packages from a registry
    #[command(allow_missing_positional = true)]
    Add {
        /// What to call it here; the end of its address if left out
        #[arg(value_parser = name)]
        name: Option<String>,
        /// A git URL (HTTPS or SSH) or a folder
        url: String,
        /// Refuse it unless this key owns it
        #[arg(long, value_name = "KEY")]
        owner: Option<PublicKey>,
    },
    /// Stop using a registry; its packages stay installed
    Remove {
        /// As `jarvis pantry registry list` shows it
        #[arg(value_parser = name)]
        name: String,
    },
    /// List this home's registries
    List,
    /// Fetch what has changed in each registry
    Refresh,
    /// Check a registry's commits as `publish` checks a package, for CI
    Check {
        /// A clone of the registry
        #[arg(value_name = "DIR", default_value = ".")]
        folder: PathBuf,
        /// Check only what was added after this commit
        #[arg(long, value_name = "COMMIT")]
        since: Option<String>,
    },
    /// Write a registry's catalogue as web pages that any host can serve
    Site(SiteArgs),
}

#[derive(clap::Args)]
pub struct SiteArgs {
    /// A clone of the registry
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Where to put the pages; other files there are left alone
    #[arg(long, value_name = "DIR", default_value = "site")]
    out: PathBuf,
    /// The address that people add; the clone's `origin` if left out
    #[arg(long)]
    url: Option<String>,
    /// What the pages call the registry; the end of its address if left out
    #[arg(long, value_parser = name)]
    name: Option<String>,
}

pub fn run(action: Action, app: &App) -> Result<(), Failure> {
    match action {
        Action::Init { folder, bare, key } => {
            Registry::init(&folder, key.load(app)?.public(), bare)?;
            let folder = folder.display();
            output::note(format_args!(
                "Made a registry. To use it: jarvis pantry registry add {folder}"
            ));
            Ok(())
        }
        Action::Add { name, url, owner } => add(name, &url, owner, app),
        Action::Remove { name } => {
            pantry(app)?.remove_registry(&name)?;
            output::note(format_args!("Removed the registry {name}. Its packages stay installed."));
            Ok(())
        }
        Action::List => list(app),
        Action::Refresh => refresh(app),
        Action::Check { folder, since } => check(&folder, since.as_deref(), app),
        Action::Site(args) => site(args, app),
    }
}

fn add(
    name: Option<String>,
    url: &str,
    owner: Option<PublicKey>,
    app: &App,
) -> Result<(), Failure> {
    let name = name.or_else(|| name_from(url)).ok_or_else(|| {
        Failure::usage("Give the registry a name: jarvis pantry registry add NAME URL")
    })?;
    let pantry = pantry(app)?;
    let added = with_progress(&name, |report| pantry.add_registry(&name, url, owner, report))?;
    if app.json {
        output::json(&added);
    } else {
        output::line(format_args!("Added the registry {name}, owned by {}.", added.owner));
    }
    Ok(())
}

fn name_from(url: &str) -> Option<String> {
    let last = url.trim_end_matches('/').rsplit(['/', ':']).next()?.trim_end_matches(".git");
    let words = last.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    name(&words.collect::<Vec<_>>().join("-")).ok()
}

fn list(app: &App) -> Result<(), Failure> {
    let registries = pantry(app)?.registries()?;
    if app.json {
        output::json(&registries);
    } else if registries.is_empty() {
        output::note("This home has no registries. Add one: jarvis pantry registry add NAME URL");
    } else {
        output::table(registries.into_iter().map(|it| [it.name, it.url, it.owner.to_string()]));
    }
    Ok(())
}

fn refresh(app: &App) -> Result<(), Failure> {
    let pantry = pantry(app)?;
    let (mut fetched, mut outcome) = (Vec::new(), Ok(()));
    for name in pantry.registries()?.into_iter().map(|registry| registry.name) {
        match with_progress(&name, |report| pantry.refresh(&name, report)) {
            Ok(size) => {
                fetched.push(json!({"name": name, "objects": size.objects, "bytes": size.bytes}))
            }
            Err(error) => {
                let Failure { exit, message } = error.into();
                output::error(&message);
                outcome = Err(Failure::new(exit, ""));
            }
        }
    }
    if app.json {
        output::json(&fetched);
    }
    outcome
}

fn check(folder: &Path, since: Option<&str>, app: &App) -> Result<(), Failure> {
    let audit = Registry::audit(folder, since, &*app.assistant()?.inspector)?;
    if app.json {
        output::json(&audit);
    } else {
        audit.passed.iter().for_each(|version| output::line(format_args!("{version} passes.")));
        audit.problems.iter().for_each(|problem| output::error(problem));
    }
    match audit.problems.len() {
        0 => Ok(()),
        count => {
            Err(Failure::new(Exit::Failed, format!("Found {}.", output::count(count, "problem"))))
        }
    }
}

fn site(SiteArgs { folder, out, url, name }: SiteArgs, app: &App) -> Result<(), Failure> {
    let url = url.or_else(|| Site::origin_of(&folder));
    let name = name
        .or_else(|| name_from(url.as_ref()?))
        .or_else(|| name_from(folder.canonicalize().ok()?.to_str()?));
    let site = Site { name: name.unwrap_or_else(|| "pantry".to_owned()), url };
    let (packages, front) = (site.write(&folder, &out)?, out.join("index.html"));
    if app.json {
        output::json(&json!({"index": front.to_string_lossy(), "packages": packages}));
    } else {
        let packages = output::count(packages, "package");
        output::line(format_args!("Wrote {}, with {packages}.", front.display()));
    }
    if site.url.is_none() {
        output::note("The pages lack the registry's address. Give it with --url.");
    }
    Ok(())
}
