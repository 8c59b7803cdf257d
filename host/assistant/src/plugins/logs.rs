//! Each package's log: a file of JSON lines that any process of the home may add to or follow.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jarvis_store::now_ms;
use jarvis_types::text::printable;
use log::Level;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::settings::Settings;

/// A file that has passed this takes the place of the one before it.
const FILE_BYTES: u64 = 256 << 10;
const CURRENT: &str = "log";
const EARLIER: &str = "earlier.log";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LogEntry {
    /// Unix milliseconds.
    pub at: i64,
    /// `error`, `warn`, `info`, `debug` or `trace`.
    pub level: String,
    pub message: String,
}

pub(crate) struct Logs {
    pub(super) folder: PathBuf,
    pub(super) settings: Arc<Settings>,
}

impl Logs {
    /// A plugin's own line, which goes to the host's log too.
    pub fn write(&self, package: &str, level: Level, message: &str) {
        self.keep(package, level, message, level);
    }

    /// An account of a failure, which the host's log shows only with `-v`.
    pub fn write_for_author(&self, package: &str, level: Level, message: &str) {
        self.keep(package, level, message, Level::Info);
    }

    /// Nothing waits for the disk, and a line that cannot be written is lost.
    fn keep(&self, package: &str, level: Level, message: &str, level_in_host: Level) {
        let message = printable(&self.settings.redactor()(message)).into_owned();
        log::log!(target: "plugin", level_in_host, "{package}: {message}");
        let entry = LogEntry { at: now_ms(), level: level.as_str().to_lowercase(), message };
        if let Err(error) = append(&self.path(package, CURRENT), &entry) {
            log::info!("the log of {package} cannot be written: {error}");
        }
    }

    pub(super) fn reader(&self, package: &str) -> LogReader {
        LogReader::new(self.path(package, CURRENT))
    }

    pub(super) fn has(&self, package: &str) -> bool {
        [CURRENT, EARLIER].iter().any(|part| self.path(package, part).exists())
    }

    pub(super) fn delete(&self, package: &str) -> Result<()> {
        for path in [CURRENT, EARLIER].map(|part| self.path(package, part)) {
            if_present(fs::remove_file(&path)).map_err(|error| Error::file(&path, error))?;
        }
        Ok(())
    }

    fn path(&self, package: &str, part: &str) -> PathBuf {
        self.folder.join(format!("{package}.{part}"))
    }
}

fn append(path: &Path, entry: &LogEntry) -> io::Result<()> {
    jarvis_disk::create_folder(jarvis_disk::folder_of(path))?;
    let mut file = File::options().append(true).create(true).mode(0o600).open(path)?;
    // It opens with a line break too, so that a line cut short by a full disk spoils no other.
    file.write_all(format!("\n{}\n", serde_json::to_string(entry)?).as_bytes())?;
    if file.metadata()?.len() > FILE_BYTES {
        file.lock()?;
        // Another writer may have moved it meanwhile.
        if is_at(&file, path) {
            fs::rename(path, path.with_extension(EARLIER))?;
        }
    }
    Ok(())
}

fn is_at(file: &File, path: &Path) -> bool {
    matches!((file.metadata(), fs::metadata(path)), (Ok(one), Ok(other)) if one.ino() == other.ino())
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// Gives each entry of a log once, oldest first.
pub struct LogReader {
    path: PathBuf,
    /// The two files as they last were, each read up to some point.
    open: Vec<File>,
    unfinished_line: Vec<u8>,
}

impl LogReader {
    fn new(path: PathBuf) -> Self {
        Self { path, open: Vec::new(), unfinished_line: Vec::new() }
    }

    /// What has been written since the last call.
    pub fn read(&mut self) -> Result<Vec<LogEntry>> {
        self.take_in().map_err(|error| Error::file(&self.path, error))?;
        let whole = self.unfinished_line.iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
        let bytes: Vec<u8> = self.unfinished_line.drain(..whole).collect();
        let lines = bytes.split(|&byte| byte == b'\n');
        Ok(lines.filter_map(|line| serde_json::from_slice(line).ok()).collect())
    }

    fn take_in(&mut self) -> io::Result<()> {
        for path in [self.path.with_extension(EARLIER), self.path.clone()] {
            if !self.open.iter().any(|file| is_at(file, &path)) {
                self.open.extend(if_present(File::open(path))?);
            }
        }
        for file in &mut self.open {
            file.read_to_end(&mut self.unfinished_line)?;
        }
        self.open.drain(..self.open.len().saturating_sub(2));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_stays_small_and_its_follower_misses_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("logs/buses.log");
        let (mut follower, mut followed) = (LogReader::new(path.clone()), Vec::new());
        for at in 0..2000 {
            let entry = LogEntry { at, level: "info".to_owned(), message: "x".repeat(1000) };
            append(&path, &entry).unwrap();
            if at % 200 == 199 {
                followed.extend(follower.read().unwrap().iter().map(|entry| entry.at));
            }
        }
        assert_eq!(followed, Vec::from_iter(0..2000));
        let kept = LogReader::new(path).read().unwrap();
        assert!((250..520).contains(&kept.len()), "{}", kept.len());
        assert_eq!(kept.last().unwrap().at, 1999);
    }

    #[test]
    fn a_line_that_was_cut_short_spoils_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("buses.log");
        fs::write(&path, r#"{"at": 1, "lev"#).unwrap();
        let entry = LogEntry { at: 2, level: "warn".to_owned(), message: "Late.".to_owned() };
        append(&path, &entry).unwrap();
        assert_eq!(LogReader::new(path).read().unwrap(), [entry]);
    }
}
