use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use jarvis_registry::{Mark, Result, Site};
use tempfile::TempDir;

use crate::support::{Shop, assert_refused, write};

fn write_site(shop: &Shop, out: &Path) -> Result<usize> {
    Site { name: "shop".to_owned(), url: None }.write(shop.folder.path(), out)
}

#[test]
fn only_its_own_unedited_files_are_replaced_or_deleted() {
    let shop = Shop::of(&[("app", "1.0.0", ""), ("index", "1.0.0", ""), ("kept", "1.0.0", "")]);
    let out = TempDir::new().unwrap();
    let (at, again) = (|name| out.path().join(name), || write_site(&shop, out.path()));
    let read = |name| fs::read_to_string(at(name)).unwrap();
    write(&at("index.html"), "Mine");
    assert_refused(again(), "index.html was not written by this command");
    assert_eq!(fs::read_dir(out.path()).unwrap().count(), 1);
    fs::rename(at("index.html"), at("package-mine.html")).unwrap();
    symlink("nowhere", at("pantry.css")).unwrap();
    assert_refused(again(), "pantry.css");
    fs::remove_file(at("pantry.css")).unwrap();
    assert_eq!(again().unwrap(), 3);

    write(&at("package-kept.html"), "Edited");
    assert_refused(again(), "has been edited");
    for name in ["app", "kept"] {
        shop.mark(&shop.owner, Mark::Yanked, name, "1.0.0").unwrap();
    }
    assert_eq!(again().unwrap(), 1);
    assert!(!at("package-app.html").exists() && !read("index.html").contains("package-app"));
    assert_eq!([read("package-kept.html"), read("package-mine.html")], ["Edited", "Mine"]);
}

#[test]
fn a_ledger_cannot_name_other_files_for_deletion() {
    let (shop, folder) = (Shop::of(&[]), TempDir::new().unwrap());
    let empty = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
    let (out, names) = (folder.path().join("site"), ["CNAME", "package-a/../../outside"]);
    names.iter().for_each(|name| write(&out.join(name), ""));
    write(&out.join(".jarvis-site"), names.map(|name| format!("{empty}  {name}\n")).concat());
    write_site(&shop, &out).unwrap();
    assert!(names.iter().all(|name| out.join(name).exists()));
}

#[test]
fn the_address_shown_has_no_token_and_is_no_folder() {
    let shop = Shop::of(&[]);
    for (origin, shown) in [
        ("https://ci:token@git.example/shop.git", Some("https://git.example/shop.git")),
        ("git@git.example:shop.git", Some("git@git.example:shop.git")),
        (shop.address(), None),
    ] {
        shop.git(&format!("config remote.origin.url {origin}"));
        assert_eq!(Site::origin_of(shop.folder.path()).as_deref(), shown);
    }
}
