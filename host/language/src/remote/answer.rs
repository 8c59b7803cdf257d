//! Putting a completion together from its chunks.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Instant;

use serde_json::Value;

use super::endpoint::{Endpoint, complaint};
use crate::tools::native_call;
use crate::{Error, Stop, ToolCall, Usage};

pub struct Answer {
    pub stop: Stop,
    pub usage: Usage,
    /// Whether the server told of reasoning apart from the text.
    pub has_reasoned: bool,
    /// The name and the arguments so far, by the call's index.
    calls: BTreeMap<u64, (String, String)>,
}

impl Answer {
    /// Text goes to `on_text` and is not kept. Reasoning that comes in its own field is only noted.
    pub fn read(
        endpoint: &Endpoint,
        mut next_event: impl FnMut() -> Result<Option<String>, Error>,
        started: Instant,
        on_text: &mut dyn FnMut(&str) -> ControlFlow<Stop>,
    ) -> Result<Self, Error> {
        let mut answer = Self {
            stop: Stop::Finished,
            usage: Usage::default(),
            has_reasoned: false,
            calls: BTreeMap::new(),
        };
        let (mut first_choice, mut is_complete) = (None, false);
        while let Some(data) = next_event()? {
            if data.trim() == "[DONE]" {
                is_complete = true;
                break;
            }
            let chunk: Value = serde_json::from_str(&data)
                .map_err(|_| endpoint.bad_answer("it sent something that is not JSON"))?;
            if !chunk["error"].is_null() {
                return Err(endpoint.bad_answer(&complaint(&chunk)));
            }
            answer.count(&chunk["usage"]);
            let Some(choice) = chunk["choices"].get(0) else { continue };
            first_choice.get_or_insert_with(|| started.elapsed());
            let delta = choice.get("delta").unwrap_or(&choice["message"]);
            answer.has_reasoned |= ["reasoning_content", "reasoning"]
                .into_iter()
                .any(|field| delta[field].as_str().is_some_and(|text| !text.is_empty()));
            delta["tool_calls"]
                .as_array()
                .into_iter()
                .flatten()
                .for_each(|part| answer.add_to_call(part));
            if let Some(reason) =
                choice["finish_reason"].as_str().filter(|reason| !reason.is_empty())
            {
                answer.stop = if reason == "length" { Stop::Length } else { Stop::Finished };
                is_complete = true;
            }
            if let Some(ControlFlow::Break(stop)) = delta["content"].as_str().map(&mut *on_text) {
                (answer.stop, is_complete) = (stop, true);
                break;
            }
        }
        let Some(prefill) = first_choice else {
            return Err(endpoint.bad_answer("that was no chat completion; check the address"));
        };
        if !is_complete {
            return Err(endpoint.bad_answer("it stopped in the middle"));
        }
        (answer.usage.prefill, answer.usage.decode) = (prefill, started.elapsed() - prefill);
        Ok(answer)
    }

    pub fn calls(&self) -> Result<Vec<ToolCall>, Error> {
        self.calls.values().map(|(name, arguments)| native_call(name, arguments)).collect()
    }

    fn count(&mut self, usage: &Value) {
        if usage.is_object() {
            let count = |value: &Value| value.as_u64().unwrap_or(0) as usize;
            self.usage.prompt_tokens = count(&usage["prompt_tokens"]);
            self.usage.cached_tokens = count(&usage["prompt_tokens_details"]["cached_tokens"]);
            self.usage.output_tokens = count(&usage["completion_tokens"]);
            // Hosted models hide their reasoning, and count it by name or only in the total.
            let shown = self.usage.prompt_tokens.saturating_add(self.usage.output_tokens);
            self.has_reasoned |= count(&usage["completion_tokens_details"]["reasoning_tokens"]) > 0
                || count(&usage["total_tokens"]) > shown;
        }
    }

    fn add_to_call(&mut self, part: &Value) {
        let name = part["function"]["name"].as_str().unwrap_or_default();
        // Without an index, a name starts the next call.
        let latest = self.calls.keys().next_back().copied().unwrap_or(0);
        let index =
            part["index"].as_u64().unwrap_or(latest.saturating_add((!name.is_empty()).into()));
        let call = self.calls.entry(index).or_default();
        if call.0.is_empty() {
            name.clone_into(&mut call.0);
        }
        match &part["function"]["arguments"] {
            Value::Null => {}
            Value::String(text) => call.1.push_str(text),
            whole => call.1.push_str(&whole.to_string()),
        }
    }
}
