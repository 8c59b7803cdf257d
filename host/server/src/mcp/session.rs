//! What the requests of one client share.

use std::sync::Arc;

use jarvis_assistant::{Devices, Error, Plugins, TurnTaker};
use jarvis_types::Outcome;
use rmcp::ErrorData;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::tickets::Tickets;

/// Does the work that reaches devices, which may be best done by another process.
pub trait Executor: TurnTaker {
    fn device_states(&self, ids: Vec<String>) -> Result<Vec<Outcome>, Error>;
}

pub struct Session {
    pub plugins: Arc<Plugins>,
    pub devices: Arc<Devices>,
    pub executor: Box<dyn Executor>,
    /// Where its commands are given.
    pub room: Option<String>,
    pub tickets: Tickets,
}

pub fn internal(error: impl ToString) -> ErrorData {
    ErrorData::internal_error(error.to_string(), None)
}

/// The protocol's own JSON is shorter than the builders of its types.
pub fn typed<T: DeserializeOwned>(value: Value) -> Result<T, ErrorData> {
    serde_json::from_value(value).map_err(internal)
}

pub async fn blocking<T: Send + 'static>(
    session: &Arc<Session>,
    work: impl FnOnce(&Session) -> T + Send + 'static,
) -> Result<T, ErrorData> {
    let session = session.clone();
    tokio::task::spawn_blocking(move || work(&session)).await.map_err(internal)
}
