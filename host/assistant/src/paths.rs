//! Where a home keeps its files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};
use std::{env, fs};

use jarvis_models::Models;

use crate::{Error, Result, files};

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
        as_saved(&self.home, "config.toml")
    }

    /// The user's own sentences.
    pub fn phrases(&self) -> PathBuf {
        as_saved(&self.home, "phrases.toml")
    }

    /// The user's own routines.
    pub fn routines(&self) -> PathBuf {
        as_saved(&self.home, "routines")
    }

    /// Words and replacements for dictation and transcription.
    pub fn vocabulary(&self) -> PathBuf {
        as_saved(&self.home, "vocabulary.txt")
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

/// The file of this name, or else one that an editor or a file system has renamed.
fn as_saved(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let files = listing(folder);
    let found = files.iter().filter(|(intended, _)| intended == name).map(|(_, path)| path);
    found.min_by_key(|path| (path.as_os_str().len(), *path)).cloned().unwrap_or(exact)
}

type Listing = Arc<[(String, PathBuf)]>;

/// Each file with its intended name. Every turn asks, so it is kept until the folder changes.
fn listing(folder: &Path) -> Listing {
    /// Within one tick of the file system's clock, a second change would leave the same time.
    const TICK: Duration = Duration::from_millis(100);
    static KEPT: Mutex<Option<(PathBuf, SystemTime, Listing)>> = Mutex::new(None);
    let changed = fs::metadata(folder).and_then(|metadata| metadata.modified()).ok();
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((listed, at, files)) = &*kept
        && (listed.as_path(), Some(*at)) == (folder, changed)
    {
        return files.clone();
    }
    let settled = changed.filter(|at| at.elapsed().is_ok_and(|age| age > TICK));
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let files: Listing = paths.map(|path| (files::intended_name(&path), path)).collect();
    *kept = settled.map(|at| (folder.to_owned(), at, files.clone()));
    files
}
