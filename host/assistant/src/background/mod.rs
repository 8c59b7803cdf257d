//! Work that nobody is waiting for: jobs that come due, ringing, agents, routines and triggers.

mod agents;
mod causes;
mod clock;
mod jobs;
mod primer;
mod recorder;
mod subscriptions;
mod timetable;
mod triggers;
mod tripwire;
mod unattended;
mod watchlist;
mod workers;

pub(crate) use self::agents::check_schedules;
pub use self::agents::{AgentStatus, Agents};
pub use self::jobs::Jobs;
pub use self::primer::Primer;
pub use self::workers::{Background, Workers};
