//! A home that is lived in, and a way to read back all that it should remember.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use jarvis_store::{SettingId, Store, Vault};
use serde_json::Value;

use jarvis_test_support::author::{Author, speaking};
use jarvis_test_support::{self as support, Home, Output};

pub const LAMP: &str = "light.kitchen_light";
pub const PASSPHRASE: &str = "a long way round";

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Facts {
    pub secret: Option<String>,
    pub location: Option<String>,
    pub timers: BTreeSet<String>,
    pub shopping: BTreeSet<String>,
    pub keep_days: u64,
    pub lamp_name: String,
    /// The major version of the package from the registry, and the one before it.
    pub greeter: Option<(u32, Option<u32>)>,
}

pub struct Family {
    pub home: Home,
    pub author: Author,
    /// The newest version in the registry.
    pub published: u32,
    /// What the home must hold.
    pub facts: Facts,
    /// What `home.backup` holds.
    pub backed_up: Facts,
}

impl Family {
    /// Moves into an empty home, stores one of everything, and makes a backup.
    pub fn new(home: Home) -> Self {
        let author = Author::new(&[]);
        author.publish(1, "");
        home.jarvis(&["pantry", "registry", "add", author.shop().to_str().unwrap()]).ok();
        home.jarvis(&["pantry", "install", "greeter", "--yes"]).ok();
        install_safe(&home);
        home.pipe(&["secret", "set", "safe", "CODE"], "the first code").ok();
        home.chat(&["add flour to the shopping list", "set a roast timer for 10 hours"]);
        let facts = read_facts(&home);
        assert!(facts.shopping.contains("flour") && facts.timers.contains("roast"), "{facts:?}");
        home.pipe(&["backup", "home.backup"], PASSPHRASE).ok();
        Self { home, author, published: 1, backed_up: facts.clone(), facts }
    }

    pub fn restore(&self) -> Output {
        self.home.pipe(&["restore", "home.backup", "--replace"], PASSPHRASE)
    }

    /// A change that was acknowledged must be there. Any other is there whole or not at all, and
    /// this says which.
    #[track_caller]
    pub fn settle(&mut self, intended: Facts, was_acknowledged: bool) -> bool {
        let found = read_facts(&self.home);
        let is_made = found == intended;
        assert_eq!(&found, if is_made || was_acknowledged { &intended } else { &self.facts });
        self.facts = found;
        is_made
    }
}

/// A package with nothing but a secret.
pub fn install_safe(home: &Home) {
    let manifest = "[package]\nname = 'safe'\nversion = '1.0.0'\ndescription = 'Keeps a code.'\n\
                    [[settings]]\nkey = 'CODE'\nrequired = false";
    home.write("safe/plugin.toml", manifest);
    home.jarvis(&["pantry", "install", "--local", "safe", "--yes"]).ok();
}

/// The real program is the first to open the home.
pub fn read_facts(home: &Home) -> Facts {
    let data = |question| home.json(&["ask", question])["answers"][0]["data"].take();
    let texts = |list: &Value, pointer| {
        let members = list.as_array().unwrap().iter();
        members.map(|it| it.pointer(pointer).unwrap().as_str().unwrap().to_owned()).collect()
    };
    let timers: BTreeSet<_> = texts(&data("check my timers")["timers"], "/label");
    let shopping = texts(&data("what is on the shopping list")["items"], "");
    let keep_days = home.json(&["config"])["history"]["keep-days"].as_u64().unwrap();
    let greeter = read_greeter(home);

    let store = Arc::new(Store::open(&home.path()).unwrap());
    store.check().unwrap();
    let mut jobs = store.jobs("timers").unwrap();
    let stored = store.storage_get("timers", "v1/timers").unwrap().unwrap();
    for timer in serde_json::from_slice::<Value>(&stored).unwrap()["active"].as_array().unwrap() {
        let job = jobs.extract_if(.., |job| timer["id"] == job.id).next();
        assert!(job.is_some(), "this timer is listed, and would never ring: {timer}");
    }
    let lamp_name = store.device_edits().unwrap().remove(LAMP).unwrap_or_default().name;
    Facts {
        secret: read_setting(&store, "safe", "CODE"),
        location: read_setting(&store, "weather", "LOCATION"),
        lamp_name: lamp_name.unwrap_or_default(),
        timers,
        shopping,
        keep_days,
        greeter,
    }
}

/// No verb shows a secret.
pub fn read_setting(store: &Arc<Store>, package: &str, key: &str) -> Option<String> {
    let vault = Vault::new(store.clone(), None, Arc::new(|| None));
    vault.get(SettingId { package, key, room: None }).unwrap()
}

/// The version that is listed must be the one that answers.
fn read_greeter(home: &Home) -> Option<(u32, Option<u32>)> {
    let listed = home.json(&["pantry", "list"]);
    let listed = listed.as_array().unwrap();
    assert!(listed.iter().all(|package| package["fault"].is_null()), "{listed:#?}");
    let greeter = listed.iter().find(|it| it["name"] == "greeter")?;
    let major = |version: &Value| version.as_str()?.split('.').next()?.parse().ok();
    let version = major(&greeter["version"]);
    assert_eq!(speaking(|question| home.ask(question)), version);
    Some((version.unwrap(), major(&greeter["previous"])))
}

/// Every file and folder under a folder, but for what restores have put aside.
pub fn paths_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if !entry.file_name().to_string_lossy().starts_with("before-restore-") {
            paths.extend(paths_under(&entry.path()));
            paths.push(entry.path());
        }
    }
    paths
}

pub fn key_files(home: &Home) -> Vec<PathBuf> {
    let mut paths = paths_under(&home.path());
    paths.retain(|path| path.file_name().unwrap().to_string_lossy().starts_with("vault-"));
    paths
}

/// What a writer that was interrupted may leave behind.
pub fn leftovers(home: &Home) -> Vec<PathBuf> {
    let mut paths = paths_under(&home.path());
    paths.retain(|path| {
        let name = path.file_name().unwrap().to_string_lossy();
        let is_gits = path.components().any(|part| part.as_os_str() == "git");
        [".unfinished-", ".restore-", ".tmp", "tmp_", "pack_git2_"]
            .iter()
            .any(|it| name.starts_with(it))
            || name.ends_with("-journal")
            || (is_gits && name.ends_with(".lock"))
    });
    paths.extend(key_files(home).into_iter().skip(1));
    paths
}

#[track_caller]
pub fn assert_tidy(home: &Home) {
    assert_eq!(leftovers(home), Vec::<PathBuf>::new());
}

pub fn copy(from: &Path, to: &Path) {
    support::run(Command::new("cp").arg("-aT").arg(from).arg(to), "").ok();
}
