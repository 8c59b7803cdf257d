//! Release notes, read from a `CHANGELOG.md` as people write them.

use std::ops::Range;
use std::path::Path;

use jarvis_types::text::{self, TextError, printable};
use pulldown_cmark::{Event, Parser, Tag};
use semver::Version;
use serde::{Deserialize, Serialize};

use crate::package::folder;
use crate::{Error, Result};

const FILE: &str = "CHANGELOG.md";
const MAX_FILE_BYTES: u64 = 1 << 20;

/// The level of a line such as `**1.2.0**`, which is below that of every real heading.
const PLAIN_LINE: usize = 7;

/// What changed in one version.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct ReleaseNote {
    #[schemars(with = "String")]
    pub version: Version,
    /// The rest of its heading, which is usually a date.
    pub subtitle: String,
    /// Markdown.
    pub text: String,
}

/// The notes in a package's folder, newest first. `None` if it has no changelog.
pub fn read_changelog(folder: &Path) -> Result<Option<Vec<ReleaseNote>>> {
    let Some((path, bytes)) = folder::read_beside(folder, FILE, MAX_FILE_BYTES)? else {
        return Ok(None);
    };
    parse_changelog(&bytes).map(Some).map_err(Error::within(path))
}

pub fn parse_changelog(bytes: &[u8]) -> Result<Vec<ReleaseNote>, TextError> {
    let source = text::decode(bytes)?;
    let mut sections: Vec<(Version, String, Range<usize>)> = Vec::new();
    // The level of the last section's heading, until that section ends.
    let mut open = None;
    for Block { level, line, line_end, span } in blocks(&source) {
        let is_inner = level == PLAIN_LINE || open.is_some_and(|open| level > open);
        let is_prose = level == PLAIN_LINE && open.is_some_and(|open| open < PLAIN_LINE);
        // Within a section, "Upgrading from 1.0" is a heading like any other.
        let title = Title::of(&line).filter(|title| !is_prose && (title.leads || !is_inner));
        if let Some(Title { version, rest, .. }) = title {
            let start = if level == PLAIN_LINE { line_end } else { span.end };
            sections.push((version, rest, start..span.end));
            open = Some(level);
        } else if open.is_some_and(|open| level < open && open < PLAIN_LINE)
            || (!is_inner && line.to_lowercase().contains("unreleased"))
        {
            open = None;
        } else if let Some((.., body)) = sections.last_mut().filter(|_| open.is_some()) {
            body.end = span.end;
        }
    }
    let notes = sections.into_iter().map(|(version, rest, body)| {
        let lines = source.get(body).unwrap_or_default().lines();
        let lines: Vec<_> = lines
            .map(|line| printable(&line.trim_end().replace('\t', "    ")).into_owned())
            .collect();
        let (subtitle, text) = (printable(&rest).into_owned(), lines.join("\n").trim().to_owned());
        ReleaseNote { version, subtitle, text }
    });
    let mut notes: Vec<_> = notes.filter(|note| !note.text.is_empty()).collect();
    notes.sort_by(|a, b| b.version.cmp(&a.version));
    notes.dedup_by(|a, b| a.version == b.version);
    Ok(notes)
}

/// A heading, paragraph, list or the like that is not inside another.
struct Block {
    level: usize,
    /// A heading's words or a paragraph's first line, without markup. Empty for the rest.
    line: String,
    line_end: usize,
    span: Range<usize>,
}

/// Rules, comments and the definitions of links are left out.
fn blocks(source: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let (mut depth, mut is_in_line) = (0, false);
    for (event, span) in Parser::new(source).into_offset_iter() {
        match (&event, blocks.last_mut().filter(|_| is_in_line)) {
            (Event::Start(tag), _) if depth == 0 => {
                is_in_line = matches!(tag, Tag::Heading { .. } | Tag::Paragraph);
                let level = match tag {
                    Tag::Heading { level, .. } => *level as usize,
                    _ => PLAIN_LINE,
                };
                if *tag != Tag::HtmlBlock || !source[span.clone()].starts_with("<!--") {
                    blocks.push(Block { level, line: String::new(), line_end: span.end, span });
                }
            }
            (Event::Text(words) | Event::Code(words), Some(block)) => block.line.push_str(words),
            (Event::SoftBreak | Event::HardBreak, Some(block)) => {
                (block.line_end, is_in_line) = (span.end, false);
            }
            _ => {}
        }
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
    }
    blocks
}

/// A line that names a version.
struct Title {
    version: Version,
    rest: String,
    /// No word comes before the version, but for "Version" or "Release".
    leads: bool,
}

impl Title {
    fn of(line: &str) -> Option<Self> {
        let is_gap = |c: char| c.is_whitespace() || "[]()@:".contains(c);
        let words: Vec<_> = line.split(is_gap).filter(|word| !word.is_empty()).collect();
        let versions = words.iter().enumerate().filter_map(|(at, it)| Some((at, version_of(it)?)));
        // 15.10.2026 is a date if anything else could be the version.
        let (at, version) = versions.min_by_key(|(_, it)| it.major.max(it.patch) > 1900)?;
        let is_filler = |word: &&str| {
            ["version", "release"].iter().any(|filler| word.eq_ignore_ascii_case(filler))
        };
        let before: Vec<_> = words[..at].iter().copied().filter(|it| !is_filler(it)).collect();
        let leads = !before.iter().any(|word| word.contains(char::is_alphabetic));
        let rest = if at + 1 < words.len() { &words[at + 1..] } else { &before[..] }.join(" ");
        let rest = rest.trim_matches([' ', '-', '–', '—', '/', '|', ',']).to_owned();
        Some(Self { version, rest, leads })
    }
}

/// Of `1.2.0`, `v1.2` or `V1.2.0-RC.1`.
fn version_of(word: &str) -> Option<Version> {
    let word = word.trim_end_matches([',', '.']).to_lowercase();
    let digits = word.trim_start_matches(['v', '.']).split('+').next()?;
    digits.parse().or_else(|_| format!("{digits}.0").parse()).ok()
}
