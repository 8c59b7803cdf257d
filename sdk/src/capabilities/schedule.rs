//! Wake-ups that survive a restart. Needs `schedule = true`.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! /// Times the tea.
//! #[derive(Arguments)]
//! struct SteepTea;
//!
//! impl Command for SteepTea {
//!     fn run(self, request: &Request) -> Result<Response> {
//!         schedule::set(&Job::new("tea", clock::now().add_seconds(240)).in_room(request.room.clone()))?;
//!         Ok(Response::done("Four minutes."))
//!     }
//! }
//!
//! impl Lifecycle for SteepTea {
//!     fn due(job: Job, _late: Duration) -> Result<()> {
//!         speech::say("The tea is ready.", job.room.as_deref())
//!     }
//! }
//!
//! export!(commands: [SteepTea], lifecycle: SteepTea);
//!
//! let host = jarvis_sdk::testing::FakeHost::new();
//! host.run::<SteepTea>(json!({}))?;
//! host.advance(Duration::from_secs(240));
//! host.run_due::<SteepTea>()?;
//! assert_eq!(host.spoken()[0].0, "The tea is ready.");
//! # Ok::<(), Error>(())
//! ```

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Result, Timestamp, Value, host, storage};

/// A wake-up. It comes back through [`Lifecycle::due`](crate::Lifecycle::due).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// Chosen by the plugin, and private to it.
    pub id: String,
    pub at: Timestamp,
    /// The room in which `due` speaks and acts.
    pub room: Option<String>,
    pub payload: Value,
}

impl Job {
    pub fn new(id: impl Into<String>, at: Timestamp) -> Self {
        Self { id: id.into(), at, room: None, payload: Value::Null }
    }

    #[must_use]
    pub fn in_room(self, room: Option<String>) -> Self {
        Self { room, ..self }
    }

    #[must_use]
    pub fn with_payload(self, payload: impl Into<Value>) -> Self {
        Self { payload: payload.into(), ..self }
    }

    pub fn payload<T: DeserializeOwned>(&self) -> Result<T> {
        Ok(T::deserialize(&self.payload)?)
    }
}

/// Replaces any job with the same id.
pub fn set(job: &Job) -> Result<()> {
    host::set_job(job)
}

/// Says whether there was such a job.
pub fn cancel(id: &str) -> Result<bool> {
    host::cancel_job(id)
}

/// The package's jobs, soonest first.
pub fn pending() -> Result<Vec<Job>> {
    host::pending_jobs()
}

/// Changes a stored value as [`storage::update`] does, and makes the package's jobs exactly those
/// that `jobs` derives from it. Needs `storage = true` as well.
///
/// The value and the jobs change together or not at all. A job may still come due twice, or just
/// after a change, so check it against the stored value.
pub fn update<T, R>(
    key: &str,
    change: impl FnMut(&mut T) -> Result<R>,
    jobs: impl Fn(&T) -> Vec<Job>,
) -> Result<R>
where
    T: Serialize + DeserializeOwned + Default,
{
    storage::update_by(key, change, |old, new, value| host::commit(key, old, new, &jobs(value)))
}
