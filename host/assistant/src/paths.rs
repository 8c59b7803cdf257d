//! Where a home keeps its files.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use std::{env, fs};

use jarvis_types::lock;

use crate::error::{Error, Result};
use crate::files;

pub(crate) const PHRASES: &str = "phrases.toml";
pub(crate) const ROUTINES: &str = "routines";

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
        self.as_saved("config.toml")
    }

    /// The user's own sentences.
    pub fn phrases(&self) -> PathBuf {
        self.as_saved(PHRASES)
    }

    /// The user's own routines.
    pub fn routines(&self) -> PathBuf {
        self.as_saved(ROUTINES)
    }

    /// Words and replacements for dictation and transcription.
    pub fn vocabulary(&self) -> PathBuf {
        self.as_saved("vocabulary.txt")
    }

    pub fn packages(&self) -> PathBuf {
        self.home.join("packages")
    }

    /// Holds nothing that cannot be made again.
    pub fn cache(&self) -> PathBuf {
        self.home.join("cache")
    }

    /// Hidden, so that no backup holds it.
    pub(crate) fn plugin_logs(&self) -> PathBuf {
        self.home.join(".logs")
    }

    /// Where the running host takes the other verbs' requests.
    pub fn socket(&self) -> PathBuf {
        self.home.join(".api.sock")
    }

    /// Every running host holds a share of this lock.
    pub(crate) fn host_lock(&self) -> PathBuf {
        self.home.join(".host.lock")
    }

    /// Whether some process is running this home's jobs on time.
    pub fn is_host_running(&self) -> bool {
        File::open(self.host_lock()).is_ok_and(|file| file.try_lock().is_err())
    }

    /// The file of this name, or else one that an editor or a file system has renamed.
    pub(crate) fn existing(&self, name: &str) -> Option<PathBuf> {
        let files = listing(&self.home);
        let found = files.iter().filter(|(intended, _)| intended == name).map(|(_, path)| path);
        found.min_by_key(|path| (!path.ends_with(name), path.as_os_str().len(), *path)).cloned()
    }

    fn as_saved(&self, name: &str) -> PathBuf {
        self.existing(name).unwrap_or_else(|| self.home.join(name))
    }
}

type Listing = Arc<[(String, PathBuf)]>;

/// Each file with its intended name. Every turn asks, so it is kept until the folder changes.
fn listing(folder: &Path) -> Listing {
    static KEPT: Mutex<Option<(PathBuf, SystemTime, Listing)>> = Mutex::new(None);
    let changed = fs::metadata(folder).and_then(|metadata| metadata.modified()).ok();
    let mut kept = lock(&KEPT);
    if let Some((listed, at, files)) = &*kept
        && (listed.as_path(), Some(*at)) == (folder, changed)
    {
        return files.clone();
    }
    let settled = changed.filter(is_settled);
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let files: Listing = paths.map(|path| (files::intended_name(&path), path)).collect();
    *kept = settled.map(|at| (folder.to_owned(), at, files.clone()));
    files
}

/// Within one tick of the file system's clock, a second change would leave the same time.
fn is_settled(changed: &SystemTime) -> bool {
    let is_coarse = changed.duration_since(UNIX_EPOCH).is_ok_and(|at| at.subsec_nanos() == 0);
    let tick = Duration::from_millis(if is_coarse { 2_000 } else { 100 });
    changed.elapsed().is_ok_and(|age| age > tick)
}
