//! A bounded log, and the account of a panic.

use log::Level;

use crate::context::Context;
use crate::instance::HostState;
use crate::{bindings, limits};

capability!(log "log" |_| None);

pub trait Log: Send + Sync {
    fn write(&self, level: Level, message: &str);
    /// What lies behind an error, for the plugin's author alone.
    fn cause(&self, message: &str) {
        self.write(Level::Error, message);
    }
    /// Keeps a denial for `jarvis pantry info`.
    fn denied(&self, message: &str);
}

#[derive(Default)]
pub(crate) struct Written {
    lines: usize,
    /// The message and place of the panic that the plugin announced.
    pub panic: Option<(String, String)>,
}

impl Context {
    pub fn log(&mut self, level: Level, message: &str) {
        self.log_by(message, |log, line| log.write(level, line));
    }

    fn log_by(&mut self, message: &str, write: impl FnOnce(&dyn Log, &str)) {
        let Written { lines, .. } = self.state();
        let earlier = std::mem::replace(lines, lines.saturating_add(1));
        let Ok(log) = self.services.get::<dyn Log>() else { return };
        if earlier < limits::LOG_LINES {
            write(log, &self.line(message));
        } else if earlier == limits::LOG_LINES {
            log.write(Level::Warn, "The rest of this call's log is left out.");
        }
    }
}

impl bindings::log::Host for HostState {
    fn write(&mut self, level: String, message: String) {
        match level.as_str() {
            "cause" => self.context.log_by(&message, |log, line| log.cause(line)),
            _ => self.context.log(level.parse().unwrap_or(Level::Info), &message),
        }
    }

    fn panic(&mut self, message: String, place: String) {
        let panic = (self.context.line(&message), self.context.line(&place));
        self.context.state::<Written>().panic.get_or_insert(panic);
    }
}
