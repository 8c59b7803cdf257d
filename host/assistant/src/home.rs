//! One open home: its folder, its configuration, its database and its events.

use std::sync::Arc;

use jarvis_store::Store;
use jarvis_types::{DeviceState, Door, Origin};

use crate::config::{Config, Endpoint};
use crate::error::Result;
use crate::events::{Event, Events};
use crate::own_devices::{OwnDevices, unavailable};
use crate::paths::Paths;
use crate::states::StateLog;

pub struct Home {
    pub paths: Paths,
    pub config: Config,
    pub store: Arc<Store>,
    pub events: Events,
    pub own_devices: OwnDevices,
    pub(crate) states: StateLog,
}

impl Home {
    pub(crate) fn open(paths: Paths) -> Result<Self> {
        // The store comes first, since opening it finishes a restore that was cut short.
        let store = Arc::new(Store::open(&paths.home)?);
        let config = Config::load(&paths)?;
        let (own_devices, states) = (OwnDevices::new(&config), StateLog::new(store.clone()));
        Ok(Self { config, paths, store, events: Events::default(), own_devices, states })
    }

    /// With no state, it has gone away.
    pub fn report_satellite(&self, address: &Endpoint, state: Option<DeviceState>) {
        if let Some(device) = self.own_devices.id_of(address).map(str::to_owned) {
            let state = state.unwrap_or_else(unavailable);
            self.events.send(&Event::DeviceState { device, state });
        }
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
