//! `jarvis serve` and `jarvis pair`, through the real binary and real HTTP.

#[path = "server/access.rs"]
mod access;
#[path = "server/beside.rs"]
mod beside;
#[allow(dead_code)]
#[path = "support/media_simulator.rs"]
mod media_simulator;
#[allow(dead_code)]
#[path = "support/namespace.rs"]
mod namespace;
#[path = "server/oauth.rs"]
mod oauth;
#[path = "server/phone.rs"]
mod phone;
#[path = "server/screens.rs"]
mod screens;
#[path = "support/served.rs"]
mod served;
mod support;
#[path = "server/sync.rs"]
mod sync;
#[path = "server/transport.rs"]
mod transport;
#[path = "server/verbs.rs"]
mod verbs;
