//! Release notes in a registry.
//!
//! They are in a version's record and not in its archive, where Jarvis 0.1.0 would refuse them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Index;
use super::records::Release;
use crate::keys::{Claim, Statement};
use crate::{PublicKey, ReleaseNote, SigningKey};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SignedNotes {
    entries: Vec<ReleaseNote>,
    signature: String,
}

impl Release {
    fn notes_statement(&self, entries: &[ReleaseNote]) -> Statement {
        let said: Vec<_> = entries.iter().map(|it| (&it.version, &it.subtitle, &it.text)).collect();
        Statement::new(Claim::Noted, &[&self.name, &self.version, &self.digest, &json!(said)])
    }

    pub fn sign_notes(&mut self, entries: Vec<ReleaseNote>, key: &SigningKey) {
        let signature = key.sign(&self.notes_statement(&entries));
        self.notes = (!entries.is_empty()).then_some(SignedNotes { entries, signature });
    }

    /// `None` if it has notes that its publisher did not sign.
    pub fn signed_notes(&self) -> Option<&[ReleaseNote]> {
        let Some(SignedNotes { entries, signature }) = &self.notes else { return Some(&[]) };
        self.notes_statement(entries).is_signed(self.publisher, signature).then_some(entries)
    }
}

impl Index<'_> {
    /// What this key and the others in its line have said of each version, newest first. No version
    /// can rewrite the notes that another came with.
    pub fn notes(&self, name: &str, publisher: PublicKey) -> Vec<ReleaseNote> {
        let handovers = self.handovers(name);
        let is_kin = |it: &Release| handovers.holder(it.publisher) == handovers.holder(publisher);
        let mut notes = BTreeMap::new();
        for release in self.releases(name).filter(is_kin) {
            let entries = release.signed_notes().unwrap_or_default().iter();
            let entries = entries.filter(|note| note.version <= release.version);
            notes.extend(entries.map(|note| (note.version.clone(), note.clone())));
        }
        notes.into_values().rev().collect()
    }
}
