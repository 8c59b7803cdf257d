//! Reading a file one entry at a time, because Fluent's parser recurses without a bound.

use fluent_syntax::{ast, parser};

const MOST_BYTES: usize = 16 << 10;
/// Each level of nesting needs a bracket, so this bounds the parser's depth.
const MOST_BRACKETS: usize = 100;

/// A line's number and what is wrong there.
pub type Flaw = (usize, String);

/// The messages and terms, each with the number of its first line.
pub fn read(text: &str) -> Result<Vec<(usize, ast::Entry<&str>)>, Flaw> {
    let mut entries = Vec::new();
    let mut line = 1;
    for source in sources(text) {
        let at = |offset: usize| line + source.bytes().take(offset).filter(|b| *b == b'\n').count();
        check_source(source).map_err(|cause| (line, cause))?;
        match parser::parse_runtime(source) {
            Ok(parsed) => entries.extend(parsed.body.into_iter().map(|entry| (line, entry))),
            Err((_, errors)) => {
                let last = source.trim_end().len();
                return Err((at(errors[0].pos.start.min(last)), explain(&errors[0].kind)));
            }
        }
        line = at(source.len());
    }
    Ok(entries)
}

/// Cuts the text before each line that begins a message, a term or a comment.
fn sources(text: &str) -> impl Iterator<Item = &str> {
    let begins = |letter: char| letter.is_ascii_alphabetic() || matches!(letter, '-' | '#');
    let lines = text.match_indices('\n').map(|(at, _)| at + 1);
    let ends = lines.filter(move |at| text[*at..].starts_with(begins)).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end]))
}

fn check_source(source: &str) -> Result<(), String> {
    if source.starts_with('#') {
        return Ok(());
    }
    if source.len() > MOST_BYTES {
        return Err(format!("a message may take {} KiB; split this one", MOST_BYTES >> 10));
    }
    if source.matches(['{', '(']).count() > MOST_BRACKETS {
        return Err(format!("a message may open {MOST_BRACKETS} brackets; split this one"));
    }
    // The parser panics on an escape that a letter of several bytes cuts short.
    for (escape, digits) in [("\\u", 4), ("\\U", 6)] {
        for after in source.split(escape).skip(1) {
            let stray = after.chars().take(digits).find(|digit| !digit.is_ascii_hexdigit());
            if stray.is_some_and(|stray| !stray.is_ascii()) {
                return Err(format!("`{escape}` needs {digits} hexadecimal digits"));
            }
        }
    }
    Ok(())
}

fn explain(kind: &parser::ErrorKind) -> String {
    use parser::ErrorKind::*;
    match kind {
        ExpectedToken('=') => "write `id = text`, and indent any further lines".to_owned(),
        ExpectedCharRange { range } if range == "a-zA-Z" => {
            "an id or a name begins with a letter from a to z; write `id = text`".to_owned()
        }
        ExpectedCharRange { range } if range.starts_with('\n') => {
            "put each variant after `->` on a line of its own".to_owned()
        }
        ExpectedToken('}') => "a `{` is not closed; add `}`, and indent what is inside".to_owned(),
        UnbalancedClosingBrace => "this `}` closes nothing; to say one, write `{\"}\"}`".to_owned(),
        ExpectedInlineExpression => "a `{` needs a value after it, as in `{ $name }`".to_owned(),
        MissingDefaultVariant => "mark one variant as the default, as in `*[other]`".to_owned(),
        ExpectedMessageField { entry_id } | ExpectedTermField { entry_id } => {
            format!("`{entry_id}` has no text; for an empty one, write `{{\"\"}}`")
        }
        other => {
            let cause = other.to_string();
            cause[..1].to_lowercase() + &cause[1..]
        }
    }
}
