//! What is installed.

use jarvis_types::permissions::READ_PACKAGES;

use crate::bindings::{Answer, packages};
use crate::instance::HostState;

capability!(packages "packages" |_| Some(READ_PACKAGES));

pub struct Summary {
    pub name: String,
    pub description: String,
    pub examples: Vec<String>,
}

pub trait Packages: Send + Sync {
    fn enabled(&self) -> Vec<Summary>;
}

impl packages::Host for HostState {
    fn enabled(&mut self) -> Answer<Vec<packages::Summary>> {
        let summary = |Summary { name, description, examples }| packages::Summary {
            name,
            description,
            examples,
            extra: String::new(),
        };
        let enabled = self.context.granted::<dyn Packages>(READ_PACKAGES)?.enabled();
        Ok(enabled.into_iter().map(summary).collect())
    }
}
