//! Reading the template syntax.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::{Node, Pattern};
use crate::language::{Language, Role};
use crate::slots::Kind;
use crate::tagger::Mark;
use crate::words::Key;

const DEEPEST: usize = 16;
const LARGEST: usize = 5_000;
const SYNTAX: [char; 10] = ['(', ')', '[', ']', '{', '}', '<', '>', '|', '+'];

/// The patterns of a file's `[words]` table.
pub type Library = HashMap<String, Arc<Pattern>>;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TemplateError {
    #[error("a `{0}` is missing")]
    Unclosed(char),
    #[error("this `{0}` belongs to nothing; write the symbol as a word if it is meant to be said")]
    Stray(char),
    #[error("`<{0}>` is not defined; add it to [words], above any entry there that uses it")]
    Undefined(String),
    #[error("`{0}` is not a kind of slot; see docs/sentences.md for the list")]
    UnknownKind(String),
    #[error("`{{{0}}}` names no parameter")]
    Nameless(String),
    #[error("it is nested more than {DEEPEST} deep or has more than {LARGEST} words; split it")]
    TooLarge,
}

pub fn parse(language: &Language, library: &Library, text: &str) -> Result<Pattern, TemplateError> {
    let mut parser = Parser { language, library, rest: text, pattern: Pattern::default() };
    let nodes = match <[_; 1]>::try_from(parser.branches(None, 0)?) {
        Ok([only]) => only,
        Err(branches) => vec![Node::Choice(branches)],
    };
    Ok(parser.finish(nodes))
}

/// Reads an example into its plain text, its `[words](parameter)` marks, and those as a template.
pub fn parse_example(
    language: &Language,
    text: &str,
) -> Result<(String, Vec<Mark>, Pattern), TemplateError> {
    let library = Library::new();
    let mut parser = Parser { language, library: &library, rest: "", pattern: Pattern::default() };
    let (mut plain, mut marks, mut nodes, mut rest) = (String::new(), Vec::new(), Vec::new(), text);
    while let Some((before, marked)) = rest.split_once('[') {
        let (value, after) = marked.split_once(']').ok_or(TemplateError::Unclosed(']'))?;
        let after = after.strip_prefix('(').ok_or(TemplateError::Unclosed('('))?;
        let (name, after) = after.split_once(')').ok_or(TemplateError::Unclosed(')'))?;
        let parameter = parser.parameter(name)?;
        parser.words(before, &mut nodes);
        nodes.push(Node::Slot(Some(parameter.clone()), None));
        plain.extend([before, value]);
        marks.push(Mark { parameter, bytes: plain.len() - value.len()..plain.len() });
        rest = after;
    }
    plain.push_str(rest);
    if !marks.is_empty() {
        parser.words(rest, &mut nodes);
    }
    Ok((plain, marks, parser.finish(nodes)))
}

struct Parser<'a> {
    language: &'a Language,
    library: &'a Library,
    rest: &'a str,
    pattern: Pattern,
}

impl<'a> Parser<'a> {
    fn finish(mut self, nodes: Vec<Node>) -> Pattern {
        self.pattern.words.sort_unstable();
        self.pattern.words.dedup();
        Pattern { needs: needs(&nodes), nodes, ..self.pattern }
    }

    fn branches(
        &mut self,
        close: Option<char>,
        depth: usize,
    ) -> Result<Vec<Vec<Node>>, TemplateError> {
        let (mut branches, mut nodes) = (Vec::new(), Vec::new());
        self.pattern.depth = self.pattern.depth.max(depth);
        loop {
            let (words, rest) =
                self.rest.split_at(self.rest.find(SYNTAX).unwrap_or(self.rest.len()));
            self.words(words, &mut nodes);
            self.pattern.size += 1;
            if self.pattern.depth > DEEPEST || self.pattern.size > LARGEST {
                return Err(TemplateError::TooLarge);
            }
            let symbol = rest.chars().next();
            self.rest = rest.get(1..).unwrap_or_default();
            match symbol {
                symbol if symbol == close => {
                    branches.push(nodes);
                    return Ok(branches);
                }
                None => return Err(TemplateError::Unclosed(close.unwrap_or_default())),
                Some('|') => branches.push(std::mem::take(&mut nodes)),
                Some('(') => nodes.push(Node::Choice(self.branches(Some(')'), depth + 1)?)),
                Some('[') => {
                    let mut inner = self.branches(Some(']'), depth + 1)?;
                    inner.push(Vec::new());
                    nodes.push(Node::Choice(inner));
                }
                Some('<') => {
                    let name = self.until('>')?;
                    nodes.push(Node::Shared(self.shared(name, depth)?));
                }
                Some('{') => {
                    let inside = self.until('}')?;
                    nodes.push(self.slot(inside, depth)?);
                }
                Some('+') => match nodes.pop() {
                    Some(node @ (Node::Choice(_) | Node::Shared(_))) => {
                        nodes.push(Node::Repeat(node.into()))
                    }
                    _ => return Err(TemplateError::Stray('+')),
                },
                Some(stray) => return Err(TemplateError::Stray(stray)),
            }
        }
    }

    /// Fillers are left out: a sentence may have them anywhere.
    fn words(&mut self, text: &str, nodes: &mut Vec<Node>) {
        for token in self.language.spelling.tokens(text) {
            if !self.language.is(Role::Filler, std::slice::from_ref(&token), 0) {
                nodes.push(Node::Word(token.key));
                self.pattern.words.push(token.key);
                self.pattern.size += 1;
            }
        }
    }

    fn until(&mut self, close: char) -> Result<&'a str, TemplateError> {
        let (inside, rest) = self.rest.split_once(close).ok_or(TemplateError::Unclosed(close))?;
        self.rest = rest;
        Ok(inside.trim())
    }

    fn shared(&mut self, name: &str, depth: usize) -> Result<Arc<Pattern>, TemplateError> {
        let shared =
            self.library.get(name).ok_or_else(|| TemplateError::Undefined(name.to_owned()))?;
        self.pattern.size += shared.size;
        self.pattern.depth = self.pattern.depth.max(depth + 1 + shared.depth);
        self.pattern.words.extend(&shared.words);
        for parameter in &shared.parameters {
            self.parameter(parameter)?;
        }
        Ok(shared.clone())
    }

    fn parameter(&mut self, name: &str) -> Result<String, TemplateError> {
        let name = name.trim().to_owned();
        if name.is_empty() {
            return Err(TemplateError::Nameless(name));
        }
        if !self.pattern.parameters.contains(&name) {
            self.pattern.parameters.push(name.clone());
        }
        Ok(name)
    }

    fn slot(&mut self, inside: &str, depth: usize) -> Result<Node, TemplateError> {
        if let Some((name, value)) = inside.split_once('=') {
            return Ok(Node::Set(self.parameter(name)?, value.trim().to_owned()));
        }
        let Some((name, kind)) = inside.split_once(':').map(|(name, kind)| (name, kind.trim()))
        else {
            return Ok(Node::Slot(Some(self.parameter(inside)?), None));
        };
        if let Some(shared) = kind.strip_prefix('<').and_then(|kind| kind.strip_suffix('>')) {
            return Ok(Node::Capture(self.parameter(name)?, self.shared(shared, depth)?));
        }
        let kind = Kind::deserialize(StrDeserializer::<Error>::new(kind))
            .map_err(|_| TemplateError::UnknownKind(kind.to_owned()))?;
        Ok(Node::Slot(self.parameter(name).ok(), Some(kind)))
    }
}

fn needs(nodes: &[Node]) -> Vec<Vec<Key>> {
    let of_node = |node: &Node| match node {
        Node::Word(word) => vec![vec![*word]],
        Node::Shared(pattern) | Node::Capture(_, pattern) => pattern.needs.clone(),
        Node::Repeat(node) => needs(std::slice::from_ref(node)),
        Node::Choice(branches) => {
            let fewest = |branch: &Vec<Node>| needs(branch).into_iter().min_by_key(Vec::len);
            let sets: Option<Vec<_>> = branches.iter().rev().map(fewest).collect();
            sets.map(|sets| sets.concat()).into_iter().collect()
        }
        Node::Slot(..) | Node::Set(..) => Vec::new(),
    };
    nodes.iter().flat_map(of_node).collect()
}
