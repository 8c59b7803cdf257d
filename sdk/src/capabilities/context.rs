//! On whose behalf a call is made. Always available, to commands, agents, jobs and drivers.
//!
//! ```
//! use jarvis_sdk::context;
//!
//! # let host = jarvis_sdk::testing::FakeHost::new();
//! # host.set_door("routine");
//! let is_unattended = ["routine", "schedule", "agent"].contains(&&*context::current().door);
//! # assert!(is_unattended);
//! ```

use crate::host;

/// Where a call came from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The way in: `voice`, `terminal`, `api`, `mcp`, `dictation`, `routine`, `plugin`, `schedule`,
    /// `agent`, `host`, or another.
    pub door: String,
    pub room: Option<String>,
    /// Who is asking, where that is known. It grants nothing.
    pub person: Option<String>,
    /// `owner`, `member`, `child` or `guest`, for a request from a phone or a key.
    pub role: Option<String>,
    /// A language tag such as `en`.
    pub language: String,
}

/// A driver that a command sets to work gets that command's origin.
pub fn current() -> Origin {
    host::origin()
}
