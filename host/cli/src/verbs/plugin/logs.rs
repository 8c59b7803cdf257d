//! `jarvis plugin logs`: what a plugin has logged, and why it failed.

use std::path::Path;
use std::thread;
use std::time::Duration;

use jarvis_assistant::LogEntry;
use jiff::tz::TimeZone;

use crate::app::App;
use crate::failure::Failure;
use crate::output;

const POLL: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub struct Args {
    /// The package's name; in a plugin's folder it may be left out
    #[arg(value_parser = crate::verbs::pantry::name)]
    name: Option<String>,
    /// Go on printing new lines until Ctrl-C
    #[arg(short, long)]
    follow: bool,
}

pub fn run(Args { name, follow }: Args, app: &App) -> Result<(), Failure> {
    let name = name.map_or_else(name_in_this_folder, Ok)?;
    let assistant = app.assistant()?;
    let (mut log, zone) = (assistant.plugins.log(&name)?, assistant.home.config.zone());
    let show = |entry: &LogEntry| match app.json {
        true => output::json(entry),
        false => output::line(line(entry, &zone)),
    };
    if follow {
        loop {
            log.read()?.iter().for_each(show);
            thread::sleep(POLL);
        }
    }
    match log.read()? {
        entries if app.json => output::json(&entries),
        entries if entries.is_empty() => output::note(format_args!("{name} has logged nothing.")),
        entries => entries.iter().for_each(show),
    }
    Ok(())
}

fn name_in_this_folder() -> Result<String, Failure> {
    let manifest = Path::new("plugin.toml");
    if !manifest.is_file() {
        return Err(Failure::usage("Name a package, or run this in a plugin's folder."));
    }
    Ok(jarvis_registry::read_manifest(manifest)?.package.name)
}

fn line(LogEntry { at, level, message }: &LogEntry, zone: &TimeZone) -> String {
    let at = jiff::Timestamp::from_millisecond(*at).unwrap_or_default();
    let at = at.to_zoned_datetime(zone.clone());
    format!("{} {level:5} {message}", at.strftime("%Y-%m-%d %H:%M:%S"))
}
