//! Writing files and folders so that a kill or a power cut leaves the old or the new.
//!
//! Each is written under another name, flushed, and renamed; then its folder is flushed. Its writer
//! keeps it locked meanwhile, so one that is not locked was abandoned, and the next writer in that
//! folder deletes it. Only their owner can read what is made here.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempDir};

/// How the name of whatever is still being written begins.
const UNFINISHED: &str = ".unfinished-";

/// Makes a folder and those above it, if need be.
pub fn create_folder(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let parent = folder_of(path);
    if !parent.exists() && parent != path {
        create_folder(parent)?;
    }
    DirBuilder::new().recursive(true).mode(0o700).create(path)?;
    flush(parent)
}

/// The file changes whole or not at all, and is on disk on return.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    unfinished_file(folder_of(path), bytes)?.persist(path)?;
    flush(folder_of(path))
}

/// Like [`replace`], for a file that is the user's. It keeps its permissions, and one that links
/// into someone's dotfiles stays a link.
pub fn rewrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    create_folder(folder_of(&path))?;
    let file = unfinished_file(folder_of(&path), bytes)?;
    if let Ok(old) = fs::metadata(&path) {
        // Some filesystems have no permissions.
        file.as_file().set_permissions(old.permissions()).ok();
    }
    file.persist(&path)?;
    flush(folder_of(&path))
}

/// Like [`replace`], but an existing file stays as it is.
pub fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match unfinished_file(folder_of(path), bytes)?.persist_noclobber(path) {
        Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => Err(failed.error),
        _ => flush(folder_of(path)),
    }
}

/// A folder that is being filled. Unless it is finished, it is deleted.
pub struct DraftFolder {
    folder: TempDir,
    _lock: File,
}

impl DraftFolder {
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        create_folder(parent)?;
        clear_abandoned(parent);
        let private = Permissions::from_mode(0o700);
        loop {
            let folder = Builder::new()
                .prefix(UNFINISHED)
                .permissions(private.clone())
                .tempdir_in(parent)?;
            match File::open(folder.path()) {
                Ok(lock) if hold(&lock, folder.path()) => return Ok(Self { folder, _lock: lock }),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Puts all that it holds on disk, and gives it a name that nothing has yet.
    pub fn finish(mut self, path: &Path) -> io::Result<()> {
        flush_tree(self.path())?;
        fs::rename(self.path(), path)?;
        self.folder.disable_cleanup(true);
        flush(folder_of(path))
    }
}

/// Deletes what killed writers left in a folder. A failure only costs disk space.
pub fn clear_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(UNFINISHED)
            && entry.file_type().is_ok_and(|kind| kind.is_file() || kind.is_dir())
            && let Ok(lock) = File::open(entry.path())
            && lock.try_lock().is_ok()
        {
            fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path())).ok();
        }
    }
}

/// Puts a file's contents on disk, or the names in a folder.
pub fn flush(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

/// Fails unless a file of this size could be written in the folder.
pub fn check_room(folder: &Path, bytes: usize) -> io::Result<()> {
    unfinished_file(folder, &vec![1; bytes]).map(drop)
}

/// Whether freeing some space is the cure.
pub fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
}

/// The folder that holds a file, which for a bare name is the current one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unfinished_file(folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    clear_abandoned(folder);
    loop {
        let file = Builder::new().prefix(UNFINISHED).tempfile_in(folder)?;
        if hold(file.as_file(), file.path()) {
            file.as_file().write_all(bytes)?;
            file.as_file().sync_all()?;
            return Ok(file);
        }
    }
}

/// False if another writer took it for abandoned before it could be locked. Where there are no
/// locks, nobody can do that.
fn hold(file: &File, path: &Path) -> bool {
    file.lock().is_err() || path.exists()
}

fn flush_tree(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        match entry.file_type()? {
            kind if kind.is_dir() => flush_tree(&entry.path())?,
            kind if kind.is_file() => flush(&entry.path())?,
            _ => {}
        }
    }
    flush(folder)
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn a_writer_clears_what_was_abandoned_and_nothing_that_is_in_hand() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        let draft = DraftFolder::new_in(folder.path()).unwrap();
        fs::write(draft.path().join("page"), "kept").unwrap();
        fs::write(at(".unfinished-file"), "").unwrap();
        fs::create_dir_all(at(".unfinished-folder/inner")).unwrap();

        replace(&at("note"), b"first").unwrap();
        create(&at("note"), b"second").unwrap();
        draft.finish(&at("book")).unwrap();
        assert_eq!(fs::read(at("note")).unwrap(), b"first");
        assert_eq!(fs::read(at("book/page")).unwrap(), b"kept");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_users_file_keeps_its_link_and_its_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        rewrite(&link, b"new").unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn writers_in_one_folder_do_not_trip_each_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("note");
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..25).for_each(|_| replace(&path, b"whole").unwrap()));
            }
        });
        assert_eq!(fs::read(&path).unwrap(), b"whole");
    }
}
