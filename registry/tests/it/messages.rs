//! A package's messages, from its author's folder to a home.

use std::fs;

use jarvis_messages::Messages;
use jarvis_registry::{Package, Result};
use serde_json::Map;
use tempfile::TempDir;

use crate::support::{Home, Shop, assert_refused, manifest, package, write};

fn from_folder(files: &[(&str, &[u8])]) -> Result<Package> {
    let folder = TempDir::new().unwrap();
    write(&folder.path().join("plugin.toml"), manifest("cafe", "1.0.0", ""));
    for (name, bytes) in files {
        write(&folder.path().join("messages").join(name), bytes);
    }
    Package::from_folder(folder.path())
}

fn say(messages: Result<Messages>, language: &str, id: &str) -> String {
    messages.unwrap().format(language, id, &Map::new()).unwrap()
}

#[test]
fn messages_are_published_installed_and_checked() {
    let files = [("en.ftl", &b"hi = Hello"[..]), ("pt-BR.ftl", b"hi = Oi"), ("en.ftl~", b"{")];
    let shop = Shop::of(&[]);
    shop.publish(from_folder(&files).unwrap());
    let home = Home::using(&shop);
    home.install("cafe").unwrap();
    let cafe = home.pantry.snapshot().unwrap().get("cafe").unwrap().clone();
    assert_eq!(["pt-BR", "nl"].map(|tag| say(cafe.messages(), tag, "hi")), ["Oi", "Hello"]);

    assert_ne!(cafe.digest, from_folder(&files[..1]).unwrap().digest());
    fs::write(cafe.folder.join("messages/en.ftl"), "hi = Go away").unwrap();
    assert_refused(cafe.messages(), "messages/en.ftl has changed");
}

#[test]
fn a_package_without_messages_has_the_shared_ones() {
    assert_eq!(say(package("plain", "1.0.0", "").messages(), "en", "jarvis-cancel"), "Cancel");
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text = "\u{FEFF}menu =\r\n    Café\r\n    Thé\r\n";
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    for bytes in [text.as_bytes().to_vec(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
        let package = from_folder(&[("EN.FTL", &bytes)]).unwrap();
        assert_eq!(say(package.messages(), "en", "menu"), "Café\nThé");
    }
}

#[test]
fn each_fault_names_its_file_line_and_cure() {
    let half = "# Padding\n".repeat(30_000);
    for (name, bytes, complaint) in [
        ("de.ftl", &b"a = 1\nb = { $name"[..], "messages/de.ftl: line 2: a `{` is not closed; add"),
        ("fr.ftl", b"a = 1\nb = Caf\xE9", "messages/fr.ftl: line 2: this is not UTF-8 text; save"),
        ("replies-1.ftl", b"a = 1", "name the file for its language"),
        ("nl.ftl", half.as_bytes(), "512 KiB in all"),
    ] {
        assert_refused(from_folder(&[("en.ftl", half.as_bytes()), (name, bytes)]), complaint);
    }
    assert_refused(from_folder(&[("de.ftl", b"a = 1")]), "messages/en.ftl: this file is missing");
}
