//! Looks at each part of a home, and says what is wrong and how to mend it.

use std::fmt::Display;

use jarvis_audio::{Player, Recorder};
use jarvis_models::{Models, Role};
use jarvis_store::KeyPlace;
use jarvis_types::Door;
use serde::Serialize;

use crate::assistant::Assistant;
use crate::config::{Config, Provider};
use crate::engines::ModelFiles;
use crate::error::Result;
use crate::paths::Paths;

#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Check {
    pub name: &'static str,
    pub verdict: Verdict,
    pub detail: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(rename = "CheckVerdict")]
pub enum Verdict {
    Ok,
    /// Jarvis works, but something is absent.
    Warning,
    Broken,
}

impl Check {
    fn new(name: &'static str, verdict: Verdict, detail: impl Display) -> Self {
        Self { name, verdict, detail: detail.to_string() }
    }

    fn of(
        name: &'static str,
        on_error: Verdict,
        outcome: Result<impl Display, impl Display>,
    ) -> Self {
        match outcome {
            Ok(detail) => Self::new(name, Verdict::Ok, detail),
            Err(error) => Self::new(name, on_error, error),
        }
    }
}

/// Works on a home that cannot be opened, too.
pub fn diagnose(paths: &Paths) -> Vec<Check> {
    let config = Config::load(paths);
    let mut checks =
        vec![Check::of("config", Verdict::Broken, config.as_ref().map(|_| describe_config(paths)))];
    if config.is_ok() {
        match Assistant::open(paths.clone()) {
            Ok(assistant) => checks.extend(check_home(&assistant)),
            Err(error) => checks.push(Check::new("home", Verdict::Broken, error)),
        }
    }
    let config = config.unwrap_or_default();
    checks.extend(check_machine(paths, &config));
    checks.extend(check_audio(&config));
    checks
}

/// For a running host, which may be using the sound devices.
pub fn diagnose_running(assistant: &Assistant) -> Vec<Check> {
    let paths = &assistant.home.paths;
    let config =
        Check::of("config", Verdict::Broken, Config::load(paths).map(|_| describe_config(paths)));
    [vec![config], check_home(assistant), check_machine(paths, &assistant.home.config)].concat()
}

fn check_machine(paths: &Paths, config: &Config) -> Vec<Check> {
    let mut checks = Vec::new();
    checks.push(Check::of(
        "processor",
        Verdict::Broken,
        jarvis_ggml::init().map(|()| jarvis_ggml::describe()),
    ));
    checks.extend(check_models(&ModelFiles::new(paths, config)));
    checks.extend(check_careful_speech(paths, config));
    let ffmpeg = jarvis_audio::has_ffmpeg().then_some("installed");
    let cure = "Opus, WebM and video cannot be transcribed. Install ffmpeg.";
    checks.push(Check::of("ffmpeg", Verdict::Warning, ffmpeg.ok_or(cure)));
    checks
}

fn describe_config(paths: &Paths) -> String {
    let path = paths.config();
    format!(
        "{}{}",
        path.display(),
        if path.exists() { "" } else { " (not there; the defaults apply)" }
    )
}

fn check_models(files: &ModelFiles) -> Vec<Check> {
    let roles = [
        ("speech model", Role::Speech),
        ("embedding model", Role::Embedding),
        ("language model", Role::Llm),
        ("voice model", Role::Voice),
    ];
    let check = |(name, role)| match files.resolve(role) {
        Ok(path) => Check::new(name, Verdict::Ok, path.display()),
        Err(error) if error.is_not_installed() => Check::new(name, Verdict::Warning, error),
        Err(error) => Check::new(name, Verdict::Broken, error),
    };
    let voice = files.voice().engine().ok_or("Replies cannot be spoken. Install espeak-ng.");
    roles.into_iter().map(check).chain([Check::of("voice", Verdict::Warning, voice)]).collect()
}

/// Says nothing where there is no first model, whose own check has the cure.
fn check_careful_speech(paths: &Paths, config: &Config) -> Option<Check> {
    let (models, choice) = (config.model_folder(paths), config.models.careful_speech.as_deref());
    let first = models.resolve(Role::Speech, config.models.get(Role::Speech)).ok()?;
    let name = "careful speech model";
    Some(match models.resolve_careful(&first, choice) {
        Ok(Some(path)) => Check::new(name, Verdict::Ok, path.display()),
        Ok(None) if choice.is_some_and(Models::is_none) => {
            Check::new(name, Verdict::Ok, "turned off")
        }
        Ok(None) if models.lacks_careful(&first) => Check::new(
            name,
            Verdict::Warning,
            "No larger model hears doubtful commands again. Run `jarvis models pull base`.",
        ),
        Ok(None) => Check::new(name, Verdict::Ok, "none; the speech model is large enough"),
        Err(error) => Check::new(name, Verdict::Broken, error),
    })
}

fn check_audio(config: &Config) -> [Check; 2] {
    let (microphone, speaker) =
        (config.audio.microphone.as_deref(), config.audio.speaker.as_deref());
    let default = "the system's default";
    [
        Check::of(
            "microphone",
            Verdict::Warning,
            Recorder::start(microphone).map(|_| microphone.unwrap_or(default)),
        ),
        Check::of(
            "speaker",
            Verdict::Warning,
            Player::open(speaker).map(|_| speaker.unwrap_or(default)),
        ),
    ]
}

fn check_home(assistant: &Assistant) -> Vec<Check> {
    let database = assistant
        .home
        .store
        .check()
        .map(|version| format!("{}, format {version}", assistant.home.paths.home.display()));
    let mut checks = vec![
        Check::of("home", Verdict::Broken, database),
        Check::of("vault", Verdict::Broken, describe_vault(assistant)),
    ];
    checks.extend(
        check_packages(assistant)
            .unwrap_or_else(|error| vec![Check::new("packages", Verdict::Broken, error)]),
    );
    checks.extend(check_own_files(assistant));
    let home = &assistant.home.paths.home;
    let room = jarvis_disk::check_room(home, 1 << 20).map_err(jarvis_store::Error::file(home));
    checks.extend(room.err().map(|error| Check::new("disk", Verdict::Broken, error)));
    let devices = assistant
        .devices
        .household()
        .map(|household| format!("{} known", household.devices().len()));
    checks.push(Check::of("devices", Verdict::Broken, devices));
    checks.push(Check::new(
        "time zone",
        Verdict::Ok,
        assistant.home.current().zone().iana_name().unwrap_or("unnamed"),
    ));
    if matches!(assistant.home.config.llm.provider, Some(Provider::Server | Provider::Handoff)) {
        let url = assistant.home.config.llm.url.as_deref().unwrap_or_default();
        let server = assistant
            .turns
            .llm
            .server()
            .map(|_| format!("what no command handles may be sent to {url}"));
        checks.push(Check::of("model server", Verdict::Broken, server));
    }
    checks
}

/// Says nothing of routines or a vocabulary that the home doesn't have.
fn check_own_files(assistant: &Assistant) -> Vec<Check> {
    let mut checks = Vec::new();
    for routine in assistant.routines.list().unwrap_or_default() {
        checks.extend(routine.error.map(|it| Check::new("routines", Verdict::Broken, it)));
        let warnings = routine.warnings.iter();
        checks.extend(warnings.map(|it| Check::new("routines", Verdict::Warning, it)));
    }
    match assistant.scribe.check_vocabulary() {
        Ok(0) => {}
        lines => {
            let lines = lines.map(|lines| format!("terms and replacements: {lines}"));
            checks.push(Check::of("vocabulary", Verdict::Broken, lines));
        }
    }
    checks
}

fn describe_vault(assistant: &Assistant) -> Result<&'static str> {
    assistant.settings.vault.unlock()?;
    Ok(match assistant.settings.key_place()? {
        None => {
            "no secrets yet; the key will go in the system keyring, or without one in a key file"
        }
        Some(KeyPlace::Keyring) => "the key is in the system keyring",
        Some(KeyPlace::File) => {
            "the key is in a key file in the home folder, which only this user can read"
        }
        Some(KeyPlace::Passphrase) => "the key comes from a passphrase",
    })
}

fn check_packages(assistant: &Assistant) -> Result<Vec<Check>> {
    let catalog = assistant.plugins.catalog()?;
    // Compiled code in the cache would hide a damaged component until the next upgrade.
    let damaged = catalog.plugins().filter_map(|loaded| loaded.installed.component().err());
    let broken = catalog.problems.iter().cloned().chain(damaged.map(|it| it.to_string()));
    let broken = broken.chain(assistant.plugins.compile_all()?);
    let mut checks: Vec<Check> =
        broken.map(|problem| Check::new("packages", Verdict::Broken, problem)).collect();
    for loaded in catalog.plugins() {
        checks.extend(
            assistant
                .plugins
                .set_aside(loaded.name())?
                .map(|notice| Check::new("packages", Verdict::Broken, notice)),
        );
        let origin = assistant.home.own_origin(Door::Host);
        let lack = assistant.settings.lack(&loaded.installed.manifest, &origin)?;
        checks.extend(lack.map(|lack| Check::new("packages", Verdict::Warning, lack)));
    }
    if checks.is_empty() {
        checks.push(Check::new(
            "packages",
            Verdict::Ok,
            format!("{} plugins load", catalog.plugins().count()),
        ));
    }
    Ok(checks)
}
