//! The `[listening]` and `[wyoming]` tables of `config.toml`.

use std::net::{IpAddr, SocketAddr};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

const WAKE_WORD_LETTERS: RangeInclusive<usize> = 4..=40;
const PAUSES_MS: RangeInclusive<u32> = 250..=2_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ListeningConfig {
    #[serde(deserialize_with = "sayable")]
    pub wake_word: String,
    pub chime: bool,
    /// The silence that ends a command.
    #[serde(deserialize_with = "natural_pause")]
    pub pause_ms: u32,
    /// Whether `jarvis serve` listens to this machine's microphone.
    pub in_serve: bool,
    /// Takes Jarvis's own sound out of what a room's microphone hears.
    pub echo_cancelling: bool,
    /// Lowers steady noise, such as a fan's, before anything is recognised.
    pub noise_suppression: bool,
    /// A folder in which to keep the sound of each command.
    pub keep_audio: Option<PathBuf>,
}

impl Default for ListeningConfig {
    fn default() -> Self {
        Self {
            wake_word: "Jarvis".to_owned(),
            chime: true,
            pause_ms: 420,
            in_serve: true,
            echo_cancelling: true,
            noise_suppression: false,
            keep_audio: None,
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct WyomingConfig {
    /// Where speech recognition and command handling are offered.
    pub bind: Option<SocketAddr>,
    /// The only machines that may connect.
    pub peers: Vec<IpAddr>,
    pub satellites: Vec<SatelliteConfig>,
    pub speech_to_text: Option<Endpoint>,
    pub text_to_speech: Option<Endpoint>,
    /// The voice to ask of that server.
    pub voice: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SatelliteConfig {
    pub address: Endpoint,
    pub room: String,
}

/// `HOST:PORT`, which may be written with `tcp://` before it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Endpoint(pub String);

impl TryFrom<String> for Endpoint {
    type Error = String;

    fn try_from(written: String) -> Result<Self, String> {
        let lowered = written.trim().to_lowercase();
        let address = lowered.trim_start_matches("tcp://").trim_end_matches('/');
        match address.rsplit_once(':').map(|(host, port)| (host, port.parse::<u16>())) {
            Some((host, Ok(1..))) if !host.is_empty() && !host.contains(['/', ' ']) => {
                Ok(Self(address.to_owned()))
            }
            _ => Err(format!("`{written}` is not a host and a port, like kitchen.local:10700")),
        }
    }
}

fn sayable<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let word = String::deserialize(from)?;
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    if WAKE_WORD_LETTERS.contains(&letters) && word.len() <= 200 {
        return Ok(word.trim().to_owned());
    }
    Err(D::Error::custom("a wake word needs 4 to 40 letters; two syllables or more work best"))
}

fn natural_pause<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let pause = Some(u32::deserialize(from)?).filter(|ms| PAUSES_MS.contains(ms));
    pause.ok_or_else(|| D::Error::custom("the pause must be from 250 to 2000 milliseconds"))
}
