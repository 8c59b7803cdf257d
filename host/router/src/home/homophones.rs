//! Unknown words that sound like words of the home.

use std::ops::Range;

use super::Home;
use super::mention::{Mention, Said, Term};
use crate::clause::Clause;
use crate::slots::cardinals;
use crate::words::{Key, Lexicon, key_of_all};

/// Replaces unknown words, alone or with a neighbour, by the home's word that they sound like.
pub fn mend_near_homophones(
    home: &Home,
    clause: &Clause,
    mentions: &mut Vec<Mention>,
    lenient: bool,
) {
    let mut index = 0;
    while index < mentions.len() {
        if matches!(mentions[index].said, Said::Unknown) {
            let is_word = |mention: &Mention| matches!(mention.said, Said::Unknown | Said::Term(_));
            let runs = [index..index + 1, index..index + 2, index.saturating_sub(1)..index + 1];
            let paired_first =
                mentions.get(index + 1).is_some_and(|next| matches!(next.said, Said::Unknown));
            let order = if paired_first { [1, 0, 2] } else { [0, 1, 2] };
            let mended = order.into_iter().find_map(|choice| {
                let run = runs[choice].clone();
                let words = mentions.get(run.clone()).filter(|words| words.iter().all(is_word))?;
                let range = words[0].range.start..words[words.len() - 1].range.end;
                let term = home.sounding_like(clause, range.clone(), lenient)?;
                // A shared neighbour must not make "red lamp" sound like "bed lamp".
                let leans = words.len() > 1 && term.words.len() > 1 && term.near;
                (!leans).then_some((run, Mention { said: Said::Term(term), range }))
            });
            if let Some((run, mention)) = mended {
                index = run.start;
                mentions.splice(run, [mention]);
            }
        }
        index += 1;
    }
}

impl Home {
    /// The one word of the home that these unknown words sound like.
    fn sounding_like(&self, clause: &Clause, range: Range<usize>, lenient: bool) -> Option<Term> {
        let tokens = &clause.tokens[range.clone()];
        // Numbers, colours and the like are what they say: "kettle 2" is not the kettle.
        let has_number =
            (0..tokens.len()).any(|at| !cardinals(self.language, tokens, at).is_empty());
        if has_number || matches!(tokens, [word] if self.language.known.contains(&word.key)) {
            return None;
        }
        let heard: String = tokens.iter().map(|token| token.text.as_str()).collect();
        let near = self.sounds().near(&heard, lenient && tokens.len() == 1);
        let &(least, spelling, words) = near.iter().min_by_key(|(distance, ..)| *distance)?;
        // Mary's lamp is not Mark's.
        let is_someone_else = least > 0 && clause.quote(range).contains(['\'', '’']);
        if is_someone_else || near.iter().filter(|(distance, ..)| *distance == least).count() > 1 {
            return None;
        }
        Some(Term {
            place: self.place_names.get(&key_of_all(words.iter().copied())).copied(),
            words: words.clone(),
            noun: self.language.nouns.iter().find(|noun| noun.words.contains(words)),
            plural: tokens.last().is_some_and(|token| token.plural),
            near: heard != spelling,
        })
    }

    /// The words of names, and each pair of them run together.
    pub(crate) fn sounds(&self) -> &Lexicon<Vec<Key>> {
        self.sounds.get_or_init(|| {
            let names = self.entries.iter().flat_map(|entry| &entry.names);
            let names = names.chain(self.places.iter().map(|place| &place.words));
            let mut runs: Vec<&[Key]> =
                names.flat_map(|name| name.chunks(1).chain(name.windows(2))).collect();
            runs.sort_unstable();
            runs.dedup();
            let spelled = |words: &[Key]| {
                let spelling: String =
                    words.iter().map(|word| self.by_word[word].0.as_str()).collect();
                let is_spoken = spelling.bytes().all(|letter| letter.is_ascii_alphabetic());
                is_spoken.then(|| (spelling, words.to_vec()))
            };
            Lexicon::new(&self.language.sounds, runs.into_iter().filter_map(spelled))
        })
    }
}
