//! On whose behalf the fake host calls.

use std::cell::RefCell;

use super::FakeHost;
use crate::{Job, Origin, Request};

const ENGLISH: &str = "en";

// Apart from the rest of the state, because messages are worded while that is borrowed.
thread_local!(static ORIGIN: RefCell<Origin> = RefCell::new(first()));

fn first() -> Origin {
    Origin {
        door: "voice".to_owned(),
        room: None,
        person: None,
        role: None,
        language: ENGLISH.to_owned(),
    }
}

pub fn reset() {
    ORIGIN.set(first());
}

pub fn current() -> Origin {
    ORIGIN.with_borrow(Origin::clone)
}

/// The origin.
impl FakeHost {
    /// The way in, which starts as `voice`. A job's is always `schedule`.
    pub fn set_door(&self, door: &str) {
        ORIGIN.with_borrow_mut(|origin| origin.door = door.to_owned());
    }

    /// Where the speaker is, in calls whose request names no room.
    pub fn set_room(&self, room: &str) {
        ORIGIN.with_borrow_mut(|origin| origin.room = Some(room.to_owned()));
    }

    pub fn set_person(&self, person: &str) {
        ORIGIN.with_borrow_mut(|origin| origin.person = Some(person.to_owned()));
    }

    pub fn set_role(&self, role: &str) {
        ORIGIN.with_borrow_mut(|origin| origin.role = Some(role.to_owned()));
    }

    /// The language of calls whose request names none but `en`.
    pub fn set_language(&self, language: &str) {
        ORIGIN.with_borrow_mut(|origin| origin.language = language.to_owned());
    }
}

/// Makes a call with the request and the origin in agreement.
pub fn for_request<R>(request: Request, call: impl FnOnce(&Request) -> R) -> R {
    let usual = current();
    let room = request.room.or(usual.room);
    let language = if request.language == ENGLISH { usual.language } else { request.language };
    let origin = Origin { room: room.clone(), language: language.clone(), ..usual };
    during(origin, || call(&Request { room, language, ..request }))
}

pub fn for_job<R>(job: Job, call: impl FnOnce(Job) -> R) -> R {
    let (door, room) = ("schedule".to_owned(), job.room.clone());
    during(Origin { door, room, person: None, role: None, ..current() }, || call(job))
}

fn during<R>(origin: Origin, call: impl FnOnce() -> R) -> R {
    let usual = ORIGIN.replace(origin);
    let result = call();
    ORIGIN.set(usual);
    result
}
