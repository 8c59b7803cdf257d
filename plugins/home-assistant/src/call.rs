//! A call of a service, followed until it has worked or failed.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::entity::Entity;
use crate::services;
use crate::session::Session;

/// A blind's call may last as long as the blind moves.
const LONGEST_CALL: Duration = Duration::from_secs(120);
/// How long a lock or a panel may take after Home Assistant has answered.
const LONGEST_SETTLING: Duration = Duration::from_secs(20);

pub struct Call {
    /// As it was when the call was sent.
    pub entity: Entity,
    action: String,
    /// Until Home Assistant has answered.
    id: Option<u64>,
    give_up: Deadline,
}

impl Call {
    pub fn send(session: &mut Session, entity: Entity, action: &Action) -> Result<Self> {
        let id = Some(session.send(services::call(&entity, action)?)?);
        Ok(Self { entity, action: action.name.clone(), id, give_up: Deadline::after(LONGEST_CALL) })
    }

    /// Whether it has worked by the deadline.
    pub fn wait(&mut self, session: &mut Session, deadline: Deadline) -> Result<bool> {
        while !self.has_worked(session)? {
            if deadline.has_passed() || !session.read(deadline.left())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes by what has arrived so far.
    pub fn has_worked(&mut self, session: &mut Session) -> Result<bool> {
        if let Some(answer) = self.id.and_then(|id| session.take_answer(id)) {
            answer?;
            (self.id, self.give_up) = (None, Deadline::after(LONGEST_SETTLING));
        }
        let now = session.entity(&self.entity.id).unwrap_or(&self.entity);
        if now.state == "jammed" && *now != self.entity {
            return Err(Error::failed(message!("jammed")));
        }
        match (self.id, self.is_settled(now)) {
            (None, true) => Ok(true),
            _ if !self.give_up.has_passed() => Ok(false),
            (None, false) if now.domain() == "alarm_control_panel" => {
                Err(Error::failed(message!("panel-unchanged")))
            }
            _ => Err(Error::timeout(message!("jarvis-no-answer"))),
        }
    }

    /// A bolt may yet jam, and some panels ignore a wrong code without a word.
    fn is_settled(&self, now: &Entity) -> bool {
        match (now.domain(), self.action.strip_prefix("arm_")) {
            ("lock", _) => !now.is_moving(),
            ("alarm_control_panel", None) => now.state == "disarmed",
            ("alarm_control_panel", Some(mode)) => {
                now.state == "arming" || now.state.strip_prefix("armed_") == Some(mode)
            }
            _ => true,
        }
    }
}
