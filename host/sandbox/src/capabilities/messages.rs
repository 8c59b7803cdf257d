//! A package's wording.

use serde_json::{Map, Value};

use crate::bindings::{Answer, messages};
use crate::convert::parse_object;
use crate::instance::HostState;
use crate::{Served, limits};

capability!(messages "messages" |_| None);

pub trait Messages: Send + Sync {
    /// In the language of the call's origin.
    fn format(&self, id: &str, values: &Map<String, Value>) -> Served<String>;
}

impl messages::Host for HostState {
    fn format(&mut self, id: String, values: String) -> Answer<String> {
        limits::check_size("A message's id", id.len(), limits::NAME_BYTES)?;
        let values = parse_object("A message's values", &values)?;
        Ok(self.context.services.get::<dyn Messages>()?.format(&id, &values)?)
    }
}
