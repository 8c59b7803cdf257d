//! A new home with one plugin in it, so that trying the plugin changes nothing in the author's own.

use std::fs;
use std::path::Path;

use jarvis_assistant::{Assistant, Config, KeyPlace, Paths};
use tempfile::TempDir;

use super::files;
use crate::app::App;
use crate::failure::Failure;

pub struct Scratch {
    pub assistant: Assistant,
    pub package: String,
    _folder: TempDir,
}

impl Scratch {
    /// It has the demo's devices, and the author's models, time zone and limit on the network.
    pub fn with(plugin: &Path, package: &str, app: &App) -> Result<Self, Failure> {
        let (own, cache) = (&app.assistant()?.home.config, app.paths.cache());
        fs::create_dir_all(&cache)?;
        let folder = tempfile::Builder::new().prefix("trial-").tempdir_in(&cache)?;
        let paths = Paths { home: folder.path().to_owned() };
        let mut config = Config::default();
        (config.models, config.network) = (own.models.clone(), own.network.clone());
        (config.time_zone, config.threads) = (own.time_zone.clone(), own.threads);
        config.vault.key = Some(KeyPlace::File);
        files::write(&paths.config(), toml::to_string(&config)?)?;
        let models = std::path::absolute(own.model_folder(&app.paths).folder())?;
        std::os::unix::fs::symlink(models, paths.home.join("models"))?;
        for inner in ["", "compiled", "taggers"] {
            link_files(&cache.join(inner), &paths.cache().join(inner));
        }

        let assistant = Assistant::open(paths)?;
        let pantry = &assistant.plugins.pantry;
        pantry.apply(&pantry.plan_local(plugin)?, &*assistant.inspector)?;
        assistant.primer.package_changed(package);
        Ok(Self { assistant, package: package.to_owned(), _folder: folder })
    }
}

/// A cache's files are replaced and never changed, so they can be shared. Any that is not is made again.
fn link_files(from: &Path, to: &Path) {
    jarvis_disk::create_folder(to).ok();
    for file in fs::read_dir(from).into_iter().flatten().flatten() {
        fs::hard_link(file.path(), to.join(file.file_name())).ok();
    }
}
