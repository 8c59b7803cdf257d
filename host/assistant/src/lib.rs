//! The turn: wires speech, the router, the sandbox and the store together.
