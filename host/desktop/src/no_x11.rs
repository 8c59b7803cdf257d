//! The keyboard, on systems without X11, where the desktop binds the keys.

use std::collections::HashSet;

use crate::Error;

pub enum Hotkeys {}

impl Hotkeys {
    pub fn new(_: &[&str], _: impl Fn(usize, bool) + Send + Sync + 'static) -> Result<Self, Error> {
        Err(Error::NoHotkeys)
    }

    pub fn set_taken(&self, _: usize, _: bool) -> Result<(), Error> {
        match *self {}
    }
}

pub fn wait_for_release() -> bool {
    false
}

pub fn characters() -> Option<HashSet<char>> {
    None
}

pub fn press_paste() -> bool {
    false
}
