//! A socket in the home that only its user can open, and that carries one JSON value a line.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

const MAX_MESSAGE_BYTES: u64 = 64 << 20;
const ACCEPT_PAUSE: Duration = Duration::from_millis(250);

/// Its file is removed when it is dropped.
pub struct Socket(PathBuf);

impl Socket {
    /// Replaces any socket at `path`, so the caller must hold the lock that goes with it.
    pub fn listen(
        path: PathBuf,
        on_stream: impl Fn(UnixStream) + Send + 'static,
    ) -> io::Result<Self> {
        fs::remove_file(&path).ok();
        let listener = by_short_path(&path, |path| UnixListener::bind(path))?;
        fs::set_permissions(&path, Permissions::from_mode(0o600))?;
        thread::spawn(move || {
            for stream in listener.incoming() {
                // A shortage of descriptors passes, and must not close the socket for good.
                stream.map_or_else(|_| thread::sleep(ACCEPT_PAUSE), &on_stream);
            }
        });
        Ok(Self(path))
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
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

pub fn write(mut to: impl Write, message: &impl Serialize) -> io::Result<()> {
    to.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

pub fn read<T: DeserializeOwned>(from: &mut impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    from.take(MAX_MESSAGE_BYTES).read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
