//! Which speaker says what: a satellite has its room, and this machine has the rest.

use std::sync::{Arc, Mutex};

use super::alarm_tone;
use crate::assistant::lock;
use crate::{Assistant, Event, Speaker};

/// The rooms that have a speaker elsewhere, once for each such speaker.
#[derive(Clone, Default)]
pub(crate) struct Rooms(Arc<Mutex<Vec<String>>>);

/// While this is held, the local speaker leaves the room's sounds to its holder.
pub struct RoomClaim {
    rooms: Rooms,
    room: String,
}

impl Drop for RoomClaim {
    fn drop(&mut self) {
        let mut rooms = lock(&self.rooms.0);
        if let Some(position) = rooms.iter().position(|room| *room == self.room) {
            rooms.swap_remove(position);
        }
    }
}

impl Rooms {
    fn claim(&self, room: &str) -> RoomClaim {
        lock(&self.0).push(room.to_owned());
        RoomClaim { rooms: self.clone(), room: room.to_owned() }
    }

    fn is_local(&self, event: &Event, own_room: Option<&str>) -> bool {
        match event.audience() {
            None => false,
            Some(None) => true,
            Some(Some(room)) => {
                own_room.is_some_and(|own| is_same_room(own, room))
                    || !lock(&self.0).iter().any(|claimed| is_same_room(claimed, room))
            }
        }
    }
}

impl Assistant {
    pub fn claim_room(&self, room: &str) -> RoomClaim {
        self.rooms.claim(room)
    }

    /// Has the speaker play announcements, alerts and alarms: those for this machine's room, for
    /// every room, and for rooms that nobody has claimed. Replies are left to whoever asked.
    pub fn sound_through(&self, speaker: Speaker) {
        let (rooms, own_room) = (self.rooms.clone(), self.config.room.clone());
        self.listen(move |event| {
            if rooms.is_local(event, own_room.as_deref()) {
                speaker.perform(event);
            }
        });
    }
}

impl Speaker {
    /// Plays an event's tone and says its words, whatever its room.
    pub fn perform(&self, event: &Event) {
        if matches!(event, Event::Ring { .. }) {
            self.play(alarm_tone());
        }
        if let Some(text) = event.spoken() {
            self.say(text);
        }
    }
}

impl Event {
    /// Whether this is something that nobody asked for, and that the room should hear.
    pub fn is_for(&self, room: &str) -> bool {
        self.audience().is_some_and(|only| only.is_none_or(|only| is_same_room(only, room)))
    }

    /// `Some(None)` is every room.
    fn audience(&self) -> Option<Option<&str>> {
        match self {
            Self::Announcement { room, .. }
            | Self::Ring { room, .. }
            | Self::RingEnded { room } => Some(room.as_deref()),
            Self::Alert { alert, .. } => Some(alert.room.as_deref()),
            _ => None,
        }
    }
}

pub(super) fn is_same_room(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_local_speaker_takes_its_own_room_and_those_that_have_no_other() {
        let rooms = Rooms::default();
        let is_local = |room: Option<&str>| {
            rooms.is_local(&Event::Ring { room: room.map(str::to_owned), text: None }, Some("Hall"))
        };
        let (first, second, _hall) = (rooms.claim("Den"), rooms.claim("Den"), rooms.claim("Hall"));
        assert!(is_local(None) && is_local(Some("hall")) && is_local(Some("Attic")));
        drop(first);
        assert!(!is_local(Some("den")));
        drop(second);
        assert!(is_local(Some("den")));
    }
}
