//! The SDK as a plugin's author sees it, against the fake host.

mod calendar;
mod capabilities;
mod commands;
mod messages;
mod network;
mod origin;
mod released;
