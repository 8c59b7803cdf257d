//! Every way of saving a file reads like the clean one, or is refused with the place and the cure.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use super::kinds::{self, Found, Kind, Syntax};
use jarvis_test_support::{Home, assert_contains, run};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn curly(text: &str) -> String {
    let mut quotes = ['“', '”'].into_iter().cycle();
    text.chars().map(|c| if c == '"' { quotes.next().unwrap() } else { c }).collect()
}

/// Keys and table names in capitals, with `_` for `-`. Commands and parameters keep their case.
fn shouted(kind: &Kind) -> String {
    let keys = "room history keep-days provider examples means phrases steps quiet package \
        read-alerts devices domain area text secret none cover";
    let shout = |text: String, key: &str| text.replace(key, &key.to_uppercase().replace('-', "_"));
    keys.split(' ').fold(kind.clean.to_owned(), shout)
}

fn alike_forms(kind: &Kind) -> Vec<(&'static str, Vec<u8>)> {
    let clean = kind.clean;
    let notepad = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
    let mut forms = vec![
        ("UTF-16", utf16(&notepad, u16::to_le_bytes)),
        ("big-endian UTF-16 with no mark", utf16(clean, u16::to_be_bytes)),
        ("a mark and CRLF", notepad.into()),
        ("CR, and none at the end", clean.trim_end().replace('\n', "\r").into()),
    ];
    if clean.contains('"') {
        let (equals, colon) = ("\u{A0}=\t", "\":\u{A0}\t");
        let typed = curly(&clean.replace(" = ", equals).replace("\": ", colon));
        forms.push(("curly quotes, no-break spaces and tabs", typed.into()));
    }
    match kind.syntax {
        Syntax::Toml => {
            let pasted = shouted(kind).replace("true", "True").replace("false", "\"No\"");
            let pasted = format!("```toml\n{}```\n", pasted.replace("\"]\n", "\",]\n"));
            forms.push(("capitals, last commas and a code fence", pasted.into()));
        }
        Syntax::Json => {
            let typed = shouted(kind).replace("\"}", "\",}").replacen('\n', " // Ours\n", 1);
            forms.push(("capitals, last commas and a comment", typed.into()));
        }
        Syntax::Lines => {}
    }
    forms
}

fn refused_forms(kind: &Kind) -> Vec<(Vec<u8>, String)> {
    let clean = kind.clean;
    // `plan` answers a line with a line, so it needs no number.
    let line = if kind.path == kinds::REQUESTS.path { "" } else { "line 2: " };
    let windows_1252 = clean.chars().map(|c| c as u8).collect();
    let mut forms = vec![(windows_1252, format!("{line}this is not UTF-8 text; save the file as"))];
    if !line.is_empty() {
        forms.push((format!("{{\\rtf1 {clean}}}").into(), "save it as plain text".to_owned()));
    }
    let Some(key) = kind.key else { return forms };
    let typo = format!("{}{}", &key[..1], &key[2..]);
    let (first, rest) = clean.split_once('\n').unwrap();
    let twice = match kind.syntax {
        Syntax::Json => rest.replacen('}', &format!(", \"{key}\": \"x\"}}"), 1),
        _ => format!("{}\n{rest}", rest.lines().next().unwrap()),
    };
    forms.push((format!("{first}\n{twice}").into(), "; remove one of the two".to_owned()));
    let mistyped = format!("{first}\n{}", rest.replacen(key, &typo, 1));
    forms.push((mistyped.into(), format!("unknown field `{typo}`; did you mean `{key}`?")));
    forms
}

struct Trial<'a> {
    kind: &'a Kind,
    home: Home,
    clean: String,
}

impl Trial<'_> {
    fn output(&self) -> String {
        let output = (self.kind.show)(&self.home);
        format!("{}{}status {}", output.stdout, output.stderr, output.status)
    }

    #[track_caller]
    fn is_alike(&self, form: &str) {
        assert_eq!(self.output(), self.clean, "{form}");
    }

    #[track_caller]
    fn is_refused(&self, cure: &str) {
        let output = self.output();
        assert_contains(&output, cure);
        if self.kind.found != Found::OnStandardInput {
            assert_contains(&output, self.kind.path.rsplit('/').next().unwrap());
        }
    }

    /// What stands where the file should, and beside it.
    fn try_places(&self, path: &Path) {
        let (name, found) = (path.file_name().unwrap().to_str().unwrap(), self.kind.found);
        fs::write(path, self.kind.clean).unwrap();
        for litter in [".{}.swp", "._{}", "{}~", "#{}#", "{}.bak", "~${}.tmp"] {
            fs::write(path.with_file_name(litter.replace("{}", name)), b"\0\x05\x16\x07").unwrap();
        }
        symlink("nobody@nowhere", path.with_file_name(format!(".#{name}"))).unwrap();
        self.is_alike("beside what editors leave");

        let renamed = match found {
            Found::InTheHome => vec![name.to_uppercase(), format!("{name}.txt")],
            Found::InAPackage => vec![name.to_uppercase()],
            _ => Vec::new(),
        };
        for name in renamed {
            fs::rename(path, path.with_file_name(&name)).unwrap();
            self.is_alike(&name);
            fs::rename(path.with_file_name(&name), path).unwrap();
        }

        let elsewhere = self.home.scratch().join("dotfile");
        fs::rename(path, &elsewhere).unwrap();
        symlink(&elsewhere, path).unwrap();
        match found {
            Found::InAPackage => self.is_refused("put a copy here"),
            _ => self.is_alike("a link"),
        }
        fs::remove_file(elsewhere).unwrap();
        if found == Found::InTheHome {
            self.is_refused("mend the link");
        }
        fs::remove_file(path).unwrap();

        fs::create_dir(path).unwrap();
        self.is_refused("should be a");
        fs::remove_dir(path).unwrap();
        if found != Found::ByName {
            run(Command::new("mkfifo").arg(path), "").ok();
            self.is_refused("an ordinary file");
        }
    }

    fn try_limit(&self) {
        let (Kind { path, clean, syntax, .. }, (limit, stated)) = (self.kind, self.kind.limit);
        let filler = if *syntax == Syntax::Json { " " } else { "\n" };
        let full = clean.to_string() + &filler.repeat(limit - clean.len());
        self.home.write(path, &full);
        self.is_alike("at the limit");
        self.home.write(path, full + filler);
        self.is_refused(&format!("the limit of {stated}"));
    }
}

fn try_every_form(kind: &Kind) {
    let mut trial = Trial { kind, home: (kind.home)(), clean: String::new() };
    let path = trial.home.write(kind.path, kind.clean);
    trial.clean = trial.output();
    assert_contains(&trial.clean, kind.proof);
    assert!(trial.clean.ends_with("status 0"), "{}", trial.clean);
    for (form, bytes) in alike_forms(kind) {
        fs::write(&path, bytes).unwrap();
        trial.is_alike(form);
    }
    for (bytes, cure) in refused_forms(kind) {
        fs::write(&path, bytes).unwrap();
        trial.is_refused(&cure);
    }
    if kind.path != kinds::REQUESTS.path {
        trial.try_limit();
    }
    if kind.found != Found::OnStandardInput {
        trial.try_places(&path);
    }
}

macro_rules! in_every_form {
    ($($test:ident: $kind:ident,)*) => {$(
        #[test]
        fn $test() {
            try_every_form(&kinds::$kind);
        }
    )*};
}

in_every_form! {
    config: CONFIG,
    phrases: PHRASES,
    routine: ROUTINE,
    vocabulary: VOCABULARY,
    manifest: MANIFEST,
    sentences: SENTENCES,
    home_file: HOME_FILE,
    requests: REQUESTS,
    setting: SETTING,
    signing_key: SIGNING_KEY,
}

#[test]
fn what_would_be_misread_in_a_home_file_is_refused_with_its_line() {
    let (home, kind) = (Home::new(), kinds::HOME_FILE);
    for (from, to, fault) in [
        ("\"cover\"", "\"cover.\"", "line 2: \"cover.\" should be a domain"),
        ("\"right\"", "\"left\"", "line 3: two devices have the id left"),
        ("\"right\"", "\" \"", "this device's `id` is empty"),
        (kind.clean, "", "it is empty"),
    ] {
        home.write(kind.path, kind.clean.replace(from, to));
        assert_contains((kind.show)(&home).fails(1), fault);
    }
}

#[test]
fn a_home_file_may_be_a_pipe() {
    let home = Home::new();
    let pipe = home.scratch().join(kinds::HOME_FILE.path);
    run(Command::new("mkfifo").arg(&pipe), "").ok();
    std::thread::spawn(|| fs::write(pipe, kinds::HOME_FILE.clean));
    assert_contains((kinds::HOME_FILE.show)(&home).ok(), kinds::HOME_FILE.proof);
}

#[test]
fn routines_that_would_be_passed_over_are_reported() {
    let home = Home::new();
    let folder = home.write("home/routines", "");
    assert_contains(home.jarvis(&["routines"]).stderr, "routines: this should be a folder");
    fs::remove_file(folder).unwrap();
    home.write("home/routines/night.toml", kinds::ROUTINE.clean);
    home.write("home/routines/night.toml.txt", kinds::ROUTINE.clean);
    home.write("home/routines/empty.toml", "");
    let warnings = home.jarvis(&["routines"]).stderr;
    assert_contains(&warnings, "night.toml has the same name");
    assert_contains(&warnings, "empty.toml: a routine needs");
}

#[test]
fn a_passphrase_file_that_cannot_be_read_never_leads_to_a_key_file() {
    let home = Home::new();
    let mut set = home.command(&["secret", "set", "jarvis", "NTFY_TOKEN"]);
    let refusal = run(set.env("JARVIS_PASSPHRASE_FILE", "gone.txt"), "token").fails(3);
    assert_contains(refusal, "gone.txt: there is no such file");
    let mut files = fs::read_dir(home.path()).unwrap().map(|entry| entry.unwrap().path());
    assert!(files.all(|file| file.extension() != Some("key".as_ref())));
}

#[test]
fn a_vault_key_can_be_put_back_by_hand() {
    let home = Home::new();
    let set = || home.pipe(&["secret", "set", "jarvis", "NTFY_TOKEN"], "token");
    set().ok();
    let mut files = fs::read_dir(home.path()).unwrap().map(|entry| entry.unwrap().path());
    let key = files.find(|file| file.extension() == Some("key".as_ref())).unwrap();
    let pasted = format!("\u{FEFF}{}\r\n", fs::read_to_string(&key).unwrap().to_uppercase());
    fs::write(&key, utf16(&pasted, u16::to_le_bytes)).unwrap();
    set().ok();
}
