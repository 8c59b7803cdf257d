//! The bodies that both ends of the API read: the host, and the verbs that call it.

use jarvis_assistant::{Explanation, ScanReport, Stages, Turn};
use jarvis_types::hearing::Clarity;
use jarvis_types::{Call, DeviceState, Door, PluginError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Health {
    pub status: String,
    pub version: String,
}

/// Give one of `text`, `button`, `call` and `routine`.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TurnBody {
    pub text: Option<String>,
    /// How well the text was heard, if it was spoken.
    pub clarity: Option<Clarity>,
    pub button: Option<String>,
    /// A call that a program has worked out, and that no person has picked.
    pub call: Option<Call>,
    pub routine: Option<String>,
    pub room: Option<String>,
    pub conversation: Option<String>,
    pub person: Option<String>,
    pub language: Option<String>,
    pub door: Option<Door>,
    pub explain: Option<bool>,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct TurnOptions {
    pub room: Option<String>,
    pub conversation: Option<String>,
    pub person: Option<String>,
    pub language: Option<String>,
    /// Only the verbs on this machine may name another than `api`.
    pub door: Option<Door>,
    /// Adds the router's `explanation`.
    pub explain: Option<bool>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Turn")]
pub struct TurnReport {
    #[serde(flatten)]
    turn: Turn,
    reason: String,
    stages: Stages,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Map<String, Value>>")]
    explanation: Option<Explanation>,
}

impl TurnReport {
    pub fn new(turn: Turn, explains: bool) -> Self {
        let explanation = explains.then(|| turn.explanation.clone());
        Self { reason: turn.explanation.reason.clone(), stages: turn.stages, explanation, turn }
    }

    pub fn into_turn(self) -> Turn {
        Turn { stages: self.stages, explanation: self.explanation.unwrap_or_default(), ..self.turn }
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StatesBody {
    pub devices: Vec<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct States {
    /// One for each device, in order.
    pub states: Vec<Reading>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Reading {
    pub device: String,
    pub state: Option<DeviceState>,
    pub error: Option<PluginError>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ScanBody {
    pub at: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Scan {
    pub reports: Vec<ScanReport>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PairingBody {
    pub package: String,
    pub address: String,
    pub code: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct AgentRun {
    /// What it leaves for the language model.
    pub context: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Error")]
pub struct Refusal {
    pub error: Problem,
    /// With `replayed`: what came of the change the first time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<Envelope>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Problem {
    pub code: String,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Source>,
    /// With `unconfirmed`: send it back as `confirm` once the person has agreed to the message.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ticket: Option<String>,
}

/// What is at fault, where the code does not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(rename = "Culprit")]
pub enum Source {
    Plugin,
    Disk,
}

/// What the server adds to the home's own events.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum ServerEvent {
    Hello { revision: i64 },
    State { conversation: String, state: String },
    SettingsChanged { revision: i64 },
    ClientsChanged,
    PackagesChanged,
    DataChanged,
    HistoryChanged,
    HomeChanged,
    RoomsChanged,
    ModelsChanged,
    Revoked,
    // These end the stream of one request. Generators would drop a tag that stood beside a `$ref`.
    Turn(#[schemars(schema_with = "TurnReport::json_schema")] Box<TurnReport>),
    AgentRun(#[schemars(schema_with = "AgentRun::json_schema")] AgentRun),
    Error(#[schemars(schema_with = "Refusal::json_schema")] Refusal),
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(rename = "Event")]
pub enum StreamEvent {
    Home(jarvis_assistant::Event),
    Server(Box<ServerEvent>),
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Envelope {
    pub revision: i64,
    /// Chosen by the phone, afresh for each request.
    pub id: String,
    pub nonce: String,
    pub data: String,
}
