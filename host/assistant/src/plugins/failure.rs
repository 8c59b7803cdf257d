//! What a person is told when a call into a plugin fails. Its author has the log.

use jarvis_sandbox::{Cause, Error};
use jarvis_types::PluginError;

use crate::wording::say;

pub(super) fn for_people(error: Error, language: &str) -> PluginError {
    let package = &error.plugin;
    let failed = || say!(language, "plugin-failed", package = package);
    let message = match &error.cause {
        Cause::Reported(own) => worded(&own.message).map_or_else(failed, str::to_owned),
        Cause::Deadline(_) => say!(language, "plugin-slow", package = package),
        Cause::Busy | Cause::Restarting(_) => say!(language, "plugin-busy", package = package),
        Cause::Oversized => say!(language, "plugin-oversized", package = package),
        // It names a cure that is the owner's to apply.
        Cause::Load(_) => error.to_string(),
        _ => failed(),
    };
    PluginError { message, ..error.into() }
}

/// The part of a plugin's own error that was written for people. The SDK of 0.1.0 passed serde's
/// text on, alone or in brackets after a sentence.
fn worded(message: &str) -> Option<&str> {
    let is_number = |text: &str| text.trim_end_matches(')').parse::<u32>().is_ok();
    let place = message.rsplit_once(" at line ").and_then(|(_, it)| it.split_once(" column "));
    match place.filter(|(line, column)| is_number(line) && is_number(column)) {
        Some((_, column)) if column.ends_with(')') => Some(message.split_once(" (")?.0),
        Some(_) => None,
        None => Some(message).filter(|message| !message.trim().is_empty()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn serde_s_text_is_left_out_and_an_author_s_is_kept() {
        assert_eq!(worded("missing field `due` at line 1 column 2"), None);
        assert_eq!(worded("No times. (expected value at line 1 column 1)"), Some("No times."));
        assert_eq!(worded(" "), None);
        for own in ["no buses today", "Wait at line 4 column B.", "It is shut (for repairs)"] {
            assert_eq!(worded(own), Some(own));
        }
    }
}
