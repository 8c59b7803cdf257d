//! A remote-control session with a paired Apple TV.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::frames::{Frames, Kind};
use crate::opack::Item;
use crate::pairings::Credentials;
use crate::setup::OWN_NAME;

const EVENT: u64 = 1;
const REQUEST: u64 = 2;
const RESPONSE: u64 = 3;
const CAN_PLAY: u64 = 1;
const CAN_PAUSE: u64 = 2;
const BUTTON_RELEASED: u64 = 2;
const MEDIA_EVENT: &str = "_iMC";
const STATUS_EVENTS: [&str; 2] = ["SystemStatus", "TVSystemStatus"];
/// For what some versions of tvOS never answer.
const BRIEF_WAIT: Duration = Duration::from_secs(1);
/// Enough to learn that a connection has been reset.
const ROUND_TRIP: Duration = Duration::from_millis(250);

pub struct Session {
    pub frames: Frames,
    sent: u64,
    /// The number of the last question about its status, whose answer may come late.
    status_asked: u64,
    answers_status: bool,
    /// 1 is asleep; 2 to 4 are ways of being awake.
    status: Option<u64>,
    /// The controls that the app in front offers.
    controls: u64,
}

/// The message, and its content, that does an action.
pub fn order(action: &str) -> Option<(&'static str, Item)> {
    let button = |code: u64| {
        ("_hidC", Item::of([("_hBtS", BUTTON_RELEASED.into()), ("_hidC", code.into())]))
    };
    let media = |code: u64| ("_mcc", Item::of([("_mcc", code.into())]));
    Some(match action {
        "turn_off" => button(12),
        "turn_on" => button(13),
        "play" => media(1),
        "pause" => media(2),
        "next" => media(3),
        "previous" => media(4),
        _ => return None,
    })
}

impl Session {
    pub fn start(frames: Frames, credentials: &Credentials) -> Result<Self> {
        let mut session = Self {
            frames,
            sent: 0,
            status_asked: 0,
            answers_status: false,
            status: None,
            controls: 0,
        };
        session.request("_systemInfo", introduction(&credentials.own_id))?;
        let service = [
            ("_srvT", "com.apple.tvremoteservices".into()),
            ("_sid", random::below(1 << 32).into()),
        ];
        session.request("_sessionStart", Item::of(service))?;
        // New versions of tvOS need this before they tell their status. Old ones refuse or ignore it.
        session.send(
            REQUEST,
            "TVRCSessionStart",
            Item::of([("ProtocolVersionKey", "1.2".into())]),
        )?;
        session.is_answered_within(BRIEF_WAIT)?;
        for event in STATUS_EVENTS.into_iter().chain([MEDIA_EVENT]) {
            let interest = Item::of([("_regEvents", Item::List(vec![event.into()]))]);
            session.send(EVENT, "_interest", interest)?;
        }
        session.ask_status(BRIEF_WAIT)?;
        Ok(session)
    }

    /// Asks for the status again. Silence is a bad sign only from a TV that has answered before.
    pub fn is_alive(&mut self, patience: Duration) -> bool {
        let should_answer = self.answers_status;
        let answered = self.ask_status(if should_answer { patience } else { ROUND_TRIP });
        answered.is_ok_and(|answered| answered || !should_answer)
    }

    pub fn request(&mut self, name: &str, content: Item) -> Result<()> {
        self.send(REQUEST, name, content)?;
        self.answer()?.get("_em").text().map_or(Ok(()), |why| Err(refusal(why)))
    }

    /// Takes in the events that have come.
    pub fn catch_up(&mut self) -> Result<()> {
        self.frames.allow(Duration::from_millis(5));
        loop {
            if let Err(error) = self.receive() {
                return if error.is("timeout") { Ok(()) } else { Err(error) };
            }
        }
    }

    pub fn state(&self) -> DeviceState {
        DeviceState::new(match (self.status, self.controls & (CAN_PLAY | CAN_PAUSE)) {
            (Some(1), _) => "off",
            (_, CAN_PAUSE) => "playing",
            (Some(2..=4), CAN_PLAY) => "paused",
            (Some(2..=4), _) => "on",
            _ => "unknown",
        })
    }

    /// A version of tvOS that refuses or ignores this reports its status only when it changes.
    fn ask_status(&mut self, patience: Duration) -> Result<bool> {
        self.send(REQUEST, "FetchAttentionState", Item::of([]))?;
        self.status_asked = self.sent;
        self.is_answered_within(patience)
    }

    fn is_answered_within(&mut self, patience: Duration) -> Result<bool> {
        self.frames.hurry(patience);
        match self.answer() {
            Err(error) if error.is("timeout") => Ok(false),
            answer => answer.map(|_| true),
        }
    }

    fn answer(&mut self) -> Result<Item> {
        loop {
            let message = self.receive()?;
            if answers(&message, self.sent) {
                return Ok(message);
            }
        }
    }

    fn send(&mut self, kind: u64, name: &str, content: Item) -> Result<()> {
        self.sent += 1;
        let fields =
            [("_i", name.into()), ("_x", self.sent.into()), ("_t", kind.into()), ("_c", content)];
        self.frames.send(Kind::Message, &Item::of(fields))
    }

    fn receive(&mut self) -> Result<Item> {
        let message = self.frames.receive(Kind::Message)?;
        let number = |key| message.get("_c").get(key).integer();
        match message.get("_i").text() {
            _ if answers(&message, self.status_asked) => {
                (self.status, self.answers_status) = (number("state").or(self.status), true);
            }
            Some(MEDIA_EVENT) => self.controls = number("_mcF").unwrap_or_default(),
            Some(name) if STATUS_EVENTS.contains(&name) => self.status = number("state"),
            _ => {}
        }
        Ok(message)
    }
}

fn answers(message: &Item, request: u64) -> bool {
    (message.get("_t").integer(), message.get("_x").integer()) == (Some(RESPONSE), Some(request))
}

/// The flags and the version are those that an iPhone's remote sends; their meaning is unpublished.
fn introduction(own_id: &str) -> Item {
    let digits = own_id.rsplit('-').next().unwrap_or_default();
    let pairs: Vec<_> = digits.as_bytes().chunks(2).map(String::from_utf8_lossy).collect();
    Item::of([
        ("_bf", 0.into()),
        ("_cf", 512.into()),
        ("_clFl", 128.into()),
        ("_sf", 256.into()),
        ("_sv", "170.18".into()),
        ("_i", digits.into()),
        ("_idsID", Item::Data(own_id.into())),
        ("_pubID", Item::Text(pairs.join(":").to_uppercase())),
        ("model", "iPhone10,6".into()),
        ("name", OWN_NAME.into()),
    ])
}

pub fn refusal(reason: &str) -> Error {
    let reason = format!("{:.200}", reason.trim_end_matches('.'));
    Error::failed(message!("refused", reason))
}
