//! An author's `dialogues.txt`: things to say to a plugin, and what should come of each.

use std::path::Path;

use jarvis_assistant::{Input, Request, Turn, TurnTaker};
use jarvis_types::{Door, Origin, text};
use serde::Serialize;
use serde_json::Value;

use super::scratch::Scratch;
use crate::failure::{Exit, Failure};

const FILE: &str = "dialogues.txt";
const MAX_BYTES: usize = 256 << 10;
const FORM: &str = "start a line with `>` for what is said, `<` for words of the reply, `!` for \
                    words that it must not have, `=` for the call, `$` for a setting or `#` for a comment";

enum Line {
    /// A blank line, after which the conversation starts afresh.
    Break,
    Setting(String, String),
    Say(String),
    Expect(Expected),
}

enum Expected {
    Words(String),
    NoWords(String),
    /// A command, with some of its arguments.
    Call(String, Vec<(String, String)>),
}

pub struct Dialogues {
    lines: Vec<(usize, Line)>,
    name: String,
}

#[derive(Default, Serialize)]
pub struct Played {
    pub turns: usize,
    pub failures: Vec<String>,
}

impl Dialogues {
    pub fn read(folder: &Path) -> Result<Option<Self>, Failure> {
        let mut names = folder.read_dir()?.flatten().map(|file| file.file_name());
        let Some(name) = names.find(|name| name.eq_ignore_ascii_case(FILE)) else {
            return Ok(None);
        };
        let bytes = jarvis_assistant::read_named(&folder.join(&name), MAX_BYTES)?;
        let name = name.to_string_lossy().into_owned();
        let refuse = |cause: String| Failure::new(Exit::Failed, format!("{name}: {cause}"));
        let text = text::decode(&bytes).map_err(|error| refuse(error.to_string()))?;
        let (mut lines, mut has_turn) = (Vec::new(), false);
        for (number, written) in
            (1..).zip(text.lines().map(|line| line.trim_matches(text::is_blank)))
        {
            if written.starts_with('#') {
                continue;
            }
            let line = Line::parse(written).and_then(|line| match line {
                Line::Expect(_) if !has_turn => Err("put a `>` line above it, with what is said"),
                line => Ok(line),
            });
            let line = line.map_err(|cause| refuse(format!("line {number}: {cause}")))?;
            has_turn = matches!(line, Line::Say(_) | Line::Expect(_));
            lines.push((number, line));
        }
        Ok(Some(Self { lines, name }))
    }

    pub fn play(&self, Scratch { assistant, package, .. }: &Scratch) -> Result<Played, Failure> {
        let (mut played, mut conversation, mut last) = (Played::default(), 0, None);
        for (index, (number, line)) in self.lines.iter().enumerate() {
            let place = format!("{}, line {number}", self.name);
            let at_line = |error| Failure::new(Exit::Failed, format!("{place}: {error}"));
            let fault = match line {
                Line::Break => {
                    conversation = *number;
                    None
                }
                Line::Setting(key, value) => {
                    assistant.settings.set(package, key, None, Some(value)).map_err(at_line)?;
                    assistant.primer.setting_changed(package);
                    None
                }
                Line::Say(words) => {
                    let (origin, id) =
                        (Origin::new(Door::Terminal, None), conversation.to_string());
                    let request = Request::new(Input::Text(words.clone()), origin, Some(id));
                    let turn = last.insert(assistant.turns.take(request).map_err(at_line)?);
                    played.turns += 1;
                    // A failure is no fault where the author has said what it should sound like.
                    let mut expected =
                        self.lines[index + 1..].iter().map_while(|(_, line)| line.expected());
                    let is_worded = expected.any(|it| matches!(it, Expected::Words(_)));
                    (turn.failed() && !is_worded)
                        .then(|| format!("\"{words}\" failed: {}", turn.reply))
                }
                Line::Expect(expected) => last.as_ref().and_then(|turn| expected.fault(turn)),
            };
            played.failures.extend(fault.map(|fault| format!("{place}: {fault}")));
        }
        Ok(played)
    }
}

impl Line {
    fn parse(written: &str) -> Result<Self, &'static str> {
        let mut letters = written.chars();
        let (sign, rest) = (letters.next(), letters.as_str().trim_matches(text::is_blank));
        let pair = |text: &str| {
            Some((
                text.split_once('=')?.0.trim().to_owned(),
                text.split_once('=')?.1.trim().to_owned(),
            ))
        };
        Ok(match sign {
            None => Self::Break,
            Some(_) if rest.is_empty() => return Err(FORM),
            Some('>') => Self::Say(rest.to_owned()),
            Some('<') => Self::Expect(Expected::Words(rest.to_owned())),
            Some('!') => Self::Expect(Expected::NoWords(rest.to_owned())),
            Some('$') => {
                let (key, value) = pair(rest).ok_or("write a setting as `$ KEY = value`")?;
                Self::Setting(key, value)
            }
            Some('=') => {
                let (command, arguments) =
                    rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
                let arguments = arguments.split(';').filter(|it| !it.trim().is_empty()).map(pair);
                let arguments = arguments
                    .collect::<Option<_>>()
                    .ok_or("write a call as `= command name=value; name=value`")?;
                Self::Expect(Expected::Call(command.to_owned(), arguments))
            }
            Some(_) => return Err(FORM),
        })
    }

    fn expected(&self) -> Option<&Expected> {
        if let Self::Expect(expected) = self { Some(expected) } else { None }
    }
}

impl Expected {
    fn fault(&self, Turn { heard, reply, calls, .. }: &Turn) -> Option<String> {
        let has = |words: &str| plain(reply).contains(&plain(words));
        match self {
            Self::Words(words) => (!has(words))
                .then(|| format!("the reply to \"{heard}\" lacks \"{words}\": {reply}")),
            Self::NoWords(words) => {
                has(words).then(|| format!("the reply to \"{heard}\" has \"{words}\": {reply}"))
            }
            Self::Call(command, arguments) => {
                let is_it = |call: &jarvis_types::Call| {
                    let is_given = |(name, value): &(String, String)| {
                        plain(
                            &call
                                .arguments
                                .get(&name.to_lowercase())
                                .map(shown)
                                .unwrap_or_default(),
                        ) == plain(value)
                    };
                    call.command.eq_ignore_ascii_case(command) && arguments.iter().all(is_given)
                };
                (!calls.iter().any(is_it))
                    .then(|| format!("\"{heard}\" called {}", shown_calls(calls)))
            }
        }
    }
}

/// Without case, punctuation or an editor's quotation marks.
pub fn plain(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    format!(" {} ", words.collect::<Vec<_>>().join(" ").to_lowercase())
}

fn shown(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(shown).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

/// As a `=` line writes them.
pub fn shown_calls(calls: &[jarvis_types::Call]) -> String {
    let of_call = |call: &jarvis_types::Call| {
        let arguments =
            call.arguments.iter().map(|(name, value)| format!(" {name}={}", shown(value)));
        call.command.clone() + &arguments.collect::<Vec<_>>().join(";")
    };
    let calls: Vec<String> = calls.iter().map(of_call).collect();
    if calls.is_empty() { "nothing".to_owned() } else { calls.join(" and ") }
}
