//! `jarvis models`: list, pull, import, select, verify and remove model files.

mod progress;
mod table;

use std::path::{self, Path, PathBuf};

use jarvis_assistant::Config;
use jarvis_models::{ModelError, Models, Role, State, Verdict};
use serde_json::json;

pub use self::progress::progress_reporter;
use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show the models that are installed, and those that can be pulled
    List,
    /// Download models; with no name, one for each role that lacks one
    Pull {
        /// Names from the list, or roles: speech, embedding, llm, voice
        names: Vec<String>,
    },
    /// Copy a model file into the model folder
    Import {
        /// A Whisper, GGUF or Piper file
        file: PathBuf,
    },
    /// Choose the model for a role
    #[command(allow_missing_positional = true)]
    Select {
        /// speech, embedding, llm or voice; the model's own if left out
        role: Option<Role>,
        /// A name from the list, a path, or `auto` to let Jarvis choose
        model: String,
    },
    /// Compare models with their checksums; with no name, all that are installed
    Verify {
        /// Names from the list, roles or paths
        names: Vec<String>,
    },
    /// Delete a model from the model folder
    Remove {
        /// A name from the list
        name: String,
    },
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let verb = Verb { app, models: app.paths.models(), config: Config::load(&app.paths)? };
    match args.action.unwrap_or(Action::List) {
        Action::List => verb.list(),
        Action::Pull { names } if names.is_empty() => verb.pull_what_is_lacking()?,
        Action::Pull { names } => verb.pull(&names)?,
        Action::Import { file } => verb.import(&file)?,
        Action::Select { role, model } => verb.select(role, &model)?,
        Action::Verify { names } => verb.verify(names)?,
        Action::Remove { name } => verb.remove(&name)?,
    }
    Ok(())
}

struct Verb<'a> {
    app: &'a App,
    models: Models,
    config: Config,
}

impl Verb<'_> {
    fn in_use(&self, role: Role) -> Result<PathBuf, ModelError> {
        self.models.resolve(role, self.config.models.get(role))
    }

    fn pull_what_is_lacking(&self) -> Result<(), Failure> {
        let report = &mut progress_reporter();
        let choice = |role| self.config.models.get(role).filter(|&name| Models::is_choice(name));
        let unchosen: Vec<Role> =
            Role::ALL.into_iter().filter(|&role| choice(role).is_none()).collect();
        let had_voice = self.in_use(Role::Voice).is_ok();
        let mut failures: Vec<ModelError> = self
            .models
            .pull_missing(&unchosen, report)
            .into_iter()
            .map(|(_, error)| error)
            .collect();
        for role in Role::ALL {
            if let (Some(name), Err(fault)) = (choice(role), self.in_use(role)) {
                match self.models.pull(name, report) {
                    Err(ModelError::UnknownName(_)) => failures.push(fault),
                    outcome => failures.extend(outcome.and_then(|_| self.in_use(role)).err()),
                }
            }
        }
        if had_voice {
            self.models.try_to_install_piper(report);
        }
        let paths = Role::ALL.into_iter().filter_map(|role| self.in_use(role).ok());
        self.report_installed(paths.collect())?;
        finish(failures)
    }

    fn pull(&self, names: &[String]) -> Result<(), Failure> {
        let (mut paths, mut failures) = (Vec::new(), Vec::new());
        for name in names {
            match self.models.pull(name, &mut progress_reporter()) {
                Ok(path) => paths.push(path),
                Err(error) => failures.push(error),
            }
        }
        self.report_installed(paths)?;
        finish(failures)
    }

    fn import(&self, file: &Path) -> Result<(), Failure> {
        self.report_installed(vec![self.models.import(file, &mut progress_reporter())?])
    }

    fn select(&self, role: Option<Role>, model: &str) -> Result<(), Failure> {
        if let Ok(role) = model.parse::<Role>() {
            return Err(Failure::usage(format!(
                "Name a model too: `jarvis models select {role} NAME`."
            )));
        }
        let (role, choice) = if Models::is_choice(model) {
            let name = self.anchored(model)?;
            if let Some(role) = role {
                self.models.resolve(role, Some(&name))?;
            }
            let model = self.models.describe(self.models.locate(&name)?)?;
            self.models.resolve(model.role, Some(&model.name))?;
            (model.role, Some(model.name))
        } else {
            let usage = "Name the role, as in `jarvis models select speech auto`.";
            (role.ok_or_else(|| Failure::usage(usage))?, None)
        };
        super::config::set(self.app, &format!("models.{role}"), choice.as_deref())?;
        if self.app.json {
            output::json(&json!({"role": role, "selected": choice}));
        } else {
            output::line(format_args!("{role}: {}", choice.as_deref().unwrap_or("auto")));
        }
        Ok(())
    }

    fn verify(&self, mut names: Vec<String>) -> Result<(), Failure> {
        if names.is_empty() {
            let present =
                self.models.list().into_iter().filter(|model| model.state != State::Available);
            names.extend(present.map(|model| model.name));
        }
        let (mut rows, mut failures) = (Vec::new(), Vec::new());
        for name in names {
            let target = match name.parse() {
                Ok(role) => self.in_use(role)?.to_string_lossy().into_owned(),
                Err(_) => self.anchored(&name)?,
            };
            let outcome = self.models.verify(&target, &mut progress_reporter());
            rows.push(match &outcome {
                Ok(verdict) => json!({"name": name, "verdict": verdict}),
                Err(error) => {
                    json!({"name": name, "verdict": "failed", "problem": error.to_string()})
                }
            });
            match outcome {
                Ok(_) if self.app.json => {}
                Ok(Verdict::Pinned) => {
                    output::line(format_args!("{name} matches its pinned checksum."))
                }
                Ok(Verdict::Unchanged) => {
                    output::line(format_args!("{name} is unchanged since it was installed."))
                }
                Ok(Verdict::Unknown) => {
                    output::line(format_args!("{name} is whole, and its checksum is unknown."))
                }
                Err(error) => failures.push(error),
            }
        }
        if self.app.json {
            output::json(&json!({"models": rows}));
        } else if rows.is_empty() {
            output::note("No model is installed. `jarvis models pull` gets the default ones.");
        }
        finish(failures)
    }

    fn remove(&self, name: &str) -> Result<(), Failure> {
        let name = self.anchored(name)?;
        let path = self.models.locate(&name)?;
        let is_selected = |&role: &Role| {
            let choice = self.config.models.get(role);
            choice
                .is_some_and(|choice| self.models.locate(choice).is_ok_and(|chosen| chosen == path))
        };
        let selected_for: Vec<Role> = Role::ALL.into_iter().filter(is_selected).collect();
        self.models.remove(&name, &mut progress_reporter())?;
        for role in selected_for {
            super::config::set(self.app, &format!("models.{role}"), None)?;
            output::note(format_args!(
                "It was selected, so Jarvis now chooses the {role} model itself."
            ));
        }
        if self.app.json {
            output::json(&json!({"removed": path.to_string_lossy()}));
        } else {
            output::line(format_args!("Removed {}.", path.display()));
        }
        Ok(())
    }

    /// On the command line a path starts from the working folder, not from the model folder.
    fn anchored(&self, name: &str) -> Result<String, Failure> {
        let is_path = name.contains('/') && !name.starts_with("~/");
        let is_installed = self.models.locate(name).is_ok_and(|path| path.exists());
        if is_path || (!is_installed && Path::new(name).is_file()) {
            return Ok(path::absolute(name)?.to_string_lossy().into_owned());
        }
        Ok(name.to_owned())
    }
}

/// Shows every failure, and ends with the last one's status.
fn finish(mut failures: Vec<ModelError>) -> Result<(), Failure> {
    let last = failures.pop();
    failures.iter().for_each(|failure| output::error(&failure.to_string()));
    last.map_or(Ok(()), |failure| Err(failure.into()))
}
