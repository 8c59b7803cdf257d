//! Compiled components on disk.
//!
//! Loading one runs native code, so a file is used only if this user wrote it, nobody else could
//! have, and it is whole.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use wasmtime::Engine;
use wasmtime::component::Component;

/// Part of each file's name. A file is wasmtime's image followed by its CRC-32.
const FORMAT: u32 = 1;
const EXTENSION: &str = "cwasm";
const KEPT_UNUSED: Duration = Duration::from_secs(3600);

pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub fn new(cache_dir: &Path) -> Self {
        Self { folder: cache_dir.join("compiled") }
    }

    fn path(&self, engine: &Engine, digest: &str) -> PathBuf {
        let mut compatibility = DefaultHasher::new();
        (FORMAT, engine.precompile_compatibility_hash()).hash(&mut compatibility);
        let name = crate::digest(digest.as_bytes());
        self.folder.join(format!("{name}-{:016x}.{EXTENSION}", compatibility.finish()))
    }

    pub fn load(&self, engine: &Engine, digest: &str) -> Option<Component> {
        let path = self.path(engine, digest);
        let mut file = File::open(&path).ok()?;
        if !is_private(&fs::metadata(&self.folder).ok()?) || !is_private(&file.metadata().ok()?) {
            return None;
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).ok()?;
        let (image, checksum) = bytes.split_last_chunk()?;
        if crc32fast::hash(image) != u32::from_le_bytes(*checksum) {
            log::debug!("{} is damaged, and will be compiled again", path.display());
            return None;
        }
        // SAFETY: the checks above show that these are the bytes that `store` wrote, and `store`
        // replaces a file without changing it. Mapping fails where the mount forbids execution.
        unsafe {
            Component::deserialize_file(engine, &path)
                .or_else(|_| Component::deserialize(engine, image))
                .ok()
        }
    }

    pub fn store(&self, component: &Component, digest: &str) -> io::Result<()> {
        let mut image = component.serialize().map_err(io::Error::other)?;
        jarvis_disk::create_folder(&self.folder)?;
        if !is_private(&fs::metadata(&self.folder)?) {
            fs::set_permissions(&self.folder, fs::Permissions::from_mode(0o700))?;
        }
        image.extend(crc32fast::hash(&image).to_le_bytes());
        jarvis_disk::replace(&self.path(component.engine(), digest), &image)
    }

    pub fn prune<'a>(&self, engine: &Engine, in_use: impl Iterator<Item = &'a str>) {
        let kept: HashSet<_> = in_use.map(|digest| self.path(engine, digest)).collect();
        for path in fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|e| e.path()) {
            if path.extension().is_some_and(|extension| extension == EXTENSION)
                && !kept.contains(&path)
                && age(&path).is_none_or(|age| age > KEPT_UNUSED)
                && let Err(error) = fs::remove_file(&path)
            {
                log::debug!("cannot remove {}: {error}", path.display());
            }
        }
    }
}

fn age(path: &Path) -> Option<Duration> {
    fs::metadata(path).ok()?.modified().ok()?.elapsed().ok()
}

fn is_private(metadata: &Metadata) -> bool {
    // SAFETY: `geteuid` takes nothing and cannot fail.
    let user = unsafe { libc::geteuid() };
    metadata.uid() == user && metadata.mode() & 0o022 == 0
}
