//! `jarvis plugin build`: from an author's folder to a package that can be installed.

use std::fs;
use std::path::{Path, PathBuf};

use jarvis_builder::{Builder, PYTHON_APP, Workspace};
use jarvis_registry::{Inspector, Package};
use jarvis_types::{Manifest, text};
use serde_json::json;

use super::{files, kit};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

pub const COMPONENT: &str = "plugin.wasm";
pub const COMMANDS: &str = "commands.json";
const MANIFEST: &str = "plugin.toml";

/// A plugin's folder.
pub struct Project {
    pub folder: PathBuf,
    pub language: Language,
}

#[derive(PartialEq, Eq)]
pub enum Language {
    Rust,
    Python,
    /// The author's own tools make the component, or the package has none.
    Other,
}

pub fn run(project: &Project, app: &App) -> Result<(), Failure> {
    let package = project.build(app)?;
    let (name, version) = (package.name(), package.version());
    let commands: Vec<&str> = package.commands().iter().map(|command| &*command.name).collect();
    let bytes = package.component().map_or(0, <[u8]>::len);
    if app.json {
        output::json(
            &json!({"name": name, "version": version, "commands": commands, "bytes": bytes}),
        );
    } else {
        let commands: String = commands.iter().map(|command| format!(", {command}")).collect();
        output::line(format_args!(
            "Built {name} {version}: {} KB{commands}.",
            bytes.div_ceil(1024)
        ));
    }
    Ok(())
}

impl Project {
    pub fn open(folder: &Path) -> Result<Self, Failure> {
        if !folder.join(MANIFEST).is_file() {
            let message = format!(
                "There is no {}. Name a plugin's folder, or make one with `jarvis plugin new`.",
                folder.join(MANIFEST).display()
            );
            return Err(Failure::new(Exit::NotFound, message));
        }
        let language =
            match [folder.join("Cargo.toml"), folder.join(PYTHON_APP)].map(|file| file.is_file()) {
                [true, _] => Language::Rust,
                [_, true] => Language::Python,
                _ => Language::Other,
            };
        Ok(Self { folder: folder.to_owned(), language })
    }

    /// Compiles, writes the generated files, and makes the checks that installing makes.
    pub fn build(&self, app: &App) -> Result<Package, Failure> {
        let manifest = jarvis_registry::read_manifest(&self.folder.join(MANIFEST))?;
        let assistant = app.assistant()?;
        if let Some(component) = self.compile(&manifest)? {
            let commands = assistant.inspector.describe(&manifest, &component)?;
            files::write(&self.folder.join(COMPONENT), component)?;
            let path = self.folder.join(COMMANDS);
            if !commands.is_empty() {
                files::write(&path, serde_json::to_string_pretty(&commands)? + "\n")?;
            } else if path.exists() {
                fs::remove_file(&path).map_err(|error| files::failure("remove", &path, &error))?;
            }
        }
        let package = Package::from_folder(&self.folder)?;
        assistant
            .inspector
            .check(&package)
            .map_err(|message| Failure::new(Exit::Failed, message))?;
        Ok(package)
    }

    /// The crate's workspace, with a fresh copy of the SDK if that is what it depends on.
    pub fn workspace(&self) -> Result<Workspace, Failure> {
        let manifest = files::read(&self.folder.join("Cargo.toml"))?;
        if text::decode(&manifest).is_ok_and(|text| text.contains(&format!("{}/sdk", kit::FOLDER)))
        {
            kit::write_sdk(&self.folder)?;
        }
        Ok(Workspace::of(&self.folder)?)
    }

    fn compile(&self, manifest: &Manifest) -> Result<Option<Vec<u8>>, Failure> {
        match self.language {
            Language::Rust => {
                let builder = Builder::new(self.workspace()?.target_dir().join("plugins"));
                Ok(builder.build(&[&self.folder])?.pop().map(|component| component.wasm))
            }
            Language::Python => {
                let contract = kit::write_contract(&self.folder)?;
                let scratch = tempfile::tempdir()?;
                let output = scratch.path().join(COMPONENT);
                output::note("Building with componentize-py...");
                jarvis_builder::build_python(&self.folder, &contract, &output)?;
                files::read(&output).map(Some)
            }
            Language::Other => {
                if !manifest.package.kinds.is_empty() {
                    kit::write_contract(&self.folder)?;
                }
                let path = self.folder.join(COMPONENT);
                path.is_file().then(|| files::read(&path)).transpose()
            }
        }
    }
}
