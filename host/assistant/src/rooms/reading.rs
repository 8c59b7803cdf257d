//! Reading a phrase, and acting on its words. Those not meant for Jarvis go no further than this.

use std::fs;

use jarvis_audio::{BACKGROUND_DB, Clip, Phrase, SPEECH_RATE};
use jarvis_router::Ending;
use jarvis_speech::{Expectation, Overheard};
use jarvis_types::hearing::{Clarity, Guide, Heard};

use super::arbiter::Bid;
use super::listener::{Draft, Listener};
use super::words;
use crate::engines::Urgency;
use crate::error::{Error, Result};
use crate::events::Event;
use crate::turn::Hearing;
use crate::wording::{self, say};

/// The chime has left the room by then.
const CHIME_MS: u64 = 500;
/// Less sure words, at the time of the chime, are Whisper's guess at the chime.
const SURELY_WORDS: f32 = 0.5;

impl Listener {
    /// Returns whether the phrase goes on, which it doesn't once "stop" has been found in it.
    pub(super) fn read(&mut self, phrase: &Phrase, is_whole: bool) -> Result<bool> {
        let is_invited = self.is_invited(phrase);
        let turn = is_whole.then(|| self.hearing()).transpose()?;
        let mut heard = self.overhear(is_invited, turn.as_ref())?;
        self.draft.read_at = Some(self.now);

        if !self.draft.has_name {
            let is_speaking = self.draft.has_own_voice || self.draft.has_voice_elsewhere;
            let is_own = is_speaking && self.name.is_echoed_by(&self.house.speakers.own_words());
            // The last word of unfinished sound may be half of another.
            let is_whole_word = is_whole || heard.has_stopped || !heard.request.text.is_empty();
            heard.has_name &= !is_own && is_whole_word;
            if heard.has_name {
                self.draft.has_name = true;
                self.wake();
            } else if !is_invited && self.is_told_to_stop(&heard.text, is_whole) {
                self.stop();
                return Ok(false);
            } else {
                self.draft.is_other_talk = wording::words(&heard.text).len() > 2;
            }
        }
        let ended = self.now - u64::from(phrase.pause_ms);
        if !self.draft.has_name && ended < self.chime_until && heard.confidence < SURELY_WORDS {
            heard.request = Heard::default();
        }
        self.draft.reading = Some(heard);
        let Heard { text, clarity } = self.command();
        // Only words that were heard well are taken to be all that there is.
        let least = if clarity == Clarity::Clear { Ending::Closed } else { Ending::Open };
        self.draft.ending =
            turn.filter(|_| !text.is_empty()).map(|turn| turn.ending(&text).max(least));
        if self.is_for_us(phrase) && !text.is_empty() && text != self.draft.partial {
            self.draft.partial.clone_from(&text);
            self.responder.tell(|room| Event::Partial { room, text });
        }
        self.draft.reading.take_if(|_| !is_whole);
        Ok(true)
    }

    /// The words of the last reading that would be the command.
    fn command(&self) -> Heard {
        let reading = self.draft.reading.as_ref().filter(|it| it.has_name == self.draft.has_name);
        reading.map(|heard| heard.request.clone()).unwrap_or_default()
    }

    /// Acts on a phrase that is over. One that `was_cut` has other talk at its end.
    pub(super) fn conclude(&mut self, phrase: &Phrase, was_cut: bool) {
        self.responder.speak_up();
        let command = self.command();
        let has_name = self.draft.reading.as_ref().is_some_and(|heard| heard.has_name);
        if let Some(obeyed) = &self.draft.obeyed {
            if let Some(text) = words::still_to_do(&command.text, obeyed) {
                self.obey(Heard { text, ..command }, phrase, was_cut, false);
            }
        } else if self.is_for_us(phrase) && !command.text.is_empty() {
            self.obey(command, phrase, was_cut, false);
        } else if has_name {
            let faintest = self.draft.has_background.then_some(phrase.loudness_db - BACKGROUND_DB);
            self.invite(faintest, self.draft.has_interrupted);
            self.chime_until = self.now + CHIME_MS;
            if self.house.home.config.listening.chime {
                self.responder.outlet.speaker.chime();
            }
        } else if self.draft.has_name {
            self.sleep("it was not the wake word after all");
        }
        self.end_phrase();
    }

    /// Acts on a whole command, and listens on for the rest of the pause in case there is more.
    pub(super) fn obey_early(&mut self, phrase: &Phrase) {
        let command = self.command();
        self.draft.obeyed = Some(command.text.clone());
        self.obey(command, phrase, false, true);
    }

    fn obey(&mut self, command: Heard, phrase: &Phrase, was_cut: bool, may_go_on: bool) {
        let has_interrupted = self.invitation.take().is_some_and(|it| it.has_interrupted);
        if (has_interrupted || self.draft.has_interrupted) && words::is_stop(&command.text) {
            return self.stop();
        }
        if !self.wins(&command, phrase) {
            return self.sleep("another room is answering");
        }
        let clip = Clip::new(self.phrases.sound().to_vec(), SPEECH_RATE);
        let mut command = self.read_remotely(&clip).map_or(command, Heard::clearly);
        if was_cut {
            command.text = words::first_sentence(&command.text);
        }
        self.responder.answer(command, may_go_on);
        self.keep(&clip).unwrap_or_else(|error| log::warn!("{error}"));
    }

    /// Whether no other room is answering the same voice.
    fn wins(&self, command: &Heard, phrase: &Phrase) -> bool {
        let (began, ended, loudness_db) =
            (self.began(phrase), self.captured_at, phrase.loudness_db);
        let bid = Bid { listener: self.id, began, ended, loudness_db, heard: command.clone() };
        // A rival has to finish its reading first.
        self.reserve_model(!self.house.arbiter.is_contested(&bid));
        let hearing = std::cell::LazyCell::new(|| self.hearing().ok());
        let meaning =
            |text: &str| hearing.as_ref()?.with_guide(|guide| Some(guide.meaning(text)?.id));
        let wins = self.house.arbiter.wins(&bid, meaning);
        self.reserve_model(wins);
        wins
    }

    fn hearing(&self) -> Result<Hearing> {
        self.house.turns.hearing(self.responder.origin.clone(), Some(self.responder.conversation()))
    }

    /// A phrase that may be whole is guided by the `turn` that it would start.
    fn overhear(&self, is_invited: bool, turn: Option<&Hearing>) -> Result<Overheard> {
        let Draft { has_name, has_own_voice, is_other_talk, .. } = self.draft;
        let expected = Expectation { has_name, is_invited, has_own_voice };
        let urgency = match (has_name || is_invited, is_other_talk && !has_own_voice) {
            (true, _) => Urgency::Command,
            (false, false) => Urgency::Waking,
            (false, true) => Urgency::Talk,
        };
        let overhear = |guide: Option<&dyn Guide>| {
            self.house.speech.with_transcriber(urgency, Some(self.id), |transcriber| {
                Ok(transcriber.overhear(self.phrases.sound(), &self.name, expected, guide)?)
            })
        };
        turn.map_or_else(|| overhear(None), |turn| turn.with_guide(|guide| overhear(Some(guide))))
    }

    fn read_remotely(&self, clip: &Clip) -> Option<String> {
        let text = self.house.speech.remote()?.transcribe(clip)?;
        let after_name = self.name.after(&text).filter(|_| self.draft.has_name);
        Some(after_name.unwrap_or(text)).filter(|command| !command.is_empty())
    }

    fn is_told_to_stop(&self, text: &str, is_whole: bool) -> bool {
        if self.draft.has_own_voice {
            return words::is_stop_over(text, &self.house.speakers.own_words());
        }
        is_whole
            && text.split(['.', '?', '!']).any(words::is_stop)
            && (self.responder.is_busy() || self.house.alerts.is_ringing())
    }

    fn stop(&mut self) {
        self.responder.interrupt();
        self.invitation = None;
        self.end_phrase();
        self.responder.has_asked(false);
        self.responder.tell(|room| Event::Interrupted { room });
        if self.house.alerts.is_ringing() {
            let stop = say!(&self.responder.origin.language, "stop");
            self.responder.answer(Heard::clearly(stop), false);
        }
    }

    fn keep(&self, clip: &Clip) -> Result<()> {
        let home = &self.house.home;
        let Some(folder) = &home.config.listening.keep_audio else { return Ok(()) };
        let folder = home.paths.home.join(folder);
        fs::create_dir_all(&folder).map_err(|error| Error::file(&folder, error))?;
        Ok(clip.write_wav(&folder.join(format!("{}.wav", jarvis_store::now_ms())))?)
    }
}
