//! `jarvis agents`: list background agents, or run one now.

use jarvis_assistant::{AgentStatus, Assistant};
use serde_json::json;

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
    /// List the installed agents, with their last and next runs
    List,
    /// Run an agent now, or all of a package's, and print the context that each leaves
    Run {
        /// An agent's name, or a package's
        name: String,
    },
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let mut agents = assistant.agents.list()?;
    let Some(Action::Run { name }) = args.action else {
        list(&agents, assistant, app);
        return Ok(());
    };
    agents.retain(|status| status.package == name || status.agent == name);
    if agents.is_empty() {
        return Err(Failure::new(
            Exit::NotFound,
            format!("There is no agent {name}. See `jarvis agents list`."),
        ));
    }
    let host = Host::new(assistant);
    host.listen(|event| event.announcement().into_iter().for_each(output::note));
    for AgentStatus { package, agent, .. } in agents {
        let context = host.run_agent(&package, &agent)?;
        if app.json {
            output::json(&json!({"package": package, "agent": agent, "context": context}));
        } else {
            context.into_iter().for_each(output::line);
        }
    }
    Ok(())
}

fn list(agents: &[AgentStatus], assistant: &Assistant, app: &App) {
    if app.json {
        return output::json(&agents);
    }
    if agents.is_empty() {
        return output::note("No agents are installed.");
    }
    let time = |at: Option<i64>| at.map_or("-".to_owned(), |at| local_time(assistant, at));
    let row = |agent: &AgentStatus| {
        let (name, package) = (agent.agent.clone(), agent.package.clone());
        let error = agent.error.clone().unwrap_or_default();
        [name, package, schedule(agent), time(agent.last_run), time(agent.next_run), error]
    };
    let heading = ["AGENT", "PACKAGE", "SCHEDULE", "LAST RUN", "NEXT RUN", "ERROR"];
    output::table([heading.map(str::to_owned)].into_iter().chain(agents.iter().map(row)));
    if !app.paths.is_host_running() {
        output::note("Agents run by themselves only while `jarvis serve` is running.");
    }
}

fn schedule(agent: &AgentStatus) -> String {
    let interval = agent.every_seconds.map(|seconds| match seconds % 60 {
        0 => format!("every {} min", seconds / 60),
        _ => format!("every {seconds} s"),
    });
    let at_startup = agent.at_startup.then(|| "at start-up".to_owned());
    let changes = agent.on_change.join(" or ");
    let on_change = (!changes.is_empty()).then(|| format!("when {changes} changes"));
    [interval, agent.cron.clone(), at_startup, on_change]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", ")
}

/// Unix milliseconds, on the home's clock.
pub(super) fn local_time(assistant: &Assistant, at: i64) -> String {
    let instant = jiff::Timestamp::from_millisecond(at).unwrap_or_default();
    instant.to_zoned_datetime(assistant.home.config.zone()).strftime("%Y-%m-%d %H:%M").to_string()
}
