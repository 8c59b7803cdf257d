//! One module for each verb.

mod agents;
mod alerts;
mod ask;
mod backup;
mod chat;
mod commands;
mod completions;
mod config;
mod demo;
mod devices;
mod dictate;
mod doctor;
mod history;
mod listen;
mod mcp;
mod models;
mod pair;
mod pantry;
mod plan;
mod plugin;
mod rooms;
mod routines;
mod satellite;
mod secret;
mod serve;
mod transcribe;

use crate::app::App;
use crate::failure::Failure;

#[derive(clap::Subcommand)]
pub enum Verb {
    /// Ask for one thing, typed or from a recording
    Ask(ask::Args),
    /// Hold a conversation, typed or push-to-talk
    Chat(chat::Args),
    /// Listen for the wake word, hands-free
    Listen(listen::Args),
    /// Type by voice into any window
    Dictate(dictate::Args),
    /// Turn recordings and videos into text or subtitles
    Transcribe(transcribe::Args),
    /// List, find, add and adjust the satellites in other rooms
    Rooms(rooms::Args),
    /// Be the microphone and speaker of a Jarvis in another room
    Satellite(satellite::Args),
    /// Show what sentences would do, without doing it
    Plan(plan::Args),
    /// Fetch missing models, and switch a light in the demo home by voice
    Demo,
    /// Run the host: the phone app, the API, timers and agents
    Serve(serve::Args),
    /// Add a phone or an API key, list them, or revoke one
    Pair(pair::Args),
    /// List what can be asked for
    Commands(commands::Args),
    /// List, find and edit the home's devices
    Devices(devices::Args),
    /// Show, search or clear past turns
    History(history::Args),
    /// Find, install, update and publish packages
    Pantry(pantry::Args),
    /// Start, build and test a plugin of your own
    Plugin(plugin::Args),
    /// Keep packages' settings and secrets
    Secret(secret::Args),
    /// List or run background agents
    Agents(agents::Args),
    /// List or dismiss alerts and ringing alarms
    Alerts(alerts::Args),
    /// List or run routines
    Routines(routines::Args),
    /// Offer commands and devices to an MCP client, on standard input and output
    Mcp(mcp::Args),
    /// List, download and choose model files
    Models(models::Args),
    /// Show or change config.toml
    Config(config::Args),
    /// Write the whole home to an encrypted file
    Backup(backup::BackupArgs),
    /// Fill this home from a backup
    Restore(backup::RestoreArgs),
    /// Check the set-up, and say how to mend it
    Doctor,
    /// Print a shell's completion script
    Completions(completions::Args),
}

impl Verb {
    pub fn run(self, app: &App) -> Result<(), Failure> {
        match self {
            Self::Ask(args) => ask::run(args, app),
            Self::Chat(args) => chat::run(args, app),
            Self::Listen(args) => listen::run(args, app),
            Self::Rooms(args) => rooms::run(args, app),
            Self::Satellite(args) => satellite::run(args, app),
            Self::Plan(args) => plan::run(args, app),
            Self::Demo => demo::run(app),
            Self::Serve(args) => serve::run(args, app),
            Self::Pair(args) => pair::run(args, app),
            Self::Commands(args) => commands::run(args, app),
            Self::Devices(args) => devices::run(args, app),
            Self::History(args) => history::run(args, app),
            Self::Pantry(args) => pantry::run(args, app),
            Self::Plugin(args) => plugin::run(args, app),
            Self::Secret(args) => secret::run(args, app),
            Self::Agents(args) => agents::run(args, app),
            Self::Alerts(args) => alerts::run(args, app),
            Self::Routines(args) => routines::run(args, app),
            Self::Mcp(args) => mcp::run(args, app),
            Self::Models(args) => models::run(args, app),
            Self::Config(args) => config::run(args, app),
            Self::Backup(args) => backup::back_up(args, app),
            Self::Restore(args) => backup::restore(args, app),
            Self::Dictate(args) => dictate::run(args, app),
            Self::Transcribe(args) => transcribe::run(args, app),
            Self::Doctor => doctor::run(app),
            Self::Completions(args) => completions::run(args),
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::{Command, CommandFactory};

    fn unexplained(verb: &Command) -> Vec<String> {
        let bare =
            verb.get_arguments().filter(|arg| !arg.is_hide_set() && arg.get_help().is_none());
        let own = bare.map(|arg| format!("{verb} {}", arg.get_id()));
        own.chain(verb.get_subcommands().flat_map(unexplained)).collect()
    }

    #[test]
    fn every_argument_has_its_help() {
        crate::Cli::command().debug_assert();
        assert_eq!(unexplained(&crate::Cli::command()), [""; 0]);
    }
}
