//! Transcribing a recording, one track after another.

use std::time::Duration;

use jarvis_audio::{Passages, Soundtrack, TrackStream};
use jarvis_language::Cancel;

use super::formats::Transcription;
use super::reader::Reader;
use super::{cues, likeness};
use crate::error::Result;

/// Each track gets a new reader, since it may be in another language.
pub(super) fn transcribe(
    sound: &mut Soundtrack,
    new_reader: impl Fn() -> Result<Reader>,
    is_timed: bool,
    cancel: &Cancel,
    transcription: &mut Transcription,
    mut progress: impl FnMut(Duration),
) -> Result<()> {
    let (mut outcome, mut done) = (Ok(()), 0.0);
    while !cancel.is_cancelled()
        && let Some(track) = sound.next_track(!transcription.segments.is_empty())
    {
        let mut own = Transcription::default();
        let progress = |seconds| progress(Duration::from_secs_f64(done + seconds));
        let read = |reader| transcribe_track(track, reader, is_timed, cancel, &mut own, progress);
        outcome = outcome.and(new_reader().and_then(read));
        done += own.duration;
        if transcription.segments.is_empty() {
            transcription.language = own.language;
        }
        transcription.duration = transcription.duration.max(own.duration);
        likeness::merge(&mut transcription.segments, own.segments);
    }
    outcome
}

fn transcribe_track(
    mut sound: TrackStream,
    mut reader: Reader,
    is_timed: bool,
    cancel: &Cancel,
    transcription: &mut Transcription,
    mut progress: impl FnMut(f64),
) -> Result<()> {
    let mut passages = Passages::default();
    loop {
        let block = sound.read();
        let complete = match &block {
            Ok(Some(samples)) => passages.push(samples),
            Ok(None) | Err(_) => passages.finish(),
        };
        for passage in &complete {
            transcription.segments.extend(reader.cues(passage, is_timed)?);
            transcription.language = reader.heard_language;
        }
        transcription.duration = cues::seconds(passages.position());
        progress(transcription.duration);
        if block?.is_none() || cancel.is_cancelled() {
            return Ok(());
        }
    }
}
