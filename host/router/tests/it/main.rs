//! The router with the default packages' sentences and no embedding model. `tests/understanding.rs`
//! at the top of the repository tries it with the real one.

mod arguments;
mod cases;
mod files;
mod hearing;
mod hints;
mod models;
mod properties;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use jarvis_router::{Context, Home, Models, Routed, Router, SentenceFile, Source, Vocabulary};
use jarvis_types::{Call, Device};
use serde_json::Value;

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn source(name: &str, commands: &str, sentences: &str) -> Source {
    let sentences =
        SentenceFile::parse(sentences.as_bytes()).unwrap_or_else(|error| panic!("{name}: {error}"));
    Source { name: name.to_owned(), commands: serde_json::from_str(commands).unwrap(), sentences }
}

fn default_sources() -> Vec<Source> {
    let mut folders: Vec<_> = std::fs::read_dir(path("../../plugins"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    folders.sort();
    let read = |folder: &PathBuf| {
        let sentences = std::fs::read_to_string(folder.join("sentences/en.toml")).ok()?;
        if std::fs::read_to_string(folder.join("plugin.toml")).ok()?.contains("optional = true") {
            return None;
        }
        let commands = std::fs::read_to_string(folder.join("commands.json")).unwrap();
        Some(source(folder.file_name()?.to_str()?, &commands, &sentences))
    };
    folders.iter().filter_map(read).collect()
}

static DEFAULTS: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::new(default_sources()));

static HOME: LazyLock<Home> = LazyLock::new(|| {
    let mut file: Value =
        serde_json::from_slice(&std::fs::read(path("tests/cases/home.json")).unwrap()).unwrap();
    Home::new(&serde_json::from_value::<Vec<Device>>(file["devices"].take()).unwrap())
});

fn defaults_with(extra: impl IntoIterator<Item = Source>) -> Vocabulary {
    Vocabulary::new(default_sources().into_iter().chain(extra).collect())
}

fn context() -> Context {
    let now = "2027-03-24T10:00:00+01:00[Europe/Berlin]".parse().unwrap();
    Context::new(Some("Living Room".to_owned()), now)
}

fn route(vocabulary: &Vocabulary, text: &str, models: Models) -> Routed {
    Router { vocabulary, home: &HOME }.route(text, &context(), models)
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// A result in the notation of `tests/cases`.
fn shown(routed: &Routed) -> String {
    let call = |call: &Call| {
        let mut arguments: Vec<_> = call
            .arguments
            .iter()
            .map(|(name, value)| format!(" {name}={}", plain(value)))
            .collect();
        arguments.sort();
        let ask = call.ask.as_ref().map(|ask| format!(" ?{ask}")).unwrap_or_default();
        format!("{}{}{ask}", call.command, arguments.concat())
    };
    match (routed.refusal.is_some(), routed.steps.is_empty()) {
        (true, _) => "refused".to_owned(),
        (false, true) => "silence".to_owned(),
        _ => routed.calls().iter().map(call).collect::<Vec<_>>().join(" + "),
    }
}
