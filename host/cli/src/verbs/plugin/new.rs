//! `jarvis plugin new`: a copy of one of the examples, under another name.

use std::path::Path;

use clap::ValueEnum;
use serde_json::json;

use super::{files, kit};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The name of the package and of its folder, such as bus-times
    #[arg(value_parser = name)]
    name: String,
    /// What it does
    #[arg(long, value_enum, default_value_t = Kind::Command, ignore_case = true)]
    kind: Kind,
}

/// Each is also the name of a folder in `examples/`.
#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Answers what people ask for
    Command,
    /// Works in the background
    Agent,
    /// Speaks to one family of hardware
    #[value(alias = "protocol")]
    DeviceProtocol,
    /// Gives the home its devices
    #[value(alias = "manager")]
    DeviceManager,
}

fn name(text: &str) -> Result<String, String> {
    jarvis_registry::check_name(text).map(|()| text.to_owned())
}

pub fn run(Args { name, kind }: &Args, app: &App) -> Result<(), Failure> {
    let folder = Path::new(name);
    let is_empty = folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if folder.symlink_metadata().is_ok() && !is_empty {
        let message = format!("{name} is already here. Choose another name, or move it away.");
        return Err(Failure::new(Exit::Failed, message));
    }

    let kind = kind.to_possible_value().unwrap_or_default().get_name().to_owned();
    for (path, bytes) in kit::sources(&format!("examples/{kind}")) {
        let text = match path {
            "Cargo.toml" => include_str!("Cargo.toml.template").replace("{name}", name),
            _ => String::from_utf8_lossy(bytes).replace(&format!("example-{kind}"), name),
        };
        files::write(&folder.join(path), text)?;
    }
    files::write(&folder.join(".gitignore"), "/target/\n/plugin.wasm\n")?;
    // Cargo keeps the versions that the SDK was tested with, and drops the rest.
    files::write(&folder.join("Cargo.lock"), kit::source("Cargo.lock"))?;
    kit::write_sdk(folder)?;

    if app.json {
        output::json(
            &json!({"name": name, "kind": kind, "folder": std::path::absolute(folder)?.to_string_lossy()}),
        );
    } else {
        output::line(format_args!("Made the {kind} plugin {name}."));
        output::note(format_args!(
            "Next: jarvis plugin build {name} && jarvis pantry install --local {name}"
        ));
    }
    Ok(())
}
