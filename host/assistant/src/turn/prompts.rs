//! Everything that is put to the language model.
//!
//! A model that can call tools sees only what the user said. Text from plugins and devices reaches
//! only a model without tools, quoted as data. No prompt holds a sensitive value.

use std::cell::OnceCell;
use std::fmt::Write;
use std::sync::Arc;

use jarvis_language::Error::{Busy, OutOfQuota, StillReasoning};
use jarvis_language::{Cancel, Options, Provider, QUOTED_DATA_RULE, Stop, Tool, quote};
use jarvis_router::ToolCaller;
use jarvis_sandbox::Pending;
use jarvis_sandbox::capabilities::llm;
use jarvis_speech::SentenceSplitter;
use jarvis_types::{Arguments, ChatMessage};
use serde_json::Value;

use super::conversation::Note;
use super::dialogue::Dialogue;
use super::honesty;
use crate::devices::Dispatcher;
use crate::engines::Llm;
use crate::error::{Error, Result};
use crate::home::Home;
use crate::plugins::on_blocking_thread;
use crate::wording::say;

/// A tiny model rambles on, whatever it is told.
const TINY_MODEL_TOKENS: usize = 64;

const CHOOSE_TOOL: &str = "You turn what someone says to a home assistant into a tool call.";
const WORD_DATA: &str = "You are a voice assistant. Tell the user what the data says, in one or two \
    short spoken sentences. Add nothing.";

pub(super) struct ToolChooser<'a> {
    pub llm: &'a Llm,
    pub cancel: &'a Cancel,
    pub earlier: &'a [String],
    /// Why the model could not say whether the words are a command, if that may soon pass.
    pub hitch: OnceCell<String>,
}

impl ToolCaller for ToolChooser<'_> {
    fn call_tool(
        &self,
        text: &str,
        tools: &[jarvis_router::Tool],
    ) -> Result<Option<(String, Arguments)>, String> {
        let choice = self.llm.with_capable_model(|llm| {
            let tool = |tool: &jarvis_router::Tool| Tool {
                name: tool.name.clone(),
                description: tool.description.clone(),
                parameters: tool.parameters.clone(),
            };
            let tools: Vec<Tool> = tools.iter().map(tool).collect();
            let said = match self.earlier {
                [] => text.to_owned(),
                earlier => format!(
                    "(Said earlier, and already dealt with: {})\n{text}",
                    earlier.join(" / ")
                ),
            };
            let messages =
                [ChatMessage::system(CHOOSE_TOOL), ChatMessage::user(self.llm.redactor()(&said))];
            // A clause is one call. To keep the first of several would do half of what was asked.
            let mut calls = llm.choose_tool(&messages, &tools, self.cancel)?.calls;
            Ok(calls.pop().filter(|_| calls.is_empty()))
        });
        if let Err(Error::Language(error @ (Busy { .. } | OutOfQuota | StillReasoning))) = &choice {
            self.hitch.get_or_init(|| error.to_string());
        }
        choice
            .map(|call| call.flatten().map(|call| (call.name, call.arguments)))
            .map_err(|error| error.to_string())
    }
}

/// The language model within one turn.
#[derive(Clone)]
pub(super) struct Narrator {
    pub home: Arc<Home>,
    pub llm: Arc<Llm>,
    pub dispatcher: Arc<Dispatcher>,
    pub dialogue: Arc<Dialogue>,
}

impl llm::Conversation for Narrator {
    fn converse(&self, instructions: String, text: String) -> Pending<'_, String> {
        let (own, turn) = (self.clone(), &self.dispatcher.caller.cancel);
        on_blocking_thread(turn, move |cancel| own.answer(&instructions, &text, cancel))
    }
}

impl Narrator {
    /// Answers within the conversation, saying each sentence as soon as it is written.
    fn answer(&self, instructions: &str, text: &str, cancel: &Cancel) -> Result<String> {
        let dialogue = &self.dialogue;
        let redact = self.llm.redactor();
        let before = dialogue.conversation().clone();
        self.llm.with_model(|llm| {
            let (rule, background) = self.background(llm, &before.notes)?;
            let question = ChatMessage::user(redact(&format!("{background}{text}")));
            let mut messages =
                vec![ChatMessage::system(redact(format!("{instructions} {rule}").trim()))];
            messages.extend(before.messages.iter().cloned().chain([question.clone()]));

            let language = &self.dispatcher.caller.origin.language;
            let (mut sentences, mut said, mut is_corrected) =
                (SentenceSplitter::default(), Vec::new(), false);
            // Nothing that follows a false claim is worth hearing.
            let mut speak = |sentence: String| {
                if !is_corrected {
                    let correction = honesty::correction(&sentence, language);
                    is_corrected = correction.is_some();
                    let sentence = correction.unwrap_or(sentence);
                    dialogue.say(&sentence);
                    said.push(sentence);
                }
            };
            let mut options = Options::default();
            if !llm.info().is_fit_for_tools() {
                options.max_tokens = TINY_MODEL_TOKENS;
            }
            let mut take = |piece: &str| sentences.push(piece).into_iter().for_each(&mut speak);
            let mut reply = llm.chat(&messages, &options, &mut take, cancel)?;
            let last = sentences.finish().unwrap_or_default();
            let is_cut_off = reply.stop != Stop::Finished && !last.ends_with(['.', '!', '?']);
            match reply.text.strip_suffix(&last).map(str::trim_end) {
                Some(whole) if is_cut_off && !whole.is_empty() => reply.text = whole.to_owned(),
                _ => speak(last),
            }
            if is_corrected {
                reply.text = said.join(" ");
            }
            dialogue.mark_streamed(&reply.text);

            let mut conversation = dialogue.conversation();
            conversation.notes.clear();
            conversation.messages.extend([question, ChatMessage::assistant(&reply.text)]);
            Ok(reply.text)
        })
    }

    /// A rule for the system message, and the facts to put before the user's words. They change
    /// with every turn, so they come last, where they don't spoil the cache of the prompt.
    fn background(&self, llm: &dyn Provider, notes: &[Note]) -> Result<(&'static str, String)> {
        // A tiny model would recite them instead of answering.
        if !llm.info().is_fit_for_tools() {
            return Ok(("", String::new()));
        }
        let mut facts = format!("(It is {}.)\n", self.home.now().strftime("%A %-d %B %Y, %H:%M"));
        let mut contexts = self.home.store.agent_contexts()?;
        contexts.retain(|(package, _)| self.dispatcher.caller.catalog.plugin(package).is_some());
        let room = self.dispatcher.caller.origin.room.iter().map(|room| ("room", room.as_str()));
        let contexts = contexts.iter().map(|(package, text)| (package.as_str(), text.as_str()));
        let notes = notes.iter().map(|note| (note.package.as_str(), note.text.as_str()));
        for (source, text) in room.chain(contexts).chain(notes) {
            writeln!(facts, "{}", quote(source, text)).ok();
        }
        Ok((QUOTED_DATA_RULE, facts))
    }

    /// A reply for a response that has data but no message.
    pub fn put_into_words(&self, package: &str, data: &Value) -> String {
        let plain = read_out(data);
        if plain.is_empty() {
            return say!(&self.dispatcher.caller.origin.language, "done");
        }
        let worded = self.llm.with_capable_model(|llm| {
            let data = quote(package, &self.llm.redactor()(&data.to_string()));
            let messages = [
                ChatMessage::system(format!("{WORD_DATA} {QUOTED_DATA_RULE}")),
                ChatMessage::user(data),
            ];
            Ok(llm
                .chat(&messages, &Options::default(), &mut |_| {}, &self.dispatcher.caller.cancel)?
                .text)
        });
        worded
            .ok()
            .flatten()
            .filter(|text| !text.trim().is_empty())
            .unwrap_or_else(|| format!("{plain}."))
    }
}

fn read_out(data: &Value) -> String {
    let join = |parts: Vec<String>| parts.join(", ");
    match data {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => join(items.iter().map(read_out).collect()),
        Value::Object(members) => join(
            members
                .iter()
                .map(|(key, value)| format!("{}: {}", key.replace('_', " "), read_out(value)))
                .collect(),
        ),
        other => other.to_string(),
    }
}
