//! `jarvis agents`: list background agents, or run one now.

use jarvis_types::AgentSpec;
use serde_json::json;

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
    /// List the installed agents
    List,
    /// Run an agent now, or all of a package's, and print the context that each leaves
    Run { name: String },
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let mut agents = assistant.agents()?;
    let Some(Action::Run { name }) = args.action else {
        list(&agents, app.json);
        return Ok(());
    };
    agents.retain(|(package, agent)| *package == name || agent.name == name);
    if agents.is_empty() {
        return Err(Failure::new(
            Exit::NotFound,
            format!("There is no agent {name}. See `jarvis agents list`."),
        ));
    }
    assistant.listen(|event| event.announcement().into_iter().for_each(output::note));
    for (package, agent) in agents {
        let context = assistant.run_agent(&package, &agent.name)?;
        if app.json {
            output::json(&json!({"package": package, "agent": agent.name, "context": context}));
        } else {
            context.into_iter().for_each(output::line);
        }
    }
    Ok(())
}

fn list(agents: &[(String, AgentSpec)], json: bool) {
    if json {
        let entry = |(package, agent): &(String, AgentSpec)| json!({"package": package, "agent": agent.name});
        output::json(&agents.iter().map(entry).collect::<Vec<_>>());
    } else if agents.is_empty() {
        output::note("No agents are installed.");
    } else {
        output::table(agents.iter().map(|(package, agent)| [&agent.name, package]));
    }
}
