//! Making, listing and removing routines that start when something happens.

use jarvis_types::permissions::TRIGGERS;
use serde_json::{Map, Value};

use crate::bindings::{Answer, triggers};
use crate::convert::{into_all, parse_object};
use crate::instance::HostState;
use crate::limits::{NAME_BYTES, check_size};
use crate::{Pending, Served};

capability!(triggers "triggers" |_| Some(TRIGGERS));

pub trait Triggers: Send + Sync {
    fn add(&self, routine: Map<String, Value>) -> Pending<'_, Trigger>;
    fn all(&self) -> Served<Vec<Trigger>>;
    fn remove(&self, id: &str) -> Served<()>;
}

pub struct Trigger {
    pub id: String,
    pub description: String,
    pub hindrance: Option<String>,
    pub is_own: bool,
}

impl triggers::Host for HostState {
    async fn add(&mut self, routine: String) -> Answer<triggers::Trigger> {
        let context = &self.context;
        let triggers = context.granted::<dyn Triggers>(TRIGGERS)?;
        let routine = context.sensitive.hide_in_object(parse_object("A routine", &routine)?);
        Ok(context.wait_for_devices(triggers.add(routine)).await?.into())
    }

    fn all(&mut self) -> Answer<Vec<triggers::Trigger>> {
        Ok(into_all(self.context.granted::<dyn Triggers>(TRIGGERS)?.all()?))
    }

    fn remove(&mut self, id: String) -> Answer<()> {
        let triggers = self.context.granted::<dyn Triggers>(TRIGGERS)?;
        check_size("A trigger's id", id.len(), NAME_BYTES)?;
        Ok(triggers.remove(&id)?)
    }
}

impl From<Trigger> for triggers::Trigger {
    fn from(Trigger { id, description, hindrance, is_own }: Trigger) -> Self {
        Self { id, description, hindrance, is_own, extra: String::new() }
    }
}
