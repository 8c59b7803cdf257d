//! Words and phrases for speech recognition to favour.

use std::collections::HashSet;

use crate::Router;
use crate::template::Node;
use crate::words::Key;

const LONGEST_PHRASE: usize = 4;
const PHRASES_PER_TEMPLATE: usize = 12;

impl Router<'_> {
    /// The home's names, then the commands' keywords, then short phrases that their templates
    /// start with.
    pub fn bias_words(&self, limit: usize) -> Vec<String> {
        let vocabulary = self.vocabulary;
        let phrases = vocabulary.templates.iter().flat_map(|rule| {
            let spellings = &vocabulary.study().spellings;
            let mut found = Vec::new();
            openings(&[&rule.pattern.nodes], &mut Vec::new(), &mut found);
            let spell = |words: Vec<Key>| {
                let words: Option<Vec<&str>> =
                    words.iter().map(|word| Some(spellings.get(word)?.0.as_str())).collect();
                words.map(|words| words.join(" "))
            };
            found.into_iter().filter_map(spell)
        });
        let names = self.home.spoken_names().chain(&vocabulary.keywords).cloned();
        let mut seen = HashSet::new();
        names
            .chain(phrases)
            .filter(|word| !word.is_empty() && seen.insert(word.to_lowercase()))
            .take(limit)
            .collect()
    }
}

/// The words before a template's first slot, for its first few ways of being said.
fn openings(pending: &[&[Node]], words: &mut Vec<Key>, found: &mut Vec<Vec<Key>>) {
    if found.len() >= PHRASES_PER_TEMPLATE {
        return;
    }
    let Some((nodes, outer)) = pending.split_last().filter(|_| words.len() < LONGEST_PHRASE) else {
        return found.push(words.clone());
    };
    let Some((node, rest)) = nodes.split_first() else { return openings(outer, words, found) };
    let then = |inner| [outer, &[rest, inner]].concat();
    match node {
        Node::Word(word) => {
            words.push(*word);
            openings(&then(&[]), words, found);
            words.pop();
        }
        Node::Choice(branches) => {
            // Leaving an optional part out comes first; three ways of saying a part are enough.
            let omitted = branches.last().filter(|branch| branch.is_empty());
            let said = branches.iter().filter(|branch| !branch.is_empty()).take(3);
            omitted
                .into_iter()
                .chain(said)
                .for_each(|branch| openings(&then(branch), words, found));
        }
        Node::Shared(pattern) => openings(&then(&pattern.nodes), words, found),
        Node::Set(..) => openings(&then(&[]), words, found),
        Node::Slot(..) | Node::Capture(..) | Node::Repeat(_) => found.push(words.clone()),
    }
}
