//! What a `plugin.wasm` was built from, so that a stale one is never published.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use jarvis_builder::{Component, KIT, World};
use jarvis_sandbox::digest;
use serde::{Deserialize, Serialize};

use super::build::COMPONENT;
use super::language::Language;
use super::{files, kit};
use crate::failure::{Exit, Failure};
use crate::output;

const FILE: &str = "built.json";
/// What the host reads for itself, and tests.
const NOT_COMPILED: &[&str] =
    &["plugin.toml", COMPONENT, "sentences", "messages", "routines", "dialogues.txt", "tests"];
/// How the names of source files end, in the languages that can be made into components.
const CODE: &[&str] =
    &["rs", "py", "ts", "mts", "js", "mjs", "go", "c", "h", "cc", "cpp", "cs", "zig", "wat", "wit"];

/// Each string is a digest.
#[derive(Serialize, Deserialize)]
pub struct Record {
    component: String,
    recipe: String,
    /// By their paths from the plugin's folder, if they are in it.
    sources: BTreeMap<String, String>,
}

impl Record {
    pub fn new(folder: &Path, component: &Component, recipe: String, started: SystemTime) -> Self {
        let root = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let building = started..SystemTime::now();
        let entry = |source: &PathBuf| {
            let source = source.canonicalize().ok()?;
            let path = source.strip_prefix(&root).unwrap_or(&source);
            // The compiler may have read it before it was saved. Cargo saves its lock file itself.
            let is_unsure = modified(&source).is_some_and(|time| building.contains(&time))
                && !path.ends_with("Cargo.lock");
            let digest = if is_unsure { String::new() } else { digest_of(&source)? };
            (!path.starts_with(KIT)).then_some((path.to_str()?.to_owned(), digest))
        };
        let sources = component.sources.iter().filter_map(entry).collect();
        Self { component: digest(&component.wasm), recipe, sources }
    }

    pub fn save(&self, folder: &Path) -> Result<(), Failure> {
        files::write(&kit::folder(folder)?.join(FILE), serde_json::to_string_pretty(self)?)
    }

    /// Whether building again would start from the same files.
    pub fn is_current(folder: &Path, recipe: &str) -> bool {
        Self::of(folder).is_some_and(|it| it.recipe == recipe && it.changed(folder).is_none())
    }

    /// The record of the folder's component, unless other tools have made that since.
    fn of(folder: &Path) -> Option<Self> {
        let record: Self =
            serde_json::from_slice(&fs::read(folder.join(KIT).join(FILE)).ok()?).ok()?;
        (digest_of(&folder.join(COMPONENT))? == record.component).then_some(record)
    }

    fn changed(&self, folder: &Path) -> Option<&String> {
        let differs =
            |(path, was): &(&String, &String)| digest_of(&folder.join(path)).as_ref() != Some(*was);
        self.sources.iter().find(differs).map(|(path, _)| path)
    }
}

/// A digest of all that goes into a component beside the author's files.
pub fn recipe(language: Language, world: &World) -> String {
    let sdk = format!("sdk/{language}");
    let parts = [env!("CARGO_PKG_VERSION"), &world.wit].map(str::as_bytes).into_iter();
    digest(
        &parts
            .chain(kit::sources(&sdk).map(|(_, bytes)| -> &[u8] { bytes }))
            .collect::<Vec<_>>()
            .concat(),
    )
}

/// Fails if the source has changed since the folder's component was built.
pub fn refuse_stale_build(folder: &Path) -> Result<(), Failure> {
    let Some(built) = modified(&folder.join(COMPONENT)) else { return Ok(()) };
    let cure = match Language::of(folder) {
        Some(_) => "Run `jarvis plugin build`",
        None => "Make it again with your own tools",
    };
    let stale = |cause: String| {
        let message = format!("{cause}, and a published version cannot be replaced. {cure}.");
        Err(Failure::new(Exit::Failed, message))
    };
    if let Some(record) = Record::of(folder) {
        let Some(path) = record.changed(folder) else { return Ok(()) };
        return stale(format!("{COMPONENT} is stale: {path} has changed since it was built"));
    }

    let mut code = possible_sources(folder);
    code.retain(|path| path.extension().is_some_and(|end| CODE.iter().any(|code| end == *code)));
    if let Some(newer) = code.iter().find(|path| modified(path) > Some(built)) {
        let path = newer.strip_prefix(folder).unwrap_or(newer).display();
        return stale(format!("{COMPONENT} may be stale: {path} is newer"));
    }
    if !code.is_empty() {
        output::note(format_args!(
            "There is no record of what {COMPONENT} was built from, but no source file is newer."
        ));
    }
    Ok(())
}

/// Every file in a plugin's folder that a compiler might read.
pub fn possible_sources(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let is_compiled = |path: &PathBuf| !NOT_COMPILED.iter().any(|name| path.ends_with(name));
    let mut waiting: Vec<_> = entries(folder).filter(is_compiled).collect();
    let mut seen = Vec::from_iter(folder.canonicalize());
    while let Some(path) = waiting.pop() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // A registry or a virtual environment may be kept beside the source.
        let is_other = |marker| path.join(marker).exists();
        if path.is_file() {
            if !name.starts_with("test_") && !name.ends_with(".md") {
                found.push(path);
            }
        } else if !["registry.toml", "HEAD", "pyvenv.cfg"].into_iter().any(is_other)
            && let Ok(real) = path.canonicalize()
            && !seen.contains(&real)
        {
            seen.push(real);
            waiting.extend(entries(&path));
        }
    }
    found
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter(|entry| !files::is_litter(&entry.file_name())).map(|entry| entry.path())
}

fn digest_of(file: &Path) -> Option<String> {
    fs::read(file).ok().map(|bytes| digest(&bytes))
}

fn modified(file: &Path) -> Option<SystemTime> {
    fs::metadata(file).and_then(|metadata| metadata.modified()).ok()
}
