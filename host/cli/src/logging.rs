//! Logs, on standard error.

use log::{Level, LevelFilter, Metadata, Record};

use crate::output;

struct Logger;

pub fn start(verbosity: u8) {
    log::set_logger(&Logger).ok();
    log::set_max_level(match verbosity {
        0 => LevelFilter::Warn,
        1 => LevelFilter::Info,
        _ => LevelFilter::Debug,
    });
}

impl log::Log for Logger {
    /// Libraries' logs are left out: an HTTP client's may hold a secret.
    fn enabled(&self, metadata: &Metadata) -> bool {
        ["jarvis", "plugin", "ggml"].iter().any(|ours| metadata.target().starts_with(ours))
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let level =
                if record.level() == Level::Warn { "warning" } else { record.level().as_str() };
            output::note(format_args!("{}: {}", level.to_lowercase(), record.args()));
        }
    }

    fn flush(&self) {}
}
