//! One model's search for guided readings: each beam runs only if those before it found too little.

use std::collections::HashMap;

use jarvis_types::hearing::Guide;

use super::Request;
use super::beam::{Beam, Guided};
use super::tuning::{AHEAD_OF_FREE, FOCUSED_BEAM, NARROW_BEAM, NEAR_FREE, SURE, WIDE_BEAM};
use super::verdict::Verdict;
use super::walk::Walker;
use crate::Error;
use crate::transcriber::{Model, is_said_again};

/// A free reading in noise often lacks words.
const SPARE_STEPS: usize = 18;

impl Model {
    /// The `hint` is what another model has read freely.
    pub(super) fn weigh(
        &mut self,
        Request { before, start, free }: Request,
        hint: &str,
        guide: &dyn Guide,
    ) -> Result<Verdict, Error> {
        let text = self.text(&free);
        let (meaning, mut guided) = (guide.meaning(&text), Vec::<Guided>::new());
        if meaning.is_some() && free.least_probability() >= SURE {
            return Ok(Verdict::new(&free, &self.whisper.tokens, text, meaning, &guided));
        }
        let readings = format!("{hint} {text}");
        guide.attend(&readings);
        let (tokens, mut meanings) = (self.whisper.tokens.clone(), HashMap::new());
        let mut walker = Walker::new(guide, &tokens, &mut self.spellings);
        let searches = [
            Some((NARROW_BEAM, (guide.start(), 0.0))),
            guide.start_near(&readings).map(|start| (FOCUSED_BEAM, start)),
            Some((WIDE_BEAM, (guide.start(), 0.0))),
        ];
        for (size, from) in searches.into_iter().flatten() {
            free.steps.last().inspect(|last| self.whisper.forget_after(last));
            let walk = walker.start(from, !before.is_empty());
            let beam = Beam {
                walker: &mut walker,
                tokens: &tokens,
                size,
                floor: free.score - size.reach,
                near: free.score - NEAR_FREE,
                most_steps: free.tokens.len() * 3 / 2 + SPARE_STEPS,
                echo: free.echo,
            };
            let meaning = |text: &str| {
                // Whisper saying it all again is no rival to saying it once.
                let is_echo = || is_said_again(text) || is_said_again(&format!("{before} {text}"));
                let meaning = || guide.meaning(text).filter(|_| !is_echo());
                *meanings.entry(text.to_owned()).or_insert_with(meaning)
            };
            let mut found = beam.search(&mut self.whisper, (start.clone(), walk), meaning)?;
            found.retain(|new| guided.iter().all(|old| old.walk.text() != new.walk.text()));
            guided.extend(found);
            let is_enough = |Guided { score, walk, .. }: &Guided| {
                *score > free.score - NEAR_FREE
                    || (from.0 != guide.start() && score + walk.bonus > free.score + AHEAD_OF_FREE)
            };
            if guided.iter().any(is_enough) {
                break;
            }
        }
        Ok(Verdict::new(&free, &tokens, text, meaning, &guided))
    }
}
