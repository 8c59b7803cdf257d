//! Undoes what phones, word processors and web pages do to TOML and JSON. It is tried only on text
//! that doesn't parse, and changes nothing inside a string.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Toml,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Padding {
    /// Every byte keeps its offset.
    Spaces,
    /// Only lines keep their numbers.
    None,
}

const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];
const SINGLE_QUOTES: [char; 4] = ['\'', '‘', '’', '‚'];
const FENCE: &str = "```";

/// White space, and the invisible marks that come along with copied text.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{FEFF}')
}

pub(super) fn mend(text: &str, syntax: Syntax, padding: Padding) -> String {
    let mut mender = Mender { rest: text, mended: String::new(), padding, comma: None };
    while let Some(next) = mender.rest.chars().next() {
        match syntax {
            _ if mender.rest.starts_with(FENCE) => mender.skip(mender.length_to("\n")),
            _ if !next.is_ascii() && is_blank(next) => mender.replace(next, " "),
            Syntax::Toml => mender.toml_token(next),
            Syntax::Json => mender.json_token(next),
        }
    }
    mender.mended
}

struct Mender<'a> {
    rest: &'a str,
    mended: String,
    padding: Padding,
    /// Where the last token is in `mended`, if it is a comma.
    comma: Option<usize>,
}

impl Mender<'_> {
    fn toml_token(&mut self, next: char) {
        let is_word = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        let long = [r#"""""#, "'''"].into_iter().find(|quotes| self.rest.starts_with(quotes));
        if let Some(quotes) = long {
            self.keep(quotes.len());
            let end =
                unescaped(self.rest, next == '"').find(|&at| self.rest[at..].starts_with(quotes));
            self.keep(end.unwrap_or(self.rest.len()));
            self.keep(self.rest.len() - self.rest.trim_start_matches(next).len());
        } else if DOUBLE_QUOTES.contains(&next) {
            self.string(next, &DOUBLE_QUOTES);
        } else if SINGLE_QUOTES.contains(&next) {
            self.string(next, &SINGLE_QUOTES);
        } else if next == '#' {
            self.keep(self.length_to("\n"));
        } else if is_word(next) {
            let start = self.mended.len();
            self.keep(self.rest.find(|c| !is_word(c)).unwrap_or(self.rest.len()));
            let word = &mut self.mended[start..];
            if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
                word.make_ascii_lowercase();
            }
        } else {
            self.keep(next.len_utf8());
        }
    }

    fn json_token(&mut self, next: char) {
        if self.rest.starts_with("//") {
            return self.skip(self.length_to("\n"));
        }
        if self.rest.starts_with("/*") {
            return self.skip((self.length_to("*/") + 2).min(self.rest.len()));
        }
        if !next.is_ascii_whitespace() {
            let earlier =
                std::mem::replace(&mut self.comma, (next == ',').then_some(self.mended.len()));
            if let (Some(comma), ']' | '}') = (earlier, next) {
                self.mended.replace_range(comma..=comma, " ");
            }
        }
        match DOUBLE_QUOTES.contains(&next) {
            true => self.string(next, &DOUBLE_QUOTES),
            false => self.keep(next.len_utf8()),
        }
    }

    /// A string ends at its plain quote, unless that is plainly not its end and a curly one is.
    fn string(&mut self, opening: char, quotes: &[char]) {
        let (plain, inside) = (quotes[0], &self.rest[opening.len_utf8()..]);
        let places = unescaped(inside, plain == '"').map(|at| (at, inside[at..].chars().next()));
        let mut candidates = places
            .map_while(|(at, c)| Some((at, c.filter(|&c| c != '\n')?)))
            .filter(|(_, c)| quotes.contains(c));
        let is_last = |&(at, c): &(usize, char)| {
            let mut after = inside[at + c.len_utf8()..].chars();
            after.find(|&c| c == '\n' || !is_blank(c)).is_none_or(|c| "\n,]}#=:./".contains(c))
        };
        let mut curly = None;
        let straight = candidates.find(|candidate| {
            curly = curly.or(Some(*candidate).filter(is_last));
            candidate.1 == plain || (opening != plain && curly.is_some())
        });
        let Some((length, closing)) = straight.filter(is_last).or(curly).or(straight) else {
            return self.keep(self.length_to("\n"));
        };
        self.pad(opening.len_utf8() - 1);
        self.mended.push(plain);
        self.rest = inside;
        self.keep(length);
        self.replace(closing, plain.encode_utf8(&mut [0; 4]));
    }

    fn length_to(&self, end: &str) -> usize {
        self.rest.find(end).unwrap_or(self.rest.len())
    }

    fn keep(&mut self, length: usize) {
        let (kept, rest) = self.rest.split_at(length);
        self.mended.push_str(kept);
        self.rest = rest;
    }

    fn skip(&mut self, length: usize) {
        let (skipped, rest) = self.rest.split_at(length);
        for byte in skipped.bytes() {
            if byte == b'\n' { self.mended.push('\n') } else { self.pad(1) }
        }
        self.rest = rest;
    }

    fn replace(&mut self, next: char, plain: &str) {
        self.mended.push_str(plain);
        self.pad(next.len_utf8() - plain.len());
        self.rest = &self.rest[next.len_utf8()..];
    }

    fn pad(&mut self, length: usize) {
        if self.padding == Padding::Spaces {
            self.mended.extend(std::iter::repeat_n(' ', length));
        }
    }
}

/// The offsets of the characters that no backslash escapes.
fn unescaped(text: &str, has_escapes: bool) -> impl Iterator<Item = usize> {
    let mut is_escaped = false;
    text.char_indices().filter_map(move |(at, c)| {
        let was_escaped = is_escaped;
        is_escaped = has_escapes && c == '\\' && !was_escaped;
        (!was_escaped).then_some(at)
    })
}
