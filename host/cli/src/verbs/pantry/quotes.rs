//! Release notes and reviews as lines. A bar marks each that a stranger wrote, so that none can
//! pass for Jarvis's own.

use jarvis_registry::{ReleaseNote, Review};

pub fn note(ReleaseNote { version, subtitle, text }: &ReleaseNote) -> Vec<String> {
    quoted(format!("{version}  {subtitle}").trim_end(), text)
}

pub fn review(Review { key, version, date, stars, text }: &Review) -> Vec<String> {
    quoted(&format!("{stars} of 5, for {version}, on {date}, by {}", key.short()), text)
}

fn quoted(heading: &str, text: &str) -> Vec<String> {
    let lines = text.lines().map(|line| format!("    | {line}").trim_end().to_owned());
    [format!("  {heading}")].into_iter().chain(lines).collect()
}
