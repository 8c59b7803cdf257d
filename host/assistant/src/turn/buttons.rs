//! Which button of the last response some words press.

use jarvis_router::Reply;
use jarvis_types::Button;

use crate::wording::{self, is_among, say};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// "Remind me", of "Remind me later".
    Part,
    /// The label with only padding around it: "the next one please".
    Whole,
}

/// "Yes" is the primary button, and "never mind" is cancel. A part of a label presses nothing
/// destructive, nor when the words are a request of their own.
pub(super) fn spoken<'a>(
    buttons: &'a [Button],
    (text, reply): (&str, Option<Reply>),
    language: &str,
    is_a_request: impl FnOnce() -> bool,
) -> Option<&'a Button> {
    let said = words(text);
    let is_said = |it: &&Button| !said.is_empty() && words(&it.label).concat() == said.concat();
    let by_reply = |button: &&Button| match reply {
        Some(Reply::Yes) => button.style == "primary",
        Some(Reply::No | Reply::Cancel | Reply::Retract) => button.action == "cancel",
        _ => false,
    };
    let loosely = || {
        let lists = Lists::of(language);
        let (button, fit) = lists.best(buttons, &said)?;
        let may_be_part =
            button.style != "destructive" && matches!(reply, None | Some(Reply::More));
        // One word, as in "the next one", is about what was just offered, whoever else would take it.
        let is_about_it = || lists.content(&said).len() == 1 || !is_a_request();
        (fit == Fit::Whole || may_be_part && is_about_it()).then_some(button)
    };
    buttons.iter().find(is_said).or_else(loosely).or_else(|| buttons.iter().find(by_reply))
}

struct Lists {
    padding: String,
    negations: String,
}

impl Lists {
    fn of(language: &str) -> Self {
        Self { padding: say!(language, "button-padding"), negations: say!(language, "negations") }
    }

    /// The one button that the words fit better than any other.
    fn best<'a>(&self, buttons: &'a [Button], said: &[String]) -> Option<(&'a Button, Fit)> {
        let fit = |button: &'a Button| Some((button, self.fit(said, &words(&button.label))?));
        let mut fitting: Vec<_> = buttons.iter().filter_map(fit).collect();
        let best = fitting.iter().map(|(_, fit)| *fit).max();
        fitting.retain(|(_, fit)| Some(*fit) == best);
        fitting.pop().filter(|_| fitting.is_empty())
    }

    fn content<'a>(&self, words: &'a [String]) -> Vec<&'a String> {
        words.iter().filter(|word| !is_among(word, &self.padding)).collect()
    }

    /// Any word that is neither padding nor the label's, such as "don't", leaves no fit.
    fn fit(&self, said: &[String], label: &[String]) -> Option<Fit> {
        let (meant, named) = (self.content(said), self.content(label));
        if meant == named && !label.is_empty() && said.windows(label.len()).any(|it| it == label) {
            return Some(Fit::Whole);
        }
        let mut rest = named.iter();
        let is_in_order = meant.iter().all(|word| rest.any(|other| other == word));
        let is_clear = meant.first()? == named.first()? || meant.len() * 2 >= named.len();
        let drops_negation =
            named.iter().any(|it| is_among(it, &self.negations) && !meant.contains(it));
        (is_in_order && is_clear && !drops_negation).then_some(Fit::Part)
    }
}

fn words(text: &str) -> Vec<String> {
    wording::words(&text.replace('\'', " "))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A label that ends in `!` is a destructive button's.
    fn pressed(labels: &[&str], text: &str, is_a_request: bool) -> Option<String> {
        let button = |label: &&str| Button {
            label: (*label).to_owned(),
            action: label.to_lowercase(),
            style: if label.ends_with('!') { "destructive" } else { "secondary" }.to_owned(),
            icon: None,
        };
        let buttons: Vec<_> = labels.iter().map(button).collect();
        let words = (text, jarvis_router::reply_kind(text));
        spoken(&buttons, words, "en", || is_a_request).map(|button| button.label.clone())
    }

    #[test]
    fn a_label_may_be_padded_or_said_in_part() {
        let labels = ["Next bus", "Remind me before it leaves", "Show route 7", "Cancel"];
        for (text, label) in [
            ("Next bus.", "Next bus"),
            ("the next one please", "Next bus"),
            ("next", "Next bus"),
            ("yeah, remind me", "Remind me before it leaves"),
            ("I’d like route 7, thanks", "Show route 7"),
            ("never mind", "Cancel"),
        ] {
            assert_eq!(pressed(&labels, text, false).as_deref(), Some(label), "{text}");
        }
        assert_eq!(pressed(&["Next week", "Next"], "the next one", false).unwrap(), "Next");
        assert_eq!(
            pressed(&["Plan one", "Plan two"], "plan one please", false).unwrap(),
            "Plan one"
        );
    }

    #[test]
    fn a_request_a_negation_or_a_doubt_presses_nothing() {
        let labels = ["Next bus", "Next train", "Remind me", "Don't warn me", "Stop the alerts"];
        for text in [
            "the next one please",
            "remind me to buy milk",
            "don't remind me",
            "no, not the next bus",
            "should you remind me",
            "warn me",
            "stop",
            "yes please",
            "",
        ] {
            assert_eq!(pressed(&labels, text, false), None, "{text}");
        }
        assert_eq!(pressed(&["Turn off the lights upstairs"], "turn off the lights", true), None);
        assert_eq!(pressed(&["Turn off alerts"], "turn on the alerts", false), None);
    }

    #[test]
    fn a_destructive_button_needs_its_whole_label() {
        let labels = ["Delete the list!", "Keep it"];
        assert_eq!(pressed(&labels, "yes, delete the list please", false).unwrap(), labels[0]);
        for text in ["delete", "the list", "delete a list", "yes", "don't delete the list"] {
            assert_eq!(pressed(&labels, text, false), None, "{text}");
        }
    }
}
