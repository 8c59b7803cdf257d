//! The copy of the SDK and the WIT that a plugin is built against. It comes out of this binary, so
//! it needs no download and always fits the host.

use std::fs;
use std::path::{Path, PathBuf};

use jarvis_builder::KIT;
use jarvis_types::text;
use toml::{Table, Value};

use super::files;
use super::language::Language;
use crate::failure::Failure;

const CRATES: [&str; 3] = ["sdk", "sdk/macros", "sdk/messages"];

/// The repository's files under a folder, by their paths in it.
pub fn sources(folder: &str) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let inside = move |path: &'static str| path.strip_prefix(folder)?.strip_prefix('/');
    jarvis_bundle::SOURCES.iter().filter_map(move |&(path, bytes)| Some((inside(path)?, bytes)))
}

pub fn source(path: &str) -> &'static [u8] {
    jarvis_bundle::SOURCES.iter().find(|(known, _)| *known == path).map_or(&[], |(_, bytes)| bytes)
}

/// Makes the kit's folder, which git ignores.
pub fn folder(plugin: &Path) -> Result<PathBuf, Failure> {
    let kit = plugin.join(KIT);
    files::write(&kit.join(".gitignore"), "# `jarvis plugin build` writes this folder.\n*\n")?;
    Ok(kit)
}

/// Writes the WIT, and says where it is.
pub fn write_contract(plugin: &Path) -> Result<PathBuf, Failure> {
    let kit = folder(plugin)?;
    copy("wit", &kit)?;
    Ok(kit.join("wit"))
}

/// Writes a language's SDK, with the WIT and the shared messages.
pub fn write_sdk(plugin: &Path, language: Language) -> Result<(), Failure> {
    let kit = plugin.join(KIT);
    write_contract(plugin)?;
    copy("sdk/messages/shared", &kit)?;
    match language {
        Language::Rust => write_crates(&kit),
        _ => copy(&format!("sdk/{language}"), &kit),
    }
}

/// As a workspace of their own.
fn write_crates(kit: &Path) -> Result<(), Failure> {
    let mut used = Vec::new();
    for folder in CRATES {
        copy(&format!("{folder}/src"), kit)?;
        let path = format!("{folder}/Cargo.toml");
        let mut manifest: Table = text::from_toml(source(&path))?;
        manifest.remove("dev-dependencies");
        files::write(&kit.join(path), manifest.to_string())?;
        used.push(manifest.to_string());
    }

    let mut root: Table = text::from_toml(source("Cargo.toml"))?;
    root.retain(|key, _| key == "workspace");
    if let Some(Value::Table(workspace)) = root.get_mut("workspace") {
        workspace.insert("members".to_owned(), CRATES.to_vec().into());
        if let Some(Value::Table(dependencies)) = workspace.get_mut("dependencies") {
            dependencies.retain(|name, _| used.concat().contains(&format!("dependencies.{name}]")));
        }
    }
    files::write(&kit.join("Cargo.toml"), root.to_string())
}

fn copy(folder: &str, kit: &Path) -> Result<(), Failure> {
    let root = kit.join(folder);
    let wanted: Vec<_> = sources(folder).map(|(path, bytes)| (root.join(path), bytes)).collect();
    remove_others(&root, &|file| wanted.iter().any(|(path, _)| path == file))?;
    wanted.iter().try_for_each(|(path, bytes)| files::write(path, bytes))
}

/// A file that another release wrote could define an interface or a module a second time.
fn remove_others(folder: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Result<(), Failure> {
    // What a link leads to is not ours.
    if folder.is_symlink() {
        return Ok(());
    }
    for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.is_dir() {
            remove_others(&path, is_wanted)?;
        } else if !is_wanted(&path) {
            fs::remove_file(&path).map_err(|error| files::failure("remove", &path, &error))?;
        }
    }
    Ok(())
}
