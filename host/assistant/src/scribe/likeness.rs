//! Comparing two readings of the same speech, which seldom agree to the letter.

use super::cues::Cue;

/// Runs of bytes are compared, since not every script has spaces between words.
const RUN: usize = 4;
/// A cue is a copy if this much of it is said on another track at the same time.
const COPIED: f32 = 0.75;

/// How much of `part` is also in `whole`, from 0 to 1.
pub(super) fn share(part: &str, whole: &str) -> f32 {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let (part, whole) = (letters(part), letters(whole));
    if part.is_empty() {
        return 0.0;
    }
    let runs = part.as_bytes().windows(RUN.min(part.len()));
    let is_found = |run: &&[u8]| whole.as_bytes().windows(run.len()).any(|other| other == *run);
    runs.clone().filter(is_found).count() as f32 / runs.len() as f32
}

/// Adds another track's cues in order of time, without those that are there already.
pub(super) fn merge(cues: &mut Vec<Cue>, mut track: Vec<Cue>) {
    track.retain(|cue| {
        let meanwhile = cues.iter().filter(|other| other.start < cue.end && cue.start < other.end);
        share(&cue.text, &meanwhile.map(|other| other.text.as_str()).collect::<String>()) < COPIED
    });
    cues.extend(track);
    cues.sort_by(|a, b| a.start.total_cmp(&b.start));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_dropped_but_not_an_interruption_or_a_reply_in_the_same_words() {
        let cue = |start, end, text: &str| Cue::new(start, end, text.to_owned());
        let first = cue(0.0, 3.0, "Good morning, and thank you for the letter.");
        let copy = cue(0.1, 3.1, "Good morning and thank you for the letters");
        let (interruption, reply) = (cue(1.0, 2.0, "Is that you?"), cue(3.2, 4.0, "Good morning."));
        let mut cues = vec![first.clone()];
        merge(&mut cues, vec![copy, interruption.clone(), reply.clone()]);
        assert_eq!(cues, [first, interruption, reply]);
    }
}
