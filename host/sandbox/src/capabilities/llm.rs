//! The language model, whose time is counted apart from the plugin's.

use jarvis_types::{ChatMessage, PluginError};

use crate::bindings::{Answer, llm};
use crate::context::Context;
use crate::convert::parse_json;
use crate::instance::HostState;
use crate::{Pending, Served, limits, permission};

fn check(context: &Context, prompt_bytes: usize) -> Served<()> {
    context.require(permission::LLM)?;
    limits::check_size("A prompt", prompt_bytes, limits::PROMPT_BYTES)
}

async fn wait(context: &Context, pending: Pending<'_, String>) -> Answer<String> {
    let answer = context.deadline.wait_for_llm(pending).await;
    Ok(answer.ok_or_else(|| PluginError::timeout("The language model took too long."))??)
}

impl llm::Host for HostState {
    async fn complete(&mut self, messages: Vec<llm::Message>, options: String) -> Answer<String> {
        let context = &self.context;
        check(context, messages.iter().map(|m| m.role.len() + m.content.len()).sum())?;
        let read = |llm::Message { role, content }| match role.as_str() {
            "system" | "user" | "assistant" => {
                Ok(ChatMessage { role, content: context.sensitive.hide(&content) })
            }
            _ => Err(PluginError::invalid("A message's role is system, user or assistant.")),
        };
        let messages = messages.into_iter().map(read).collect::<Served<_>>()?;
        let options = parse_json("The options", &options)?;
        wait(context, context.services.llm_complete(messages, options)).await
    }

    async fn converse(&mut self, instructions: String, text: String) -> Answer<String> {
        let context = &self.context;
        check(context, instructions.len() + text.len())?;
        let [instructions, text] = [instructions, text].map(|text| context.sensitive.hide(&text));
        wait(context, context.services.llm_converse(instructions, text)).await
    }
}
