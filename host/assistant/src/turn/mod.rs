//! One turn: hear, decide, act, reply, remember. Every way of asking comes through here.

mod buttons;
mod conversation;
mod decide;
mod decision;
mod dialogue;
mod exchange;
mod hear;
mod honesty;
mod lessons;
mod perform;
mod planner;
mod prompts;
mod proposal;
mod rehearsal;
mod routine_plan;
mod routine_run;
mod taking;
mod trigger_access;
mod undo;

pub use self::exchange::{Answer, Certainty, Input, Request, Stages, Turn, TurnTaker};
pub(crate) use self::hear::Hearing;
pub use self::lessons::Lesson;
pub use self::taking::Turns;
