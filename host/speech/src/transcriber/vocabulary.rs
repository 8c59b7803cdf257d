//! The home's names and commands, looked up by how they sound.

/// Longer phrases would crowd the others out of the prompt.
const MAX_PHRASE_BYTES: usize = 60;
/// What a phrase's likeness loses for each better phrase that matches at the same place.
const RIVAL_PENALTY: f32 = 0.03;

#[derive(Default)]
pub struct Vocabulary {
    given: Vec<String>,
    entries: Vec<Entry>,
}

struct Entry {
    phrase: String,
    sounds: Vec<char>,
}

struct Match {
    /// Nearly 1 for the same sounds, and less for each edit. Of two equally good matches the longer
    /// phrase wins, as short ones match by chance.
    likeness: f32,
    last_word: usize,
}

impl Vocabulary {
    pub fn set(&mut self, phrases: &[String]) {
        if self.given == phrases {
            return;
        }
        self.given = phrases.to_vec();
        let mut seen = std::collections::HashSet::new();
        self.entries = (phrases.iter().map(|phrase| plain(phrase)))
            .filter(|phrase| phrase.len() <= MAX_PHRASE_BYTES && seen.insert(phrase.to_lowercase()))
            .map(|phrase| Entry { sounds: phrase.split(' ').flat_map(sounds).collect(), phrase })
            .filter(|entry| !entry.sounds.is_empty())
            .collect();
    }

    /// Every phrase: first those that sound most like some words of `heard`, then in given order.
    pub fn nearest(&self, heard: &str) -> Vec<&str> {
        let words: Vec<Vec<char>> = heard.split_whitespace().map(sounds).collect();
        let mut matches: Vec<_> =
            self.entries.iter().map(|entry| (best_match(&entry.sounds, &words), entry)).collect();
        let best_first = |a: &(Match, _), b: &(Match, _)| b.0.likeness.total_cmp(&a.0.likeness);
        matches.sort_by(best_first);
        // Otherwise the many ways to say "turn on" would leave no room for what is turned on.
        let mut rivals = vec![0.0; words.len() + 1];
        for (found, _) in &mut matches {
            found.likeness -= RIVAL_PENALTY * rivals[found.last_word];
            rivals[found.last_word] += 1.0;
        }
        matches.sort_by(best_first);
        matches.into_iter().map(|(_, entry)| entry.phrase.as_str()).collect()
    }
}

/// Without brackets and other signs, which Whisper would imitate.
fn plain(phrase: &str) -> String {
    let is_separator = |c: char| !c.is_alphanumeric() && !"'’-&".contains(c);
    phrase.split(is_separator).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// A word's rough sound: all vowels are one, and so are consonants that differ only in voicing.
fn sounds(word: &str) -> Vec<char> {
    let mut letters: Vec<char> =
        word.to_lowercase().replace("ph", "f").chars().filter(|c| c.is_alphanumeric()).collect();
    if letters.len() > 3 && matches!(letters[..], [.., before, 'e'] if !"aeiou".contains(before)) {
        letters.pop();
    }
    let sound = |letter| match letter {
        'h' => None,
        'e' | 'i' | 'o' | 'u' | 'y' | 'w' => Some('a'),
        'b' => Some('p'),
        'd' => Some('t'),
        'c' | 'g' | 'q' => Some('k'),
        'v' => Some('f'),
        'x' | 'z' => Some('s'),
        'm' => Some('n'),
        other => Some(other),
    };
    let mut sounds: Vec<char> = letters.into_iter().filter_map(sound).collect();
    sounds.dedup();
    sounds
}

/// The run of whole `words` that is most like `phrase`.
fn best_match(phrase: &[char], words: &[Vec<char>]) -> Match {
    // The edits that turn the phrase's first sounds into a run ending at the current sound.
    let mut edits: Vec<usize> = (0..=phrase.len()).collect();
    let (mut fewest, mut last_word) = (phrase.len(), words.len());
    for (place, word) in words.iter().enumerate() {
        // A run may begin at this word.
        edits.iter_mut().enumerate().for_each(|(taken, cost)| *cost = taken.min(*cost));
        for sound in word {
            let mut diagonal = edits[0];
            edits[0] += 1;
            for (index, wanted) in phrase.iter().enumerate() {
                let replaced = diagonal + usize::from(wanted != sound);
                diagonal = edits[index + 1];
                edits[index + 1] = replaced.min(diagonal + 1).min(edits[index] + 1);
            }
        }
        if edits[phrase.len()] < fewest {
            (fewest, last_word) = (edits[phrase.len()], place);
        }
    }
    Match { likeness: (phrase.len() - fewest) as f32 / (phrase.len() + 1) as f32, last_word }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vocabulary(phrases: &[&str]) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        vocabulary.set(&phrases.iter().map(ToString::to_string).collect::<Vec<_>>());
        vocabulary
    }

    #[test]
    fn a_misheard_name_is_found_by_its_sound() {
        let known = vocabulary(&["Kitchen", "Velux blind", "Roborock", "Daikin", "Hektar lamp"]);
        assert_eq!(known.nearest("Start the robot rock.")[0], "Roborock");
        assert_eq!(known.nearest("Is the Hector lamp on?")[0], "Hektar lamp");
        assert_eq!(known.nearest("set the deck in to twenty")[0], "Daikin");
    }

    #[test]
    fn names_are_cleaned_and_kept_once_in_order() {
        let long = "lamp ".repeat(40);
        let known = vocabulary(&["TV (old)\n", "♪", &long, "Zoë's\0lamp", "tv old"]);
        assert_eq!(known.nearest(""), ["TV old", "Zoë's lamp"]);
    }
}
