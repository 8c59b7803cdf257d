//! Work that nobody is waiting for: jobs that come due, ringing, agents and routines.

mod agents;
mod clock;
mod jobs;
mod primer;
mod timetable;
mod workers;

pub(crate) use self::agents::check_schedules;
pub use self::agents::{AgentStatus, Agents};
pub use self::jobs::Jobs;
pub use self::primer::Primer;
pub use self::workers::{Background, Workers};
