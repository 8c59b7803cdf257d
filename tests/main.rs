//! The whole product, through the real binary. It is one program, so that it is linked once.

mod authoring;
mod cli;
mod compatibility;
mod containment;
mod conversation;
mod dictation;
mod durability;
mod everyday;
mod files;
mod home_assistant;
mod house;
mod hue;
mod lan;
mod listening;
mod llm;
mod media;
mod models;
mod pantry;
mod phone;
mod scripts;
mod secrets;
mod server;
mod soak;
mod understanding;
mod voice;
