//! An alarm rings for as long as its alert is stored with the priority `ring`, so a kill cannot
//! end it. Its length is measured on the steady clock, so a changed clock cannot either.

use std::collections::{BTreeMap, HashMap};
use std::f32::consts::TAU;
use std::time::{Duration, Instant};

use jarvis_audio::{Clip, SPEECH_RATE};
use jarvis_store::{ActiveAlert, now_ms};
use jarvis_types::Alert;

use super::Priority;
use super::rooms::is_same_room;
use crate::{Assistant, Event, Result, wording};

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
    pub fn tick(&mut self, assistant: &Assistant) -> Result<()> {
        let messages = self.messages_by_room(assistant)?;
        for (room, _) in self.bells.extract_if(.., |room, _| !messages.contains_key(room)) {
            assistant.events.send(&Event::RingEnded { room });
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
                assistant.events.send(&Event::Ring { room, text });
            }
        }
        Ok(())
    }

    /// What is still to ring. An alarm that has rung for long enough becomes an ordinary alert.
    fn messages_by_room(
        &mut self,
        assistant: &Assistant,
    ) -> Result<BTreeMap<Option<String>, Vec<String>>> {
        let (mut started, mut messages) = (HashMap::new(), BTreeMap::<_, Vec<_>>::new());
        for ActiveAlert { package, raised, alert, .. } in assistant.alarms()? {
            let key = (package, alert.id, raised);
            let since = self.started.get(&key).copied().unwrap_or_else(Instant::now);
            if since.elapsed() >= assistant.longest_ring() {
                assistant.store.quiet_alarm(&key.0, &key.1)?;
                assistant.events.send(&Event::AlertsChanged);
            } else {
                started.insert(key, since);
                messages.entry(alert.room).or_default().push(alert.message);
            }
        }
        self.started = started;
        Ok(messages)
    }
}

impl Assistant {
    /// Whether "stop" would be about an alarm.
    pub fn is_ringing(&self) -> bool {
        let alarms = self.alarms().unwrap_or_default();
        !alarms.is_empty()
            && (Self::is_host_running(&self.paths) || !alarms.iter().all(|one| self.is_over(one)))
    }

    /// Stops the alarms of a room, or all of them if none rings there.
    pub(crate) fn silence_alarms(&self, room: Option<&str>) -> Result<()> {
        let mut alarms = self.alarms()?;
        let rings_here = |alarm: &ActiveAlert| {
            let theirs = alarm.alert.room.as_deref();
            theirs.is_none_or(|theirs| room.is_some_and(|room| is_same_room(room, theirs)))
        };
        if alarms.iter().any(rings_here) {
            alarms.retain(rings_here);
        }
        alarms.iter().try_for_each(|one| self.dismiss_alert(&one.package, &one.alert.id).map(drop))
    }

    /// At start-up: alarms whose whole time to ring went by with no host to ring them.
    pub(crate) fn announce_missed_alarms(&self) -> Result<()> {
        for alarm in self.alarms()?.into_iter().filter(|alarm| self.is_over(alarm)) {
            let message = wording::missed(&alarm.alert.message);
            let missed = Alert { message, priority: "high".to_owned(), ..alarm.alert };
            self.raise_alert(&alarm.package, missed)?;
        }
        Ok(())
    }

    fn alarms(&self) -> Result<Vec<ActiveAlert>> {
        let mut alerts = self.store.alerts()?;
        alerts.retain(|active| Priority::of(&active.alert) == Priority::Ring);
        Ok(alerts)
    }

    fn longest_ring(&self) -> Duration {
        Duration::from_secs(self.config.alerts.ring_seconds.get().into())
    }

    fn is_over(&self, alarm: &ActiveAlert) -> bool {
        u64::try_from(now_ms() - alarm.raised)
            .is_ok_and(|age| Duration::from_millis(age) >= self.longest_ring())
    }
}

/// Three rising notes, each dying away like a struck bell.
pub fn alarm_tone() -> Clip {
    const NOTES_HZ: [f32; 3] = [784.0, 988.0, 1175.0];
    const NOTE_SECONDS: f32 = 0.4;
    const ATTACK_SECONDS: f32 = 0.005;
    let rate = SPEECH_RATE as f32;
    let note = |hz: f32| {
        (0..(NOTE_SECONDS * rate) as usize).map(move |sample| {
            let time = sample as f32 / rate;
            let loudness = (time / ATTACK_SECONDS).min(1.0) * (1.0 - time / NOTE_SECONDS).powi(2);
            loudness * (0.6 * (TAU * hz * time).sin() + 0.15 * (TAU * 2.0 * hz * time).sin())
        })
    };
    Clip::new(NOTES_HZ.into_iter().flat_map(note).collect(), SPEECH_RATE)
}
