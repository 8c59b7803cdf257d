//! What people say of a package: one signed record for each key.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::RangeInclusive;

use jiff::civil::Date;
use semver::Version;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Index;
use super::records::Keyed;
use crate::disk::Stored;
use crate::keys::{Claim, Statement};
use crate::{Error, PublicKey, Result};

const STARS: RangeInclusive<u8> = 1..=5;
const MAX_TEXT_CHARS: usize = 2_000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Review {
    #[schemars(with = "String")]
    pub key: PublicKey,
    /// The version that it is about.
    #[schemars(with = "String")]
    pub version: Version,
    #[schemars(with = "String")]
    pub date: Date,
    pub stars: u8,
    pub text: String,
}

/// `KEY.review`. A withdrawal is a record too, so that it is signed.
#[derive(Serialize, Deserialize)]
pub struct SignedReview {
    pub format: u32,
    /// It rises with each change, so that an earlier record cannot be passed off as a later.
    pub revision: u32,
    pub review: Option<Review>,
    pub signature: String,
}

impl Stored for SignedReview {
    fn format(&self) -> u32 {
        self.format
    }
}

impl SignedReview {
    pub fn statement(&self, owner: PublicKey, name: &str) -> Statement {
        let said =
            self.review.as_ref().map(|it| (it.key, &it.version, it.date, it.stars, &it.text));
        Statement::new(Claim::Reviewed, &[&owner, &name, &self.revision, &json!(said)])
    }
}

/// What is wrong with a review's stars or text, as a clause.
pub fn check_opinion(stars: u8, text: &str) -> Result<(), String> {
    let length = text.chars().count();
    if !STARS.contains(&stars) {
        Err(format!("it has {stars} stars; give {} to {}", STARS.start(), STARS.end()))
    } else if length > MAX_TEXT_CHARS {
        Err(format!("it has {length} characters, and the limit is {MAX_TEXT_CHARS}; shorten it"))
    } else {
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Rating {
    /// The mean, to one decimal place.
    pub stars: f64,
    pub reviews: usize,
}

impl Rating {
    pub(crate) fn of(reviews: &[Review]) -> Option<Self> {
        let sum: f64 = reviews.iter().map(|review| f64::from(review.stars)).sum();
        let stars = (sum * 10.0 / reviews.len() as f64).round() / 10.0;
        (!reviews.is_empty()).then_some(Self { stars, reviews: reviews.len() })
    }
}

impl fmt::Display for Rating {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plural = if self.reviews == 1 { "" } else { "s" };
        write!(f, "{:.1} of 5 from {} review{plural}", self.stars, self.reviews)
    }
}

impl Index<'_> {
    /// The record of one key, if it has one. It is an error if that is not sound.
    pub fn signed_review(&self, name: &str, key: PublicKey) -> Result<Option<SignedReview>> {
        let path = Keyed::Review.path(name, key);
        let Some(signed) = self.record::<SignedReview>(&path)? else { return Ok(None) };
        if !signed.statement(self.owner, name).is_signed(key, &signed.signature)
            || signed.review.as_ref().is_some_and(|review| review.key != key)
        {
            return Err(Error::file(path, "this lacks the right signature"));
        }
        if let Some(Review { stars, text, .. }) = &signed.review {
            check_opinion(*stars, text).map_err(|cause| Error::file(path, cause))?;
        }
        Ok(Some(signed))
    }

    /// Those that count, newest first.
    pub fn reviews(&self, name: &str) -> Vec<Review> {
        let keys = self.keys(name, Keyed::Review);
        let mut reviews: Vec<_> =
            keys.filter_map(|key| self.signed_review(name, key).ok()??.review).collect();
        if !reviews.is_empty() {
            let publishers = self.publishers(name);
            reviews.retain(|review| !publishers.contains(&review.key));
        }
        reviews.sort_by_key(|review| Reverse(review.date));
        reviews
    }

    /// Every key that has had the name.
    pub fn publishers(&self, name: &str) -> BTreeSet<PublicKey> {
        let handovers = self.handovers(name);
        let mut keys: BTreeSet<_> = self.releases(name).map(|release| release.publisher).collect();
        let heirs = keys.iter().flat_map(|&key| handovers.after(key)).map(|it| it.to);
        keys.extend(heirs.collect::<Vec<_>>());
        keys
    }
}
