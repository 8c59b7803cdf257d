//! `vocabulary.txt`: the user's names and terms, and what to write for what is heard.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;

use jarvis_types::text;

use crate::error::{Error, Result};
use crate::files;

const MAX_BYTES: usize = 256 << 10;
/// As they are typed, and as word processors rewrite them.
const ARROWS: [&str; 9] = ["=", "=>", "==>", "->", "-->", "–>", "—>", "→", "⇒"];
const QUOTES: [char; 7] = ['"', '“', '”', '„', '\'', '‘', '’'];

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    /// A phrase comes before one of its words, and a replacement before a term.
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    heard: Vec<String>,
    written: String,
    /// What recognition is biased toward.
    spoken: String,
}

impl Vocabulary {
    pub fn load(path: &Path) -> Result<Self> {
        let bytes = files::read_up_to(path, MAX_BYTES)?.unwrap_or_default();
        let text = text::decode(&bytes).map_err(|error| Error::file(path, error))?;
        Self::parse(&text).map_err(|cause| Error::file(path, cause))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let (mut entries, mut replaced) = (Vec::new(), HashMap::new());
        for (number, line) in (1..).zip(text.lines()) {
            let line = line.trim_matches(text::is_blank);
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let entry = Entry::parse(line).map_err(|cure| format!("line {number}: {cure}"))?;
            if entry.spoken != entry.written
                && let Some((earlier, written)) =
                    replaced.insert(entry.heard.clone(), (number, entry.written.clone()))
                && written != entry.written
            {
                return Err(format!(
                    "line {number}: line {earlier} replaces these words too; remove one of the two"
                ));
            }
            entries.push(entry);
        }
        entries.sort_by_key(|entry| (Reverse(entry.heard.len()), entry.spoken == entry.written));
        Ok(Self { entries })
    }

    pub fn terms(&self) -> impl Iterator<Item = String> {
        self.entries.iter().map(|entry| entry.spoken.clone())
    }

    /// Writes each term as the user spells it, and makes the replacements. Only whole words match,
    /// in any letter case, and never across the end of a sentence.
    pub fn apply(&self, text: &str) -> String {
        let found: Vec<(usize, &str)> = words(text).collect();
        let lowered: Vec<String> = found.iter().map(|(_, word)| word.to_lowercase()).collect();
        let (mut result, mut copied, mut at) = (String::new(), 0, 0);
        while let Some(&(start, _)) = found.get(at) {
            let end = |entry: &Entry| {
                let (last, word) = found[at + entry.heard.len() - 1];
                last + word.len()
            };
            let fits = |entry: &&Entry| {
                lowered[at..].starts_with(&entry.heard) && !text[start..end(entry)].contains(". ")
            };
            let Some(entry) = self.entries.iter().find(fits) else {
                at += 1;
                continue;
            };
            result += &text[copied..start];
            // A term such as `C++` leaves the plain word `c` alone.
            let is_plain = is_plain(&entry.spoken);
            result += if is_plain { &entry.written } else { &text[start..end(entry)] };
            copied = end(entry);
            at += entry.heard.len();
        }
        result + &text[copied..]
    }
}

impl Entry {
    /// The line may come from a spreadsheet, a bulleted list or a list in some program.
    fn parse(line: &str) -> Result<Self, &'static str> {
        let line = line.split_once(" # ").map_or(line, |(entry, _comment)| entry);
        let line = ["- ", "* ", "•"].iter().find_map(|it| line.strip_prefix(it)).unwrap_or(line);
        let line = line.trim_matches(text::is_blank);
        let arrow = ARROWS.iter().filter_map(|arrow| Some((line.find(arrow)?, arrow.len())));
        let arrow = arrow.min_by_key(|&(at, length)| (at, Reverse(length)));
        let (spoken, written) = match arrow.or_else(|| Some((line.find('\t')?, 1))) {
            Some((at, length)) => (&line[..at], &line[at + length..]),
            None => {
                let term = line.trim_end_matches([',', ';']);
                let inside = unquoted(term);
                if inside.contains([',', ';']) && (inside == term || inside.contains(QUOTES)) {
                    return Err("write one term a line, in quotes if it has a comma, or \
                        `what is heard = what to write`");
                }
                (term, term)
            }
        };
        let (spoken, written) = (unquoted(spoken), unquoted(written));
        let heard: Vec<String> = words(&spoken).map(|(_, word)| word.to_lowercase()).collect();
        if heard.is_empty() || written.is_empty() {
            return Err("write a term, or `what is heard = what to write`");
        }
        if spoken != written && !is_plain(&spoken) {
            return Err("what is heard should begin and end with a letter or a digit");
        }
        Ok(Self { heard, written, spoken })
    }
}

/// With plain spaces, and without the quotes around it.
fn unquoted(text: &str) -> String {
    let text = text.trim_matches(text::is_blank);
    let inside = text.strip_prefix(QUOTES).and_then(|rest| rest.strip_suffix(QUOTES));
    let words: Vec<&str> = inside.unwrap_or(text).split_whitespace().collect();
    text::printable(&words.join(" ")).into_owned()
}

fn is_plain(phrase: &str) -> bool {
    phrase.starts_with(char::is_alphanumeric) && phrase.ends_with(char::is_alphanumeric)
}

/// Each run of letters and digits, and where it starts.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let runs = text.split(|c: char| !c.is_alphanumeric()).filter(|run| !run.is_empty());
    runs.map(move |run| (run.as_ptr().addr() - text.as_ptr().addr(), run))
}

/// Takes out words such as "um" with their commas, and keeps the sentence's capital and full stop.
pub(super) fn without_fillers(text: &str, fillers: &[impl AsRef<str>]) -> String {
    let mut kept: Vec<String> = Vec::new();
    let mut wants_capital = false;
    for word in text.split_whitespace() {
        let bare = word.trim_end_matches([',', '.', '…', '?', '!']);
        // "ER" is a hospital's, not a hesitation.
        let is_acronym = bare.len() > 1 && !bare.contains(char::is_lowercase);
        if is_acronym
            || !fillers.iter().any(|filler| filler.as_ref().to_lowercase() == bare.to_lowercase())
        {
            let mut letters = word.chars();
            let capital = letters.next().filter(|_| wants_capital).map(char::to_uppercase);
            kept.push(capital.map_or(word.to_owned(), |capital| capital.chain(letters).collect()));
            wants_capital = false;
            continue;
        }
        let open_sentence = kept.last_mut().filter(|last| !last.ends_with(['.', '?', '!']));
        match (open_sentence, &word[bare.len()..]) {
            (None, _) => wants_capital |= word.starts_with(char::is_uppercase),
            (Some(last), mark @ ("." | "?" | "!")) => {
                *last = format!("{}{mark}", last.trim_end_matches(','))
            }
            (Some(last), ",") => last.truncate(last.trim_end_matches(',').len()),
            _ => {}
        }
    }
    kept.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_and_replacements_match_whole_words_in_any_case() {
        let file = "# ours\nPostgreSQL\nC++\ncube control = kubectl\ncube -> Kube\narrow => ->";
        let vocabulary = Vocabulary::parse(file).unwrap();
        assert_eq!(
            vocabulary
                .apply("Cube-control and postgresql, not cubes, plan C or a cube. Control arrow!"),
            "kubectl and PostgreSQL, not cubes, plan C or a Kube. Control ->!"
        );
        assert!(Vocabulary::parse("fine\n\nhalf =").unwrap_err().starts_with("line 3"));
    }

    #[test]
    fn lists_from_other_programs_read_alike_or_are_refused() {
        for file in [
            "cube control\tkubectl\t\nPostgreSQL\t",
            "• “cube\u{A0}control” –> “kubectl”\n- PostgreSQL # the database",
            "Cube Control\ncube control --> kubectl\n\"PostgreSQL\",\n\"Washington, D.C.\"",
        ] {
            let written = Vocabulary::parse(file).unwrap().apply("cube control postgresql");
            assert_eq!(written, "kubectl PostgreSQL", "{file}");
        }
        for second in ["cube,kubectl", "\"cube\";\"kubectl\"", "Dr. = Doctor", "Kube = cubed"] {
            let error = Vocabulary::parse(&format!("kube = cube\n{second}")).unwrap_err();
            assert!(error.starts_with("line 2"), "{error}");
        }
    }

    #[test]
    fn fillers_go_and_the_sentence_stays_whole() {
        for (said, written) in [
            ("Um, we could, uh, take the umbrella, um.", "We could take the umbrella."),
            ("Done. Uh... go to the ER", "Done. Go to the ER"),
            ("Um.", ""),
        ] {
            assert_eq!(without_fillers(said, &["um", "uh", "er"]), written);
        }
    }
}
