//! Replacing values by stand-ins, so that sentences are compared by what they ask for.

use crate::clause::Clause;
use crate::home::{Home, Said};
use crate::slots::{durations, longest, moments};
use crate::words::KeySet;

pub struct Masked {
    pub text: String,
    /// The sentence has a device's whole name in it.
    pub names_device: bool,
    /// For each word of the clause, the word of the text that stands for it.
    pub words: Vec<Option<usize>>,
}

/// `common` are words that mean something by themselves, even if a device is called so.
pub fn mask(clause: &Clause, home: &Home, common: &KeySet) -> Masked {
    let messages = &clause.language.messages;
    let (body, mut words, mut names_device) = (clause.body(), Vec::new(), false);
    let mut places = vec![None; clause.len()];
    let mut at =
        clause.inquiry_starts.last().copied().filter(|&at| at < body.end).unwrap_or(body.start);
    while at < body.end {
        let token = &clause.tokens[at];
        let named = longest(home.names_at(clause, at))
            .filter(|&(end, _)| end > at + 1 || !common.contains(&token.key));
        let named = named.and_then(|(end, device)| Some((end, home.noun_for(device)?)));
        names_device |= named.is_some();
        let place = || {
            let mention = home.mention(clause, at)?;
            let is_place = matches!(&mention.said, Said::Term(term) if term.place.is_some() && term.noun.is_none());
            (is_place || matches!(mention.said, Said::AbsentRoom))
                .then_some((mention.range.end, messages.mask_place.as_str()))
        };
        let duration = || {
            longest(durations(clause, at)).map(|(end, _)| (end, messages.mask_duration.as_str()))
        };
        let moment = || {
            let mut moments = moments(clause, at);
            moments.retain(|(_, moment)| {
                moment.clock.is_some() && !moment.bare && clause.is_content(at)
            });
            longest(moments).map(|(end, _)| (end, messages.mask_clock.as_str()))
        };
        let (end, word) =
            named.or_else(place).or_else(duration).or_else(moment).unwrap_or((at + 1, &token.text));
        words.extend(word.split(' '));
        places[at..end].fill(Some(words.len() - 1));
        at = end;
    }
    Masked { text: words.join(" "), names_device, words: places }
}
