//! A file of devices that stand in for a real home.

use std::collections::HashSet;
use std::path::Path;

use jarvis_types::Device;
use jarvis_types::text::{self, TextError};
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::files;

const MAX_BYTES: usize = 16 << 20;
const FORM: &str = r#"{"devices": [{"id": "light.desk", "name": "Desk Lamp", "domain": "light"}]}"#;

#[derive(Deserialize)]
struct HomeFile {
    devices: Vec<Device>,
}

pub(super) fn read(path: &Path) -> Result<Vec<Device>> {
    let bytes = files::read_named(path, MAX_BYTES)?;
    let text = text::decode(&bytes).map_err(|error| Error::file(path, error))?;
    let HomeFile { mut devices } = text::from_written_json(text.as_bytes()).map_err(|error| {
        let stop = if error.cause.ends_with('?') { "" } else { "." };
        Error::file(path, format!("{error}{stop} A home file looks like {FORM}."))
    })?;
    let refuse = |offset: Option<usize>, cause: String| {
        let line = offset.map(|offset| text::line_at(&text, offset));
        Error::file(path, TextError { line, cause })
    };
    // Domains and actions are open sets, so only their form can be checked.
    let keyword = |written: &mut String, kind: &str| {
        let word = written.trim_matches(text::is_blank).to_ascii_lowercase();
        let word = word.replace([' ', '-'], "_");
        if word.is_empty() || !word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            let quoted = format!("\"{written}\"");
            return Err(refuse(text.find(&quoted), format!("{quoted} should be {kind}")));
        }
        *written = word;
        Ok(())
    };
    let mut ids = HashSet::new();
    for Device { id, domain, actions, .. } in &mut devices {
        let place = || text.rfind(&format!("\"{id}\""));
        let plain = id.trim_matches(text::is_blank).to_owned();
        if plain.is_empty() {
            return Err(refuse(place(), "this device's `id` is empty; give it one".to_owned()));
        }
        if !ids.insert(plain.clone()) {
            return Err(refuse(
                place(),
                format!("two devices have the id {plain}; give each its own"),
            ));
        }
        *id = plain;
        keyword(domain, "a domain, such as light or media_player")?;
        for action in actions.iter_mut().flatten() {
            keyword(action, "an action, such as turn_on")?;
        }
    }
    Ok(devices)
}
