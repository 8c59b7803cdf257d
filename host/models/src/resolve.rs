//! From a role, or a name that a user wrote, to a file.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::folder::file_name;
use crate::{ModelError, Models, Role, catalogue, check, format};

impl Models {
    /// The checked file to load for a role: the chosen one, or else the best one that is there.
    pub fn resolve(&self, role: Role, choice: Option<&str>) -> Result<PathBuf, ModelError> {
        match choice.map(str::trim).filter(|choice| Self::is_choice(choice)) {
            Some(choice) => self.locate(choice).and_then(|path| check(&path, role).map(|()| path)),
            None => self.best(role),
        }
    }

    /// Whether this names a model, rather than leaving the choice to Jarvis.
    pub fn is_choice(choice: &str) -> bool {
        !["", "auto"].iter().any(|word| choice.trim().eq_ignore_ascii_case(word))
    }

    /// Where a model is or would be, given a catalogue name, a file's name in the folder, or a path.
    pub fn locate(&self, name: &str) -> Result<PathBuf, ModelError> {
        if let Some((rest, home)) = name.strip_prefix("~/").zip(env::home_dir()) {
            return Ok(home.join(rest));
        }
        let path = self.folder().join(name);
        if name.contains('/') || path.is_file() {
            return Ok(path);
        }
        if let Some(entry) = catalogue::find(name) {
            return Ok(self.folder().join(&entry.file.name));
        }
        let has_name = |path: &PathBuf| {
            let names = [path.file_name(), path.file_stem()];
            names.into_iter().flatten().any(|known| known.eq_ignore_ascii_case(name))
        };
        self.other_files().find(has_name).ok_or_else(|| ModelError::UnknownName(name.to_owned()))
    }

    fn best(&self, role: Role) -> Result<PathBuf, ModelError> {
        let known = catalogue::entries().iter().filter(|entry| entry.role == role);
        let known = known.map(|entry| self.folder().join(&entry.file.name));
        // Lazily, so that the folder is read only when no catalogue model will do.
        let others = std::iter::once_with(|| self.other_files()).flatten();
        let others = others.filter(|path| format::inspect(path).0 == Some(role));
        let mut faults = Vec::new();
        for path in known.chain(others) {
            match check(&path, role) {
                Ok(()) => {
                    faults.iter().for_each(|fault| log::warn!("{fault}"));
                    return Ok(path);
                }
                Err(ModelError::Missing { .. }) => {}
                Err(fault) => faults.push(fault),
            }
        }
        let not_installed = ModelError::NotInstalled { role };
        Err(faults.into_iter().next().unwrap_or(not_installed))
    }

    /// The files in the folder that may be models and are not in the catalogue, by name.
    pub(crate) fn other_files(&self) -> impl Iterator<Item = PathBuf> + use<> {
        let entries = fs::read_dir(self.folder()).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| may_be_model(path) && catalogue::entry_of(path).is_none());
        paths.sort();
        paths.into_iter()
    }
}

fn may_be_model(path: &Path) -> bool {
    let has_extension =
        |wanted| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
    let is_unfinished = ["partial", "part", "crdownload"].into_iter().any(has_extension);
    path.is_file() && !file_name(path).starts_with('.') && !has_extension("json") && !is_unfinished
}
