//! `jarvis pair`: let phones, scripts and rooms in, and shut them out again.

use std::io::{self, IsTerminal};

use jarvis_server::{Client, ClientKind, Presence, Role, Server};
use jiff::tz::TimeZone;
use qrcode::render::unicode::Dense1x2;
use qrcode::{EcLevel, QrCode};
use serde_json::json;

use crate::app::App;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    /// What the phone may do [default: the person's role, or else owner]
    #[arg(long, ignore_case = true)]
    role: Option<RoleName>,
    /// Whose phone it is. Someone new is added
    #[arg(long, value_name = "NAME", value_parser = crate::input::name)]
    person: Option<String>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make an API key for a script or a room, and print it once
    Key {
        /// What to call it in `pair list`
        name: String,
        /// What the key may do
        #[arg(long, default_value = "member")]
        role: RoleName,
        /// Where its turns take place
        #[arg(long, value_parser = crate::input::name)]
        room: Option<String>,
    },
    /// List the phones and API keys
    List,
    /// Shut a phone or an API key out, at once
    Revoke {
        /// As `jarvis pair list` shows it
        #[arg(value_name = "ID|NAME")]
        which: String,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RoleName {
    /// May also change settings, packages and devices, and read the history
    Owner,
    /// May talk, and control devices
    Member,
    /// A member who can't unlock, open a way in or disarm
    Child,
    /// The same
    Guest,
}

impl From<RoleName> for Role {
    fn from(name: RoleName) -> Self {
        match name {
            RoleName::Owner => Self::Owner,
            RoleName::Member => Self::Member,
            RoleName::Child => Self::Child,
            RoleName::Guest => Self::Guest,
        }
    }
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    match args.action {
        None => return invite(args.role.map(Role::from), args.person.as_deref(), app),
        Some(Action::Key { name, role, room }) => {
            let (client, token) =
                jarvis_server::issue_key(app.assistant()?, &name, role.into(), room.as_deref())?;
            if app.json {
                let mut result = json!(client);
                result["token"] = token.into();
                output::json(&result);
            } else {
                output::line(token);
                output::note("Keep this key: it is not shown again.");
            }
        }
        Some(Action::List) => list(app)?,
        Some(Action::Revoke { which }) => {
            let client = jarvis_server::revoke(app.assistant()?, &which)?;
            output::note(format_args!("Revoked {}.", client.name));
        }
    }
    Ok(())
}

fn invite(role: Option<Role>, person: Option<&str>, app: &App) -> Result<(), Failure> {
    let assistant = app.unlocked_assistant()?;
    let Presence { urls, authority } = match Presence::of(&app.paths) {
        Some(presence) => presence,
        None => {
            output::note(
                "The host is not running. Start `jarvis serve` before you open this link.",
            );
            Presence { urls: vec![Server::expected_url(&assistant.home.config)?], authority: None }
        }
    };
    let url = urls.into_iter().next().unwrap_or_default();
    let invitation = jarvis_server::invite(assistant, &url, role, person)?;
    if app.json {
        output::json(&json!({
            "url": invitation.link, "role": invitation.role, "person": invitation.person,
            "expires": invitation.expires, "authority": authority,
        }));
        return Ok(());
    }
    show_code(&invitation.link)?;
    output::line(&invitation.link);
    output::note("Scan this with the phone's camera. It works once, for five minutes.");
    output::note(match invitation.role {
        Role::Owner => "The phone will be an OWNER'S, and may change everything. For someone else, add `--role member`, `child` or `guest`.".to_owned(),
        role => format!("The phone will be a {}'s.", role.as_str()),
    });
    if url.starts_with("http:") {
        output::note(
            "The host listens on this machine alone. For a phone, run `jarvis serve` without --bind.",
        );
    }
    if let Some(fingerprint) = authority {
        let pairs: Vec<_> = fingerprint.as_bytes().chunks(2).map(String::from_utf8_lossy).collect();
        output::note(format_args!(
            "The browser warns of this site until you install the home's certificate, {url}/ca.crt"
        ));
        output::note(format_args!(
            "Before you trust it, compare its SHA-256: {}",
            pairs.join(" ").to_uppercase()
        ));
    }
    Ok(())
}

/// In a terminal the colours are fixed, since some cameras cannot read a code in negative.
fn show_code(link: &str) -> Result<(), Failure> {
    let code = QrCode::with_error_correction_level(link, EcLevel::L)?.render::<Dense1x2>().build();
    let (start, end) =
        if io::stdout().is_terminal() { ("\x1b[30;107m", "\x1b[0m") } else { ("", "") };
    code.lines().for_each(|line| output::unescaped(&format!("{start}{line}{end}")));
    Ok(())
}

fn list(app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let clients = jarvis_server::clients(assistant)?;
    if app.json {
        output::json(&clients);
    } else if clients.is_empty() {
        output::note("Nothing is paired. Run `jarvis pair`.");
    } else {
        output::table(clients.iter().map(|client| row(client, assistant.home.config.zone())));
    }
    Ok(())
}

fn row(client: &Client, zone: TimeZone) -> [String; 6] {
    let seen = client.seen.and_then(|ms| jiff::Timestamp::from_millisecond(ms).ok());
    let seen =
        seen.map(|at| at.to_zoned_datetime(zone).strftime("last used %Y-%m-%d %H:%M").to_string());
    let kind = if client.kind == ClientKind::Phone { "phone" } else { "API key" };
    let (role, person) = (client.role.as_str(), client.person.as_deref().unwrap_or_default());
    [&client.id, &client.name, kind, role, seen.as_deref().unwrap_or("never used"), person]
        .map(str::to_owned)
}
