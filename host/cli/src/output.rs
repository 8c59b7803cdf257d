//! Results on standard output, everything else on standard error. All of it may hold text that a
//! stranger wrote, so nothing reaches the terminal unescaped.

use std::fmt::Display;
use std::io::{self, Write};

use jarvis_types::text::printable;
use serde::Serialize;

pub fn line(text: impl Display) {
    unescaped(&printable(&text.to_string()));
}

/// One line of JSON.
pub fn json(value: &impl Serialize) {
    let text = serde_json::to_string(value)
        .unwrap_or_else(|error| serde_json::json!({"error": error.to_string()}).to_string());
    // JSON itself escapes only the ASCII controls.
    let escape = |c: char| match printable(c.encode_utf8(&mut [0; 4])).starts_with(c) {
        true => c.to_string(),
        false => format!("\\u{:04x}", u32::from(c)),
    };
    unescaped(&if printable(&text) == text { text } else { text.chars().map(escape).collect() });
}

pub fn note(text: impl Display) {
    writeln!(io::stderr(), "{}", printable(&text.to_string())).ok();
}

/// Later lines are indented, so that none can pass for a message of its own.
pub fn error(message: &str) {
    for (number, text) in message.lines().enumerate() {
        note(format_args!("{}{text}", if number == 0 { "error: " } else { "  " }));
    }
}

/// Prints rows in aligned columns.
pub fn table(rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Display>>) {
    let cell = |text: &dyn Display| printable(&text.to_string()).into_owned();
    let rows: Vec<Vec<String>> =
        rows.into_iter().map(|row| row.into_iter().map(|text| cell(&text)).collect()).collect();
    let columns = rows.iter().map(Vec::len).max().unwrap_or_default();
    let width = |column| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|text: &String| text.chars().count())
            .max()
    };
    let widths: Vec<usize> =
        (0..columns).map(|column| width(column).unwrap_or_default().min(80)).collect();
    for row in &rows {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(text, &width)| format!("{text:width$}")).collect();
        unescaped(cells.join("  ").trim_end());
    }
}

/// Asks a yes-or-no question. `None` if there is no terminal to ask in.
pub fn confirm(question: &str) -> Option<bool> {
    if !crate::input::is_terminal() {
        return None;
    }
    write!(io::stderr(), "{} [y/N] ", printable(question)).ok()?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer).ok()?;
    Some(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}

/// "1 turn", "2 turns".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A line of the result that holds nothing of a stranger's, or has been made printable.
pub fn unescaped(text: &str) {
    match writeln!(io::stdout(), "{text}") {
        Ok(()) => {}
        // The reader has all it wants, as with `| head`.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => exit(0),
        Err(cause) => {
            error(&format!("Cannot write the result: {cause}."));
            exit(1);
        }
    }
}

/// Ends the process without C++'s destructors, which would pull ggml from under a thread that is
/// still listening or loading a model.
pub fn exit(status: i32) -> ! {
    io::stdout().flush().ok();
    // SAFETY: it takes no pointers, and does not return.
    unsafe { libc::_exit(status) }
}
