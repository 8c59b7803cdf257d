//! What the listener needs to know of words, before any of them reach a turn.

use jarvis_router::{Reply, reply_kind};

use crate::wording::{HOME_LANGUAGE, is_among, say, words};

/// What a command asks beyond its first words, which have been `obeyed`. Another command joined to
/// them is done alone. Anything else changes their meaning, so the whole is done.
pub fn still_to_do(command: &str, obeyed: &str) -> Option<String> {
    let (all, obeyed): (Vec<&str>, Vec<&str>) =
        (command.split_whitespace().collect(), obeyed.split_whitespace().collect());
    // They may have been read with a word more or less this time.
    let last = words(obeyed.last()?);
    let ends = (1..=all.len()).filter(|end| words(all[end - 1]) == last);
    let end = ends.min_by_key(|end| end.abs_diff(obeyed.len())).unwrap_or(obeyed.len());
    let (done, rest) = all.split_at_checked(end)?;
    let is_joined = is_among(&words(rest.first()?).concat(), &say!(HOME_LANGUAGE, "joiners"))
        || done.last()?.ends_with(['.', '?', '!']);
    let is_courtesy = reply_kind(&format!("{} {}", say!(HOME_LANGUAGE, "yes"), rest.join(" ")))
        == Some(Reply::Yes);
    (!is_courtesy).then(|| if is_joined { rest.join(" ") } else { command.to_owned() })
}

pub fn first_sentence(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let ends = |word: &&str| {
        word.ends_with(['.', '?', '!'])
            && !is_among(&word.to_lowercase(), &say!(HOME_LANGUAGE, "abbreviations"))
    };
    words.split_inclusive(ends).next().unwrap_or_default().join(" ")
}

pub fn is_stop(text: &str) -> bool {
    let mut words = words(text);
    words.dedup();
    reply_kind(&words.join(" ")) == Some(Reply::Stop)
}

/// Whether someone said "stop" in `heard`, where it is mixed with Jarvis saying `own`.
pub fn is_stop_over(heard: &str, own: &str) -> bool {
    let (own, stop) = (words(own), say!(HOME_LANGUAGE, "stop"));
    let is_foreign = |text: &str| words(text).iter().any(|word| !own.contains(word));
    heard.split(['.', '?', '!']).any(|sentence| is_stop(sentence) && is_foreign(sentence))
        || (words(heard).contains(&stop) && !own.iter().any(|word| word.starts_with(&stop)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_after_an_early_start_are_not_lost_and_nothing_is_done_twice_for_a_please() {
        let after = |rest: &str| still_to_do(&format!("lamp on{rest}"), "Lamp on.");
        assert_eq!(after(", and the fan").as_deref(), Some("and the fan"));
        assert_eq!(after(" at half").as_deref(), Some("lamp on at half"));
        assert_eq!([after("."), after(", please."), after(". Thank you.")], [None, None, None]);
        assert_eq!(after(". Toggle the fan.").as_deref(), Some("Toggle the fan."));
        assert_eq!(still_to_do("toggle the kettle", "Toggle kettle."), None);
        let shorter = still_to_do("toggle kettle and fan on", "Toggle the kettle.");
        assert_eq!(shorter.as_deref(), Some("and fan on"));
    }

    #[test]
    fn its_own_stop_is_not_an_order() {
        assert!(is_stop_over("and then the stop wolf", "And then the wolf came."));
        assert!(is_stop_over("Be quiet.", "And then the wolf came."));
        assert!(!is_stop_over("Stop.", "Get off at the last stop."));
        assert!(!is_stop_over("and then the wolf", "And then the wolf came."));
    }
}
