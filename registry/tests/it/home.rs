use std::fs::{self, File};
use std::thread;
use std::time::{Duration, SystemTime};

use jarvis_registry::{Bundle, Inspector, Package, Pantry, Source};
use tempfile::TempDir;

use crate::support::{Home, Lenient, assert_refused, command_package, manifest, package};

pub fn bundle(version: &'static str, names: &[&'static str]) -> Bundle {
    let packages = names.iter().map(|&name| {
        let more = match name {
            "optional-base" => "optional = true",
            "optional-app" => "optional = true\n[dependencies]\noptional-base = '*'",
            "grower" if version == "2.0.0" => "[dependencies]\noptional-app = '2'",
            _ => "",
        };
        let manifest = manifest(name, version, &format!("{more}\n[permissions]\nstorage = true"));
        let manifest = manifest.leak().as_bytes();
        (name, &*vec![("plugin.toml", manifest)].leak())
    });
    Bundle { fingerprint: version, packages: packages.collect::<Vec<_>>().leak() }
}

#[test]
fn a_new_binary_respects_what_the_user_did_to_the_old_ones_packages() {
    let old = ["dropped", "off", "pinned", "plain", "removed", "replaced"];
    let mut home = Home::with(bundle("1.0.0", &old));
    home.pantry.set_enabled("off", false).unwrap();
    home.pantry.set_pinned("pinned", true).unwrap();
    home.pantry.set_granted("plain", "storage", false).unwrap();
    home.pantry.remove(&["removed".to_owned()]).unwrap();
    home.install_local(&package("replaced", "0.5.0", "")).unwrap();

    let new = ["added", "off", "pinned", "plain", "removed", "replaced"];
    home.pantry = Pantry::open(home.folder.path(), bundle("2.0.0", &new)).unwrap();
    assert_eq!(home.has(), "added 2.0.0, off 2.0.0, pinned 1.0.0, plain 2.0.0, replaced 0.5.0");
    let snapshot = home.pantry.snapshot().unwrap();
    assert!(!snapshot.get("off").unwrap().enabled);
    assert!(!snapshot.get("plain").unwrap().granted.storage);
    assert!(snapshot.get("added").unwrap().granted.storage);

    home.install("removed replaced").unwrap();
    assert!(home.has().ends_with("removed 2.0.0, replaced 2.0.0"));
    assert_eq!(home.pantry.snapshot().unwrap().get("replaced").unwrap().source, Source::Bundled);
}

#[test]
fn optional_packages_wait_to_be_asked_for_and_then_follow_the_binary() {
    let names = ["optional-app", "optional-base", "plain"];
    let mut home = Home::with(bundle("1.0.0", &names));
    assert_eq!(home.has(), "plain 1.0.0");
    assert!(!home.pantry.search("optional app", 1).unwrap()[0].installed);
    assert!(home.install("optional-app").unwrap().needs_consent());
    home.pantry = Pantry::open(home.folder.path(), bundle("2.0.0", &names)).unwrap();
    assert_eq!(home.has(), "optional-app 2.0.0, optional-base 2.0.0, plain 2.0.0");
}

#[test]
fn a_new_binary_brings_what_its_packages_have_come_to_need() {
    let mut home = Home::with(bundle("1.0.0", &["grower"]));
    let names = ["grower", "optional-app", "optional-base"];
    home.pantry = Pantry::open(home.folder.path(), bundle("2.0.0", &names)).unwrap();
    assert_eq!(home.has(), "grower 2.0.0, optional-app 2.0.0, optional-base 2.0.0");
    assert_eq!(home.pantry.snapshot().unwrap().enabled().count(), 3);
}

#[test]
fn a_bundled_package_waits_for_a_dependency_that_the_user_removed_or_pinned() {
    let names = ["grower", "optional-app", "optional-base"];
    let upgraded = |choose: &dyn Fn(&Pantry)| {
        let mut home = Home::with(bundle("1.0.0", &names));
        home.install("optional-app").unwrap();
        choose(&home.pantry);
        home.pantry = Pantry::open(home.folder.path(), bundle("2.0.0", &names)).unwrap();
        home
    };
    let home = upgraded(&|pantry| pantry.set_pinned("optional-app", true).unwrap());
    assert_eq!(home.has(), "grower 1.0.0, optional-app 1.0.0, optional-base 2.0.0");

    let home = upgraded(&|pantry| pantry.remove(&["optional-app".to_owned()]).unwrap());
    assert_eq!(home.has(), "grower 1.0.0, optional-base 2.0.0");
    assert!(home.install("grower").unwrap().needs_consent());
    assert_eq!(home.has(), "grower 2.0.0, optional-app 2.0.0, optional-base 2.0.0");
}

#[test]
fn many_may_open_and_change_a_new_home_at_once() {
    let (folder, authors) = (TempDir::new().unwrap(), Home::new());
    let bundle = bundle("1.0.0", &["one", "two"]);
    thread::scope(|scope| {
        for n in 0..8 {
            let (folder, workshop) =
                (&folder, authors.workshop(&package(&format!("p{n}"), "1.0.0", "")));
            scope.spawn(move || {
                let pantry = Pantry::open(folder.path(), bundle).unwrap();
                assert!(pantry.snapshot().unwrap().get("two").is_some());
                pantry.apply(&pantry.plan_local(&workshop).unwrap(), &Lenient).unwrap();
            });
        }
    });
    let snapshot = Pantry::open(folder.path(), bundle).unwrap().snapshot().unwrap();
    assert_eq!((snapshot.packages.len(), snapshot.damaged.len()), (10, 0));
}

#[test]
fn a_plan_that_was_overtaken_is_not_applied() {
    let home = Home::new();
    let plan = home.pantry.plan_local(&home.workshop(&package("app", "1.0.0", ""))).unwrap();
    home.install_local(&package("app", "2.0.0", "")).unwrap();
    assert_refused(home.pantry.apply(&plan, &Lenient), "in the meantime");
}

#[test]
fn a_snapshot_goes_stale_on_a_change_and_stays_readable() {
    let home = Home::new();
    home.install_local(&command_package("app", "1.0.0", "greet", "1.0.0")).unwrap();
    let snapshot = home.pantry.snapshot().unwrap();
    Pantry::open(home.folder.path(), Bundle::EMPTY).unwrap();
    assert!(!snapshot.is_stale());

    home.pantry.remove(&["app".to_owned()]).unwrap();
    assert!(snapshot.is_stale());
    let in_flight = snapshot.get("app").unwrap();
    assert_eq!(in_flight.commands().unwrap()[0].name, "greet");

    let long_ago = SystemTime::now() - Duration::from_secs(2 * 60 * 60);
    File::open(&in_flight.folder).unwrap().set_modified(long_ago).unwrap();
    home.install_local(&package("other", "1.0.0", "")).unwrap();
    assert!(!in_flight.folder.exists());
}

#[test]
fn a_damaged_package_fails_alone_and_is_mended_by_installing() {
    let home = Home::with(bundle("1.0.0", &["one", "two"]));
    let file = home.pantry.snapshot().unwrap().get("one").unwrap().folder.join("plugin.toml");
    fs::write(file, manifest("one", "1.0.0", "[permissions]\nllm = true")).unwrap();
    assert_eq!(home.has(), "two 1.0.0");
    let cause = &home.pantry.snapshot().unwrap().damaged[0].cause;
    assert!(cause.contains("jarvis pantry install one"), "{cause}");
    home.install("one").unwrap();
    assert_eq!(home.has(), "one 1.0.0, two 1.0.0");
}

#[test]
fn a_state_file_that_cannot_be_read_is_never_overwritten() {
    let home = Home::new();
    let state = home.folder.path().join("state.json");
    for (text, words) in [(r#"{"format": 2, "other": 1}"#, "newer Jarvis"), ("{", "is damaged")] {
        fs::write(&state, text).unwrap();
        assert_refused(
            Pantry::open(home.folder.path(), bundle("9.0.0", &["one"])).map(drop),
            words,
        );
        assert_eq!(fs::read_to_string(&state).unwrap(), text);
    }
}

#[test]
fn a_failed_check_changes_nothing() {
    struct Strict;
    impl Inspector for Strict {
        fn check(&self, _: &Package) -> Result<(), String> {
            Err("It does not load.".to_owned())
        }
        fn rehearse(&self, _: &Package) -> Result<(), String> {
            Ok(())
        }
    }
    let home = Home::new();
    home.install_local(&package("app", "1.0.0", "")).unwrap();
    let plan = home.pantry.plan_local(&home.workshop(&package("app", "2.0.0", ""))).unwrap();
    assert_refused(home.pantry.apply(&plan, &Strict), "It does not load.");
    assert_eq!(home.has(), "app 1.0.0");
}

#[test]
fn two_enabled_packages_never_share_a_command() {
    let home = Home::new();
    home.install_local(&command_package("first", "1.0.0", "greet", "1.0.0")).unwrap();
    let second = command_package("second", "1.0.0", "greet", "1.0.0");
    assert_refused(home.install_local(&second), "jarvis pantry disable first");
    home.pantry.set_enabled("first", false).unwrap();
    home.install_local(&second).unwrap();
    assert_refused(home.pantry.set_enabled("first", true), "both have a command named greet");
}

fn asks(home: &Home, more: &str) -> Vec<String> {
    let plan = home.install_local(&package("app", "1.0.0", more)).unwrap();
    assert_eq!(plan.needs_consent(), !plan.steps[0].asks.is_empty());
    plan.steps[0].asks.iter().map(|grant| grant.id.clone()).collect()
}

#[test]
fn an_update_asks_only_for_what_is_new() {
    let home = Home::new();
    assert_eq!(asks(&home, "[permissions]\nstorage = true"), ["storage"]);
    assert_eq!(asks(&home, "[permissions]\nstorage = true\nllm = true"), ["llm"]);
    assert_eq!(asks(&home, ""), [""; 0]);
    assert!(home.roll_back("app").unwrap().needs_consent());
}

#[test]
fn a_secret_cannot_be_loosened_by_dropping_it_for_a_version() {
    let home = Home::new();
    let sealed = "[permissions]\nnetwork = ['https://example.com']\n\
        [[settings]]\nkey = 'KEY'\nsealed-to = ['https://example.com']\n[[settings]]\nkey = 'PIN'";
    asks(&home, sealed);
    assert_eq!(asks(&home, ""), [""; 0]);
    home.pantry.remove(&["app".to_owned()]).unwrap();
    let loose = "[[settings]]\nkey = 'KEY'\n[[settings]]\nkey = 'PIN'\nsensitive = false";
    assert_eq!(asks(&home, loose), ["secret:KEY", "secret:PIN"]);
}

#[test]
fn grants_are_revoked_and_restored_by_id_or_by_kind() {
    let home = Home::new();
    asks(&home, "[permissions]\ndevices = 'control'\nnetwork = ['lan', 'https://example.com']");
    let granted = || home.pantry.snapshot().unwrap().get("app").unwrap().granted.clone();
    assert_eq!(home.pantry.set_granted("app", "network", false).unwrap().len(), 2);
    home.pantry.set_granted("app", "https://example.com", true).unwrap();
    assert_eq!(granted().network, ["https://example.com"]);
    home.pantry.set_granted("app", "devices", false).unwrap();
    assert_refused(home.pantry.set_granted("app", "devices:control", true), "Grant that one first");
    assert_refused(home.pantry.set_granted("app", "llm", true), "does not ask for");
    assert!(!granted().llm);
}
