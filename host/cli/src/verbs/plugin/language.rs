//! The languages that `jarvis plugin` builds, and which of them a folder holds.

use std::path::Path;
use std::{fmt, fs};

use clap::ValueEnum;
use jarvis_builder::KIT;
use jarvis_types::text;

pub const DRIVERS_ARE_IN_RUST: &str = "Device protocols and managers are written in Rust. \
    The SDKs for TypeScript and Python make commands and agents.";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Rust,
    #[value(alias = "ts")]
    Typescript,
    #[value(alias = "py")]
    Python,
}

impl Language {
    pub fn of(folder: &Path) -> Option<Self> {
        if folder.join("Cargo.toml").is_file() {
            Some(Self::Rust)
        } else if folder.join("app.py").is_file() {
            Some(Self::Python)
        } else {
            // Other TypeScript is for its author's own tools.
            names_the_sdk(&folder.join("tsconfig.json")).then_some(Self::Typescript)
        }
    }
}

/// As `--language` takes it, which is also its folder's name in `sdk/` and `examples/`.
impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.to_possible_value().unwrap_or_default().get_name())
    }
}

/// Whether a project's file refers to the copy of the SDK that a build writes.
pub fn names_the_sdk(file: &Path) -> bool {
    let saved = fs::read(file).unwrap_or_default();
    text::decode(&saved).is_ok_and(|text| text.contains(&format!("{KIT}/sdk")))
}
