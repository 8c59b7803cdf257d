//! Asking "which one?" and reading the answer.

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{Request, Response, english, message, wording};

const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

/// Things that the user may have meant. It travels in the question's metadata, so the answer
/// picks among what was offered even if the things have changed since.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shortlist {
    ids: Vec<String>,
    options: Vec<String>,
}

impl Shortlist {
    /// Takes each thing's id and its name without an article. Equal names are numbered.
    pub fn new(things: impl IntoIterator<Item = (String, String)>) -> Self {
        let (ids, names): (Vec<_>, Vec<String>) = things.into_iter().unzip();
        let option = |(index, name): (usize, &String)| {
            let like = |names: &[String]| names.iter().filter(|other| *other == name).count();
            match like(&names) {
                1 => name.clone(),
                _ => message!("jarvis-shortlist-numbered", number = like(&names[..=index]), name),
            }
        };
        Self { ids, options: names.iter().enumerate().map(option).collect() }
    }

    /// "Which one: the tea timer or the egg timer?" The answer comes back in a text `parameter`.
    pub fn ask(&self, parameter: &str) -> Response {
        let named = self.options.iter().map(|name| message!("jarvis-shortlist-option", name));
        let options = wording::alternatives(named);
        Response::question(parameter, message!("jarvis-shortlist-question", options))
            .options(self.options.clone())
            .metadata(json!(self))
    }

    /// The ids that `answer` picks, if the last response was a shortlist and it picks any.
    pub fn chosen(request: &Request, answer: &str) -> Option<Vec<String>> {
        let asked: Self = request.metadata()?;
        if english::has_any(answer, &["both", "all"]) {
            return Some(asked.ids);
        }
        asked.ids.get(asked.position(answer)?).map(|id| vec![id.clone()])
    }

    fn position(&self, answer: &str) -> Option<usize> {
        if let Some(exact) = self.options.iter().position(|option| english::same(option, answer)) {
            return Some(exact);
        }
        let mut words = english::words(answer);
        words.retain(|word| !["the", "one", "please"].contains(&word.as_str()));
        let answer = words.join(" ");
        if answer == "last" {
            return self.options.len().checked_sub(1);
        }
        let mut named =
            (0..self.options.len()).filter(|&at| english::mentions(&self.options[at], &answer));
        let only = named.next().filter(|_| named.next().is_none());
        ORDINALS.iter().position(|ordinal| *ordinal == answer).or(only)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_picks_by_name_or_place() {
        let names = ["tea timer", "egg timer", "egg timer"];
        let asked = Shortlist::new(names.map(|name| (name.to_owned(), name.to_owned())));
        assert_eq!(asked.options, ["tea timer", "1st egg timer", "2nd egg timer"]);
        let answers = ["the tea one", "2nd egg timer", "the second one", "last", "egg", "rice"];
        let picked = answers.map(|answer| asked.position(answer));
        assert_eq!(picked, [Some(0), Some(2), Some(1), Some(2), None, None]);
    }
}
