//! Sentence templates: `(turn|switch) on {devices} [please]`.

mod matcher;
mod parse;

use std::sync::Arc;

pub use matcher::{Fill, Filling, Matcher};
pub use parse::{Library, parse, parse_example};

use crate::slots::Kind;
use crate::words::{Key, KeySet};

#[derive(Debug, Clone)]
pub enum Node {
    Word(Key),
    /// An optional part is a choice with an empty branch.
    Choice(Vec<Vec<Node>>),
    Shared(Arc<Pattern>),
    /// Once or more.
    Repeat(Box<Node>),
    /// A slot with no parameter is read and dropped.
    Slot(Option<String>, Option<Kind>),
    /// A slot whose words must fit a pattern.
    Capture(String, Arc<Pattern>),
    Set(String, String),
}

#[derive(Debug, Clone, Default)]
pub struct Pattern {
    pub nodes: Vec<Node>,
    /// A sentence that matches has a word from each of these sets.
    pub needs: Vec<Vec<Key>>,
    pub words: Vec<Key>,
    pub parameters: Vec<String>,
    /// With shared patterns counted wherever they are used.
    pub size: usize,
    depth: usize,
}

/// The words that a run of nodes can start with, or end with.
fn edge_words(nodes: &[Node], from_end: bool, words: &mut KeySet) -> bool {
    let mut passes = |node: &Node| match node {
        Node::Word(word) => {
            words.insert(*word);
            false
        }
        Node::Choice(branches) => {
            branches.iter().filter(|branch| edge_words(branch, from_end, words)).count() > 0
        }
        Node::Shared(pattern) => edge_words(&pattern.nodes, from_end, words),
        Node::Set(..) => true,
        Node::Repeat(_) | Node::Slot(..) | Node::Capture(..) => false,
    };
    if from_end { nodes.iter().rev().all(&mut passes) } else { nodes.iter().all(&mut passes) }
}

fn has_slot(node: &Node, parameter: &str) -> bool {
    match node {
        Node::Slot(Some(name), _) => name == parameter,
        Node::Choice(branches) => branches.iter().flatten().any(|node| has_slot(node, parameter)),
        Node::Shared(pattern) => pattern.parameters.iter().any(|name| name == parameter),
        _ => false,
    }
}

/// The words that templates put on either side of a parameter.
#[derive(Debug, Clone, Default)]
pub struct Cues {
    pub before: KeySet,
    pub after: KeySet,
}

impl Cues {
    /// Learns from `nodes`, which stand between the words of `self`.
    pub fn learn(&self, nodes: &[Node], parameter: &str, learnt: &mut Cues) {
        for (index, node) in nodes.iter().enumerate() {
            let around = || {
                let mut around = Cues::default();
                if edge_words(&nodes[..index], true, &mut around.before) {
                    around.before.extend(&self.before);
                }
                if edge_words(&nodes[index + 1..], false, &mut around.after) {
                    around.after.extend(&self.after);
                }
                around
            };
            match node {
                Node::Slot(Some(name), _) if name == parameter => {
                    let around = around();
                    learnt.before.extend(around.before);
                    learnt.after.extend(around.after);
                }
                Node::Choice(branches) if has_slot(node, parameter) => {
                    let around = around();
                    branches.iter().for_each(|branch| around.learn(branch, parameter, learnt));
                }
                Node::Shared(pattern) if has_slot(node, parameter) => {
                    around().learn(&pattern.nodes, parameter, learnt);
                }
                _ => {}
            }
        }
    }
}
