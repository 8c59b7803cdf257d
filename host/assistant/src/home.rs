//! One open home: its folder, its configuration, its database and its events.

use std::sync::Arc;

use jarvis_store::Store;
use jarvis_types::{Door, Origin};

use crate::config::Config;
use crate::error::Result;
use crate::events::Events;
use crate::paths::Paths;

pub struct Home {
    pub paths: Paths,
    pub config: Config,
    pub store: Arc<Store>,
    pub events: Events,
}

impl Home {
    pub(crate) fn open(paths: Paths) -> Result<Self> {
        // The store comes first, since opening it finishes a restore that was cut short.
        let store = Arc::new(Store::open(&paths.home)?);
        Ok(Self { config: Config::load(&paths)?, paths, store, events: Events::default() })
    }

    /// A request that names no room is made where this machine is.
    pub(crate) fn placed(&self, origin: Origin) -> Origin {
        let room = origin.room.filter(|room| !room.trim().is_empty());
        Origin { room: room.or_else(|| self.config.room.clone()), ..origin }
    }

    /// For work that nobody asked for.
    pub(crate) fn own_origin(&self, door: Door) -> Origin {
        self.placed(Origin::new(door, None))
    }

    pub(crate) fn now(&self) -> jiff::ZonedDateTime {
        jiff::Timestamp::now().to_zoned_datetime(self.config.zone())
    }
}

pub(crate) fn is_same_room(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}
