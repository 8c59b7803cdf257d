//! Reading `commands.json`.

use std::collections::BTreeSet;

use jarvis_types::text::{self, TextError};
use jarvis_types::{CommandSpec, ParameterType};

const MAX_COMMANDS: usize = 100;

pub fn parse(bytes: &[u8]) -> Result<Vec<CommandSpec>, TextError> {
    let commands: Vec<CommandSpec> = text::from_written_json(bytes)?;
    check(&commands).map_err(|cause| TextError {
        line: None,
        cause: format!("{cause}; change the source and run `jarvis plugin build`"),
    })?;
    Ok(commands)
}

fn check(commands: &[CommandSpec]) -> Result<(), String> {
    if commands.len() > MAX_COMMANDS {
        return Err(format!("a package may have at most {MAX_COMMANDS} commands"));
    }
    check_names("command", commands.iter().map(|command| &command.name))?;
    for command in commands {
        check_names("parameter", command.parameters.iter().map(|parameter| &parameter.name))?;
        let mut parameters = command.parameters.iter();
        if let Some(parameter) = parameters.find(|parameter| {
            parameter.kind == ParameterType::Choice && parameter.choices.is_empty()
        }) {
            return Err(format!("`{}` of `{}` has no choices", parameter.name, command.name));
        }
    }
    Ok(())
}

fn check_names<'a>(what: &str, names: impl Iterator<Item = &'a String>) -> Result<(), String> {
    let mut seen = BTreeSet::new();
    for name in names {
        if !super::manifest::is_identifier(name) {
            return Err(format!(
                "the {what} name {name:?} should be {}",
                super::manifest::IDENTIFIER
            ));
        }
        if !seen.insert(name) {
            return Err(format!("the {what} `{name}` is declared twice"));
        }
    }
    Ok(())
}
