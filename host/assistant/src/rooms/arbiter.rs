//! When several rooms hear one command, the one that heard it loudest answers. Different commands
//! are all obeyed.

use std::collections::HashMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use jarvis_types::hearing::{Clarity, Heard};
use jarvis_types::lock;

use crate::wording::words;

/// Commands that end this close together may be the same one.
const TOGETHER: Duration = Duration::from_secs(2);
/// Two rooms hear one voice begin within this, however their sound travels to the host.
const ONSET: Duration = Duration::from_millis(500);
/// The longest that a room waits for others that heard something too.
const GRACE: Duration = Duration::from_millis(400);
const MEMORY: Duration = Duration::from_secs(120);
/// A voice that is this much fainter may have come from the other room.
const FAR_DB: f32 = 6.0;
/// The share of letters that a clear reading from afar has right.
const FAR_LIKENESS: f64 = 0.85;

#[derive(Default)]
pub(super) struct Arbiter {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// By listener.
    prospects: HashMap<usize, Prospect>,
    /// Each with whether it won, once that is settled.
    bids: Vec<(Bid, Option<bool>)>,
}

/// A phrase that may yet turn out to be a command.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    pub began: Instant,
    pub is_for_us: bool,
}

#[derive(Clone, PartialEq)]
pub(super) struct Bid {
    pub listener: usize,
    pub began: Instant,
    pub ended: Instant,
    pub loudness_db: f32,
    pub heard: Heard,
}

impl Arbiter {
    pub fn expect(&self, listener: usize, prospect: Option<Prospect>) {
        let prospects = &mut lock(&self.state).prospects;
        match prospect {
            Some(prospect) => drop(prospects.insert(listener, prospect)),
            None => prospects.remove(&listener).iter().for_each(|_| self.changed.notify_all()),
        }
    }

    /// Whether [`Self::wins`] would wait for another room.
    pub fn is_contested(&self, bid: &Bid) -> bool {
        lock(&self.state).awaits_rival_of(bid)
    }

    /// `meaning` is equal for texts that would do the same in the bidder's room.
    pub fn wins(&self, bid: &Bid, meaning: impl Fn(&str) -> Option<u64>) -> bool {
        let mut state = lock(&self.state);
        state.prospects.remove(&bid.listener);
        state.bids.retain(|(old, _)| old.ended.elapsed() < MEMORY);
        state.bids.push((bid.clone(), None));
        self.changed.notify_all();
        let waited = self.changed.wait_timeout_while(state, GRACE, |it| it.awaits_rival_of(bid));
        let bids = &mut waited.unwrap_or_else(PoisonError::into_inner).0.bids;
        let wins = !bids.iter().any(|(rival, has_won)| {
            has_won.unwrap_or(rival.loudness_db > bid.loudness_db)
                && bid.is_same_as(rival, &meaning)
        });
        bids.iter_mut().filter(|(own, _)| own == bid).for_each(|own| own.1 = Some(wins));
        wins
    }
}

impl State {
    fn awaits_rival_of(&self, bid: &Bid) -> bool {
        let mut others = self.prospects.iter().filter(|(listener, _)| **listener != bid.listener);
        others.any(|(_, rival)| rival.is_for_us || apart(rival.began, bid.began) < ONSET)
    }
}

impl Bid {
    /// Whether both are one voice, heard from two places.
    fn is_same_as(&self, other: &Self, meaning: impl Fn(&str) -> Option<u64>) -> bool {
        if self.listener == other.listener || apart(self.ended, other.ended) >= TOGETHER {
            return false;
        }
        let (near, far) =
            if self.loudness_db >= other.loudness_db { (self, other) } else { (other, self) };
        let (near_words, far_words) = (words(&near.heard.text), words(&far.heard.text));
        if near_words == far_words {
            return true;
        }
        let (near_meaning, far_meaning) = (meaning(&near.heard.text), meaning(&far.heard.text));
        let is_far = near.loudness_db - far.loudness_db >= FAR_DB;
        let is_shaky = far.heard.clarity > Clarity::Clear || far_meaning.is_none();
        let is_garbled =
            (is_far && is_shaky) || near.heard.clarity.max(far.heard.clarity) == Clarity::Doubtful;
        let shared = far_words.iter().filter(|word| near_words.contains(word)).count();
        let shorter = near_words.len().min(far_words.len());
        let likeness = strsim::normalized_levenshtein(&near_words.join(" "), &far_words.join(" "));
        match (near_meaning, far_meaning) {
            (Some(one), Some(other)) if one == other => true,
            _ if is_garbled => shorter <= 2 || shared * 3 >= shorter,
            (Some(_), Some(_)) => is_far && likeness >= FAR_LIKENESS,
            _ => likeness >= FAR_LIKENESS,
        }
    }
}

fn apart(one: Instant, other: Instant) -> Duration {
    one.max(other) - one.min(other)
}

#[cfg(test)]
mod tests {
    use jarvis_types::hearing::Clarity::*;

    use super::*;

    /// Here a command means its last two words.
    fn meaning(text: &str) -> Option<u64> {
        let known = ["reading lamp", "floor lamp", "five minutes", "nine minutes"];
        known.iter().position(|end| text.ends_with(end)).map(|at| at as u64)
    }

    fn bid(listener: usize, loudness_db: f32, text: &str, clarity: Clarity) -> Bid {
        let (now, heard) = (Instant::now(), Heard { text: text.to_owned(), clarity });
        Bid { listener, began: now, ended: now, loudness_db, heard }
    }

    #[test]
    fn the_loudest_wins_and_other_commands_are_no_rivals() {
        let (arbiter, near) = (Arbiter::default(), bid(1, -20.0, "dim the reading lamp", Clear));
        let wins = |bid: Bid| arbiter.wins(&bid, meaning);
        lock(&arbiter.state).bids.push((near.clone(), None));
        assert!(!wins(bid(2, -40.0, "Dim the leading lamp.", Clear)));
        assert!(wins(near.clone()));
        assert!(!wins(bid(3, -10.0, "dim the reading lamp", Clear)), "it came too late");
        assert!(wins(bid(4, -50.0, "tell me a joke", Clear)));
        assert!(wins(Bid { listener: 2, ended: near.ended + TOGETHER, ..near }));
    }

    #[test]
    fn like_commands_are_one_only_if_one_room_heard_badly() {
        for (first, second, fainter_db, clarity, is_same) in [
            ("dim the reading lamp", "dim the floor lamp", 0.0, Clear, false),
            ("dim the reading lamp", "dim the floor lamp", 3.0, Likely, false),
            ("dim the reading lamp", "dim the floor lamp", 20.0, Clear, false),
            ("dim the reading lamp", "dim the floor lamp", 20.0, Likely, true),
            ("dim the reading lamp", "please dim my reading lamp", 0.0, Clear, true),
            ("dim the reading lamp", "in the evening", 0.0, Doubtful, true),
            ("wake me up in five minutes", "wake me up in nine minutes", 0.0, Clear, false),
            ("wake me up in five minutes", "wake me up in nine minutes", 12.0, Clear, true),
            ("how tall is the Eiffel Tower", "how tall is the Eiffel Towel", 0.0, Clear, true),
            ("how tall is the Eiffel Tower", "how old is the moon", 0.0, Clear, false),
        ] {
            let (one, other) =
                (bid(1, -20.0, first, Clear), bid(2, -20.0 - fainter_db, second, clarity));
            assert_eq!(one.is_same_as(&other, meaning), is_same, "{second}, {fainter_db}");
        }
    }

    #[test]
    fn only_a_room_that_may_have_heard_the_same_voice_is_waited_for() {
        let (arbiter, own) = (Arbiter::default(), bid(1, -20.0, "stop", Clear));
        let is_contested = |began, is_for_us| {
            arbiter.expect(2, Some(Prospect { began, is_for_us }));
            arbiter.is_contested(&own)
        };
        assert!(is_contested(own.began, false) && is_contested(own.began + TOGETHER, true));
        assert!(!is_contested(own.began + TOGETHER, false));
    }
}
