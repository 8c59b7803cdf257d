//! Finding the lights, then asking each what it is.

use jarvis_sdk::prelude::*;
use jarvis_sdk::udp::{Datagram, Exchange, Progress};

use crate::wire::{self, Query, Reply, Serial};
use crate::{TIMEOUT, new_source, products};

const SURVEY: Duration = Duration::from_secs(1);

pub fn lights(at: Option<&str>) -> Result<Vec<Device>> {
    let (socket, source) = (udp::Socket::open()?, new_source());
    let at = at.map(|address| udp::with_port(address, wire::PORT));
    let hello = Query::Service.encode(source, None);
    let answers = socket.survey(SURVEY, |socket| match &at {
        Some(address) => socket.send(address, &hello),
        None => socket.broadcast(wire::PORT, &hello),
    })?;
    let mut interviews: Vec<Interview> = Vec::new();
    for answer in answers {
        if let Some((serial, Reply::Service { port })) = wire::decode(source, &answer.bytes)
            && interviews.iter().all(|known| known.serial != serial)
        {
            let address = at.clone().unwrap_or_else(|| format!("{}:{port}", answer.host()));
            interviews.push(Interview { source, serial, address, ..Interview::default() });
        }
    }
    // What a light has told by the end is enough, even if it left a question open.
    socket.exchange(&mut interviews, TIMEOUT);
    Ok(interviews.into_iter().filter_map(Interview::into_device).collect())
}

#[derive(Default)]
struct Interview {
    source: u32,
    serial: Serial,
    address: String,
    product: Option<u32>,
    firmware: Option<products::Firmware>,
    label: Option<String>,
    group: Option<String>,
}

impl Interview {
    fn open_questions(&self) -> Vec<Query> {
        let is_light =
            self.product.is_none_or(|product| products::abilities(product, None).is_some());
        let questions = [
            (Query::Version, self.product.is_none()),
            (Query::Firmware, self.firmware.is_none()),
            (Query::Light, self.label.is_none()),
            (Query::Group, self.group.is_none()),
        ];
        questions.into_iter().filter(|(_, is_open)| *is_open && is_light).map(|(q, _)| q).collect()
    }

    fn into_device(self) -> Option<Device> {
        let (product, label) = (self.product?, self.label?);
        let products::Abilities { has_color, kelvin } =
            products::abilities(product, self.firmware)?;
        let mac = wire::serial_to_text(self.serial);
        let name = if label.is_empty() { format!("LIFX {}", &mac[6..]) } else { label };
        let mut device = Device::new(format!("light.lifx_{mac}"), name, "light")
            .with_actions(light::actions(true, has_color, kelvin.start() < kelvin.end()))
            .with_details(json!({
                "manufacturer": "LIFX", "product": product, "mac": mac, "address": self.address,
                "firmware": self.firmware,
            }));
        device.area = self.group.filter(|group| !group.is_empty());
        Some(device)
    }
}

impl Exchange for Interview {
    type Answer = ();

    fn address(&self) -> &str {
        &self.address
    }

    fn messages(&self) -> Vec<Vec<u8>> {
        let questions = self.open_questions().into_iter();
        questions.map(|query| query.encode(self.source, Some(self.serial))).collect()
    }

    fn hear(&mut self, datagram: &Datagram) -> Result<Progress<()>> {
        let heard = wire::decode(self.source, &datagram.bytes);
        match heard.filter(|(sender, _)| *sender == self.serial) {
            Some((_, Reply::Version { product })) => self.product = Some(product),
            Some((_, Reply::Firmware { major, minor })) => self.firmware = Some((major, minor)),
            Some((_, Reply::Light { label, .. })) => self.label = Some(label),
            Some((_, Reply::Group { label })) => self.group = Some(label),
            _ => {}
        }
        Ok(if self.open_questions().is_empty() { Progress::Done(()) } else { Progress::Waiting })
    }
}
