//! `jarvis plugin tools`, and fetching a language's tools when a build first needs them.

use std::env;
use std::path::PathBuf;

use jarvis_builder::Tools;
use serde_json::json;

use super::language::Language;
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// typescript or python
    #[arg(value_enum, ignore_case = true, hide_possible_values = true)]
    language: Language,
}

pub fn run(Args { language }: &Args, app: &App) -> Result<(), Failure> {
    let folder = ensure(*language, app)?;
    if app.json {
        output::json(&json!({"folder": folder.to_string_lossy()}));
    } else {
        output::line(format_args!("The tools for {language} are in {}.", folder.display()));
    }
    Ok(())
}

/// Says where they are.
pub fn ensure(language: Language, app: &App) -> Result<PathBuf, Failure> {
    let (tools, registry) = match language {
        Language::Typescript => (Tools::Typescript, "npm"),
        Language::Python => (Tools::Python, "PyPI"),
        Language::Rust => return Err(Failure::usage("Rust's tools come from https://rustup.rs.")),
    };
    let folder = tools.folder()?;
    if tools.are_installed()? {
        return Ok(folder);
    }
    let config = &app.assistant()?.home.config;
    let refusal = match config.network.reach {
        reach if reach.is_limited() => Some(reach.refusal()),
        _ => config.model_folder(&app.paths).is_offline().then_some("JARVIS_OFFLINE is set"),
    };
    if let Some(refusal) = refusal {
        let message = format!(
            "The tools for {language} must be fetched from {registry} once, but {refusal}. \
             Lift that, and run `jarvis plugin tools {language}`. Builds then need no network."
        );
        return Err(Failure::new(Exit::Network, message));
    }
    let place = folder.display();
    output::note(format_args!("Fetching the tools for {language} from {registry} into {place}."));
    tools.install()?;
    Ok(folder)
}

/// The author's own if there is one, since a plugin with no SDK depends on that one's bindings.
pub fn componentize_py(app: &App) -> Result<PathBuf, Failure> {
    const NAME: &str = "componentize-py";
    let path = env::var_os("PATH").unwrap_or_default();
    match env::split_paths(&path).map(|folder| folder.join(NAME)).find(|tool| tool.is_file()) {
        Some(tool) => Ok(tool),
        None => Ok(ensure(Language::Python, app)?.join("bin").join(NAME)),
    }
}
