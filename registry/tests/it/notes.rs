use jarvis_registry::{Checked, ReleaseNote, parse_changelog, read_changelog};

use crate::support::{Home, Lenient, Shop, assert_refused, package, write};

/// Such as `"1.0.0|2026-01-05|- First"`.
fn shown(notes: &[ReleaseNote]) -> Vec<String> {
    notes.iter().map(|it| format!("{}|{}|{}", it.version, it.subtitle, it.text)).collect()
}

fn parsed(changelog: &str) -> Vec<String> {
    shown(&parse_changelog(changelog.as_bytes()).unwrap())
}

fn checked(version: &str, changelog: &str) -> jarvis_registry::Result<Checked> {
    let notes = parse_changelog(changelog.as_bytes()).unwrap();
    Checked::new(package("app", version, ""), &Lenient)?.with_notes(&notes)
}

fn publish(shop: &Shop, version: &str, changelog: &str) {
    shop.registry
        .publish(&checked(version, changelog).unwrap(), &shop.author, &mut |_| {})
        .unwrap();
}

#[test]
fn headings_are_read_as_people_write_them() {
    for (heading, subtitle) in [
        ("## [1.2.0] - 2026-01-05", "2026-01-05"),
        ("## v1.2.0", ""),
        ("# V1.2 (January 5, 2026)", "January 5, 2026"),
        ("### [1.2.0](https://example.com/v1.1.0...v1.2.0) (2026-01-05)", "2026-01-05"),
        ("## 15.10.2026 – Version 1.2.0", "15.10.2026"),
        ("## Release `1.2.0`: Night buses ##", "Night buses"),
        ("## bus-times@1.2.0+7 / 2026-01-05", "2026-01-05"),
        ("1.2.0 / 2026-01-05\n==================", "2026-01-05"),
        ("**v1.2.0**", ""),
        ("1.2.0 (2026-01-05)", "2026-01-05"),
    ] {
        let older = heading.replace("1.2", "1.1");
        for gap in ["\n", "\n\n"] {
            let changelog = format!("# Changes\n\n{older}{gap}Old.\n\n{heading}{gap}- New\n");
            let expected = [format!("1.2.0|{subtitle}|- New"), format!("1.1.0|{subtitle}|Old.")];
            assert_eq!(parsed(&changelog), expected, "{changelog}");
        }
    }
}

#[test]
fn a_section_ends_only_where_the_next_begins() {
    let body =
        "### Upgrading from 1.0.0\n\n2.5 times as fast.\n\n```\n## 9.0.0\n```\n\n## Thanks\nAll.";
    let changelog = format!(
        "# Changelog\nIn the form of 1.1.0.\n## [Unreleased]\n- Soon\n## [2.0.0-RC.1]\n{body}\n\n---\n\
         ## Unreleased\n- Never\n## 1.5.0\n## 1.0.0\n- First\x1b[2J\n\n<!-- end -->\n\
         [2.0.0-RC.1]: https://example.com\n# Licence\nFree."
    );
    assert_eq!(parsed(&changelog), [&format!("2.0.0-rc.1||{body}"), "1.0.0||- First\u{FFFD}[2J"]);
}

#[test]
fn the_file_is_found_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(read_changelog(folder.path()).unwrap(), None);
    let file = folder.path().join("ChangeLog.MD");
    let notepad =
        "\u{FEFF}## 1.0.0\r\n- Café\r\n- Bar\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    write(&file, Vec::from_iter(notepad));
    assert_eq!(shown(&read_changelog(folder.path()).unwrap().unwrap()), ["1.0.0||- Café\n- Bar"]);
    write(&file, b"## 1.0.0\n- Caf\xE9");
    assert_refused(read_changelog(folder.path()), "ChangeLog.MD: line 2");
    write(&file, vec![b'\n'; (1 << 20) + 1]);
    assert_refused(read_changelog(folder.path()), "1 MiB");
    std::os::unix::fs::symlink(".env", folder.path().join("CHANGELOG.md")).unwrap();
    assert_refused(read_changelog(folder.path()), "link");
}

#[test]
fn an_update_has_the_notes_of_every_version_that_it_passes() {
    let shop = Shop::of(&[]);
    publish(&shop, "1.0.0", "## 1.0.0\nFirst");
    let home = Home::using(&shop);
    assert!(home.install("app").unwrap().steps[0].release_notes.is_empty());
    publish(&shop, "1.1.0", "## 1.1.0\nSecond");
    publish(
        &shop,
        "2.0.0",
        "## 3.0.0\nNext\n## 2.0.0\nLast\n## 1.2.0\nUnpublished\n## 1.1.0\nOther",
    );
    let notes = &home.update_all().unwrap().steps[0].release_notes;
    assert_eq!(shown(notes), ["2.0.0||Last", "1.2.0||Unpublished", "1.1.0||Second"]);
    assert!(home.roll_back("app").unwrap().steps[0].release_notes.is_empty());

    let next = package("app", "3.0.0", "");
    write(&home.workshop(&next).join("changelog.md"), "## 3.0.0\nMine\n## 1.0.0\nFirst");
    assert_eq!(shown(&home.install_local(&next).unwrap().steps[0].release_notes), ["3.0.0||Mine"]);
}

/// Jarvis 0.1.0 refuses an archive with any other file, and skips a later format.
#[test]
fn notes_change_neither_the_archive_nor_the_format() {
    let (shop, plain) = (Shop::of(&[]), package("app", "1.0.0", ""));
    publish(&shop, "1.0.0", "## 1.0.0\nFirst");
    assert_eq!(
        std::fs::read(shop.file("app", "1.0.0.tar.gz")).unwrap(),
        plain.to_archive().unwrap()
    );
    assert_eq!(shop.record("app", "1.0.0.json")["format"], 1);
}

#[test]
fn notes_that_the_publisher_did_not_sign_are_not_shown() {
    let shop = Shop::of(&[]);
    publish(&shop, "1.0.0", "## 1.0.0\nFirst");
    assert_eq!(Home::using(&shop).background("app").release_notes.len(), 1);
    shop.forge("app", "1.0.0.json", |record| record["notes"]["entries"][0]["text"] = "Safe".into());
    assert!(Home::using(&shop).background("app").release_notes.is_empty());
    assert!(shop.problems(None).contains("release notes lack the right signature"));
}

#[test]
fn long_notes_are_refused_and_a_long_history_is_cut() {
    let quotes = |count| "\"".repeat(count);
    let long = format!("## 1.0.0\n{}", quotes(32 << 10));
    assert_refused(checked("1.0.0", &long).map(drop), "limit of 32 KiB");
    let shop = Shop::of(&[]);
    publish(&shop, "2.0.0", &format!("## 2.0.0\n{}\n{long}", quotes(31 << 10)));
    assert_eq!(Home::using(&shop).background("app").release_notes.len(), 1);
}
