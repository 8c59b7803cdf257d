//! What the rooms of a home share.

use std::sync::Arc;

use super::arbiter::Arbiter;
use super::speakers::Speakers;
use crate::alerts::Alerts;
use crate::engines::Speech;
use crate::home::Home;
use crate::turn::Turns;

pub(super) struct House {
    pub home: Arc<Home>,
    pub speech: Arc<Speech>,
    pub alerts: Arc<Alerts>,
    pub turns: Arc<Turns>,
    pub speakers: Arc<Speakers>,
    pub arbiter: Arbiter,
}
