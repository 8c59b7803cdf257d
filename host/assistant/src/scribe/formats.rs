//! A transcription, and the forms in which it is written.

use std::str::FromStr;

use jarvis_types::text::as_markdown;
use serde_json::{Value, json};

use super::cues::Cue;

/// A pause this long, in seconds, begins a new paragraph.
const PARAGRAPH_PAUSE: f64 = 1.5;
/// So does the end of a sentence, once a paragraph has lasted this long.
const PARAGRAPH_LENGTH: f64 = 45.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    Srt,
    Vtt,
    Json,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Markdown => "md",
            Self::Srt => "srt",
            Self::Vtt => "vtt",
            Self::Json => "json",
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "text" | "txt" => Ok(Self::Text),
            "markdown" | "md" => Ok(Self::Markdown),
            "srt" => Ok(Self::Srt),
            "vtt" => Ok(Self::Vtt),
            "json" => Ok(Self::Json),
            _ => Err("the formats are text, markdown, srt, vtt and json".to_owned()),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Transcription {
    /// A code such as `en`.
    pub language: &'static str,
    /// In seconds.
    pub duration: f64,
    pub segments: Vec<Cue>,
}

impl Default for Transcription {
    fn default() -> Self {
        Self { language: "en", duration: 0.0, segments: Vec::new() }
    }
}

impl Transcription {
    pub fn text(&self) -> String {
        joined(&self.segments)
    }

    pub fn to_json(&self) -> Value {
        let Self { language, duration, segments } = self;
        json!({"text": self.text(), "language": language, "duration": duration, "segments": segments})
    }

    /// Ends with a line break, unless it is empty.
    pub fn render(&self, format: Format) -> String {
        let span =
            |cue: &Cue, mark| format!("{} --> {}", stamp(cue.start, mark), stamp(cue.end, mark));
        let cues = self.segments.iter();
        let blocks: Vec<String> = match format {
            Format::Json => vec![self.to_json().to_string()],
            Format::Text => self.paragraphs().into_iter().map(joined).collect(),
            Format::Markdown => self.paragraphs().into_iter().map(markdown).collect(),
            Format::Srt => (1..)
                .zip(cues)
                .map(|(number, cue)| {
                    format!("{number}\n{}\n{}", span(cue, ','), cue.text.replace("-->", "->"))
                })
                .collect(),
            Format::Vtt => ["WEBVTT".to_owned()]
                .into_iter()
                .chain(cues.map(|cue| format!("{}\n{}", span(cue, '.'), without_markup(&cue.text))))
                .collect(),
        };
        blocks.iter().map(|block| format!("{block}\n")).collect::<Vec<_>>().join("\n")
    }

    fn paragraphs(&self) -> Vec<&[Cue]> {
        let (mut paragraphs, mut rest) = (Vec::new(), &self.segments[..]);
        while let Some(first) = rest.first() {
            let is_break = |pair: &[Cue]| {
                let is_long = pair[0].end - first.start >= PARAGRAPH_LENGTH;
                pair[1].start - pair[0].end >= PARAGRAPH_PAUSE
                    || (is_long && pair[0].text.ends_with(['.', '?', '!']))
            };
            let (paragraph, later) =
                rest.split_at(rest.windows(2).position(is_break).map_or(rest.len(), |at| at + 1));
            paragraphs.push(paragraph);
            rest = later;
        }
        paragraphs
    }
}

fn joined(cues: &[Cue]) -> String {
    cues.iter().map(|cue| cue.text.as_str()).collect::<Vec<_>>().join(" ")
}

fn markdown(paragraph: &[Cue]) -> String {
    let start = stamp(paragraph[0].start, '.');
    format!("**[{}]** {}", &start[..start.len() - 4], as_markdown(&joined(paragraph)))
}

fn without_markup(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn stamp(seconds: f64, decimal_mark: char) -> String {
    let ms = (seconds * 1000.0).round() as u64;
    format!(
        "{:02}:{:02}:{:02}{decimal_mark}{:03}",
        ms / 3_600_000,
        ms / 60_000 % 60,
        ms / 1000 % 60,
        ms % 1000
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_keeps_the_words_as_text() {
        let cue = |start, end, text: &str| Cue::new(start, end, text.to_owned());
        let segments = vec![cue(0.5, 2.0, "Salt & <pepper>."), cue(3_661.25, 3_662.0, "2*3")];
        let render = |format| {
            Transcription { segments: segments.clone(), ..Transcription::default() }.render(format)
        };
        assert_eq!(render(Format::Text), "Salt & <pepper>.\n\n2*3\n");
        assert_eq!(
            render(Format::Markdown),
            "**[00:00:00]** Salt \\& \\<pepper\\>.\n\n**[01:01:01]** 2\\*3\n"
        );
        assert_eq!(
            render(Format::Srt),
            "1\n00:00:00,500 --> 00:00:02,000\nSalt & <pepper>.\n\n2\n01:01:01,250 --> 01:01:02,000\n2*3\n"
        );
        assert!(
            render(Format::Vtt).starts_with(
                "WEBVTT\n\n00:00:00.500 --> 00:00:02.000\nSalt &amp; &lt;pepper&gt;.\n"
            )
        );
    }
}
