//! A room's countdowns, on its satellite's light ring or screen.
//!
//! The device is never told that a timer has finished. It would ring by itself, and could then
//! neither be stopped from here nor say that someone had stopped it.

use jarvis_assistant::Countdown;

use super::api::{self, TimerEvent};
use super::message::Message;

const MAX_SHOWN: usize = 16;
const MAX_NAME_CHARACTERS: usize = 64;

/// It outlives a connection, since a device keeps its timers until it restarts.
#[derive(Default)]
pub struct Timers {
    shown: Vec<Countdown>,
    may_be_forgotten: bool,
}

impl Timers {
    pub fn note_reconnection(&mut self) {
        self.may_be_forgotten = true;
    }

    /// The messages that make the device show these, of which the soonest come first.
    pub fn show(&mut self, mut running: Vec<Countdown>) -> Vec<Message> {
        running.truncate(MAX_SHOWN);
        let gone = self.shown.iter().filter(|old| running.iter().all(|new| new.id != old.id));
        let mut messages: Vec<_> = gone.map(|old| event(TimerEvent::Cancelled, old)).collect();
        for new in &running {
            match self.shown.iter().find(|old| old.id == new.id && !self.may_be_forgotten) {
                None => messages.push(event(TimerEvent::Started, new)),
                Some(old) if old != new => messages.push(event(TimerEvent::Updated, new)),
                Some(_) => {}
            }
        }
        (self.shown, self.may_be_forgotten) = (running, false);
        messages
    }
}

fn event(kind: TimerEvent, timer: &Countdown) -> Message {
    let (left, is_active) = (timer.seconds_left(), !matches!(kind, TimerEvent::Cancelled));
    Message::new(api::TIMER_EVENT)
        .with_number(1, kind as u8)
        .with_bytes(2, hex::encode(&crate::crypto::hash(&timer.id)[..8]))
        .with_bytes(3, String::from_iter(timer.name.chars().take(MAX_NAME_CHARACTERS)))
        .with_number(4, timer.seconds.max(left))
        .with_number(5, left)
        .with_number(6, is_active)
}
