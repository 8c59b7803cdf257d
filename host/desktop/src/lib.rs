//! Hotkeys, typing, the clipboard and notices on the desktop.
//!
//! X11, Wayland and macOS each have small programs for these jobs. Using them keeps desktop
//! libraries out of a binary that also runs on headless machines.

mod clipboard;
mod insert;
#[cfg(not(target_os = "linux"))]
mod no_x11;
mod notice;
mod tool;
#[cfg(target_os = "linux")]
mod x11;

pub use clipboard::copy;
pub use insert::{paste, type_text};
pub use keys::Hotkeys;
#[cfg(not(target_os = "linux"))]
use no_x11 as keys;
pub use notice::notify;
#[cfg(target_os = "linux")]
use x11 as keys;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Jarvis cannot {job} here. {cure}")]
    Unable { job: &'static str, cure: &'static str },
    #[error("Hotkeys need X11. Have your desktop bind a key to `jarvis dictate toggle` instead.")]
    NoHotkeys,
    #[error("The hotkey {key} cannot be used ({cause}). Choose another, such as Ctrl+Alt+Space.")]
    Hotkey { key: String, cause: String },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Desktop {
    Mac,
    Wayland,
    X11,
    None,
}

impl Desktop {
    fn current() -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        match () {
            () if cfg!(target_os = "macos") => Self::Mac,
            () if is_set("WAYLAND_DISPLAY") => Self::Wayland,
            () if is_set("DISPLAY") => Self::X11,
            () => Self::None,
        }
    }
}
