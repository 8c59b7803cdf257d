//! Notices on the screen.

use std::sync::{Mutex, PoisonError};

use crate::Desktop;
use crate::tool::{Tool, feed_with, output};

const NOTIFY_SEND: Tool = &["notify-send", "--app-name=Jarvis", "--transient", "--print-id"];
const MAC_NOTICE: Tool = &[
    "osascript",
    "-e",
    "on run argv",
    "-e",
    "display notification (item 2 of argv) with title (item 1 of argv)",
    "-e",
    "end run",
];

/// The last notice, which the next one replaces.
static SHOWN: Mutex<u32> = Mutex::new(0);

/// Shows a notice, where the desktop has a way to. One that `is_passing` is soon outdated, so it
/// is left out where notices pile up.
pub fn notify(title: &'static str, text: &str, is_passing: bool) {
    match Desktop::current() {
        Desktop::None => {}
        Desktop::Mac if is_passing => {}
        Desktop::Mac => {
            feed_with(MAC_NOTICE, &[title, text], b"");
        }
        Desktop::Wayland | Desktop::X11 => {
            let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
            let plain = text.replace('\\', r"\\").replace('&', "&amp;").replace('<', "&lt;");
            let printed =
                output(NOTIFY_SEND, &[&format!("--replace-id={shown}"), "--", title, &plain]);
            let id = printed.and_then(|bytes| String::from_utf8(bytes).ok()?.trim().parse().ok());
            *shown = id.unwrap_or_default();
        }
    }
}
