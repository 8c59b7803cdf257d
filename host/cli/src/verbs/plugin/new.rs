//! `jarvis plugin new`: a copy of one of the examples, under another name.

use std::path::Path;

use clap::ValueEnum;
use serde_json::json;

use super::language::{DRIVERS_ARE_IN_RUST, Language};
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
    /// What it is written in
    #[arg(long, value_enum, default_value_t = Language::Rust, ignore_case = true)]
    language: Language,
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

pub fn run(Args { name, kind, language }: &Args, app: &App) -> Result<(), Failure> {
    if *language != Language::Rust && !matches!(kind, Kind::Command | Kind::Agent) {
        return Err(Failure::usage(format!("{DRIVERS_ARE_IN_RUST} Leave out `--language`.")));
    }
    let folder = Path::new(name);
    let is_empty = folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if folder.symlink_metadata().is_ok() && !is_empty {
        let message = format!("{name} is already here. Choose another name, or move it away.");
        return Err(Failure::new(Exit::Failed, message));
    }

    let kind = kind.to_possible_value().unwrap_or_default().get_name().to_owned();
    // The languages share the Rust example's manifest, sentences and messages.
    let example = kit::sources(&format!("examples/{kind}")).collect::<Vec<_>>();
    let is_shared = |path: &str| path != "Cargo.toml" && !path.starts_with("src/");
    let kept =
        example.into_iter().filter(|(path, _)| *language == Language::Rust || is_shared(path));
    for (path, bytes) in kept.chain(kit::sources(&format!("examples/{language}/{kind}"))) {
        let text = String::from_utf8_lossy(bytes).replace(&format!("example-{kind}"), name);
        files::write(&folder.join(path), text)?;
    }
    let (project_file, template, ignored) = match language {
        Language::Rust => ("Cargo.toml", include_str!("Cargo.toml.template"), "/target/"),
        Language::Typescript => {
            ("tsconfig.json", include_str!("tsconfig.json.template"), "/node_modules/")
        }
        Language::Python => {
            ("pyproject.toml", include_str!("pyproject.toml.template"), "__pycache__/")
        }
    };
    files::write(&folder.join(project_file), template.replace("{name}", name))?;
    files::write(&folder.join(".gitignore"), format!("{ignored}\n/plugin.wasm\n"))?;
    if *language == Language::Rust {
        // Cargo keeps the versions that the SDK was tested with, and drops the rest.
        files::write(&folder.join("Cargo.lock"), kit::source("Cargo.lock"))?;
    }
    kit::write_sdk(folder, *language)?;

    if app.json {
        output::json(
            &json!({"name": name, "kind": kind, "language": language.to_string(), "folder": std::path::absolute(folder)?.to_string_lossy()}),
        );
    } else {
        output::line(format_args!("Made the {kind} plugin {name}."));
        output::note(format_args!(
            "Next: jarvis plugin build {name} && jarvis pantry install --local {name}"
        ));
    }
    Ok(())
}
