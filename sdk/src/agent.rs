//! Work that nobody asked for just now.

use std::time::Duration;

use crate::{Job, Result};

/// Background work, run as the manifest's `[[agents]]` entry of the same name says.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// struct BinDay;
///
/// impl Agent for BinDay {
///     const NAME: &str = "bin-day";
///
///     fn run() -> Result<Report> {
///         if clock::today()?.weekday() == Weekday::Monday {
///             alerts::raise(&Alert::new("bins", "The bins go out tonight."))?;
///         }
///         Ok(Report::context("The bins go out on Mondays."))
///     }
/// }
///
/// export!(agents: [BinDay]);
/// ```
pub trait Agent {
    const NAME: &'static str;

    fn run() -> Result<Report>;
}

/// What an [`Agent`] found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    pub context: Option<String>,
}

impl Report {
    /// Facts for the language model, replacing those of this agent's last run.
    pub fn context(facts: impl Into<String>) -> Self {
        Self { context: Some(facts.into()) }
    }
}

/// An agent without its type.
pub struct AgentEntry {
    pub name: &'static str,
    pub run: fn() -> Result<Report>,
}

impl AgentEntry {
    pub const fn of<A: Agent>() -> Self {
        Self { name: A::NAME, run: A::run }
    }
}

/// Tries the settings that a person has just saved. A device manager needs none: it is scanned.
pub trait Setup {
    /// Says what it found, such as "The feed has 20 headlines."
    fn check() -> Result<String>;
}

/// Set-up and wake-ups, for any kind of plugin. [`schedule`](crate::schedule) has an example.
#[allow(unused_variables)]
pub trait Lifecycle {
    /// Runs before the first other call in a home, and again after an update or a failure. In a
    /// plugin that gives [`values`](crate::values), it runs as soon as the package is installed and
    /// has its required settings, and again when a setting is changed.
    fn initialize() -> Result<()> {
        Ok(())
    }

    /// A job has come due. `late` is large when the host was not running at the time.
    fn due(job: Job, late: Duration) -> Result<()> {
        Ok(())
    }
}
