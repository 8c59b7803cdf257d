//! One logged-in connection, and the states that it keeps current.

use std::collections::{BTreeMap, BTreeSet};

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::address::Address;
use crate::entity::Entity;

const QUIET_BEFORE_PING: Duration = Duration::from_secs(20);
const QUIET_BEFORE_GIVING_UP: Duration = Duration::from_secs(35);
/// A flood of events must not keep a command waiting behind a poll.
const LONGEST_READ: Duration = Duration::from_millis(100);
const REGISTRIES: [&str; 4] = ["entity", "device", "area", "floor"];

pub struct Session {
    pub address: Address,
    /// Year and month.
    pub version: (u32, u32),
    /// The unit of every thermostat's temperatures.
    pub degrees: String,
    /// The devices may differ from those last listed.
    pub is_list_stale: bool,
    socket: websocket::Connection,
    last_id: u64,
    answers: BTreeMap<u64, Value>,
    watches_registries: bool,
    watched: BTreeSet<String>,
    entities: BTreeMap<String, Entity>,
    changed: BTreeSet<String>,
    last_heard: Duration,
    has_pinged: bool,
}

impl Session {
    pub fn open(address: Address, deadline: Deadline) -> Result<Self> {
        let url = address.websocket();
        let socket = websocket::Connection::open_with(&url, &[], Trust::System, deadline.left())
            .map_err(unopened)?;
        let version = log_in(&socket, deadline)?;
        let mut session = Self {
            address,
            version,
            degrees: String::new(),
            is_list_stale: true,
            socket,
            last_id: 0,
            answers: BTreeMap::new(),
            watches_registries: false,
            watched: BTreeSet::new(),
            entities: BTreeMap::new(),
            changed: BTreeSet::new(),
            last_heard: clock::monotonic(),
            has_pinged: false,
        };
        session.read_config(deadline)?;
        Ok(session)
    }

    /// Says whether Home Assistant has finished starting.
    pub fn read_config(&mut self, deadline: Deadline) -> Result<bool> {
        let config = self.ask(json!({"type": "get_config"}), deadline)?;
        self.degrees = config["unit_system"]["temperature"].as_str().unwrap_or("°").to_owned();
        Ok(config["state"] == "RUNNING")
    }

    /// Gives the id under which the answer will come.
    pub fn send(&mut self, mut command: Value) -> Result<u64> {
        self.last_id += 1;
        command["id"] = self.last_id.into();
        self.socket.send_json(&command).map_err(lost)?;
        Ok(self.last_id)
    }

    pub fn answer(&mut self, id: u64, deadline: Deadline) -> Result<Value> {
        loop {
            if let Some(mut answer) = self.answers.remove(&id) {
                return match answer["success"] == true {
                    true => Ok(answer["result"].take()),
                    false => Err(refusal(&answer["error"])),
                };
            }
            if deadline.has_passed() || !self.read(deadline.left())? {
                return Err(silence());
            }
        }
    }

    pub fn ask(&mut self, command: Value, deadline: Deadline) -> Result<Value> {
        let id = self.send(command)?;
        self.answer(id, deadline)
    }

    /// Null if this version lacks the command, or keeps it for administrators.
    pub fn ask_if_able(&mut self, command: Value, deadline: Deadline) -> Result<Value> {
        match self.ask(command, deadline) {
            Err(error) if error.is("unsupported") || error.is("denied") => Ok(Value::Null),
            answer => answer,
        }
    }

    /// Their states arrive before the answer to any later command.
    pub fn watch(&mut self, ids: &[&str]) -> Result<()> {
        let new: Vec<_> = ids.iter().filter(|id| self.watched.insert((**id).to_owned())).collect();
        // An empty list would mean every entity, exposed or not.
        if !new.is_empty() {
            self.send(json!({"type": "subscribe_entities", "entity_ids": new}))?;
        }
        Ok(())
    }

    /// From now on, a change in a registry makes the list stale.
    pub fn watch_registries(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.watches_registries, true) {
            for registry in REGISTRIES {
                let event = format!("{registry}_registry_updated");
                self.send(json!({"type": "subscribe_events", "event_type": event}))?;
            }
        }
        self.is_list_stale = false;
        Ok(())
    }

    pub fn entity(&self, id: &str) -> Option<&Entity> {
        self.entities.get(id)
    }

    /// Takes in what has arrived, and fails if the connection is dead.
    pub fn keep_alive(&mut self) -> Result<()> {
        let enough = Deadline::after(LONGEST_READ);
        while !enough.has_passed() && self.read(Duration::ZERO)? {}
        // Nobody is waiting for these any more.
        self.answers.clear();
        let quiet = clock::monotonic().saturating_sub(self.last_heard);
        if self.has_pinged && quiet > QUIET_BEFORE_GIVING_UP {
            return Err(silence());
        }
        if !self.has_pinged && quiet > QUIET_BEFORE_PING {
            self.send(json!({"type": "ping"}))?;
            self.has_pinged = true;
        }
        Ok(())
    }

    pub fn take_changes(&mut self) -> Vec<(String, DeviceState)> {
        let change = |id: String| {
            let gone = || DeviceState::new("unavailable");
            let state = self.entities.get(&id).map_or_else(gone, |now| now.reading(&self.degrees));
            (id, state)
        };
        std::mem::take(&mut self.changed).into_iter().map(change).collect()
    }

    /// Takes in one message, if one comes in time.
    fn read(&mut self, patience: Duration) -> Result<bool> {
        let message = self.socket.receive_json::<Value>(patience).map_err(lost)?;
        let Some(message) = message else { return Ok(false) };
        (self.last_heard, self.has_pinged) = (clock::monotonic(), false);
        match (message["type"].as_str(), message["id"].as_u64()) {
            (Some("result"), Some(id)) => drop(self.answers.insert(id, message)),
            (Some("event"), _) => self.take_in(&message["event"]),
            _ => {}
        }
        Ok(true)
    }

    /// A subscription to entities reports those `a`dded, `c`hanged and `r`emoved.
    fn take_in(&mut self, event: &Value) {
        self.is_list_stale |= event["event_type"].is_string();
        for (id, added) in event["a"].as_object().into_iter().flatten() {
            self.entities.insert(id.clone(), Entity::new(id, &added["s"], &added["a"]));
            self.changed.insert(id.clone());
        }
        for (id, difference) in event["c"].as_object().into_iter().flatten() {
            let Some(entity) = self.entities.get_mut(id) else { continue };
            let (features, reading) = (entity.features(), entity.reading(&self.degrees));
            entity.apply(difference);
            // A television may offer more when it is on.
            self.is_list_stale |= entity.features() != features;
            if entity.reading(&self.degrees) != reading {
                self.changed.insert(id.clone());
            }
        }
        for id in event["r"].as_array().into_iter().flatten().filter_map(Value::as_str) {
            self.entities.remove(id);
            self.changed.insert(id.to_owned());
        }
    }
}

/// Gives Home Assistant's version.
fn log_in(socket: &websocket::Connection, deadline: Deadline) -> Result<(u32, u32)> {
    let next = || socket.receive_json::<Value>(deadline.left()).map_err(lost)?.ok_or_else(silence);
    let stranger = || Error::failed(message!("wrong-server"));
    if next()?["type"] != "auth_required" {
        return Err(stranger());
    }
    let token = settings::sealed("HA_API_KEY")?.to_string();
    socket.send_json(&json!({"type": "auth", "access_token": token})).map_err(lost)?;
    let answer = next()?;
    match answer["type"].as_str() {
        Some("auth_ok") => {
            let mut parts = answer["ha_version"].as_str().unwrap_or_default().split('.');
            let mut number = || parts.next().and_then(|part| part.parse().ok()).unwrap_or(u32::MAX);
            Ok((number(), number()))
        }
        Some("auth_invalid") => Err(Error::needs_setup(message!("wrong-token"))),
        _ => Err(stranger()),
    }
}

fn refusal(error: &Value) -> Error {
    let code = match error["code"].as_str() {
        Some("unknown_command") => "unsupported",
        Some("unauthorized") => "denied",
        _ => "failed",
    };
    let message = match error["message"].as_str() {
        Some(reason) => {
            message!("refused", reason = format!("{:.200}", reason.trim_end_matches('.')))
        }
        None => message!("refused-without-reason"),
    };
    Error::new(code, message)
}

fn silence() -> Error {
    Error::timeout(message!("silent"))
}

/// The cause is worth saying only when it is not silence: a name or a certificate, for one.
fn unopened(error: Error) -> Error {
    let message = match error.is("timeout") {
        true => message!("unopened"),
        false => message!("unopened-because", cause = error.message),
    };
    Error::new(&error.code, message)
}

fn lost(error: Error) -> Error {
    match error.code.as_str() {
        "closed" => Error::closed(message!("lost")),
        _ => error,
    }
}
