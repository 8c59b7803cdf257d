use std::fs;

use jarvis_registry::{Mark, Registry, SigningKey};

use crate::home::bundle;
use crate::support::{Home, Shop, assert_refused, package, write};

fn edit(shop: &Shop, file: &str, old: &str, new: &str) {
    let path = shop.file("app", file);
    write(&path, fs::read_to_string(&path).unwrap().replace(old, new));
}

/// Adds a version as someone with write access could, without `publish`.
fn smuggle(shop: &Shop, version: &str, from: &Shop) {
    for file in [format!("{version}.json"), format!("{version}.tar.gz")] {
        write(&shop.file("app", &file), fs::read(from.file("app", &file)).unwrap());
    }
    shop.commit();
}

#[test]
fn publishing_leaves_a_repository_that_git_finds_clean() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    write(&shop.folder.path().join("README.md"), "Unfinished work");
    shop.mark(&shop.author, Mark::Yanked, "app", "1.0.0").unwrap();
    let version = "1.0.0".parse().unwrap();
    shop.registry
        .set_mark(("app", &version), Mark::Yanked, false, &shop.owner, &mut |_| {})
        .unwrap();
    assert_eq!(shop.git("status --porcelain"), "M README.md");
    shop.git("fsck --strict");
    assert_eq!(shop.problems(None), "");
    assert_refused(Registry::init(shop.folder.path(), shop.owner.public(), false), "already");
}

#[test]
fn a_name_and_a_version_belong_to_their_first_publisher() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    assert!(!shop.publish_as(&shop.author, package("app", "1.0.0", "")).unwrap());
    assert_refused(shop.publish_as(&shop.author, package("app", "1.0.0", "# 2")), "never changes");
    assert_refused(shop.publish_as(&shop.owner, package("app", "2.0.0", "")), "belongs to");
}

#[test]
fn a_tampered_version_is_refused_by_homes_and_by_the_audit() {
    let genuine = package("app", "1.0.0", "");
    let forged = package("app", "1.0.0", "[permissions]\nllm = true");
    let swap = |shop: &Shop| write(&shop.file("app", "1.0.0.tar.gz"), forged.to_archive().unwrap());
    let rehash = |shop: &Shop| {
        swap(shop);
        edit(shop, "1.0.0.json", genuine.digest(), forged.digest());
    };
    let misdescribe = |shop: &Shop| edit(shop, "1.0.0.json", "A test.", "Harmless.");
    for (tamper, words) in [
        (&swap as &dyn Fn(&Shop), "not those that the publisher signed"),
        (&rehash, "signature is not valid"),
        (&misdescribe, "other than its manifest"),
    ] {
        let shop = Shop::of(&[("app", "1.0.0", "")]);
        let earlier = Home::using(&shop);
        tamper(&shop);
        shop.commit();
        assert_refused(Home::using(&shop).install("app"), words);
        assert!(shop.problems(None).contains(words));

        assert_refused(earlier.refresh(), "changed or deleted after it was published");
        assert_eq!(earlier.install("app").unwrap().steps[0].package.digest(), genuine.digest());
        shop.git("revert --no-edit HEAD");
        earlier.refresh().unwrap();
    }
}

#[test]
fn a_rewound_index_is_noticed_and_so_is_what_it_republishes() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("app", "1.1.0", "")]);
    let home = Home::using(&shop);
    home.install("app").unwrap();
    shop.git("reset --hard HEAD^");
    assert_refused(home.refresh(), "rewound");
    shop.publish(package("app", "1.1.0", "# Other bytes"));
    assert_refused(home.refresh(), "rewound");

    home.pantry.remove_registry("shop").unwrap();
    home.add("shop", &shop);
    assert_refused(home.update_all(), "must never change");
}

#[test]
fn the_owners_key_is_pinned() {
    let shop = Shop::of(&[]);
    let home = Home::using(&shop);
    let wrong = Some(shop.author.public());
    assert_refused(
        Home::new().pantry.add_registry("shop", shop.address(), wrong, &mut |_| {}),
        "owned by",
    );
    let charter = format!("format = 1\nowner = '{}'", shop.author.public());
    write(&shop.folder.path().join("registry.toml"), charter);
    shop.commit();
    assert_refused(home.refresh(), "owner's key has changed");
}

#[test]
fn the_publishers_key_is_pinned_at_first_install() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    let home = Home::using(&shop);
    home.install("app").unwrap();
    smuggle(&shop, "1.1.0", &Shop::of(&[("app", "1.1.0", "")]));
    assert!(shop.problems(Some("HEAD^")).contains("belongs to"));
    assert_refused(home.update_all(), "this home first got it from");
    assert_eq!(home.has(), "app 1.0.0");

    shop.mark(&shop.owner, Mark::Yanked, "app", "1.1.0").unwrap();
    assert_eq!(shop.problems(None), "");
    shop.publish(package("app", "1.0.1", ""));
    home.update_all().unwrap();
    assert_eq!(home.has(), "app 1.0.1");
}

#[test]
fn a_second_registry_cannot_take_a_name_until_it_is_purged() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("both", "1.0.0", "")]);
    let rival = Shop::of(&[("app", "9.0.0", ""), ("both", "9.0.0", ""), ("timers", "9.0.0", "")]);
    let home = Home::with(bundle("1.0.0", &["timers"]));
    home.add("shop", &shop);
    home.install("app").unwrap();
    home.add("rival", &rival);
    home.update_all().unwrap();
    home.install("app timers").unwrap();
    assert_eq!(home.has(), "app 1.0.0, timers 1.0.0");
    assert_refused(home.install("both"), "Several registries");

    let from_rival = |name: &str| home.pantry.plan_install(&[name.parse().unwrap()], Some("rival"));
    assert_refused(from_rival("timers"), "cannot replace it");
    home.pantry.remove(&["app".to_owned()]).unwrap();
    assert_refused(from_rival("app"), "remove --purge app");
    home.pantry.forget("app").unwrap();
    assert_eq!(from_rival("app").unwrap().steps[0].package.version().major, 9);
}

#[test]
fn only_the_owner_verifies_and_no_stranger_yanks() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("app", "1.1.0", "")]);
    let stranger = SigningKey::generate().unwrap();
    assert_refused(shop.mark(&shop.author, Mark::Verified, "app", "1.0.0"), "Only the registry's");
    assert_refused(shop.mark(&stranger, Mark::Yanked, "app", "1.0.0"), "Only its publisher");
    shop.mark(&shop.owner, Mark::Verified, "app", "1.0.0").unwrap();
    for copy in ["1.1.0.verified", "1.0.0.yanked"] {
        fs::copy(shop.file("app", "1.0.0.verified"), shop.file("app", copy)).unwrap();
    }
    shop.commit();
    let offers = Home::using(&shop).pantry.offers("app", None).unwrap();
    let marks: Vec<_> = offers.iter().map(|offer| (offer.verified, offer.yanked)).collect();
    assert_eq!(marks, [(false, false), (true, false)]);
    assert_eq!(shop.problems(Some("HEAD^")).matches("lacks the right signature").count(), 2);
}

#[test]
fn an_entry_that_cannot_be_read_fails_alone() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    write(&shop.file("app", "2.0.0.json"), r#"{"format": 3}"#);
    write(&shop.file("app", "3.0.0.json"), vec![b' '; 1 << 20]);
    std::os::unix::fs::symlink("1.0.0.json", shop.file("app", "4.0.0.json")).unwrap();
    fs::copy(shop.file("app", "1.0.0.json"), shop.file("app", "5.0.0.json")).unwrap();
    shop.commit();
    let home = Home::using(&shop);
    home.install("app").unwrap();
    assert_eq!(home.has(), "app 1.0.0");
    assert_eq!(shop.problems(None).lines().count(), 4);
}

/// What a later release would write to hand the registry to a new key.
#[test]
fn a_home_goes_on_with_a_registry_that_has_records_it_does_not_know() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("other", "1.0.0", "")]);
    let home = Home::using(&shop);
    home.install("app other").unwrap();
    shop.publish(package("other", "2.0.0", ""));
    let later = fs::read_to_string(shop.file("other", "2.0.0.json")).unwrap();
    write(&shop.file("other", "2.0.0.json"), later.replacen('{', r#"{"cosigned": [],"#, 1));
    write(&shop.file("app", "1.successor"), r#"{"format": 3}"#);
    write(&shop.file("app", "2.0.0.json"), r#"{"format": 3}"#);
    let charter = shop.folder.path().join("registry.toml");
    write(&charter, fs::read_to_string(&charter).unwrap() + "successors = []\n");
    shop.commit();
    home.update_all().unwrap();
    assert_eq!(home.has(), "app 1.0.0, other 2.0.0");
}

#[test]
fn addresses_that_are_no_registry_are_refused() {
    let home = Home::new();
    let add = |address: &str| home.pantry.add_registry("shop", address, None, &mut |_| {});
    assert_refused(add("https://me:hunter2@127.0.0.1/shop.git"), "credential helper");
    assert_refused(add("ftp://127.0.0.1/shop.git"), "is reached by");
    assert_refused(add("no/such/folder"), "registry init");
    let plain = Shop::of(&[]);
    plain.git("rm registry.toml");
    plain.commit();
    assert_refused(add(plain.address()), "not a registry");
    assert!(home.pantry.registries().unwrap().is_empty());
}
