//! What is asked of the device at one address, whichever way the requests travel: it is read,
//! changed, and read again.

use std::collections::{HashMap, VecDeque};

use jarvis_sdk::light::Change;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::unit::{self, Unit};
use crate::{iot, smart};

/// Over UDP, one outlet's acknowledgement looks like another's, so a change may be missed once.
const TRIES: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    /// IOT requests, scrambled, over UDP or TCP.
    Legacy,
    /// IOT requests in an encrypted session.
    Iot,
    /// SMART requests in an encrypted session.
    Smart,
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Legacy => "legacy",
            Self::Iot => "klap",
            Self::Smart => "klap-smart",
        }
    }

    pub fn of(device: &Device) -> Self {
        let is_it = |protocol: &Self| device.detail("transport") == Some(protocol.name());
        [Self::Iot, Self::Smart].into_iter().find(is_it).unwrap_or(Self::Legacy)
    }
}

pub struct Transaction<'a> {
    pub address: String,
    pub protocol: Protocol,
    /// Whether the session is over the AES transport, and not KLAP.
    pub is_aes: bool,
    /// Whether a Kasa device has shown itself at the address.
    pub is_known: bool,
    /// The units that this is about. None in a scan.
    pub devices: Vec<&'a Device>,
    /// What was last read, once the transaction is over.
    pub result: Option<Result<Vec<Unit>>>,
    action: Option<&'a Action>,
    /// By child. Fixed at the first reading, so that "dim" is never applied twice.
    changes: HashMap<Option<String>, Change>,
    tries: u32,
    writes: VecDeque<Value>,
    /// A SMART strip, and those of its outlets that have been read.
    strip: Option<(Unit, Vec<Unit>)>,
}

impl<'a> Transaction<'a> {
    pub fn new(address: String, protocol: Protocol, action: Option<&'a Action>) -> Self {
        let (devices, changes, writes) = Default::default();
        Self {
            address,
            protocol,
            is_aes: false,
            is_known: false,
            devices,
            result: None,
            action,
            changes,
            tries: 0,
            writes,
            strip: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.result.is_none()
    }

    /// Whether every change was acknowledged, even if the last reading never came.
    pub fn was_obeyed(&self) -> bool {
        self.tries > 0 && self.writes.is_empty()
    }

    pub fn request(&self) -> Value {
        match (self.writes.front(), &self.strip) {
            (Some(write), _) => write.clone(),
            (None, Some((_, outlets))) => smart::read_outlets(outlets.len()),
            (None, None) if self.protocol == Protocol::Smart => smart::read(),
            (None, None) => iot::read(),
        }
    }

    /// Says whether the reply was one to the request.
    pub fn answer(&mut self, reply: &Value) -> bool {
        let step = self.step(reply);
        let is_answer = step.is_some();
        if let Some(Err(error)) = step {
            self.result = Some(Err(error));
        }
        is_answer
    }

    fn step(&mut self, reply: &Value) -> Option<Result<()>> {
        if self.protocol == Protocol::Iot && smart::code(reply).is_some() {
            self.protocol = Protocol::Smart;
            return Some(Ok(()));
        }
        let is_smart = self.protocol == Protocol::Smart;
        let code = if is_smart { smart::code(reply)? } else { iot::code(&self.request(), reply)? };
        if code != 0 || self.writes.pop_front().is_some() {
            return Some(unit::check(code));
        }
        let units = match &mut self.strip {
            _ if !is_smart => iot::units(reply)?,
            Some((strip, outlets)) => {
                let (page, count) = smart::outlets(strip, reply)?;
                let is_last = page.is_empty() || (outlets.len() + page.len()) as u64 >= count;
                outlets.extend(page);
                if !is_last {
                    return Some(Ok(()));
                }
                std::mem::take(outlets)
            }
            None => match smart::whole(reply)? {
                (whole, false) => vec![whole],
                (strip, true) => {
                    self.strip = Some((strip, Vec::new()));
                    return Some(Ok(()));
                }
            },
        };
        Some(self.consider(units))
    }

    fn consider(&mut self, units: Vec<Unit>) -> Result<()> {
        self.devices.retain(|device| {
            units.iter().any(|unit| device.detail("mac") == Some(&unit.mac) && unit.is(device))
        });
        let wanted = units.iter().filter(|unit| self.devices.iter().any(|device| unit.is(device)));
        for (unit, action) in wanted.zip(self.action.into_iter().cycle()) {
            let change = *self.changes.entry(unit.child.clone()).or_insert(unit.change(action)?);
            if let (Change::White(kelvin), Some(range)) = (change, &unit.whites) {
                light::check_kelvin(kelvin, range.clone())?;
            }
            if self.tries == 0 || unit.is_on == (change == Change::Off) {
                match self.protocol {
                    Protocol::Smart => self.writes.push_back(smart::write(unit, change)),
                    _ => self.writes.extend(iot::writes(unit, change)),
                }
            }
        }
        match self.writes.is_empty() {
            true => self.result = Some(Ok(units)),
            false if self.tries == TRIES => return Err(Error::failed(message!("unchanged"))),
            false => self.tries += 1,
        }
        Ok(())
    }
}
