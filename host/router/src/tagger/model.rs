//! Ridge regression from a word and its neighbours to a score for each label.
//!
//! A word is outside every value, begins one, or is inside one. On ten examples or seventy this is
//! as accurate as a conditional random field, and wrong less often where it finds a value.

use super::lessons::{Lesson, Part, Word};
use crate::words::{Key, key_of_all};

/// A bit each, where a path notes those that it has used.
pub const MOST_SLOTS: usize = 32;
pub const OUTSIDE: usize = 0;

/// The weights of the vectors of the word before, the word and the word after.
const VECTORS: [f32; 3] = [0.5, 1.5, 0.4];
/// Those of the words themselves, from two before to two after, and of their shapes.
const WORDS: [f32; 5] = [0.3, 0.5, 0.5, 0.4, 0.2];
const SHAPES: [f32; 3] = [0.2, 0.4, 0.2];
/// Of a capital: alone, with the word before, and with the word after.
const CAPITALS: [f32; 3] = [0.5, 0.35, 0.25];
const BIAS: f32 = 0.3;
const BUCKETS: usize = 2048;

const RIDGE: f32 = 0.3;
/// What a word that begins a value teaches about being inside one, and the reverse.
const SHARED: f32 = 0.7;
/// The weight of how often one label follows another, and the count of a pair that none has.
const FOLLOWING: f32 = 0.13;
const UNSEEN_PAIR: f32 = 0.3;
/// Speech often has no capitals, so one lesson in this many is read without them.
const UNCASED_EVERY: usize = 3;
const PASSES: usize = 8;
/// Bounds the time that one command takes to learn.
const MOST_WORDS_TAUGHT: usize = 3_000;

pub fn begins(slot: usize) -> usize {
    1 + 2 * slot
}

pub fn continues(slot: usize) -> usize {
    2 + 2 * slot
}

pub struct Tagger {
    /// The position of each learned parameter among all the command's.
    pub slots: Vec<usize>,
    /// A score for each pair of labels, and then each label's weights.
    weights: Vec<f32>,
}

impl Tagger {
    pub fn new(slots: Vec<usize>, weights: Vec<f32>) -> Self {
        Self { slots, weights }
    }

    pub fn labels(&self) -> usize {
        begins(self.slots.len())
    }

    /// A sentence starts as if after a word outside.
    pub fn following(&self, before: usize, label: usize) -> f32 {
        self.weights[before * self.labels() + label]
    }

    /// For each word, a score for each label.
    pub fn scores(&self, words: &[Word]) -> Vec<f32> {
        let weights = &self.weights[self.labels().pow(2)..];
        let width = weights.len() / self.labels();
        let of_word = |at| {
            let features = Features::new(words, at, true);
            weights.chunks_exact(width).map(move |weights| features.times(weights))
        };
        (0..words.len()).flat_map(of_word).collect()
    }
}

struct Features<'a> {
    vectors: [&'a [f32]; 3],
    buckets: Vec<(usize, f32)>,
}

impl<'a> Features<'a> {
    fn new(words: &[Word<'a>], at: usize, is_cased: bool) -> Self {
        let near = |back: usize, ahead: usize| words.get((at + ahead).checked_sub(back)?);
        let edge = Key::MAX;
        let mut found = vec![(edge, BIAS)];
        found.extend((0..5).map(|nth| (near(2, nth).map_or(edge, |it| it.key), WORDS[nth])));
        found.extend(
            (0..3).map(|nth| (near(1, nth).map_or(edge, |it| it.shape as Key), SHAPES[nth])),
        );
        if is_cased && words.iter().any(|word| word.is_capital) {
            let case = |nth| near(1, nth).map_or(2, |it| Key::from(it.is_capital));
            found.extend(
                [case(1), case(0) * 3 + case(1), case(2) * 3 + case(1)].into_iter().zip(CAPITALS),
            );
        }
        let bucket = |(nth, (key, weight)): (Key, (Key, f32))| {
            ((key_of_all([key, nth, key]) >> 24) as usize % BUCKETS, weight)
        };
        Self {
            vectors: [0, 1, 2].map(|nth| near(1, nth).map_or(&[][..], |word| word.vector)),
            buckets: (0..).zip(found).map(bucket).collect(),
        }
    }

    fn times(&self, weights: &[f32]) -> f32 {
        let (sparse, dense) = weights.split_at(BUCKETS);
        let parts = dense.chunks_exact((dense.len() / 3).max(1)).zip(self.vectors).zip(VECTORS);
        parts.map(|((weights, vector), share)| share * dot(weights, vector)).sum::<f32>()
            + self.buckets.iter().map(|&(bucket, weight)| weight * sparse[bucket]).sum::<f32>()
    }

    fn add_to(&self, weights: &mut [f32], times: f32) {
        let (sparse, dense) = weights.split_at_mut(BUCKETS);
        let parts = dense.chunks_exact_mut((dense.len() / 3).max(1)).zip(self.vectors).zip(VECTORS);
        for ((weights, vector), share) in parts {
            weights.iter_mut().zip(vector).for_each(|(weight, x)| *weight += times * share * x);
        }
        self.buckets.iter().for_each(|&(bucket, weight)| sparse[bucket] += times * weight);
    }

    fn square(&self) -> f32 {
        let dense = self.vectors.iter().zip(VECTORS).map(|(it, share)| share * share * dot(it, it));
        dense.chain(self.buckets.iter().map(|(_, weight)| weight * weight)).sum()
    }
}

/// In lanes, since the compiler may not reorder a sum of floats.
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut lanes = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        (0..16).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// The weights of a [`Tagger`] for so many parameters.
pub fn train(mut lessons: Vec<Lesson>, slots: usize) -> Vec<f32> {
    let (labels, mut random) = (begins(slots), fastrand::Rng::with_seed(1));
    let mut weights = following(&lessons, labels);
    random.shuffle(&mut lessons);
    let swapped = with_values_swapped(&lessons, &mut random);
    let (mut rows, mut dimensions) = (Vec::new(), 0);
    for (nth, lesson) in lessons.iter().chain(&swapped).enumerate() {
        let words: Vec<Word> = lesson.runs.iter().flat_map(|(_, words)| words).copied().collect();
        dimensions = words.iter().map(|word| word.vector.len()).fold(dimensions, usize::max);
        let labelled = labels_of(lesson).enumerate().filter_map(|(at, label)| Some((at, label?)));
        let is_cased = nth % UNCASED_EVERY != UNCASED_EVERY - 1;
        rows.extend(labelled.map(|(at, label)| (Features::new(&words, at, is_cased), label)));
        if rows.len() >= MOST_WORDS_TAUGHT {
            break;
        }
    }
    let squares: Vec<f32> = rows.iter().map(|(features, _)| features.square() + RIDGE).collect();
    let mut order: Vec<usize> = (0..rows.len()).collect();
    for label in 0..labels {
        // Coordinate ascent on the dual problem, which needs no matrix of all pairs of words.
        let (mut own, mut duals) = (vec![0.0; BUCKETS + 3 * dimensions], vec![0.0; rows.len()]);
        for _ in 0..PASSES {
            random.shuffle(&mut order);
            for &row in &order {
                let (features, truth) = &rows[row];
                let is_kin = label.div_ceil(2) == truth.div_ceil(2);
                let wanted = if label == OUTSIDE { 0.0 } else { SHARED * f32::from(is_kin) }
                    + f32::from(label == *truth);
                let step = (wanted - features.times(&own) - RIDGE * duals[row]) / squares[row];
                duals[row] += step;
                features.add_to(&mut own, step);
            }
        }
        weights.extend(own);
    }
    weights
}

fn labels_of(lesson: &Lesson) -> impl Iterator<Item = Option<usize>> {
    lesson.runs.iter().flat_map(|(part, words)| {
        (0..words.len()).map(move |at| match *part {
            Part::Frame => Some(OUTSIDE),
            Part::Value(slot) => Some(if at == 0 { begins(slot) } else { continues(slot) }),
            Part::Unknown => None,
        })
    })
}

fn following(lessons: &[Lesson], labels: usize) -> Vec<f32> {
    let mut counts = vec![UNSEEN_PAIR; labels * labels];
    for lesson in lessons {
        let mut before = OUTSIDE;
        for label in labels_of(lesson).map(|label| label.unwrap_or(OUTSIDE)) {
            counts[std::mem::replace(&mut before, label) * labels + label] += 1.0;
        }
    }
    let logs = |row: &[f32]| {
        let total: f32 = row.iter().sum();
        row.iter().map(|count| FOLLOWING * (count / total).ln()).collect::<Vec<_>>()
    };
    counts.chunks(labels).flat_map(logs).collect()
}

/// More lessons for nothing: each again, with values that others have for the same parameters.
fn with_values_swapped<'a>(lessons: &[Lesson<'a>], random: &mut fastrand::Rng) -> Vec<Lesson<'a>> {
    let mut values = vec![Vec::new(); MOST_SLOTS];
    for (part, words) in lessons.iter().flat_map(|lesson| &lesson.runs) {
        if let Part::Value(slot) = part {
            values[*slot].push(words);
        }
    }
    let mut swapped = lessons.to_vec();
    for (part, words) in swapped.iter_mut().flat_map(|lesson| &mut lesson.runs) {
        if let Part::Value(slot) = part {
            words.clone_from(values[*slot][random.usize(..values[*slot].len())]);
        }
    }
    swapped
}
