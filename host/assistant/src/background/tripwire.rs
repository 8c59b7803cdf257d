//! One trigger's watch on one device: which of its reports set it off.

use std::time::{Duration, Instant};

use jarvis_types::{Device, DeviceState};

use crate::routines::Check;
use crate::states::is_absent;

/// A reading that stays back over its threshold this long can cross again, however near it is.
const SETTLING: Duration = Duration::from_secs(300);

pub(super) struct Tripwire {
    pub check: Check,
    pub lasting: Duration,
    /// Whether the check held at the last report. `None` until there has been a first.
    held: Option<bool>,
    /// From when the check's coming to hold counts. `None` while it has not let go.
    armed_from: Option<Instant>,
    /// When it will have lasted.
    due: Option<Instant>,
    is_lost: bool,
}

impl Tripwire {
    /// `due` stands if the first report bears it out in time.
    pub fn new(check: Check, lasting: Duration, due: Option<Instant>) -> Self {
        Self { check, lasting, held: None, armed_from: None, due, is_lost: false }
    }

    /// Says whether the report sets it off.
    pub fn report(&mut self, device: &Device, state: &DeviceState, now: Instant) -> bool {
        let was_lost = std::mem::replace(&mut self.is_lost, is_absent(state));
        if self.is_lost {
            self.held = None;
        }
        let Some(holds) = self.check.holds(device, state) else { return false };
        if device.domain == "event" {
            return holds && !was_lost;
        }
        match (self.held.replace(holds), holds) {
            (None, true) => {
                (self.armed_from, self.due) = (None, self.due.filter(|&due| due > now));
            }
            (held, false) => {
                self.due = None;
                let is_clear = held.is_none() || self.check.is_well_clear(state);
                let from = if is_clear { now } else { now + SETTLING };
                self.armed_from = Some(self.armed_from.map_or(from, |earlier| earlier.min(from)));
            }
            (Some(false), true) if self.armed_from.is_some_and(|from| from <= now) => {
                self.due = Some(now + self.lasting);
                return self.has_lasted(now);
            }
            (Some(false), true) => self.armed_from = None,
            (Some(true), true) => {}
        }
        false
    }

    /// Says, once, that the check has now held for long enough.
    pub fn has_lasted(&mut self, now: Instant) -> bool {
        let is_due = self.held == Some(true) && self.due.take_if(|due| *due <= now).is_some();
        self.armed_from.take_if(|_| is_due);
        is_due
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::routines::Routine;

    /// The minutes in which it is set off, with a report at the start of each.
    fn set_off(domain: &str, keys: &str, reports: &str) -> Vec<u64> {
        let file = format!("[[steps]]\nsentence = 'x'\n[[when]]\ndevice = 'x'\n{keys}");
        let routine = Routine::parse("tried", None, file.as_bytes()).unwrap();
        let (check, lasting) = routine.watches().next().unwrap();
        let (mut wire, start) = (Tripwire::new(check.clone(), lasting, None), Instant::now());
        let device = Device { domain: domain.to_owned(), ..Device::default() };
        let reports = (0..).zip(reports.split(' ')).filter(|(minute, state)| {
            let state =
                DeviceState { state: state.replace('?', "unavailable"), ..Default::default() };
            let now = start + Duration::from_secs(minute * 60);
            wire.report(&device, &state, now) | wire.has_lasted(now)
        });
        reports.map(|(minute, _)| minute).collect()
    }

    #[test]
    fn a_state_counts_when_it_is_seen_to_begin() {
        assert_eq!(
            set_off("binary_sensor", "state = 'Open'", "on on off on on ? on off ? on"),
            [3]
        );
        assert_eq!(
            set_off("cover", "state = 'open'", "closed opening open closing closed open"),
            [1, 5]
        );
        assert_eq!(set_off("person", "not = 'home'", "home work gym ? home not_home"), [1, 5]);
    }

    #[test]
    fn every_press_of_a_button_counts() {
        assert_eq!(
            set_off("event", "state = 'single'", "single single double ? single single"),
            [0, 1, 5]
        );
    }

    #[test]
    fn a_threshold_is_crossed_once_however_the_reading_wobbles() {
        assert_eq!(
            set_off("sensor", "above = 26", "27 25 26.1 27 25.9 26.1 25.9 26.1 25 26.5"),
            [2, 9]
        );
        assert_eq!(set_off("sensor", "above = 0", "0 9 0 9 0 0 0 0 0 0 9"), [1, 10]);
    }

    #[test]
    fn a_state_must_last_and_a_short_absence_does_not_end_it() {
        assert_eq!(
            set_off("light", "state = 'on'\nfor = '3m'", "off on on off on ? on on on on"),
            [7]
        );
        assert_eq!(set_off("sensor", "below = 5\nfor = '2m'", "0 0 0 0 900 2 400 1 1 1 1"), [9]);
    }
}
