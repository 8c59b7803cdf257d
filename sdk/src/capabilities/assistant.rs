//! Asking the assistant for something, as a user would. Needs `commands = true`.

use crate::{Result, host};

/// Queues a sentence for a turn of its own, which starts after the current call.
pub fn submit(sentence: &str, room: Option<&str>) -> Result<()> {
    host::submit(sentence, room)
}
