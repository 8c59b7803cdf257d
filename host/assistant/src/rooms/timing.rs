//! When to read a phrase, and when it is over.

use jarvis_audio::{FRAME_MS, FRAME_SAMPLES, Phrase, SPEECH_RATE};
use jarvis_router::Ending;

use super::inlet::Sound;
use super::listener::{Draft, INVITATION_MS, Listener};
use crate::error::Result;
use crate::events::Event;

/// A pause this long starts transcription, so that the words are ready if it proves to be the end.
const EARLY_READING_MS: u32 = 180;
/// How often a phrase is read while it goes on, if it may be for Jarvis.
const PARTIAL_EVERY_MS: u64 = 1_000;
/// Other talk is searched for the name in stretches that fit Whisper's smallest window.
const STRETCH_MS: u32 = 3_500;
const STRETCH_OVERLAP_MS: u32 = 1_400;
/// Over Jarvis's own voice, "stop" is easier to find in little sound.
const ECHOED_STRETCH_MS: u32 = 2_300;
/// The pause after which a command is obeyed, by its [`Ending`]. An open one takes the configured.
const CLOSED_PAUSE_MS: u32 = 240;
const SWEEPING_PAUSE_MS: u32 = 900;
const UNFINISHED_PAUSE_MS: u32 = 1_400;
/// A command is over when only fainter talk has followed it for this long.
const KNOWN_BACKGROUND_MS: u32 = 900;
const NEW_BACKGROUND_MS: u32 = 4_000;
const TAIL_MS: u32 = 300;
const LONGEST_COMMAND_MS: u32 = 15_000;
/// An alarm that keeps sounding can't stretch the wait beyond this.
const LONGEST_INVITATION_MS: u64 = 90_000;
const REVERBERATION_MS: u64 = 150;

impl Listener {
    /// After an error the phrase is lost, and listening can go on.
    pub fn hear(&mut self, sound: Sound) -> Result<()> {
        self.follow_up(false);
        self.captured_at = sound.at;
        self.draft.has_voice_elsewhere |= self.house.speakers.is_any_speaking();
        let mut samples = std::mem::take(&mut self.leftover);
        samples.extend(sound.samples);
        let frames = samples.chunks_exact(FRAME_SAMPLES);
        self.leftover = frames.remainder().to_vec();
        let heard = { frames }.try_for_each(|frame| self.step(frame, sound.has_own_voice));
        heard.inspect_err(|_| self.reset())
    }

    /// Lets time pass, for a stream that has paused or ended.
    pub fn hear_silence(&mut self, seconds: usize) -> Result<()> {
        let silence = vec![0.0; seconds * SPEECH_RATE as usize];
        self.hear(Sound::new(silence, self.responder.outlet.speaker.is_speaking()))
    }

    /// Waits for the running turn.
    pub fn settle(&mut self) {
        self.follow_up(true);
    }

    /// Listens for a command at once, as when a satellite has heard its own wake word.
    pub fn summon(&mut self) {
        self.end_phrase();
        self.wake();
        (self.own_voice_until, self.chime_until) = (0, 0);
        self.invite(None, self.draft.has_interrupted);
    }

    /// Forgets a phrase that was cut off, since half a command can mean something else.
    pub fn reset(&mut self) {
        if self.invitation.take().is_some() || self.draft.has_name {
            self.sleep("the sound was lost");
        }
        self.end_phrase();
    }

    fn step(&mut self, frame: &[f32], has_own_voice: bool) -> Result<()> {
        self.now += u64::from(FRAME_MS);
        if has_own_voice {
            self.own_voice_until = self.now + REVERBERATION_MS;
            if let Some(invitation) = &mut self.invitation {
                invitation.until =
                    self.now.min(invitation.since + LONGEST_INVITATION_MS) + INVITATION_MS;
            }
        }
        let phrase = self.phrases.push(frame, self.now < self.chime_until);
        if !phrase.is_some_and(|phrase| self.is_for_us(&phrase))
            && self.invitation.take_if(|invitation| self.now > invitation.until).is_some()
        {
            self.sleep("nothing was said");
        }
        self.draft.has_voice_elsewhere &= phrase.is_some();
        phrase.map_or(Ok(()), |phrase| self.follow(&phrase))
    }

    fn follow(&mut self, phrase: &Phrase) -> Result<()> {
        let is_echoing = self.now < self.own_voice_until;
        self.draft.has_own_voice |= is_echoing && !self.draft.has_name;
        let read_at = *self.draft.read_at.get_or_insert(self.now);
        if phrase.pause_ms == 0 {
            self.draft.reading = None;
        }
        self.make_known(phrase);
        // Jarvis's question is over, and must not become the start of the answer.
        let ends_question = self.draft.has_own_voice && !is_echoing && self.invitation.is_some();
        let may_be_background = self.invitation.as_ref().is_none_or(|it| it.faintest_db.is_some());
        if !self.draft.has_name && (ends_question || (phrase.is_outdone && may_be_background)) {
            if self.read(phrase, ends_question)? && !self.draft.has_name {
                if ends_question {
                    self.end_phrase();
                } else {
                    self.responder.speak_up();
                    self.phrases.begin_again();
                    let has_own_voice = self.draft.has_own_voice;
                    self.draft = Draft { has_background: true, has_own_voice, ..Draft::default() };
                }
            }
            return Ok(());
        }

        let pause_ms = self.house.home.config.listening.pause_ms;
        let is_for_us = self.is_for_us(phrase);
        let is_urgent = is_for_us || !self.draft.is_other_talk || self.draft.has_own_voice;
        let reads_after = if is_urgent { EARLY_READING_MS } else { pause_ms };
        if phrase.pause_ms >= reads_after {
            if self.draft.reading.is_none() && !self.read(phrase, true)? {
                return Ok(());
            }
            let ending = self.draft.ending.filter(|_| self.is_for_us(phrase));
            let ends_after = match ending {
                Some(Ending::Sweeping) => pause_ms.max(SWEEPING_PAUSE_MS),
                Some(Ending::Unfinished) => pause_ms.max(UNFINISHED_PAUSE_MS),
                _ => pause_ms,
            };
            if phrase.pause_ms >= ends_after {
                self.conclude(phrase, false);
            } else if ending == Some(Ending::Closed)
                && phrase.pause_ms >= CLOSED_PAUSE_MS
                && self.draft.obeyed.is_none()
            {
                self.obey_early(phrase);
            }
        } else if is_for_us && self.is_drowned(phrase) {
            if self.draft.has_background {
                self.phrases.drop_last(phrase.faint_ms.saturating_sub(TAIL_MS));
            }
            if self.read(phrase, true)? {
                self.conclude(phrase, true);
            }
        } else if !is_for_us && phrase.length_ms >= self.stretch_ms() {
            if self.read(phrase, false)? && !self.draft.has_name {
                self.phrases.keep_last(STRETCH_OVERLAP_MS);
                self.draft.has_background = !self.draft.has_own_voice;
            }
        } else if is_urgent
            && phrase.pause_ms == 0
            && self.now - read_at >= PARTIAL_EVERY_MS
            && self.is_keeping_up()
        {
            self.read(phrase, false)?;
        }
        Ok(())
    }

    /// Whether other talk is all that keeps the phrase from ending.
    fn is_drowned(&self, phrase: &Phrase) -> bool {
        let limit = if self.draft.has_background { KNOWN_BACKGROUND_MS } else { NEW_BACKGROUND_MS };
        phrase.faint_ms >= limit || phrase.length_ms >= LONGEST_COMMAND_MS
    }

    fn stretch_ms(&self) -> u32 {
        if self.draft.has_own_voice { ECHOED_STRETCH_MS } else { STRETCH_MS }
    }

    /// Partial readings are the first thing that a slow machine does without.
    fn is_keeping_up(&self) -> bool {
        self.captured_at.elapsed().as_millis() < u128::from(PARTIAL_EVERY_MS / 2)
    }

    fn follow_up(&mut self, wait: bool) {
        if self.responder.has_asked(wait) && !self.draft.has_name && self.invitation.is_none() {
            // What began before the question is no answer to it.
            self.end_phrase();
            self.invite(None, false);
            self.responder.tell(|room| Event::FollowUp { room });
        }
    }
}
