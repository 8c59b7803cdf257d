//! Taking from the prompted reading only what the prompt can account for.
//!
//! A prompt also sways words that have nothing to do with it, usually for the worse.

use std::collections::HashSet;

use super::sounds::sound_alike;
use super::text::{bare, words};
use super::vocabulary::Vocabulary;

/// `plain`, with each stretch replaced where `prompted` has like-sounding words of the `phrases`.
pub fn corrected(plain: &str, prompted: &str, phrases: &[&str], vocabulary: &Vocabulary) -> String {
    let known: HashSet<String> = phrases.iter().flat_map(|phrase| words(phrase)).collect();
    let old: Vec<&str> = plain.split_whitespace().collect();
    let new: Vec<&str> = prompted.split_whitespace().collect();
    let mut chosen = Vec::<&str>::new();
    let mut from = (0, 0);
    for to in shared_words(&old, &new).into_iter().chain([(old.len(), new.len())]) {
        let (before, after) = (&old[from.0..to.0], &new[from.1..to.1]);
        // One word for another is a small step, so there any word of the vocabulary will do.
        let is_explained = matches!((before, after), ([_], [word]) if vocabulary.has_word(&bare(word)))
            || is_from_prompt(before, after, &known);
        let is_alike = || sound_alike(&after.join(" "), &before.join(" "));
        chosen.extend(if is_explained && is_alike() { after } else { before });
        chosen.extend(old.get(to.0));
        from = (to.0 + 1, to.1 + 1);
    }
    chosen.join(" ")
}

fn is_from_prompt(before: &[&str], after: &[&str], known: &HashSet<String>) -> bool {
    let letters = |stretch: &[&str], only_known: bool| -> usize {
        let words = stretch.iter().map(|word| bare(word));
        words.filter(|word| !only_known || known.contains(word)).map(|word| word.len()).sum()
    };
    let (in_prompt, all) = (letters(after, true), letters(after, false));
    in_prompt == all || (in_prompt * 2 > all && in_prompt > letters(before, true))
}

/// Where the words of the longest common subsequence are, in each text.
fn shared_words(old: &[&str], new: &[&str]) -> Vec<(usize, usize)> {
    let [old, new] = [old, new].map(|text| text.iter().map(|word| bare(word)).collect::<Vec<_>>());
    let mut longest = vec![vec![0; new.len() + 1]; old.len() + 1];
    for i in (0..old.len()).rev() {
        for j in (0..new.len()).rev() {
            let matched = usize::from(old[i] == new[j]) + longest[i + 1][j + 1];
            longest[i][j] = matched.max(longest[i + 1][j]).max(longest[i][j + 1]);
        }
    }
    let (mut i, mut j, mut shared) = (0, 0, Vec::new());
    while i < old.len() && j < new.len() {
        if old[i] == new[j] {
            shared.push((i, j));
            (i, j) = (i + 1, j + 1);
        } else if longest[i + 1][j] >= longest[i][j + 1] {
            i += 1;
        } else {
            j += 1;
        }
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    const PHRASES: &[&str] = &["Velux blind", "Daikin", "Porch Light", "unlock", "open"];

    fn corrected(plain: &str, prompted: &str) -> String {
        let mut vocabulary = Vocabulary::default();
        vocabulary.set(&["closed".to_owned()]);
        super::corrected(plain, prompted, PHRASES, &vocabulary)
    }

    #[test]
    fn known_words_replace_unknown_ones() {
        let fixed = corrected("Open the bell-expline, please.", "open a Velux blind, please");
        assert_eq!(fixed, "Open a Velux blind, please.");
        assert_eq!(corrected("Decking on", "Daikin on"), "Daikin on");
        assert_eq!(corrected("Is it clothes?", "is it closed?"), "Is it closed?");
    }

    #[test]
    fn nothing_else_is_changed_added_or_dropped() {
        for prompted in [
            "Don't open the perch light",
            "open the porch light",
            "Don't open the porch light, unlock",
            "Velux blind, Daikin, unlock",
            "",
        ] {
            let plain = "Don't open the porch light";
            assert_eq!(corrected(plain, prompted), plain, "{prompted}");
        }
    }
}
