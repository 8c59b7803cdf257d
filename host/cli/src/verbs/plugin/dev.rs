//! `jarvis plugin dev`: build and install on every save.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use notify::{Event, RecursiveMode, Watcher};

use super::build::{COMPONENT, Project};
use super::files::{self, is_litter};
use crate::app::App;
use crate::failure::Failure;
use crate::output;
use crate::verbs::pantry::install_local;

/// An editor saves in several steps, and may save several files.
const QUIET: Duration = Duration::from_millis(200);

pub fn run(project: &Project, yes: bool, app: &App) -> Result<(), Failure> {
    let unreadable = |error| files::failure("watch", &project.folder, &error);
    let folder = project.folder.canonicalize().map_err(unreadable)?;
    let builds_component = project.language.is_some();
    let is_source = move |name: &OsStr| !(is_litter(name) || builds_component && name == COMPONENT);

    let (sender, saves) = mpsc::channel();
    let root = folder.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        let counts =
            |path: &Path| path.strip_prefix(&root).is_ok_and(|path| path.iter().all(is_source));
        // After an error, saves may have been missed.
        let is_save = event.map_or(true, |event| {
            event.need_rescan()
                || !event.kind.is_access() && event.paths.iter().any(|path| counts(path))
        });
        if is_save {
            sender.send(()).ok();
        }
    })?;
    // Not the whole tree at once: `target` has thousands of folders.
    watcher.watch(&folder, RecursiveMode::NonRecursive)?;

    loop {
        for entry in folder.read_dir().map_err(unreadable)?.flatten() {
            if entry.path().is_dir() && is_source(&entry.file_name()) {
                watcher.watch(&entry.path(), RecursiveMode::Recursive)?;
            }
        }
        if let Err(failure) = project.build(app).and_then(|_| install_local(&folder, yes, app)) {
            output::error(&failure.message);
            output::note("What was installed before stays installed.");
        }
        output::note("Waiting for a change. Ctrl-C stops.");
        saves.recv()?;
        while saves.recv_timeout(QUIET).is_ok() {}
    }
}
