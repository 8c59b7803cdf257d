//! Adding and removing items.

use jarvis_sdk::Effect;
use jarvis_sdk::english::{mentions, same};
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::shelf::{List, Shelf, Topic};
use crate::{english, say};

pub const MOST_ITEMS: usize = 300;
pub const LONGEST_REQUEST: usize = 500;

/// Add one or more items to a shopping, to-do or other list.
#[derive(Arguments)]
pub struct AddToList {
    /// What to add.
    #[argument(ask_message = "add-what")]
    item: String,
    /// The list's name.
    list: Option<String>,
}

impl Command for AddToList {
    const EFFECT: Effect = Effect::Adds;

    const HOOKS: &[Hook] = &[Hook::PreRoute];

    /// Claims "add jam too" while the conversation is about a list.
    fn pre_route(request: &Request) -> Option<Value> {
        let list = Topic::of(request).list?;
        Some(json!({"item": english::further_item(&request.text)?, "list": list}))
    }

    fn check(&mut self, _: &Request) -> Result<()> {
        if self.item.len() > LONGEST_REQUEST {
            return Err(Error::limit(message!("too-wordy")));
        }
        if english::is_vague(&self.item) {
            return Err(Error::ask("item", message!("add-what")));
        }
        self.list = self.list.as_deref().and_then(english::list_name);
        Ok(())
    }

    fn run(self, request: &Request) -> Result<Response> {
        Shelf::change(|shelf| {
            let name = self.list.as_deref().unwrap_or(english::DEFAULT_LIST);
            let implied = shelf.implied(&Topic::of(request)).filter(|_| self.list.is_none());
            let found = implied.or_else(|| shelf.find(name));
            let index = found.map_or_else(|| shelf.create(name), Ok)?;
            let list = &mut shelf.lists[index];

            let (mut added, mut had) = (Vec::new(), Vec::new());
            for item in english::items(&self.item, &list.name) {
                if list.items.iter().any(|old| same(old, &item)) {
                    had.push(item);
                } else {
                    list.items.push(item.clone());
                    added.push(item);
                }
            }
            if list.items.len() > MOST_ITEMS {
                return Err(Error::limit(message!("full", name = list.name, most = MOST_ITEMS)));
            }
            let message = say::added(&added, &had, &list.name, found.is_none());
            let data = json!({"list": list.name, "added": added});
            let topic = Topic { added, ..Topic::about(&list.name) };
            Ok(Response::success(message).data(data).metadata(json!(topic)))
        })
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Shelf::undo(note)
    }
}

/// Take one or more items off a list, or tick them off.
#[derive(Arguments)]
pub struct RemoveFromList {
    /// What to remove.
    #[argument(ask_message = "remove-what")]
    item: String,
    /// The list's name.
    list: Option<String>,
    /// Whether those are the items to keep, and all the others go.
    keep: Option<bool>,
}

impl Command for RemoveFromList {
    fn run(self, request: &Request) -> Result<Response> {
        let topic = Topic::of(request);
        let said = match english::is_vague(&self.item) {
            false => self.item.clone(),
            true if english::points_back(&self.item) && !topic.added.is_empty() => {
                topic.added.join(", ")
            }
            true => return Err(Error::ask("item", message!("remove-what"))),
        };
        let name = self.list.as_deref().and_then(english::list_name);
        Shelf::change(|shelf| {
            let index = match &name {
                Some(name) => match shelf.find(name) {
                    Some(index) => index,
                    None => return Ok(Response::error(say::no_list(name, &shelf.names()))),
                },
                None => match holder(shelf, &said, &topic)? {
                    Some(index) => index,
                    None => return Ok(Response::error(message!("on-no-list", item = said))),
                },
            };
            let change = if self.keep == Some(true) { keep_only } else { remove };
            change(&mut shelf.lists[index], &said)
        })
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Shelf::undo(note)
    }
}

/// The list to remove from when none is named.
fn holder(shelf: &Shelf, said: &str, topic: &Topic) -> Result<Option<usize>> {
    let has_any = |list: &List| wanted(list, said).iter().any(|one| !like(list, one).is_empty());
    let holders: Vec<usize> =
        (0..shelf.lists.len()).filter(|&i| has_any(&shelf.lists[i])).collect();
    let implied = shelf.implied(topic).filter(|index| holders.contains(index));
    if implied.is_none() && holders.len() > 1 {
        let names: Vec<String> = holders.iter().map(|&at| shelf.lists[at].name.clone()).collect();
        return Err(Error::ask("list", say::which_list(&names)).options(names));
    }
    Ok(implied.or(holders.first().copied()))
}

/// The items that the words name: all of the words, if the list has such an item.
fn wanted(list: &List, said: &str) -> Vec<String> {
    if like(list, said).is_empty() { english::items(said, "") } else { vec![said.to_owned()] }
}

/// The item of that name, or else those whose names have those words.
pub fn like(list: &List, said: &str) -> Vec<String> {
    if let Some(exact) = list.items.iter().find(|item| same(item, said)) {
        return vec![exact.clone()];
    }
    match english::position(said, list.items.len()) {
        Some(index) => list.items.get(index).cloned().into_iter().collect(),
        None => list.items.iter().filter(|item| mentions(item, said)).cloned().collect(),
    }
}

fn keep_only(list: &mut List, said: &str) -> Result<Response> {
    let wanted = wanted(list, said);
    if let Some(absent) = wanted.iter().find(|name| like(list, name).is_empty()) {
        return Ok(Response::error(say::removed(&[], std::slice::from_ref(absent), &list.name)));
    }
    let kept: Vec<String> = wanted.iter().flat_map(|name| like(list, name)).collect();
    list.items.retain(|item| kept.contains(item));
    let message = say::part(&list.name, &list.items, 0, false);
    Ok(Response::success(message).metadata(json!(Topic::about(&list.name))))
}

fn remove(list: &mut List, said: &str) -> Result<Response> {
    let (mut removed, mut absent) = (Vec::new(), Vec::new());
    let wanted = wanted(list, said);
    let mut unclear = Vec::new();
    for name in wanted {
        match like(list, &name) {
            found if found.is_empty() => absent.push(name),
            found if found.len() == 1 => removed.extend(found),
            found => unclear.extend(found),
        }
    }
    list.items.retain(|item| !removed.contains(item));
    let outcome = say::removed(&removed, &absent, &list.name);
    let response = if !unclear.is_empty() {
        Response::question("item", say::which_item(&outcome, &unclear)).options(unclear)
    } else if removed.is_empty() {
        Response::error(outcome)
    } else {
        Response::success(outcome)
    };
    let data = json!({"list": list.name, "removed": removed});
    Ok(response.data(data).metadata(json!(Topic::about(&list.name))))
}
