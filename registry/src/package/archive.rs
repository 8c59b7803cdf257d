//! A package as one `.tar.gz` file. It is unpacked into memory, never onto disk.

use std::io::{self, Read};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use jarvis_types::text::printable;
use tar::{EntryType, Header};

use super::{Files, Package};
use crate::{Error, Result};

impl Package {
    /// The same files always give the same archive.
    pub fn to_archive(&self) -> Result<Vec<u8>> {
        let pack = || {
            let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
            for (path, bytes) in self.files() {
                let mut header = Header::new_ustar();
                header.set_size(bytes.len() as u64);
                header.set_mode(0o644);
                tar.append_data(&mut header, path, bytes)?;
            }
            tar.into_inner()?.finish()
        };
        pack().map_err(Error::io("pack", Path::new(self.name())))
    }

    pub fn from_archive(archive: &[u8]) -> Result<Self> {
        Self::new(unpack(archive)?, Path::new(""))
    }
}

fn unpack(archive: &[u8]) -> Result<Files> {
    let damaged = |cause: io::Error| {
        Error::Invalid(format!("The archive is damaged: {}.", printable(&cause.to_string())))
    };
    let mut files = Files::default();
    let mut tar = tar::Archive::new(GzDecoder::new(archive));
    // Raw, because the reader would otherwise load long-name entries of any size by itself.
    for entry in tar.entries().map_err(damaged)?.raw(true) {
        let mut entry = entry.map_err(damaged)?;
        let path = printable(&String::from_utf8_lossy(&entry.path_bytes())).into_owned();
        if entry.header().entry_type() != EntryType::Regular {
            return Err(Error::file(path, "a package holds only ordinary files, and no links"));
        }
        // The size is judged by the header, before a byte is inflated.
        files.admit(&path, entry.size())?;
        let mut bytes = Vec::new();
        if entry.read_to_end(&mut bytes).map_err(damaged)? as u64 != entry.size() {
            return Err(damaged(io::ErrorKind::UnexpectedEof.into()));
        }
        files.add(&path, bytes)?;
    }
    Ok(files)
}
