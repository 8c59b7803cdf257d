//! A transcript as OpenAI's API gives it.

use jarvis_assistant::{Cue, Transcription};
use schemars::JsonSchema;
use serde::Serialize;

/// All but `text` is for `verbose_json` alone.
#[derive(Default, Serialize, JsonSchema)]
pub struct Transcript {
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    task: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<String>,
    /// In seconds, as are a segment's and a word's times.
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    segments: Option<Vec<TranscriptSegment>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    words: Option<Vec<TranscriptWord>>,
}

#[derive(Serialize, JsonSchema)]
struct TranscriptSegment {
    id: usize,
    /// Where the passage that holds it begins, in hundredths of a second.
    seek: usize,
    start: f64,
    end: f64,
    text: String,
    tokens: Vec<i32>,
    temperature: f32,
    avg_logprob: f32,
    compression_ratio: f32,
    no_speech_prob: f32,
}

#[derive(Serialize, JsonSchema)]
struct TranscriptWord {
    word: String,
    start: f64,
    end: f64,
}

impl Transcript {
    pub fn plain(transcription: &Transcription) -> Self {
        Self { text: transcription.text(), ..Self::default() }
    }

    pub fn verbose(transcription: &Transcription, has_words: bool) -> Self {
        let cues = &transcription.segments;
        let words = cues.iter().flat_map(|cue| &cue.detail.words);
        let words =
            words.map(|it| TranscriptWord { word: it.text.clone(), start: it.start, end: it.end });
        Self {
            text: transcription.text(),
            task: Some("transcribe".to_owned()),
            language: Some(transcription.language.to_owned()),
            duration: Some(transcription.duration),
            segments: Some(cues.iter().enumerate().map(segment).collect()),
            words: has_words.then(|| words.collect()),
        }
    }
}

fn segment((id, cue): (usize, &Cue)) -> TranscriptSegment {
    let detail = &cue.detail;
    TranscriptSegment {
        id,
        seek: (detail.passage_start * 100.0).round() as usize,
        start: cue.start,
        end: cue.end,
        text: cue.text.clone(),
        tokens: detail.tokens.clone(),
        // The likeliest token is always the one taken.
        temperature: 0.0,
        avg_logprob: detail.score / detail.tokens.len().max(1) as f32,
        compression_ratio: compression_ratio(cue.text.as_bytes()),
        no_speech_prob: detail.no_speech,
    }
}

/// Clients take a high one for a model that repeats itself. This estimates zlib's for a short text:
/// eight bytes of framing, two for a run of bytes that has come before, and one for any other byte.
fn compression_ratio(text: &[u8]) -> f32 {
    let (mut at, mut size) = (0, 8_u32);
    while at < text.len() {
        let run = |from: usize| text[from..].iter().zip(&text[at..]).take_while(|(a, b)| a == b);
        let repeated = (0..at).map(|from| run(from).count()).max().filter(|length| *length >= 3);
        size += if repeated.is_some() { 2 } else { 1 };
        at += repeated.unwrap_or(1);
    }
    text.len() as f32 / size as f32
}
