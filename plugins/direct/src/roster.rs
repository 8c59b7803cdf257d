//! The devices found so far, each under the id that it was first given.

use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::identity::Clue;

/// The key names the format.
pub const KEY: &str = "roster.v1";
/// A lamp that is off at the wall is not gone. It is forgotten only after both of these.
const MISSES_TO_FORGET: u32 = 3;
const SECONDS_TO_FORGET: i64 = 7 * 24 * 3600;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Roster {
    pub entries: Vec<Entry>,
    /// The user has scanned the whole network, so broadcasting is welcome.
    pub may_broadcast: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    /// What each protocol said of it, the best first.
    reports: Vec<Device>,
    /// When it first went missing, and from how many scans.
    missing: Option<(Timestamp, u32)>,
    /// The id stays reserved, so that the user's edits return with the device and go to no other.
    pub is_forgotten: bool,
}

impl Entry {
    /// The device as the home sees it.
    pub fn device(&self) -> Device {
        let mut device = self.reports.first().cloned().unwrap_or_default();
        device.area = self.reports.iter().find_map(|report| report.area.clone());
        device.details["protocol_id"] = std::mem::replace(&mut device.id, self.id.clone()).into();
        device
    }

    pub fn protocol(&self) -> &str {
        self.reports.first().and_then(|report| report.detail("protocol")).unwrap_or_default()
    }

    pub fn note_present(&mut self) {
        (self.missing, self.is_forgotten) = (None, false);
    }

    pub fn note_missing(&mut self, now: Timestamp) {
        let (since, misses) = self.missing.get_or_insert((now, 0));
        *misses += 1;
        self.is_forgotten =
            *misses >= MISSES_TO_FORGET && now >= since.add_seconds(SECONDS_TO_FORGET);
    }

    fn is_linked(&self, clue: Clue, reports: &[Device]) -> bool {
        self.reports.iter().any(|old| reports.iter().any(|new| clue.links(old, new)))
    }
}

impl Roster {
    pub fn devices(&self) -> Vec<Device> {
        self.entries.iter().filter(|entry| !entry.is_forgotten).map(Entry::device).collect()
    }

    /// Records what a scan found, one group of reports for each device. Gives those devices.
    pub fn admit(&mut self, groups: &[Vec<Device>]) -> Vec<Device> {
        let mut places: Vec<Option<usize>> = vec![None; groups.len()];
        let mut is_taken = vec![false; self.entries.len()];
        for clue in Clue::BETWEEN_SCANS {
            for (group, place) in groups.iter().zip(&mut places).filter(|(_, at)| at.is_none()) {
                let mut entries = self.entries.iter().zip(&is_taken);
                *place = entries.position(|(entry, taken)| !taken && entry.is_linked(clue, group));
                place.iter().for_each(|&place| is_taken[place] = true);
            }
        }
        let mut devices = Vec::new();
        for (group, place) in groups.iter().zip(places) {
            let place = place.unwrap_or_else(|| self.add(&group[0].id));
            let entry = &mut self.entries[place];
            entry.reports.clone_from(group);
            entry.note_present();
            devices.push(entry.device());
        }
        devices
    }

    fn add(&mut self, wanted: &str) -> usize {
        let (mut id, mut number) = (wanted.to_owned(), 1);
        while self.entries.iter().any(|entry| entry.id == id) {
            number += 1;
            id = format!("{wanted}_{number}");
        }
        self.entries.push(Entry { id, reports: Vec::new(), missing: None, is_forgotten: false });
        self.entries.len() - 1
    }
}
