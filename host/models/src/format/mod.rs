//! Recognises a model file from its header and tables, without reading its weights.

#[cfg(test)]
mod fuzz;
mod gguf;
mod onnx;
mod reader;
mod whisper;

use std::path::{Path, PathBuf};
use std::{fs, io};

use jarvis_types::text;
use serde::Deserialize;
use serde::de::IgnoredAny;

use self::reader::Reader;
use crate::{ModelError, Role, catalogue};

const GGUF_MAGIC: &[u8] = b"GGUF";
const GGML_MAGIC: &[u8] = b"lmgg";
const MAX_VOICE_SETTINGS_BYTES: usize = 4 << 20;

/// Why a walk over a file's tables stopped early.
#[derive(Debug)]
enum Stop {
    CutShort,
    /// The file is the thing described, and no model of ours.
    Other(&'static str),
    Io(io::Error),
}

/// Says whether `path` is a whole model for `role`. It hashes nothing.
pub fn check(path: &Path, role: Role) -> Result<(), ModelError> {
    let found = match identify(path) {
        Ok(found) if found == role => return Ok(()),
        Ok(found) => found.with_format(),
        Err(ModelError::NotAModel { found, .. }) => found,
        Err(error) => return Err(error),
    };
    Err(ModelError::WrongKind { path: path.to_owned(), found, wanted: role })
}

/// The role that a whole, usable file can take.
pub fn identify(path: &Path) -> Result<Role, ModelError> {
    inspect(path).1
}

/// As [`identify`], beside the role that the file was meant for, where its start shows one.
pub fn inspect(path: &Path) -> (Option<Role>, Result<Role, ModelError>) {
    let mut meant_for = None;
    let outcome = match walk(path, &mut meant_for) {
        Ok(Role::Voice) => voice_settings(path).map(|_| Role::Voice),
        Ok(role) => Ok(role),
        Err(Stop::CutShort) => Err(ModelError::CutShort { path: path.to_owned() }),
        Err(Stop::Other(found)) => Err(ModelError::NotAModel { path: path.to_owned(), found }),
        Err(Stop::Io(error)) => Err(ModelError::reading(path)(error)),
    };
    (meant_for, outcome)
}

/// How many numbers a whole GGUF language model has.
pub fn llm_parameters(path: &Path) -> Option<u64> {
    let mut reader = Reader::open(path).ok()?;
    reader.peek().ok().filter(|start| start.starts_with(GGUF_MAGIC))?;
    let (role, parameters) = gguf::measure(&mut reader, &mut None).ok()?;
    (role == Role::Llm).then_some(parameters)
}

/// How many numbers each layer of a Whisper model passes on.
pub fn whisper_width(path: &Path) -> Option<u32> {
    let mut reader = Reader::open(path).ok()?;
    reader.peek().ok().filter(|start| start.starts_with(GGML_MAGIC))?;
    whisper::width(&mut reader).ok()
}

fn walk(path: &Path, meant_for: &mut Option<Role>) -> Result<Role, Stop> {
    let mut reader = Reader::open(path)?;
    let start = reader.peek()?;
    let (is_gguf, is_ggml) = (start.starts_with(GGUF_MAGIC), start.starts_with(GGML_MAGIC));
    let role = if is_gguf || is_ggml {
        // A vocabulary takes milliseconds to step over, and a published file's length says as much.
        let published = catalogue::entry_of(path)
            .filter(|entry| entry.builds().any(|build| build.size == Some(reader.length())))
            .filter(|entry| is_ggml == (entry.role == Role::Speech));
        match published {
            Some(entry) => entry.role,
            None if is_gguf => gguf::walk(&mut reader, meant_for)?,
            None => whisper::walk(&mut reader, meant_for)?,
        }
    } else if onnx::starts(start) {
        *meant_for = Some(Role::Voice);
        onnx::walk(&mut reader)?;
        Role::Voice
    } else if GGUF_MAGIC.starts_with(start) || GGML_MAGIC.starts_with(start) {
        return Err(if start.is_empty() { Stop::Other("an empty file") } else { Stop::CutShort });
    } else {
        return Err(Stop::Other(describe(start)));
    };
    *meant_for = Some(role);
    Ok(role)
}

/// What people end up with in place of a model.
fn describe(start: &[u8]) -> &'static str {
    match start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start() {
        [b'P', b'K', 3, 4, ..] => "a zip archive or a PyTorch checkpoint",
        [0x1F, 0x8B, ..] => "a gzip archive",
        [_, _, _, _, 0, 0, 0, 0, b'{', ..] => {
            "a safetensors file (import the whole folder that it is in)"
        }
        [b'<', ..] => "a web page, such as a server sends when a download fails",
        [b'{', ..] => "a JSON file",
        text if text.starts_with(b"version https://git-lfs") => {
            "a Git LFS pointer to the real file"
        }
        _ => "a file of unknown format",
    }
}

pub fn voice_settings_path(voice: &Path) -> PathBuf {
    voice.with_added_extension("json")
}

/// The text of the JSON file without which Piper cannot use a voice.
pub fn voice_settings(voice: &Path) -> Result<String, ModelError> {
    #[derive(Deserialize)]
    struct Settings {
        #[serde(rename = "phoneme_id_map")]
        _phonemes: IgnoredAny,
    }
    let fault = |cause: String| ModelError::VoiceSettings { path: voice.to_owned(), cause };
    let path = voice_settings_path(voice);
    let Some(file) = fs::metadata(&path).ok().filter(|metadata| metadata.is_file()) else {
        return Err(fault("is missing".to_owned()));
    };
    if file.len() > MAX_VOICE_SETTINGS_BYTES as u64 {
        return Err(fault(format!(
            "is over the limit of {}",
            text::size(MAX_VOICE_SETTINGS_BYTES)
        )));
    }
    let bytes = fs::read(&path).map_err(ModelError::reading(&path))?;
    text::from_json::<Settings>(&bytes)
        .and_then(|_| text::decode(&bytes))
        .map_err(|error| fault(format!("is not valid ({error})")))
}
