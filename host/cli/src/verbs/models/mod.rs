//! `jarvis models`: list, pull, import, select, verify and remove model files.

mod progress;
mod slot;
mod table;

use std::path::{self, Path, PathBuf};

use jarvis_assistant::Config;
use jarvis_models::{ModelError, Models, Role, State, Verdict};
use serde_json::json;

pub use self::progress::progress_reporter;
use self::slot::Slot;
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
    /// Download models; with no name, the default ones that are lacking
    Pull {
        /// Names from the list, or roles: speech, embedding, llm, voice
        names: Vec<String>,
    },
    /// Copy a model file into the model folder, or convert a downloaded repository
    Import {
        /// A Whisper, GGUF or Piper file, or a folder that holds publishers' repositories
        file: PathBuf,
    },
    /// Choose the model for a role
    #[command(allow_missing_positional = true)]
    Select {
        /// speech, careful-speech, embedding, llm or voice; the model's own if left out
        role: Option<Slot>,
        /// A name from the list, a path, `auto` to let Jarvis choose, or for careful-speech `none`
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
    let config = Config::load(&app.paths)?;
    let verb = Verb { app, models: config.model_folder(&app.paths), config };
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

    fn careful(&self) -> Result<Option<PathBuf>, ModelError> {
        let choice = Slot::CarefulSpeech.choice(&self.config);
        let Ok(first) = self.in_use(Role::Speech) else { return Ok(None) };
        self.models.resolve_careful(&first, choice)
    }

    /// The model that the user has named for a slot.
    fn selected(&self, slot: Slot) -> Option<&str> {
        let is_off = |name| slot == Slot::CarefulSpeech && Models::is_none(name);
        let choice = slot.choice(&self.config).map(str::trim);
        choice.filter(|&name| Models::is_choice(name) && !is_off(name))
    }

    fn pull_what_is_lacking(&self) -> Result<(), Failure> {
        let report = &mut progress_reporter();
        let had_voice = self.in_use(Role::Voice).is_ok();
        let outcomes = self.models.pull(&lacking(&self.models, &self.config), report);
        let mut failures: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
        for slot in Slot::all() {
            let Some(name) = self.selected(slot) else { continue };
            let check = || self.models.resolve(slot.role(), Some(name));
            if check().is_err() {
                let failure = self.models.pull(&[name], report).into_iter().find_map(Result::err);
                // A path can't be pulled, and what is wrong with its file says more.
                let failure = failure.filter(|it| !matches!(it, ModelError::UnknownName(_)));
                failures.extend(failure.or_else(|| check().err()));
            }
        }
        if had_voice {
            self.models.try_to_install_piper(report);
        }
        let mut paths: Vec<_> = Role::ALL.iter().filter_map(|&it| self.in_use(it).ok()).collect();
        paths.extend(self.careful().ok().flatten().filter(|path| !paths.contains(path)));
        self.report_installed(paths)?;
        if !self.app.json {
            self.note_absent_llm();
        }
        finish(failures)
    }

    fn pull(&self, names: &[String]) -> Result<(), Failure> {
        self.report(self.models.pull(names, &mut progress_reporter()))
    }

    fn import(&self, path: &Path) -> Result<(), Failure> {
        let outcomes = self.models.import(path, &mut progress_reporter());
        if outcomes.iter().all(Result::is_err) {
            return finish(outcomes.into_iter().filter_map(Result::err).collect());
        }
        self.report(outcomes)
    }

    fn report(&self, outcomes: Vec<Result<PathBuf, ModelError>>) -> Result<(), Failure> {
        self.report_installed(outcomes.iter().flatten().cloned().collect())?;
        finish(outcomes.into_iter().filter_map(Result::err).collect())
    }

    fn select(&self, slot: Option<Slot>, model: &str) -> Result<(), Failure> {
        if let Ok(slot) = model.parse::<Slot>() {
            return Err(Failure::usage(format!(
                "Name a model too: `jarvis models select {slot} NAME`."
            )));
        }
        let (slot, choice) = if slot == Some(Slot::CarefulSpeech) && Models::is_none(model) {
            (Slot::CarefulSpeech, Some("none".to_owned()))
        } else if Models::is_choice(model) {
            let name = self.anchored(model)?;
            if let Some(slot) = slot {
                self.models.resolve(slot.role(), Some(&name))?;
            }
            let model = self.models.describe(self.models.locate(&name)?)?;
            self.models.resolve(model.role, Some(&model.name))?;
            (slot.unwrap_or(Slot::Role(model.role)), Some(model.name))
        } else {
            let usage = "Name the role, as in `jarvis models select speech auto`.";
            (slot.ok_or_else(|| Failure::usage(usage))?, None)
        };
        let role = slot.to_string();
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
        let is_selected = |&slot: &Slot| {
            self.selected(slot)
                .is_some_and(|choice| self.models.locate(choice).is_ok_and(|chosen| chosen == path))
        };
        let selected_for: Vec<Slot> = Slot::all().filter(is_selected).collect();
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

/// The default models that this home has a use for and lacks.
pub fn lacking(models: &Models, config: &Config) -> Vec<&'static str> {
    models.lacking(|role| config.models.get(role), Slot::CarefulSpeech.choice(config))
}

/// Why nothing answers talk, where that is for want of a model and not by choice.
pub fn absent_llm(models: &Models, config: &Config) -> Option<ModelError> {
    let error = models.resolve(Role::Llm, config.models.get(Role::Llm)).err();
    error.filter(|error| config.llm.is_embedded() && error.is_not_installed())
}

/// Shows every failure, and ends with the last one's status.
fn finish(mut failures: Vec<ModelError>) -> Result<(), Failure> {
    let last = failures.pop();
    failures.iter().for_each(|failure| output::error(&failure.to_string()));
    last.map_or(Ok(()), |failure| Err(failure.into()))
}
