//! `jarvis commands`: what can be asked for.

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

const EXAMPLES_SHOWN: usize = 8;

#[derive(clap::Args)]
pub struct Args {
    /// Show this command's parameters and more examples
    name: Option<String>,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let mut commands = app.assistant()?.plugins.commands()?;
    if let Some(name) = &args.name {
        commands.retain(|command| command.spec.name.eq_ignore_ascii_case(name));
        if commands.is_empty() {
            return Err(Failure::new(
                Exit::NotFound,
                format!("There is no command {name}. See `jarvis commands`."),
            ));
        }
    }
    match (&commands[..], &args.name) {
        _ if app.json => output::json(&commands),
        ([command], Some(_)) => {
            output::line(format_args!(
                "{} ({}): {}",
                command.spec.name, command.package, command.spec.description
            ));
            output::table(command.spec.parameters.iter().map(|parameter| {
                let kind =
                    serde_json::json!(parameter.kind).as_str().unwrap_or_default().to_owned();
                let need = if parameter.required { "required" } else { "optional" };
                [
                    format!("  {}", parameter.name),
                    kind,
                    need.to_owned(),
                    parameter.description.clone(),
                ]
            }));
            command
                .examples
                .iter()
                .take(EXAMPLES_SHOWN)
                .for_each(|example| output::line(format_args!("  \"{example}\"")));
        }
        _ => output::table(commands.iter().map(|command| {
            let example = command.examples.first().map(|example| format!("\"{example}\""));
            [command.spec.name.clone(), command.package.clone(), example.unwrap_or_default()]
        })),
    }
    Ok(())
}
