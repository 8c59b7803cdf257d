use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jarvis_store::backup::{self, NewKey};
use jarvis_store::{DATABASE_FILE, Error, KeyPlace, SettingId, Store, Vault};

const TOKEN: SettingId = SettingId { package: "mail", key: "TOKEN", room: None };
const VALUE: &str = "a-very-private-token";

fn vault(home: &Path, passphrase: Option<&'static str>) -> Vault {
    let store = Arc::new(Store::open(home).unwrap());
    Vault::new(store, Some(KeyPlace::File), Arc::new(move || passphrase.map(str::to_owned)))
}

fn home_with_secret() -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    vault(home.path(), None).set(TOKEN, VALUE, true).unwrap();
    home
}

fn key_files(home: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(home).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "key")).collect()
}

fn holds(file: &Path, text: &str) -> bool {
    String::from_utf8_lossy(&fs::read(file).unwrap()).contains(text)
}

#[test]
fn a_secret_is_never_on_disk_or_in_a_list() {
    let home = home_with_secret();
    assert!(!holds(&home.path().join(DATABASE_FILE), VALUE));
    let vault = vault(home.path(), None);
    assert_eq!(vault.list().unwrap()[0].value, None);
    assert_eq!(vault.get(TOKEN).unwrap().unwrap(), VALUE);
}

#[test]
fn a_ciphertext_moved_to_another_package_does_not_open() {
    let home = home_with_secret();
    let database = rusqlite::Connection::open(home.path().join(DATABASE_FILE)).unwrap();
    database.execute("UPDATE settings SET package = 'other'", []).unwrap();
    let moved = vault(home.path(), None).get(SettingId { package: "other", ..TOKEN });
    assert!(matches!(moved, Err(Error::DamagedSecret { .. })));
}

#[test]
fn a_missing_key_is_never_replaced() {
    let home = home_with_secret();
    let key_file = key_files(home.path()).remove(0);
    let away = home.path().join("away");
    fs::rename(&key_file, &away).unwrap();

    let locked = vault(home.path(), None);
    assert!(matches!(
        locked.set(SettingId { key: "OTHER", ..TOKEN }, "x", true),
        Err(Error::Locked(_))
    ));
    assert!(matches!(locked.rotate(None, None), Err(Error::Locked(_))));
    assert!(key_files(home.path()).is_empty());
    locked.set(SettingId { key: "CITY", ..TOKEN }, "Oslo", false).unwrap();

    fs::rename(&away, &key_file).unwrap();
    assert_eq!(locked.get(TOKEN).unwrap().unwrap(), VALUE);
}

#[test]
fn rotation_keeps_the_values_even_for_a_process_that_has_the_old_key() {
    let home = home_with_secret();
    let running = vault(home.path(), None);
    running.unlock().unwrap();
    let before = key_files(home.path());
    vault(home.path(), None).rotate(None, None).unwrap();
    assert_eq!(key_files(home.path()).len(), 1);
    assert_ne!(key_files(home.path()), before);
    assert_eq!(running.get(TOKEN).unwrap().unwrap(), VALUE);
}

#[test]
fn a_passphrase_must_be_given_and_be_right() {
    let home = home_with_secret();
    vault(home.path(), None).rotate(Some(KeyPlace::Passphrase), Some("tea for two")).unwrap();
    assert!(key_files(home.path()).is_empty());
    let get = |passphrase| vault(home.path(), passphrase).get(TOKEN);
    assert!(get(None).unwrap_err().to_string().contains("JARVIS_PASSPHRASE"));
    assert!(
        get(Some("tea for one")).unwrap_err().to_string().contains("not this vault's passphrase")
    );
    assert_eq!(get(Some("tea for two")).unwrap().unwrap(), VALUE);
}

#[test]
fn a_backup_restores_elsewhere_and_keeps_what_it_replaces() {
    let (home, other) = (home_with_secret(), tempfile::tempdir().unwrap());
    fs::create_dir_all(home.path().join("packages/lamp")).unwrap();
    fs::write(home.path().join("packages/lamp/plugin.toml"), "lamp").unwrap();
    fs::write(other.path().join("config.toml"), "old").unwrap();
    let file = home.path().join("home.backup");
    backup::create(&vault(home.path(), None), &file, "long way round").unwrap();
    assert!(!holds(&file, "plugin.toml"));

    let restore = |passphrase| {
        let new_key = NewKey { place: Some(KeyPlace::File), passphrase: Arc::new(|| None) };
        backup::restore(other.path(), &file, passphrase, new_key)
    };
    assert!(restore("short cut").unwrap_err().to_string().contains("passphrase is wrong"));
    assert!(holds(&other.path().join("config.toml"), "old"));

    let aside = restore("long way round").unwrap().unwrap();
    assert!(holds(&aside.join("config.toml"), "old"));
    assert!(holds(&other.path().join("packages/lamp/plugin.toml"), "lamp"));
    assert_eq!(vault(other.path(), None).get(TOKEN).unwrap().unwrap(), VALUE);
}
