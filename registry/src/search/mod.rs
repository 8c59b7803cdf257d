//! Finding packages by name, description or example sentence, with no network.

pub(crate) mod catalog;
mod words;

use std::cmp::Reverse;

use catalog::{Line, Summary};
use serde::Serialize;
use words::{Query, fold};

use crate::{Package, Pantry, Rating, Result};

const NAME_WEIGHT: u32 = 5;
const DESCRIPTION_WEIGHT: u32 = 3;
const EXAMPLE_WEIGHT: u32 = 2;

#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Hit {
    pub name: String,
    pub version: String,
    pub description: String,
    /// `None` for a package that comes with Jarvis.
    pub registry: Option<String>,
    pub verified: bool,
    pub rating: Option<Rating>,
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
    pub fn search(&self, words: &str, limit: usize) -> Result<Vec<Hit>> {
        let state = self.state()?;
        let mut catalogs = vec![(None, self.bundled_catalog())];
        for (name, subscription) in &state.registries {
            match self.mirror(&subscription.url).and_then(|mirror| catalog::load(&mirror)) {
                Ok(catalog) => catalogs.push((Some(name), catalog)),
                Err(error) => log::warn!("The registry {name} was not searched. {error}"),
            }
        }
        let folded = fold([words]);
        let query = Query::new(&folded);
        let mut found = Vec::new();
        for (registry, catalog) in &catalogs {
            let lines = catalog.lines().filter_map(Line::parse);
            found.extend(lines.map(|line| (score(&query, line), *registry, line)));
        }
        // Near misses are worth showing; a package with one word of a long query is not.
        let best = found.iter().map(|(score, ..)| score.terms_found).max().unwrap_or(0);
        let enough = (best / 2 + 1).min(query.terms());
        found.retain(|(score, ..)| score.terms_found >= enough);
        found.sort_unstable_by_key(|&(score, registry, line)| {
            let is_named = line.name.eq_ignore_ascii_case(words.trim());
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
                rating: line.rating(),
                installed: source
                    .is_some_and(|source| source.is_shelf(registry.map(String::as_str))),
                example: nearest_example(&query, line).map(str::to_owned),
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
                    rating: None,
                    description: &package.manifest().package.description,
                    commands: &package.command_names(),
                    examples: &package.examples(),
                };
                summary.line() + "\n"
            });
        lines.collect()
    }
}

fn score(query: &Query, line: Line) -> Score {
    if query.terms() == 0 {
        return Score::default();
    }
    let name = query.in_name(line.name);
    let (described, examples) =
        (query.in_words(line.described_by), query.in_words(line.example_words));
    let points = (0..query.terms()).map(|term| {
        NAME_WEIGHT * name[term]
            + DESCRIPTION_WEIGHT * described[term]
            + EXAMPLE_WEIGHT * examples[term]
    });
    Score { terms_found: points.clone().filter(|&points| points > 0).count(), points: points.sum() }
}

fn nearest_example<'a>(query: &Query, line: Line<'a>) -> Option<&'a str> {
    let quality = |example| query.in_words(&fold([example])).iter().sum::<u32>();
    line.examples().min_by_key(|&example| Reverse(quality(example)))
}
