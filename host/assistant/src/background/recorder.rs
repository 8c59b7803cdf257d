//! Feeds the history of states, and has it written now and then.

use std::sync::{Arc, Mutex};

use jarvis_store::now_ms;
use jarvis_types::lock;

use crate::devices::{Devices, Household};
use crate::error::Result;
use crate::events::Event;
use crate::home::Home;

const BATCH_MS: i64 = 10_000;
const PRUNING_MS: i64 = 3_600_000;
/// With this long between ticks, the machine has been asleep.
const BREAK_MS: i64 = 60_000;

#[derive(Default)]
pub(super) struct Recorder {
    recording: Option<Arc<Recording>>,
    ticked: i64,
    written: i64,
    pruned: i64,
}

struct Recording {
    home: Arc<Home>,
    /// As at the last batch. A subscriber must not wait for a newer one.
    household: Mutex<Arc<Household>>,
}

impl Recorder {
    pub fn tick(&mut self, home: &Arc<Home>, devices: &Devices) -> Result<()> {
        let now = now_ms();
        if (now - self.pruned).abs() >= PRUNING_MS {
            home.store.forget_states_before(home.config.history.oldest_kept())?;
            self.pruned = now;
        }
        if home.config.history.keep_days == 0 {
            return Ok(());
        }
        if (now - self.ticked).abs() >= BREAK_MS {
            home.states.resume(now)?;
        }
        self.ticked = now;
        let recording = self.recording.get_or_insert_with(|| Recording::start(home));
        if (now - self.written).abs() >= BATCH_MS {
            self.written = now;
            // What a lost batch held is a break in the watch.
            home.states.write().inspect_err(|_| self.ticked = 0)?;
            let household = devices.household()?;
            *lock(&recording.household) = household;
        }
        Ok(())
    }
}

impl Recording {
    fn start(home: &Arc<Home>) -> Arc<Self> {
        let recording = Arc::new(Self { home: home.clone(), household: Mutex::default() });
        let own = Arc::downgrade(&recording);
        home.events.subscribe(move |event| {
            if let (Event::DeviceState { device, state }, Some(own)) = (event, own.upgrade()) {
                let is_button =
                    lock(&own.household).device(device).is_some_and(|it| it.domain == "event");
                own.home.states.note(device, state, now_ms(), is_button);
            }
        });
        recording
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.home.states.write().unwrap_or_else(|error| log::warn!("{error}"));
    }
}
