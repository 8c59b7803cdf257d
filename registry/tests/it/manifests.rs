use std::fs;

use jarvis_registry::{Package, parse_manifest};
use tempfile::TempDir;

use crate::support::{assert_refused, component, manifest, write};

const FULL: &str = r#"[package]
name = "tide-times"
version = "1.2.0"
description = "High and low water, café hours too."
kinds = ["command", "agent"]
jarvis = ">=0.1"

[permissions]
storage = true
network = [
    "https://tides.example.com",
    "setting:SERVER",
]

[limits]
timeout-ms = 2000

[[settings]]
key = "SERVER"
type = "url"

[[settings]]
key = "API_KEY"
sealed-to = ["https://tides.example.com"]
when = { key = "SERVER", equals = "http://tides.local" }

[[agents]]
name = "refresh"
every-seconds = 600

[dependencies]
base = "1"
"#;

#[test]
fn each_fault_names_its_line_and_cure() {
    parse_manifest(FULL.as_bytes()).unwrap();
    for (good, bad, line, words) in [
        ("tide-times", "Tide Times", 2, "small letters"),
        ("tide-times", "../tides", 2, "cannot be a name"),
        ("tide-times", "jarvis", 2, "choose another"),
        ("1.2.0", "1.2.0+x", 3, "without a `+`"),
        ("High and low water, café hours too.", " ", 4, "say what"),
        ("\"command\", ", "\"agent\", ", 5, "twice"),
        ("storage", "storrage", 9, "did you mean `storage`"),
        ("setting:SERVER", "setting:OTHER", 12, "OTHER"),
        ("2000", "0", 15, "choose from"),
        ("type = \"url\"", "type = \"url\"\ndefault = 'x'", 21, "should be a URL"),
        ("API_KEY", "server", 23, "twice"),
        ("[\"https://tides.example.com\"]", "[\"tides\"]", 24, "tides"),
        ("{ key = \"SERVER\"", "{ key = \"PORT\"", 25, "declare it"),
        ("every-seconds = 600", "", 28, "never run"),
        ("every-seconds = 600", "cron = 'daily'", 29, "five fields"),
        ("base =", "tide-times =", 32, "itself"),
    ] {
        let error = parse_manifest(FULL.replace(good, bad).as_bytes()).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(words), "{bad}: {error}");
    }
}

#[test]
fn a_manifest_saved_on_windows_reads_the_same() {
    let saved = format!("\u{FEFF}{}", FULL.replace('\n', "\r\n"));
    let wide: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [saved.as_bytes(), &wide] {
        assert_eq!(parse_manifest(bytes), parse_manifest(FULL.as_bytes()));
    }
}

#[test]
fn any_mangled_manifest_is_refused_or_survives_a_round_trip() {
    let mut random = fastrand::Rng::with_seed(5);
    let lines: Vec<_> = FULL.lines().collect();
    let scraps =
        ["\"", "'", "[", "]]", "=", "\n", "é", "\0", "-1", "99999999999", "../", "\u{FEFF}"];
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut bytes = FULL.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..bytes.len());
            let end = bytes.len().min(start + random.usize(..6));
            let scrap = match random.u8(..4) {
                0 => vec![random.u8(..)],
                1 => format!("\n{}\n", random.choice(&lines).unwrap()).into_bytes(),
                2 => random.choice(scraps).unwrap().into(),
                _ => Vec::new(),
            };
            bytes.splice(start..end, scrap);
        }
        match parse_manifest(&bytes) {
            Ok(manifest) => {
                accepted += 1;
                let written = toml::to_string(&manifest).unwrap();
                assert_eq!(parse_manifest(written.as_bytes()), Ok(manifest));
            }
            Err(error) => assert!(!error.cause.is_empty() && error.line != Some(0)),
        }
    }
    assert!((50..2000).contains(&accepted), "{accepted} accepted");
}

#[test]
fn only_a_packages_own_files_are_taken_from_a_folder() {
    let folder = TempDir::new().unwrap();
    write(&folder.path().join("Plugin.TOML"), manifest("words", "1.0.0", ""));
    let others =
        ["plugin.cwasm", ".env", "src/lib.rs", "Sentences/._en.toml", "Sentences/en.toml~"];
    for path in others.into_iter().chain(["readme.md", "Sentences/EN.toml", "routines/night.toml"])
    {
        write(&folder.path().join(path), "");
    }
    let package = Package::from_folder(folder.path()).unwrap();
    let paths: Vec<_> = package.files().map(|(path, _)| path).collect();
    assert_eq!(paths, ["README.md", "plugin.toml", "routines/night.toml", "sentences/en.toml"]);

    fs::remove_file(folder.path().join("readme.md")).unwrap();
    std::os::unix::fs::symlink(".env", folder.path().join("README.md")).unwrap();
    assert_refused(Package::from_folder(folder.path()), "cannot hold a link");
}

#[test]
fn the_files_must_be_those_that_the_kinds_call_for() {
    let component = component("jarvis:plugin/log@1.0.0");
    let commands = br#"[{"name": "greet"}]"#;
    let build = |kinds: &str, files: &[(&str, &[u8])]| {
        let manifest = manifest("hello", "1.0.0", &format!("kinds = [{kinds}]"));
        Package::from_files(&[&[("plugin.toml", manifest.as_bytes())], files].concat())
    };
    assert_refused(build("'command'", &[]), "plugin.wasm: this file is missing");
    assert_refused(build("'command'", &[("plugin.wasm", b"\x7fELF....")]), "not a WebAssembly");
    assert_refused(build("'command'", &[("plugin.wasm", b"\0asm\x01\0\0\0")]), "core module");
    assert_refused(build("'command'", &[("plugin.wasm", &component)]), "no command is declared");
    assert_refused(build("", &[("plugin.wasm", &component)]), "lists no `kinds`");
    assert_refused(build("", &[("commands.json", commands)]), "add \"command\"");
    assert_refused(build("", &[("sentences/en.toml", b"a = 1\nb = ?")]), "en.toml: line 2");
    build("'command'", &[("plugin.wasm", &component), ("commands.json", commands)]).unwrap();
}
