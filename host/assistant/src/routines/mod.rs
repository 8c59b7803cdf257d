//! Routines: files of steps that run on a phrase or a schedule. `turn::routine` carries them out.

mod book;
mod file;
mod timetable;

use std::fs;
use std::sync::Arc;

use jarvis_registry::Package;
use jarvis_store::now_ms;
use jarvis_types::text;
use serde::Serialize;

pub(crate) use self::book::Cache;
use self::file::Origin;
pub(crate) use self::file::{Order, Routine, RoutineStep};
pub(crate) use self::timetable::Timetable;
use crate::plugins::Scene;
use crate::turn::checked_call;
use crate::{Assistant, Error, Result, files};

const MAX_NAME_BYTES: usize = 64;

#[derive(Debug, Clone, Default, Serialize)]
pub struct RoutineSummary {
    pub name: String,
    /// `None` for the user's own.
    pub package: Option<String>,
    /// The package whose routine of this name is hidden by this one.
    pub replaces: Option<String>,
    pub description: String,
    pub phrases: Vec<String>,
    pub schedule: Option<String>,
    /// Unix milliseconds.
    pub next_run: Option<i64>,
    pub enabled: bool,
    pub steps: Vec<String>,
    /// Why the file cannot be used.
    pub error: Option<String>,
    /// What would fail if it ran now.
    pub warnings: Vec<String>,
}

impl Assistant {
    /// In order of name, broken ones included.
    pub fn routines(&self) -> Result<Vec<RoutineSummary>> {
        let (book, scene) = (self.routine_book()?, self.current_scene(None)?);
        let summaries = book.entries.iter().map(|(name, entry)| {
            let summary = match &entry.routine {
                Ok(routine) => summarize(routine, &scene, &entry.path.display().to_string()),
                Err(error) => RoutineSummary { error: Some(error.clone()), ..Default::default() },
            };
            let (package, replaces) = (entry.package.clone(), entry.replaces.clone());
            RoutineSummary { name: name.clone(), package, replaces, ..summary }
        });
        Ok(summaries.collect())
    }

    /// The file in force: the user's, or else the package's.
    pub fn routine_text(&self, name: &str) -> Result<String> {
        let book = self.routine_book()?;
        let entry = book.get(name)?;
        text::decode(&entry.bytes).map_err(|error| Error::file(&entry.path, error))
    }

    /// Whether the text would do as one of the user's routines, in the home as it is now.
    pub fn check_routine(&self, name: &str, text: &str) -> Result<()> {
        let name = self.savable_name(name)?;
        let wrong = |cause: String| Error::Invalid(format!("{name}.toml: {cause}"));
        let routine = Routine::parse(&name, None, text.as_bytes());
        let routine = routine.map_err(|error| wrong(error.to_string()))?;
        let fault = faults(&routine, &self.current_scene(None)?).into_iter().next();
        fault.map_or(Ok(()), |fault| Err(wrong(fault)))
    }

    pub fn save_routine(&self, name: &str, text: &str) -> Result<()> {
        self.check_routine(name, text)?;
        let (book, name) = (self.routine_book()?, self.savable_name(name)?);
        let path = match book.entries.get(&name) {
            Some(entry) if entry.package.is_none() => entry.path.clone(),
            _ => self.paths.routines().join(format!("{name}.toml")),
        };
        files::replace(&path, text.as_bytes())
    }

    /// Deletes the user's file. A package's routine of that name is then in force again.
    pub fn delete_routine(&self, name: &str) -> Result<()> {
        let book = self.routine_book()?;
        let entry = book.get(name)?;
        if let Some(package) = &entry.package {
            return Err(Error::Invalid(format!(
                "{name} belongs to the {package} package. Save it with `enabled = false` instead."
            )));
        }
        fs::remove_file(&entry.path).map_err(|error| Error::file(&entry.path, error))
    }

    pub(crate) fn runnable_routine(&self, name: &str) -> Result<Arc<Routine>> {
        match &self.routine_book()?.get(name)?.routine {
            Ok(routine) if routine.enabled => Ok(routine.clone()),
            Ok(_) => Err(Error::Invalid(format!(
                "The {name} routine is switched off. Take `enabled = false` out of its file."
            ))),
            Err(error) => Err(Error::Invalid(error.clone())),
        }
    }

    /// A plain name, or that of a file which the user has already made.
    fn savable_name(&self, name: &str) -> Result<String> {
        let name = name.trim().to_lowercase();
        let is_plain = (1..=MAX_NAME_BYTES).contains(&name.len())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        if is_plain || self.routine_book()?.entries.contains_key(&name) {
            return Ok(name);
        }
        Err(Error::Invalid(format!(
            "A routine's name is 1 to {MAX_NAME_BYTES} letters, digits, `-` and `_`, like good-night."
        )))
    }
}

fn summarize(routine: &Routine, scene: &Scene, path: &str) -> RoutineSummary {
    let zone = scene.assistant.config.zone();
    let faults = faults(routine, scene).into_iter().chain(routine.lacking_grant());
    RoutineSummary {
        description: routine.description.clone(),
        phrases: routine.phrases.clone(),
        schedule: routine.schedule.as_ref().map(|schedule| schedule.text.clone()),
        next_run: routine.active_schedule().and_then(|when| when.next_after(now_ms(), &zone)),
        enabled: routine.enabled,
        steps: routine.steps.iter().map(RoutineStep::label).collect(),
        warnings: faults.map(|fault| format!("{path}: {fault}")).collect(),
        ..RoutineSummary::default()
    }
}

/// What is wrong with the steps that name a command. A sentence depends on where it is said.
fn faults(routine: &Routine, scene: &Scene) -> Vec<String> {
    let vocabulary = &scene.catalog.vocabulary;
    let check = |step: &RoutineStep| {
        let Order::Call(call) = &step.order else { return Ok(()) };
        let call = checked_call(scene, call).map_err(|error| error.to_string())?;
        let mut parameters =
            vocabulary.command(&call.command).into_iter().flat_map(|spec| &spec.parameters);
        match parameters.find(|p| p.required && !call.arguments.contains_key(&p.name)) {
            Some(missing) => Err(format!("{} needs the argument {}.", call.command, missing.name)),
            None => routine.may_call(vocabulary.owner(&call.command)),
        }
    };
    let fault = |step: &RoutineStep| Some(format!("line {}: {}", step.line, check(step).err()?));
    routine.steps.iter().filter_map(fault).collect()
}

/// Refuses a package whose routines cannot be read, or have a schedule that it doesn't ask for.
pub(crate) fn check_package(package: &Package) -> Result<(), String> {
    for (name, bytes) in package.routines() {
        let fault = match Routine::parse(name, Some(Origin::of(package.manifest())), bytes) {
            Ok(routine) => routine.lacking_grant(),
            Err(error) => Some(error.to_string()),
        };
        if let Some(fault) = fault {
            return Err(format!("routines/{name}.toml: {fault}"));
        }
    }
    Ok(())
}
