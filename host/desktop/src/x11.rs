//! The keyboard, on X11.

use std::collections::HashSet;
use std::thread;
use std::time::{Duration, Instant};

use global_hotkey::hotkey::HotKey;
use global_hotkey::{GlobalHotKeyEvent, GlobalHotKeyManager, HotKeyState};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{
    ConnectionExt, GetKeyboardMappingReply, KEY_PRESS_EVENT, KEY_RELEASE_EVENT,
};
use x11rb::protocol::xtest::ConnectionExt as _;
use xkeysym::Keysym;

use crate::{Desktop, Error};

const RELEASE_TIMEOUT: Duration = Duration::from_secs(10);
const CONTROL_SYMBOL: u32 = 0xFFE3;

/// Keys that work whichever window has the focus. A process has one set.
pub struct Hotkeys {
    manager: GlobalHotKeyManager,
    keys: Vec<HotKey>,
}

impl Hotkeys {
    /// Takes no key yet. `on_key` gets a key's place in `names`, and whether it went down.
    pub fn new(
        names: &[&str],
        on_key: impl Fn(usize, bool) + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        let keys = names.iter().map(|name| name.parse().map_err(|cause| unusable(name, cause)));
        let keys: Vec<HotKey> = keys.collect::<Result<_, _>>()?;
        if Desktop::current() != Desktop::X11 || x11rb::connect(None).is_err() {
            return Err(Error::NoHotkeys);
        }
        let ids: Vec<u32> = keys.iter().map(HotKey::id).collect();
        GlobalHotKeyEvent::set_event_handler(Some(move |event: GlobalHotKeyEvent| {
            if let Some(place) = ids.iter().position(|id| *id == event.id()) {
                on_key(place, event.state() == HotKeyState::Pressed);
            }
        }));
        Ok(Self { manager: GlobalHotKeyManager::new().map_err(|_| Error::NoHotkeys)?, keys })
    }

    /// Takes a key from the other programs, or gives it back.
    pub fn set_taken(&self, place: usize, is_taken: bool) -> Result<(), Error> {
        let key = self.keys[place];
        let outcome =
            if is_taken { self.manager.register(key) } else { self.manager.unregister(key) };
        outcome.map_err(|cause| match cause {
            global_hotkey::Error::AlreadyRegistered(_) => unusable(key, "it is taken"),
            cause => unusable(key, cause),
        })
    }
}

fn unusable(key: impl ToString, cause: impl ToString) -> Error {
    Error::Hotkey { key: key.to_string(), cause: cause.to_string() }
}

/// Waits until no key is down, since letters typed under the hotkey's Ctrl would be shortcuts.
pub fn wait_for_release() -> bool {
    let Ok((server, _)) = x11rb::connect(None) else { return false };
    let give_up = Instant::now() + RELEASE_TIMEOUT;
    while Instant::now() < give_up {
        match server.query_keymap().map(|request| request.reply()) {
            Ok(Ok(down)) if down.keys == [0; 32] => return true,
            Ok(Ok(_)) => thread::sleep(Duration::from_millis(20)),
            _ => return false,
        }
    }
    false
}

/// The symbols on every key, from the lowest key code up.
fn layout(server: &impl Connection) -> Result<GetKeyboardMappingReply, ReplyError> {
    let (first, last) = (server.setup().min_keycode, server.setup().max_keycode);
    server.get_keyboard_mapping(first, last - first + 1)?.reply()
}

/// The characters that the keyboard's layout has keys for.
pub fn characters() -> Option<HashSet<char>> {
    let (server, _) = x11rb::connect(None).ok()?;
    let layout = layout(&server).ok()?;
    let characters = layout.keysyms.iter().filter_map(|symbol| Keysym::new(*symbol).key_char());
    Some(characters.collect())
}

/// Presses Ctrl+V.
pub fn press_paste() -> bool {
    let press = || -> Result<(), Box<dyn std::error::Error>> {
        let (server, _) = x11rb::connect(None)?;
        let (first, layout) = (server.setup().min_keycode, layout(&server)?);
        let code = |symbol: u32| {
            let at =
                layout.keysyms.iter().position(|&known| known == symbol).ok_or("no such key")?;
            Ok::<_, &str>(first + (at / usize::from(layout.keysyms_per_keycode)) as u8)
        };
        let (control, v) = (code(CONTROL_SYMBOL)?, code('v'.into())?);
        let strokes = [
            (KEY_PRESS_EVENT, control),
            (KEY_PRESS_EVENT, v),
            (KEY_RELEASE_EVENT, v),
            (KEY_RELEASE_EVENT, control),
        ];
        for (kind, key) in strokes {
            server
                .xtest_fake_input(kind, key, x11rb::CURRENT_TIME, x11rb::NONE, 0, 0, 0)?
                .check()?;
        }
        Ok(())
    };
    press().inspect_err(|error| log::debug!("Ctrl+V was not pressed: {error}")).is_ok()
}
