//! `jarvis alerts`: list the alerts that are waiting, or dismiss some.

use jarvis_assistant::ActiveAlert;

use super::agents::local_time;
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the alerts, most urgent first
    List,
    /// Dismiss alerts, which also stops their ringing
    Dismiss {
        /// An alert's id, or a package's name for all of its alerts
        #[arg(required_unless_present = "all", conflicts_with = "all")]
        name: Option<String>,
        /// Dismiss every alert
        #[arg(long)]
        all: bool,
    },
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let mut alerts = assistant.alerts.active()?;
    match args.action {
        Some(Action::Dismiss { name, .. }) => {
            if let Some(name) = name {
                alerts.retain(|active| active.package == name || active.alert.id == name);
                if alerts.is_empty() {
                    let message = format!("There is no alert {name}. See `jarvis alerts`.");
                    return Err(Failure::new(Exit::NotFound, message));
                }
            }
            for active in &alerts {
                assistant.alerts.dismiss(&active.package, &active.alert.id)?;
            }
            output::note(format_args!("Dismissed {}.", output::count(alerts.len(), "alert")));
        }
        _ if app.json => output::json(&alerts),
        _ if alerts.is_empty() => output::note("There are no alerts."),
        _ => output::table(alerts.into_iter().map(
            |ActiveAlert { package, raised, alert, .. }| {
                [local_time(assistant, raised), alert.priority, package, alert.id, alert.message]
            },
        )),
    }
    Ok(())
}
