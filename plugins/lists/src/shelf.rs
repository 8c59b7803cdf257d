//! The lists, as they are stored, and finding one by name.

use jarvis_sdk::english::{mentions, same};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Reversal, message};
use serde::{Deserialize, Serialize};

use crate::{english, say};

const KEY: &str = "v1/lists";
const MOST_LISTS: usize = 50;
const LONGEST_NAME: usize = 60;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct List {
    pub name: String,
    pub items: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Shelf {
    pub lists: Vec<List>,
}

/// What the conversation is about. It travels in each response's metadata.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Topic {
    pub list: Option<String>,
    /// The items just added, for "take that off again".
    pub added: Vec<String>,
    /// The items still to be read out.
    pub unread: Vec<String>,
    /// What the user has been asked to agree to.
    pub pending: Option<Removal>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Removal {
    Delete,
    Clear,
}

impl Topic {
    pub fn of(request: &Request) -> Self {
        request.metadata().unwrap_or_default()
    }

    pub fn about(list: &str) -> Self {
        Self { list: Some(list.to_owned()), ..Self::default() }
    }
}

impl Shelf {
    pub fn load() -> Result<Self> {
        Ok(storage::get(KEY)?.unwrap_or_default())
    }

    pub fn update<R>(change: impl FnMut(&mut Self) -> Result<R>) -> Result<R> {
        storage::update(KEY, change)
    }

    /// Makes a change that the user can undo.
    pub fn change(mut change: impl FnMut(&mut Self) -> Result<Response>) -> Result<Response> {
        Self::update(|shelf| {
            let before = shelf.lists.clone();
            let response = change(shelf)?;
            Ok(Reversal::offer(&before, &shelf.lists, response))
        })
    }

    pub fn undo(note: Value) -> Result<Response> {
        let Reversal { removed, restored } =
            Self::update(|shelf| Reversal::apply(note.clone(), &mut shelf.lists))?;
        let (was, is) = (removed.first(), restored.first().map(|(_, list)| list));
        let name = is.or(was).map(|list| list.name.as_str()).unwrap_or_default();
        let [was, is] = [was, is].map(|list| list.map_or(&[][..], |list| &list.items));
        let beyond = |these: &[String], those: &[String]| -> Vec<String> {
            these.iter().filter(|item| !those.contains(item)).cloned().collect()
        };
        let said = say::undone(&beyond(is, was), &beyond(was, is), name, restored.is_empty());
        Ok(Response::success(said).metadata(json!(Topic::about(name))))
    }

    pub fn names(&self) -> Vec<String> {
        self.lists.iter().map(|list| list.name.clone()).collect()
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.lists.iter().position(|list| same(&list.name, name))
    }

    /// The list of that name, or else the only one whose name has those words.
    fn nearest(&self, name: &str) -> Option<usize> {
        let mut near = (0..self.lists.len()).filter(|&at| mentions(&self.lists[at].name, name));
        self.named(name).or(near.next().filter(|_| near.next().is_none()))
    }

    /// A list that every home has is never taken for another: shopping is not Christmas shopping.
    pub fn find(&self, name: &str) -> Option<usize> {
        if english::is_standard(name) { self.named(name) } else { self.nearest(name) }
    }

    /// The list that is meant when none is named: the one just spoken of, or the only one.
    pub fn implied(&self, topic: &Topic) -> Option<usize> {
        let spoken_of = topic.list.as_deref().and_then(|name| self.named(name));
        spoken_of.or((self.lists.len() == 1).then_some(0))
    }

    pub fn create(&mut self, name: &str) -> Result<usize> {
        if name.len() > LONGEST_NAME {
            return Err(Error::ask("list", message!("name-too-long")));
        }
        if self.lists.len() >= MOST_LISTS {
            return Err(Error::limit(message!("too-many-lists", most = MOST_LISTS)));
        }
        self.lists.push(List { name: name.to_owned(), items: Vec::new() });
        Ok(self.lists.len() - 1)
    }

    pub fn ask_which(&self) -> Response {
        match self.names() {
            names if names.is_empty() => Response::success(say::all_lists(&names)),
            names => Response::question("list", say::which_list(&names)).options(names),
        }
    }
}
