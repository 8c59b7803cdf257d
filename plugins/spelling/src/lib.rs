//! Spells a word out, as speech recognition wrote it.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message, wording};

export!(commands: [SaySpelling]);

const MOST_LETTERS: usize = 60;

/// Spell a word, letter by letter.
#[derive(Arguments)]
struct SaySpelling {
    /// The word.
    #[argument(ask_message = "which-word")]
    word: String,
}

impl Command for SaySpelling {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let word = self.word.trim_matches(|c: char| !c.is_alphanumeric());
        if !(1..=MOST_LETTERS).contains(&word.chars().count()) {
            return Err(Error::ask("word", message!("bad-length", most = MOST_LETTERS)));
        }
        let letter = |c: char| match c {
            ' ' => message!("space"),
            '-' => message!("hyphen"),
            '\'' | '’' => message!("apostrophe"),
            _ => c.to_uppercase().collect(),
        };
        let letters = wording::series(word.chars().map(letter));
        Ok(Response::done(message!("spelled", word = wording::capitalized(word), letters)))
    }
}

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn commands_json_is_current() {
        jarvis_sdk::assert_commands_json!();
    }

    #[test]
    fn letters_and_marks_are_read_out() {
        let spell = |word: &str| FakeHost::new().reply::<SaySpelling>(json!({"word": word}));
        assert_eq!(spell("\"x-ray\""), "X-ray is spelled X, hyphen, R, A, Y.");
        assert!(spell(&"a".repeat(61)).contains("60"));
    }
}
