//! The recent states of each device, gathered in memory and written in batches.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::mem::take;
use std::sync::{Arc, Mutex};

use jarvis_store::Store;
use jarvis_types::{DeviceState, StateChange, lock};

use crate::error::Result;

/// Each device has its own share, so that a chatty one pushes out no other's.
const KEPT_OF_A_DEVICE: usize = 32;
const BETWEEN_READINGS_MS: i64 = 15 * 60_000;
const MAX_STATE_BYTES: usize = 256;
const MAX_ATTRIBUTE_BYTES: usize = 512;

/// Whether a report tells nothing of the device.
pub(crate) fn is_absent(state: &DeviceState) -> bool {
    matches!(state.state.as_str(), "unavailable" | "unknown" | "")
}

pub(crate) struct StateLog {
    store: Arc<Store>,
    ledger: Mutex<Ledger>,
    /// Held while a batch is neither in the ledger nor in the store.
    writing: Mutex<()>,
}

#[derive(Default)]
struct Ledger {
    devices: HashMap<String, Kept>,
    last_id: i64,
    unwritten: BTreeMap<i64, StateChange>,
    /// Rows that the next batch deletes.
    dropped: Vec<i64>,
}

#[derive(Default)]
struct Kept {
    ids: VecDeque<i64>,
    state: String,
    at: i64,
    /// It has reported since the start, and has not been lost since.
    is_followed: bool,
}

impl StateLog {
    pub fn new(store: Arc<Store>) -> Self {
        Self { store, ledger: Mutex::default(), writing: Mutex::default() }
    }

    /// Goes on from what is stored, after a time in which nothing was watched.
    pub fn resume(&self, now: i64) -> Result<()> {
        self.write()?;
        let mut ledger = Ledger::default();
        self.store.visit_state_changes(|id, change| ledger.keep(id, &change))?;
        *lock(&self.ledger) = ledger;
        Ok(self.store.set_watched_since(now)?)
    }

    /// `repeats`: the same state again is news, as a button's is.
    pub fn note(&self, device: &str, state: &DeviceState, at: i64, repeats: bool) {
        let mut ledger = lock(&self.ledger);
        let kept = ledger.devices.entry(device.to_owned()).or_default();
        let is_first = !std::mem::replace(&mut kept.is_followed, !is_absent(state));
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        let is_too_soon = (kept.at..kept.at + BETWEEN_READINGS_MS).contains(&at)
            && is_number(&kept.state)
            && is_number(&state.state);
        let is_news = repeats || (kept.state != state.state && !is_too_soon);
        if !is_news || is_absent(state) || state.state.len() > MAX_STATE_BYTES {
            return;
        }
        let mut state = state.clone();
        if serde_json::to_vec(&state.attributes).is_ok_and(|it| it.len() > MAX_ATTRIBUTE_BYTES) {
            state.attributes.retain(|_, value| value.is_number());
        }
        let (id, device) = (ledger.last_id + 1, device.to_owned());
        let change = StateChange { device, at, state, is_first };
        ledger.keep(id, &change);
        ledger.unwritten.insert(id, change);
    }

    /// A batch that cannot be written is lost, so that a full disk does not fill the memory too.
    pub fn write(&self) -> Result<()> {
        let _writing = lock(&self.writing);
        let mut ledger = lock(&self.ledger);
        let (added, dropped) = (take(&mut ledger.unwritten), take(&mut ledger.dropped));
        drop(ledger);
        if !added.is_empty() || !dropped.is_empty() {
            self.store.save_state_changes(&added, &dropped)?;
        }
        Ok(())
    }

    /// Newest first.
    pub fn changes(&self, ids: &[String], since: i64, limit: u32) -> Result<Vec<StateChange>> {
        let _writing = lock(&self.writing);
        let is_wanted = |it: &&StateChange| it.at >= since && ids.contains(&it.device);
        let mut changes: Vec<_> =
            lock(&self.ledger).unwritten.values().rev().filter(is_wanted).cloned().collect();
        changes.extend(self.store.state_changes(ids, since, limit)?);
        changes.truncate(limit as usize);
        Ok(changes)
    }
}

impl Ledger {
    fn keep(&mut self, id: i64, change: &StateChange) {
        let kept = self.devices.entry(change.device.clone()).or_default();
        (kept.state, kept.at, self.last_id) = (change.state.state.clone(), change.at, id);
        if kept.ids.len() == KEPT_OF_A_DEVICE
            && let Some(oldest) = kept.ids.pop_front()
            && self.unwritten.remove(&oldest).is_none()
        {
            self.dropped.push(oldest);
        }
        kept.ids.push_back(id);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chatty_device_pushes_out_only_its_own_past_and_a_restart_keeps_the_rest() {
        let home = tempfile::tempdir().unwrap();
        let store = Arc::new(Store::open(home.path()).unwrap());
        let note = |log: &StateLog, device, state: &str, at| {
            log.note(device, &DeviceState { state: state.into(), ..Default::default() }, at, false);
        };
        let log = StateLog::new(store.clone());
        for (at, state) in (0..).zip(["off", "on", "on", "unavailable", "off"]) {
            note(&log, "door", state, at);
        }
        for second in 1..=3600 {
            note(&log, "motion", ["on", "off"][second as usize % 2], second * 1000);
            note(&log, "meter", &second.to_string(), second * 1000);
            if second % 500 == 0 {
                log.write().unwrap();
            }
        }
        log.write().unwrap();

        let log = StateLog::new(store);
        log.resume(4_000_000).unwrap();
        note(&log, "door", "off", 4_000_001);
        let past = |device: &str| log.changes(&[device.to_owned()], 0, 1000).unwrap();
        let door: Vec<_> = past("door").iter().map(|it| (it.at, it.is_first)).collect();
        assert_eq!(door, [(4, true), (1, false), (0, true)]);
        assert_eq!((past("motion").len(), past("meter").len()), (KEPT_OF_A_DEVICE, 4));
    }
}
