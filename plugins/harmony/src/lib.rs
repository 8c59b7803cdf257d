//! Logitech Harmony hubs, over the WebSocket that their own app uses.

mod buttons;
mod commands;
mod connection;
mod discover;
mod driver;
#[cfg(test)]
mod fuzz;
mod hub;
mod remote;
mod stroke;
#[cfg(test)]
mod tests;

use jarvis_sdk::prelude::*;

export!(driver: driver::Harmony, commands: [commands::ChangeChannel, commands::PressButton]);
