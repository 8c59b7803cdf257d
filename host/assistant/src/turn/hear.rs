//! From sound to words, guided by all that could be meant at this point of the conversation.

use std::sync::Arc;

use jarvis_audio::Clip;
use jarvis_router::{Awaited, Ending, Step};
use jarvis_types::hearing::{Guide, Heard};

use super::exchange::Input;
use super::planner::Planner;
use crate::engines::{Speech, Urgency};
use crate::error::{Error, Result};
use crate::wording::{self, HOME_LANGUAGE};

const MAX_SENTENCE_CHARS: usize = 2_000;

/// All that a listener needs of the turn that its words will start.
pub(crate) struct Hearing {
    pub(super) planner: Planner,
    pub(super) speech: Arc<Speech>,
}

impl Hearing {
    pub(super) fn words_of(&self, input: &Input) -> Result<Heard> {
        let language = self.planner.language();
        match input {
            Input::Button(_) | Input::Call(_) | Input::Routine(_) => Ok(Heard::default()),
            _ if !wording::speaks(language) => Err(Error::Invalid(format!(
                "Jarvis does not understand the language \"{language}\". Use {HOME_LANGUAGE}."
            ))),
            Input::Text(text) | Input::Heard(Heard { text, .. })
                if text.chars().nth(MAX_SENTENCE_CHARS).is_some() =>
            {
                Err(Error::Invalid(format!(
                    "That is over the limit of {MAX_SENTENCE_CHARS} characters. Say it in fewer words."
                )))
            }
            Input::Text(text) => Ok(Heard::clearly(text.trim().to_owned())),
            Input::Heard(heard) => Ok(heard.clone()),
            Input::Audio(clip) => match self.speech.remote().and_then(|it| it.transcribe(clip)) {
                Some(text) => Ok(Heard::clearly(text)),
                None => self.hear(clip),
            },
        }
    }

    /// By this machine's own models.
    pub fn hear(&self, clip: &Clip) -> Result<Heard> {
        self.with_guide(|guide| {
            self.speech.with_transcriber(Urgency::Command, None, |it| Ok(it.hear(clip, guide)?))
        })
    }

    /// Fails if there is no speech model.
    pub fn warm_up(&self) -> Result<()> {
        self.speech.with_transcriber(Urgency::Command, None, |transcriber| {
            Ok(self.with_guide(|guide| transcriber.warm_up(guide))?)
        })
    }

    pub fn ending(&self, text: &str) -> Ending {
        // An answer is not the order that it may sound like, and a server reads whole phrases only.
        let must_wait = self.planner.conversation.held.is_some() || self.speech.remote().is_some();
        let ending = self.planner.router().ending(text, &self.planner.context());
        if must_wait { ending.max(Ending::Open) } else { ending }
    }

    pub fn with_guide<T>(&self, hear: impl FnOnce(&dyn Guide) -> T) -> T {
        let Planner { conversation, routines, .. } = &self.planner;
        let asking = |steps: &[Step]| {
            steps.iter().find(|step| step.call.ask.is_some()).or(steps.first()).cloned()
        };
        let buttons = conversation.last.iter().flat_map(|last| &last.buttons);
        let mut sentences = routines.phrases();
        sentences.extend(buttons.map(|button| button.label.clone()));
        let question = conversation.held.as_ref().and_then(|held| asking(&held.steps));
        self.planner.router().with_guide(
            &self.planner.context(),
            &Awaited { question, sentences },
            hear,
        )
    }
}
