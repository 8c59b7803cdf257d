//! Actions that were acknowledged before they had ended, and telling people of those that failed.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use jarvis_store::{HOST, now_ms};
use jarvis_types::{Alert, Door, Origin, lock};

use super::household::Household;
use crate::plugins::Plugins;
use crate::wording::{self, say};

const ALERT_LIFE_MS: i64 = 3_600_000;
const DEVICES_NAMED: usize = 3;

/// For each device whose last action is underway, who asked for it.
#[derive(Default)]
pub(crate) struct Underway(Mutex<HashMap<String, Origin>>);

impl Underway {
    pub(super) fn begin(&self, device: &str, origin: &Origin) {
        lock(&self.0).insert(device.to_owned(), origin.clone());
    }

    pub(super) fn end(&self, device: &str) -> Option<Origin> {
        lock(&self.0).remove(device)
    }
}

/// Raises one alert for each cause and room. Each failure is a device's id, why, and who asked.
pub(super) fn report(
    plugins: &Plugins,
    household: &Household,
    failures: impl Iterator<Item = (String, String, Origin)>,
) {
    let mut groups = BTreeMap::new();
    for (id, cause, origin) in failures {
        let name = household.device(&id).map_or(&id, |device| &device.name).clone();
        let key = (cause, origin.room.clone(), is_attended(origin.door));
        groups.entry(key).or_insert((id, origin.language, Vec::new())).2.push(name);
    }
    for ((cause, room, is_attended), (first, language, names)) in groups {
        let devices = match names.len() {
            ..=DEVICES_NAMED => {
                let named = names.iter().map(|name| say!(&language, "the-device", name = name));
                wording::list(&language, named)
            }
            count => say!(&language, "many-devices", count = count),
        };
        let alert = Alert {
            id: format!("device:{first}"),
            message: say!(&language, "failed-after-all", devices = devices, cause = cause),
            // What failed in the night is shown, and not spoken.
            priority: if is_attended { "normal" } else { "low" }.to_owned(),
            room,
            expires: Some(now_ms() + ALERT_LIFE_MS),
            person: None,
            buttons: Vec::new(),
        };
        // An alert that only repeats itself is not announced, and each failure must be.
        let withdrawn = plugins.alerts.withdraw(HOST, &alert.id);
        let raised = withdrawn.and_then(|()| plugins.alerts.raise(HOST, alert));
        raised.unwrap_or_else(|error| log::warn!("{error}"));
    }
}

/// Whether a person is waiting for the reply.
pub(super) fn is_attended(door: Door) -> bool {
    !matches!(door, Door::Schedule | Door::Routine | Door::Agent | Door::Host)
}
