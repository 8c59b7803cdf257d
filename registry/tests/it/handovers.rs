use std::fs;
use std::path::Path;

use jarvis_registry::{LockFile, Mark, PublicKey, Result, Rotation, SigningKey};
use tempfile::TempDir;

use crate::support::{Home, Shop, assert_refused, file_of, package, write};

const ASKS: &str = "[permissions]\nstorage = true";

/// Someone with a key file.
struct Publisher(TempDir);

impl Publisher {
    fn new() -> Self {
        let publisher = Self(TempDir::new().unwrap());
        SigningKey::load_or_create(&publisher.0.path().join("key")).unwrap();
        publisher
    }

    /// As a thief or an old backup would have it.
    fn copy(&self) -> Self {
        let copy = Self(TempDir::new().unwrap());
        fs::copy(self.0.path().join("key"), copy.0.path().join("key")).unwrap();
        copy
    }

    fn key(&self) -> SigningKey {
        SigningKey::load(&self.0.path().join("key")).unwrap()
    }

    fn publish(&self, shop: &Shop, version: &str) -> Result<bool> {
        shop.publish_as(&self.key(), package("app", version, ASKS))
    }

    fn rotate(&self, shop: &Shop) -> Result<Rotation> {
        shop.registry.rotate(&self.0.path().join("key"), &mut |_| {})
    }

    fn successor(&self) -> String {
        file_of(&self.key(), "successor")
    }
}

fn replace(shop: &Shop, to: PublicKey, by: &SigningKey) -> Result<bool> {
    shop.registry.replace_key(&["app".to_owned()], to, by, &mut |_| {})
}

/// A registry with version 1.0.0, its publisher, and a home that has it.
fn village() -> (Shop, Publisher, Home) {
    let (shop, publisher) = (Shop::of(&[]), Publisher::new());
    publisher.publish(&shop, "1.0.0").unwrap();
    let home = Home::using(&shop);
    home.install("app").unwrap();
    (shop, publisher, home)
}

/// Makes files on a branch from an earlier commit, and brings them in as a pull request would.
fn merge_from(shop: &Shop, base: &str, files: &[&str], work: impl FnOnce()) {
    shop.git(&format!("checkout -B side {base}"));
    work();
    shop.git("checkout main");
    for file in files {
        shop.git(&format!("checkout side -- packages/ap/app/{file}"));
    }
    shop.commit();
}

#[test]
fn homes_follow_a_chain_of_rotations_and_are_told() {
    let (shop, publisher, home) = village();
    publisher.rotate(&shop).unwrap();
    assert!(home.update_all().unwrap().notes[0].contains("moved to a new key"));
    publisher.publish(&shop, "2.0.0").unwrap();
    publisher.rotate(&shop).unwrap();
    publisher.publish(&shop, "3.0.0").unwrap();
    assert_eq!(shop.problems(None), "");
    assert_eq!(shop.record("app", "3.0.0.json")["format"], 2, "Jarvis 0.1.0 must pass it over");

    let plan = home.update_all().unwrap();
    assert!(!plan.needs_consent() && plan.notes.len() == 2, "{plan:?}");
    assert_eq!(home.has(), "app 3.0.0");
    assert!(home.update_all().unwrap().notes.is_empty());
    let changes = home.background("app").key_changes;
    assert_eq!([changes[0].to, changes[1].to], [changes[1].from, publisher.key().public()]);

    assert!(!home.install("app@2.0.0").unwrap().needs_consent());
    home.pantry.remove_registry("shop").unwrap();
    home.roll_back("app").unwrap();
    home.roll_back("app").unwrap();
    assert_eq!(home.has(), "app 2.0.0");
}

#[test]
fn a_retired_key_can_publish_and_yank_nothing_further() {
    let (shop, publisher, home) = village();
    let old = publisher.copy();
    old.publish(&shop, "1.1.0").unwrap();
    shop.mark(&old.key(), Mark::Yanked, "app", "1.1.0").unwrap();
    publisher.rotate(&shop).unwrap();
    assert_refused(old.publish(&shop, "9.0.0"), "was retired");
    assert_refused(shop.mark(&old.key(), Mark::Yanked, "app", "1.0.0"), "Only its publisher");
    assert_refused(old.rotate(&shop), "No package in this registry belongs");

    merge_from(&shop, "HEAD^", &["9.0.0.json", "9.0.0.tar.gz", "1.0.0.yanked"], || {
        old.publish(&shop, "9.0.0").unwrap();
        shop.mark(&old.key(), Mark::Yanked, "app", "1.0.0").unwrap();
    });
    let problems = shop.problems(Some("HEAD^"));
    assert!(problems.contains("was retired") && problems.contains("1.0.0.yanked"), "{problems}");
    assert!(shop.problems(None).contains("leaves out app 9.0.0"));
    let offered = || {
        home.refresh().unwrap();
        let offers = home.pantry.offers("app", None).unwrap();
        Vec::from_iter(offers.iter().map(|it| format!("{} {}", it.version, it.yanked)))
    };
    assert_eq!(offered(), ["1.1.0 true", "1.0.0 false"]);

    shop.mark(&shop.owner, Mark::Yanked, "app", "9.0.0").unwrap();
    shop.mark(&publisher.key(), Mark::Yanked, "app", "1.0.0").unwrap();
    assert_eq!(offered(), ["1.1.0 true", "1.0.0 true"]);
    assert_eq!(shop.problems(None), "");
}

#[test]
fn an_owners_replacement_needs_consent_in_full() {
    let (shop, lost, home) = village();
    let (heir, bystander) = (Publisher::new(), Home::using(&shop));
    bystander.install("app").unwrap();
    assert_refused(heir.publish(&shop, "2.0.0"), "key replace app --to");
    assert_refused(replace(&shop, heir.key().public(), &lost.key()), "Only the registry's owner");
    assert!(replace(&shop, heir.key().public(), &shop.owner).unwrap());
    assert!(!replace(&shop, heir.key().public(), &shop.owner).unwrap());
    assert_refused(replace(&shop, lost.key().public(), &shop.owner), "cannot have app again");
    // A rotation afterwards must not hide it.
    heir.rotate(&shop).unwrap();
    heir.publish(&shop, "2.0.0").unwrap();
    assert_eq!(shop.problems(None), "");

    let plan = home.update_all().unwrap();
    assert!(plan.steps[0].key_replaced && plan.steps[0].asks.len() == 1, "{plan:?}");
    assert!(plan.notes[0].contains("lost or stolen"));
    heir.publish(&shop, "2.1.0").unwrap();
    assert!(!home.update_all().unwrap().needs_consent());
    assert!(home.install("app@1.0.0").unwrap().steps[0].key_replaced);

    bystander.pantry.remove(&["app".to_owned()]).unwrap();
    bystander.refresh().unwrap();
    assert!(bystander.install("app").unwrap().steps[0].key_replaced, "its data is still there");
    assert!(!Home::using(&shop).install("app").unwrap().steps[0].key_replaced);
}

#[test]
fn the_owner_takes_a_name_back_from_a_thief_who_rotated_first() {
    let (shop, publisher, careful) = village();
    let (thief, heir, robbed) = (publisher.copy(), Publisher::new(), Home::using(&shop));
    thief.rotate(&shop).unwrap();
    thief.publish(&shop, "9.0.0").unwrap();
    robbed.refresh().unwrap();
    robbed.install("app").unwrap();
    replace(&shop, heir.key().public(), &shop.owner).unwrap();
    shop.mark(&heir.key(), Mark::Yanked, "app", "9.0.0").unwrap();
    assert_refused(thief.publish(&shop, "9.1.0"), "was retired");
    heir.publish(&shop, "10.0.0").unwrap();
    for home in [careful, robbed] {
        assert!(home.update_all().unwrap().steps[0].key_replaced);
    }
}

#[test]
fn a_fork_or_an_undoing_is_refused_by_homes_and_by_the_audit() {
    let (shop, publisher, home) = village();
    let thief = publisher.copy();
    let record = thief.successor();
    publisher.rotate(&shop).unwrap();
    home.refresh().unwrap();
    merge_from(&shop, "HEAD^", &[&record], || drop(thief.rotate(&shop).unwrap()));
    assert_refused(home.refresh(), "altered or undone");
    assert!(shop.problems(Some("HEAD^")).contains("altered or undone"));
    fs::remove_file(shop.file("app", &record)).unwrap();
    shop.commit();
    assert_refused(home.refresh(), "altered or undone");
}

#[test]
fn a_circle_cannot_bring_a_key_back() {
    let (shop, first, home) = village();
    let second = Publisher::new();
    replace(&shop, second.key().public(), &shop.owner).unwrap();
    home.refresh().unwrap();
    merge_from(&shop, "HEAD~2", &[&second.successor()], || {
        second.publish(&shop, "1.0.0").unwrap();
        replace(&shop, first.key().public(), &shop.owner).unwrap();
    });
    assert_refused(home.refresh(), "altered or undone");
    assert!(shop.problems(Some("HEAD^")).contains("leads back to a retired key"));
}

#[test]
fn a_forged_or_replayed_record_hands_nothing_over() {
    let stranger = Publisher::new().key().public().to_string();
    for (member, value) in [
        ("to", stranger.into()),
        ("acceptance", serde_json::Value::Null),
        ("acceptance", "00".repeat(64).into()),
        ("published", serde_json::json!([])),
        ("date", "2001-01-01".into()),
    ] {
        let (shop, publisher, home) = village();
        let record = publisher.successor();
        publisher.rotate(&shop).unwrap();
        publisher.publish(&shop, "2.0.0").unwrap();
        shop.forge("app", &record, |record| record[member] = value);
        assert_refused(home.update_all(), "has not handed it over");
        assert!(shop.problems(None).contains("lacks the right signatures"), "{member}");
    }

    let ((shop, publisher, _), elsewhere) = (village(), Shop::of(&[]));
    let (old, record) = (publisher.copy(), publisher.successor());
    old.publish(&elsewhere, "1.0.0").unwrap();
    publisher.rotate(&shop).unwrap();
    shop.publish_as(&old.key(), package("apt", "1.0.0", "")).unwrap();
    for (target, name) in [(&elsewhere, "app"), (&shop, "apt")] {
        fs::copy(shop.file("app", &record), target.file(name, &record)).unwrap();
        target.commit();
        assert!(Home::using(target).background(name).key_changes.is_empty());
        assert!(target.problems(Some("HEAD^")).contains("lacks the right signatures"));
    }
}

#[test]
fn another_registry_under_the_same_name_cannot_replace_a_key() {
    let ((_shop, publisher, home), impostor) = (village(), Shop::of(&[]));
    publisher.publish(&impostor, "1.0.0").unwrap();
    replace(&impostor, impostor.author.public(), &impostor.owner).unwrap();
    impostor.publish(package("app", "2.0.0", ""));
    home.pantry.remove_registry("shop").unwrap();
    home.add("shop", &impostor);
    assert_refused(home.update_all(), "has not handed it over");
}

#[test]
fn one_key_file_serves_every_registry_whichever_has_been_told() {
    let ((first, publisher, _), second) = (village(), Shop::of(&[]));
    publisher.publish(&second, "1.0.0").unwrap();
    let rotation = publisher.rotate(&first).unwrap();
    publisher.publish(&second, "1.1.0").unwrap();
    let again = publisher.rotate(&second).unwrap();
    assert!(rotation.is_new && !again.is_new && again.key == rotation.key);
    publisher.publish(&second, "1.2.0").unwrap();
    assert_eq!(second.record("app", "1.2.0.json")["publisher"], rotation.key.to_string());
}

#[test]
fn lock_files_hold_on_both_sides_of_a_change() {
    let (shop, publisher, home) = village();
    let lock = |file: &str| {
        let path = home.folder.path().join(file);
        write(&path, home.pantry.lock_file().unwrap().text().unwrap());
        path
    };
    let before = lock("before.lock");
    publisher.rotate(&shop).unwrap();
    publisher.publish(&shop, "2.0.0").unwrap();
    home.update_all().unwrap();
    let after = lock("after.lock");

    let other = Home::new();
    let install = |file: &Path| {
        other.applied(other.pantry.plan_lock(&LockFile::read(file).unwrap(), &mut |_| {})).unwrap();
        other.has()
    };
    assert_eq!(
        [&before, &after, &before].map(|it| install(it)),
        ["app 1.0.0", "app 2.0.0", "app 1.0.0"]
    );
}
