//! Where a home keeps its files.

use std::path::{Path, PathBuf};
use std::{env, fs};

use jarvis_models::Models;

use crate::{Error, Result};

#[derive(Debug, Clone)]
pub struct Paths {
    pub home: PathBuf,
}

impl Paths {
    /// `JARVIS_HOME`, or else the platform's data folder.
    pub fn discover() -> Result<Self> {
        let chosen = env::var_os("JARVIS_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        let usual =
            || Some(directories::ProjectDirs::from("", "", "jarvis")?.data_dir().to_owned());
        let home = chosen.or_else(usual).ok_or_else(|| {
            Error::Invalid("This user has no home folder. Set JARVIS_HOME to a folder.".to_owned())
        })?;
        if home.exists() && !home.is_dir() {
            return Err(Error::file(&home, "this is not a folder. Set JARVIS_HOME to one."));
        }
        Ok(Self { home })
    }

    /// Whether the folder already holds a home.
    pub fn is_in_use(&self) -> bool {
        self.home.join(jarvis_store::DATABASE_FILE).exists()
    }

    pub fn config(&self) -> PathBuf {
        in_any_case(&self.home, "config.toml")
    }

    /// The user's own sentences.
    pub fn phrases(&self) -> PathBuf {
        in_any_case(&self.home, "phrases.toml")
    }

    /// The user's own routines.
    pub fn routines(&self) -> PathBuf {
        in_any_case(&self.home, "routines")
    }

    /// Words and replacements for dictation and transcription.
    pub fn vocabulary(&self) -> PathBuf {
        in_any_case(&self.home, "vocabulary.txt")
    }

    pub fn packages(&self) -> PathBuf {
        self.home.join("packages")
    }

    /// Holds nothing that cannot be made again.
    pub fn cache(&self) -> PathBuf {
        self.home.join("cache")
    }

    pub fn models(&self) -> Models {
        Models::from_env(self.home.join("models"))
    }
}

fn in_any_case(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .find(|entry| entry.file_name().eq_ignore_ascii_case(name))
        .map_or(exact, |entry| entry.path())
}
