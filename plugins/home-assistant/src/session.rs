//! One logged-in connection, and the states that it keeps current.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::entity::Entity;
use crate::login::Login;
use crate::mend;

const QUIET_BEFORE_PING: Duration = Duration::from_secs(20);
const QUIET_BEFORE_GIVING_UP: Duration = Duration::from_secs(35);
/// A flood of events must not keep a command waiting behind a poll.
const LONGEST_READ: Duration = Duration::from_millis(100);
/// Kept between polls.
const MOST_CHANGES: usize = 20_000;
const REGISTRIES: [&str; 4] = ["entity", "device", "area", "floor"];

pub struct Session {
    pub login: Login,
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
    changes: VecDeque<(String, DeviceState)>,
    last_heard: Duration,
    has_pinged: bool,
}

impl Session {
    pub fn open(login: Login, deadline: Deadline) -> Result<Self> {
        let (socket, version) = login.connect(deadline)?;
        let mut session = Self {
            login,
            version,
            degrees: String::new(),
            is_list_stale: true,
            socket,
            last_id: 0,
            answers: BTreeMap::new(),
            watches_registries: false,
            watched: BTreeSet::new(),
            entities: BTreeMap::new(),
            changes: VecDeque::new(),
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

    pub fn take_answer(&mut self, id: u64) -> Option<Result<Value>> {
        let mut answer = self.answers.remove(&id)?;
        Some(match answer["success"] == true {
            true => Ok(answer["result"].take()),
            false => Err(refusal(&answer["error"])),
        })
    }

    /// Drops those that nobody is waiting for any more.
    pub fn forget_answers(&mut self) {
        self.answers.clear();
    }

    pub fn ask(&mut self, command: Value, deadline: Deadline) -> Result<Value> {
        let id = self.send(command)?;
        loop {
            if let Some(answer) = self.take_answer(id) {
                return answer;
            }
            if deadline.has_passed() || !self.read(deadline.left())? {
                return Err(silence());
            }
        }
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

    /// In the order in which they happened.
    pub fn take_changes(&mut self) -> Vec<(String, DeviceState)> {
        std::mem::take(&mut self.changes).into()
    }

    /// Takes in one message, if one comes in time.
    pub fn read(&mut self, patience: Duration) -> Result<bool> {
        let Some(message) = self.socket.receive(patience).map_err(lost)? else { return Ok(false) };
        let text = String::from_utf8_lossy(message.as_bytes());
        let message: Value = serde_json::from_str(&text)
            .or_else(|error| match &self.login.code {
                Some(code) => serde_json::from_str(&mend::numbers(&text, &code.to_string())),
                None => Err(error),
            })
            .with_context(|| message!("jarvis-message-unreadable"))?;
        (self.last_heard, self.has_pinged) = (clock::monotonic(), false);
        // An id that was mended away is most likely the latest.
        match (message["type"].as_str(), message["id"].as_u64().unwrap_or(self.last_id)) {
            (Some("result"), id) => drop(self.answers.insert(id, message)),
            (Some("event"), _) => self.take_in(&message["event"]),
            _ => {}
        }
        Ok(true)
    }

    fn report(&mut self, id: &str, state: DeviceState) {
        if self.changes.len() == MOST_CHANGES {
            self.changes.pop_front();
        }
        self.changes.push_back((id.to_owned(), state));
    }

    /// A subscription to entities reports those `a`dded, `c`hanged and `r`emoved.
    fn take_in(&mut self, event: &Value) {
        self.is_list_stale |= event["event_type"].is_string();
        for (id, added) in event["a"].as_object().into_iter().flatten() {
            let entity = Entity::new(id, &added["s"], &added["a"]);
            // A button's last press is not a new one.
            if entity.domain() != "event" {
                self.report(id, entity.reading(&self.degrees));
            }
            self.entities.insert(id.clone(), entity);
        }
        for (id, difference) in event["c"].as_object().into_iter().flatten() {
            let Some(entity) = self.entities.get_mut(id) else { continue };
            let (before, was) = (entity.clone(), entity.reading(&self.degrees));
            entity.apply(difference);
            // A television may offer more when it is on.
            self.is_list_stale |=
                entity.features() != before.features() || entity.members() != before.members();
            let now = entity.reading(&self.degrees);
            // A button's state is the time of its last press, and comes back when the button does.
            let is_news = match entity.domain() {
                "event" => entity.state != before.state && before.state != "unavailable",
                _ => now != was,
            };
            if is_news {
                self.report(id, now);
            }
        }
        for id in event["r"].as_array().into_iter().flatten().filter_map(Value::as_str) {
            self.entities.remove(id);
            self.report(id, DeviceState::new("unavailable"));
        }
    }
}

fn refusal(error: &Value) -> Error {
    let code = match error["code"].as_str() {
        Some("unknown_command") => "unsupported",
        Some("unauthorized") => "denied",
        _ => "failed",
    };
    let message = match error["message"].as_str().filter(|reason| !reason.is_empty()) {
        Some(reason) => {
            message!("refused", reason = format!("{:.200}", reason.trim_end_matches('.')))
        }
        None => message!("refused-without-reason"),
    };
    Error::new(code, message)
}

pub fn silence() -> Error {
    Error::timeout(message!("silent"))
}

pub fn lost(error: Error) -> Error {
    match error.code.as_str() {
        "closed" => Error::closed(message!("lost")),
        _ => error,
    }
}
