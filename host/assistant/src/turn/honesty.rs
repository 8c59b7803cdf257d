//! What a language model may not say. It has no tools, and no instruction holds a small one.

use crate::wording::{is_among, items, say, words};

/// What to say in place of a sentence that claims an action or gives a dose.
pub(super) fn correction(sentence: &str, language: &str) -> Option<String> {
    let words = words(&sentence.replace('’', "'"));
    let (deeds, units) = (say!(language, "deeds"), say!(language, "dose-units"));
    let bridges = say!(language, "claim-bridges");
    let claims = |opening: &String| {
        let opening: Vec<&str> = opening.split(' ').collect();
        (0..words.len()).any(|at| {
            let mut rest = words[at..].iter();
            opening.iter().all(|word| rest.next().is_some_and(|said| said == word))
                && rest
                    .find(|word| !is_among(word, &bridges))
                    .is_some_and(|word| is_among(word, &deeds))
        })
    };
    if items(&say!(language, "claim-openings")).iter().any(claims)
        || items(&say!(language, "claims")).contains(&words.join(" "))
    {
        return Some(say!(language, "cannot-do"));
    }
    let is_unit = |word: &String| is_among(word.trim_start_matches(char::is_numeric), &units);
    words.iter().any(is_unit).then(|| say!(language, "no-dose"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claims_and_doses_are_told_from_talk() {
        for (sentence, is_corrected) in [
            ("I’ve just sent it to your sister.", true),
            ("Sure, I'll let them know.", true),
            ("Your taxi has been booked.", true),
            ("Done!", true),
            ("Give 100mg every six hours.", true),
            ("Two tablets should do.", true),
            ("I can't send messages.", false),
            ("I have not sent anything.", false),
            ("I'm fine, thank you.", false),
            ("The Romans sent legions north.", false),
        ] {
            assert_eq!(correction(sentence, "en").is_some(), is_corrected, "{sentence}");
        }
    }
}
