//! Refreshing registries before they are read, with a progress bar.

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use jarvis_registry::{ErrorKind, Pantry, Progress};

use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Fetch {
    /// Use the registries as last fetched
    #[arg(long)]
    offline: bool,
}

impl Fetch {
    /// A registry that fails is reported, and its last good copy serves. Returns the first
    /// failure that is worse than being out of reach.
    pub fn refresh(&self, pantry: &Pantry) -> Result<Option<Failure>, Failure> {
        let mut failure = None;
        for registry in pantry.registries()?.iter().filter(|_| !self.offline) {
            match with_progress(&registry.name, |report| pantry.refresh(&registry.name, report)) {
                Ok(_) => {}
                Err(error) if matches!(error.kind(), ErrorKind::Untrusted | ErrorKind::Io) => {
                    log::warn!("{error}");
                    let message = format!("The registry {} was not refreshed.", registry.name);
                    failure.get_or_insert(Failure { message, ..error.into() });
                }
                Err(error) => log::warn!("{error} Using {} as last fetched.", registry.name),
            }
        }
        Ok(failure)
    }
}

/// Shows a bar in a terminal, and one line elsewhere. It shows nothing unless something arrives.
pub fn with_progress<T>(what: &str, work: impl FnOnce(&mut dyn FnMut(Progress)) -> T) -> T {
    let mut bar = None;
    let mut last = Progress::default();
    let result = work(&mut |progress| {
        let bar = bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("Fetching {prefix} [{bar:30}] {percent}% {msg}");
            let style =
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            ProgressBar::no_length().with_style(style).with_prefix(what.to_owned())
        });
        bar.set_length(progress.total_objects as u64);
        bar.set_position(progress.objects as u64);
        bar.set_message(HumanBytes(progress.bytes as u64).to_string());
        last = progress;
    });
    if let Some(bar) = bar {
        bar.finish_and_clear();
        let (objects, size) =
            (output::count(last.objects, "object"), HumanBytes(last.bytes as u64));
        output::note(format_args!("Fetched {what}: {objects}, {size}."));
    }
    result
}
