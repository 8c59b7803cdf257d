//! From a conversation to tokens that fit the context.

use std::sync::Arc;

use llama_cpp_2::model::LlamaModel;
use llama_cpp_2::token::LlamaToken;

use super::markers::{self, Markers};
use super::template::Template;
use crate::conversation::Conversation;
use crate::tools::Toolbox;
use crate::{Error, Family};

pub struct Prompter {
    model: Arc<LlamaModel>,
    template: Template,
    markers: Markers,
    /// In tokens.
    pub context: usize,
}

pub struct Prompt {
    pub tokens: Vec<LlamaToken>,
    pub dropped_messages: usize,
    /// How many tokens the answer may have.
    pub room: usize,
}

impl Prompter {
    pub fn new(model: Arc<LlamaModel>, template: String, family: Family, context: usize) -> Self {
        let vocab = model.vocab();
        let text = |token: LlamaToken| {
            let piece = (token.0 >= 0).then(|| vocab.token_to_piece(token, true, None));
            String::from_utf8(piece.unwrap_or_default()).unwrap_or_default()
        };
        let template = Template::new(template, family, &text(vocab.bos()), &text(vocab.eos()));
        let markers = Markers::of(&vocab);
        Self { model, template, markers, context }
    }

    pub fn escape(&self, text: &str) -> String {
        self.markers.escape(text)
    }

    /// Drops the oldest turns until the prompt leaves room for an answer. The system message, the
    /// tools and the last message always stay.
    pub fn fit(
        &self,
        conversation: &Conversation,
        toolbox: Option<&Toolbox>,
        max_tokens: usize,
    ) -> Result<Prompt, Error> {
        let limit = self.context - max_tokens.min(self.context / 4);
        let tokens = |first| {
            let text = self.template.render(&self.model, conversation, first, toolbox)?;
            Ok::<_, Error>(self.tokenize(&text))
        };
        // A token is about four bytes, so this drops a quarter of the context at a time.
        let starts = conversation.starting_points(self.context);
        let too_long = |&first: &usize| tokens(first).is_ok_and(|tokens| tokens.len() > limit);
        let first = starts[starts[..starts.len() - 1].partition_point(too_long)];
        let tokens = tokens(first)?;
        if tokens.len() > limit {
            return Err(Error::PromptTooLong { size: tokens.len(), limit, unit: "tokens" });
        }
        let room = max_tokens.min(self.context - tokens.len());
        Ok(Prompt { tokens, dropped_messages: first, room })
    }

    fn tokenize(&self, text: &str) -> Vec<LlamaToken> {
        let vocab = self.model.vocab();
        let mut tokens = markers::tokenize(&vocab, text);
        // Some templates write the opening token, and others leave it to the tokeniser.
        if vocab.should_add_bos() && tokens.first() != Some(&vocab.bos()) {
            tokens.insert(0, vocab.bos());
        }
        tokens
    }
}
