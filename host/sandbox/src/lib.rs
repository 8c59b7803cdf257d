//! Runs plugins on wasmtime, within their limits and grants.
