//! `jarvis history`: what was heard, what was done, and why.

use jarvis_assistant::TurnRecord;
use jiff::tz::TimeZone;

use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Show only the turns that contain all these words
    words: Vec<String>,
    /// The same, as an option
    #[arg(long, value_name = "WORDS")]
    search: Option<String>,
    /// How many of the latest turns to show
    #[arg(short = 'n', long, default_value_t = 20)]
    limit: usize,
    /// Also show each turn's calls, and why the router chose them
    #[arg(long)]
    explain: bool,
    /// Forget every turn
    #[arg(long, conflicts_with_all = ["words", "search"])]
    clear: bool,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    if args.clear {
        output::note(format_args!("Forgot {}.", output::count(assistant.clear_history()?, "turn")));
        return Ok(());
    }
    let search = args.words.into_iter().chain(args.search).collect::<Vec<_>>().join(" ");
    let turns = assistant.history(&search, args.limit)?;
    if app.json {
        output::json(&turns);
    } else if turns.is_empty() {
        output::note("No turns found.");
    } else {
        let zone = assistant.config().zone();
        turns.iter().for_each(|turn| show(turn, &zone, args.explain));
    }
    Ok(())
}

fn show(turn: &TurnRecord, zone: &TimeZone, explain: bool) {
    let at = jiff::Timestamp::from_millisecond(turn.at)
        .unwrap_or_default()
        .to_zoned_datetime(zone.clone());
    let room = turn.room.as_ref().map(|room| format!(" ({room})")).unwrap_or_default();
    output::line(format_args!("{}  {}{room}", at.strftime("%Y-%m-%d %H:%M"), turn.heard));
    let detail = |text: &str| output::line(format_args!("{:18}{text}", ""));
    detail(&format!("→ {}", turn.reply));
    if explain {
        detail(&format!("{}, {:.1} ms: {}", turn.tier, turn.ms, turn.reason));
        turn.calls.iter().for_each(|call| {
            detail(&format!("{} {}", call.command, serde_json::json!(call.arguments)))
        });
    }
}
