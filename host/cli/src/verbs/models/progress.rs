//! Progress on standard error: a bar in a terminal, and an occasional line in a log.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{DecimalBytes, ProgressBar, ProgressFinish, ProgressStyle};
use jarvis_models::Progress;
use jarvis_types::text::printable;

use crate::output;

const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub fn progress_reporter() -> impl FnMut(Progress) {
    let is_terminal = io::stderr().is_terminal();
    let mut shown: Option<(String, ProgressBar)> = None;
    let mut last_line = Instant::now();
    move |progress| match progress {
        Progress::Note(text) => {
            shown = None;
            text.lines().for_each(output::note);
            last_line = Instant::now();
        }
        Progress::Bytes { file, done, total } if is_terminal => {
            shown.take_if(|(label, _)| label != file);
            let (_, bar) = shown.get_or_insert_with(|| (file.to_owned(), bar(file, done, total)));
            bar.set_position(done);
            if total == Some(done) {
                shown = None;
            }
        }
        Progress::Bytes { file, done, total }
            if total != Some(done) && last_line.elapsed() >= LOG_INTERVAL =>
        {
            let total =
                total.map(|total| format!(" of {}", DecimalBytes(total))).unwrap_or_default();
            output::note(format_args!("{file}: {}{total}", DecimalBytes(done)));
            last_line = Instant::now();
        }
        Progress::Bytes { .. } => {}
    }
}

/// It clears itself when dropped.
fn bar(label: &str, done: u64, total: Option<u64>) -> ProgressBar {
    let template = match total {
        Some(_) => "{msg} {wide_bar} {decimal_bytes} of {decimal_total_bytes}, {eta} left",
        None => "{spinner} {msg}: {decimal_bytes}, {elapsed}",
    };
    ProgressBar::new(total.unwrap_or(u64::MAX))
        .with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
        .with_message(printable(label).into_owned())
        .with_position(done)
        .with_finish(ProgressFinish::AndClear)
}
