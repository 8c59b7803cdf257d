//! Text to sound: Piper where it is installed, and espeak-ng otherwise.

mod espeak;
mod piper;

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jarvis_audio::Clip;

use crate::Error;
use piper::Piper;

/// About five minutes of speech.
pub const MAX_SPOKEN_CHARACTERS: usize = 4000;

#[derive(Clone, Debug, Default)]
pub struct VoiceOptions {
    /// A Piper voice's `.onnx` file, with its `.onnx.json` beside it.
    pub piper_voice: Option<PathBuf>,
    /// The `piper` program. If it isn't given or isn't there, `PATH` is searched.
    pub piper_program: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Piper,
    Espeak,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Piper => "Piper",
            Self::Espeak => espeak::PROGRAM,
        })
    }
}

type OtherVoice = Box<dyn Fn(&str) -> Option<Clip> + Send>;

pub struct Voice {
    piper: Option<Piper>,
    preferred: Option<OtherVoice>,
}

impl Voice {
    /// Starts nothing until it is needed.
    pub fn new(options: &VoiceOptions) -> Self {
        let piper = options.piper_voice.clone().filter(|voice| voice.is_file()).and_then(|voice| {
            let given = options.piper_program.clone().filter(|program| program.is_file());
            Some(Piper::new(given.or_else(|| which::which("piper").ok())?, voice))
        });
        Self { piper, preferred: None }
    }

    /// Has `other` speak whatever it can.
    pub fn prefer(&mut self, other: impl Fn(&str) -> Option<Clip> + Send + 'static) {
        self.preferred = Some(Box::new(other));
    }

    /// Has Piper load its voice in the background, which takes about a second.
    pub fn warm_up(&mut self) {
        if let Some(Err(cause)) = self.piper.as_mut().map(Piper::warm_up) {
            self.give_up_on_piper(&cause);
        }
    }

    /// What will speak next, if anything is installed.
    pub fn engine(&self) -> Option<Engine> {
        match self.piper {
            Some(_) => Some(Engine::Piper),
            None => which::which(espeak::PROGRAM).ok().map(|_| Engine::Espeak),
        }
    }

    /// The sound of `text`; an empty clip if there is nothing in it to say.
    pub fn speak(&mut self, text: &str) -> Result<Clip, Error> {
        if text.chars().nth(MAX_SPOKEN_CHARACTERS).is_some() {
            return Err(Error::TextTooLong);
        }
        let line = plain_line(text);
        if !line.contains(char::is_alphanumeric) {
            return Ok(Clip::default());
        }
        if let Some(clip) = self.preferred.as_ref().and_then(|other| other(&line)) {
            return Ok(clip);
        }
        match self.piper.as_mut().map(|piper| piper.speak(&line)) {
            Some(Ok(clip)) => return Ok(clip),
            Some(Err(cause)) => self.give_up_on_piper(&cause),
            None => {}
        }
        espeak::speak(&line)
    }

    fn give_up_on_piper(&mut self, cause: &std::io::Error) {
        log::warn!("Piper failed, so espeak-ng speaks instead: {cause}");
        self.piper = None;
    }
}

/// One line that neither engine takes for anything but words. Both read `[[…]]` as phonemes, and
/// control characters start commands. Asterisks and backticks are emphasis, not to be read out.
fn plain_line(text: &str) -> String {
    let lines = text.lines().map(|line| {
        let words = line.split(|c: char| c.is_whitespace() || c.is_control() || "[]`".contains(c));
        let words = words.map(|word| match word {
            "*" => word.to_owned(),
            _ if word.contains(char::is_alphabetic) => word.replace('*', ""),
            _ => word.trim_matches('*').to_owned(),
        });
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    });
    let mut joined = String::new();
    for line in lines.filter(|line| !line.is_empty()) {
        // A line break is a pause.
        if !joined.is_empty() {
            joined.push_str(if joined.ends_with(char::is_alphanumeric) { ". " } else { " " });
        }
        joined.push_str(line.trim_start_matches("* "));
    }
    joined
}

fn read_speech(file: &Path) -> std::io::Result<Clip> {
    jarvis_audio::read_file_unresampled(file, Duration::MAX).map_err(std::io::Error::other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_becomes_one_plain_line() {
        let text = "Your **list**:\r\n* eggs\n\n* [[m'Ilk]] \u{1}50S\n6 * 7";
        assert_eq!(plain_line(text), "Your list: eggs. m'Ilk 50S. 6 * 7");
    }
}
