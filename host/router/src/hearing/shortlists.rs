//! Of each list of values, the names that are worth listening for in one piece of sound.

use std::cell::OnceCell;
use std::sync::Arc;

use super::names::Listed;
use crate::ValueList;
use crate::clause::Clause;
use crate::tuning::MOST_HEARD_NAMES;

/// A sound is read a few times at most: whole and in part, by two models.
const MOST_READINGS: usize = 4;

type Shortlist = Vec<(Vec<String>, Listed)>;

/// Those of earlier readings stay, since the grammar's threads point into them.
#[derive(Default)]
pub struct Shortlists([OnceCell<Shortlist>; MOST_READINGS]);

impl Shortlists {
    pub fn draw_up(&self, lists: &[Arc<ValueList>], reading: &Clause) {
        let of_list = |list: &Arc<ValueList>| {
            let names = list.index().resembling(&reading.tokens, MOST_HEARD_NAMES).into_iter();
            let names: Vec<String> = names.map(str::to_owned).collect();
            let listed = Listed::new(reading.language, &names.iter().collect::<Vec<_>>());
            (names, listed)
        };
        if let Some(unused) = self.0.iter().find(|it| it.get().is_none()) {
            unused.get_or_init(|| lists.iter().map(of_list).collect());
        }
    }

    /// In the order of the lists.
    pub fn latest(&self) -> &[(Vec<String>, Listed)] {
        self.0.iter().rev().find_map(OnceCell::get).map_or(&[], Vec::as_slice)
    }
}
