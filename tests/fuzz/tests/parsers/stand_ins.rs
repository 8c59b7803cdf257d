//! What the included files expect at the root of their own crates.
#![allow(dead_code, reason = "only the parsers of the included files are called")]

use std::time::Duration;

pub use jarvis_registry::{HOST_VERSION, WIT_VERSION};

pub use crate::language::tools::{self, ToolCall};
pub use crate::language::{Family, thinking};

#[path = "../../../../host/sandbox/src/limits.rs"]
pub mod limits;
#[path = "../../../../host/assistant/src/wording.rs"]
pub mod wording;

pub mod agents {
    pub(crate) use crate::assistant::schedule::Schedule;
}

pub mod bindings {
    pub mod discovery {
        #[derive(Debug, PartialEq)]
        pub struct Service {
            pub name: String,
            pub addresses: Vec<String>,
            pub port: u16,
            pub properties: Vec<(String, String)>,
        }
    }
}

/// Here a file's path is its contents, so that nothing touches the disk.
pub mod files {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;

    use jarvis_types::text::TextError;

    use super::{Error, Result};

    pub fn load<T>(bytes: &[u8], read: fn(&Path) -> Result<T>) -> Result<T, TextError> {
        read(Path::new(OsStr::from_bytes(bytes))).map_err(|error| {
            let Error::File(cause) = error else { panic!("{error:?}") };
            let line = cause.strip_prefix("line ").and_then(|rest| rest.split(':').next());
            TextError { line: line.map(|number| number.parse().unwrap()), cause }
        })
    }

    pub fn read_named(path: &Path, _limit: usize) -> Result<Vec<u8>> {
        Ok(path.as_os_str().as_bytes().to_vec())
    }

    pub fn read_up_to(path: &Path, limit: usize) -> Result<Option<Vec<u8>>> {
        read_named(path, limit).map(Some)
    }

    pub fn too_large(limit: usize) -> String {
        format!("over {limit}")
    }
}

pub type Result<T, E = Error> = std::result::Result<T, E>;
pub type Served<T> = Result<T, jarvis_types::PluginError>;

#[derive(Debug, PartialEq)]
pub enum Error {
    BadTool { name: String, cause: String },
    BadToolCall(String),
    Answer(String),
    File(String),
}

impl Error {
    pub fn file(_: &std::path::Path, cause: impl ToString) -> Self {
        Self::File(cause.to_string())
    }
}

#[derive(Debug, PartialEq)]
pub struct Reply {
    pub text: String,
    pub stop: Stop,
    pub usage: Usage,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stop {
    Finished,
    Length,
    Repetition,
}

#[derive(Debug, Default, PartialEq)]
pub struct Usage {
    pub prompt_tokens: usize,
    pub cached_tokens: usize,
    pub output_tokens: usize,
    pub prefill: Duration,
    pub decode: Duration,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Speech,
    Embedding,
    Llm,
}

pub struct AgentRun {
    pub ended: i64,
    pub failures: u32,
    pub error: Option<String>,
}

pub fn now_ms() -> i64 {
    1_803_902_400_000
}
