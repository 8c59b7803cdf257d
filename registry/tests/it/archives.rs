use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use jarvis_registry::Package;
use tar::{EntryType, Header};

use crate::support::{assert_refused, command_package, manifest};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Written by hand, since the `tar` crate refuses to write the bad ones.
fn entry(path: &str, kind: EntryType, size: u64, bytes: &[u8]) -> Vec<u8> {
    let mut header = Header::new_gnu();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_cksum();
    let mut entry = [header.as_bytes(), bytes].concat();
    entry.resize(entry.len().next_multiple_of(512), 0);
    entry
}

fn with_manifest(entries: &[u8]) -> jarvis_registry::Result<Package> {
    let manifest = manifest("hello", "1.0.0", "");
    let first =
        entry("plugin.toml", EntryType::Regular, manifest.len() as u64, manifest.as_bytes());
    Package::from_archive(&gzip(&[&first, entries].concat()))
}

#[test]
fn no_path_leaves_the_package() {
    with_manifest(&entry("README.md", EntryType::Regular, 0, b"")).unwrap();
    for path in [
        "../README.md",
        "/README.md",
        "sentences/../../en.toml",
        "sentences/..\\..\\en.toml",
        "sentences/deep/en.toml",
        "sentences/...toml",
        "plugin.cwasm",
    ] {
        assert_refused(with_manifest(&entry(path, EntryType::Regular, 0, b"")), "holds only");
    }
    assert_refused(with_manifest(&entry("PLUGIN.toml", EntryType::Regular, 0, b"")), "two files");
}

#[test]
fn only_ordinary_files_are_unpacked() {
    use EntryType::*;
    for kind in [Symlink, Link, Char, Fifo, Directory, GNULongName, GNUSparse, XHeader] {
        assert_refused(with_manifest(&entry("README.md", kind, 0, b"")), "only ordinary files");
    }
}

#[test]
fn bombs_are_refused_by_their_headers() {
    let huge = entry("plugin.wasm", EntryType::Regular, 1 << 40, b"");
    assert_refused(with_manifest(&huge), "limit of 64 MiB");
    let long_name = entry("././@LongLink", EntryType::GNULongName, 1 << 40, b"");
    assert_refused(with_manifest(&long_name), "only ordinary files");
    let many =
        (0..300).flat_map(|n| entry(&format!("routines/{n}.toml"), EntryType::Regular, 0, b""));
    assert_refused(with_manifest(&many.collect::<Vec<_>>()), "at most 256 files");
}

#[test]
fn any_package_survives_packing() {
    let mut random = fastrand::Rng::with_seed(11);
    let manifest = manifest("hello", "1.0.0", "");
    for _ in 0..50 {
        let mut text = |most| -> String {
            (0..random.usize(1..most)).map(|_| random.alphanumeric()).collect()
        };
        let routines: Vec<_> = (0..text(6).len())
            .map(|n| (format!("routines/{n}{}.toml", text(64)), format!("# {}", text(2000))))
            .collect();
        let mut files = vec![("plugin.toml", manifest.as_bytes())];
        files.extend(routines.iter().map(|(path, text)| (path.as_str(), text.as_bytes())));
        let package = Package::from_files(&files).unwrap();
        let archive = package.to_archive().unwrap();
        let unpacked = Package::from_archive(&archive).unwrap();
        assert!(unpacked.files().eq(package.files()));
        assert_eq!(unpacked.to_archive().unwrap(), archive);
    }
}

#[test]
fn a_mangled_archive_never_passes_for_the_original() {
    let package = command_package("hello", "1.0.0", "greet", "1.0.0");
    let archive = package.to_archive().unwrap();
    let mut tar = Vec::new();
    GzDecoder::new(archive.as_slice()).read_to_end(&mut tar).unwrap();
    let mut random = fastrand::Rng::with_seed(17);
    let mut refused = 0;
    for round in 0..2000 {
        let is_inside = round % 2 == 0;
        let mut bytes = if is_inside { tar.clone() } else { archive.clone() };
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..bytes.len());
            bytes[at] = random.u8(..);
        }
        if random.u8(..5) == 0 {
            bytes.truncate(random.usize(..bytes.len()));
        }
        match Package::from_archive(&if is_inside { gzip(&bytes) } else { bytes }) {
            Ok(found) => {
                assert_eq!(found.digest() == package.digest(), found.files().eq(package.files()));
            }
            Err(_) => refused += 1,
        }
    }
    assert!((1000..2000).contains(&refused), "{refused} refused");
}
