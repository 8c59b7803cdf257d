//! Scratch homes, real servers and stand-ins that the tests share.
#![allow(clippy::new_without_default, reason = "these start processes and make folders")]

pub mod author;
pub mod english_only;
pub mod faketime;
mod home;
pub mod home_assistant;
pub mod hub_server;
pub mod hubs;
pub mod killer;
pub mod lan;
pub mod namespace;
pub mod open_meteo;
pub mod phone;
pub mod real_server;
pub mod served;
pub mod simulator;
pub mod sound;

pub use home::{Home, OpenChat, Output, assert_contains, models, project, run};
