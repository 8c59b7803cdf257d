//! A release's folder of fixtures, and a scratch copy of it.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{fmt, fs};

use serde_json::Value;

use jarvis_test_support::served::{Api, Served};
use jarvis_test_support::{self as support, Home, faketime};

pub struct Release(PathBuf);

impl Release {
    pub fn all() -> Vec<Self> {
        let folders = support::project().join("tests/compatibility").read_dir().unwrap();
        let is_version =
            |entry: &fs::DirEntry| entry.file_name().as_encoded_bytes()[0].is_ascii_digit();
        let all: Vec<_> = folders.flatten().filter(is_version).map(|it| Self(it.path())).collect();
        assert!(!all.is_empty());
        all
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        self.text(name).parse().unwrap()
    }

    /// Files alone, as git keeps them, and private, as a home's are.
    pub fn copy(&self, folder: &str, to: &Path) {
        for file in files(&self.path(folder)) {
            let copy = to.join(&file);
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(self.path(folder).join(file), &copy).unwrap();
            fs::set_permissions(copy, fs::Permissions::from_mode(0o600)).unwrap();
        }
    }

    /// Its home, with the other fixtures beside it.
    pub fn thaw(&self) -> Home {
        let home = Home::new();
        self.copy("", home.scratch());
        home
    }

    /// The folder of a package that its home has installed.
    pub fn package(&self, name: &str) -> PathBuf {
        let digest = &self.json("home/packages/state.json")["packages"][name]["current"]["digest"];
        self.path("home/packages/store").join(digest.as_str().unwrap())
    }

    /// A client with one of the credentials that its home gave out.
    pub fn client(&self, served: &Served, name: &str) -> Api {
        let token = self.json("credentials.json")[name].as_str().map(str::to_owned);
        Api { token, ..served.stranger() }
    }

    /// A moment soon after it was frozen, in Unix seconds.
    pub fn time(&self) -> i64 {
        self.json("answers.json")[0]["clock"].as_i64().unwrap()
    }
}

impl fmt::Display for Release {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.file_name().unwrap().display().fmt(formatter)
    }
}

/// The paths of the files under a folder, from there.
pub fn files(folder: &Path) -> Vec<String> {
    let inside = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => files(&entry.path()).iter().map(|file| format!("{name}/{file}")).collect(),
            false => vec![name],
        }
    };
    folder.read_dir().unwrap().flatten().flat_map(inside).collect()
}

/// A false clock for other programs, so that nothing depends on today's date.
pub struct Clock {
    offset: i64,
}

impl Clock {
    pub fn at(unix_seconds: i64) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() as i64;
        Self { offset: unix_seconds - now }
    }

    pub fn set_for(&self, mut command: Command) -> Command {
        command
            .env("LD_PRELOAD", &*faketime::LIBRARY)
            .env("FAKETIME", format!("{:+}", self.offset));
        command.env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
        command
    }

    pub fn serve<'a>(&self, home: &'a Home, options: &[&str]) -> Served<'a> {
        let words = ["serve", "--bind", "127.0.0.1:0", "--silent", "--json"];
        Served::run(home, self.set_for(home.command(&words)).args(options))
    }
}
