//! Derive macros of the Jarvis SDK.
