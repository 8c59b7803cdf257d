//! Speaking outside a reply. Needs `speak = true`.

use crate::{Result, host};

/// With no room, every room hears it.
pub fn say(text: &str, room: Option<&str>) -> Result<()> {
    host::say(text, room)
}
