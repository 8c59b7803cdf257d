//! Removing the reasoning that some models write before their answer.

/// Opening and closing markers: Qwen and DeepSeek, prompted models, Mistral, Gemma.
pub const BLOCKS: [(&str, &str); 4] = [
    ("<think>", "</think>"),
    ("<thinking>", "</thinking>"),
    ("[THINK]", "[/THINK]"),
    ("<|channel>", "<channel|>"),
];

pub fn markers() -> impl Iterator<Item = &'static str> {
    BLOCKS.into_iter().flat_map(|(open, close)| [open, close])
}

fn closer_of(marker: &str) -> Option<&'static str> {
    BLOCKS.into_iter().find(|(open, _)| *open == marker).map(|(_, close)| close)
}

/// What to add to `text`, if it ends by opening a block, to leave that block empty.
pub fn closing_for(text: &str) -> Option<String> {
    let (_, close) = BLOCKS.into_iter().find(|(open, _)| text.trim_end().ends_with(open))?;
    Some(format!("\n{close}\n\n"))
}

/// Filters a stream whose pieces may split a marker anywhere.
#[derive(Default)]
pub struct Filter {
    /// What may turn out to be the start of a marker.
    held: String,
    awaited_closer: Option<&'static str>,
    pub has_met_marker: bool,
}

impl Filter {
    pub fn push(&mut self, piece: &str) -> String {
        let mut shown = String::new();
        for character in piece.chars() {
            self.held.push(character);
            while !self.held.is_empty() && !markers().any(|marker| marker.starts_with(&self.held)) {
                let first = self.held.remove(0);
                shown.extend(self.awaited_closer.is_none().then_some(first));
            }
            if let Some(marker) = markers().find(|marker| *marker == self.held) {
                self.held.clear();
                self.has_met_marker = true;
                self.awaited_closer = match self.awaited_closer {
                    Some(closer) => (closer != marker).then_some(closer),
                    None => closer_of(marker),
                };
            }
        }
        shown
    }

    pub fn finish(&mut self) -> String {
        if self.awaited_closer.is_some() { String::new() } else { std::mem::take(&mut self.held) }
    }
}

/// For a whole answer. Unlike the stream, this also copes with a block that the prompt opened.
pub fn remove(text: &str) -> String {
    let answer = BLOCKS
        .into_iter()
        .fold(text, |text, (_, close)| text.rsplit_once(close).map_or(text, |(_, answer)| answer));
    let mut filter = Filter::default();
    filter.push(answer) + &filter.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_vanish_wherever_the_stream_is_split() {
        for (written, shown) in [
            ("<think>Hmm, 1 < 2.</think>Café", "Café"),
            ("a[THINK]x</think>y[/THINK]b<thinking>z</thinking>c", "abc"),
            ("<|channel>thought\nWell.<channel|>Yes", "Yes"),
            ("Yes<think>and never stops </thi", "Yes"),
            ("<<think>x</think>thin [T] <th", "<thin [T] <th"),
        ] {
            for (split, _) in written.char_indices() {
                let mut filter = Filter::default();
                let (head, tail) = written.split_at(split);
                assert_eq!(filter.push(head) + &filter.push(tail) + &filter.finish(), shown);
            }
        }
    }

    #[test]
    fn a_block_opened_by_the_prompt_is_closed_or_removed() {
        assert_eq!(closing_for("assistant\n<think>\n").unwrap(), "\n</think>\n\n");
        assert_eq!(closing_for("assistant\n<think>\n\n</think>\n\n"), None);
        assert_eq!(remove("They want a joke.</think>No."), "No.");
    }
}
