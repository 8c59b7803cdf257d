//! `jarvis secret`: packages' settings and secrets, and the vault's key.

use jarvis_assistant::{KeyPlace, SettingStatus};
use jarvis_server::holder_for;

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::{input, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Store a value, read from standard input
    Set {
        #[command(flatten)]
        setting: Setting,
        /// Accepted only to be refused without repeating it, as a usage error would.
        #[arg(hide = true, allow_hyphen_values = true)]
        value: Option<String>,
    },
    /// Show each setting, but no sensitive value
    List {
        /// Show only this package's
        package: Option<String>,
    },
    /// Delete a value
    Remove(Setting),
    /// Encrypt every secret again under a new key
    Rotate {
        /// Where to keep the new key; a passphrase is read from standard input
        #[arg(long)]
        to: Option<Place>,
    },
    /// Delete every sensitive value, for when the key is lost
    Reset {
        /// Don't ask first
        #[arg(long)]
        yes: bool,
    },
}

#[derive(clap::Args)]
struct Setting {
    /// The package's name, or `jarvis` for the host's own
    package: String,
    /// As `jarvis secret list` shows it
    key: String,
    /// For this room alone, if the setting is per room
    #[arg(long, value_parser = crate::input::name)]
    room: Option<String>,
    /// For this person alone, if the setting is personal
    #[arg(long, value_parser = crate::input::name, conflicts_with = "room")]
    person: Option<String>,
}

impl Setting {
    /// What its value is stored under.
    fn holder(&self, app: &App) -> Result<Option<String>, Failure> {
        let Some(name) = &self.person else { return Ok(self.room.clone()) };
        Ok(Some(holder_for(&jarvis_server::person(app.assistant()?, name)?.name)))
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Place {
    Keyring,
    File,
    Passphrase,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    match args.action {
        Action::Set { value: Some(_), .. } => Err(Failure::usage(
            "Give the value on standard input, not as an argument, which other users and your shell's history can see.",
        )),
        Action::Set { setting, value: None } => set(&setting, app),
        Action::List { package } => list(package.as_deref(), app),
        Action::Remove(setting) => {
            let (assistant, Setting { package, key, .. }) = (app.assistant()?, &setting);
            let was_set =
                assistant.settings.set(package, key, setting.holder(app)?.as_deref(), None)?;
            if was_set {
                assistant.primer.setting_changed(&package.to_lowercase());
            }
            output::note(if was_set {
                format!("Removed {key}.")
            } else {
                format!("{key} was not set.")
            });
            Ok(())
        }
        Action::Rotate { to } => rotate(to, app),
        Action::Reset { yes } => {
            if !yes && output::confirm("Delete every stored secret?") != Some(true) {
                return Err(Failure::new(
                    Exit::Refused,
                    "Nothing was deleted. Add --yes to delete every secret.",
                ));
            }
            output::note(format_args!(
                "Deleted {}.",
                output::count(app.assistant()?.settings.reset_vault()?, "secret")
            ));
            Ok(())
        }
    }
}

fn set(setting: &Setting, app: &App) -> Result<(), Failure> {
    let (Setting { package, key, room, .. }, holder) = (setting, setting.holder(app)?);
    let (package, spec) = app.assistant()?.settings.find(package, key, holder.as_deref())?;
    let assistant = if spec.is_sensitive() { app.unlocked_assistant() } else { app.assistant() }?;
    let value = input::secret(spec.label())?;
    assistant.settings.set(&package, &spec.key, holder.as_deref(), Some(&value))?;
    output::note(format_args!("Saved {} for {package}.", spec.key));
    assistant.primer.setting_changed(&package);
    if let Some(room) = room
        && let Some(doubt) = assistant.devices.doubt_about_room(room)?
    {
        let cure = format!("jarvis secret remove {package} {} --room {room:?}", spec.key);
        output::note(format_args!("warning: {doubt} If it was a slip, run `{cure}`."));
    }
    Ok(())
}

fn list(package: Option<&str>, app: &App) -> Result<(), Failure> {
    let settings = app.assistant()?.settings.list(package)?;
    if app.json {
        output::json(&settings);
        return Ok(());
    }
    if settings.is_empty() {
        output::note("It has no settings.");
    }
    for group in settings.chunk_by(|one, other| one.service == other.service) {
        output::line(&group[0].service);
        output::table(group.iter().map(row));
    }
    Ok(())
}

fn row(setting: &SettingStatus) -> [String; 3] {
    let room = setting.room.as_ref().map(|room| format!(" --room {room}"));
    let person = setting.person.as_ref().map(|person| format!(" --person {person}"));
    let room = room.or(person).unwrap_or_default();
    let value = match (&setting.value, setting.set) {
        (Some(value), true) => value.clone(),
        (Some(value), false) => format!("{value} (default)"),
        (None, true) => "••••••••".to_owned(),
        (None, false) if setting.missing => "NEEDED".to_owned(),
        (None, false) => "not set".to_owned(),
    };
    [format!("  {} {}{room}", setting.package, setting.key), setting.name.clone(), value]
}

fn rotate(to: Option<Place>, app: &App) -> Result<(), Failure> {
    let assistant = app.unlocked_assistant()?;
    let (place, passphrase) = match to {
        None => (None, None),
        Some(Place::Keyring) => (Some(KeyPlace::Keyring), None),
        Some(Place::File) => (Some(KeyPlace::File), None),
        Some(Place::Passphrase) => {
            (Some(KeyPlace::Passphrase), Some(input::passphrase("the vault", true)?))
        }
    };
    let place = assistant.settings.rotate_key(place, passphrase.as_deref())?;
    output::note(format_args!("Every secret is now under a new key ({}).", place.as_str()));
    if passphrase.is_some() && app.paths.is_host_running() {
        output::note("Jarvis is running in this home. Restart it with the new passphrase.");
    }
    Ok(())
}
