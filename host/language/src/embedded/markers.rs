//! Keeping the text of a model's special tokens, such as `<|im_end|>`, from acting as those tokens.
//!
//! Messages get a break inside each such text before they go into the template, and the prompt is
//! tokenised from break to break. The model still reads every character, as ordinary text. Merely
//! turning off llama.cpp's `parse_special` would not do: tokens like `<tool_call>` ignore it.

use std::collections::{BTreeSet, HashSet};

use llama_cpp_2::token::LlamaToken;
use llama_cpp_2::token_type::LlamaTokenAttr;
use llama_cpp_2::vocab::LlamaVocab;

/// A noncharacter, which Unicode keeps for a program's own use.
const BREAK: char = '\u{FDD0}';

pub struct Markers {
    texts: HashSet<String>,
    first_characters: BTreeSet<char>,
    lengths: BTreeSet<usize>,
}

impl Markers {
    pub fn of(vocab: &LlamaVocab) -> Self {
        let special =
            LlamaTokenAttr::Control | LlamaTokenAttr::UserDefined | LlamaTokenAttr::Unknown;
        let texts: HashSet<String> = vocab
            .tokens()
            .filter(|&token| vocab.attr(token).intersects(special))
            .filter_map(|token| vocab.text(token)?.to_str().ok())
            // Some vocabularies list runs of whitespace among their special tokens.
            .filter(|text| !text.trim().is_empty())
            .map(str::to_owned)
            .collect();
        Self {
            first_characters: texts.iter().filter_map(|text| text.chars().next()).collect(),
            lengths: texts.iter().map(String::len).collect(),
            texts,
        }
    }

    pub fn escape(&self, text: &str) -> String {
        let mut escaped = String::with_capacity(text.len());
        for (start, character) in text.char_indices() {
            escaped.push(character);
            let mut candidates = self.lengths.iter().filter_map(|n| text.get(start..start + n));
            if self.first_characters.contains(&character)
                && candidates.any(|candidate| self.texts.contains(candidate))
            {
                escaped.push(BREAK);
            }
        }
        escaped
    }
}

pub fn tokenize(vocab: &LlamaVocab, prompt: &str) -> Vec<LlamaToken> {
    prompt.split(BREAK).flat_map(|piece| vocab.tokenize(piece.as_bytes(), false, true)).collect()
}
