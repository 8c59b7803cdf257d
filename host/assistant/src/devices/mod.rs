//! The home's devices: what managers report, what the user has changed, and how they are driven.

mod drive;
mod home_file;
mod household;
mod scan;
mod watch;

pub use household::Household;
pub use scan::ScanReport;
pub(crate) use watch::DriverWatch;
