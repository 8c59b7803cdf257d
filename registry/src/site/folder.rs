//! Writing the pages into a folder that may hold other files, none of which is ever touched.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use jarvis_types::text;

use crate::package::sha256;
use crate::{Error, Result, disk};

/// What was written here, as `sha256sum` would list it.
const LEDGER: &str = ".jarvis-site";
const UNFINISHED: &str = ".jarvis-site-unfinished";
const MAX_BYTES: u64 = 256 << 20;

/// Leaves these files in the folder, and deletes those of an earlier run that are not among them.
pub fn update(folder: &Path, files: &BTreeMap<String, String>) -> Result<()> {
    let entry = |name: &str, bytes: &[u8]| format!("{}  {name}\n", sha256(bytes));
    let on_disk = |name: &str| disk::read(&folder.join(name), MAX_BYTES).map(|it| entry(name, &it));
    let exists = |name: &str| folder.join(name).symlink_metadata().is_ok();

    let ledger = exists(LEDGER).then(|| disk::read(&folder.join(LEDGER), MAX_BYTES)).transpose()?;
    let ledger = text::decode(&ledger.unwrap_or_default()).unwrap_or_default();
    let old: BTreeSet<_> = ledger.lines().map(|line| format!("{line}\n")).collect();
    let new: BTreeSet<_> = files.iter().map(|(name, text)| entry(name, text.as_bytes())).collect();
    let is_ours = |name: &str| on_disk(name).is_ok_and(|it| old.contains(&it) || new.contains(&it));
    if let Some(name) = files.keys().find(|name| exists(name) && !is_ours(name)) {
        return Err(Error::Conflict(format!(
            "{} was not written by this command, or has been edited since, so nothing was changed. \
             Move it away, or name another folder with `--out`.",
            folder.join(name).display()
        )));
    }

    let write = |name: &str, text: &str| {
        replace(folder, name, text).map_err(Error::io("write", &folder.join(name)))
    };
    fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
    // With both lists in the ledger, a run that is cut short can be run again.
    write(LEDGER, &old.union(&new).cloned().collect::<String>())?;
    files.iter().try_for_each(|(name, text)| write(name, text))?;
    // A ledger may come from a pull request, so it is believed only about packages' pages.
    let is_page = |name: &&str| name.starts_with("package-") && !name.contains('/');
    let listed = ledger.lines().filter_map(|line| Some(line.split_once("  ")?.1)).filter(is_page);
    for name in listed.filter(|name| !files.contains_key(*name) && is_ours(name)) {
        let path = folder.join(name);
        fs::remove_file(&path).map_err(Error::io("delete", &path))?;
    }
    write(LEDGER, &new.iter().cloned().collect::<String>())
}

/// In one step, never through a link, and readable by a web server.
fn replace(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    let unfinished = folder.join(UNFINISHED);
    match fs::remove_file(&unfinished) {
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => fs::write(&unfinished, text)?,
    }
    fs::rename(unfinished, folder.join(name))
}
