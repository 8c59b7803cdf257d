//! Whatever goes wrong with a change, the version that was there goes on working.

use std::fs;
use std::io::{self, Read};

use flate2::Compression;
use flate2::write::GzEncoder;
use jarvis_registry::Package;
use tar::{EntryType, Header};

use jarvis_test_support::assert_contains;
use jarvis_test_support::author::{Author, version_in};

fn archive_of(path: &str, kind: EntryType, size: u64) -> Vec<u8> {
    let mut header = Header::new_gnu();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.set_entry_type(kind);
    header.set_link_name("../../state.json").unwrap();
    header.set_size(size);
    header.set_cksum();
    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    tar.append(&header, io::repeat(0).take(size)).unwrap();
    tar.into_inner().unwrap().finish().unwrap()
}

#[test]
fn a_bad_archive_leaves_the_old_version_working() {
    let author = Author::new(&[]);
    author.publish(1, "");
    let home = author.customer();
    let forged = Package::from_folder(&author.write(2, "[permissions]\nllm = true")).unwrap();
    let archives = [
        (forged.to_archive().unwrap(), "not those that the publisher signed"),
        (archive_of("../../../escaped.toml", EntryType::Regular, 1), "holds only"),
        (archive_of("README.md", EntryType::Symlink, 0), "no links"),
        (archive_of("README.md", EntryType::Link, 0), "no links"),
        (archive_of("plugin.wasm", EntryType::Regular, 200 << 20), "limit of 64 MiB"),
    ];
    for (major, (archive, cause)) in (2..).zip(archives) {
        author.publish(major, "");
        fs::write(author.shop().join(format!("packages/gr/greeter/{major}.0.0.tar.gz")), archive)
            .unwrap();
        author.git("commit --all --amend --no-edit");
        assert_contains(home.jarvis(&["pantry", "update", "--all", "--yes"]).fails(6), cause);
        assert_eq!(version_in(&home), Some(1), "{cause}");
    }
    assert!(!home.path().join("escaped.toml").exists());
}

#[test]
fn a_rewound_registry_fails_an_update() {
    let author = Author::new(&[]);
    author.publish(1, "");
    author.publish(2, "");
    let home = author.customer();
    author.git("reset --hard HEAD^");
    assert_contains(home.jarvis(&["pantry", "update", "--all"]).fails(6), "rewound");
    assert_eq!(version_in(&home), Some(2));
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_at_any_step_leaves_the_old_version_or_the_new() {
    use std::process::Command;

    use jarvis_test_support::killer::Killer;
    use jarvis_test_support::{self as support, Home};

    let author = Author::new(&[]);
    author.publish(1, "");
    let original = author.customer();
    author.publish(2, "");
    let killer = Killer::new();

    for (change, after) in [
        (&["pantry", "update", "greeter"][..], Some(2)),
        (&["pantry", "remove", "--purge", "greeter"], None),
    ] {
        let mut left_by_kills = Vec::new();
        for step in 1.. {
            let home = Home::new();
            support::run(Command::new("cp").arg("-a").arg(original.path()).arg(home.path()), "")
                .ok();
            killer.aim(step, 0);
            if support::run(killer.watch(&mut home.command(change)), "").status == 0 {
                break;
            }
            let found = version_in(&home);
            assert!([Some(1), after].contains(&found), "{change:?}, step {step}: {found:?}");
            left_by_kills.push(found);
            if found != after {
                home.jarvis(change).ok();
                assert_eq!(version_in(&home), after, "{change:?}, step {step}");
            }
        }
        // The kills fell on both sides of one moment of commit.
        left_by_kills.dedup();
        assert_eq!(left_by_kills, [Some(1), after], "{change:?}");
    }
}
