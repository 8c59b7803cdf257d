//! The checks on a package that need the sandbox or the router.

use std::borrow::Cow;
use std::sync::Arc;

use jarvis_registry::{Inspector, Package};
use jarvis_router::{Context, Models, Report, Router, SentenceFile, Source, Trial, Vocabulary};
use jarvis_sandbox::{Code, Plugin, Services};
use jarvis_types::{CommandSpec, Manifest, Permissions, PluginError};

use crate::background::check_schedules;
use crate::devices::Devices;
use crate::engines::Embeddings;
use crate::error::{Error, Result};
use crate::home::Home;
use crate::plugins::{Plugins, sources};
use crate::routines::check_package;
use crate::runtime::RUNTIME;
use crate::wording::HOME_LANGUAGE;

pub struct PackageInspector {
    pub(crate) home: Arc<Home>,
    pub(crate) embeddings: Arc<Embeddings>,
    pub(crate) plugins: Arc<Plugins>,
    pub(crate) devices: Arc<Devices>,
}

impl PackageInspector {
    /// The commands that a component declares. It runs with no capabilities.
    pub fn describe(&self, manifest: &Manifest, component: &[u8]) -> Result<Vec<CommandSpec>> {
        let plugin = self.untrusted(manifest, component);
        Ok(RUNTIME.block_on(plugin.describe()).map_err(PluginError::from)?)
    }

    /// Routes a package's examples as if it were installed in this home, and the others' too.
    pub fn check_examples(&self, package: &Package) -> Result<Report> {
        let models = Models { embedder: Some(&*self.embeddings), ..Models::default() };
        self.beside_others(package, |router, _, context| {
            router.check_examples(package.name(), context, models)
        })
    }

    /// The same, with each example left out of what is learned.
    pub fn hold_out_examples(&self, package: &Package) -> Result<Vec<Trial>> {
        self.beside_others(package, |router, sources, context| {
            router.hold_out(sources, package.name(), context, &*self.embeddings)
        })
    }

    fn beside_others<T>(
        &self,
        package: &Package,
        route: impl FnOnce(Router, &[Source], &Context) -> T,
    ) -> Result<T> {
        let (mut sources, _) = sources(&self.plugins.pantry.snapshot()?, &self.home.paths);
        sources.retain(|source| source.name != package.name());
        sources.push(source_of(package).map_err(Error::Invalid)?);
        let vocabulary = vocabulary_for(package, sources.clone()).map_err(Error::Invalid)?;
        let household = self.devices.household()?;
        let context = Context {
            lists: self.plugins.lists.current(&*self.plugins.catalog()?),
            ..Context::new(None, self.home.now())
        };
        Ok(route(Router { vocabulary: &vocabulary, home: &household.index }, &sources, &context))
    }

    fn untrusted(&self, manifest: &Manifest, component: &[u8]) -> Plugin {
        let code = Code::Bytes(Cow::Owned(component.to_vec()));
        self.plugins.sandbox.plugin(
            manifest.clone(),
            Permissions::default(),
            code,
            &jarvis_sandbox::digest(component),
        )
    }
}

impl Inspector for PackageInspector {
    fn check(&self, package: &Package) -> Result<(), String> {
        let source = source_of(package)?;
        check_schedules(package.manifest())?;
        check_package(package)?;
        // Sentences for other packages' commands can be judged only beside those packages.
        if !source.commands.is_empty() {
            let snapshot = self.plugins.pantry.snapshot().map_err(|error| error.to_string())?;
            let (mut sources, _) = sources(&snapshot, &self.home.paths);
            sources.retain(|other| other.name != source.name);
            sources.insert(0, source);
            vocabulary_for(package, sources)?;
        }
        let Some(component) = package.component() else { return Ok(()) };
        self.plugins.drop_unused_code().map_err(|error| error.to_string())?;
        let (name, manifest) = (package.name(), package.manifest());
        let plugin = self.untrusted(manifest, component);
        let inspect = async {
            Ok::<_, jarvis_sandbox::Error>((
                plugin.kinds().await?,
                plugin.missing_permissions().await?,
                plugin.describe().await?,
            ))
        };
        let (kinds, missing, commands) =
            RUNTIME.block_on(inspect).map_err(|error| error.to_string())?;
        if kinds.len() < manifest.package.kinds.len() {
            return Err(format!(
                "The component of {name} does not export every kind that its plugin.toml names. Correct `kinds`."
            ));
        }
        if !missing.is_empty() {
            return Err(format!(
                "The component of {name} uses capabilities that its plugin.toml does not ask for. \
                 Add under [permissions]: {}",
                missing.join("; ")
            ));
        }
        if commands != package.commands() {
            return Err(format!(
                "The commands.json of {name} is out of date. Run `jarvis plugin build`."
            ));
        }
        Ok(())
    }

    fn rehearse(&self, package: &Package) -> Result<(), String> {
        if let Some(component) = package.component() {
            let plugin = self.untrusted(package.manifest(), component);
            // With nothing granted it may well fail, but it must not crash.
            if let Err(error) = RUNTIME.block_on(plugin.initialize(Services::default()))
                && error.is_fault()
            {
                return Err(error.to_string());
            }
        }
        let report = self.check_examples(package).map_err(|error| error.to_string())?;
        let clashes: Vec<String> = report.clashes.iter().map(ToString::to_string).collect();
        if clashes.is_empty() { Ok(()) } else { Err(clashes.join("\n")) }
    }
}

/// Fails if any of the package's own part would be left out.
fn vocabulary_for(package: &Package, sources: Vec<Source>) -> Result<Vocabulary, String> {
    let vocabulary = Vocabulary::new(sources);
    match vocabulary.problems().iter().find(|problem| problem.source == package.name()) {
        Some(problem) if problem.line.is_some() => {
            Err(format!("sentences/{HOME_LANGUAGE}.toml of {problem}"))
        }
        Some(problem) => Err(problem.to_string()),
        None => Ok(vocabulary),
    }
}

fn source_of(package: &Package) -> Result<Source, String> {
    let mut sentences = SentenceFile::default();
    for (language, bytes) in package.sentences() {
        let file = SentenceFile::parse(bytes)
            .map_err(|error| format!("sentences/{language}.toml: {error}"))?;
        if language == HOME_LANGUAGE {
            sentences = file;
        }
    }
    Ok(Source { name: package.name().to_owned(), commands: package.commands().to_vec(), sentences })
}
