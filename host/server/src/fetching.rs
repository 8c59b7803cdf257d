//! Fetching the models that the home lacks, while phones watch.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use jarvis_assistant::{ModelStatus, Progress};
use schemars::JsonSchema;
use serde::Serialize;

use crate::host::Host;
use crate::lock;
use crate::wire::ServerEvent;

const TELL_EVERY: Duration = Duration::from_millis(400);
const NO_PIPER: &str = "Piper could not be installed, so replies have a plainer voice. \
                        `jarvis models pull` says why.";

#[derive(Default)]
pub struct Fetching(Mutex<Models>);

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct Models {
    lacking: Vec<ModelStatus>,
    fetching: Option<Download>,
    /// Of the last try.
    failures: Vec<String>,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
struct Download {
    model: String,
    /// Of the file that it is at.
    done: u64,
    total: Option<u64>,
}

pub fn status(host: &Host) -> Models {
    // Taken first, so that a model is never lacking with no sign of the download that then ended.
    let state = lock(&host.fetching.0).clone();
    Models { lacking: host.assistant.setup.lacking_models(), ..state }
}

/// Does nothing while an earlier one runs.
pub fn begin(host: &Arc<Host>) {
    let mut state = lock(&host.fetching.0);
    if state.fetching.is_none() {
        *state = Models { fetching: Some(Download::default()), ..Models::default() };
        let host = host.clone();
        thread::spawn(move || fetch(&host));
    }
}

fn fetch(host: &Host) {
    let (setup, mut told) = (&host.assistant.setup, Instant::now());
    let mut failures = Vec::new();
    if setup.lacks_piper() {
        setup.fetch_piper(&mut |_| ());
    }
    for ModelStatus { name, .. } in setup.lacking_models() {
        let mut report = |progress: Progress| {
            let (done, total) = match progress {
                Progress::Bytes { done, total, .. } => (done, total),
                Progress::Note(_) => (0, None),
            };
            lock(&host.fetching.0).fetching = Some(Download { model: name.clone(), done, total });
            if done == 0 || told.elapsed() >= TELL_EVERY {
                told = Instant::now();
                host.hub.send(&ServerEvent::ModelsChanged);
            }
        };
        failures.extend(setup.fetch_model(&name, &mut report).err().map(|it| it.to_string()));
    }
    failures.extend(setup.lacks_piper().then(|| NO_PIPER.to_owned()));
    setup.warm_up().unwrap_or_else(|error| log::warn!("{error}"));
    *lock(&host.fetching.0) = Models { failures, ..Models::default() };
    host.hub.send(&ServerEvent::ModelsChanged);
}
