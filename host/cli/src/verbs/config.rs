//! `jarvis config`: show or change `config.toml`.

use jarvis_assistant::Config;
use jarvis_types::text::is_same_name;
use serde_json::Value;

use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show every key and its value
    Show,
    /// Print where the file is
    Path,
    /// Change a key, such as history.keep-days
    Set {
        /// As `jarvis config` lists it
        key: String,
        /// Text, a number, true or false, or a list such as '["a", "b"]'
        #[arg(allow_hyphen_values = true)]
        value: String,
    },
    /// Return a key to its default
    Unset {
        /// As `jarvis config` lists it
        key: String,
    },
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    match args.action.unwrap_or(Action::Show) {
        Action::Show if app.json => output::json(&Config::load(&app.paths)?),
        Action::Show => output::table(rows("", &serde_json::to_value(Config::load(&app.paths)?)?)),
        Action::Path if app.json => output::json(&app.paths.config()),
        Action::Path => output::line(app.paths.config().display()),
        Action::Set { key, value } => set(app, &key, Some(&value))?,
        Action::Unset { key } => set(app, &key, None)?,
    }
    Ok(())
}

/// With no value, it returns the key to its default.
pub fn set(app: &App, key: &str, value: Option<&str>) -> Result<(), Failure> {
    Config::set(&app.paths, key, value)?;
    let is_followed = ["time-zone", "location", "language"].iter().any(|it| is_same_name(it, key));
    if app.paths.is_host_running() && !is_followed {
        output::note("Jarvis is running in this home. Restart it for this to take effect.");
    }
    Ok(())
}

fn rows(key: &str, value: &Value) -> Vec<[String; 2]> {
    match value {
        Value::Object(members) => {
            let inner =
                |name| if key.is_empty() { String::from(name) } else { format!("{key}.{name}") };
            members.iter().flat_map(|(name, value)| rows(&inner(name), value)).collect()
        }
        Value::Null => vec![[key.to_owned(), "(default)".to_owned()]],
        value => vec![[key.to_owned(), value.to_string()]],
    }
}
