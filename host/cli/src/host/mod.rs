//! Where a verb's work is done: in `jarvis serve` if that is running, with its warm models and its
//! connections to devices, and otherwise in this process. Each piece of work looks for it afresh,
//! and its events become this process's.

mod link;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use jarvis_assistant::{
    Assistant, Event, Input, Request, Result, ScanReport, Speaker, Turn, TurnTaker, Workers,
};
use jarvis_server::mcp::Executor;
use jarvis_server::wire::{
    PairingBody, Reading, Scan, ScanBody, ServerEvent, States, StatesBody, TurnBody, TurnOptions,
};
use jarvis_types::{Action, Origin, Outcome, Pairing};

use self::link::{Link, Response};

const CANCEL_POLL: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub struct Host {
    assistant: Assistant,
    /// What nobody asked for comes by another way than with each request.
    is_following: Arc<AtomicBool>,
}

impl Host {
    pub fn new(assistant: &Assistant) -> Self {
        Self { assistant: assistant.clone(), is_following: Arc::default() }
    }

    pub fn is_here(&self) -> bool {
        self.link().is_none()
    }

    fn link(&self) -> Option<Link> {
        Link::open(&self.assistant.home.paths)
    }

    pub fn listen(&self, listener: impl Fn(&Event) + Send + Sync + 'static) {
        self.assistant.home.events.subscribe(listener);
    }

    /// Has a speaker say replies, and with `everything` also what nobody asked for.
    pub fn speak_through(&self, speaker: Speaker, everything: bool) {
        self.listen(move |event| {
            if everything || matches!(event, Event::Reply { .. }) {
                speaker.perform(event);
            }
        });
    }

    /// Tells of all that happens in the running host, on a thread that ends when the host does.
    /// `None` if there is none.
    pub fn follow(&self, listener: impl Fn(&Event) + Send + 'static) -> Option<JoinHandle<()>> {
        let mut events = self.link()?.send("GET /api/v1/events", &[]).ok()?;
        let is_following = self.is_following.clone();
        is_following.store(true, Ordering::Relaxed);
        Some(thread::spawn(move || {
            events.follow(listener, |_| None::<()>).ok();
            is_following.store(false, Ordering::Relaxed);
        }))
    }

    /// Keeps timers ringing for as long as the result lives, or hears the running host's.
    pub fn attend(&self) -> Result<Option<Workers>> {
        let home = self.assistant.home.clone();
        let pass_on = move |event: &Event| {
            if event.is_unasked() {
                home.events.send(event);
            }
        };
        match self.follow(pass_on) {
            Some(_) => Ok(None),
            None => self.assistant.background.start().map(Some),
        }
    }

    pub fn scan(&self, at: Option<String>) -> Result<Vec<ScanReport>> {
        let Some(link) = self.link() else { return self.assistant.devices.scan(at.as_deref()) };
        Ok(link.send_json("POST /api/v1/device-scans", &ScanBody { at })?.json::<Scan>()?.reports)
    }

    pub fn pair(&self, package: &str, address: &str, code: Option<String>) -> Result<Pairing> {
        let Some(link) = self.link() else {
            return self.assistant.devices.pair(package, address, code.as_deref());
        };
        let body = PairingBody { package: package.to_owned(), address: address.to_owned(), code };
        link.send_json("POST /api/v1/device-pairings", &body)?.json()
    }

    /// Only a running host is connected to satellites.
    pub fn adjust_satellite(&self, id: &str, Action { name, value }: Action) -> Result<()> {
        let id = String::from_iter(url::form_urlencoded::byte_serialize(id.as_bytes()));
        let body = serde_json::json!({"action": name, "value": value});
        let link = self.link().ok_or_else(link::gone)?;
        link.send_json(&format!("POST /api/v1/devices/{id}/actions"), &body).map(drop)
    }

    /// Returns the context that the agent leaves.
    pub fn run_agent(&self, package: &str, agent: &str) -> Result<Option<String>> {
        let Some(link) = self.link() else { return self.assistant.agents.run(package, agent) };
        let mut events = link.send(&format!("POST /api/v1/agents/{package}/{agent}"), &[])?;
        events.follow(
            |event| self.pass_on(event),
            |event| match event {
                ServerEvent::AgentRun(run) => Some(run.context),
                _ => None,
            },
        )
    }

    fn pass_on(&self, event: &Event) {
        if !(event.is_unasked() && self.is_following.load(Ordering::Relaxed)) {
            self.assistant.home.events.send(event);
        }
    }
}

impl TurnTaker for Host {
    fn take(&self, request: Request) -> Result<Turn> {
        let Some(link) = self.link() else { return self.assistant.turns.take(request) };
        let (cancel, conversation) = (request.cancel.clone(), request.conversation.clone());
        let mut events = start_turn(&link, request)?;
        let (_running, ended) = mpsc::channel::<()>();
        thread::spawn(move || {
            while ended.recv_timeout(CANCEL_POLL) == Err(RecvTimeoutError::Timeout) {
                if let Some(id) = conversation.as_ref().filter(|_| cancel.is_cancelled()) {
                    let line = format!("DELETE /api/v1/turns?{}", query(&[("conversation", id)]));
                    return drop(link.send(&line, &[]));
                }
            }
        });
        events.follow(
            |event| self.pass_on(event),
            |event| match event {
                ServerEvent::Turn(report) => Some(report.into_turn()),
                _ => None,
            },
        )
    }
}

impl Executor for Host {
    fn device_states(&self, devices: Vec<String>) -> Result<Vec<Outcome>> {
        let Some(link) = self.link() else { return self.assistant.devices.states(devices) };
        let States { states } =
            link.send_json("POST /api/v1/device-states", &StatesBody { devices })?.json()?;
        let outcome = |Reading { device, state, error }| Outcome {
            device,
            state: error.map_or(Ok(state), Err),
        };
        Ok(states.into_iter().map(outcome).collect())
    }
}

fn start_turn(
    link: &Link,
    Request { input, origin, conversation, .. }: Request,
) -> Result<Response> {
    let Origin { door, room, person, language, .. } = origin;
    let (language, door, explain) = (Some(language), Some(door), Some(true));
    let mut body = TurnBody::default();
    match input {
        Input::Text(text) => body.text = Some(text),
        Input::Heard(heard) => (body.text, body.clarity) = (Some(heard.text), Some(heard.clarity)),
        Input::Button(action) => body.button = Some(action),
        Input::Call(call) => body.call = Some(call),
        Input::Routine(name) => body.routine = Some(name),
        Input::Audio(clip) => {
            let options =
                query(&TurnOptions { room, conversation, person, language, door, explain });
            return link.send(&format!("POST /api/v1/turns/audio?{options}"), &clip.to_wav());
        }
    }
    let body = TurnBody { room, conversation, person, language, door, explain, ..body };
    link.send_json("POST /api/v1/turns", &body)
}

fn query(members: &impl serde::Serialize) -> String {
    serde_urlencoded::to_string(members).unwrap_or_default()
}
