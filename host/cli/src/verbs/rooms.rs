//! `jarvis rooms`: list, find, add, remove and adjust satellites.

use jarvis_assistant::{Config, Protocol, SatelliteConfig};
use jarvis_server::mcp::Executor;
use jarvis_server::satellites::{self, Found, Key};
use jarvis_types::{Action, DeviceState, text};
use serde_json::{Value, json};

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::host::Host;
use crate::{input, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    task: Option<Task>,
}

#[derive(clap::Subcommand)]
enum Task {
    /// List the satellites
    List,
    /// List the ESPHome devices on the LAN
    Find,
    /// Try a satellite and add it, or change its room or its key
    Add(Addition),
    /// Remove a satellite and its key
    Remove {
        /// Its room, or its address
        satellite: String,
    },
    /// Change an ESPHome satellite's volume, mute it, or choose its wake word
    Set(Settings),
}

#[derive(clap::Args)]
struct Addition {
    /// The room that it is in
    #[arg(value_parser = input::name)]
    room: String,
    /// Its name or IP address, and its port if that is not the usual one
    address: String,
    /// Ask for its encryption key, or read that from standard input
    #[arg(long)]
    key: bool,
    /// It speaks Wyoming, as `jarvis satellite` does
    #[arg(long)]
    wyoming: bool,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
struct Settings {
    /// Its room, or its address
    satellite: String,
    /// From 0 to 100
    #[arg(long, group = "change", value_parser = clap::value_parser!(u8).range(..=100))]
    volume: Option<u8>,
    /// Unmute or mute its speaker
    #[arg(long, group = "change", ignore_case = true)]
    speaker: Option<Switch>,
    /// Unmute or mute its microphone
    #[arg(long, group = "change", ignore_case = true)]
    microphone: Option<Switch>,
    /// One of those that the device has
    #[arg(long, group = "change", value_name = "WORDS")]
    wake_word: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Switch {
    On,
    Off,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    match args.task.unwrap_or(Task::List) {
        Task::List => show(app.assistant()?.home.config.satellites(), app),
        Task::Find => find(app),
        Task::Add(addition) => add(addition, app),
        Task::Remove { satellite } => remove(&satellite, app),
        Task::Set(settings) => set(settings, app),
    }
}

type Satellite<'a> = (Protocol, &'a SatelliteConfig);

fn show<'a>(satellites: impl Iterator<Item = Satellite<'a>>, app: &App) -> Result<(), Failure> {
    let (mut rows, mut objects) = (Vec::new(), Vec::new());
    for (protocol, SatelliteConfig { address, room }) in satellites {
        let id = app.assistant()?.home.own_devices.id_of(address);
        let (state, protocol) =
            (id.as_ref().map(|id| state_of(id, app)).transpose()?.flatten(), protocol.name());
        objects.push(json!({
            "room": room, "address": address, "protocol": protocol, "device": id, "state": state,
        }));
        let state = state.as_ref().map(describe).unwrap_or_default();
        rows.push([room.clone(), address.0.clone(), protocol.to_owned(), state]);
    }
    match rows.is_empty() {
        _ if app.json => output::json(&objects),
        true => output::note("There are no satellites. Look for some with `jarvis rooms find`."),
        false => output::table(rows),
    }
    Ok(())
}

fn state_of(id: &str, app: &App) -> Result<Option<DeviceState>, Failure> {
    let outcome = Host::new(app.assistant()?).device_states(vec![id.to_owned()])?.pop();
    Ok(outcome.and_then(|outcome| outcome.state.ok()?))
}

fn describe(DeviceState { state, attributes }: &DeviceState) -> String {
    let is = |attribute| attributes.get(attribute) == Some(&Value::Bool(true));
    let parts = [
        Some(if state == "unavailable" { "not connected" } else { "connected" }.to_owned()),
        attributes.get("wake_word").and_then(Value::as_str).map(|words| format!("\"{words}\"")),
        attributes.get("volume").map(|volume| format!("volume {volume}")),
        is("muted").then(|| "speaker off".to_owned()),
        is("microphone_muted").then(|| "microphone off".to_owned()),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

fn find(app: &App) -> Result<(), Failure> {
    let found = satellites::find(Config::load(&app.paths)?.network.reach)
        .map_err(|error| Failure::new(Exit::Network, format!("Cannot search the LAN: {error}.")))?;
    if app.json {
        output::json(&found);
    } else if found.is_empty() {
        output::note("No ESPHome device answered. One can still be added by its address.");
    } else {
        output::table(found.into_iter().map(|Found { name, address, project, needs_key }| {
            let key = if needs_key { "needs --key" } else { "" };
            [name, address, project.unwrap_or_default(), key.to_owned()]
        }));
        output::note("Add one with `jarvis rooms add ROOM ADDRESS`.");
    }
    Ok(())
}

fn add(Addition { room, address, key, wyoming }: Addition, app: &App) -> Result<(), Failure> {
    let protocol = if wyoming { Protocol::Wyoming } else { Protocol::Esphome };
    let address = protocol.endpoint(&address).map_err(|cause| Failure::usage(cause + "."))?;
    let assistant = if key { app.unlocked_assistant() } else { app.assistant() }?;
    let read_key = || input::secret("The satellite's key")?.parse::<Key>().map_err(Failure::usage);
    let (key, satellite) = (key.then(read_key).transpose()?, SatelliteConfig { address, room });
    let SatelliteConfig { address, room } = &satellite;
    satellites::try_out(assistant, protocol, &satellite, key.as_ref())
        .map_err(|cause| Failure::new(Exit::Network, cause))?;
    satellites::keep(assistant, (protocol, address), Some(room), key.as_ref())?;
    let manner = if key.is_some() { "encrypted" } else { "not encrypted" };
    output::note(format_args!("The satellite in {room} is {}, {manner}.", address.0));
    Ok(())
}

fn remove(name: &str, app: &App) -> Result<(), Failure> {
    let (protocol, SatelliteConfig { address, room }) = named(name, app)?;
    satellites::keep(app.assistant()?, (protocol, address), None, None)?;
    output::note(format_args!("Removed {} from {room}.", address.0));
    Ok(())
}

fn set(settings: Settings, app: &App) -> Result<(), Failure> {
    let (assistant, satellite) = (app.assistant()?, named(&settings.satellite, app)?);
    let id = assistant
        .home
        .own_devices
        .id_of(&satellite.1.address)
        .ok_or_else(|| Failure::usage("A Wyoming satellite is adjusted on its own machine."))?;
    let state =
        state_of(&id, app)?.filter(|state| state.state != "unavailable").ok_or_else(|| {
            let message =
                "It is not connected. `jarvis serve` has to be running, and says why not.";
            Failure::new(Exit::Network, message)
        })?;
    let choices = state.attributes.get("wake_words").and_then(Value::as_array);
    let choices = Vec::from_iter(choices.into_iter().flatten().filter_map(Value::as_str));
    if let Some(wanted) = &settings.wake_word
        && !choices.iter().any(|words| words.eq_ignore_ascii_case(wanted.trim()))
    {
        let has = if choices.is_empty() { "none".to_owned() } else { choices.join(", ") };
        return Err(Failure::usage(format!("It has no wake word {wanted}. It has {has}.")));
    }
    let mute = |switch| if switch == Switch::Off { "mute" } else { "unmute" };
    let actions = [
        settings.volume.map(|volume| ("set_volume".to_owned(), volume.into())),
        settings.speaker.map(|it| (mute(it).to_owned(), Value::Null)),
        settings.microphone.map(|it| (format!("{}_microphone", mute(it)), Value::Null)),
        settings.wake_word.map(|words| ("set_wake_word".to_owned(), words.into())),
    ];
    for (name, value) in actions.into_iter().flatten() {
        Host::new(assistant).adjust_satellite(&id, Action { name, value })?;
    }
    show([satellite].into_iter(), app)
}

fn named<'a>(name: &str, app: &'a App) -> Result<Satellite<'a>, Failure> {
    let is_it = |(protocol, satellite): &Satellite| {
        text::is_same_name(&satellite.room, name.trim())
            || protocol.endpoint(name).is_ok_and(|address| address == satellite.address)
    };
    match Vec::from_iter(app.assistant()?.home.config.satellites().filter(is_it))[..] {
        [satellite] => Ok(satellite),
        [] => Err(Failure::new(
            Exit::NotFound,
            format!("No satellite is in or at {name}. See `jarvis rooms`."),
        )),
        _ => Err(Failure::usage(format!("{name} has several satellites. Give an address."))),
    }
}
