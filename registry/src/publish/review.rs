//! Writing, replacing and withdrawing one's review of a package.

use super::commit::Draft;
use super::{Registry, no_such, today};
use crate::disk::{FORMAT, Stored};
use crate::git::Progress;
use crate::index::Index;
use crate::index::records::Keyed;
use crate::index::reviews::{SignedReview, check_opinion};
use crate::{Error, Result, Review, SigningKey};

impl Registry {
    /// Reviews the version that this home has from here, or else the one on offer.
    pub fn review(
        &self,
        name: &str,
        (stars, text): (u8, &str),
        key: &SigningKey,
        report: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let text = text.trim().replace("\r\n", "\n");
        check_opinion(stars, &text)
            .map_err(|cause| Error::Invalid(format!("The review was refused: {cause}.")))?;
        let installed = self.pantry.state()?.packages.remove(name).map(|it| it.current.digest);
        self.edit(report, |index| {
            let used = index.releases(name).find(|it| Some(&it.digest) == installed.as_ref());
            let version =
                used.or_else(|| index.offered(name)).ok_or_else(|| no_such(name))?.version;
            let publishers = index.publishers(name);
            if key.all().any(|key| publishers.contains(&key.public())) {
                return Err(Error::Untrusted(format!(
                    "You publish {name}, so your review would not count. Say it in its README."
                )));
            }
            let key = reviewer(index, name, key);
            let review =
                Review { key: key.public(), version, date: today(), stars, text: text.clone() };
            draft(index, name, Some(review), key)
        })?;
        self.catch_up();
        Ok(())
    }

    pub fn withdraw_review(
        &self,
        name: &str,
        key: &SigningKey,
        report: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        if !self.edit(report, |index| draft(index, name, None, reviewer(index, name, key)))? {
            return Err(Error::NotFound(format!(
                "This registry has no review of {name} by {}. If you signed it with another key, \
                 name that with `--key`.",
                key.public()
            )));
        }
        self.catch_up();
        Ok(())
    }
}

/// A review stays with the key that first signed it, so that a rotation makes no second one.
fn reviewer<'a>(index: &Index, name: &str, key: &'a SigningKey) -> &'a SigningKey {
    key.fitting(|key| index.has(&Keyed::Review.path(name, key)))
}

fn draft(
    index: &Index,
    name: &str,
    review: Option<Review>,
    key: &SigningKey,
) -> Result<Option<Draft>> {
    let earlier = index.signed_review(name, key.public()).ok().flatten();
    if earlier.as_ref().and_then(|earlier| earlier.review.as_ref()) == review.as_ref() {
        return Ok(None);
    }
    let verb = if review.is_some() { "Review" } else { "Withdraw a review of" };
    let revision = earlier.map_or(1, |earlier| earlier.revision.saturating_add(1));
    let mut signed = SignedReview { format: FORMAT, revision, review, signature: String::new() };
    signed.signature = key.sign(&signed.statement(index.owner, name));
    let files = vec![(Keyed::Review.path(name, key.public()), Some(signed.to_json()?))];
    Ok(Some(Draft { message: format!("{verb} {name}\n"), files }))
}
