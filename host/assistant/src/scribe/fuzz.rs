//! `vocabulary.txt`, whatever is in it.

use jarvis_fuzz::{check, from_disk, read_file};

use super::vocabulary::{Vocabulary, words};

#[test]
fn fuzz_vocabularies() {
    let seed =
        "# ours\nPostgreSQL\nC++\n- “cube control” –> kubectl # the tool\ncube\tKube\n\"A, B\",\n";
    check([seed], |input| {
        let load = |bytes: &[u8]| from_disk(bytes, Vocabulary::load);
        let Some(vocabulary) = read_file(input, load, |read| format!("{read:?}")) else {
            return false;
        };
        let all = vocabulary.terms().collect::<Vec<_>>().join(" ");
        assert!(!vocabulary.apply(&all).contains(char::is_control));
        let other = "Nothing here, really.";
        let is_mentioned =
            words(other).any(|(_, word)| all.to_lowercase().contains(&word.to_lowercase()));
        assert!(is_mentioned || vocabulary.apply(other) == other);
        !all.is_empty()
    });
}
