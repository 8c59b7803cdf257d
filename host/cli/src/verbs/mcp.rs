//! `jarvis mcp`: a Model Context Protocol server on standard input and output.

use std::io;

use crate::app::App;
use crate::failure::Failure;
use crate::host::Host;
use crate::{input, output};

#[derive(clap::Args)]
pub struct Args {
    /// The room in which its commands are given, and its timers ring
    #[arg(long, value_parser = crate::input::name)]
    room: Option<String>,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    if input::is_terminal() {
        output::note("This is for an MCP client to start. It reads JSON-RPC until Ctrl-D.");
    }
    let assistant = app.assistant()?;
    let input = io::BufReader::new(io::stdin());
    Ok(jarvis_server::mcp::serve(assistant, Host::new(assistant), args.room, input, io::stdout())?)
}
