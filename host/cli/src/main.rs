//! The `jarvis` binary: parse, call the assistant, print.

mod app;
mod explanation;
mod failure;
mod heap;
mod host;
mod input;
mod logging;
mod output;
mod verbs;

use clap::Parser;

use crate::app::App;
use crate::failure::Failure;
use crate::verbs::Verb;

/// A private voice assistant for the home
#[derive(Parser)]
#[command(
    name = "jarvis",
    version,
    after_help = "New here? Try `jarvis demo`, then `jarvis chat`."
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// Print results as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Log more; twice for everything
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

fn main() {
    jarvis_assistant::compile_in_child_processes();
    let Cli { verb, json, verbose } = Cli::parse();
    logging::start(verbose);
    match App::new(json).and_then(|app| verb.run(&app)) {
        Ok(()) => output::exit(0),
        Err(Failure { exit, message }) => {
            if !message.is_empty() {
                output::error(&message);
            }
            output::exit(exit as i32)
        }
    }
}
