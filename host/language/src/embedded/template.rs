//! From a conversation to the text of a prompt: by the model's own template where that works, and
//! by one of llama.cpp's built-in formats where it does not.

use llama_cpp_2::model::{LlamaChatMessage, LlamaChatTemplate, LlamaModel};
use serde_json::json;

use super::jinja::Jinja;
use crate::conversation::Conversation;
use crate::tools::{RULES, Toolbox};
use crate::{ChatMessage, Error, Family, Tool, thinking};

const PROBE: &str = "probe_text";

pub struct Template {
    source: String,
    family: Family,
    jinja: Option<Jinja>,
    has_system_role: bool,
    /// Whether it lists tools itself, asking for calls in the format that our grammar allows.
    offers_tools: bool,
}

impl Template {
    pub fn new(source: String, family: Family, bos: &str, eos: &str) -> Self {
        let jinja = Jinja::new(&source, bos, eos)
            .inspect_err(|error| log::warn!("The model's chat template cannot be read: {error}"))
            .ok();
        let shows_probe = |messages: &[ChatMessage], tools: &[Tool]| {
            let text = jinja.as_ref().and_then(|jinja| jinja.render(messages, tools).ok());
            text.is_some_and(|text| text.contains(PROBE))
        };
        let parameters = json!({"type": "object", "properties": {}});
        let tool = Tool { name: PROBE.to_owned(), description: String::new(), parameters };
        let asks_for_our_format = match family {
            Family::Hermes => source.contains("<tool_call>") && source.contains(r#""arguments":"#),
            Family::Llama3 => source.contains(r#""parameters":"#),
            Family::Mistral => source.contains("[TOOL_CALLS]"),
            Family::Gemma | Family::Generic => false,
        };
        let hello = ChatMessage::user("Hello");
        let has_system_role = shows_probe(&[ChatMessage::system(PROBE), hello.clone()], &[]);
        let offers_tools = asks_for_our_format && shows_probe(&[hello], &[tool]);
        // A missing template, or just a format's name, renders without showing any message.
        let works = shows_probe(&[ChatMessage::user(PROBE)], &[]);
        Self { source, family, jinja: jinja.filter(|_| works), has_system_role, offers_tools }
    }

    /// The prompt for the messages from `first` on, ending where the answer begins.
    pub fn render(
        &self,
        model: &LlamaModel,
        conversation: &Conversation,
        first: usize,
        toolbox: Option<&Toolbox>,
    ) -> Result<String, Error> {
        let instructions = toolbox.map(|tools| tools.instructions(self.family)).unwrap_or_default();
        let instructed = || conversation.messages(first, &instructions);
        let mut prompt = toolbox
            .filter(|_| self.offers_tools)
            .and_then(|toolbox| self.own(conversation.messages(first, RULES), &toolbox.shown))
            .or_else(|| self.own(instructed(), &[]))
            .map_or_else(|| self.built_in(model, instructed()), Ok)?;
        // Templates of models that always think open the block themselves.
        prompt.extend(thinking::closing_for(&prompt));
        Ok(prompt)
    }

    fn own(&self, mut messages: Vec<ChatMessage>, tools: &[Tool]) -> Option<String> {
        if !self.has_system_role && messages[0].role == "system" {
            let system = messages.remove(0).content;
            messages[0].content.insert_str(0, &(system + "\n\n"));
        }
        let prompt = self.jinja.as_ref()?.render(&messages, tools);
        prompt.inspect_err(|error| log::warn!("The model's chat template failed: {error}")).ok()
    }

    fn built_in(&self, model: &LlamaModel, messages: Vec<ChatMessage>) -> Result<String, Error> {
        let messages: Vec<_> = messages
            .into_iter()
            .map(|message| LlamaChatMessage::new(message.role, message.content))
            .collect::<Result<_, _>>()
            .map_err(|error| Error::Template(error.to_string()))?;
        let usual_format = match self.family {
            Family::Hermes | Family::Generic => "chatml",
            Family::Llama3 => "llama3",
            Family::Mistral => "mistral-v3",
            Family::Gemma => "gemma",
        };
        // llama.cpp recognises many formats by the markers in a template's source.
        [self.source.as_str(), usual_format]
            .into_iter()
            .filter_map(|format| LlamaChatTemplate::new(format).ok())
            .find_map(|format| model.apply_chat_template(&format, &messages, true).ok())
            .ok_or_else(|| Error::Template("llama.cpp knows no format for it either".to_owned()))
    }
}
