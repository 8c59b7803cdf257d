//! Each kind of file, with a clean sample and a verb that shows how it was read.

use std::fs;

use serde_json::Value;

use jarvis_test_support::sound;
use jarvis_test_support::{Home, Output};

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Toml,
    Json,
    Lines,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Found {
    /// Jarvis looks for it in the home.
    InTheHome,
    InAPackage,
    /// The user names it.
    ByName,
    OnStandardInput,
}

pub struct Kind {
    pub path: &'static str,
    pub syntax: Syntax,
    pub found: Found,
    /// Its second line has an `é`.
    pub clean: &'static str,
    /// A key on its second line.
    pub key: Option<&'static str>,
    /// A part of the output that only the sample can have caused.
    pub proof: &'static str,
    pub limit: (usize, &'static str),
    pub home: fn() -> Home,
    pub show: fn(&Home) -> Output,
}

const PLAIN_MANIFEST: &str = "[package]\nname = 'words'\nversion = '1.0.0'\ndescription = 'Words'";

pub const CONFIG: Kind = Kind {
    path: "home/config.toml",
    syntax: Syntax::Toml,
    found: Found::InTheHome,
    clean: "# Jo's\nroom = \"Café\"\n[history]\nkeep-days = 7\n[audio]\nspeak = false\n\
        [llm]\nprovider = \"none\"\n",
    key: Some("room"),
    proof: "\"keep-days\":7",
    limit: (256 << 10, "256 KiB"),
    home: Home::new,
    show: |home| home.jarvis(&["config", "--json"]),
};

pub const PHRASES: Kind = Kind {
    path: "home/phrases.toml",
    clean: "[set_timer]\nexamples = [\"café eggs\"]\narguments = { seconds = 420 }\n\
        [means]\n\"lights out\" = \"turn off the desk lamp\"\n",
    key: Some("examples"),
    proof: "420",
    limit: (512 << 10, "512 KiB"),
    show: |home| {
        timeless(home.pipe(&["plan"], "{\"text\": \"café eggs\"}\n{\"text\": \"lights out\"}"))
    },
    ..CONFIG
};

pub const ROUTINE: Kind = Kind {
    path: "home/routines/night.toml",
    clean: "enabled = false\nphrases = [\"close the café\"]\n[[steps]]\n\
        sentence = \"turn off the desk lamp\"\nquiet = true\n",
    key: Some("phrases"),
    proof: "close the café",
    limit: (64 << 10, "64 KiB"),
    show: |home| home.jarvis(&["routines", "--json"]),
    ..CONFIG
};

pub const VOCABULARY: Kind = Kind {
    path: "home/vocabulary.txt",
    syntax: Syntax::Lines,
    clean: "# Ours\nmorning = \"Café\"\n",
    key: None,
    proof: " Café",
    home: || {
        let home = Home::with_models();
        let speech = sound::spoken(home.scratch(), "Good morning, everybody.");
        fs::rename(speech, home.scratch().join("speech.wav")).unwrap();
        home
    },
    show: |home| home.jarvis(&["transcribe", "speech.wav"]),
    ..CONFIG
};

pub const MANIFEST: Kind = Kind {
    path: "words/plugin.toml",
    found: Found::InAPackage,
    clean: "[package]\ndescription = \"Café words\"\nname = \"words\"\nversion = \"1.0.0\"\n\
        [permissions]\nread-alerts = true\ndevices = \"read\"\n",
    key: Some("description"),
    proof: "See your devices",
    limit: (64 << 10, "64 KiB"),
    show: |home| {
        let refused = home.jarvis(&["pantry", "install", "--local", "words"]);
        let was_read = refused.status == 6;
        let status = if was_read { 0 } else { refused.status };
        Output { status, stdout: refused.stderr, stderr: String::new() }
    },
    ..CONFIG
};

pub const SENTENCES: Kind = Kind {
    path: "words/sentences/en.toml",
    found: Found::InAPackage,
    home: || {
        let home = Home::new();
        home.write(MANIFEST.path, PLAIN_MANIFEST);
        home
    },
    show: |home| match home.jarvis(&["pantry", "install", "--local", "words", "--yes"]) {
        Output { status: 0, .. } => (PHRASES.show)(home),
        refused => refused,
    },
    ..PHRASES
};

pub const HOME_FILE: Kind = Kind {
    path: "den.json",
    syntax: Syntax::Json,
    found: Found::ByName,
    clean: "{\"devices\": [\n\
        {\"id\": \"left\", \"name\": \"Left\", \"domain\": \"cover\", \"area\": \"Café\", \"class\": \"blind\"},\n\
        {\"id\": \"right\", \"name\": \"Right\", \"domain\": \"cover\", \"class\": \"blind\"}\n]}\n",
    key: Some("area"),
    proof: "[\"left\"]",
    limit: (16 << 20, "16 MiB"),
    home: Home::new,
    show: |home| timeless(home.pipe(&["plan", "--home", "den.json"], REQUESTS.clean)),
};

pub const REQUESTS: Kind = Kind {
    path: "requests",
    found: Found::OnStandardInput,
    clean: "{\"text\": \"what time is it\"}\n{\"text\": \"lower the blinds\", \"room\": \"Café\"}\n",
    key: Some("room"),
    home: || {
        let home = Home::new();
        home.write(HOME_FILE.path, HOME_FILE.clean);
        home
    },
    show: |home| timeless(home.pipe(&["plan", "--home", "den.json"], input(home, "requests"))),
    ..HOME_FILE
};

pub const SETTING: Kind = Kind {
    path: "value",
    syntax: Syntax::Lines,
    clean: "Jo\nCafé\n",
    key: None,
    proof: "\"Jo\\nCafé\"",
    limit: (64 << 10, "64 KiB"),
    home: || {
        let home = Home::new();
        let setting = "[[settings]]\nkey = 'PLACE'\nsensitive = false";
        home.write(MANIFEST.path, format!("{PLAIN_MANIFEST}\n{setting}"));
        home.jarvis(&["pantry", "install", "--local", "words", "--yes"]).ok();
        home
    },
    show: |home| match home.pipe(&["secret", "set", "words", "place"], input(home, "value")) {
        Output { status: 0, .. } => home.jarvis(&["secret", "list", "words", "--json"]),
        refused => refused,
    },
    ..REQUESTS
};

pub const SIGNING_KEY: Kind = Kind {
    path: "publisher.key",
    found: Found::ByName,
    clean: "format = 1\n\
        secret = \"0101010101010101010101010101010101010101010101010101010101010101\" # Café\n",
    key: Some("secret"),
    proof: "ed25519:8a88e3dd",
    limit: (4 << 10, "4 KiB"),
    show: |home| home.jarvis(&["pantry", "key", "--key", "publisher.key"]),
    ..CONFIG
};

fn input(home: &Home, name: &str) -> Vec<u8> {
    fs::read(home.scratch().join(name)).unwrap()
}

fn timeless(output: Output) -> Output {
    let untimed = |line: &str| {
        let mut plan: Value = line.parse().unwrap();
        plan.as_object_mut().unwrap().remove("ms");
        format!("{plan}\n")
    };
    Output { stdout: output.stdout.lines().map(untimed).collect(), ..output }
}
