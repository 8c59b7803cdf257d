//! Words and phrases for speech recognition to favour.

use std::collections::HashSet;

use crate::template::Node;
use crate::words::Key;
use crate::{Router, Vocabulary};

const LONGEST_PHRASE: usize = 4;
const PHRASES_PER_TEMPLATE: usize = 12;

impl Router<'_> {
    /// The home's names, then the commands' keywords, then short phrases that their templates
    /// start with.
    pub fn bias_words(&self, limit: usize) -> Vec<String> {
        let phrases = self.vocabulary.bias.get_or_init(|| phrases(self.vocabulary));
        distinct(self.home.spoken_names().chain(phrases)).take(limit).cloned().collect()
    }
}

fn distinct<T: AsRef<str>>(words: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let mut seen = HashSet::new();
    words.filter(move |word| !word.as_ref().is_empty() && seen.insert(word.as_ref().to_lowercase()))
}

fn phrases(vocabulary: &Vocabulary) -> Vec<String> {
    let spellings = &vocabulary.study().spellings;
    let spell = |words: Vec<Key>| {
        let words: Option<Vec<&str>> =
            words.iter().map(|word| Some(spellings.get(word)?.as_str())).collect();
        words.map(|words| words.join(" "))
    };
    let mut rules: Vec<_> = vocabulary.templates.iter().collect();
    rules.sort_by_key(|rule| rule.group);
    let phrases = rules.into_iter().flat_map(|rule| {
        let mut found = Vec::new();
        openings(&[&rule.pattern.nodes], &mut Vec::new(), &mut found);
        found.into_iter().filter_map(spell)
    });
    distinct(vocabulary.keywords.iter().cloned().chain(phrases)).collect()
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
