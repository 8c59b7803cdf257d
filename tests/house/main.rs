//! What goes on in the house unasked, and what other programs may ask: ringing, agents, routines
//! and MCP.

mod agents;
mod host;
mod mcp;
mod ringing;
mod routines;
#[path = "../support/served.rs"]
mod served;
mod site;
#[path = "../support/sound.rs"]
mod sound;
#[path = "../support/mod.rs"]
mod support;
