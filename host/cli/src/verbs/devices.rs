//! `jarvis devices`: list, find and edit the home's devices.

use std::time::{Duration, Instant};
use std::{io, thread};

use jarvis_assistant::{Assistant, DeviceEdit};
use jarvis_server::mcp::Executor;
use jarvis_types::{Device, DeviceState, Pairing};
use serde::Serialize;
use serde_json::{Value, json};

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::input::{Lines, name};
use crate::output;

const PAIRING_TIMEOUT: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the devices and their states
    List {
        /// List the hidden devices instead
        #[arg(long)]
        hidden: bool,
    },
    /// Show the state of some devices, or of all
    State {
        /// An id, a name or an alias
        device: Vec<String>,
    },
    /// Ask every device manager which devices there are
    Scan {
        /// Ask this address alone, and broadcast nothing
        #[arg(long, value_name = "HOST:PORT")]
        at: Option<String>,
    },
    /// Pair with a bridge or a TV that wants a button pressed or a code typed
    Pair {
        /// The package that speaks to it, such as hue
        package: String,
        /// Its address on the home network
        #[arg(value_name = "HOST[:PORT]")]
        address: String,
    },
    /// Rename, place or hide a device, or give it another name to answer to
    Edit(Edit),
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
struct Edit {
    /// An id, a name or an alias
    device: String,
    /// What to call it
    #[arg(long, group = "change", value_parser = name)]
    name: Option<String>,
    /// Its room
    #[arg(long, group = "change", alias = "room", value_parser = name)]
    area: Option<String>,
    /// Its floor
    #[arg(long, group = "change", value_parser = name)]
    floor: Option<String>,
    /// Another name that it answers to
    #[arg(long, group = "change", value_parser = name)]
    alias: Vec<String>,
    /// A name that it should no longer answer to
    #[arg(long, group = "change", value_name = "ALIAS")]
    remove_alias: Vec<String>,
    /// Keep it from commands and plugins
    #[arg(long, group = "change", conflicts_with = "show")]
    hide: bool,
    /// Undo --hide
    #[arg(long, group = "change")]
    show: bool,
    /// Undo all earlier edits
    #[arg(long, group = "change")]
    reset: bool,
}

#[derive(Serialize)]
struct Listed {
    #[serde(flatten)]
    device: Device,
    #[serde(flatten)]
    state: DeviceState,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let host = Host::new(assistant);
    let devices = match args.action.unwrap_or(Action::List { hidden: false }) {
        Action::Scan { at } => return scan(&host, at, app.json),
        Action::Pair { package, address } => return pair(&host, &package, &address),
        Action::List { hidden: true } => assistant.devices.household()?.hidden().to_vec(),
        Action::State { device: names } if !names.is_empty() => {
            let household = assistant.devices.household()?;
            names.iter().map(|name| household.find(name).cloned()).collect::<Result<_, _>>()?
        }
        Action::List { .. } | Action::State { .. } => {
            assistant.devices.household()?.devices().to_vec()
        }
        Action::Edit(edit) => {
            vec![assistant.devices.edit(&edit.device, |saved| edit.apply(saved))?]
        }
    };
    show(assistant, &host, devices, app.json)
}

impl Edit {
    fn apply(&self, saved: &mut DeviceEdit) {
        if self.reset {
            *saved = DeviceEdit::default();
        }
        saved.name = self.name.clone().or(saved.name.take());
        saved.area = self.area.clone().or(saved.area.take());
        saved.floor = self.floor.clone().or(saved.floor.take());
        let named: Vec<String> =
            self.alias.iter().chain(&self.remove_alias).map(|alias| alias.to_lowercase()).collect();
        saved.aliases.retain(|alias| !named.contains(&alias.to_lowercase()));
        saved.aliases.extend(self.alias.iter().cloned());
        saved.hidden = self.hide || (saved.hidden && !self.show);
    }
}

fn show(
    assistant: &Assistant,
    host: &Host,
    devices: Vec<Device>,
    json: bool,
) -> Result<(), Failure> {
    let household = assistant.devices.household()?;
    let outcomes = host.device_states(devices.iter().map(|device| device.id.clone()).collect())?;
    let plain = |state: &str| DeviceState { state: state.to_owned(), ..DeviceState::default() };
    let listed = devices.into_iter().zip(outcomes).map(|(device, outcome)| match outcome.state {
        _ if household.device(&device.id).is_none() => {
            Listed { device, state: plain("hidden"), error: None }
        }
        Ok(state) => {
            Listed { device, state: state.unwrap_or_else(|| plain("unknown")), error: None }
        }
        Err(error) => Listed { device, state: plain("unavailable"), error: Some(error.message) },
    });
    let listed: Vec<Listed> = listed.collect();
    let waiting = assistant.devices.drivers_needing_setup()?;
    if json {
        output::json(&json!({"devices": listed, "needs_setup": waiting}));
        return Ok(());
    }
    if listed.is_empty() {
        output::note("No devices.");
    }
    output::table(listed.iter().map(row));
    waiting.iter().filter_map(|report| report.error.as_ref()).for_each(output::line);
    Ok(())
}

fn row(Listed { device, state, error }: &Listed) -> [String; 4] {
    let noted = |text: &str, notes: Vec<String>| match notes.is_empty() {
        true => text.to_owned(),
        false => format!("{text} ({})", notes.join(", ")),
    };
    let attribute = |(key, value): (&String, &Value)| match value {
        Value::String(text) => format!("{key} {text}"),
        value => format!("{key} {value}"),
    };
    let details = state.attributes.iter().map(attribute).chain(error.clone()).collect();
    let area = device.area.clone().unwrap_or_default();
    [
        device.id.clone(),
        noted(&device.name, device.aliases.clone()),
        area,
        noted(&state.state, details),
    ]
}

fn scan(host: &Host, at: Option<String>, json: bool) -> Result<(), Failure> {
    let reports = host.scan(at)?;
    if json {
        output::json(&reports);
    } else {
        output::table(reports.iter().map(|report| {
            let found = || output::count(report.found, "device");
            [report.manager.clone(), report.error.as_ref().map_or_else(found, ToString::to_string)]
        }));
    }
    if reports.is_empty() {
        return Err(Failure::new(
            Exit::Setup,
            "No device manager is installed. See `jarvis pantry search devices`.",
        ));
    }
    if reports.iter().all(|report| report.error.is_some()) {
        Err(Failure::new(Exit::Command, ""))
    } else {
        Ok(())
    }
}

fn pair(host: &Host, package: &str, address: &str) -> Result<(), Failure> {
    let give_up = Instant::now() + PAIRING_TIMEOUT;
    let mut answers = Lines::new(io::stdin().lock());
    let (mut code, mut last_message) = (None, String::new());
    while Instant::now() < give_up {
        let Pairing { step, message } = host.pair(package, address, code.take())?;
        if step == "paired" {
            output::line(message);
            return Ok(());
        }
        if step == "code" || message != last_message {
            output::note(&message);
        }
        if step == "code" {
            let missing = || Failure::usage("Give the code on standard input.");
            let typed = answers.next().and_then(Result::ok).ok_or_else(missing)?;
            code = Some(typed.trim().to_owned());
        } else {
            thread::sleep(Duration::from_secs(1));
        }
        last_message = message;
    }
    Err(Failure::new(Exit::Failed, "Pairing was not finished in two minutes. Start it again."))
}
