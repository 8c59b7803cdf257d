//! The host on the network: HTTP, the phone app, satellites and MCP. Wire types stay here.

mod assets;
mod clients;
mod crypto;
mod error;
mod esphome;
mod fetching;
mod guard;
mod host;
mod hub;
mod limiter;
mod listener;
pub mod mcp;
mod mdns;
mod oauth;
mod openapi;
mod presence;
mod push;
mod repeats;
mod route;
mod routes;
pub mod satellites;
mod server;
pub mod socket;
mod sync;
mod tickets;
mod tls;
mod watcher;
pub mod wire;
pub mod wyoming;

use jarvis_types::lock;

pub use clients::{Invitation, authenticate, clients, invite, issue_key, person, revoke};
pub use error::Error;
pub use jarvis_store::{Client, ClientKind, Role, holder_for};
pub use presence::Presence;
pub use server::{Options, Server};
pub use tls::check_https;
