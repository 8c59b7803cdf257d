//! What passes over the home's private socket: one JSON value a line.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use jarvis_assistant::{Event, Input, Paths, Utterance};
use jarvis_audio::Clip;
use jarvis_types::Alert;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Report;
use crate::failure::Failure;

/// The number is the format's, so that a verb of another version works alone.
pub fn socket(paths: &Paths) -> PathBuf {
    paths.home.join(".host-1.sock")
}

#[derive(Serialize, Deserialize)]
pub enum Order {
    Turn { said: Said, room: Option<String>, conversation: Option<String> },
    Cancel,
}

#[derive(Serialize, Deserialize)]
pub enum Said {
    Text(String),
    /// That many little-endian floats follow the line.
    Audio {
        rate: u32,
        samples: usize,
    },
}

#[derive(Serialize, Deserialize)]
pub enum News {
    /// The host has taken the connection, and will miss no event from here on.
    Ready,
    Event(serde_json::Value),
    Done(Box<Result<Report, Failure>>),
}

/// The events that a terminal shows, in the form that `Event` is written in.
#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Shown {
    Heard { conversation: String, text: String },
    Reply { conversation: String, room: Option<String>, text: String },
    Announcement { room: Option<String>, text: String },
    Alert { package: String, alert: Alert },
    Ring { room: Option<String>, text: Option<String> },
    RingEnded { room: Option<String> },
}

impl From<Shown> for Event {
    fn from(shown: Shown) -> Self {
        match shown {
            Shown::Heard { conversation, text } => Self::Heard { conversation, text },
            Shown::Reply { conversation, room, text } => Self::Reply { conversation, room, text },
            Shown::Announcement { room, text } => Self::Announcement { room, text },
            Shown::Alert { package, alert } => Self::Alert { package, alert },
            Shown::Ring { room, text } => Self::Ring { room, text },
            Shown::RingEnded { room } => Self::RingEnded { room },
        }
    }
}

pub fn write(mut to: impl Write, message: &impl Serialize) -> io::Result<()> {
    to.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

pub fn read<T: DeserializeOwned>(from: &mut impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    from.read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}

pub fn write_turn(mut to: impl Write, utterance: Utterance) -> io::Result<()> {
    let Utterance { input, room, conversation, .. } = utterance;
    let (said, sound) = match input {
        Input::Text(text) => (Said::Text(text), Vec::new()),
        Input::Audio(Clip { samples, rate }) => (
            Said::Audio { rate, samples: samples.len() },
            samples.into_iter().flat_map(f32::to_le_bytes).collect(),
        ),
        _ => return Err(io::ErrorKind::Unsupported.into()),
    };
    write(&mut to, &Order::Turn { said, room, conversation })?;
    to.write_all(&sound)
}

impl Said {
    pub fn read_rest(self, from: &mut impl BufRead) -> io::Result<Input> {
        match self {
            Self::Text(text) => Ok(Input::Text(text)),
            Self::Audio { rate, samples } => {
                let mut bytes = [0; 4];
                let samples = (0..samples)
                    .map(|_| from.read_exact(&mut bytes).map(|()| f32::from_le_bytes(bytes)));
                Ok(Input::Audio(Clip::new(samples.collect::<io::Result<_>>()?, rate)))
            }
        }
    }
}
