//! `check_trigger`. It takes what waits for something and is half understood, so that none of it is
//! done now.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message};

/// Say why a request that waits for something cannot be made a trigger.
#[derive(Arguments)]
pub struct CheckTrigger {
    /// The part that was not understood.
    unclear: Part,
    /// The order, if that was understood.
    then: Option<String>,
    /// The devices to watch, if those were.
    devices: Option<Devices>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
enum Part {
    Event,
    Order,
}

impl Command for CheckTrigger {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let understood = json!({"then": self.then, "devices": self.devices.map(|it| it.0)});
        Ok(Response::error(message!("unclear", part = self.unclear.as_str())).data(understood))
    }
}
