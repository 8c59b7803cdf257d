//! Finding packages by name, description or example sentence, with no network.

pub(crate) mod catalog;
mod words;

use std::cmp::Reverse;

use catalog::{Line, Summary};
use serde::Serialize;
use words::Term;

use crate::{Package, Pantry, Result};

const NAME_WEIGHT: u32 = 5;
const DESCRIPTION_WEIGHT: u32 = 3;
const EXAMPLE_WEIGHT: u32 = 2;

#[derive(Debug, Clone, Serialize)]
pub struct Hit {
    pub name: String,
    pub version: String,
    pub description: String,
    /// `None` for a package that comes with Jarvis.
    pub registry: Option<String>,
    pub verified: bool,
    pub installed: bool,
    /// Its example sentence that is most like the query.
    pub example: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    terms_found: usize,
    points: u32,
}

impl Pantry {
    /// The best matches among the bundled packages and the registries as last fetched. An empty
    /// query matches everything.
    pub fn search(&self, query: &str, limit: usize) -> Result<Vec<Hit>> {
        let state = self.state()?;
        let mut catalogs = vec![(None, self.bundled_catalog())];
        for (name, subscription) in &state.registries {
            match self.mirror(&subscription.url).and_then(|mirror| catalog::load(&mirror)) {
                Ok(catalog) => catalogs.push((Some(name), catalog)),
                Err(error) => log::warn!("The registry {name} was not searched. {error}"),
            }
        }
        let terms = words::terms(query);
        let mut found = Vec::new();
        for (registry, catalog) in &catalogs {
            let lines = catalog.lines().filter_map(Line::parse);
            found.extend(lines.map(|line| (score(&terms, line), *registry, line)));
        }
        // Near misses are worth showing; a package with one word of a long query is not.
        let best = found.iter().map(|(score, ..)| score.terms_found).max().unwrap_or(0);
        let enough = (best / 2 + 1).min(terms.len());
        found.retain(|(score, ..)| score.terms_found >= enough);
        found.sort_unstable_by_key(|&(score, registry, line)| {
            let is_named = line.name.eq_ignore_ascii_case(query.trim());
            (Reverse((is_named, score, registry.is_none(), line.verified)), line.name, registry)
        });

        let hits = found.into_iter().take(limit).map(|(_, registry, line)| {
            let source = state.packages.get(line.name).map(|record| &record.current.source);
            Hit {
                name: line.name.to_owned(),
                version: line.version.to_owned(),
                description: line.description.to_owned(),
                registry: registry.cloned(),
                verified: line.verified,
                installed: source
                    .is_some_and(|source| source.is_shelf(registry.map(String::as_str))),
                example: nearest_example(&terms, line).map(str::to_owned),
            }
        });
        Ok(hits.collect())
    }

    fn bundled_catalog(&self) -> String {
        let packages = self.bundle.packages.iter();
        let lines =
            packages.filter_map(|(_, files)| Package::from_files(files).ok()).map(|package| {
                let summary = Summary {
                    name: package.name(),
                    version: package.version(),
                    verified: false,
                    description: &package.manifest().package.description,
                    commands: &package.command_names(),
                    examples: &package.examples(),
                };
                summary.line() + "\n"
            });
        lines.collect()
    }
}

fn best_quality(term: &Term, words: &str) -> u32 {
    words.split_ascii_whitespace().map(|word| term.quality(word)).max().unwrap_or(0)
}

fn score(terms: &[Term], line: Line) -> Score {
    let mut score = Score::default();
    for term in terms {
        let points = NAME_WEIGHT * term.quality_in_name(line.name)
            + DESCRIPTION_WEIGHT * best_quality(term, line.described_by)
            + EXAMPLE_WEIGHT * best_quality(term, line.example_words);
        score.terms_found += usize::from(points > 0);
        score.points += points;
    }
    score
}

fn nearest_example<'a>(terms: &[Term], line: Line<'a>) -> Option<&'a str> {
    line.examples().min_by_key(|example| {
        let words = words::fold([*example]);
        Reverse(terms.iter().map(|term| best_quality(term, &words)).sum::<u32>())
    })
}
