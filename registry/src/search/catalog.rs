//! A registry boiled down to one line a package, so that a search reads one file.
//!
//! It is only a cache. Its first line names the commit that it shows, and bringing it up to date
//! reads only the packages that changed since.

use std::collections::BTreeMap;
use std::fs;

use git2::Oid;
use jarvis_types::text::printable;

use super::words::fold;
use crate::git::Mirror;
use crate::index::Index;
use crate::index::records::Mark;
use crate::{Rating, Result, disk};

const HEADER: &str = "jarvis-catalog-2 ";
const BETWEEN_EXAMPLES: &str = "\x1f";

/// What a package is found by.
pub struct Summary<'a> {
    pub name: &'a str,
    pub version: &'a semver::Version,
    pub verified: bool,
    pub rating: Option<Rating>,
    pub description: &'a str,
    pub commands: &'a [String],
    pub examples: &'a [String],
}

impl Summary<'_> {
    pub fn line(&self) -> String {
        let commands = self.commands.iter().map(String::as_str);
        let examples: Vec<_> = self.examples.iter().map(|example| printable(example)).collect();
        let fields = [
            self.name,
            &self.version.to_string(),
            if self.verified { "verified" } else { "" },
            &self.rating.map(|it| format!("{} {}", it.stars, it.reviews)).unwrap_or_default(),
            &fold(commands.chain([self.description])),
            &fold(self.examples.iter().map(String::as_str)),
            &printable(self.description),
            &examples.join(BETWEEN_EXAMPLES),
        ];
        fields.join("\t")
    }
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub name: &'a str,
    pub version: &'a str,
    pub verified: bool,
    rating: &'a str,
    pub described_by: &'a str,
    pub example_words: &'a str,
    pub description: &'a str,
    examples: &'a str,
}

impl<'a> Line<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let mut fields = line.splitn(8, '\t');
        Some(Self {
            name: fields.next()?,
            version: fields.next()?,
            verified: !fields.next()?.is_empty(),
            rating: fields.next()?,
            described_by: fields.next()?,
            example_words: fields.next()?,
            description: fields.next()?,
            examples: fields.next()?,
        })
    }

    pub fn rating(self) -> Option<Rating> {
        let (stars, reviews) = self.rating.split_once(' ')?;
        Some(Rating { stars: stars.parse().ok()?, reviews: reviews.parse().ok()? })
    }

    pub fn examples(self) -> impl Iterator<Item = &'a str> {
        self.examples.split_terminator(BETWEEN_EXAMPLES)
    }
}

/// The catalog of the mirror's accepted commit.
pub fn load(mirror: &Mirror) -> Result<String> {
    let (index, path) = (mirror.index()?, mirror.catalog_path());
    let cached = fs::read_to_string(&path).unwrap_or_default();
    let commit =
        cached.lines().next().and_then(|line| line.strip_prefix(HEADER)?.parse::<Oid>().ok());
    if commit == Some(index.commit) {
        return Ok(cached);
    }
    let earlier = commit.and_then(|commit| Index::at(&mirror.repo, commit).ok());
    let kept = cached.lines().filter(|_| earlier.is_some());
    let mut lines: BTreeMap<&str, String> =
        kept.filter_map(|line| Some((Line::parse(line)?.name, line.to_owned()))).collect();
    let changed = index.names_since(earlier.as_ref())?;
    for name in changed.iter().map(String::as_str) {
        match line_for(&index, name) {
            Some(line) => lines.insert(name, line),
            None => lines.remove(name),
        };
    }
    let mut catalog = format!("{HEADER}{}\n", index.commit);
    catalog.extend(lines.values().flat_map(|line| [line, "\n"]));
    if let Err(error) = disk::replace(&path, catalog.as_bytes()) {
        log::debug!("the catalog will be made again: {error}");
    }
    Ok(catalog)
}

fn line_for(index: &Index, name: &str) -> Option<String> {
    let release = index.offered(name)?;
    let summary = Summary {
        name,
        version: &release.version,
        verified: index.is_marked(&release, Mark::Verified),
        rating: Rating::of(&index.reviews(name)),
        description: &release.description,
        commands: &release.commands,
        examples: &release.examples,
    };
    Some(summary.line())
}
