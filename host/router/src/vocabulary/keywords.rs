//! Every command's keywords in one table, so that a sentence is searched once for them all.

use super::{Habits, Vocabulary};
use crate::clause::Clause;
use crate::language::Role;
use crate::words::Phrases;

#[derive(Clone, Copy)]
enum Owner {
    Command(usize),
    Group(usize),
}

pub struct Keywords {
    owners: Phrases<Owner>,
    commands: usize,
    groups: usize,
}

/// For each command and each group, whether a sentence has one of its keywords.
pub struct Spotted {
    pub commands: Vec<bool>,
    pub groups: Vec<bool>,
    /// The groups whose keyword is the first word.
    pub opening: Vec<usize>,
}

impl Keywords {
    pub fn new(vocabulary: &Vocabulary, habits: &[Habits]) -> Self {
        let mut owners = Phrases::default();
        for (index, (command, habits)) in vocabulary.commands.iter().zip(habits).enumerate() {
            let favourites = habits.favourites.iter().filter(|_| command.keywords.is_empty());
            for keys in command.keywords.iter().cloned().chain(favourites.map(|&word| vec![word])) {
                owners.insert(keys, Owner::Command(index));
            }
        }
        for (index, group) in vocabulary.groups.iter().enumerate() {
            group.keywords.iter().for_each(|keys| owners.insert(keys.clone(), Owner::Group(index)));
        }
        Self { owners, commands: vocabulary.commands.len(), groups: vocabulary.groups.len() }
    }

    pub fn spot(&self, clause: &Clause) -> Spotted {
        let mut spotted = Spotted {
            commands: vec![false; self.commands],
            groups: vec![false; self.groups],
            opening: Vec::new(),
        };
        for at in clause.body() {
            // "Too bright" is not the "bright" of brightening.
            let is_reversed = at > 0 && clause.is(Role::Reverser, at - 1);
            for (_, owner) in self.owners.all_at(&clause.tokens, at) {
                match *owner {
                    Owner::Command(index) => spotted.commands[index] = true,
                    Owner::Group(index) => {
                        spotted.groups[index] |= !is_reversed;
                        spotted.opening.extend((at == clause.start()).then_some(index));
                    }
                }
            }
        }
        spotted
    }
}
