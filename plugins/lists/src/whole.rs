//! Creating, clearing and deleting whole lists.

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::shelf::{Removal, Shelf, Topic};
use crate::{english, say};

/// Start a new, empty list.
#[derive(Arguments)]
pub struct CreateList {
    /// Its name.
    #[argument(ask_message = "called-what")]
    list: String,
}

impl Command for CreateList {
    const EFFECT: Effect = Effect::Adds;

    fn run(self, _: &Request) -> Result<Response> {
        create(&self.list)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Shelf::undo(note)
    }
}

pub fn create(name: &str) -> Result<Response> {
    let name = english::list_name(name);
    let name = name.ok_or_else(|| Error::ask("list", message!("called-what")))?;
    Shelf::change(|shelf| {
        let is_new = shelf.named(&name).is_none();
        if is_new {
            shelf.create(&name)?;
        }
        let message = message!("created", name, is_new);
        Ok(Response::success(message).metadata(json!(Topic::about(&name))))
    })
}

/// Delete a whole list, or clear everything off it.
#[derive(Arguments)]
pub struct DeleteList {
    /// Its name.
    #[argument(ask_message = "ask-list")]
    list: String,
}

impl Command for DeleteList {
    fn run(self, request: &Request) -> Result<Response> {
        let (shelf, topic) = (Shelf::load()?, Topic::of(request));
        let index = match english::list_name(&self.list) {
            Some(name) if shelf.find(&name).is_none() => {
                return Ok(Response::error(say::no_list(&name, &shelf.names())));
            }
            Some(name) => shelf.find(&name),
            None => shelf.implied(&topic),
        };
        let Some(list) = index.map(|index| &shelf.lists[index]) else {
            return Ok(shelf.ask_which());
        };
        // Even clear words are confirmed, since an undo lasts only minutes.
        let is_agreed = request.certain && topic.list.as_ref() == Some(&list.name);
        let removal = english::removal(&request.text);
        match topic.pending.filter(|_| is_agreed) {
            Some(agreed) => remove(&list.name, agreed),
            None if list.items.is_empty() => remove(&list.name, removal),
            None => Ok(Response::confirm(message!(
                "confirm-removal",
                name = list.name,
                count = list.items.len(),
                removal
            ))
            .button(Button::destructive(message!("removal-button", removal), "remove"))
            .button(Button::cancel())
            .metadata(json!(Topic { pending: Some(removal), ..Topic::about(&list.name) }))),
        }
    }

    fn act(action: &str, request: &Request) -> Result<Response> {
        match (action, Topic::of(request)) {
            ("remove", Topic { list: Some(name), pending: Some(removal), .. }) => {
                remove(&name, removal)
            }
            _ => Err(Error::invalid(message!("nothing-pending"))),
        }
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Shelf::undo(note)
    }
}

fn remove(name: &str, removal: Removal) -> Result<Response> {
    Shelf::change(|shelf| {
        match (shelf.named(name), removal) {
            (None, _) => return Ok(Response::error(say::no_list(name, &shelf.names()))),
            (Some(index), Removal::Clear) => shelf.lists[index].items.clear(),
            (Some(index), Removal::Delete) => drop(shelf.lists.remove(index)),
        }
        Ok(Response::done(message!("removal-done", name, removal)))
    })
}
