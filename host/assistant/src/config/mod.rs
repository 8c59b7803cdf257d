//! `config.toml`. Every key is optional.

mod alerts;
mod dictation;
mod edit;
mod listening;
mod root;
mod satellites;

pub(crate) use self::alerts::Priority;
pub use self::dictation::Insertion;
pub(crate) use self::edit::as_written;
pub use self::listening::{Endpoint, SatelliteConfig};
pub use self::root::{Config, LANGUAGES};
pub(crate) use self::root::{ModelChoices, Provider};
pub use self::satellites::Protocol;
