//! Cutting streamed text into sentences, so that speaking can begin before the text ends.

/// Text without a sentence's end is cut at a space after this many bytes.
const MAX_SENTENCE: usize = 400;
const ABBREVIATIONS: &[&str] =
    &["mr", "mrs", "ms", "dr", "prof", "st", "mt", "vs", "e.g", "i.e", "approx"];
const CLOSERS: [char; 6] = ['"', '\'', '”', '’', ')', '*'];

#[derive(Debug, Default)]
pub struct SentenceSplitter {
    pending: String,
}

impl SentenceSplitter {
    /// Adds text, and returns the sentences that it completes.
    pub fn push(&mut self, text: &str) -> Vec<String> {
        self.pending.push_str(text);
        let mut sentences = Vec::new();
        let mut rest = self.pending.trim_start();
        while let Some(end) = sentence_end(rest) {
            sentences.push(rest[..end].trim_end().to_owned());
            rest = rest[end..].trim_start();
        }
        self.pending = rest.to_owned();
        sentences
    }

    /// Returns what is left at the end of the text.
    pub fn finish(&mut self) -> Option<String> {
        let rest = std::mem::take(&mut self.pending);
        Some(rest.trim().to_owned()).filter(|rest| !rest.is_empty())
    }
}

fn sentence_end(text: &str) -> Option<usize> {
    let mut spaces = text.char_indices().filter(|(_, character)| character.is_whitespace());
    let ends = |&(at, space): &(usize, char)| {
        space == '\n' || at >= MAX_SENTENCE || is_boundary(&text[..at], text[at..].trim_start())
    };
    spaces.find(ends).map(|(at, _)| at)
}

fn is_boundary(before: &str, after: &str) -> bool {
    let before = before.trim_end_matches(CLOSERS);
    // What follows decides, so it has to have arrived.
    if !after.starts_with(|next: char| !next.is_lowercase()) {
        return false;
    }
    let Some(sentence) = before.strip_suffix('.') else {
        return before.ends_with(['!', '?', '…', '。']);
    };
    let word = sentence.rsplit(char::is_whitespace).next().unwrap_or_default();
    let is_initial = word.len() == 1 && word.starts_with(char::is_uppercase);
    let is_list_number = sentence.bytes().all(|byte| byte.is_ascii_digit());
    !is_initial && !is_list_number && !ABBREVIATIONS.contains(&word.to_lowercase().as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(chunks: impl Iterator<Item = String>) -> Vec<String> {
        let mut splitter = SentenceSplitter::default();
        let mut sentences: Vec<String> = chunks.flat_map(|chunk| splitter.push(&chunk)).collect();
        sentences.extend(splitter.finish());
        sentences
    }

    #[test]
    fn sentences_are_the_same_however_the_text_arrives() {
        let text =
            "It is 21.5 °C. Dr. J. Watson said \"Go!\" Up at 7 a.m. on Monday?\n\n1. Eggs\nDone";
        let expected = [
            "It is 21.5 °C.",
            "Dr. J. Watson said \"Go!\"",
            "Up at 7 a.m. on Monday?",
            "1. Eggs",
            "Done",
        ];
        assert_eq!(split([text.to_owned()].into_iter()), expected);
        assert_eq!(split(text.chars().map(String::from)), expected);
    }

    #[test]
    fn endless_text_is_still_spoken() {
        let mut splitter = SentenceSplitter::default();
        assert_eq!(splitter.push(&"and so ".repeat(130)).len(), 2);
    }
}
