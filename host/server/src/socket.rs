//! A socket in the home that only its user can open.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::path::{Path, PathBuf};

/// The socket's file is removed when this is dropped.
pub struct SocketFile(PathBuf);

impl Drop for SocketFile {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}

/// Replaces any socket at `path`, so the caller must hold the lock that goes with it.
pub fn listen(path: PathBuf) -> io::Result<(UnixListener, SocketFile)> {
    fs::remove_file(&path).ok();
    let listener = by_short_path(&path, |path| UnixListener::bind(path))?;
    fs::set_permissions(&path, Permissions::from_mode(0o600))?;
    Ok((listener, SocketFile(path)))
}

pub fn connect(path: &Path) -> io::Result<UnixStream> {
    by_short_path(path, |path| UnixStream::connect(path))
}

/// A socket's path may be only about 100 bytes long. On Linux an open folder has a short one.
fn by_short_path<T>(path: &Path, work: impl Fn(&Path) -> io::Result<T>) -> io::Result<T> {
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name))
            if cfg!(target_os = "linux") && SocketAddr::from_pathname(path).is_err() =>
        {
            let folder = File::open(folder)?;
            work(&Path::new(&format!("/proc/self/fd/{}", folder.as_raw_fd())).join(name))
        }
        _ => work(path),
    }
}
