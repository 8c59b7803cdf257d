//! Putting text where the cursor is.

use std::thread;
use std::time::Duration;

use crate::clipboard::{Saved, copy};
use crate::tool::{Tool, feed};
use crate::{Desktop, Error, keys};

/// Time for a window to fetch the clipboard after it is told to paste.
const PASTE_TIME: Duration = Duration::from_millis(1_500);

const XDOTOOL: Tool = &["xdotool", "type", "--delay", "8", "--file", "-"];
/// For a character with no key, xdotool borrows one, and gives it back after half the delay. A
/// window that has not read the keystroke by then drops it.
const XDOTOOL_SLOWLY: Tool = &["xdotool", "type", "--delay", "200", "--file", "-"];
const WTYPE: Tool = &["wtype", "-"];
const WTYPE_PASTE: Tool = &["wtype", "-M", "ctrl", "v", "-m", "ctrl"];
/// The kernel's codes for Control and V, pressed and released. It works where wtype doesn't.
const YDOTOOL_PASTE: Tool = &["ydotool", "key", "29:1", "47:1", "47:0", "29:0"];
const MAC_PASTE: Tool =
    &["osascript", "-e", r#"tell application "System Events" to keystroke "v" using command down"#];

pub fn type_text(text: &str) -> Result<(), Error> {
    let is_typed = match Desktop::current() {
        Desktop::X11 => keys::wait_for_release() && type_on_x11(text),
        Desktop::Wayland => feed(WTYPE, text.as_bytes()),
        Desktop::Mac | Desktop::None => false,
    };
    let cure = "Install xdotool on X11, or wtype on Wayland.";
    is_typed.then_some(()).ok_or(Error::Unable { job: "type", cure })
}

fn type_on_x11(text: &str) -> bool {
    let on_keys = keys::characters().unwrap_or_default();
    let has_key = |character: &char| character.is_ascii() || on_keys.contains(character);
    let characters: Vec<char> = text.chars().collect();
    characters.chunk_by(|one, next| has_key(one) == has_key(next)).all(|run| {
        let tool = if has_key(&run[0]) { XDOTOOL } else { XDOTOOL_SLOWLY };
        feed(tool, String::from_iter(run).as_bytes())
    })
}

/// Pastes the text, then puts the clipboard back as it was. If it fails, the text may be left on
/// the clipboard.
pub fn paste(text: &str) -> Result<(), Error> {
    let saved = Saved::take();
    copy(text)?;
    let is_pressed = match Desktop::current() {
        Desktop::X11 => keys::wait_for_release() && keys::press_paste(),
        Desktop::Wayland => feed(WTYPE_PASTE, b"") || feed(YDOTOOL_PASTE, b""),
        Desktop::Mac => feed(MAC_PASTE, b""),
        Desktop::None => false,
    };
    if !is_pressed {
        let cure = "On Wayland, install wtype or ydotool. On macOS, allow it under Accessibility.";
        return Err(Error::Unable { job: "paste", cure });
    }
    thread::sleep(PASTE_TIME);
    saved.iter().for_each(Saved::restore);
    Ok(())
}
