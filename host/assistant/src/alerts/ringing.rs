//! An alarm rings for as long as its alert is stored with the priority `ring`, so a kill cannot
//! end it. Its length is measured on the steady clock, so a changed clock cannot either.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use jarvis_store::ActiveAlert;

use super::board::Alerts;
use crate::error::Result;
use crate::events::Event;

/// Leaves a silence in which "stop" can be heard.
const BETWEEN_RINGS: Duration = Duration::from_secs(6);
const RINGS_BETWEEN_WORDS: u32 = 5;

#[derive(Default)]
pub(crate) struct Ringer {
    /// When this process first saw each alarm, by package, id and the time it was raised.
    started: HashMap<(String, String, i64), Instant>,
    /// Several alarms in one room share a bell.
    bells: BTreeMap<Option<String>, Bell>,
    has_ticked: bool,
}

struct Bell {
    next: Instant,
    rings_until_words: u32,
}

impl Ringer {
    pub fn tick(&mut self, alerts: &Alerts) -> Result<()> {
        let messages = self.messages_by_room(alerts)?;
        for (room, _) in self.bells.extract_if(.., |room, _| !messages.contains_key(room)) {
            alerts.home.events.send(&Event::RingEnded { room });
        }
        // A new alarm has just been spoken as an alert. One from before a restart has not.
        let rings_until_words = if self.has_ticked { RINGS_BETWEEN_WORDS } else { 0 };
        self.has_ticked = true;
        let now = Instant::now();
        for (room, messages) in messages {
            let bell =
                self.bells.entry(room.clone()).or_insert(Bell { next: now, rings_until_words });
            if bell.next <= now {
                let text = (bell.rings_until_words == 0).then(|| messages.join(" "));
                bell.next = now + BETWEEN_RINGS;
                bell.rings_until_words =
                    bell.rings_until_words.checked_sub(1).unwrap_or(RINGS_BETWEEN_WORDS - 1);
                alerts.home.events.send(&Event::Ring { room, text });
            }
        }
        Ok(())
    }

    /// What is still to ring. An alarm that has rung for long enough becomes an ordinary alert.
    fn messages_by_room(
        &mut self,
        alerts: &Alerts,
    ) -> Result<BTreeMap<Option<String>, Vec<String>>> {
        let (mut started, mut messages) = (HashMap::new(), BTreeMap::<_, Vec<_>>::new());
        for ActiveAlert { package, raised, alert, .. } in alerts.alarms()? {
            let key = (package, alert.id, raised);
            let since = self.started.get(&key).copied().unwrap_or_else(Instant::now);
            if since.elapsed() >= alerts.longest_ring() {
                alerts.home.store.quiet_alarm(&key.0, &key.1)?;
                alerts.home.events.send(&Event::AlertsChanged);
            } else {
                started.insert(key, since);
                messages.entry(alert.room).or_default().push(alert.message);
            }
        }
        self.started = started;
        Ok(messages)
    }
}
