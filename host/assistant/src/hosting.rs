//! What the program and its server need of a home beyond turns.

use std::net::SocketAddr;
use std::path::PathBuf;

use jarvis_store::{Store, Vault};
use serde::{Deserialize, Serialize};

use crate::{Assistant, Paths};

/// The `[server]` table of `config.toml`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ServerConfig {
    pub bind: Vec<SocketAddr>,
    /// What comes before `.local`.
    pub name: Option<String>,
    /// Where phones find the host, if a proxy or a name of the user's own is in between.
    pub url: Option<String>,
    /// PEM files, in place of the home's own authority.
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
}

impl Assistant {
    /// Call this first thing in `main`. It does not return in a run that is to compile a plugin.
    pub fn compile_in_child_processes() {
        jarvis_sandbox::compile_in_child_processes();
    }

    pub fn paths(&self) -> &Paths {
        &self.paths
    }

    /// For the server's own records: clients, revisions and sign-ins.
    pub fn database(&self) -> &Store {
        &self.store
    }

    pub fn vault(&self) -> &Vault {
        &self.settings.vault
    }

    /// Puts an address at which the host listens out of every plugin's reach.
    pub fn protect(&self, listening: SocketAddr) {
        self.sandbox.protect(listening);
    }
}
