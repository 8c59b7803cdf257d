//! The log that `jarvis plugin logs` shows. Always available. Errors, panics and denials are logged
//! without any call here.

use std::fmt::Display;

use crate::host;

pub fn error(message: impl Display) {
    host::log("error", &message.to_string());
}

pub fn warn(message: impl Display) {
    host::log("warn", &message.to_string());
}

pub fn info(message: impl Display) {
    host::log("info", &message.to_string());
}

pub fn debug(message: impl Display) {
    host::log("debug", &message.to_string());
}
