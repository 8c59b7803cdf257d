//! The files that a package may hold, and how large each may be.

pub const MANIFEST: &str = "plugin.toml";
pub const COMPONENT: &str = "plugin.wasm";
pub const COMMANDS: &str = "commands.json";
pub const README: &str = "README.md";
pub const SENTENCES: &str = "sentences";
pub const MESSAGES: &str = "messages";
pub const ROUTINES: &str = "routines";

pub const MAX_FILES: usize = 256;
pub const MAX_PACKAGE_BYTES: u64 = 80 << 20;

pub const EXPECTED: &str = "a package holds only plugin.toml, plugin.wasm, commands.json, \
    README.md, sentences/LANGUAGE.toml, messages/LANGUAGE.ftl and routines/NAME.toml, with plain \
    letters, digits, `-` and `_` in the names";

/// The path under which a package keeps this file, if it may hold it. Letter case is forgiven.
///
/// Every path that is written to disk comes from here, so none can leave the package's folder.
pub fn canonical(path: &str) -> Option<String> {
    let path = path.to_ascii_lowercase();
    let Some((folder, file)) = path.split_once('/') else {
        let names = [MANIFEST, COMPONENT, COMMANDS, README];
        return names.into_iter().find(|name| name.eq_ignore_ascii_case(&path)).map(str::to_owned);
    };
    let stem = file.strip_suffix(suffix_in(folder)?)?;
    let is_plain = (1..=64).contains(&stem.len())
        && stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    is_plain.then_some(path)
}

/// How the names of a folder's files end, if a package may have that folder.
pub fn suffix_in(folder: &str) -> Option<&'static str> {
    match folder {
        SENTENCES | ROUTINES => Some(".toml"),
        MESSAGES => Some(".ftl"),
        _ => None,
    }
}

pub fn size_limit(path: &str) -> u64 {
    match path {
        COMPONENT => 64 << 20,
        MANIFEST => 64 << 10,
        _ => 512 << 10,
    }
}

pub fn sentences_path(language: &str) -> String {
    format!("{SENTENCES}/{}.toml", language.to_ascii_lowercase())
}

pub fn language_of(path: &str) -> Option<&str> {
    path.strip_prefix(SENTENCES)?.strip_prefix('/')?.strip_suffix(".toml")
}

pub fn messages_path(language: &str) -> String {
    format!("{MESSAGES}/{language}.ftl")
}

pub fn messages_language_of(path: &str) -> Option<&str> {
    path.strip_prefix(MESSAGES)?.strip_prefix('/')?.strip_suffix(".ftl")
}

pub fn routine_of(path: &str) -> Option<&str> {
    path.strip_prefix(ROUTINES)?.strip_prefix('/')?.strip_suffix(".toml")
}
