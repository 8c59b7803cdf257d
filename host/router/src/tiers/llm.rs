//! Tier 3: an LLM picks among the nearest commands and points at the words for their arguments.
//!
//! It only quotes. The router's own parsers make the values, so it can invent neither a value nor
//! a device, and whatever it picks that would change something is put to the user first.

use jarvis_types::{Arguments, ParameterType};
use serde_json::{Map, Value, json};

use super::Ranking;
use crate::clause::Clause;
use crate::draft::{Doubt, Draft, Fit};
use crate::slots::Kind;
use crate::template::{Fill, Filling};
use crate::tuning::TOOLS_SHOWN;
use crate::turn::Turn;
use crate::vocabulary::Slot;
use crate::{Tool, ToolCaller};

const QUOTE: &str = "Copy the user's own words. Leave out if not said.";

impl Turn<'_> {
    pub fn ask_llm(
        &self,
        clause: &Clause,
        ranking: &Ranking,
        llm: &dyn ToolCaller,
    ) -> Result<Option<Draft>, String> {
        let mut commands = Vec::new();
        // Commands that are further off than small talk are not worth the wait.
        let nearer = ranking.scored.iter().map(|scored| self.group(scored.group).command);
        for command in nearer.take_while(|&command| Some(command) != self.vocabulary.fallback) {
            if !commands.contains(&command) && commands.len() < TOOLS_SHOWN {
                commands.push(command);
            }
        }
        if commands.is_empty() {
            return Ok(None);
        }
        // A steady order lets the model reuse more of its cached prompt.
        commands.sort_unstable();
        let tools: Vec<Tool> = commands.iter().map(|&command| self.tool(command)).collect();
        let Some((name, arguments)) = llm.call_tool(clause.source, &tools)? else {
            return Ok(None);
        };
        let command = self.vocabulary.position(&name).filter(|command| commands.contains(command));
        Ok(command.and_then(|command| self.trace(clause, command, &arguments)))
    }

    fn tool(&self, command: usize) -> Tool {
        let command = &self.vocabulary.commands[command];
        let mut properties = Map::new();
        for parameter in &command.spec.parameters {
            let schema = match parameter.kind {
                ParameterType::Choice => {
                    json!({"type": "string", "enum": parameter.choices, "description": parameter.description})
                }
                _ => {
                    json!({"type": "string", "description": format!("{} {QUOTE}", parameter.description).trim()})
                }
            };
            properties.insert(parameter.name.clone(), schema);
        }
        let lines = std::iter::once(&command.spec.description).chain(&command.rules);
        Tool {
            name: command.spec.name.clone(),
            description: lines.map(String::as_str).collect::<Vec<_>>().join(" "),
            parameters: json!({"type": "object", "properties": properties}),
        }
    }

    /// Keeps the arguments that can be found in the sentence or the call before it.
    fn trace(&self, clause: &Clause, command: usize, given: &Arguments) -> Option<Draft> {
        let spec = &self.vocabulary.commands[command].spec;
        let index = self.vocabulary.group_for(command, given);
        let earlier = self.previous.iter().rfind(|call| call.command == spec.name);
        let mut filling = Filling::new();
        for (position, (slot, parameter)) in
            self.group(index).slots.iter().zip(&spec.parameters).enumerate()
        {
            let Some(value) = given.get(&slot.name) else { continue };
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            let is_choice = parameter.choices.contains(&text);
            let is_repeated =
                earlier.is_some_and(|call| call.arguments.get(&slot.name) == Some(value));
            let fill = if is_choice || is_repeated {
                Some(Fill::Value(value.clone()))
            } else {
                self.quoted(clause, slot, &text)
            };
            filling.extend(fill.map(|fill| (Some(position), fill)));
        }
        let mut draft =
            self.draft(clause, index, &filling, None).filter(|draft| draft.fit == Fit::Good)?;
        let harmless = self.is_harmless(index);
        // A harmless command with nothing to go on would only ask what small talk could answer.
        if harmless && self.missing_slot(&draft).is_some() {
            return None;
        }
        draft.certain = false;
        draft.doubt = draft.doubt.or((!harmless).then_some(Doubt::Meaning));
        draft.evidence = Value::from(given.clone()).to_string();
        Some(draft)
    }

    fn quoted(&self, clause: &Clause, slot: &Slot, quote: &str) -> Option<Fill> {
        let words = Some(clause.language.spelling.keys(quote)).filter(|words| !words.is_empty())?;
        let start = clause
            .tokens
            .windows(words.len())
            .position(|run| run.iter().map(|token| &token.key).eq(&words))?;
        let end = start + words.len();
        if let Some((_, value)) =
            (start..end).find_map(|at| slot.values.at(&clause.tokens[..end], at))
        {
            return Some(Fill::Value(value.clone()));
        }
        if slot.kind == Kind::Devices {
            return Some(Fill::Words(slot.kind, start..end));
        }
        let reader = self.reader(clause);
        let within = |at| {
            reader.ends(slot.kind, at).into_iter().rfind(|&stop| stop <= end).map(|stop| at..stop)
        };
        (start..end).find_map(within).map(|range| Fill::Words(slot.kind, range))
    }
}
