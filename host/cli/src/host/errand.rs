//! Work other than a turn that needs a connection to a device.

use jarvis_assistant::Assistant;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::failure::Failure;

#[derive(Serialize, Deserialize)]
pub enum Errand {
    States { devices: Vec<String> },
    Scan { at: Option<String> },
    Pair { package: String, address: String, code: Option<String> },
    Agent { package: String, agent: String },
}

impl Errand {
    pub fn run(self, assistant: &Assistant) -> Result<Value, Failure> {
        Ok(match self {
            Self::States { devices } => json!(assistant.device_states(devices)?),
            Self::Scan { at } => json!(assistant.scan(at.as_deref())?),
            Self::Pair { package, address, code } => {
                json!(assistant.pair(&package, &address, code.as_deref())?)
            }
            Self::Agent { package, agent } => json!(assistant.run_agent(&package, &agent)?),
        })
    }
}
