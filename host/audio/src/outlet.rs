//! A speaker that may be plugged in late, or unplugged and plugged in again. A stream ends for good
//! when its device goes, so the next sound opens another.

use std::sync::{Arc, Mutex};

use jarvis_types::lock;

use crate::{Error, Player};

pub struct Outlet {
    device: Option<String>,
    player: Mutex<Option<Arc<Player>>>,
}

impl Outlet {
    /// For the named speaker, or the default one. Nothing is opened yet.
    pub fn new(device: Option<String>) -> Self {
        Self { device, player: Mutex::default() }
    }

    /// The player, if one is open and works. This never waits for a device.
    pub fn current(&self) -> Option<Arc<Player>> {
        lock(&self.player).clone().filter(|player| player.works())
    }

    /// Waits until all has been heard, and fails if the device that had the sound was lost.
    pub fn wait(&self) -> Result<(), Error> {
        let last = lock(&self.player).clone();
        last.map_or_else(|| self.open(), Ok)?.wait()
    }

    /// The player, opened anew if there is none that works.
    pub fn open(&self) -> Result<Arc<Player>, Error> {
        if let Some(player) = self.current() {
            return Ok(player);
        }
        // A broken device may be slow to close, so that is done outside the lock.
        let broken = lock(&self.player).take();
        drop(broken);
        let player = Arc::new(Player::open(self.device.as_deref())?);
        Ok(lock(&self.player).insert(player).clone())
    }
}
