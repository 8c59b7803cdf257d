//! Sending commands and questions, and waiting a little for the answers.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::actions;
use crate::order::Order;
use crate::session::Session;

/// A Zigbee network chokes on more.
const QUESTIONS_AT_ONCE: usize = 24;
const FEW: usize = 8;
const SURVEY_PAUSE: Duration = Duration::from_millis(250);
/// How much longer a wait goes on once the host has another device's change to hear of.
const GRACE: Duration = Duration::from_millis(15);

/// How long answers are waited for.
#[derive(Clone, Copy, PartialEq)]
pub enum Patience {
    /// No host will poll, so what is not learned now is never told.
    Full,
    /// Someone is waiting for the reply, and triggers may be waiting for this call to end.
    Brief,
    /// Nobody is listening.
    None,
}

impl Session {
    pub fn control(
        &mut self,
        devices: &[Device],
        action: &Action,
        patience: Patience,
    ) -> Vec<Outcome> {
        if light::is_relative(action) {
            self.ask(devices, patience);
        }
        // These are of earlier commands, and are the next poll's to tell.
        let earlier = self.home.failures.len();
        let sent: Vec<_> = devices.iter().map(|it| self.send(it, action)).collect();
        let is_open =
            |session: &Self, device: &Device| session.home.orders.contains_key(&device.id);
        self.await_answers(devices, patience, |it| {
            !devices.iter().any(|device| is_open(it, device))
        });
        let outcome = |(device, sent): (&Device, Result<bool>)| {
            let failure = self.home.failures[earlier..].iter().position(|(id, _)| *id == device.id);
            let state = sent.and_then(|is_shown| match failure {
                _ if is_open(self, device) => Ok(Some(DeviceState::underway())),
                Some(place) => Err(self.home.failures.remove(earlier + place).1),
                None => Ok(is_shown.then_some(self.home.get(&device.id)?.state())),
            });
            Outcome { device: device.id.clone(), state }
        };
        devices.iter().zip(sent).map(outcome).collect()
    }

    /// Says whether the device's state will show the result.
    fn send(&mut self, device: &Device, action: &Action) -> Result<bool> {
        let tracked = self.home.get(&device.id)?;
        if tracked.is_offline() {
            return Err(Error::unreachable(message!("offline")));
        } else if light::is_relative(action) && !tracked.is_known() {
            return Err(Error::failed(message!("level-unknown")));
        }
        let goals = actions::goals(tracked, action)?;
        let mut receipt = 0;
        for (topic, payload) in actions::messages(tracked, &goals)? {
            receipt = self.publish(&topic, &payload)?;
        }
        let earlier = self.home.orders.remove(&device.id);
        let tracked = self.home.get(&device.id)?;
        let mut order = Order::new(tracked, &goals, receipt);
        let (is_shown, is_terse) = (!order.needs_only_receipt(), !tracked.entity.always_answers);
        if is_terse && earlier.is_none() && order.is_met(tracked) {
            order.expect_only_receipt();
        }
        // A device that is told again and again must still be found silent.
        order.due = earlier.map_or(order.due, |earlier| earlier.due);
        self.home.orders.insert(device.id.clone(), order);
        if is_terse && is_shown {
            self.question(&device.id);
        }
        Ok(is_shown)
    }

    /// Asks those of the devices that have not been heard from.
    pub fn ask(&mut self, devices: &[Device], patience: Patience) {
        let asked = devices.iter().filter(|device| self.question(&device.id));
        let asked: Vec<_> = asked.take(QUESTIONS_AT_ONCE).collect();
        let have_answered = |it: &Self| asked.iter().all(|device| !it.is_unheard(&device.id));
        match patience {
            // There is no answering "underway" to a question, and each device is asked only once.
            Patience::Brief if devices.len() <= FEW => {
                self.wait(Deadline::after(Duration::from_secs(1)), have_answered).ok();
            }
            _ => self.await_answers(devices, patience, have_answered),
        }
    }

    /// Goes through the home at a pace that a Zigbee network bears, so that states are known
    /// before they are wanted.
    pub fn survey(&mut self) {
        if self.unsurveyed.is_empty() || !self.survey_at.has_passed() {
            return;
        }
        self.survey_at = Deadline::after(SURVEY_PAUSE);
        while self.unsurveyed.pop().is_some_and(|id| !self.question(&id)) {}
    }

    fn is_unheard(&self, id: &str) -> bool {
        self.home.get(id).is_ok_and(|it| !it.is_known() && !it.is_offline())
    }

    /// Says whether there was a new question to put.
    fn question(&mut self, id: &str) -> bool {
        let unheard = self.is_unheard(id).then(|| self.home.get(id).ok()).flatten();
        unheard.and_then(|it| it.entity.question.clone()).is_some_and(|question| {
            self.asked.insert(question.clone()) && self.publish(&question.0, &question.1).is_ok()
        })
    }

    /// A lost connection ends the wait, and fails the orders by itself.
    fn await_answers(
        &mut self,
        devices: &[Device],
        patience: Patience,
        is_done: impl Fn(&Self) -> bool,
    ) {
        let told = self.home.changes.len();
        let has_other_news = |it: &Self| {
            it.home.changes.iter().skip(told).any(|(id, _)| devices.iter().all(|it| it.id != *id))
        };
        let after = |milliseconds| Deadline::after(Duration::from_millis(milliseconds));
        match patience {
            Patience::Full => self.wait(after(3_000), is_done),
            Patience::Brief => {
                let deadline = after(700);
                let waited = self.wait(deadline, |it| is_done(it) || has_other_news(it));
                waited.and_then(|()| self.wait(deadline.min(Deadline::after(GRACE)), is_done))
            }
            Patience::None => Ok(()),
        }
        .ok();
    }
}
