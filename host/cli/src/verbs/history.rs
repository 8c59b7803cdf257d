//! `jarvis history`: what was heard, what was done, and why.

use jarvis_assistant::{TurnQuery, TurnRecord};
use jarvis_types::text::as_markdown;
use jiff::tz::TimeZone;

use crate::app::App;
use crate::failure::{Exit, Failure};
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
    /// Show only dictations
    #[arg(long)]
    dictations: bool,
    /// Print all that match, not only the latest, as Markdown or with --json as JSON
    #[arg(long)]
    export: bool,
    /// Put an entry's text on the clipboard; with no number, the last dictation's
    #[arg(long, value_name = "NUMBER", conflicts_with_all = ["clear", "delete"])]
    copy: Option<Option<i64>>,
    /// Forget one entry
    #[arg(long, value_name = "NUMBER", conflicts_with = "clear")]
    delete: Option<i64>,
    /// Forget every turn and dictation
    #[arg(long, conflicts_with_all = ["words", "search", "dictations"])]
    clear: bool,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    if args.clear {
        output::note(format_args!("Forgot {}.", output::count(assistant.history.clear()?, "turn")));
        return Ok(());
    }
    let search = args.words.into_iter().chain(args.search).collect::<Vec<_>>().join(" ");
    if let Some(id) = args.delete {
        assistant.history.forget(id)?;
        output::note(format_args!("Forgot entry {id}."));
        return Ok(());
    }
    let limit = match args.copy {
        Some(_) => 1,
        None if args.export => usize::MAX,
        None => args.limit,
    };
    let tier = (args.dictations || args.copy == Some(None)).then_some(TurnRecord::DICTATION);
    let turns = assistant.history.search(TurnQuery {
        tier,
        id: args.copy.flatten(),
        search: &search,
        limit,
        ..TurnQuery::default()
    })?;
    let zone = assistant.home.config.zone();
    if args.copy.is_some() {
        let missing =
            || Failure::new(Exit::NotFound, "There is no such entry. See `jarvis history`.");
        jarvis_desktop::copy(&turns.last().ok_or_else(missing)?.reply)?;
        output::note("Copied.");
    } else if app.json {
        output::json(&turns);
    } else if args.export {
        turns.iter().for_each(|turn| export(turn, &zone));
    } else if turns.is_empty() {
        output::note("No turns found.");
    } else {
        turns.iter().for_each(|turn| show(turn, &zone, args.explain));
    }
    Ok(())
}

fn is_dictation(turn: &TurnRecord) -> bool {
    turn.tier == TurnRecord::DICTATION
}

fn when(turn: &TurnRecord, zone: &TimeZone) -> String {
    let at = jiff::Timestamp::from_millisecond(turn.at).unwrap_or_default();
    at.to_zoned_datetime(zone.clone()).strftime("%Y-%m-%d %H:%M").to_string()
}

fn export(turn: &TurnRecord, zone: &TimeZone) {
    let request = (!is_dictation(turn)).then(|| format!("> {}", as_markdown(&turn.heard)));
    let heading = format!("## {}", when(turn, zone));
    for block in [heading].into_iter().chain(request).chain([as_markdown(&turn.reply)]) {
        output::line(block);
        output::line("");
    }
}

fn show(turn: &TurnRecord, zone: &TimeZone, explain: bool) {
    let start = format!("{:>4}  {}", turn.id, when(turn, zone));
    let detail = |text: &str| output::line(format_args!("{:1$}  {text}", "", start.len()));
    if is_dictation(turn) {
        output::line(format_args!("{start}  (dictated) {}", turn.reply));
        if explain {
            detail(&format!("heard: {}", turn.heard));
        }
        return;
    }
    let room = turn.room.as_ref().map(|room| format!(" ({room})")).unwrap_or_default();
    output::line(format_args!("{start}  {}{room}", turn.heard));
    detail(&format!("→ {}", turn.reply));
    if explain {
        detail(&format!("{}, {:.1} ms: {}", turn.tier, turn.ms, turn.reason));
        turn.calls.iter().for_each(|call| {
            detail(&format!("{} {}", call.command, serde_json::json!(call.arguments)))
        });
    }
}
