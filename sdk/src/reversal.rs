//! Undoing a change to a collection.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, Response, Result, Value, message};

/// The way back from one state of a collection to an earlier one.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// use jarvis_sdk::Reversal;
///
/// let mut cups = vec![1, 3];
/// let response = Reversal::offer(&[1, 2], &cups, Response::done("Swapped."));
/// Reversal::apply(response.undo.unwrap_or_default(), &mut cups)?;
/// assert_eq!(cups, [1, 2]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reversal<T> {
    /// What the change brought, which the undo takes out.
    pub removed: Vec<T>,
    /// What it lost, each with its place.
    pub restored: Vec<(usize, T)>,
}

impl<T: Clone + PartialEq + Serialize + DeserializeOwned> Reversal<T> {
    /// Makes the response [`undoable`](Response::undoable), if anything differs.
    pub fn offer(before: &[T], after: &[T], response: Response) -> Response {
        let removed: Vec<T> = after.iter().filter(|it| !before.contains(it)).cloned().collect();
        let restored: Vec<_> =
            before.iter().cloned().enumerate().filter(|(_, it)| !after.contains(it)).collect();
        if removed.is_empty() && restored.is_empty() {
            return response;
        }
        response.undoable(serde_json::to_value(Self { removed, restored }).unwrap_or_default())
    }

    /// For [`Command::undo`](crate::Command::undo). Fails if the things have changed again since.
    pub fn apply(note: Value, items: &mut Vec<T>) -> Result<Self> {
        let reversal: Self = serde_json::from_value(note)?;
        if !reversal.removed.iter().all(|it| items.contains(it)) {
            return Err(Error::failed(message!("jarvis-changed-since")));
        }
        items.retain(|it| !reversal.removed.contains(it));
        for (place, item) in &reversal.restored {
            items.insert(items.len().min(*place), item.clone());
        }
        Ok(reversal)
    }
}
