//! The host on the network: HTTP, the phone app, Wyoming and MCP. Wire types stay here.
