//! What all requests share.

use std::sync::{Arc, Mutex};

use jarvis_assistant::Assistant;

use crate::guard::{Limits, Names};
use crate::hub::Hub;
use crate::oauth::SignIns;
use crate::tickets::Tickets;

pub struct Host {
    pub assistant: Assistant,
    pub hub: Arc<Hub>,
    pub names: Names,
    pub limits: Limits,
    pub sign_ins: SignIns,
    pub tickets: Tickets,
    /// The certificate of the home's authority, if that is in use.
    pub authority: Option<Vec<u8>>,
    /// Held from checking a change of settings until it is stored.
    pub syncing: Mutex<()>,
}
