//! Reading standard input, whether a person or a program is on the other end.

use std::io::{self, BufRead, IsTerminal, Read};
use std::mem;

use jarvis_types::text::{self, Encoding};

use crate::failure::{Exit, Failure};

const MAX_BYTES: usize = 64 << 10;
const MAX_NAME_CHARS: usize = 100;

pub fn is_terminal() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// Parses the name of a device, a room or a floor.
pub fn name(text: &str) -> Result<String, String> {
    let name = text.trim_matches(text::is_blank);
    let is_name = name.contains(char::is_alphanumeric) && name.chars().count() <= MAX_NAME_CHARS;
    is_name
        .then(|| name.to_owned())
        .ok_or(format!("a name needs a letter or digit, and at most {MAX_NAME_CHARS} characters"))
}

/// A value that must not be shown: typed unseen, or all of standard input.
pub fn secret(prompt: &str) -> Result<String, Failure> {
    if is_terminal() {
        return Ok(rpassword::prompt_password(format!("{}: ", text::printable(prompt)))?);
    }
    let mut bytes = Vec::new();
    if io::stdin().take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)? > MAX_BYTES {
        let limit = text::size(MAX_BYTES);
        return Err(Failure::usage(format!("The value is over the limit of {limit}.")));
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
    /// Known once the stream has begun.
    encoding: Option<Encoding>,
    after_return: bool,
    /// The rest of a line that was refused has yet to be passed over.
    is_in_long_line: bool,
    has_failed: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            encoding: None,
            after_return: false,
            is_in_long_line: false,
            has_failed: false,
        }
    }

    /// `None` at the end of the stream.
    fn read(&mut self) -> io::Result<Option<Result<String, String>>> {
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => *self.encoding.insert(Encoding::of(self.reader.fill_buf()?)),
        };
        let (line_feed, carriage_return): (&[u8], &[u8]) = match encoding {
            Encoding::Utf8 => (b"\n", b"\r"),
            Encoding::Utf16Little => (b"\n\0", b"\r\0"),
            Encoding::Utf16Big => (b"\0\n", b"\0\r"),
        };
        let (mut line, unit) = (Vec::new(), &mut [0; 2][..line_feed.len()]);
        loop {
            match self.reader.read_exact(unit) {
                Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => return Err(error),
                Err(_) if line.is_empty() => return Ok(None),
                Err(_) => break,
                Ok(()) => {}
            }
            let follows_return = mem::replace(&mut self.after_return, unit == carriage_return);
            if unit == line_feed || unit == carriage_return {
                if (follows_return && unit == line_feed) || mem::take(&mut self.is_in_long_line) {
                    continue;
                }
                break;
            }
            if !self.is_in_long_line {
                line.extend_from_slice(unit);
            }
            if line.len() > MAX_BYTES {
                self.is_in_long_line = true;
                let limit = text::size(MAX_BYTES);
                return Ok(Some(Err(format!("The line is over the limit of {limit}."))));
            }
        }
        let line = encoding.decode(&line);
        Ok(Some(line.map_err(|error| format!("The line cannot be read: {}.", error.cause))))
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<String, String>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        self.read().unwrap_or_else(|error| {
            self.has_failed = true;
            Some(Err(format!("Standard input cannot be read: {error}.")))
        })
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

    #[test]
    fn an_endless_line_is_refused() {
        let line = Lines::new(io::BufReader::new(io::repeat(b'x'))).next();
        assert_eq!(line, Some(Err("The line is over the limit of 64 KiB.".to_owned())));
    }
}
