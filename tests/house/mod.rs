//! What goes on in the house unasked, and what other programs may ask: ringing, agents, routines,
//! triggers and MCP.

mod agents;
mod consent;
mod host;
mod mcp;
mod ringing;
mod routines;
mod site;
mod slow_devices;
mod triggers;
