//! Release notes, keys, reviews and the catalogue, as an author and a household meet them.

use std::fs;
use std::process::Command;

use jarvis_test_support::author::{Author, version_in};
use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains, project};
use serde_json::json;

use super::git_server::GitServer;
use super::pantry;

const ASKS: &str = "[permissions]\nstorage = true\n";

#[test]
fn an_update_that_asks_for_more_shows_every_note_since() {
    let author = Author::new(&[]);
    let mut changelog = String::new();
    let mut release = |major: u32, more| {
        changelog
            .insert_str(0, &format!("## [{major}.0.0] - 2026-0{major}-01\r\n- Flag {major}\r\n"));
        author.home.write("greeter/Changelog.md", &changelog);
        author.publish(major, more);
    };
    release(1, "");
    let home = author.customer();
    release(2, "");
    release(3, ASKS);

    let prompt = pantry(&home, "update greeter").fails(6);
    assert_contains(
        &prompt,
        "3.0.0  2026-03-01\n    | - Flag 3\n  2.0.0  2026-02-01\n    | - Flag 2",
    );
    assert!(!prompt.contains("Flag 1"), "{prompt}");
    assert_contains(pantry(&home, "info greeter").ok(), "| - Flag 1");
    let host = Served::start(&home);
    let plan = host.key("owner").post("/api/v1/package-updates", json!({})).ok();
    assert_eq!(plan["steps"][0]["release_notes"][1]["text"], "- Flag 2");

    author.write(4, "");
    assert_contains(author.publish_to("shop").stderr, "no notes for 4.0.0");
}

#[test]
fn a_rotation_survives_a_refused_push_and_a_replacement_needs_consent() {
    let author = Author::new(&["--bare"]);
    let server = GitServer::serve(author.home.scratch());
    let signed = |home: &Home, verb: &str| {
        pantry(home, &format!("{verb} --registry {}", server.url("shop")))
    };
    author.publish(1, "");
    let home = author.customer();
    let first = pantry(&author.home, "key").ok();

    author.git("config http.receivepack false");
    let refusal = signed(&author.home, "key rotate").fails(7);
    assert_contains(refusal, "access was denied (HTTP 403). Without the right to push");
    author.publish(2, "");
    author.git("config http.receivepack true");
    assert_contains(signed(&author.home, "key rotate").ok(), "Moved greeter to");
    assert_ne!(pantry(&author.home, "key").ok(), first);
    author.publish(3, "");
    assert_contains(pantry(&home, "update --all").stderr, "moved to a new key");
    assert_eq!(version_in(&home), Some(3));

    let heir = Home::new();
    assert_contains(signed(&author.home, "key --key absent rotate").fails(4), "no key in absent");
    let replace = format!("key replace greeter --to {}", pantry(&heir, "key").ok().trim());
    signed(&heir, &replace).fails(6);
    signed(&author.home, &replace).ok();
    signed(&heir, &format!("publish {}", author.write(4, "").display())).ok();
    let prompt = pantry(&home, "update --all").fails(6);
    assert_contains(&prompt, "lost or stolen");
    assert_contains(&prompt, "data, settings and secrets");
    assert_eq!(version_in(&home), Some(3));
    assert_contains(pantry(&home, "info greeter").ok(), "the registry's owner gave greeter");
    pantry(&home, "update --all --yes").ok();
    assert_eq!(version_in(&home), Some(4));
    pantry(&author.home, "registry check shop").ok();
}

#[test]
fn reviews_come_by_push_or_pull_request_and_stay_text() {
    let author = Author::new(&[]);
    author.publish(1, "");
    let (home, stranger) = (author.customer(), Home::new());
    home.jarvis(&["pantry", "review", "greeter", "--stars", "5", "Fine\x1b[2J\nVersions"]).ok();
    assert_contains(pantry(&home, "info greeter").ok(), "    | Fine\u{FFFD}[2J\n    | Versions\n");

    let fork = stranger.scratch().join("fork");
    author.git(&format!("clone . {}", fork.display()));
    pantry(&stranger, "review greeter --stars 2 too many flags --registry fork").ok();
    assert_contains(pantry(&home, "search greeter").ok(), "rated 5.0 of 5 from 1 review");
    pantry(&stranger, "registry check fork --since origin/main").ok();
    author.git(&format!("pull {}", fork.display()));
    let rating = json!({"stars": 3.5, "reviews": 2});
    assert_eq!(home.json(&["pantry", "search", "greeter"])[0]["rating"], rating);
    let host = Served::start(&home);
    let api = host.key("member");
    assert_eq!(api.get("/api/v1/pantry?search=greeter").ok()["hits"][0]["rating"], rating);

    pantry(&home, "review greeter --withdraw").ok();
    let reviews = &home.json(&["pantry", "info", "greeter"])["reviews"];
    assert_eq!(reviews[0]["text"], "too many flags");
    assert_eq!(api.get("/api/v1/packages/greeter").ok()["reviews"], *reviews);
    pantry(&home, "review greeter --stars 6").fails(2);
    pantry(&author.home, "review greeter --stars 5 --registry shop").fails(6);
}

/// The checks are in `site.js`.
#[test]
fn the_catalogue_works_in_a_browser() {
    const MARKUP: &str =
        "\"'><img src=//example.invalid/x onerror=alert(1)><script>alert(1)</script>";
    let author = Author::new(&[]);
    let home = &author.home;
    home.write("greeter/README.md", "# Flags\nSee [the guide](https://example.com/guide).");
    home.write("greeter/CHANGELOG.md", "## 1.0.0 - 2026-01-05\n### Added\n- Night flags");
    author.publish(1, ASKS);
    let manifest = format!(
        "[package]\nname = 'rogue'\nversion = '1.0.0'\ndescription = {MARKUP:?}\n\
         license = {MARKUP:?}\nhomepage = 'javascript:alert(1)'\n\
         [[settings]]\nkey = 'KEY'\nname = {MARKUP:?}"
    );
    let readme =
        format!("{MARKUP}\n\n[a](JaVaScRiPt:alert(1)) ![b](https://example.invalid/b.png)");
    home.write("rogue/plugin.toml", manifest);
    home.write("rogue/CHANGELOG.md", format!("## 1.0.0 &lt;img src=x&gt;\n{readme}"));
    home.write("rogue/README.md", readme);
    pantry(home, "publish rogue --registry shop").ok();
    let customer = author.customer();
    pantry(&customer, "review greeter --stars 4 Bright").ok();
    customer.jarvis(&["pantry", "review", "rogue", "--stars", "1", MARKUP]).ok();

    author.git("remote add origin https://git.example.com/village.git");
    assert_contains(pantry(home, "registry site shop --out a/b").ok(), "with 2 packages");
    let site = fs::canonicalize(home.scratch().join("a/b")).unwrap();
    let mut node = Command::new("node");
    node.arg(project().join("tests/pantry/site.js")).arg(site).arg(MARKUP);
    jarvis_test_support::run(&mut node, "").ok();
}
