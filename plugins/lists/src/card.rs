//! The lists on the phone. What is typed there is one item, exactly as it is written.

use jarvis_sdk::cards::{Card, Cards, Control, Field, Item, Press};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};
use serde::{Deserialize, Serialize};

use crate::english::DEFAULT_LIST;
use crate::items::{LONGEST_REQUEST, MOST_ITEMS};
use crate::shelf::{List, Shelf};
use crate::whole::create;

const LIST: &str = "list:";

pub struct Today;

/// Putting one item back works whatever else has happened to its list.
#[derive(Serialize, Deserialize)]
struct Ticked {
    list: String,
    item: String,
    place: usize,
}

impl Cards for Today {
    fn show() -> Result<Vec<Card>> {
        let shelf = Shelf::load()?;
        // It reads as empty even before it exists.
        let usual = List { name: DEFAULT_LIST.to_owned(), items: Vec::new() };
        let usual = shelf.named(DEFAULT_LIST).is_none().then(|| card(&usual));
        let delete = Control::destructive(message!("card-delete"), "delete").icon("trash");
        let stored = shelf.lists.iter().map(|list| card(list).control(delete.clone()));
        let new = Control::new(message!("card-new"), "new")
            .field(Field::text("name", message!("card-name")));
        let more = Card::new("lists", message!("card-more")).control(new);
        Ok(usual.into_iter().chain(stored).chain([more]).collect())
    }

    fn press(press: &Press) -> Result<Response> {
        let name = press.card.strip_prefix(LIST).unwrap_or_default();
        let gone = || Error::not_found(message!("card-gone"));
        match &*press.action {
            "new" => create(&press.value::<String>("name")?),
            "add" => add(name, &press.value::<String>("item")?, usize::MAX),
            "delete" => Shelf::change(|shelf| {
                shelf.lists.remove(shelf.named(name).ok_or_else(gone)?);
                Ok(Response::done(message!("removal-done", name, removal = "delete")))
            }),
            _ => Shelf::update(|shelf| {
                let list = shelf.named(name).ok_or_else(gone)?;
                let items = &mut shelf.lists[list].items;
                let place = items.iter().position(|it| it == press.item()).ok_or_else(gone)?;
                let ticked = Ticked { list: name.to_owned(), item: items.remove(place), place };
                let said = message!("removed", removed = ticked.item, name);
                Ok(Response::done(said).undoable(json!(ticked)))
            }),
        }
    }

    fn undo(note: Value) -> Result<Response> {
        match Ticked::deserialize(&note) {
            Ok(Ticked { list, item, place }) => add(&list, &item, place),
            Err(_) => Shelf::undo(note),
        }
    }
}

fn card(list: &List) -> Card {
    let item = |text: &String| {
        let tick = Control::check(message!("card-tick"), "tick");
        Item::new(text, wording::capitalized(text)).control(tick)
    };
    let field = Field::text("item", message!("card-item"));
    Card::new(format!("{LIST}{}", list.name), wording::capitalized(&list.name))
        .note(message!("card-empty"))
        .items(list.items.iter().map(item))
        .control(Control::inline(message!("card-add"), "add", field))
}

fn add(name: &str, item: &str, place: usize) -> Result<Response> {
    if item.len() > LONGEST_REQUEST {
        return Err(Error::limit(message!("card-too-long")));
    }
    Shelf::update(|shelf| {
        let list = shelf.named(name).map_or_else(|| shelf.create(name), Ok)?;
        let items = &mut shelf.lists[list].items;
        if items.iter().any(|old| old.to_lowercase() == item.to_lowercase()) {
            return Ok(Response::done(message!("had-all", name, had = item)));
        }
        if items.len() >= MOST_ITEMS {
            return Err(Error::limit(message!("full", name, most = MOST_ITEMS)));
        }
        items.insert(place.min(items.len()), item.to_owned());
        Ok(Response::done(message!("added", added = item, name, is_new = false)))
    })
}
