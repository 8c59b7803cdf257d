//! What a text parameter can be, as a plugin gives it at run time.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct KnownValue {
    /// What the command receives.
    pub value: String,
    /// What people call it. With none, the value is its name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
}
