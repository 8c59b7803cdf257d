//! `jarvis dictate`: typing by voice. One process records; keys and other runs give it orders.

mod control;
mod daemon;
mod deliver;
mod display;
mod recording;

use jarvis_assistant::ScribeOptions;

use self::control::{Control, Outcome, Target};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// With none, it stays running and waits for the hotkeys
    #[command(subcommand)]
    action: Option<Action>,
    /// A code such as de, or auto
    #[arg(short, long, global = true)]
    language: Option<String>,
    /// Take no hotkeys, and end after one dictation. `start` runs this when nothing is running.
    #[arg(long, hide = true)]
    once: bool,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Start recording
    Start(Aim),
    /// Stop recording, and insert and print the text
    Stop,
    /// Start or stop; bind a key to this where hotkeys don't work, as on Wayland
    Toggle(Aim),
    /// Stop recording, and forget what was said
    Cancel,
    /// Print idle or recording
    Status,
}

#[derive(clap::Args)]
struct Aim {
    /// Send the speech to the assistant instead of typing it
    #[arg(long)]
    assistant: bool,
}

pub fn run(Args { action, language, once }: Args, app: &App) -> Result<(), Failure> {
    let target = |aim: Aim| if aim.assistant { Target::Assistant } else { Target::Cursor };
    let control = match action {
        None => {
            return daemon::run(app, ScribeOptions { language, ..ScribeOptions::default() }, once);
        }
        Some(Action::Start(aim)) => Control::Start { target: target(aim), language },
        Some(Action::Toggle(aim)) => Control::Toggle { target: target(aim), language },
        Some(Action::Stop) => Control::Stop,
        Some(Action::Cancel) => Control::Cancel,
        Some(Action::Status) => Control::Status,
    };
    // A mistake in the home's files is reported here, where it can be seen.
    app.assistant()?;
    let outcome = control::send(&app.paths, &control)?;
    match outcome {
        Outcome::Failed { error } => return Err(Failure::new(Exit::Failed, error)),
        _ if app.json => output::json(&outcome),
        Outcome::Done { text } => output::line(text),
        Outcome::Idle if matches!(control, Control::Status) => output::line("idle"),
        Outcome::Recording if matches!(control, Control::Status) => output::line("recording"),
        Outcome::Idle | Outcome::Recording => {}
    }
    Ok(())
}
