//! Manifests, changelogs, packages and their archives.

#[allow(dead_code)]
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use jarvis_fuzz::{check, check_text, project_files, read_file};
use jarvis_registry::{Package, PublicKey, Want, check_name, parse_changelog, parse_manifest};
use jarvis_types::Manifest;

const MANIFEST: &str = "[package]\nname = 'hello'\nversion = '1.0.0'\ndescription = 'Greets.'\n\
    kinds = ['command']\n";
const COMMANDS: &str =
    r#"[{"name": "greet", "parameters": [{"name": "how", "type": "choice", "choices": ["a"]}]}]"#;
/// An empty module, and then one import.
const COMPONENT: &[u8] = b"\0asm\x0D\0\x01\0\x01\x08\0asm\x01\0\0\0\
    \x0A\x1C\x01\0\x17jarvis:plugin/log@1.0.0\x05\0";
const FILES: [(&str, &[u8]); 4] = [
    ("plugin.toml", MANIFEST.as_bytes()),
    ("commands.json", COMMANDS.as_bytes()),
    ("plugin.wasm", COMPONENT),
    ("sentences/en.toml", b"[greet]\nexamples = ['say [hi](how)']\n"),
];

#[test]
fn fuzz_manifests() {
    let seeds = ["plugins/*/plugin.toml", "tests/plugins/*/plugin.toml"].map(project_files);
    check(seeds.concat(), |input| {
        let Some(manifest) = read_file(input, parse_manifest, Manifest::clone) else {
            return false;
        };
        assert!(check_name(&manifest.package.name).is_ok() && manifest.check_permissions().is_ok());
        for setting in &manifest.settings {
            let Some(default) = &setting.default else { continue };
            let normal = setting.normalize(default).unwrap();
            assert_eq!(setting.normalize(&normal), Ok(normal));
        }
        assert_eq!(parse_manifest(toml::to_string(&manifest).unwrap().as_bytes()), Ok(manifest));
        true
    });
}

#[test]
fn fuzz_changelogs() {
    let seeds = [
        "# Changes\n## [Unreleased]\n## [1.1.0] - 2026-01-05\n### Added\n- Trams\n\n```\n# 2.0\n```\n\
         ## v1.0 (é)\nBuses\n\n<!-- end -->\n[1.1.0]: https://example.com\n",
        "**1.1.0-rc.1**\nTrams\n\n1.0.0 / 5.1.2026\n===\n* Buses\n",
    ];
    check(seeds, |input| {
        let Some(notes) = read_file(input, parse_changelog, Vec::clone) else { return false };
        assert!(notes.is_sorted_by(|a, b| a.version > b.version));
        for note in &notes {
            let mut lines = note.text.split('\n').chain([&*note.subtitle]);
            assert!(!note.text.is_empty() && lines.all(|line| !line.contains(char::is_control)));
        }
        !notes.is_empty()
    });
}

/// No path can leave the package's folder, and packing loses nothing.
fn check_package(package: &Package) {
    for (path, _) in package.files() {
        let is_plain = |part: &str| {
            part.starts_with(|first| first != '.')
                && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        };
        assert!(path.split('/').all(is_plain), "{path}");
    }
    assert!(package.examples().iter().all(|example| !example.contains('[')));
    let again = Package::from_archive(&package.to_archive().unwrap()).unwrap();
    assert!(again.files().eq(package.files()) && again.digest() == package.digest());
}

/// The input is each file's path and contents, with a byte between them that text never has.
#[test]
fn fuzz_packages() {
    let seed = FILES.map(|(path, bytes)| [path.as_bytes(), bytes]).concat().join(&0xFF);
    check([seed], |input| {
        let parts: Vec<&[u8]> = input.split(|byte| *byte == 0xFF).collect();
        let pairs = parts.as_chunks().0.iter();
        let files = pairs.filter_map(|[path, bytes]| Some((str::from_utf8(path).ok()?, *bytes)));
        Package::from_files(&files.collect::<Vec<_>>()).inspect(check_package).is_ok()
    });
}

/// The input is a tar file. Its checksums are put right, or no changed header would be read.
#[test]
fn fuzz_archives() {
    let mut tar = tar::Builder::new(Vec::new());
    for (path, bytes) in FILES {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, path, bytes).unwrap();
    }
    check([tar.into_inner().unwrap()], |input| {
        let mut gzip = GzEncoder::new(Vec::new(), Compression::none());
        for block in input.chunks(512) {
            let mut header = tar::Header::new_old();
            header.as_mut_bytes()[..block.len()].copy_from_slice(block);
            if header.as_ustar().is_some() || header.as_gnu().is_some() {
                header.set_cksum();
            }
            gzip.write_all(&header.as_bytes()[..block.len()]).unwrap();
        }
        Package::from_archive(&gzip.finish().unwrap()).inspect(check_package).is_ok()
    });
}

#[test]
fn fuzz_package_names() {
    let key = format!("ed25519:{}", "3b".repeat(32));
    check_text(["Jokes@v1.2.0-beta.1", "bus-times@>=1.2, <2", "news", &key], |text| {
        let key = text.parse::<PublicKey>();
        let key = key.inspect(|key| assert!(key.to_string().parse() == Ok(*key)));
        let Ok(want) = text.parse::<Want>() else { return key.is_ok() };
        assert!(check_name(&want.name).is_ok());
        if let Some(range) = &want.range {
            assert_eq!(format!("{}@{range}", want.name).parse().as_ref(), Ok(&want));
            assert!(want.exact().is_none_or(|version| range.matches(&version)));
        }
        true
    });
}
