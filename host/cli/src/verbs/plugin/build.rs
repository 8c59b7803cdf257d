//! `jarvis plugin build`: from an author's folder to a package that can be installed.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use jarvis_builder::{Builder, Component, Workspace, World};
use jarvis_builder::{build_python, build_python_for_own_world, build_typescript};
use jarvis_builder::{test_python, test_typescript};
use jarvis_registry::{Inspector, Package};
use jarvis_sandbox::capabilities::implied_by;
use jarvis_types::{Kind, Manifest};
use serde_json::json;

use super::language::{self, Language};
use super::record::{self, Record};
use super::{files, kit, tools};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

pub const COMPONENT: &str = "plugin.wasm";
pub const COMMANDS: &str = "commands.json";
const MANIFEST: &str = "plugin.toml";

/// A component, with its record if it is new.
type Built = (Vec<u8>, Option<Record>);

/// A plugin's folder.
pub struct Project {
    pub folder: PathBuf,
    /// With none, the author's own tools make the component, or the package has no component.
    pub language: Option<Language>,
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
        Ok(Self { folder: folder.to_owned(), language: Language::of(folder) })
    }

    /// Compiles, writes the generated files, and makes the checks that installing makes.
    pub fn build(&self, app: &App) -> Result<Package, Failure> {
        let manifest = jarvis_registry::read_manifest(&self.folder.join(MANIFEST))?;
        let assistant = app.assistant()?;
        if let Some((component, record)) = self.component(&manifest, app)? {
            let commands = assistant.inspector.describe(&manifest, &component)?;
            files::write(&self.folder.join(COMPONENT), component)?;
            record.map(|record| record.save(&self.folder)).transpose()?;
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

    /// Runs the author's own tests, which use the SDK's fake host.
    pub fn run_unit_tests(&self, app: &App) -> Result<(), Failure> {
        let folder = &self.folder;
        match self.language {
            Some(Language::Rust) => Builder::new(self.workspace()?.target_dir()).test(folder)?,
            Some(language) if !self.has_own_world() => {
                kit::write_sdk(folder, language)?;
                tools::ensure(language, app)?;
                let test = if language == Language::Python { test_python } else { test_typescript };
                test(folder)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn component(&self, manifest: &Manifest, app: &App) -> Result<Option<Built>, Failure> {
        let (folder, started) = (&self.folder, SystemTime::now());
        let mut recipe = String::new();
        let component = match self.language {
            None => {
                if !manifest.package.kinds.is_empty() {
                    kit::write_contract(folder)?;
                }
                return if folder.join(COMPONENT).is_file() { self.as_it_is() } else { Ok(None) };
            }
            Some(Language::Rust) => {
                let builder = Builder::new(self.workspace()?.target_dir().join("plugins"));
                builder.build(&[folder])?.remove(0)
            }
            Some(_) if self.has_own_world() => self.compile_own_world(app)?,
            Some(language) => {
                let world = self.world(language, manifest)?;
                recipe = record::recipe(language, &world);
                // Unlike cargo, these tools take as long when nothing has changed.
                if Record::is_current(folder, &recipe) {
                    return self.as_it_is();
                }
                tools::ensure(language, app)?;
                output::note("Building the component...");
                match language {
                    Language::Python => self.python_component(build_python(folder, &world)?),
                    _ => build_typescript(folder, &world)?,
                }
            }
        };
        let record = Record::new(folder, &component, recipe, started);
        Ok(Some((component.wasm, Some(record))))
    }

    fn as_it_is(&self) -> Result<Option<Built>, Failure> {
        Ok(Some((files::read(&self.folder.join(COMPONENT))?, None)))
    }

    /// The crate's workspace, with a fresh copy of the SDK if that is what it depends on.
    fn workspace(&self) -> Result<Workspace, Failure> {
        if language::names_the_sdk(&self.folder.join("Cargo.toml")) {
            kit::write_sdk(&self.folder, Language::Rust)?;
        }
        Ok(Workspace::of(&self.folder)?)
    }

    /// What the manifest lets the component import, and what its kinds export.
    fn world(&self, language: Language, manifest: &Manifest) -> Result<World, Failure> {
        let mut exports = vec!["lifecycle", "setup"];
        for kind in &manifest.package.kinds {
            exports.push(match kind {
                Kind::Command => "commands",
                Kind::Agent => "agents",
                Kind::Card => "cards",
                Kind::DeviceProtocol | Kind::DeviceManager => {
                    return Err(Failure::new(Exit::Failed, language::DRIVERS_ARE_IN_RUST));
                }
            });
        }
        kit::write_sdk(&self.folder, language)?;
        let lacks = |interface: &str, function: &str| {
            let needed = implied_by(interface, function)?;
            (!(needed.is_in)(&manifest.permissions)).then_some(needed.manifest_line)
        };
        Ok(World::new(&kit::write_contract(&self.folder)?, &exports, lacks)?)
    }

    /// Python that is written against the bare WIT, with no SDK.
    fn has_own_world(&self) -> bool {
        self.language == Some(Language::Python) && self.folder.join("world.wit").is_file()
    }

    fn compile_own_world(&self, app: &App) -> Result<Component, Failure> {
        let (tool, contract) = (tools::componentize_py(app)?, kit::write_contract(&self.folder)?);
        let work = tempfile::tempdir()?;
        output::note("Building with componentize-py...");
        let wasm = build_python_for_own_world(&tool, &self.folder, &contract, work.path())?;
        Ok(self.python_component(wasm))
    }

    /// Python may read any file while it is built.
    fn python_component(&self, wasm: Vec<u8>) -> Component {
        Component { wasm, sources: record::possible_sources(&self.folder) }
    }
}
