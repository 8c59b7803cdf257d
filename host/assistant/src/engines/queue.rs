//! Whose turn it is at the speech model, which takes every core while it works.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use jarvis_types::lock;

/// However many commands follow one another, no other work is held back for longer.
const LONGEST_HOLD: Duration = Duration::from_millis(1_500);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Urgency {
    File,
    /// Talk that did not begin with the wake word, and is searched for it.
    Talk,
    /// The start of a phrase, which may be the wake word.
    Waking,
    Command,
}

#[derive(Default)]
pub(crate) struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    is_busy: bool,
    waiting: Vec<Waiter>,
    /// By listener: until when the model is kept free for its command.
    reservations: HashMap<usize, Instant>,
    tickets: u64,
}

#[derive(Clone, Copy)]
struct Waiter {
    ticket: u64,
    urgency: Urgency,
    listener: Option<usize>,
    since: Instant,
}

/// The model is its holder's until this is dropped.
pub(crate) struct Slot<'a>(&'a Queue);

impl Queue {
    /// Waits for the work in progress, and for all that is more urgent or came first.
    pub fn enter(&self, urgency: Urgency, listener: Option<usize>) -> Slot<'_> {
        let mut state = lock(&self.state);
        state.tickets += 1;
        let waiter = Waiter { ticket: state.tickets, urgency, listener, since: Instant::now() };
        state.waiting.push(waiter);
        loop {
            let now = Instant::now();
            if !state.is_busy && state.next(now) == Some(waiter.ticket) {
                break;
            }
            let held = state.held_until(&waiter, now).map_or(LONGEST_HOLD, |until| until - now);
            state =
                self.changed.wait_timeout(state, held).unwrap_or_else(PoisonError::into_inner).0;
        }
        state.waiting.retain(|other| other.ticket != waiter.ticket);
        state.is_busy = true;
        Slot(self)
    }

    /// Keeps the model free for a command that is about to be read or answered, since work that
    /// has begun cannot be interrupted. It replaces the listener's earlier reservation.
    pub fn reserve(&self, listener: usize, length: Duration) {
        lock(&self.state).reservations.insert(listener, Instant::now() + length);
        self.changed.notify_all();
    }
}

impl State {
    fn next(&self, now: Instant) -> Option<u64> {
        let free = self.waiting.iter().filter(|waiter| self.held_until(waiter, now).is_none());
        free.max_by_key(|waiter| (waiter.urgency, Reverse(waiter.ticket))).map(|it| it.ticket)
    }

    fn held_until(&self, waiter: &Waiter, now: Instant) -> Option<Instant> {
        let others = self.reservations.iter().filter(|(id, _)| Some(**id) != waiter.listener);
        let until = others.map(|(_, until)| *until).max()?.min(waiter.since + LONGEST_HOLD);
        (waiter.urgency < Urgency::Command && until > now).then_some(until)
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        lock(&self.0.state).is_busy = false;
        self.0.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::Urgency::*;
    use super::*;

    #[test]
    fn commands_come_first_then_waking_and_files_last() {
        let (queue, served) = (&Queue::default(), &Mutex::new(Vec::new()));
        let running = queue.enter(File, None);
        thread::scope(|scope| {
            for (place, urgency) in [File, Talk, Command, Waking, Command].into_iter().enumerate() {
                scope.spawn(move || {
                    let _slot = queue.enter(urgency, None);
                    lock(served).push(place);
                });
                while lock(&queue.state).waiting.len() <= place {
                    thread::yield_now();
                }
            }
            drop(running);
        });
        assert_eq!(*lock(served), [2, 4, 3, 1, 0]);
    }

    #[test]
    fn a_reservation_holds_back_other_rooms_for_a_while_but_no_command() {
        let now = Instant::now();
        let next = |urgency, listener, at| {
            let waiting = vec![Waiter { ticket: 1, urgency, listener: Some(listener), since: now }];
            let reservations = HashMap::from([(7, now + 10 * LONGEST_HOLD)]);
            State { waiting, reservations, ..State::default() }.next(at).is_some()
        };
        assert!(!next(Waking, 8, now) && next(Waking, 8, now + LONGEST_HOLD));
        assert!(next(Waking, 7, now) && next(Command, 8, now));
    }
}
