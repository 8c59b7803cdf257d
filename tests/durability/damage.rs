//! Damaged files are named and left as they are, and each cure that is offered works.

use std::fs;
use std::path::{Path, PathBuf};

use super::changes::Kind;
use super::dice;
use super::family::{Family, PASSPHRASE, copy, key_files, paths_under, read_facts};
use jarvis_test_support::author::version_in;
use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains};

const PAGE: usize = 4096;
const RESTORE: &str = "jarvis restore FILE --replace";
const READ_LIST: [&str; 2] = ["ask", "what is on the shopping list"];

type Harm = fn(&mut Vec<u8>);

/// Returns what the file then holds.
fn harm(path: &Path, change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = fs::read(path).unwrap();
    change(&mut bytes);
    fs::write(path, &bytes).unwrap();
    bytes
}

fn files_ending(home: &Home, end: &str) -> Vec<PathBuf> {
    let mut paths = paths_under(&home.path());
    paths.retain(|path| path.to_string_lossy().ends_with(end));
    assert!(!paths.is_empty(), "there is no {end}");
    paths
}

/// One test, since its home takes seconds to make.
#[test]
fn damage_is_reported_and_left_alone_and_can_be_cured() {
    let mut family = Family::new(Home::new());
    let sound = family.home.scratch().join("sound");
    copy(&family.home.path(), &sound);
    for trial in
        [database, database_page, database_log, vault_key, package_list, package_files, caches]
    {
        trial(&mut family);
        fs::remove_dir_all(family.home.path()).unwrap();
        copy(&sound, &family.home.path());
        family.facts = family.backed_up.clone();
    }
}

/// Restoring keeps the damaged file, and brings back all that the backup holds.
#[track_caller]
fn assert_restores(family: &Family, name: &str, damaged: &[u8]) {
    let said = family.restore();
    let aside = said.stderr.split_once("What was there is in ").expect(&said.stderr).1;
    assert!(
        fs::read(Path::new(aside.trim_end().trim_end_matches('.')).join(name)).unwrap() == damaged
    );
    assert_eq!(read_facts(&family.home), family.backed_up);
}

fn database(family: &mut Family) {
    let (home, path) = (&family.home, family.home.path().join("jarvis.db"));
    let sound = fs::read(&path).unwrap();
    let harms: [(Harm, &str); 7] = [
        (|bytes| bytes[63] = 99, "Update Jarvis"),
        (|bytes| bytes.truncate(bytes.len() - PAGE), RESTORE),
        (|bytes| bytes.truncate(bytes.len() - 100), RESTORE),
        (|bytes| bytes.truncate(1), RESTORE),
        (|bytes| bytes[..100].fill(b'x'), RESTORE),
        (|bytes| bytes[100..PAGE].fill(b'x'), RESTORE),
        (Vec::clear, RESTORE),
    ];
    for (number, (change, cure)) in harms.into_iter().enumerate() {
        fs::write(&path, &sound).unwrap();
        let damaged = harm(&path, change);
        for (args, status) in
            [(&READ_LIST[..], 1), (&["secret", "set", "safe", "CODE"], 1), (&["doctor"], 3)]
        {
            let said = home.pipe(args, "another code").fails(status);
            assert!(said.contains("jarvis.db") && said.contains(cure), "harm {number}: {said}");
        }
        assert!(fs::read(&path).unwrap() == damaged, "harm {number}");
    }
    assert_restores(family, "jarvis.db", b"");

    harm(&path, Vec::clear);
    for name in ["jarvis.db", "jarvis.db-wal", "jarvis.db-shm"] {
        fs::rename(home.path().join(name), home.scratch().join(name)).unwrap();
    }
    let keys = key_files(home);
    home.pipe(&["secret", "set", "safe", "CODE"], "a fresh start").ok();
    assert!(keys[0].exists(), "the old database's key must outlive it");
}

fn database_page(family: &mut Family) {
    let (home, path) = (&family.home, family.home.path().join("jarvis.db"));
    // The first table, with the second page, is the plugins' storage.
    harm(&path, |bytes| bytes[PAGE..2 * PAGE].fill(b'x'));
    assert_contains(home.jarvis(&READ_LIST).fails(5), RESTORE);
    assert_contains(home.jarvis(&["doctor"]).fails(3), RESTORE);
    let backup = home.pipe(&["backup", "home.backup", "--replace"], PASSPHRASE);
    assert_contains(backup.fails(1), "jarvis.db, is damaged");
    let damaged = fs::read(&path).unwrap();
    assert!(damaged[PAGE..2 * PAGE] == [b'x'; PAGE]);
    assert_restores(family, "jarvis.db", &damaged);
}

fn database_log(family: &mut Family) {
    let mut dice = dice();
    // A host that is killed leaves the latest changes in the log alone.
    let unused = Home::new();
    let mut serve = family.home.command(&["serve", "--bind", "127.0.0.1:0", "--json", "--silent"]);
    let served = Served::run(&unused, &mut serve);
    for kind in [Kind::Setting, Kind::Secret, Kind::DeviceEdit] {
        family.make(kind, &mut dice);
    }
    drop(served);

    let home = &family.home;
    let [database, log] = ["jarvis.db", "jarvis.db-wal"].map(|name| home.path().join(name));
    let (sound, away) = (fs::read(&log).unwrap(), home.scratch().join("away"));
    fs::rename(&database, &away).unwrap();
    assert_contains(home.jarvis(&READ_LIST).fails(1), "only its log");
    fs::rename(&away, &database).unwrap();
    for at in [0, 20, 2_000] {
        fs::write(&log, &sound).unwrap();
        let damaged = harm(&log, |bytes| bytes[at] ^= 1);
        assert_contains(home.jarvis(&READ_LIST).fails(1), "jarvis.db-wal, is damaged");
        assert!(fs::read(&log).unwrap() == damaged);
    }
    fs::rename(&log, &away).unwrap();
    assert_eq!(read_facts(home), family.backed_up);
}

fn vault_key(family: &mut Family) {
    let home = &family.home;
    let path = key_files(home).remove(0);
    let name = path.file_name().unwrap().to_str().unwrap();
    let set = || home.pipe(&["secret", "set", "safe", "CODE"], "another code");
    let assert_refused = || {
        let said = set().fails(3);
        [name, RESTORE, "jarvis secret reset"].iter().for_each(|part| assert_contains(&said, part));
    };
    let harms: [Harm; 3] = [|key| key.fill(b'0'), |key| key.fill(0xff), Vec::clear];
    for change in harms {
        let damaged = harm(&path, change);
        assert_refused();
        assert_eq!((key_files(home), fs::read(&path).unwrap()), (vec![path.clone()], damaged));
    }
    assert_contains(home.jarvis(&READ_LIST).ok(), "flour");
    fs::remove_file(&path).unwrap();
    assert_refused();
    assert!(key_files(home).is_empty());

    home.jarvis(&["secret", "reset", "--yes"]).ok();
    set().ok();
    let path = key_files(home).remove(0);
    harm(&path, Vec::clear);
    assert_restores(family, path.file_name().unwrap().to_str().unwrap(), b"");
}

fn package_list(family: &mut Family) {
    let (home, path) = (&family.home, family.home.path().join("packages/state.json"));
    let harms: [Harm; 3] = [|json| json.truncate(json.len() / 2), |json| json.fill(0), Vec::clear];
    for change in harms {
        let damaged = harm(&path, change);
        let said = home.jarvis(&["pantry", "install", "lists"]).fails(1);
        ["state.json", RESTORE].iter().for_each(|part| assert_contains(&said, part));
        assert!(fs::read(&path).unwrap() == damaged);
    }
    assert_restores(family, "packages/state.json", b"");
    fs::remove_file(&path).unwrap();
    assert_contains(home.jarvis(&READ_LIST).ok(), "flour");
}

fn package_files(family: &mut Family) {
    let sound = fs::read(family.author.home.scratch().join("greeter/plugin.wasm")).unwrap();
    family.make(Kind::Update, &mut dice());
    let home = &family.home;
    for path in files_ending(home, "plugin.wasm").iter().filter(|it| fs::read(it).unwrap() == sound)
    {
        harm(path, |wasm| wasm.truncate(100));
    }
    let said = home.jarvis(&["doctor"]).fails(3);
    ["plugin.wasm", "jarvis pantry install greeter@2.0.0"]
        .iter()
        .for_each(|part| assert_contains(&said, part));
    home.jarvis(&["pantry", "install", "greeter@2.0.0"]).ok();
    home.jarvis(&["doctor"]).ok();
    let said = home.jarvis(&["pantry", "rollback", "greeter"]).fails(1);
    assert_contains(said, "jarvis pantry install greeter@1.0.0");
    home.jarvis(&["pantry", "install", "greeter@1.0.0"]).ok();
    assert_eq!(version_in(home), Some(1));

    for path in files_ending(home, ".pack") {
        fs::remove_file(&path).unwrap();
        fs::write(&path, "scribble").unwrap();
    }
    assert_contains(home.jarvis(&["pantry", "update", "greeter"]).fails(1), "registry remove NAME");
    home.jarvis(&["pantry", "registry", "remove", "shop"]).ok();
    home.jarvis(&["pantry", "registry", "add", family.author.shop().to_str().unwrap()]).ok();
    home.jarvis(&["pantry", "update", "greeter"]).ok();
    assert_eq!(version_in(home), Some(2));
}

/// These hold nothing of the user's, so they are made again without a word.
fn caches(family: &mut Family) {
    let home = &family.home;
    let harms: [Harm; 3] = [|code| code[5_000] ^= 1, |code| code.truncate(5_000), Vec::clear];
    for (path, change) in files_ending(home, ".cwasm").iter().zip(harms.into_iter().cycle()) {
        harm(path, change);
    }
    harm(&files_ending(home, "catalog")[0], |catalog| catalog.fill(0xff));
    assert_contains(home.jarvis(&["pantry", "search", "flags"]).ok(), "greeter");
    assert_eq!(read_facts(home), family.facts);
}
