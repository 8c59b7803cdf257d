//! Whether a room that someone has typed is one that the home knows.

use std::collections::BTreeSet;

use super::inventory::Devices;
use crate::error::Result;
use crate::home::is_same_room;

/// Of two names, as `strsim::normalized_damerau_levenshtein` measures it.
const LIKENESS_OF_A_SLIP: f64 = 0.6;

impl Devices {
    /// A warning, if no device, satellite, key or this machine is in a room of this name. It is no
    /// error, since the room may be yet to come.
    pub fn doubt_about_room(&self, room: &str) -> Result<Option<String>> {
        let (config, household) = (&self.home.config, self.household()?);
        let mut rooms: BTreeSet<String> = config.room.iter().cloned().collect();
        rooms.extend(config.satellites().map(|(_, satellite)| satellite.room.clone()));
        rooms.extend(self.home.store.clients()?.into_iter().filter_map(|client| client.room));
        rooms.extend(household.devices().iter().filter_map(|device| device.area.clone()));
        if rooms.iter().any(|known| is_same_room(known, room)) {
            return Ok(None);
        }
        let likeness = |known: &String| {
            strsim::normalized_damerau_levenshtein(&known.to_lowercase(), &room.to_lowercase())
        };
        let nearest = rooms.iter().max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
        let hint = match nearest.cloned() {
            Some(nearest) if likeness(&nearest) >= LIKENESS_OF_A_SLIP => {
                format!(" Did you mean {nearest}?")
            }
            Some(_) => format!(" It knows {}.", Vec::from_iter(rooms).join(", ")),
            None => String::new(),
        };
        Ok(Some(format!("Jarvis knows no room called {room}.{hint}")))
    }
}
