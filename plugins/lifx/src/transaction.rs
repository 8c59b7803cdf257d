//! Reading one light and, if there is an action, changing it.

use jarvis_sdk::light::{Change, Tint};
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::udp::{Datagram, Exchange, Progress};

use crate::products;
use crate::wire::{self, Hsbk, Query, Reply, Serial};

const FULL: f64 = u16::MAX as f64;

pub struct Transaction<'a> {
    device: &'a Device,
    action: Option<&'a Action>,
    source: u32,
    serial: Serial,
    /// Sent until each is answered.
    queries: Vec<Query>,
    /// The state that the light will have. `None` until it has been read.
    state: Option<DeviceState>,
}

impl<'a> Transaction<'a> {
    pub fn new(device: &'a Device, action: Option<&'a Action>, source: u32) -> Self {
        let serial = device.detail("mac").and_then(wire::serial_from_text).unwrap_or([0xFF; 6]);
        Self { device, action, source, serial, queries: vec![Query::Light], state: None }
    }

    fn plan(&mut self, action: &Action, color: Hsbk, is_on: bool) -> Result<()> {
        let change = Change::of(action, Some(&describe(color, is_on)))?;
        let product = self.device.details["product"].as_u64().unwrap_or_default() as u32;
        let scale = |fraction: f64| (fraction * FULL).round() as u16;
        let after = match change {
            // The app can leave a light on but dark.
            Change::On if color.brightness == 0 => Hsbk { brightness: u16::MAX, ..color },
            Change::On | Change::Off => color,
            Change::Brightness(percent) => Hsbk { brightness: scale(percent / 100.0), ..color },
            Change::Color(Tint { hue, saturation }) => {
                Hsbk { hue: scale(hue / 360.0), saturation: scale(saturation), ..color }
            }
            Change::White(kelvin) => {
                let firmware = serde_json::from_value(self.device.details["firmware"].clone()).ok();
                if let Some(abilities) = products::abilities(product, firmware) {
                    light::check_kelvin(kelvin, abilities.kelvin)?;
                }
                Hsbk { saturation: 0, kelvin: kelvin as u16, ..color }
            }
        };
        let recolor = match change {
            Change::On | Change::Off if after == color => None,
            Change::On | Change::Brightness(_) if products::has_zones(product) => {
                Some(Query::SetBrightness(after.brightness))
            }
            _ => Some(Query::SetColor(after)),
        };
        let is_on = change != Change::Off;
        self.queries = recolor.into_iter().chain([Query::SetPower(is_on)]).collect();
        self.state = Some(describe(after, is_on));
        Ok(())
    }
}

impl Exchange for Transaction<'_> {
    type Answer = DeviceState;

    fn address(&self) -> &str {
        self.device.detail("address").unwrap_or_default()
    }

    fn messages(&self) -> Vec<Vec<u8>> {
        self.queries.iter().map(|query| query.encode(self.source, Some(self.serial))).collect()
    }

    fn hear(&mut self, datagram: &Datagram) -> Result<Progress<DeviceState>> {
        let heard = wire::decode(self.source, &datagram.bytes);
        let Some((_, reply)) = heard.filter(|(sender, _)| *sender == self.serial) else {
            return Ok(Progress::Waiting);
        };
        match (reply, &self.state, self.action) {
            (Reply::Light { color, is_on, .. }, None, None) => {
                Ok(Progress::Done(describe(color, is_on)))
            }
            (Reply::Light { color, is_on, .. }, None, Some(action)) => {
                self.plan(action, color, is_on).map(|()| Progress::Next)
            }
            (Reply::Acknowledgement { sequence }, Some(state), _) => {
                self.queries.retain(|query| query.number() != sequence);
                Ok(match self.queries.is_empty() {
                    true => Progress::Done(state.clone()),
                    false => Progress::Waiting,
                })
            }
            (Reply::Unhandled, ..) => Err(Error::unsupported(message!("cannot"))),
            _ => Ok(Progress::Waiting),
        }
    }
}

fn describe(color: Hsbk, is_on: bool) -> DeviceState {
    let fraction = |part: u16| f64::from(part) / FULL;
    let state = DeviceState::new(if is_on { "on" } else { "off" })
        .with("brightness", (fraction(color.brightness) * 100.0).round() as u8);
    let tint = Tint { hue: fraction(color.hue) * 360.0, saturation: fraction(color.saturation) };
    match tint.name() {
        "white" => state.with("color_temperature", color.kelvin),
        name => state.with("color", name),
    }
}
