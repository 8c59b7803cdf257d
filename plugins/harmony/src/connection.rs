//! Requests, answers and notices on a hub's WebSocket.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::hub::{self, Hub};
use crate::stroke::{GAP, Stroke};

const ENGINE: &str = "vnd.logitech.harmony/vnd.logitech.harmony.engine";
/// How often a hub is told that a button is still down.
const HOLD_REMINDER: Duration = Duration::from_millis(250);
const MOST_NOTICES_AT_ONCE: usize = 200;

pub struct Connection {
    socket: websocket::Connection,
    hub_id: String,
    sent: u64,
    /// The activity that the hub last named.
    pub activity: Option<String>,
    /// Of the last configuration that the hub finished taking in.
    pub config_version: Option<i64>,
}

impl Connection {
    pub fn open(hub: &Hub, deadline: Deadline) -> Result<Self> {
        let domain = http::encode(&hub.domain);
        let url = format!("ws://{}/?domain={domain}&hubId={}", hub.address, hub.id);
        let socket = websocket::Connection::open_with(&url, &[], Trust::System, deadline.left())
            .map_err(silent)?;
        Ok(Self { socket, hub_id: hub.id.clone(), sent: 0, activity: None, config_version: None })
    }

    pub fn config(&mut self, deadline: Deadline) -> Result<Value> {
        self.get(&format!("{ENGINE}?config"), deadline)
    }

    pub fn get(&mut self, command: &str, deadline: Deadline) -> Result<Value> {
        self.request(command, json!({"verb": "get", "format": "json"}), deadline)
    }

    pub fn current_activity(&mut self, deadline: Deadline) -> Result<String> {
        self.current_activity_since(self.sent + 1, deadline)
    }

    /// Returns once the hub has begun. Its appliances take many seconds more.
    pub fn start_activity(&mut self, id: &str, deadline: Deadline) -> Result<()> {
        let parameters = json!({"async": "true", "timestamp": 0, "activityId": id});
        self.request("harmony.activityengine?runactivity", parameters, deadline).map(drop)
    }

    pub fn change_channel(&mut self, channel: &str, deadline: Deadline) -> Result<()> {
        let parameters = json!({"timestamp": 0, "channel": channel});
        self.request("harmony.engine?changeChannel", parameters, deadline).map(drop)
    }

    /// The hub answers a press only to refuse it, so a question follows to learn that it has not.
    pub fn press(&mut self, action: &str, stroke: Stroke, patience: Duration) -> Result<()> {
        let first = self.sent + 1;
        let mut tell = |status: &str| {
            let parameters =
                json!({"status": status, "timestamp": "0", "verb": "render", "action": action});
            self.send(&format!("{ENGINE}?holdAction"), parameters)
        };
        for _ in 0..stroke.times {
            tell("press")?;
            let release = Deadline::after(stroke.hold);
            while release.left() > HOLD_REMINDER {
                clock::sleep(HOLD_REMINDER);
                tell("hold")?;
            }
            clock::sleep(release.left());
            tell("release")?;
            clock::sleep(GAP);
        }
        self.current_activity_since(first, Deadline::after(patience)).map(drop)
    }

    /// Takes in the notices that have come.
    pub fn catch_up(&mut self) -> Result<()> {
        for _ in 0..MOST_NOTICES_AT_ONCE {
            if self.receive(Duration::from_millis(1))?.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn current_activity_since(&mut self, first: u64, deadline: Deadline) -> Result<String> {
        self.send(&format!("{ENGINE}?getCurrentActivity"), json!({"verb": "get"}))?;
        let data = self.answer(first, deadline)?;
        let activity = hub::id(&data["result"]).with_context(|| message!("garbled"))?;
        Ok(self.activity.insert(activity).clone())
    }

    fn request(&mut self, command: &str, parameters: Value, deadline: Deadline) -> Result<Value> {
        self.send(command, parameters)?;
        self.answer(self.sent, deadline)
    }

    fn send(&mut self, command: &str, parameters: Value) -> Result<()> {
        self.sent += 1;
        let request = json!({"cmd": command, "id": self.sent.to_string(), "params": parameters});
        let message = json!({"hubId": self.hub_id, "timeout": 30, "hbus": request});
        self.socket.send_json(&message).map_err(silent)
    }

    /// The data that answers the last request. A refusal of any since `first` is an error.
    fn answer(&mut self, first: u64, deadline: Deadline) -> Result<Value> {
        while !deadline.has_passed()
            && let Some(mut message) = self.receive(deadline.left())?
        {
            let number = |key: &str| hub::id(&message[key])?.parse::<u64>().ok();
            let Some(id) = number("id").filter(|&id| id >= first) else { continue };
            // 100 reports progress.
            if !matches!(number("code"), Some(100 | 200)) {
                let reason = message["msg"].as_str().with_context(|| message!("garbled"))?;
                return Err(refusal(reason));
            }
            if id == self.sent {
                return Ok(message["data"].take());
            }
        }
        Err(Error::timeout(message!("silent")))
    }

    /// Whatever is not JSON reads as null.
    fn receive(&mut self, wait: Duration) -> Result<Option<Value>> {
        let Some(message) = self.socket.receive(wait).map_err(silent)? else { return Ok(None) };
        let message: Value = serde_json::from_slice(message.as_bytes()).unwrap_or_default();
        let data = &message["data"];
        match message["type"].as_str() {
            Some("harmony.engine?startActivityFinished") => {
                self.activity = hub::id(&data["activityId"]).or(self.activity.take());
            }
            // Status 1 means that a new configuration is still arriving.
            Some("connect.stateDigest?notify") if data["syncStatus"] != 1 => {
                self.config_version = data["configVersion"].as_i64().or(self.config_version);
            }
            _ => {}
        }
        Ok(Some(message))
    }
}

/// A denial keeps its own words, which name the cure.
fn silent(error: Error) -> Error {
    log::debug(&error);
    if error.is("denied") { error } else { Error::unreachable(message!("silent")) }
}

pub fn refusal(reason: &str) -> Error {
    let reason = format!("{:.200}", reason.trim_end_matches('.'));
    Error::failed(message!("refused", reason))
}
