//! The rules that hold between installed packages: dependencies are met, and commands are unique.

use super::state::{Record, State};
use crate::{Error, Result};

/// Checks the rules where they concern `name`, which may just have been removed. A fault between
/// other packages doesn't stand in the way of this change.
pub(crate) fn check(state: &State, name: &str) -> Result<()> {
    for (dependent, record) in &state.packages {
        for dependency in record.current.dependencies.keys() {
            if dependent == name || dependency == name {
                check_dependency(state, dependent, record, dependency)?;
            }
        }
    }
    let Some(record) = state.packages.get(name).filter(|record| !record.choices.disabled) else {
        return Ok(());
    };
    for (other, theirs) in &state.packages {
        let mut commands = record.current.commands.iter();
        let shared = commands.find(|command| theirs.current.commands.contains(command));
        if let Some(command) = shared.filter(|_| other != name && !theirs.choices.disabled) {
            return Err(Error::Conflict(format!(
                "{name} and {other} both have a command named {command}. To use {name}, first run \
                 `jarvis pantry disable {other}`."
            )));
        }
    }
    Ok(())
}

fn check_dependency(state: &State, dependent: &str, record: &Record, name: &str) -> Result<()> {
    let wanted = &record.current.dependencies[name];
    let fault = match state.packages.get(name) {
        None => format!("would be left without it. Keep {name}, or remove {dependent} too"),
        Some(found) if !wanted.matches(&found.current.version) => format!(
            "would be left with {}. Choose versions that fit, or remove {dependent}",
            found.current.version
        ),
        Some(found) if found.choices.disabled && !record.choices.disabled => {
            format!("would be left with it disabled. Enable {name}, or disable {dependent}")
        }
        Some(_) => return Ok(()),
    };
    Err(Error::Conflict(format!("{dependent} needs {name} {wanted}, and {fault}.")))
}
