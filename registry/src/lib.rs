//! Packages, the set of them that a home has installed, and the git registries they come from.
//!
//! A [`Package`] is a validated set of files in memory. Whatever its source, it enters a home the
//! same way: a [`Plan`] says what would change and what needs consent, and [`Pantry::apply`]
//! commits it by replacing one state file.

mod background;
mod disk;
mod error;
mod git;
mod home;
mod index;
mod install;
mod keys;
mod notes;
mod package;
mod publish;
mod registries;
mod search;
mod site;

pub use background::Background;
pub use error::{Error, ErrorKind, Result};
pub use git::Progress;
pub use home::{Bundle, Damaged, Inspector, Installed, Pantry, Plan, Snapshot, Source, Step};
pub use index::handovers::KeyChange;
pub use index::records::Mark;
pub use index::reviews::{Rating, Review};
pub use install::{LockFile, Offer, Want};
pub use keys::{PublicKey, SigningKey};
pub use notes::{ReleaseNote, parse_changelog, read_changelog};
pub use package::{Package, check_name, parse_manifest, read_manifest};
pub use publish::{Audit, Checked, Registry, Rotation};
pub use registries::RegistryInfo;
pub use search::Hit;
use semver::Version;
pub use site::{Site, markdown};

/// The version that a manifest's `jarvis` requirement is compared with.
pub const HOST_VERSION: Version = Version::new(
    number(env!("CARGO_PKG_VERSION_MAJOR")),
    number(env!("CARGO_PKG_VERSION_MINOR")),
    number(env!("CARGO_PKG_VERSION_PATCH")),
);

/// The newest version of `jarvis:plugin` that this host provides.
pub const WIT_VERSION: Version = Version::new(1, 1, 0);

const fn number(digits: &str) -> u64 {
    match u64::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("cargo gives version parts as numbers"),
    }
}
