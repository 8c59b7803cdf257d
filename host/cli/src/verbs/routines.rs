//! `jarvis routines`: list routines, show one's file, or run one now.

use jarvis_assistant::{Assistant, Input, RoutineSummary, TurnTaker};
use jarvis_types::{Door, Origin};
use serde_json::json;

use super::agents::local_time;
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the routines, and what is wrong with any
    List,
    /// Print a routine's file, to start your own from
    Show {
        /// The routine's name
        name: String,
    },
    /// Run a routine now
    Run {
        /// The routine's name
        name: String,
        /// The room that you are in
        #[arg(long, value_parser = crate::input::name)]
        room: Option<String>,
    },
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    match args.action.unwrap_or(Action::List) {
        Action::List if app.json => output::json(&assistant.routines.list()?),
        Action::List => list(&assistant.routines.list()?, assistant, app),
        Action::Show { name } if app.json => {
            output::json(&json!({"text": assistant.routines.text(&name)?}))
        }
        Action::Show { name } => assistant.routines.text(&name)?.lines().for_each(output::line),
        Action::Run { name, room } => {
            let host = Host::new(assistant);
            host.listen(|event| event.announcement().into_iter().for_each(output::note));
            // The conversation of `jarvis ask`, so that `jarvis ask yes` answers a confirmation.
            let turn = host.take(super::ask::request(
                Input::Routine(name),
                Origin::new(Door::Terminal, room),
            ))?;
            if app.json {
                output::json(&turn)
            } else {
                output::line(&turn.reply)
            }
            if turn.failed() {
                return Err(Failure::new(Exit::Command, ""));
            }
        }
    }
    Ok(())
}

fn list(routines: &[RoutineSummary], assistant: &Assistant, app: &App) {
    if routines.is_empty() {
        let folder = app.paths.routines();
        return output::note(format_args!("There are no routines in {}.", folder.display()));
    }
    output::table(routines.iter().map(|routine| {
        let phrase = routine.phrases.first().map(|phrase| format!("\"{phrase}\""));
        let next = routine.next_run.map(|at| format!("next at {}", local_time(assistant, at)));
        let when = match routine {
            RoutineSummary { error: Some(_), .. } => "broken".to_owned(),
            RoutineSummary { enabled: false, .. } => "off".to_owned(),
            RoutineSummary { stopped: Some(_), .. } => "stopped".to_owned(),
            _ => [phrase, routine.when.clone(), next]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(", "),
        };
        let owner = routine.package.clone().unwrap_or_else(|| "yours".to_owned());
        [routine.name.clone(), owner, when, routine.description.clone()]
    }));
    for RoutineSummary { name, stopped, .. } in routines {
        stopped.iter().for_each(|why| output::note(format_args!("{name}: {why}")));
    }
    // Broken files have been logged already, as they were read.
    routines.iter().flat_map(|routine| &routine.warnings).for_each(output::note);
}
