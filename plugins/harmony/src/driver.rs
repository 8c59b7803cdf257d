//! The hubs' devices, and the connections that are kept open for them.

use std::collections::BTreeMap;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::connection::Connection;
use crate::discover;
use crate::hub::{Hub, Part};
use crate::remote::{Remote, TIMEOUT};

/// A hub drops a connection that has been quiet for a minute.
const KEEP_ALIVE: Duration = Duration::from_secs(30);
/// Orders wait while a poll runs.
const POLL_TIMEOUT: Duration = Duration::from_millis(400);
const POLL_PAUSE: Duration = Duration::from_secs(1);

type State = Result<Option<DeviceState>>;

#[derive(Default)]
pub struct Harmony {
    /// By the hub's id. Read from storage on first use, and again after a scan.
    links: BTreeMap<String, Link>,
}

struct Link {
    hub: Hub,
    connection: Option<Connection>,
    next_check: Deadline,
    /// The activity that the host was last told of.
    reported: Option<String>,
}

impl DeviceDriver for Harmony {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let hubs = discover::hubs(at)?;
        self.links.clear();
        Ok(hubs.iter().flat_map(|hub| hub.parts().map(|part| hub.device(part))).collect())
    }

    /// No state is given: an activity is still starting, and a press may not have been seen.
    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        self.each(devices, |remote, part| remote.act(part, action).map(|()| None))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        self.each(devices, |remote, part| Ok(Some(remote.hub.state(part, &remote.current))))
    }

    fn poll(&mut self) -> Result<News> {
        let mut news = News::default();
        for link in self.links()? {
            link.poll(&mut news);
            news.again = Some(POLL_PAUSE);
        }
        Ok(news)
    }
}

impl Harmony {
    fn links(&mut self) -> Result<Vec<&mut Link>> {
        if self.links.is_empty() {
            for hub in Hub::known()? {
                let next_check = Deadline::default();
                let link = Link { hub, connection: None, next_check, reported: None };
                self.links.insert(link.hub.id.clone(), link);
            }
        }
        Ok(self.links.values_mut().collect())
    }

    /// Reaches each hub once. They share the time that a silent one may take.
    fn each(
        &mut self,
        devices: &[Device],
        ask: impl for<'a> Fn(&mut Remote<'a>, Part<'a>) -> State,
    ) -> Vec<Outcome> {
        let (mut links, otherwise) = match self.links() {
            Ok(links) => (links, Error::not_found(message!("not-harmony"))),
            Err(error) => (Vec::new(), error),
        };
        links.retain(|link| devices.iter().any(|device| link.hub.part(&device.id).is_some()));
        let patience = TIMEOUT / links.len().max(1) as u32;
        let unasked =
            |device: &Device| Outcome { device: device.id.clone(), state: Err(otherwise.clone()) };
        let mut outcomes: Vec<Outcome> = devices.iter().map(unasked).collect();
        for link in links {
            let mut remote = Remote::reach(&link.hub, link.connection.take(), patience);
            for outcome in &mut outcomes {
                let Some(part) = link.hub.part(&outcome.device) else { continue };
                outcome.state = match &mut remote {
                    Ok(remote) => ask(remote, part),
                    Err(error) => Err(error.clone()),
                };
                if let Err(error) = &outcome.state
                    && error.is("timeout")
                {
                    remote = Err(error.clone());
                }
            }
            link.connection = remote.ok().map(|remote| remote.connection);
        }
        outcomes
    }
}

impl Link {
    fn poll(&mut self, news: &mut News) {
        if self.connection.take_if(|connection| connection.catch_up().is_err()).is_some() {
            self.next_check = Deadline::after(POLL_PAUSE);
        }
        if self.next_check.has_passed() {
            let remote = Remote::reach(&self.hub, self.connection.take(), POLL_TIMEOUT);
            self.connection = remote.ok().map(|remote| remote.connection);
            self.next_check = Deadline::after(KEEP_ALIVE);
        }
        let Some(connection) = &mut self.connection else { return };
        let version = connection.config_version.take();
        if version.is_some() && version != self.hub.config_version {
            self.hub.config_version = version;
            news.devices_changed = true;
        }
        if let Some(current) = &connection.activity
            && self.reported.as_ref() != Some(current)
        {
            let known =
                self.hub.parts().filter(|part| matches!(part, Part::Hub | Part::Activity(_)));
            let state = |part| (self.hub.device_id(part), self.hub.state(part, current));
            news.states.extend(known.map(state));
            self.reported = Some(current.clone());
        }
    }
}
