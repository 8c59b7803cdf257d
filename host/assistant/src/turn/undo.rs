//! Taking back what earlier turns did, through the actions that their responses offered.

use jarvis_types::{Effect, Previous, Response, ResponseKind};
use serde::{Deserialize, Serialize};

use super::conversation::{LastResponse, Press};
use super::exchange::Answer;
use super::perform::Performer;
use crate::devices::Approval;
use crate::wording::say;

const MOST_TURNS: usize = 5;

/// The latest turns that changed something, oldest first.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Changes {
    turns: Vec<Change>,
    /// The last of them is the latest turn of all.
    pub is_fresh: bool,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Change {
    undos: Vec<Press>,
    /// Some command offered no way back.
    is_lasting: bool,
}

impl Changes {
    pub fn note(&mut self, package: &str, command: &str, effect: Effect, response: &Response) {
        use ResponseKind::{Confirm, Error, Question};
        let has_acted =
            effect != Effect::Reads && !matches!(response.kind, Question | Confirm | Error);
        if !has_acted && response.undo.is_none() {
            return;
        }
        if !std::mem::replace(&mut self.is_fresh, true) {
            self.turns.drain(..self.turns.len().saturating_sub(MOST_TURNS - 1));
            self.turns.push(Change::default());
        }
        let Some(change) = self.turns.last_mut() else { return };
        change.is_lasting |= response.undo.is_none();
        change.undos.extend(response.undo.clone().map(|action| {
            let previous = Previous { command: command.to_owned(), ..Previous::default() };
            let (package, kind) = (package.to_owned(), response.kind);
            Press {
                response: LastResponse { package, kind, buttons: Vec::new(), previous },
                action,
            }
        }));
    }

    /// Whether another request can take the place of the latest turn.
    pub fn can_replace(&self) -> bool {
        self.is_fresh && self.turns.last().is_some_and(|change| !change.is_lasting)
    }
}

impl Performer {
    pub fn undo(&self, heard: &str) -> Vec<Answer> {
        let Some(change) = self.dialogue.conversation().changes.turns.pop() else {
            self.dialogue.say(&say!(self.language(), "nothing-to-undo"));
            return Vec::new();
        };
        let (before, is_partial) = (self.changes(), !change.undos.is_empty());
        let undo = |press| self.press(heard, press, Approval::default());
        let answers = change.undos.into_iter().rev().map(undo).collect();
        if change.is_lasting {
            self.dialogue.say(&say!(self.language(), "cannot-undo", is_partial = is_partial));
        }
        let mut conversation = self.dialogue.conversation();
        (conversation.changes, conversation.calls) = (before, Vec::new());
        answers
    }

    /// Makes way for a correction, and gives what would have been said of it.
    pub fn undo_quietly(&self) -> Result<String, String> {
        let change = self.dialogue.conversation().changes.turns.pop().unwrap_or_default();
        let (before, mut said) = (self.changes(), Vec::new());
        for press in change.undos.iter().rev() {
            match self.act("", press, &Approval::default()).outcome {
                Ok(response) if response.kind == ResponseKind::Error => {
                    return Err(response.message);
                }
                Ok(response) if response.kind == ResponseKind::Confirm => {
                    return Err(say!(self.language(), "first-stands"));
                }
                Ok(response) => said.push(response.message),
                Err(error) => return Err(error.message),
            }
        }
        self.dialogue.conversation().changes = before;
        Ok(said.join(" "))
    }

    /// An undo is no change to be undone in its turn.
    fn changes(&self) -> Changes {
        self.dialogue.conversation().changes.clone()
    }
}
