//! One dictation. Each passage is saved as soon as it is read, so not even a kill loses it.

use std::sync::Arc;

use jarvis_audio::{Clip, MAX_UTTERANCE, Passage, Passages};
use jarvis_store::{TurnRecord, now_ms};
use jarvis_types::hearing::Heard;
use jarvis_types::{Door, Origin};

use super::polish::polish;
use super::reader::Reader;
use super::vocabulary::without_fillers;
use crate::engines::Llm;
use crate::error::Result;
use crate::home::Home;
use crate::settings::Settings;
use crate::turn::Turns;
use crate::wording::{self, say};

pub struct Dictation {
    home: Arc<Home>,
    settings: Arc<Settings>,
    llm: Arc<Llm>,
    reader: Reader,
    passages: Passages,
    raw: String,
    /// Its entry in history, once it has words.
    entry: Option<i64>,
    /// Present if it is for the assistant, whose turn will be the record of it.
    turns: Option<Arc<Turns>>,
    /// A request's sound, while it is short enough to be a command.
    command: Option<Clip>,
}

impl Dictation {
    /// The one to which requests belong.
    pub const CONVERSATION: &str = "dictate";

    pub(super) fn new(
        home: Arc<Home>,
        settings: Arc<Settings>,
        llm: Arc<Llm>,
        reader: Reader,
    ) -> Self {
        let (passages, raw) = Default::default();
        Self { home, settings, llm, reader, passages, raw, entry: None, turns: None, command: None }
    }

    pub(super) fn into_request_to(self, turns: Arc<Turns>) -> Self {
        Self { turns: Some(turns), command: Some(Clip::default()), ..self }
    }

    /// Takes 16 kHz sound.
    pub fn hear(&mut self, samples: &[f32]) -> Result<()> {
        self.command.take_if(|command| {
            command.samples.extend(samples);
            command.duration() > MAX_UTTERANCE
        });
        let complete = self.passages.push(samples);
        self.read(&complete)
    }

    /// The text so far. Its end may still change.
    pub fn partial(&mut self) -> Result<String> {
        let tail = self.reader.read(&self.passages.pending())?;
        Ok(self.tidied(&format!("{} {tail}", self.raw)))
    }

    /// The finished text. A dictation is in history by now, and a request has been heard as one.
    pub fn finish(mut self) -> Result<Heard> {
        if let (Some(command), Some(turns)) = (&self.command, &self.turns) {
            let conversation = Some(Self::CONVERSATION.to_owned());
            return turns.hearing(Origin::new(Door::Dictation, None), conversation)?.hear(command);
        }
        let rest = self.passages.finish();
        self.read(&rest)?;
        let text = self.tidied(&self.raw);
        let wants_polish =
            self.home.config.dictation.polish && self.turns.is_none() && !text.is_empty();
        let Some(polished) = wants_polish.then(|| polish(&self.llm, &text)).flatten() else {
            return Ok(Heard::clearly(text));
        };
        self.save(&polished);
        Ok(Heard::clearly(polished))
    }

    /// Forgets what was said.
    pub fn cancel(self) -> Result<()> {
        self.entry.map(|entry| self.home.store.forget_turn(entry)).transpose()?;
        Ok(())
    }

    fn read(&mut self, passages: &[Passage]) -> Result<()> {
        for passage in passages {
            let text = self.reader.read(&passage.sound)?;
            if !text.is_empty() {
                self.raw = format!("{} {text}", self.raw).trim_start().to_owned();
                self.save(&self.tidied(&self.raw));
            }
        }
        Ok(())
    }

    fn tidied(&self, raw: &str) -> String {
        let language = self.reader.heard_language;
        let text = match &self.home.config.dictation.fillers {
            Some(fillers) => without_fillers(raw, fillers),
            None if wording::speaks(language) => {
                without_fillers(raw, &wording::words(&say!(language, "fillers")))
            }
            None => raw.trim().to_owned(),
        };
        self.reader.vocabulary.apply(&text)
    }

    /// If history can't be written, inserting the words is the best way left to keep them.
    fn save(&mut self, text: &str) {
        if self.turns.is_some() {
            return;
        }
        let redact = self.settings.redactor();
        let (heard, reply) = (redact(&self.raw), redact(text));
        let saved = match self.entry {
            Some(entry) => self.home.store.amend_turn(entry, &heard, &reply).map(|()| entry),
            None => {
                let tier = TurnRecord::DICTATION.to_owned();
                self.home.store.save_turn(&TurnRecord {
                    at: now_ms(),
                    heard,
                    reply,
                    tier,
                    ..TurnRecord::default()
                })
            }
        };
        match saved {
            Ok(entry) => self.entry = Some(entry),
            Err(error) => log::warn!("the dictation is not in history: {error}"),
        }
    }
}
