//! The lists, as they are stored, and finding one by name.

use jarvis_sdk::english::{mentions, same};
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::say;

const KEY: &str = "v1/lists";
const MOST_LISTS: usize = 50;
const LONGEST_NAME: usize = 60;

#[derive(Clone, Serialize, Deserialize)]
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

    pub fn change<R>(change: impl FnMut(&mut Self) -> Result<R>) -> Result<R> {
        storage::update(KEY, change)
    }

    pub fn names(&self) -> Vec<String> {
        self.lists.iter().map(|list| list.name.clone()).collect()
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.lists.iter().position(|list| same(&list.name, name))
    }

    /// The list of that name, or else the only one whose name has those words.
    pub fn find(&self, name: &str) -> Option<usize> {
        let mut near = (0..self.lists.len()).filter(|&at| mentions(&self.lists[at].name, name));
        self.named(name).or(near.next().filter(|_| near.next().is_none()))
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
            return Err(Error::limit(message!("too-many-lists")));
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
