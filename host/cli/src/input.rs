//! Reading standard input, whether a person or a program is on the other end.

use std::io::{self, BufRead, IsTerminal, Read};

use jarvis_types::text;

use crate::failure::{Exit, Failure};

const MAX_BYTES: usize = 64 << 10;

pub fn is_terminal() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// A value that must not be shown: typed unseen, or all of standard input.
pub fn secret(prompt: &str) -> Result<String, Failure> {
    if is_terminal() {
        return Ok(rpassword::prompt_password(format!("{}: ", text::printable(prompt)))?);
    }
    let mut bytes = Vec::new();
    if io::stdin().take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)? > MAX_BYTES {
        return Err(Failure::usage(format!(
            "The value is over the limit of {} KB.",
            MAX_BYTES >> 10
        )));
    }
    let value = text::decode(&bytes)
        .map_err(|error| Failure::usage(format!("Standard input: {error}.")))?;
    Ok(value.trim_end_matches('\n').to_owned())
}

/// In a terminal, a new passphrase is typed twice.
pub fn passphrase(of: &str, is_new: bool) -> Result<String, Failure> {
    let passphrase =
        secret(&format!("{} for {of}", if is_new { "New passphrase" } else { "Passphrase" }))?;
    if passphrase.is_empty() {
        return Err(Failure::usage(format!("Give a passphrase for {of}, on standard input.")));
    }
    if is_new && is_terminal() && secret("Once more")? != passphrase {
        return Err(Failure::new(Exit::Failed, "The two passphrases differ. Nothing was changed."));
    }
    Ok(passphrase)
}

/// Each line as soon as it is complete, in UTF-8 or UTF-16. A bad line spoils only itself.
pub struct Lines<R> {
    reader: R,
    /// A line feed in the stream's encoding, known once the stream has begun.
    line_feed: Option<&'static [u8]>,
    after_return: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, line_feed: None, after_return: false }
    }

    fn line_feed(&mut self) -> Option<&'static [u8]> {
        if self.line_feed.is_none() {
            self.line_feed = Some(match self.reader.fill_buf().ok()? {
                [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => b"\n\0",
                [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => b"\0\n",
                _ => b"\n",
            });
        }
        self.line_feed
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<String, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let line_feed = self.line_feed()?;
        let (mark, carriage_return): (&[u8], &[u8]) = match line_feed {
            b"\n\0" => (b"\xFF\xFE", b"\r\0"),
            b"\0\n" => (b"\xFE\xFF", b"\0\r"),
            _ => (b"\xEF\xBB\xBF", b"\r"),
        };
        let mut line = mark.to_vec();
        let unit = &mut [0; 2][..line_feed.len()];
        loop {
            if self.reader.read_exact(unit).is_err() {
                if line == mark {
                    return None;
                }
                break;
            }
            let completes_return =
                std::mem::replace(&mut self.after_return, unit == carriage_return);
            if unit == line_feed && completes_return {
                continue;
            }
            if unit == line_feed || unit == carriage_return {
                break;
            }
            if line.len() <= MAX_BYTES {
                line.extend_from_slice(unit);
            }
        }
        if line.len() > MAX_BYTES {
            return Some(Err(format!("The line is over the limit of {} KB.", MAX_BYTES >> 10)));
        }
        Some(
            text::decode(&line)
                .map_err(|error| format!("The line cannot be read: {}.", error.cause)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_read_alike_however_they_were_saved() {
        for ending in ["\n", "\r\n", "\r"] {
            let saved = format!("\u{FEFF}one{ending}{ending}Ċafé");
            let little = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.clone().into_bytes(), little, big] {
                let lines: Result<Vec<_>, _> = Lines::new(&bytes[..]).collect();
                assert_eq!(lines.unwrap(), ["one", "", "Ċafé"]);
            }
        }
    }

    #[test]
    fn a_bad_line_spoils_only_itself() {
        let bytes = [&b"caf\xE9\n"[..], &vec![b'x'; MAX_BYTES + 1], b"\nfine\n"].concat();
        let lines: Vec<_> = Lines::new(&bytes[..]).map(Result::ok).collect();
        assert_eq!(lines, [None, None, Some("fine".to_owned())]);
    }
}
