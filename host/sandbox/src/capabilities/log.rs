//! A bounded log, and the account of a panic.

use log::Level;

use crate::context::Context;
use crate::instance::HostState;
use crate::{bindings, limits};

impl Context {
    pub fn log(&mut self, level: Level, message: &str) {
        if self.tally.log_lines < limits::LOG_LINES {
            self.services.log(level, &self.line(message));
        } else if self.tally.log_lines == limits::LOG_LINES {
            self.services.log(Level::Warn, "The rest of this call's log is left out.");
        }
        self.tally.log_lines = self.tally.log_lines.saturating_add(1);
    }
}

impl bindings::log::Host for HostState {
    fn write(&mut self, level: String, message: String) {
        self.context.log(level.parse().unwrap_or(Level::Info), &message);
    }

    fn panic(&mut self, message: String, place: String) {
        if self.context.tally.panic.is_none() {
            let panic = (self.context.line(&message), self.context.line(&place));
            self.context.tally.panic = Some(panic);
        }
    }
}
