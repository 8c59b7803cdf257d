//! What all requests share.

use std::sync::{Arc, Mutex};

use jarvis_assistant::Assistant;

use crate::fetching::Fetching;
use crate::guard::{Limits, Names};
use crate::hub::Hub;
use crate::oauth::SignIns;
use crate::repeats::Repeats;
use crate::satellites::Satellites;
use crate::tickets::Tickets;

pub struct Host {
    pub assistant: Assistant,
    pub hub: Arc<Hub>,
    pub names: Names,
    pub limits: Limits,
    pub sign_ins: SignIns,
    pub tickets: Tickets,
    pub repeats: Repeats,
    pub satellites: Satellites,
    pub fetching: Fetching,
    /// The certificate of the home's authority, if that is in use.
    pub authority: Option<Vec<u8>>,
    /// Held from checking a change against what is stored until it is stored itself.
    pub editing: Mutex<()>,
}
