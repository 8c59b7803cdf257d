//! From what a model writes to what is said: whole characters, no thinking, no endless loops.

use std::ops::ControlFlow;

use crate::{Error, Reply, Stop, Usage, thinking};

/// A loop is at least this many bytes that are one passage said at least `LOOP_REPEATS` times.
const LOOP_BYTES: usize = 120;
const LOOP_REPEATS: usize = 3;
const LONGEST_LOOPING_PASSAGE: usize = 400;

pub struct Output<'a> {
    on_text: &'a mut dyn FnMut(&str),
    unfinished_character: Vec<u8>,
    filter: thinking::Filter,
    /// Held until more text follows, so that a reply never ends in it.
    whitespace: String,
    text: String,
}

impl<'a> Output<'a> {
    pub fn new(on_text: &'a mut dyn FnMut(&str)) -> Self {
        Self {
            on_text,
            unfinished_character: Vec::new(),
            filter: thinking::Filter::default(),
            whitespace: String::new(),
            text: String::new(),
        }
    }

    /// Breaks when the model should be stopped.
    pub fn push(&mut self, bytes: &[u8]) -> ControlFlow<Stop> {
        let bytes = [&self.unfinished_character, bytes].concat();
        let mut piece = String::new();
        self.unfinished_character.clear();
        for chunk in bytes.utf8_chunks() {
            piece.push_str(chunk.valid());
            // Only the last can still be completed; earlier ones are dropped.
            self.unfinished_character = chunk.invalid().to_vec();
        }
        let shown = self.filter.push(&piece);
        self.say(&shown);
        if ends_in_a_loop(self.text.as_bytes()) {
            return ControlFlow::Break(Stop::Repetition);
        }
        ControlFlow::Continue(())
    }

    /// Fails if reasoning left no room for a word. `has_reasoned` tells of any outside the text.
    pub fn check_begun(&self, stop: Stop, has_reasoned: bool) -> Result<(), Error> {
        let is_cut_off = stop == Stop::Length && self.text.is_empty();
        if is_cut_off && (has_reasoned || self.filter.has_met_marker) {
            return Err(Error::StillReasoning);
        }
        Ok(())
    }

    pub fn finish(mut self, stop: Stop, usage: Usage) -> Reply {
        let rest = self.filter.finish();
        self.say(&rest);
        Reply { text: self.text, stop, usage }
    }

    fn say(&mut self, piece: &str) {
        let piece = if self.text.is_empty() { piece.trim_start() } else { piece };
        let (words, whitespace) = piece.split_at(piece.trim_end().len());
        if !words.is_empty() {
            let said = std::mem::take(&mut self.whitespace) + words;
            self.text.push_str(&said);
            (self.on_text)(&said);
        }
        self.whitespace.push_str(whitespace);
    }
}

fn ends_in_a_loop(text: &[u8]) -> bool {
    (1..=LONGEST_LOOPING_PASSAGE).any(|period| {
        let span = LOOP_BYTES.max(period * LOOP_REPEATS);
        text.len().checked_sub(span).is_some_and(|start| {
            let tail = &text[start..];
            tail[period..] == tail[..span - period]
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn byte_by_byte(written: &[u8]) -> (Reply, String) {
        let mut heard = String::new();
        let mut on_text = |piece: &str| heard.push_str(piece);
        let mut output = Output::new(&mut on_text);
        let flow = written.iter().try_for_each(|byte| output.push(&[*byte]));
        (output.finish(flow.break_value().unwrap_or(Stop::Finished), Usage::default()), heard)
    }

    #[test]
    fn pieces_are_whole_characters_and_add_up_to_the_reply() {
        let written = ["<think>é</think>\n\n21 °C".as_bytes(), b"\xFF", " 🌧\n".as_bytes(), b"\xE2"];
        let (reply, heard) = byte_by_byte(&written.concat());
        assert_eq!((reply.text.as_str(), heard.as_str()), ("21 °C 🌧", "21 °C 🌧"));
    }

    #[test]
    fn a_loop_is_stopped_and_a_refrain_is_not() {
        for passage in ["no ", "I am glad that you asked me that very good question today. "] {
            let (reply, _) = byte_by_byte(passage.repeat(100).as_bytes());
            assert_eq!(reply.stop, Stop::Repetition);
            assert!(reply.text.len() < 200);
        }
        let song: String = (1..20).map(|n| format!("{n} green bottles on the wall. ")).collect();
        assert_eq!(byte_by_byte(song.as_bytes()).0.stop, Stop::Finished);
    }
}
