//! The best way to cut a sentence into values, with each parameter used once at most.

use std::ops::Range;
use std::sync::Arc;

use super::lessons::Word;
use super::model::{OUTSIDE, Tagger, begins, continues};

/// The paths that are kept at each word, and the values that are tried from it.
const PATHS: usize = 6;
const VALUES: usize = 10;

#[derive(Debug, Clone, PartialEq)]
pub struct Span {
    pub slot: usize,
    pub words: Range<usize>,
}

/// A sentence's scores.
#[derive(Clone)]
pub struct Tags {
    tagger: Arc<Tagger>,
    scores: Arc<[f32]>,
}

#[derive(Clone, Copy)]
struct Path {
    score: f32,
    label: usize,
    used: u32,
    /// Where its last step began, and its place among the paths that end there.
    from: (usize, usize),
}

impl Tags {
    pub(super) fn new(tagger: Arc<Tagger>, words: &[Word]) -> Self {
        Self { scores: tagger.scores(words).into(), tagger }
    }

    pub fn learns(&self, slot: usize) -> bool {
        self.tagger.slots.contains(&slot)
    }

    /// The values, and their lead over any other reading. `favour` is what else speaks for a span,
    /// or `None` if it cannot be one.
    pub fn best(&self, favour: impl Fn(&Span) -> Option<f32>) -> (Vec<Span>, f32) {
        let (tagger, labels) = (&self.tagger, self.tagger.labels());
        let length = self.scores.len() / labels;
        let mut paths = vec![Vec::new(); length + 1];
        paths[0].push(Path { score: 0.0, label: OUTSIDE, used: 0, from: (0, 0) });
        for start in 0..=length {
            paths[start].sort_by(|a: &Path, b| b.score.total_cmp(&a.score));
            paths[start].truncate(PATHS);
            let Some(outside) = self.scores.get(start * labels + OUTSIDE) else { break };
            let values = self.values_from(start, &favour);
            for (place, path) in paths[start].clone().into_iter().enumerate() {
                let mut go = |end: usize, (first, label), bit, score: f32| {
                    let score = path.score + tagger.following(path.label, first) + score;
                    paths[end].push(Path {
                        score,
                        label,
                        used: path.used | bit,
                        from: (start, place),
                    });
                };
                go(start + 1, (OUTSIDE, OUTSIDE), 0, *outside);
                for &(nth, end, score) in values.iter().filter(|it| path.used & 1 << it.0 == 0) {
                    let last = if end > start + 1 { continues(nth) } else { begins(nth) };
                    go(end, (begins(nth), last), 1 << nth, score);
                }
            }
        }
        let lead =
            paths[length].get(1).map_or(f32::MAX, |next| paths[length][0].score - next.score);
        let (mut spans, (mut end, mut place)) = (Vec::new(), (length, 0));
        while end > 0 {
            let Path { label, from, .. } = paths[end][place];
            if label != OUTSIDE {
                spans.push(Span { slot: tagger.slots[(label - 1) / 2], words: from.0..end });
            }
            (end, place) = from;
        }
        (spans, lead)
    }

    /// The values that gain most over leaving their words out, each with its end and its score.
    fn values_from(
        &self,
        start: usize,
        favour: &impl Fn(&Span) -> Option<f32>,
    ) -> Vec<(usize, usize, f32)> {
        let (tagger, mut found) = (&self.tagger, Vec::new());
        for (nth, &slot) in tagger.slots.iter().enumerate() {
            let (mut score, mut outside, mut label) = (0.0, 0.0, begins(nth));
            for (scores, end) in self.scores.chunks(tagger.labels()).skip(start).zip(start + 1..) {
                if end > start + 1 {
                    score += tagger.following(std::mem::replace(&mut label, continues(nth)), label);
                }
                (score, outside) = (score + scores[label], outside + scores[OUTSIDE]);
                if let Some(favour) = favour(&Span { slot, words: start..end }) {
                    found.push((score + favour - outside, (nth, end, score + favour)));
                }
            }
        }
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().take(VALUES).map(|(_, value)| value).collect()
    }
}
