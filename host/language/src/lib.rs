//! Language model providers, prompt formats and embeddings.
//!
//! Everything here blocks, and is `Send + Sync`. A [`Provider`] is either [`Embedded`] llama.cpp or
//! a [`Remote`] OpenAI-compatible server.

mod cancel;
mod conversation;
mod embedded;
mod embedder;
mod error;
mod family;
#[cfg(test)]
mod fuzz;
mod llama;
mod output;
mod provider;
mod quote;
mod remote;
mod thinking;
mod tools;

pub use cancel::Cancel;
pub use embedded::{Embedded, EmbeddedSettings};
pub use embedder::Embedder;
pub use error::{Error, ModelProblem};
pub use family::{Family, UnknownFamily};
pub use jarvis_types::ChatMessage;
pub use provider::{Choice, ModelInfo, Options, Provider, Reply, Stop, Usage};
pub use quote::{QUOTED_DATA_RULE, quote};
pub use remote::{Remote, RemoteSettings, ToolCalls};
pub use tools::{Tool, ToolCall};
